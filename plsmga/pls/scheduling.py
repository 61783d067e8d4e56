"""Tuning of the PLS algorithm: in which order the replicates are iterated.

Most replicates converge within ten iterations, but a few take hundreds. So a batch is iterated only until most of it is
done. Its slow replicates wait, and go on together with those of later batches. No result depends on that.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from plsmga.arrays import Flags, Floats, Ints
from plsmga.pls.algorithm import converge, iterate, loadings_and_correlations, starting_weights
from plsmga.pls.model import Model
from plsmga.pls.status import NO_CULPRIT, Status
from plsmga.pls.workspace import Workspace, stacked_inverse_roots

# A batch stops when this share of it is left, unless it is so small that copying gains nothing.
SLOW_SHARE = 0.25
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
    culprit: Ints  # of a replicate that failed, as in `Failure`


@dataclass
class _Batch:
    """Replicates still being iterated; every field has them on its last axis."""

    position: Ints
    iterations: Ints
    s: Floats
    weights: Floats
    inverse_roots: Floats

    def __len__(self) -> int:
        return len(self.position)

    def keep(self, replicates: Flags) -> "_Batch":
        index = np.flatnonzero(replicates)
        return _Batch(*(field.take(index, axis=-1) for field in vars(self).values()))


def estimate_weights(model: Model, batches: Iterable[Floats], count: int) -> Composites:
    """Runs the PLS algorithm on `count` correlation matrices, which arrive as batches of [K, K, batch]."""
    indicators, constructs = len(model.indicators), len(model.constructs)
    result = Composites(
        weights=np.empty((indicators, count)),
        loadings=np.empty((indicators, count)),
        correlations=np.empty((constructs, constructs, count)),
        status=np.empty(count, dtype=np.int8),
        culprit=np.full(count, NO_CULPRIT, dtype=np.int16),
    )
    constant: dict[int, int] = {}  # replicate: indicator
    waiting: list[_Batch] = []
    start = 0
    with np.errstate(all="ignore"):
        np.setbufsize(BUFFER_SIZE)  # until the block ends
        for s in batches:
            replicates = slice(start, start + s.shape[-1])
            start = replicates.stop
            failed = np.flatnonzero(np.isnan(s[0]).any(axis=0))
            indicators_at_fault = np.isnan(s.diagonal()[failed]).argmax(axis=1)
            constant.update(zip((failed + replicates.start).tolist(), indicators_at_fault.tolist(), strict=True))
            waiting += _iterate(model, _first_batch(model, s, replicates), result, replicates)
            if sum(map(len, waiting)) >= 0.75 * s.shape[-1]:
                waiting = _resume(model, waiting, result)
        while waiting:
            waiting = _resume(model, waiting, result)
    result.status[list(constant)] = Status.constant_indicator
    result.culprit[list(constant)] = list(constant.values())
    return result


def _first_batch(model: Model, s: Floats, replicates: slice) -> _Batch:
    return _Batch(
        position=np.arange(replicates.start, replicates.stop),
        iterations=np.zeros(s.shape[-1], dtype=np.intp),
        s=s,
        weights=starting_weights(model, s),
        inverse_roots=stacked_inverse_roots(model, s),
    )


def _resume(model: Model, waiting: list[_Batch], result: Composites) -> list[_Batch]:
    batch = waiting[0]
    if len(waiting) > 1:
        fields = zip(*(vars(slow).values() for slow in waiting), strict=True)
        batch = _Batch(*(np.concatenate(field, axis=-1) for field in fields))
    return _iterate(model, batch, result, batch.position)


def _iterate(model: Model, batch: _Batch, result: Composites, replicates: slice | Ints) -> list[_Batch]:
    """Iterates until few replicates are left, stores the state of all, and returns those few."""
    work = Workspace(model, batch.s, batch.inverse_roots)
    few = int(SLOW_SHARE * len(batch)) if len(batch) > SMALL_BATCH else 0
    batch.weights, moving = converge(model, work, batch.weights, batch.iterations, max_left=few)
    unfinished = moving & (batch.iterations < model.max_iterations)

    result.weights[:, replicates] = batch.weights
    loadings, correlations = loadings_and_correlations(model, work, batch.weights)
    result.loadings[:, replicates], result.correlations[:, :, replicates] = loadings, correlations
    singular = np.isnan(batch.weights).any(axis=0)
    result.status[replicates] = np.where(singular, Status.singular, np.where(moving, Status.not_converged, Status.ok))
    if (failed := singular | (moving & ~unfinished)).any():
        result.culprit[batch.position[failed]] = _to_blame(model, batch.keep(failed))
    return [batch.keep(unfinished)] if unfinished.any() else []


def _to_blame(model: Model, failed: _Batch) -> Ints:
    """The first construct that has no weights, or else the one whose weights move most."""
    start = starting_weights(model, failed.s)
    following = iterate(model, Workspace(model, failed.s, failed.inverse_roots), failed.weights)
    # A block without a score at the start takes its neighbours with it, so it comes first.
    faults = [np.isnan(start), np.isnan(failed.weights), np.nan_to_num(np.abs(following - failed.weights))]
    indicators = np.select([fault.any(axis=0) for fault in faults], [fault.argmax(axis=0) for fault in faults])
    return np.asarray(model.construct_of[indicators])
