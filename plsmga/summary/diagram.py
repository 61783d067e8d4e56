"""The path diagram that marks the paths that differ."""

from collections.abc import Iterator

from plsmga.document import apa
from plsmga.document.figures import canvas as draw
from plsmga.document.figures.path_diagram import Diagram, Stroke
from plsmga.document.section import Figure
from plsmga.document.text import in_words
from plsmga.study.study import Study
from plsmga.summary.effects import Comparison, Effects

# With more differing pairs, an arrow only counts them.
MOST_PAIRS_NAMED = 3


def difference_diagram(study: Study, effects: Effects) -> Iterator[Figure]:
    names, by_parameter = [group.name for group in study.groups], dict[tuple[str, str], list[Comparison]]()
    for c in (c for c in effects.comparisons if c.significant is not None):
        by_parameter.setdefault((c.kind, c.parameter), []).append(c)
    strokes = [_stroke(by_parameter.get((p.kind, p.label), []), names) for p in study.parameters.all]
    if not any(kind == "path" for kind, _ in by_parameter):
        return
    diagram = Diagram(study.model, [stroke.text for stroke in strokes[: len(study.model.coefficients)]])
    of_arrows = [_stroke([], names) if arrow.row is None else strokes[arrow.row] for arrow in diagram.arrows]
    canvas = diagram.canvas("Which paths differ?", draw.INK, {}, of_arrows)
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
            if any("?" in s.text for s in of_arrows)
            else ""
        )
    )
    yield draw.figure(canvas, "differences_diagram", "Differences", caption, title="Path Diagram Comparing the Groups")


def _stroke(comparisons: list[Comparison], names: list[str]) -> Stroke:
    if not comparisons:
        return Stroke(colour=draw.GREY, width=0.8, dashed=True)
    differing = [c for c in comparisons if c.significant]
    if len(names) == 2:
        text = " | ".join(apa.number(value) for value in comparisons[0].estimates)
    elif len(differing) > MOST_PAIRS_NAMED:
        text = f"{len(differing)} pairs"
    else:
        text = ", ".join("≠".join(str(names.index(name) + 1) for name in c.pair) for c in differing)
    text += " ?" if any(c.doubts or c.robust is False or c.not_invariant for c in differing) else ""
    return Stroke(text, draw.COLOURS[1], 2.4) if differing else Stroke(text, width=0.8)
