"""Figures with one panel for each group, on the same scales, so that the groups can be compared by eye."""

import numpy as np
from matplotlib.axes import Axes

from plsmga.document.figures import canvas as draw
from plsmga.document.words import group_title
from plsmga.resampling.groups import Groups

MOST_GROUPS = 12


def group_panels(groups: Groups, legend: draw.Legend | None = None) -> tuple[draw.Canvas, list[Axes]]:
    titles = [group_title(group.name) for group in groups[:MOST_GROUPS]]
    return draw.panels(titles, columns=2 if len(titles) in (1, 2, 4) else 3, height=130, legend=legend)


def share_scales(grid: list[Axes], across: str, up: str) -> None:
    x, y = (np.array([get(axes) for axes in grid]) for get in (Axes.get_xlim, Axes.get_ylim))
    for axes in grid:
        axes.set(xlim=(x.min(), x.max()), ylim=(y.min(), y.max()))
        axes.set(xlabel=draw.shortened(across, 150), ylabel=draw.shortened(up, 130))
        draw.few_ticks(axes.xaxis, 5)
        draw.few_ticks(axes.yaxis, 4)


def scores_note(groups: Groups) -> str:
    cut = f" The first {MOST_GROUPS} groups are drawn." if len(groups) > MOST_GROUPS else ""
    return f"Scores are in standard deviations of their own group; other moderators are 0.{cut}"
