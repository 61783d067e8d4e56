"""A population with interaction terms or binary controls.

Correlations do not describe it, so rows are made construct by construct.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from plsmga.arrays import Floats
from plsmga.inference.streams import stream
from plsmga.pls.model import Model
from plsmga.simulation.controls import correlations_before_cutting, cut_in_two
from plsmga.simulation.population import Block, exogenous_correlations, require_consistent, require_residual

# This many simulated rows fix each outcome's intercept and residual variance, so that it has mean 0 and variance 1.
ROWS_FOR_SCALING = 200_000


class Nonlinear:
    def __init__(
        self,
        model: Model,
        coefficients: Mapping[tuple[int, int], float],
        exogenous: Mapping[tuple[int, int], float],
        blocks: Sequence[Block],
        binary: Mapping[int, float],
    ) -> None:
        """`binary` has the share of ones of each binary control, by its position among the constructs."""
        self.model, self.coefficients, self.blocks, self.binary = model, coefficients, blocks, binary
        self.width = len(model.constructs) + len(model.measures)
        correlations = correlations_before_cutting(model, exogenous_correlations(model, exogenous), binary)
        require_consistent(correlations)
        self._root = np.linalg.cholesky(correlations)
        self._residuals: dict[int, tuple[float, float]] = {}  # by outcome, their mean and sd
        self._scores(stream(0, "scaling").standard_normal((ROWS_FOR_SCALING, len(model.constructs))))

    def rows(self, normals: Floats) -> Floats:
        model = self.model
        of_constructs, noise = np.split(normals, [len(model.constructs)], axis=1)
        scores, measures = self._scores(of_constructs), np.empty(noise.shape)
        for j in reversed(range(len(model.constructs))):  # higher-order constructs come last, and are needed first
            block, place = self.blocks[j], model.blocks[j]
            variances, directions = np.linalg.eigh(block.correlations - np.outer(block.loadings, block.loadings))
            root = directions * np.sqrt(np.maximum(variances, 0)) @ directions.T
            measures[:, place] = np.outer(scores[:, j], block.loadings) + noise[:, place] @ root
            if j in model.higher_order:
                scores[:, model.higher_order[j]] = measures[:, place]
            if j in self.binary:
                measures[:, place.start] = scores[:, j] > 0
        return measures[:, : len(model.indicators)]

    def _scores(self, normals: Floats) -> Floats:
        model, scores = self.model, normals @ self._root.T
        for j, share in self.binary.items():
            scores[:, j] = cut_in_two(scores[:, j], share)
        for outcome in (j for j in model.causal_order if j in model.regressors):
            with np.errstate(all="ignore"):
                terms = np.array([scores[:, list(model.factors[t])].prod(axis=1) for t in model.regressors[outcome]])
                explained = [self.coefficients.get((t, outcome), 0) for t in model.regressors[outcome]] @ terms
                if outcome not in self._residuals:
                    require_residual(model.constructs[outcome], explained.var())
                    self._residuals[outcome] = -explained.mean(), np.sqrt(1 - explained.var())
            mean, sd = self._residuals[outcome]
            scores[:, outcome] = explained + mean + sd * normals[:, outcome]
        return scores
