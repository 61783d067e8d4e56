"""The pages and axes of forest plots."""

from collections.abc import Iterator
from math import ceil

from matplotlib.axes import Axes

from plsmga.document.figures import canvas as draw
from plsmga.resampling.job import split

# So that a figure fits on a printed page.
POINTS_PER_FIGURE = 760
FIGURES_PER_KIND = 10


def forest_pages(count: int, band: float, file: str) -> Iterator[tuple[slice, str, str, str]]:
    """For each figure: its rows, and the ends of its name, its title and its caption."""
    needed = ceil(count / max(1, POINTS_PER_FIGURE // band))
    pages = list(split(range(count), ceil(count / needed))) if count else []
    for number, page in enumerate(pages[:FIGURES_PER_KIND], 1):
        part = f"Part {number} of {len(pages)}"
        ends = (f"_{number}", f" ({part})", f" {part}; {file} has them all.") if len(pages) > 1 else ("", "", "")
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
