"""Forest plots: each parameter's estimate and interval, group by group."""

from collections.abc import Iterator

import numpy as np

from plsmga.report.document import Figure
from plsmga.report.figures import canvas as draw
from plsmga.report.words import KIND_TITLES
from plsmga.resampling.job import split
from plsmga.runner.evidence import Evidence

# So that a figure fits on a printed page.
POINTS_PER_FIGURE = 760
FIGURES_PER_KIND = 10


def forest_plots(evidence: Evidence) -> Iterator[Figure]:
    study, spec = evidence.study, evidence.study.spec
    methods = spec.interval_names
    if not methods:
        return
    method = "bca" if "bca" in methods else methods[-1]
    legend = draw.Legend([sample.name for sample in study.samples])
    for kind in (kind for kind in KIND_TITLES if kind in ("path", "r2", "custom", *spec.compared_kinds)):
        rows = [row for row in study.parameters.rows_of(kind) if not study.parameters.constant[row]]
        labels = [draw.wrap(study.parameters.all[row].label, 220) for row in rows]
        band = max([8 * len(study.samples), *map(draw.text_height, labels)]) + 12
        pages = list(split(range(len(rows)), max(1, int(POINTS_PER_FIGURE // band))))
        for number, page in enumerate(pages[:FIGURES_PER_KIND], 1):
            own, left = rows[page.start : page.stop], max(map(draw.text_width, labels)) + 16
            canvas = draw.new_canvas(draw.PAGE_WIDTH, band * len(own) + 28 + legend.height)
            axes = draw.add_axes(canvas, left, 24, draw.PAGE_WIDTH - left - 24, band * len(own))
            for stripe in range(0, len(own), 2):
                axes.axhspan(stripe - 0.5, stripe + 0.5, color="#f1f3f5", lw=0)
            axes.axvline(0, color="#7a828a", lw=0.8)
            for g, sample in enumerate(study.samples):
                y = np.arange(len(own)) + (g - (len(study.samples) - 1) / 2) * 8 / band
                lower, upper = evidence.spreads[sample.name].intervals[method].limits[own].T
                axes.hlines(y, lower, upper, color=draw.series(g)["color"], lw=1.3)
                axes.plot(sample.estimates[own], y, ls="none", **draw.series(g))
            axes.set_yticks(range(len(own)), labels[page.start : page.stop], fontsize=draw.FONT_SIZE)
            axes.set_ylim(len(own) - 0.5, -0.5)
            axes.tick_params(axis="y", length=0)
            axes.spines["left"].set_visible(False)
            draw.few_ticks(axes.xaxis, 7)
            legend.draw(canvas)
            name = f"intervals_{kind}" + (f"_{number}" if len(pages) > 1 else "")
            part = f" Part {number} of {len(pages)}; intervals.csv has them all." if len(pages) > 1 else ""
            caption = f"{KIND_TITLES[kind]}: estimates with {100 * (1 - spec.alpha):g}% {method} intervals.{part}"
            yield Figure(name, "Intervals by group", caption, draw.to_svg(canvas, name))
