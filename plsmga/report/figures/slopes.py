"""For each product of two: simple slopes by group, and the slope along the moderator with its interval."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from plsmga.pls.model import Model
from plsmga.pls.moderated import LEVELS, category_rows
from plsmga.report.document import Figure
from plsmga.report.figures import canvas as draw
from plsmga.report.text import confidence
from plsmga.report.words import group_title
from plsmga.resampling.groups import FittedGroup
from plsmga.runner.evidence import Evidence
from plsmga.runner.moderated_slopes import ModeratedSlope, moderated_slopes

MOST_GROUPS = 12
_LEVEL_NAMES = {-1: "−1 SD", 0: "mean", 1: "+1 SD"}
_UNITS = "Scores are in standard deviations of their own group; other moderators are 0."


def slope_plots(evidence: Evidence) -> Iterator[Figure]:
    study, model = evidence.study, evidence.study.model
    samples = study.reported_groups[:MOST_GROUPS] if model.interactions else ()
    titles = [group_title(s.name) for s in samples]
    columns = 2 if len(samples) in (1, 2, 4) else 3
    cut = f" The first {MOST_GROUPS} groups are drawn." if len(study.reported_groups) > MOST_GROUPS else ""
    for number, found in enumerate(zip(*(moderated_slopes(evidence, s) for s in samples), strict=True), 1):
        first = found[0]
        predictor, moderator, outcome = (model.constructs[j] for j in (first.predictor, first.moderator, first.outcome))
        curved = first.predictor == first.moderator
        categories = [model.moderator_categories[row].name for row in category_rows(model, first.moderator)]
        lines = categories or [f"{moderator} at {_LEVEL_NAMES[level]}" for level in LEVELS]
        legend = None if curved else draw.Legend(lines)
        canvas, grid = draw.panels(titles, columns=columns, height=130, legend=legend)
        for axes, sample, own in zip(grid, samples, found, strict=True):
            _simple_slopes(axes, model, sample, own)
        _label(grid, predictor, outcome)
        levels = "for the two categories" if categories else "at three levels"
        caption = f"{outcome} by {predictor}" + ("" if curved else f", {levels} of {moderator}")
        name = f"slopes_{number}"
        yield draw.figure(canvas, name, "Simple slopes", f"{caption}. {_UNITS}{cut}")
        # A binary moderator has no values between its two, and so no region of significance.
        if study.spec.has_standard_errors and not categories:
            canvas, grid = draw.panels(titles, columns=columns, height=130)
            for axes, own in zip(grid, found, strict=True):
                _johnson_neyman(axes, own)
            _label(grid, moderator, "slope")
            caption = (
                f"The slope of {outcome} on {predictor} along {moderator}, with its {confidence(study.spec.alpha)}"
                f" interval at each point. It is significant where the band is blue (Johnson-Neyman). {_UNITS}{cut}"
            )
            name = f"slope_regions_{number}"
            yield draw.figure(canvas, name, "Simple slopes", caption)


def _simple_slopes(axes: Axes, model: Model, sample: FittedGroup, found: ModeratedSlope) -> None:
    own = found.scores[:, found.predictor]
    x = np.linspace(max(own.min(), -2), min(own.max(), 2), 41)
    levels = sample.fit.levels[category_rows(model, found.moderator), 0].tolist() or LEVELS
    for index, level in enumerate(levels if found.predictor != found.moderator else [0]):
        at, y = {found.moderator: np.full_like(x, level), found.predictor: x}, np.zeros_like(x)
        for coefficient, (term, outcome) in zip(sample.estimates, model.coefficients, strict=False):
            if outcome == found.outcome and (factors := list(model.factors[term])):
                value = np.prod([at.get(j, 0 * x) for j in factors], axis=0)
                y += coefficient * (value - np.average(found.scores[:, factors].prod(axis=1), weights=sample.weights))
        axes.plot(x, y, lw=1.3, markevery=10, **draw.series(index, size=4))


def _johnson_neyman(axes: Axes, found: ModeratedSlope) -> None:
    values, slope = found.scores[:, found.moderator], found.slope
    axes.axhline(0, color=draw.GREY, lw=0.8)
    for lower, upper, sign in slope.regions(float(values.min()), float(values.max())):
        m = np.linspace(lower, upper, 30)
        y, margin = slope.value(m), np.sqrt(np.maximum(slope.squared_margin(m), 0))
        axes.fill_between(m, y - margin, y + margin, color=draw.COLOURS[5] if sign else "#dde1e5", lw=0)
        axes.plot(m, y, color=draw.INK, lw=1.2)


def _label(grid: list[Axes], across: str, up: str) -> None:
    """All groups get the same scales, so that their slopes can be compared by eye."""
    x, y = (np.array([limits(axes) for axes in grid]) for limits in (Axes.get_xlim, Axes.get_ylim))
    for axes in grid:
        axes.set(xlim=(x.min(), x.max()), ylim=(y.min(), y.max()))
        axes.set(xlabel=draw.shortened(across, 150), ylabel=draw.shortened(up, 130))
        draw.few_ticks(axes.xaxis, 5)
        draw.few_ticks(axes.yaxis, 4)
