"""The effects that follow from products: simple slopes, conditional indirect effects and their index."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import pairwise, product
from math import prod

import numpy as np

from plsmga.arrays import Floats
from plsmga.pls.formulas import Formula, Parameter, folded
from plsmga.pls.model import Factors, Model

# In standard deviations of the moderator's score, within each group.
LEVELS = (-1, 0, 1)


def moderated_effects(model: Model, routes: list[tuple[int, ...]]) -> dict[Parameter, Formula]:
    effects = dict(_simple_slopes(model))
    indices: dict[Parameter, Formula] = {}
    for route in routes:
        steps, names = list(pairwise(route)), tuple(model.constructs[j] for j in route)
        for moderator in dict.fromkeys(m for step in steps for m in moderators_of(model, *step)):
            for at in ({moderator: level} for level in LEVELS):
                slopes = [_slope(model, *step, at) for step in steps]
                effects[Parameter("conditional_indirect", names, _condition(model, at))] = folded(slopes, "*")
            if index := _index(model, steps, moderator):
                indices[Parameter("moderated_mediation", names, f"by {model.constructs[moderator]}")] = index
    return effects | indices


def moderators_of(model: Model, source: int, outcome: int) -> list[int]:
    """As the products of two are written: the predictor first."""
    return [factors[1] for factors, j in model.products if (len(factors), factors[0], j) == (2, source, outcome)]


def _slope_multipliers(model: Model, source: int, outcome: int, at: Mapping[int, float]) -> dict[int, float]:
    """By link, what its coefficient counts in the outcome's slope on the source. Other moderators are 0."""
    return {
        link: multiplier
        for link, (times, others) in _derivative(model, source, outcome).items()
        if (multiplier := times * prod(at.get(j, 0) for j in others))
    }


def slope_polynomial(model: Model, source: int, moderator: int, outcome: int) -> Floats:
    """[power of the moderator, link]: what each coefficient counts in the slope. Other moderators are 0."""
    matrix = np.zeros((3, len(model.links)))
    for link, (times, others) in _derivative(model, source, outcome).items():
        if set(others) <= {moderator}:
            matrix[len(others), link] = times
    return matrix if matrix[2].any() else matrix[:2]


def _derivative(model: Model, source: int, outcome: int) -> dict[int, tuple[int, Factors]]:
    """By link of a term that holds the source: how often it does, and the factors that are left."""
    found = {}
    for link, (term, target) in enumerate(model.links):
        if target == outcome and (times := model.factors[term].count(source)):
            found[link] = times, tuple((Counter(model.factors[term]) - Counter([source])).elements())
    return found


def _coefficient(model: Model, link: int) -> Parameter:
    return Parameter("path", (model.link_sources[link], model.constructs[model.links[link][1]]))


def _slope(model: Model, source: int, outcome: int, at: Mapping[int, float]) -> Formula:
    multipliers = _slope_multipliers(model, source, outcome, at)
    return folded([(_coefficient(model, link), float(times), "*") for link, times in multipliers.items()], "+")


def _condition(model: Model, at: Mapping[int, float]) -> str:
    return "at " + ", ".join(f"{model.constructs[j]} = {level}" for j, level in at.items())


def _simple_slopes(model: Model) -> Iterator[tuple[Parameter, Formula]]:
    for (source, *others), outcome in model.products:
        moderators, names = list(dict.fromkeys(others)), (model.constructs[source], model.constructs[outcome])
        for levels in product(LEVELS, repeat=len(moderators)):
            at = dict(zip(moderators, levels, strict=True))
            yield Parameter("simple_slope", names, _condition(model, at)), _slope(model, source, outcome, at)


def _index(model: Model, steps: list[tuple[int, int]], moderator: int) -> Formula | None:
    """The slope of an indirect effect on the moderator, if it is a straight line."""
    moving = [
        (step, link, others)
        for step in steps
        for link, (_, others) in _derivative(model, *step).items()
        if set(others) == {moderator}
    ]
    (moderated, link, others), *more = moving
    if more or len(others) > 1 or moderator == moderated[0]:
        return None
    return folded(
        [(_coefficient(model, link),) if step == moderated else _slope(model, *step, {}) for step in steps], "*"
    )
