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
    across, up = draw.shortened(across, 150, 3), draw.shortened(up, 120, 4)
    for axes in grid:
        _make_room(axes, *(draw.text_height(name) - draw.LINE_HEIGHT for name in (up, across)))
        axes.set(xlim=(x.min(), x.max()), ylim=(y.min(), y.max()))
        axes.set(xlabel=across, ylabel=up)
        draw.few_ticks(axes.xaxis, 5)
        draw.few_ticks(axes.yaxis, 4)


def _make_room(axes: Axes, left: float, below: float) -> None:
    """Shrinks the axes by so many points, for the further lines of long names."""
    box, (dx, dy) = axes.get_position(), np.array([left, below]) * axes.figure.dpi / 72 / axes.figure.bbox.size
    axes.set_position((box.x0 + dx, box.y0 + dy, box.width - dx, box.height - dy))


def scores_note(groups: Groups) -> str:
    cut = f" The first {MOST_GROUPS} groups are drawn." if len(groups) > MOST_GROUPS else ""
    return f"Scores are in standard deviations of their own group; other moderators are 0.{cut}"
