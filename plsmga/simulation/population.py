"""The indicator correlations of a population of common factors and composites."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from plsmga.arrays import Floats
from plsmga.pls.linalg import SMALLEST_PIVOT
from plsmga.pls.model import Model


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


@dataclass(frozen=True)
class Indicators:
    """One group's population."""

    correlations: Floats
    means: Floats
    gaps: float  # the share of cells that are missing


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


def construct_correlations(
    model: Model, paths: Mapping[tuple[int, int], float], exogenous: Mapping[tuple[int, int], float]
) -> Floats:
    """Unit variances: each outcome's residual takes what its paths leave."""
    matrix = np.eye(len(model.constructs))
    for (i, j), value in exogenous.items():
        matrix[i, j] = matrix[j, i] = value
    _require_positive_definite(matrix, "correlations", "the constructs' correlations contradict each other")
    for target in model.causal_order:
        if sources := model.predecessors.get(target):
            coefficients = np.array([paths.get((source, target), 0) for source in sources], dtype=float)
            with np.errstate(all="ignore"):
                row = coefficients @ matrix[sources]
                explained = row[sources] @ coefficients
            if not explained < 1 - SMALLEST_PIVOT:
                name = model.constructs[target]
                raise ImpossiblePopulation("paths", f"the paths to {name} explain {explained:.0%} of its variance")
            row[target] = 1
            matrix[target] = matrix[:, target] = row
    return matrix


def indicator_correlations(model: Model, constructs: Floats, blocks: Sequence[Block]) -> Floats:
    loadings = np.concatenate([block.loadings for block in blocks])
    matrix: Floats = constructs[np.ix_(model.owner, model.owner)] * np.outer(loadings, loadings)
    for place, block in zip(model.blocks, blocks, strict=True):
        matrix[place, place] = block.correlations
    _require_positive_definite(matrix, "paths", "its indicators are collinear")
    return matrix


def _require_positive_definite(matrix: Floats, key: str, message: str) -> None:
    if np.linalg.eigvalsh(matrix)[0] <= SMALLEST_PIVOT:
        raise ImpossiblePopulation(key, message)
