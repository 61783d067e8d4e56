"""The jackknife of one group: each sample is the total minus one row."""

from dataclasses import dataclass

from plsmga.pls.moments import row_products
from plsmga.pls.parameters import core
from plsmga.pls.terms import rows_of
from plsmga.resampling.job import Draws, Job, split


@dataclass(frozen=True)
class Jackknife(Job):
    """Its draws are the core parameters as fitted, with no convention applied; `count` is the group's size."""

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
        return self.seconds_per_fit(rows=1)

    def run(self, members: range) -> dict[str, Draws]:
        (sample,) = self.samples
        rows = rows_of(self.model, sample.rows)
        total = rows.total()
        batches = (
            rows.moments(total - row_products(rows.columns(slice(batch.start, batch.stop))))
            for batch in split(members, self.batch_size)
        )
        fits, flips = self.estimator.fit(batches, len(members), sample.loadings)
        return {self.procedure: Draws.of(core(fits), fits.codes, flips)}
