"""Lohmöller's algorithm on batches of indicator correlation matrices.

Most members converge within ten iterations, but a few take hundreds. So a batch is iterated only
until most of it is done; its stragglers wait, and go on together with those of later batches.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from plsmga.arrays import Flags, Floats, Ints
from plsmga.pls.model import Model
from plsmga.pls.status import NO_CULPRIT, Status
from plsmga.pls.steps import Steps, block_whitenings, equal_weights

# A batch stops when this share of it is left, unless it is so small that copying gains nothing.
STRAGGLER_SHARE = 0.25
SMALL_BATCH = 32
# NumPy copies broadcast operands if their rows are shorter than its buffer, of 8,192 by default.
BUFFER_SIZE = 512


@dataclass(frozen=True)
class Composites:
    """Unit-variance composites, as the iteration leaves them."""

    weights: Floats  # [indicator, batch]
    loadings: Floats  # [indicator, batch]
    correlations: Floats  # [construct, construct, batch]
    status: Ints
    culprit: Ints  # of a member that failed, as in `Failure`


@dataclass
class _Batch:
    """Members still being iterated; every field has them on its last axis."""

    position: Ints
    iterations: Ints
    s: Floats
    weights: Floats
    whitenings: Floats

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
        culprit=np.full(count, NO_CULPRIT, dtype=np.int16),
    )
    constant: dict[int, int] = {}  # member: indicator
    waiting: list[_Batch] = []
    start = 0
    with np.errstate(all="ignore"):
        np.setbufsize(BUFFER_SIZE)  # until the block ends
        for s in batches:
            members = slice(start, start + s.shape[-1])
            start = members.stop
            failed = np.flatnonzero(np.isnan(s[0]).any(axis=0))
            indicators_at_fault = np.isnan(s.diagonal()[failed]).argmax(axis=1)
            constant.update(zip((failed + members.start).tolist(), indicators_at_fault.tolist(), strict=True))
            waiting += _iterate(model, _first_batch(model, s, members), result, members)
            if sum(map(len, waiting)) >= 0.75 * s.shape[-1]:
                waiting = _resume(model, waiting, result)
        while waiting:
            waiting = _resume(model, waiting, result)
    result.status[list(constant)] = Status.constant_indicator
    result.culprit[list(constant)] = list(constant.values())
    return result


def _first_batch(model: Model, s: Floats, members: slice) -> _Batch:
    return _Batch(
        position=np.arange(members.start, members.stop),
        iterations=np.zeros(s.shape[-1], dtype=np.intp),
        s=s,
        weights=equal_weights(model, s),
        whitenings=block_whitenings(model, s),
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
    steps = Steps(model, batch.s, batch.whitenings)
    moving = np.ones(size, dtype=bool)
    active = batch.iterations < model.max_iterations
    while (left := np.count_nonzero(active)) > few:
        previous, batch.weights = batch.weights, steps.improve(batch.weights)
        if left < size:
            # Finished members stay as they are, so that no result depends on its batch.
            finished = np.flatnonzero(~active)
            batch.weights[:, finished] = previous[:, finished]
        previous -= batch.weights
        change = np.abs(previous, out=previous).max(axis=0)
        np.greater(change, model.tolerance, out=moving, where=active)
        batch.iterations += 1
        active = moving & (batch.iterations < model.max_iterations)

    result.weights[:, members] = batch.weights
    result.loadings[:, members], result.correlations[:, :, members] = steps.finish(batch.weights)
    singular = np.isnan(batch.weights).any(axis=0)
    result.status[members] = np.where(singular, Status.singular, moving * Status.not_converged)
    if (failed := singular | (moving & ~active)).any():
        result.culprit[batch.position[failed]] = _to_blame(model, batch.keep(failed))
    return [batch.keep(active)] if left else []


def _to_blame(model: Model, failed: _Batch) -> Ints:
    """The first construct that has no weights, or else the one whose weights move most."""
    start = equal_weights(model, failed.s)
    following = Steps(model, failed.s, failed.whitenings).improve(failed.weights)
    # A block without a score at the start takes its neighbours with it, so it comes first.
    faults = [np.isnan(start), np.isnan(failed.weights), np.nan_to_num(np.abs(following - failed.weights))]
    indicators = np.select([fault.any(axis=0) for fault in faults], [fault.argmax(axis=0) for fault in faults])
    return np.asarray(model.construct_of[indicators])
