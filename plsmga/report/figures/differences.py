"""The differences between groups: a forest plot with the equivalence margin, and a diagram that marks them."""

from collections.abc import Iterator

from plsmga.findings.effects import Comparison, Effects
from plsmga.report.document import Figure
from plsmga.report.figures import canvas as draw
from plsmga.report.figures.forest import forest_axes, forest_pages
from plsmga.report.figures.path_diagram import Diagram, Stroke
from plsmga.report.text import confidence, in_words, number
from plsmga.report.words import KIND_TITLES, order_of_difference, pair_name, with_levels_in_sd
from plsmga.runner.study import Study

TOPIC = "Differences"
# With more differing pairs, an arrow only counts them.
MOST_PAIRS = 3


def difference_plots(study: Study, effects: Effects) -> Iterator[Figure]:
    spec, margin = study.spec, study.spec.equivalence
    for kind, title in KIND_TITLES.items():
        found = [one for one in effects.comparisons if one.kind == kind and one.limits]
        names = (
            with_levels_in_sd(kind, one.parameter) + f" ({pair_name(one.pair)})" * (len(study.pairs) > 1)
            for one in found
        )
        labels = [draw.wrap(name, 300) for name in names]
        band = max([10, *map(draw.text_height, labels)]) + 8
        for page, suffix, part in forest_pages(len(found), band, "differences.csv"):
            canvas, axes = forest_axes(labels, page, band, above=0)
            if margin:
                axes.axvspan(-margin, margin, color=draw.COLOURS[2], alpha=0.16, lw=0)
            for y, one in enumerate(found[page]):
                colour = draw.COLOURS[1] if one.significant else draw.INK
                assert one.limits is not None
                axes.hlines(y, *one.limits, color=colour, lw=1.3)
                fill = colour if one.significant else "white"
                axes.plot(one.estimates[0] - one.estimates[1], y, "o", color=colour, markerfacecolor=fill, ms=5)
            order = order_of_difference(study.pairs)
            caption = (
                f"{title}: {order}, with the jackknife's {confidence(spec.alpha)} interval, which is not adjusted."
                " A filled point is significant" + (" after adjustment." if spec.adjust != "none" else ".")
            )
            if margin:
                caption += (
                    f" The green band is the equivalence margin of ±{margin:g}; the test of equivalence asks that the"
                    f" shorter {confidence(2 * spec.alpha)} interval lie within it."
                )
            yield draw.figure(canvas, f"differences_{kind}{suffix}", TOPIC, caption + part)


def difference_diagram(study: Study, effects: Effects) -> Iterator[Figure]:
    names, by_parameter = [sample.name for sample in study.groups], dict[tuple[str, str], list[Comparison]]()
    for one in (one for one in effects.comparisons if one.significant is not None):
        by_parameter.setdefault((one.kind, one.parameter), []).append(one)
    strokes = [_stroke(by_parameter.get((p.kind, p.label), []), names) for p in study.parameters.all]
    if not any(kind == "path" for kind, _ in by_parameter):
        return
    diagram = Diagram(study.model, [stroke.text for stroke in strokes[: len(study.model.coefficients)]])
    own = [_stroke([], names) if arrow.row is None else strokes[arrow.row] for arrow in diagram.arrows]
    canvas = diagram.canvas("Which paths differ?", draw.INK, {}, own)
    numbers = f"The numbers are the estimates of {names[0]} and {names[1]}."
    if len(names) > 2:
        key = in_words(f"{g} is {name}" for g, name in enumerate(names, 1))
        numbered = names == [str(g) for g in range(1, len(names) + 1)]
        numbers = "Its label names the pairs of groups" + ("." if numbered else f": {key}.")
    caption = (
        f"A bold orange path differs by the {effects.lead} test. {numbers} A thin path is not shown to differ, and a"
        " dashed one was not compared."
        + (
            " ? marks a difference that is not robust, is doubtful, or involves a construct that is not comparable."
            if any("?" in s.text for s in own)
            else ""
        )
    )
    yield draw.figure(canvas, "differences_diagram", TOPIC, caption)


def _stroke(found: list[Comparison], names: list[str]) -> Stroke:
    if not found:
        return Stroke(colour=draw.GREY, width=0.8, dashed=True)
    differing = [one for one in found if one.significant]
    if len(names) == 2:
        text = " | ".join(number(value).replace("-", "−") for value in found[0].estimates)
    elif len(differing) > MOST_PAIRS:
        text = f"{len(differing)} pairs"
    else:
        text = ", ".join("≠".join(str(names.index(name) + 1) for name in one.pair) for one in differing)
    text += " ?" * any(one.doubts or one.robust is False or one.not_invariant for one in differing)
    return Stroke(text, draw.COLOURS[1], 2.4) if differing else Stroke(text, width=0.8)
