"""The indicator correlations of a population of common factors and composites."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from plsmga.arrays import Floats
from plsmga.pls.linalg import SMALLEST_PIVOT
from plsmga.pls.model import Model
from plsmga.simulation.sampling import Sampling


class ImpossiblePopulation(Exception):
    """Says which values no real variables can have; `key` is the spec's key for them."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


@dataclass(frozen=True)
class Block:
    """A construct's indicators: their correlations with it, and among themselves."""

    loadings: Floats
    correlations: Floats


class Latent(Protocol):
    """Makes rows of standardized indicators from `width` independent standard normal values each."""

    @property
    def width(self) -> int: ...

    def rows(self, normals: Floats) -> Floats: ...


@dataclass(frozen=True)
class Linear:
    correlations: Floats

    @property
    def width(self) -> int:
        return len(self.correlations)

    def rows(self, normals: Floats) -> Floats:
        return normals @ np.linalg.cholesky(self.correlations).T


@dataclass(frozen=True, eq=False)
class Indicators:
    """One group's population. Its columns are the indicators, and then the controls."""

    latent: Latent
    means: Floats
    gaps: float  # the share of cells that are missing
    sampling: Sampling
    coefficients: Floats  # as the spec states them, in the order of the model's structural coefficients


def common_factor(name: str, loadings: Sequence[float]) -> Block:
    correlations = np.outer(loadings, loadings)
    np.fill_diagonal(correlations, 1)
    _require_positive_definite(correlations, "loadings", f"the loadings of {name} make indicators identical")
    return Block(np.array(loadings), correlations)


def composite(name: str, weights: Sequence[float], upper_triangle: Sequence[float]) -> Block:
    """The weights are rescaled so that the composite has unit variance."""
    correlations = np.eye(len(weights))
    upper = np.triu_indices(len(weights), 1)
    correlations[upper] = correlations.T[upper] = upper_triangle or 0
    message = f"the indicator correlations of {name} contradict each other"
    _require_positive_definite(correlations, "indicator_correlations", message)
    covariances = correlations @ weights
    variance = covariances @ weights
    _require_positive_definite(np.array([[variance]]), "weights", f"the weights of {name} give it no variance")
    return Block(covariances / np.sqrt(variance), correlations)


def exogenous_correlations(model: Model, exogenous: Mapping[tuple[int, int], float]) -> Floats:
    matrix = np.eye(len(model.constructs))
    for (i, j), value in exogenous.items():
        matrix[i, j] = matrix[j, i] = value
    require_consistent(matrix)
    return matrix


def require_consistent(correlations: Floats) -> None:
    _require_positive_definite(correlations, "correlations", "the constructs' correlations contradict each other")


def require_residual(outcome: str, explained: float) -> None:
    if not explained < 1 - SMALLEST_PIVOT:
        raise ImpossiblePopulation("paths", f"the paths to {outcome} explain {explained:.0%} of its variance")


def construct_correlations(
    model: Model, paths: Mapping[tuple[int, int], float], exogenous: Mapping[tuple[int, int], float]
) -> Floats:
    """The constructs' correlation matrix. Each outcome's residual fills its variance up to 1."""
    matrix = exogenous_correlations(model, exogenous)
    for target in model.causal_order:
        if sources := model.predecessors.get(target):
            coefficients = np.array([paths.get((source, target), 0) for source in sources], dtype=float)
            with np.errstate(all="ignore"):
                row = coefficients @ matrix[sources]
                explained = row[sources] @ coefficients
            require_residual(model.constructs[target], explained)
            row[target] = 1
            matrix[target] = matrix[:, target] = row
    return matrix


def indicator_correlations(model: Model, constructs: Floats, blocks: Sequence[Block]) -> Floats:
    """The indicators' correlation matrix. A lower-order construct relates to others through its higher-order one, as an
    indicator does through its construct."""
    items, lower_order = len(model.indicators), np.array(model.lower_order, dtype=np.intp)
    loadings = np.concatenate([block.loadings for block in blocks])
    through, strength = np.arange(len(constructs)), np.ones(len(constructs))
    through[lower_order], strength[lower_order] = model.construct_of[items:], loadings[items:]
    constructs = constructs[np.ix_(through, through)] * np.outer(strength, strength)
    for higher, lower in model.higher_order.items():
        constructs[np.ix_(lower, lower)] = blocks[higher].correlations
    owner = model.construct_of[:items]
    matrix: Floats = constructs[np.ix_(owner, owner)] * np.outer(loadings[:items], loadings[:items])
    for j in np.unique(owner):
        matrix[model.blocks[j], model.blocks[j]] = blocks[j].correlations
    _require_positive_definite(matrix, "paths", "its indicators are collinear")
    return matrix


def indicator_means(model: Model, constructs: Floats, blocks: Sequence[Block]) -> Floats:
    """The indicators' means. An indicator or lower-order construct moves by its loading times its construct's mean."""
    items, loadings = len(model.indicators), np.concatenate([block.loadings for block in blocks])
    means = constructs.copy()
    means[list(model.lower_order)] += (loadings * constructs[model.construct_of])[items:]
    return np.asarray((loadings * means[model.construct_of])[:items])


def _require_positive_definite(matrix: Floats, key: str, message: str) -> None:
    if np.linalg.eigvalsh(matrix)[0] <= SMALLEST_PIVOT:
        raise ImpossiblePopulation(key, message)
