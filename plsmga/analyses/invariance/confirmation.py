"""The jackknife test that confirms step 2. Unlike the permutations, it holds its level when means or paths differ."""

from collections.abc import Sequence

import numpy as np
import scipy

from plsmga.arrays import TIE, Floats
from plsmga.pls.model import Model
from plsmga.resampling.groups import Groups
from plsmga.study.resampling_results import ResamplingResults


def with_estimated_weights(model: Model) -> list[int]:
    return [*model.multi_item("A", "B"), *model.higher_order]


def jackknife_p(resamples: ResamplingResults, pair: Groups, j: int) -> float:
    """The p-value for construct j having the same composition in both groups."""
    study, model = resamples.study, resamples.study.model
    if j not in with_estimated_weights(model):
        return 1.0
    if not all(resamples.usable("jackknife", group) for group in pair):
        return np.nan
    block = model.flat.blocks[j]
    items = model.flat_items[block]
    within = np.sum([(g.n - 1) * study.correlations[g.name][items[:, None], items, 0] for g in pair], axis=0)
    within /= pair[0].n + pair[1].n - 2
    weights = ((model.flatten(g.fit.weights)[block], resamples.jackknife_weights[g.name][block]) for g in pair)
    (first, of_first), (second, of_second) = (directions(within, *of_group) for of_group in weights)
    return composition_p(first - second, resamples.independent_replicates(pair, [first, second], [of_first, of_second]))


def directions(within: Floats, weights: Floats, replicates: Floats) -> tuple[Floats, Floats]:
    """A composite and its jackknife replicates as vectors of length 1.

    With the block's pooled within-group correlations as R'R, that is the direction of R·w. `weights` is [indicator, 1].
    A replicate with a sign flip is the same composite, and is aligned.
    """
    eigenvalues, eigenvectors = np.linalg.eigh(within)
    root = (eigenvectors * np.sqrt(np.maximum(eigenvalues, 0))).T
    direction, others = _of_length_1(root @ weights), _of_length_1(root @ replicates)
    return direction, others * np.where(direction.T @ others < 0, -1, 1)


def composition_p(difference: Floats, sources: Sequence[Floats]) -> float:
    """Tests that two directions are the same.

    F is their squared distance over its jackknife variance, which is summed over independent sets of replicates.
    """
    centred = [replicates - replicates.mean(axis=1, keepdims=True) for replicates in sources]
    covariances = [replicates @ replicates.T * (1 - 1 / replicates.shape[1]) for replicates in centred]
    distance, total = np.square(difference).sum(), np.sum(covariances, axis=0)
    variance = np.trace(total)
    if variance <= TIE**2:  # the weights cannot move, as a single item's
        return float(distance <= TIE)
    denominator = sum(np.square(v).sum() / (r.shape[1] - 1) for v, r in zip(covariances, sources, strict=True))
    df = variance**2 / np.square(total).sum(), variance**2 / denominator
    return float(scipy.special.fdtrc(*df, distance / variance))


def _of_length_1(columns: Floats) -> Floats:
    return np.asarray(columns / np.linalg.norm(columns, axis=0))
