"""Parameters by name, and effects as formulas of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from plsmga.arrays import Floats

OPERATORS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}


@dataclass(frozen=True)
class Parameter:
    kind: str
    names: tuple[str, ...]
    condition: str = ""  # such as "at M = 1" or "for member = 0"

    @property
    def label(self) -> str:
        return f"{' -> '.join(self.names)} {self.condition}" if self.condition else " -> ".join(self.names)


@dataclass(frozen=True)
class CategoryLevel:
    """The standardized score of a binary moderator's category, which differs from fit to fit."""

    row: int  # of `Fit.levels`


# In postfix order: numbers, parameters, levels, and the keys of OPERATORS.
Formula = tuple[float | Parameter | CategoryLevel | str, ...]


def folded(formulas: Sequence[Formula], operator: str) -> Formula:
    """The sum or the product of these formulas."""
    return (*formulas[0], *(step for formula in formulas[1:] for step in (*formula, operator)))


def evaluate(formula: Formula, value_of: Callable[[Parameter], Floats], levels: Floats) -> Floats | float:
    stack: list[Floats | float] = []
    for step in formula:
        if isinstance(step, str):
            right = stack.pop()
            stack.append(OPERATORS[step](stack.pop(), right))
        elif isinstance(step, CategoryLevel):
            stack.append(levels[step.row])
        else:
            stack.append(value_of(step) if isinstance(step, Parameter) else step)
    return stack.pop()
