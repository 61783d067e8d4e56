"""The jackknife of one group: each sample is the total minus one unit."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from plsmga.pls.moments import Moments
from plsmga.pls.parameters import base_parameters
from plsmga.resampling.job import Draws, Job, split


@dataclass(frozen=True)
class Jackknife(Job):
    """Its draws are the core parameters as fitted, with no convention applied; `count` is the group's units."""

    required: bool = True

    procedure = "jackknife"

    @property
    def optional(self) -> bool:
        return not self.required

    @property
    def batch_size(self) -> int:
        return self.batch_size_for(rows=1)

    @property
    def chunk_size(self) -> int:
        # Each chunk passes over all rows once, so their number must not grow with the rows.
        return max(8 * self.batch_size, self.count // 8 + 1)

    @property
    def seconds_each(self) -> float:
        return self.seconds_per_fit(rows=self.n // self.clusters)

    def left_out(self, members: range) -> Iterator[Moments]:
        """In batches, the moments of the group without each of these units."""
        (sample,) = self.groups
        rows, units = sample.summable(self.model), sample.design.cluster_of_row(sample.n)
        total, order = rows.total(), np.argsort(units, kind="stable")
        starts = np.searchsorted(units[order], np.arange(sample.clusters + 1))
        for batch in split(members, self.batch_size):
            own = order[starts[batch.start] : starts[batch.stop]]
            yield rows.moments(total - rows.take(own).sums_by_cluster(units[own] - batch.start))

    def run(self, members: range) -> dict[str, Draws]:
        fits, flips = self.estimator.fit(self.left_out(members), len(members), self.groups[0].loadings)
        return {self.procedure: Draws.of(base_parameters(fits), fits.codes, flips)}
