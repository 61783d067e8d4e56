"""What a path diagram shows: constructs, interaction terms and controls as boxes, and the arrows between them."""

from dataclasses import dataclass
from typing import Literal

from plsmga.pls.model import Model

# If an outcome has more controls than this, they share one box.
MOST_CONTROLS = 6


@dataclass(frozen=True)
class Box:
    name: str
    role: Literal["construct", "lower-order", "interaction", "control"]


@dataclass(frozen=True)
class Arrow:
    left: int
    right: int
    row: int | None  # its parameter; None if it stands for several
    backwards: bool = False


def model_graph(model: Model) -> tuple[list[Box], list[Arrow]]:
    """The boxes start with the constructs, and the arrows with the structural coefficients, in the model's order."""
    boxes = [Box(c, "lower-order" if j in model.lower_order else "construct") for j, c in enumerate(model.constructs)]
    arrows = [Arrow(source, target, position) for position, (source, target) in enumerate(model.paths)]

    def join(box: Box, outcome: int, row: int | None) -> None:
        if box not in boxes:
            boxes.append(box)
        arrows.append(Arrow(boxes.index(box), outcome, row))

    for position, (factors, outcome) in enumerate(model.interactions, len(model.paths)):
        join(Box(" × ".join(model.constructs[j] for j in factors), "interaction"), outcome, position)
    controls: dict[int, dict[str, list[int]]] = {}
    for position, (control, outcome) in enumerate(model.controls, len(arrows)):
        controls.setdefault(outcome, {}).setdefault(control.variable, []).append(position)
    for outcome, variables in controls.items():
        if len(variables) > MOST_CONTROLS:
            join(Box(f"{len(variables)} controls of {model.constructs[outcome]}", "control"), outcome, None)
            continue
        for variable, (position, *more) in variables.items():
            name = f"{variable} ({len(more) + 2} categories)" if more else model.predictor_names[position]
            join(Box(name, "control"), outcome, None if more else position)
    for measure, lower in enumerate(model.lower_order, len(model.indicators)):
        higher = int(model.construct_of[measure])
        reflective = model.modes[higher] == "A"
        loading = len(model.coefficients) + measure  # among the parameters, the weights follow the loadings
        arrows.append(Arrow(lower, higher, loading if reflective else loading + len(model.measures), reflective))
    return boxes, arrows
