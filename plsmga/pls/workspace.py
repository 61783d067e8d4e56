"""Tuning of the PLS algorithm: arrays that all iterations reuse, and the correlations that they can skip."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from plsmga.arrays import Floats
from plsmga.pls.linalg import inverse_cholesky
from plsmga.pls.model import Model


@dataclass(frozen=True)
class NeededCorrelations:
    """Per construct, which correlations of its score are computed. Spans are faster than lists of positions."""

    indicators: list[list[slice]]
    first_score: list[int]  # it is correlated with the earlier scores from this one on
    adjacent: list[slice]  # the shortest span of constructs that holds all its adjacent ones

    @staticmethod
    @cache
    def in_an_iteration(model: Model) -> "NeededCorrelations":
        """The inner weights need only adjacent constructs, and predictors of one outcome."""
        pairs = (model.adjacent + model.arrows @ model.arrows.T > 0) & ~np.eye(len(model.sizes), dtype=bool)
        blocks = np.triu(pairs) | (model.adjacent > 0)
        edges = (np.flatnonzero(np.diff(row[model.construct_of], prepend=False, append=False)) for row in blocks)
        return NeededCorrelations(
            indicators=[[slice(*ends) for ends in row.reshape(-1, 2).tolist()] for row in edges],
            first_score=[int(row.argmax()) for row in pairs],
            adjacent=[slice(int(others[0]), int(others[-1]) + 1) for others in map(np.flatnonzero, model.adjacent)],
        )

    @staticmethod
    def at_the_end(model: Model) -> "NeededCorrelations":
        return NeededCorrelations([[slice(block.start, None)] for block in model.blocks], [0] * len(model.blocks), [])


class Workspace:
    """A batch of correlation matrices `s` [K, K, batch], with the arrays that each iteration fills anew."""

    def __init__(self, model: Model, s: Floats, stacked_roots: Floats) -> None:
        constructs, size = len(model.constructs), s.shape[-1]
        self.s, self.needed = s, NeededCorrelations.in_an_iteration(model)
        self.with_indicators = np.zeros((constructs, len(s), size))
        self.between_scores = np.zeros((constructs, constructs, size))
        self.between_scores[np.diag_indices(constructs)] = 1
        self.inverse_roots: dict[int, Floats] = {}
        for j in model.multi_item("B"):
            width = model.sizes[j]
            self.inverse_roots[j] = stacked_roots[: width * width].reshape(width, width, size)
            stacked_roots = stacked_roots[width * width :]


def stacked_inverse_roots(model: Model, s: Floats) -> Floats:
    """For each Mode B block the L with L'L = its inverse, flattened and stacked. No iteration changes them."""
    size = s.shape[-1]
    blocks = (model.blocks[j] for j in model.multi_item("B"))
    return np.concatenate([np.empty((0, size)), *(inverse_cholesky(s[b, b]).reshape(-1, size) for b in blocks)])
