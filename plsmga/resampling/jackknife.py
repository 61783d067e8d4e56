"""The delete-one jackknife of one group: each replicate's sums are the total minus one row or cluster."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from plsmga.pls.model import Model
from plsmga.pls.moments import Moments
from plsmga.pls.parameters import base_parameters
from plsmga.resampling.groups import FittedGroup
from plsmga.resampling.job import Draws, Job, batch_size, split


@dataclass(frozen=True)
class Jackknife(Job):
    """Its draws are the base parameters as fitted, with no convention applied. `count` is the group's clusters."""

    required: bool = True

    procedure = "jackknife"
    listed_at = (0, 1)

    def is_optional(self, procedure: str) -> bool:
        return not self.required

    @property
    def batch_size(self) -> int:
        return batch_size(self.model, rows=1)

    @property
    def chunk_size(self) -> int:
        # Each chunk passes over all rows once, so their number must not grow with the rows.
        return max(8 * self.batch_size, self.count // 8 + 1)

    @property
    def seconds_each(self) -> float:
        return self.seconds_per_fit(rows=self.n // self.clusters)

    def run(self, replicates: range) -> dict[str, Draws]:
        (group,) = self.groups
        batches = leave_one_out(self.model, group, replicates)
        fits, flips = self.estimator.fit(batches, len(replicates), group.loadings)
        return {self.procedure: Draws.of(base_parameters(fits), fits.codes, flips)}


def leave_one_out(model: Model, group: FittedGroup, left_out: range) -> Iterator[Moments]:
    """In batches, the moments of the group without each of these clusters."""
    rows, clusters = group.summable(model), group.design.cluster_of_row(group.n)
    total, order = rows.total(), np.argsort(clusters, kind="stable")
    starts = np.searchsorted(clusters[order], np.arange(group.clusters + 1))
    for batch in split(left_out, batch_size(model, rows=1)):
        dropped = order[starts[batch.start] : starts[batch.stop]]
        yield rows.moments(total - rows.take(dropped).sums_by_cluster(clusters[dropped] - batch.start))
