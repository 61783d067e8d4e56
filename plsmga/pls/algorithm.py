"""Lohmöller's (1989) PLS algorithm, on the indicators' correlation matrix S instead of on the rows.

A construct's score is its standardized indicators times its outer weights w. Its correlations with the indicators are
then S·w, and that with another score is w'·S·w, so no score has to be computed. The last axis of every array (`b` in
`einsum`) holds the replicates of a batch, which are fitted side by side.

A fit is `starting_weights`, `converge`, and `loadings_and_correlations`. `scheduling.py` calls them in this order, and
sets slow replicates aside in between. `workspace.py` says which correlations an iteration can skip.
"""

import numpy as np

from plsmga.arrays import Flags, Floats, Ints
from plsmga.pls.linalg import SMALLEST_PIVOT, blank_unless_above
from plsmga.pls.model import Model
from plsmga.pls.schemes import SCHEMES
from plsmga.pls.workspace import NeededCorrelations, Workspace


def iterate(model: Model, work: Workspace, weights: Floats) -> Floats:
    """One iteration: from outer weights [indicator, batch] to better ones."""
    # 1. Outer approximation: each construct's score is the weighted sum of its indicators.
    with_indicators, between_scores = score_correlations(model, work, weights, work.needed)
    # 2. Inner weights, by the path, factorial or centroid scheme.
    inner_weights = SCHEMES[model.scheme](model, between_scores)
    # 3. Inner approximation: each construct's proxy is the weighted sum of its adjacent constructs' scores.
    with_proxy = proxy_covariances(model, work, with_indicators, inner_weights)
    # 4. New outer weights, from the indicators' relation to their construct's proxy.
    return outer_weights(model, work, with_proxy)


def converge(model: Model, work: Workspace, weights: Floats, iterations: Ints, max_left: int) -> tuple[Floats, Flags]:
    """Iterates each replicate until none of its weights changes by more than the tolerance.

    Stops early when at most `max_left` replicates are unfinished. Counts up `iterations` in place, and returns the
    weights and which replicates have not converged.
    """
    moving, active = np.ones(len(iterations), dtype=bool), iterations < model.max_iterations
    while np.count_nonzero(active) > max_left:
        previous, weights = weights, iterate(model, work, weights)
        if not active.all():
            # Finished replicates stay as they are, so that no result depends on its batch.
            finished = np.flatnonzero(~active)
            weights[:, finished] = previous[:, finished]
        change = np.abs(np.subtract(previous, weights, out=previous), out=previous)
        np.greater(change.max(axis=0), model.tolerance, out=moving, where=active)
        iterations += 1
        active = moving & (iterations < model.max_iterations)
    return weights, moving


def starting_weights(model: Model, s: Floats) -> Floats:
    """Equal weights that give each score unit variance."""
    weights = np.empty(s.shape[1:])
    for block in model.blocks:
        weights[block] = _inverse_sd(s[block, block].sum(axis=(0, 1)))
    return weights


def score_correlations(
    model: Model, work: Workspace, weights: Floats, needed: NeededCorrelations
) -> tuple[Floats, Floats]:
    """Step 1. The scores' correlations with the indicators, S·w, and with each other, w'·S·w."""
    with_indicators, between = work.with_indicators, work.between_scores
    for j, (block, first) in enumerate(zip(model.blocks, needed.first_score, strict=True)):
        for span in needed.indicators[j]:
            np.einsum("lkb,lb->kb", work.s[block, span], weights[block], out=with_indicators[j, span])
        if first < j:
            np.einsum("ikb,kb->ib", with_indicators[first:j, block], weights[block], out=between[j, first:j])
            between[first:j, j] = between[j, first:j]
    return with_indicators, between


def proxy_covariances(model: Model, work: Workspace, with_indicators: Floats, inner_weights: Floats) -> Floats:
    """Step 3. Each indicator's covariance with its construct's proxy."""
    covariances = np.empty(work.s.shape[1:])
    for j, (block, adjacent) in enumerate(zip(model.blocks, work.needed.adjacent, strict=True)):
        if model.has_fixed_weights(j):
            covariances[block] = 1  # which step 4 turns into equal weights
        else:
            np.einsum(
                "ikb,ib->kb", with_indicators[adjacent, block], inner_weights[adjacent, j], out=covariances[block]
            )
    return covariances


def outer_weights(model: Model, work: Workspace, with_proxy: Floats) -> Floats:
    """Step 4. Mode A takes the covariances with the proxy as weights, and Mode B regresses the proxy on the block.

    The weights are then scaled so that each score has unit variance. `with_proxy` is overwritten with them.
    """
    weights, variances = with_proxy, np.empty(work.between_scores.shape[1:])
    for j, block in enumerate(model.blocks):
        w, s = weights[block], work.s[block, block]
        if model.has_fixed_weights(j):
            s.sum(axis=(0, 1), out=variances[j])
        elif model.modes[j] == "B":
            # S⁻¹ = L'L is applied as L and then L'. The rounding errors of S⁻¹ could keep a fit from converging.
            whitened = np.einsum("klb,lb->kb", work.inverse_roots[j], w)
            np.einsum("lkb,lb->kb", work.inverse_roots[j], whitened, out=w)
            np.einsum("kb,kb->b", whitened, whitened, out=variances[j])
        else:  # Mode A: w is the covariances already
            np.einsum("kb,kb->b", np.einsum("lkb,lb->kb", s, w), w, out=variances[j])
    for block, scale in zip(model.blocks, _inverse_sd(variances), strict=True):
        weights[block] *= scale
    return weights


def loadings_and_correlations(model: Model, work: Workspace, weights: Floats) -> tuple[Floats, Floats]:
    """After convergence: each indicator's correlation with its own construct's score, and those of all scores."""
    with_indicators, between_scores = score_correlations(model, work, weights, NeededCorrelations.at_the_end(model))
    return np.concatenate([with_indicators[j, block] for j, block in enumerate(model.blocks)]), between_scores


def _inverse_sd(variances: Floats) -> Floats:
    """The factor that gives a score unit variance; NaN if it has no variance."""
    return 1 / np.sqrt(blank_unless_above(variances, SMALLEST_PIVOT**2))
