"""The steps of Lohmöller's algorithm, on a batch of indicator correlation matrices `s`, [K, K, batch]."""

import numpy as np

from plsmga.arrays import Floats
from plsmga.pls.linalg import SMALLEST_PIVOT, blank_unless_above, inverse_cholesky
from plsmga.pls.model import Model
from plsmga.pls.schemes import SCHEMES


def block_whitenings(model: Model, s: Floats) -> Floats:
    """For each Mode B block the W with W'W = its inverse, flattened and stacked."""
    size = s.shape[-1]
    blocks = (model.blocks[j] for j in model.multi_item("B"))
    parts = (inverse_cholesky(s[block, block]).reshape(-1, size) for block in blocks)
    return np.concatenate([np.empty((0, size)), *parts])


def equal_weights(model: Model, s: Floats) -> Floats:
    """[indicator, batch]: where the iteration starts."""
    weights = np.empty(s.shape[1:])
    for block in model.blocks:
        weights[block] = _inverse_root(s[block, block].sum(axis=(0, 1)))
    return weights


class Steps:
    """Keeps the arrays that every iteration fills anew. What it never fills stays zero."""

    def __init__(self, model: Model, s: Floats, whitenings: Floats) -> None:
        self.model, self.s = model, s
        constructs, size = len(model.constructs), s.shape[-1]
        # [j, k]: the correlation of score j with indicator k.
        self._cross = np.zeros((constructs, len(s), size))
        self._correlations = np.zeros((constructs, constructs, size))
        self._correlations[np.diag_indices(constructs)] = 1
        self._whitening: dict[int, Floats] = {}
        for j in model.multi_item("B"):
            width = model.sizes[j]
            self._whitening[j] = whitenings[: width * width].reshape(width, width, size)
            whitenings = whitenings[width * width :]

    def improve(self, weights: Floats) -> Floats:
        """One iteration, from unit-variance weights to the next."""
        self._correlate(weights, self.model.reach, self.model.first_partner)
        return self._outer_weights(SCHEMES[self.model.scheme](self.model, self._correlations))

    def finish(self, weights: Floats) -> tuple[Floats, Floats]:
        """The loadings, and the correlations of all scores, also those that no iteration needs."""
        blocks = self.model.blocks
        self._correlate(weights, [[slice(block.start, None)] for block in blocks], [0] * len(blocks))
        return np.concatenate([self._cross[j, block] for j, block in enumerate(blocks)]), self._correlations

    def _correlate(self, weights: Floats, spans: list[list[slice]], first_partner: list[int]) -> None:
        """Each score with some spans of indicators, and with the earlier scores from its first partner on."""
        cross, correlations = self._cross, self._correlations
        for j, (block, first) in enumerate(zip(self.model.blocks, first_partner, strict=True)):
            for span in spans[j]:
                np.einsum("lkb,lb->kb", self.s[block, span], weights[block], out=cross[j, span])
            if first < j:
                np.einsum("ikb,kb->ib", cross[first:j, block], weights[block], out=correlations[j, first:j])
                correlations[first:j, j] = correlations[j, first:j]

    def _outer_weights(self, inner: Floats) -> Floats:
        """Mode A: the block's covariances with its inner proxy. Mode B: those, times the block's inverse."""
        model = self.model
        weights, variances = np.empty(self.s.shape[1:]), np.empty(inner.shape[1:])
        for j, (block, near) in enumerate(zip(model.blocks, model.neighbours, strict=True)):
            own = weights[block]
            if model.sizes[j] == 1 or model.modes[j] == "sum":
                own[:] = 1
                self.s[block, block].sum(axis=(0, 1), out=variances[j])
            elif j in self._whitening:
                # The inverse in one piece would add rounding that keeps nearly collinear weights from settling.
                with_proxy = np.einsum("ikb,ib->kb", self._cross[near, block], inner[near, j])
                whitened = np.einsum("klb,lb->kb", self._whitening[j], with_proxy)
                np.einsum("lkb,lb->kb", self._whitening[j], whitened, out=own)
                np.einsum("kb,kb->b", whitened, whitened, out=variances[j])
            else:
                np.einsum("ikb,ib->kb", self._cross[near, block], inner[near, j], out=own)
                with_score = np.einsum("lkb,lb->kb", self.s[block, block], own)
                np.einsum("kb,kb->b", with_score, own, out=variances[j])
        for block, scale in zip(model.blocks, _inverse_root(variances), strict=True):
            weights[block] *= scale
        return weights


def _inverse_root(variances: Floats) -> Floats:
    """The factor that gives a score unit variance; NaN if it has none."""
    return 1 / np.sqrt(blank_unless_above(variances, SMALLEST_PIVOT**2))
