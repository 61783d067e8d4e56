"""The effects that follow from interaction terms: simple slopes, conditional indirect effects and their index."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, product
from math import prod
from typing import NamedTuple

import numpy as np

from plsmga.arrays import Floats
from plsmga.pls.formulas import CategoryLevel, Formula, Parameter, folded
from plsmga.pls.model import Factors, Model

# In standard deviations of the moderator's score, within each group.
LEVELS = (-1, 0, 1)
# By moderator, the level at which it is held. Other moderators are 0.
Condition = Mapping[int, int | CategoryLevel]


class ConditionalEffect(NamedTuple):
    """A simple slope or a conditional indirect effect."""

    kind: str
    path: tuple[int, ...]
    at: Condition

    @property
    def by_category(self) -> bool:
        return any(isinstance(level, CategoryLevel) for level in self.at.values())

    def parameter(self, model: Model) -> Parameter:
        return Parameter(self.kind, tuple(model.constructs[j] for j in self.path), _condition_name(model, self.at))


def conditional_effects(model: Model, indirect: list[tuple[int, ...]]) -> Iterator[ConditionalEffect]:
    for (source, *others), outcome in model.interactions:
        for at in _conditions(model, list(dict.fromkeys(others))):
            yield ConditionalEffect("simple_slope", (source, outcome), at)
    for path in indirect:
        for moderator in _moderators_along(model, path):
            for at in _conditions(model, [moderator]):
                yield ConditionalEffect("conditional_indirect", path, at)


def moderated_effects(model: Model, indirect: list[tuple[int, ...]]) -> dict[Parameter, Formula]:
    effects = {}
    for effect in conditional_effects(model, indirect):
        effects[effect.parameter(model)] = folded([_slope(model, *s, effect.at) for s in pairwise(effect.path)], "*")
    for path in indirect:
        names = tuple(model.constructs[j] for j in path)
        for moderator in _moderators_along(model, path):
            if index := _index(model, list(pairwise(path)), moderator):
                effects[Parameter("moderated_mediation", names, f"by {model.constructs[moderator]}")] = index
    return effects


def category_rows(model: Model, moderator: int) -> list[int]:
    """A moderator's rows of `Fit.levels`; none unless it is binary."""
    return [row for row, j in enumerate(model.level_constructs) if j == moderator]


def moderators_of(model: Model, source: int, outcome: int) -> list[int]:
    """The moderators of a path, by its two-way interaction terms. The predictor is written first in those."""
    return [factors[1] for factors, j in model.interactions if (len(factors), factors[0], j) == (2, source, outcome)]


def _moderators_along(model: Model, path: tuple[int, ...]) -> list[int]:
    return list(dict.fromkeys(m for step in pairwise(path) for m in moderators_of(model, *step)))


def slope_polynomial(model: Model, source: int, moderator: int, outcome: int) -> Floats:
    """[power of the moderator, coefficient]: what each coefficient counts in the slope. Other moderators are 0."""
    matrix = np.zeros((3, len(model.coefficients)))
    for row, (times, others) in _derivative(model, source, outcome).items():
        if set(others) <= {moderator}:
            matrix[len(others), row] = times
    return matrix if matrix[2].any() else matrix[:2]


def _derivative(model: Model, source: int, outcome: int) -> dict[int, tuple[int, Factors]]:
    """For each coefficient whose term holds the source: the power of the source in it, and the other factors."""
    derivative = {}
    for row, (term, target) in enumerate(model.coefficients):
        if target == outcome and (times := model.factors[term].count(source)):
            derivative[row] = times, tuple((Counter(model.factors[term]) - Counter([source])).elements())
    return derivative


def _coefficient(model: Model, row: int) -> Parameter:
    return Parameter("path", (model.predictor_names[row], model.constructs[model.coefficients[row][1]]))


def _slope(model: Model, source: int, outcome: int, at: Condition) -> Formula:
    summands = []
    for row, (times, others) in _derivative(model, source, outcome).items():
        levels = [at.get(j, 0) for j in others]
        if multiplier := times * prod(level for level in levels if isinstance(level, int)):
            categories = [(level,) for level in levels if isinstance(level, CategoryLevel)]
            summands.append(folded([(_coefficient(model, row),), (float(multiplier),), *categories], "*"))
    return folded(summands, "+")


def _conditions(model: Model, moderators: Sequence[int]) -> Iterator[Condition]:
    """All combinations of `LEVELS`; then, if a moderator is binary, those with its categories in their place."""
    categories = [[CategoryLevel(row) for row in category_rows(model, j)] for j in moderators]
    combinations: list[tuple[int | CategoryLevel, ...]] = list(product(LEVELS, repeat=len(moderators)))
    if any(categories):
        combinations += product(*(levels or LEVELS for levels in categories))
    return (dict(zip(moderators, levels, strict=True)) for levels in combinations)


def _condition_name(model: Model, at: Condition) -> str:
    """Such as "at W = 1, H = -1", "for member = 0" or "for member = 0 at W = 1"."""
    categories = [model.moderator_categories[c.row].name for c in at.values() if isinstance(c, CategoryLevel)]
    levels = [f"{model.constructs[j]} = {level}" for j, level in at.items() if isinstance(level, int)]
    phrases = {"for": categories, "at": levels}
    return " ".join(f"{word} {', '.join(names)}" for word, names in phrases.items() if names)


def _index(model: Model, steps: list[tuple[int, int]], moderator: int) -> Formula | None:
    """The index of moderated mediation (Hayes 2015). None unless the indirect effect is linear in the moderator."""
    terms = ((step, row, others) for step in steps for row, (_, others) in _derivative(model, *step).items())
    moving = [(step, row, others) for step, row, others in terms if set(others) == {moderator}]
    (moderated, row, others), *more = moving
    if more or len(others) > 1 or moderator == moderated[0]:
        return None
    return folded(
        [(_coefficient(model, row),) if step == moderated else _slope(model, *step, {}) for step in steps], "*"
    )
