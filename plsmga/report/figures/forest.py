"""Forest plots: each parameter's estimate and interval, group by group."""

from collections.abc import Iterator
from math import ceil

import numpy as np
from matplotlib.axes import Axes

from plsmga.report.document import Figure
from plsmga.report.figures import canvas as draw
from plsmga.report.text import confidence
from plsmga.report.words import INTERVALS, KIND_TITLES, main_interval, with_levels_in_sd
from plsmga.resampling.job import split
from plsmga.runner.evidence import Evidence

# So that a figure fits on a printed page.
POINTS_PER_FIGURE = 760
FIGURES_PER_KIND = 10


def forest_plots(evidence: Evidence) -> Iterator[Figure]:
    study, spec = evidence.study, evidence.study.spec
    if not spec.interval_names:
        return
    legend = draw.Legend([sample.name for sample in study.reported_groups])
    for kind in (kind for kind in KIND_TITLES if kind in ("path", "r2", "custom", *spec.compared_kinds)):
        method = main_interval(spec, kind)
        hidden = study.parameters.constant | study.parameters.nonexistent_levels
        rows = [row for row in study.parameters.rows_of(kind) if not hidden[row]]
        labels = [draw.wrap(with_levels_in_sd(kind, study.parameters.all[row].label), 220) for row in rows]
        band = max([8 * len(study.reported_groups), *map(draw.text_height, labels)]) + 12
        for page, suffix, part in forest_pages(len(rows), band, "intervals.csv"):
            own, (canvas, axes) = rows[page], forest_axes(labels, page, band, legend.height)
            for g, sample in enumerate(study.reported_groups):
                y = np.arange(len(own)) + (g - (len(study.reported_groups) - 1) / 2) * 8 / band
                lower, upper = evidence.spreads[sample.name].intervals[method].limits[own].T
                axes.hlines(y, lower, upper, color=draw.series(g)["color"], lw=1.3)
                axes.plot(sample.estimates[own], y, ls="none", **draw.series(g))
            legend.draw(canvas)
            caption = f"{KIND_TITLES[kind]}: estimates with {confidence(spec.alpha)} {INTERVALS[method]} intervals."
            yield draw.figure(canvas, f"intervals_{kind}{suffix}", "Intervals by group", caption + part)


def forest_pages(count: int, band: float, file: str) -> Iterator[tuple[slice, str, str]]:
    """Each figure's rows, the end of its name, and the end of its caption."""
    needed = ceil(count / max(1, POINTS_PER_FIGURE // band))
    pages = list(split(range(count), ceil(count / needed))) if count else []
    for number, page in enumerate(pages[:FIGURES_PER_KIND], 1):
        ends = (f"_{number}", f" Part {number} of {len(pages)}; {file} has them all.") if len(pages) > 1 else ("", "")
        yield slice(page.start, page.stop), *ends


def forest_axes(labels: list[str], page: slice, band: float, above: float) -> tuple[draw.Canvas, Axes]:
    count, left = len(labels[page]), max(map(draw.text_width, labels)) + 16
    canvas = draw.new_canvas(draw.PAGE_WIDTH, band * count + 28 + above)
    axes = draw.add_axes(canvas, left, 24, draw.PAGE_WIDTH - left - 24, band * count)
    for stripe in range(0, count, 2):
        axes.axhspan(stripe - 0.5, stripe + 0.5, color="#f1f3f5", lw=0)
    axes.axvline(0, color=draw.GREY, lw=0.8)
    axes.set_yticks(range(count), labels[page], fontsize=draw.FONT_SIZE)
    axes.set_ylim(count - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    draw.few_ticks(axes.xaxis, 7)
    return canvas, axes
