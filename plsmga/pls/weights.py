"""Lohmöller's algorithm on batches of indicator correlation matrices.

Most members converge within ten iterations, but a few take hundreds. So a batch is iterated only
until most of it is done; its stragglers wait, and go on together with those of later batches.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from plsmga.arrays import Flags, Floats, Ints
from plsmga.pls.linalg import SMALLEST_PIVOT, invert
from plsmga.pls.model import Model
from plsmga.pls.schemes import SCHEMES
from plsmga.pls.status import Status

# A batch stops when this share of it is left, unless it is so small that copying gains nothing.
STRAGGLER_SHARE = 0.25
SMALL_BATCH = 32


@dataclass(frozen=True)
class Composites:
    """Unit-variance composites, as the iteration leaves them."""

    weights: Floats  # [indicator, batch]
    loadings: Floats  # [indicator, batch]
    correlations: Floats  # [construct, construct, batch]
    status: Ints


@dataclass
class _Batch:
    """Members still being iterated; every field has them on its last axis."""

    position: Ints
    iterations: Ints
    s: Floats
    proposal: Floats  # the next weights, not yet scaled
    previous: Floats
    inverses: Floats  # of the Mode B blocks, flattened and stacked

    def __len__(self) -> int:
        return len(self.position)

    def keep(self, members: Flags) -> "_Batch":
        index = np.flatnonzero(members)
        return _Batch(*(field.take(index, axis=-1) for field in vars(self).values()))


def estimate_weights(model: Model, batches: Iterable[Floats], count: int) -> Composites:
    """Iterate `count` correlation matrices, which arrive as batches of [K, K, batch]."""
    indicators, constructs = len(model.indicators), len(model.constructs)
    result = Composites(
        weights=np.empty((indicators, count)),
        loadings=np.empty((indicators, count)),
        correlations=np.empty((constructs, constructs, count)),
        status=np.empty(count, dtype=np.int8),
    )
    constant = np.empty(count, dtype=bool)
    waiting: list[_Batch] = []
    start = 0
    with np.errstate(all="ignore"):
        for s in batches:
            members = slice(start, start + s.shape[-1])
            start = members.stop
            constant[members] = np.isnan(s[0]).any(axis=0)
            waiting += _iterate(model, _first_batch(model, s, members), result, members)
            if sum(map(len, waiting)) >= 0.75 * s.shape[-1]:
                waiting = _resume(model, waiting, result)
        while waiting:
            waiting = _resume(model, waiting, result)
    result.status[constant] = Status.constant_indicator
    return result


def _first_batch(model: Model, s: Floats, members: slice) -> _Batch:
    size = s.shape[-1]
    blocks = [model.blocks[j] for j in model.multi_item("B")]
    inverses = [invert(s[block, block]).reshape(-1, size) for block in blocks]
    return _Batch(
        position=np.arange(members.start, members.stop),
        iterations=np.zeros(size, dtype=np.intp),
        s=s,
        proposal=np.ones((len(s), size)),
        previous=np.full((len(s), size), np.inf),
        inverses=np.concatenate([np.empty((0, size)), *inverses]),
    )


def _resume(model: Model, waiting: list[_Batch], result: Composites) -> list[_Batch]:
    batch = waiting[0]
    if len(waiting) > 1:
        fields = zip(*(vars(part).values() for part in waiting), strict=True)
        batch = _Batch(*(np.concatenate(parts, axis=-1) for parts in fields))
    return _iterate(model, batch, result, batch.position)


def _iterate(model: Model, batch: _Batch, result: Composites, members: slice | Ints) -> list[_Batch]:
    """Iterate until few members are left, store the state of all, and return those few."""
    size = len(batch)
    few = STRAGGLER_SHARE * size if size > SMALL_BATCH else 0
    # cross[j, k]: the covariance of indicator k with the unscaled score j.
    cross = np.zeros((len(model.constructs), len(model.indicators), size))
    exhausted = np.zeros(size, dtype=bool)
    while True:
        _cross_covariances(model, batch.s, batch.proposal, model.reach, cross)
        correlations, scale = _score_correlations(model, batch.proposal, cross)
        weights = batch.proposal * scale[model.owner]
        change = np.abs(weights - batch.previous).max(axis=0)
        moving = change > model.tolerance
        exhausted |= moving & (batch.iterations >= model.max_iterations)
        active = moving & ~exhausted
        left = np.count_nonzero(active)
        if left <= few:
            break
        inner = SCHEMES[model.scheme](model, correlations)
        inner *= scale[:, None]
        proposal = _outer_weights(model, cross, inner, batch.inverses)
        if left < size:
            # Finished members stay as they are, so that no result depends on its batch.
            finished = np.flatnonzero(~active)
            proposal[:, finished] = batch.proposal[:, finished]
        batch.proposal, batch.previous = proposal, weights
        batch.iterations += 1

    # The iteration skipped pairs of constructs that no path or regression joins; the result has all.
    _cross_covariances(model, batch.s, batch.proposal, [slice(r.stop, None) for r in model.reach], cross)
    result.correlations[:, :, members], _ = _score_correlations(model, batch.proposal, cross)
    result.weights[:, members] = weights
    result.loadings[:, members] = cross[model.owner, np.arange(len(weights))] * scale[model.owner]
    result.status[members] = np.where(np.isnan(change), Status.singular, exhausted * Status.not_converged)
    return [batch.keep(active)] if left else []


def _cross_covariances(model: Model, s: Floats, proposal: Floats, spans: Iterable[slice], cross: Floats) -> None:
    """Fill in each score's covariances with one span of indicators."""
    for j, (block, span) in enumerate(zip(model.blocks, spans, strict=True)):
        np.einsum("lkb,lb->kb", s[block, span], proposal[block], out=cross[j, span])


def _score_correlations(model: Model, proposal: Floats, cross: Floats) -> tuple[Floats, Floats]:
    """The correlations of the scores, and the factor that gives each unit variance."""
    size = len(cross)
    covariances = np.empty((size, size, cross.shape[-1]))
    for j, block in enumerate(model.blocks):
        np.einsum("ikb,kb->ib", cross[: j + 1, block], proposal[block], out=covariances[j, : j + 1])
        covariances[:j, j] = covariances[j, :j]
    variances = covariances.reshape(size * size, -1)[:: size + 1]
    scale = 1 / np.sqrt(np.where(variances > SMALLEST_PIVOT**2, variances, np.nan))
    covariances *= scale
    covariances *= scale[:, None]
    return covariances, scale


def _outer_weights(model: Model, cross: Floats, inner: Floats, inverses: Floats) -> Floats:
    """Mode A: the block's covariances with its inner proxy. Mode B: times the block's inverse."""
    proposal = np.empty(cross.shape[1:])
    offset = 0
    for j, (block, size, mode) in enumerate(zip(model.blocks, model.sizes, model.modes, strict=True)):
        near = model.neighbours[j]
        if size == 1 or mode == "sum":
            proposal[block] = 1
        elif mode == "A":
            np.einsum("ikb,ib->kb", cross[near, block], inner[near, j], out=proposal[block])
        else:
            with_proxy = np.einsum("ikb,ib->kb", cross[near, block], inner[near, j])
            inverse = inverses[offset : offset + size * size].reshape(size, size, -1)
            np.einsum("lkb,lb->kb", inverse, with_proxy, out=proposal[block])
            offset += size * size
    return proposal
