"""The structural model with one group's coefficients; all groups share the layout."""

from collections.abc import Iterator

from matplotlib.patches import FancyArrowPatch, FancyBboxPatch
from matplotlib.path import Path

from plsmga.report.document import Figure
from plsmga.report.figures.canvas import (
    INK,
    LINE_HEIGHT,
    add_axes,
    new_canvas,
    series,
    text_height,
    text_width,
    to_svg,
    wrap,
)
from plsmga.report.figures.graph_layout import lay_out_graph
from plsmga.report.text import number
from plsmga.runner.study import Study
from plsmga.tables import Row, select


def path_diagrams(study: Study, estimates: list[Row]) -> Iterator[Figure]:
    model, alpha = study.model, study.spec.alpha
    names = [wrap(name, 120) for name in model.constructs]
    box = max(*map(text_width, names), text_width("R² = 0.000")) + 16, max(map(text_height, names)) + LINE_HEIGHT + 14
    widest = max(text_width(f"{number(row['estimate'])}*") for row in select(estimates, kind="path"))
    layout = lay_out_graph(model, box, (widest + 4, LINE_HEIGHT + 2))
    for g, sample in enumerate(study.samples):
        colour = series(g)["color"]
        name = f"Group {sample.name}" if sample.name.isdigit() else sample.name
        title = wrap(f"{name} (n = {sample.n:,})", 0.85 * layout.width - 16)
        height = layout.height + text_height(title) + 8
        canvas = new_canvas(layout.width, height)
        axes = add_axes(canvas, 0, 0, layout.width, height)
        axes.set(xlim=(0, layout.width), ylim=(0, height))
        axes.set_axis_off()
        axes.text(8, height - 4, title, va="top", weight="bold")
        r2 = dict(zip(model.predecessors, sample.fit.r2[:, 0], strict=True))
        for j, (x, y) in enumerate(layout.centres):
            corner = x - box[0] / 2, y - box[1] / 2
            axes.add_patch(
                FancyBboxPatch(corner, *box, boxstyle="round,pad=0,rounding_size=7", fc="white", ec=colour, lw=1.4)
            )
            text = names[j] + (f"\nR² = {number(r2[j])}" if j in r2 else "")
            axes.text(x, y, text, ha="center", va="center", linespacing=1.4)
        paths = select(estimates, group=sample.name, kind="path")
        for row, route, (x, y) in zip(paths, layout.routes, layout.labels, strict=True):
            significant = row["p"] is not None and row["p"] <= alpha
            weak = row["p"] is not None and not significant
            ink = "#7a828a" if weak else INK
            axes.plot(*route.T, color=ink, lw=0.8 if weak else 1.1, ls=(0, (4, 3)) if weak else "-")
            tip = Path([route[-1] - (route[-1] - route[-2]) / 100, route[-1]])
            axes.add_patch(FancyArrowPatch(path=tip, arrowstyle="-|>", mutation_scale=11, color=ink, lw=0.8))
            text = number(row["estimate"]).replace("-", "−") + "*" * significant
            axes.text(x, y, text, ha="center", va="center", bbox={"fc": "white", "ec": "none", "pad": 1}, zorder=5)
        caption = f"* p <= {alpha:g}; other paths are dashed." if paths[0]["p"] is not None else "Path coefficients."
        yield Figure(f"paths_{g + 1}", "Path diagrams", caption, to_svg(canvas, f"paths_{g + 1}"))
