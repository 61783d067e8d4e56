"""In a population, a control is an exogenous construct of one indicator. A binary one is a normal value cut in two."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations

import numpy as np
import scipy

from plsmga.arrays import Floats
from plsmga.pls.model import Model
from plsmga.simulation.population import ImpossiblePopulation


def with_controls_as_constructs(model: Model) -> Model:
    """The model that makes the rows. Its indicators are the columns of the analysed one, in the same order."""
    names, first = tuple(control.name for control in model.control_terms), len(model.constructs)
    first -= len(model.higher_order)  # which have to stay last

    def moved(j: int) -> int:
        return j if j < first else j + len(names)

    paths = [(moved(source), moved(outcome)) for source, outcome in model.paths]
    paths += [(first + names.index(control.name), moved(outcome)) for control, outcome in model.controls]
    return replace(
        model,
        constructs=(*model.constructs[:first], *names, *model.constructs[first:]),
        indicators=model.columns,
        sizes=(*model.sizes[:first], *[1] * len(names), *model.sizes[first:]),
        modes=(*model.modes[:first], *["A"] * len(names), *model.modes[first:]),
        paths=tuple(paths),
        interactions=tuple((tuple(map(moved, factors)), moved(outcome)) for factors, outcome in model.interactions),
        controls=(),
    )


def cut_in_two(normals: Floats, share: float) -> Floats:
    """A standardized binary variable that has its higher value in this share of the rows."""
    return np.asarray(((normals > -scipy.special.ndtri(share)) - share) / np.sqrt(share * (1 - share)))


def correlations_before_cutting(model: Model, stated: Floats, shares: Mapping[int, float]) -> Floats:
    """The normal variables' correlations that leave the `stated` ones once those with `shares` are cut in two."""
    matrix = stated.copy()
    for i, j in combinations(range(len(stated)), 2):
        if stated[i, j] and (of_pair := [shares[k] for k in (i, j) if k in shares]):
            low, high = _after_cutting(-1, of_pair), _after_cutting(1, of_pair)
            if not low < stated[i, j] < high:
                pair = f"{model.constructs[i]} and {model.constructs[j]}"
                message = f"with that share of ones, {pair} can correlate only between {low:.2f} and {high:.2f}"
                raise ImpossiblePopulation("correlations", message)
            matrix[i, j] = matrix[j, i] = _before_cutting(stated[i, j], of_pair)
    return matrix


def _before_cutting(stated: float, shares: list[float]) -> float:
    return float(scipy.optimize.brentq(lambda r: _after_cutting(r, shares) - stated, -1, 1))


def _after_cutting(r: float, shares: list[float]) -> float:
    """The point-biserial correlation if one of two normal variables is cut, and phi (Plackett 1954) if both are."""
    cuts, sds = scipy.special.ndtri(shares), np.sqrt(np.multiply(shares, np.subtract(1, shares)))
    if len(shares) == 1:
        return float(r * np.exp(-(cuts[0] ** 2) / 2) / np.sqrt(2 * np.pi) / sds[0])
    (a, b), (nodes, weights), end = cuts, np.polynomial.legendre.leggauss(48), np.arcsin(r)
    t = end * (nodes + 1) / 2
    density = np.exp(-(a * a + b * b - 2 * a * b * np.sin(t)) / (2 * np.cos(t) ** 2)) / (2 * np.pi)
    return float(density @ weights * end / 2 / sds.prod())
