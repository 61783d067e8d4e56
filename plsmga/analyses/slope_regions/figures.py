"""Each slope along its moderator, with its interval."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from plsmga.analyses.interface import Run
from plsmga.analyses.slope_regions.compute import ModeratedSlope, moderated_slopes
from plsmga.document.figures import canvas as draw
from plsmga.document.figures.by_group import MOST_GROUPS, group_panels, scores_note, share_scales
from plsmga.document.section import Figure
from plsmga.document.text import confidence


def figures(run: Run) -> Iterator[Figure]:
    model, groups = run.study.model, run.study.reported_groups
    by_group = (moderated_slopes(run.resamples, group) for group in groups[:MOST_GROUPS])
    for position, slopes in enumerate(zip(*by_group, strict=True), 1):
        first = slopes[0]
        if first.moderator in model.level_constructs:  # it is binary
            continue
        predictor, moderator, outcome = (model.constructs[j] for j in (first.predictor, first.moderator, first.outcome))
        canvas, grid = group_panels(groups)
        for axes, moderated in zip(grid, slopes, strict=True):
            _draw_band(axes, moderated)
        share_scales(grid, moderator, "slope")
        caption = (
            f"The slope of {outcome} on {predictor} along {moderator}, with its {confidence(run.study.spec.alpha)}"
            f" interval at each point. It is significant where the band is blue (Johnson-Neyman). {scores_note(groups)}"
        )
        title = f"Johnson-Neyman Plot of the Slope of {outcome} on {predictor} Along {moderator}"
        yield draw.figure(canvas, f"slope_regions_{position}", "Simple slopes", caption, title=title)


def _draw_band(axes: Axes, moderated: ModeratedSlope) -> None:
    axes.axhline(0, color=draw.GREY, lw=0.8)
    for lower, upper, sign in moderated.regions:
        m = np.linspace(lower, upper, 30)
        y, margin = moderated.slope.value(m), np.sqrt(np.maximum(moderated.slope.squared_margin(m), 0))
        axes.fill_between(m, y - margin, y + margin, color=draw.COLOURS[5] if sign else "#dde1e5", lw=0)
        axes.plot(m, y, color=draw.INK, lw=1.2)
