"""What a path diagram shows: constructs, their parts, products and controls as boxes, and the arrows between them."""

from dataclasses import dataclass
from typing import Literal

from plsmga.pls.model import Model

# More of one outcome's controls share a box.
MOST_CONTROLS = 6


@dataclass(frozen=True)
class Box:
    name: str
    role: Literal["construct", "part", "product", "control"]


@dataclass(frozen=True)
class Arrow:
    left: int
    right: int
    row: int | None  # its parameter; None if it stands for several
    backwards: bool = False


def model_graph(model: Model) -> tuple[list[Box], list[Arrow]]:
    """The constructs' boxes keep their positions, and the arrows of paths and products those of their links."""
    boxes = [Box(name, "part" if j in model.lower_order else "construct") for j, name in enumerate(model.constructs)]
    arrows = [Arrow(source, target, link) for link, (source, target) in enumerate(model.paths)]

    def join(box: Box, outcome: int, row: int | None) -> None:
        if box not in boxes:
            boxes.append(box)
        arrows.append(Arrow(boxes.index(box), outcome, row))

    for link, (factors, outcome) in enumerate(model.interactions, len(model.paths)):
        join(Box(" × ".join(model.constructs[j] for j in factors), "product"), outcome, link)
    controls: dict[int, dict[str, list[int]]] = {}
    for link, (control, outcome) in enumerate(model.controls, len(arrows)):
        controls.setdefault(outcome, {}).setdefault(control.variable, []).append(link)
    for outcome, variables in controls.items():
        if len(variables) > MOST_CONTROLS:
            join(Box(f"{len(variables)} controls of {model.constructs[outcome]}", "control"), outcome, None)
            continue
        for variable, (link, *more) in variables.items():
            name = f"{variable} ({len(more) + 2} categories)" if more else model.predictor_names[link]
            join(Box(name, "control"), outcome, None if more else link)
    for measure, part in enumerate(model.lower_order, len(model.indicators)):
        whole = int(model.construct_of[measure])
        reflective = model.modes[whole] == "A"
        arrows.append(
            Arrow(part, whole, len(model.coefficients) + measure + len(model.measures) * (not reflective), reflective)
        )
    return boxes, arrows
