"""The bootstrap of one group, and the double bootstrap that Shi's (1992) interval needs."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from plsmga.arrays import TIE, Flags, Floats, Ints
from plsmga.inference.streams import stream
from plsmga.pls.fit import strict_codes
from plsmga.pls.parameters import base_parameters
from plsmga.pls.status import Status, count_failures
from plsmga.resampling.counts import bootstrap_counts
from plsmga.resampling.job import Draws, Job, Key, split


@dataclass(frozen=True)
class Bootstrap(Job):
    """Draws rows, or whole clusters, with replacement. Its draws are the base parameters."""

    procedure = "bootstrap"
    listed_at = (0, 0)
    stream_name: ClassVar[str] = ""  # of another procedure, if it is to draw the same samples as that

    def counts(self, batch: range) -> Ints:
        """[batch, row]: how often each sample holds each row."""
        return self.groups[0].design.per_row(self.cluster_counts(batch))

    def cluster_counts(self, batch: range) -> Ints:
        rng = stream(self.seed, self.stream_name or self.procedure, self.group_names, batch.start)
        return bootstrap_counts(rng, self.clusters, len(batch))

    def run(self, replicates: range) -> dict[str, Draws]:
        """Draws the row counts, sums up their moments, fits them, applies the sign option, and drops failed fits."""
        (group,) = self.groups
        counts = self.joined_batches(map(self.counts, split(replicates, self.batch_size)))
        moments = map(group.for_bootstrap(self.model).resampled, counts)
        fits, flips = self.estimator.fit(moments, len(replicates), group.loadings)
        values = self.estimator.with_conventions(base_parameters(fits), group)
        return {self.procedure: Draws.of(values, strict_codes(self.model, fits), flips)}


@dataclass(frozen=True)
class DoubleBootstrap(Job):
    """Resamples each usable bootstrap sample `inner` times.

    Of each parameter it keeps two numbers: the share of its estimates below the original one (the first half of the
    draws), and their mean.
    """

    inner: int
    first_level_usable: Flags | None = None

    procedure = "shi"
    needs_bootstrap = True
    listed_at = (0, 2)

    def prepared(self, done: Mapping[Key, Draws]) -> Job:
        return replace(self, first_level_usable=done[Bootstrap.procedure, self.group_names].usable)

    @property
    def fits_each(self) -> float:
        return self.inner

    @property
    def values_each(self) -> int:
        return 2 * len(self.estimator.parameters)

    @property
    def chunk_size(self) -> int:
        return max(1, 4 * super().chunk_size // self.inner)

    def first_level_samples(self, replicates: range) -> Ints:
        """[first-level sample, draw]: the clusters in these samples, drawn again from their streams."""
        first_level = Bootstrap(self.estimator, self.groups, self.count, self.seed)
        size = first_level.batch_size
        starts = range(replicates.start // size * size, replicates.stop, size)
        counts = np.concatenate([first_level.cluster_counts(range(self.count)[i : i + size]) for i in starts])
        counts = counts[replicates.start - starts.start :][: len(replicates)]
        if self.first_level_usable is not None:
            counts = counts[self.first_level_usable[replicates.start : replicates.stop]]
        return np.repeat(np.tile(np.arange(self.clusters), len(counts)), counts.ravel()).reshape(-1, self.clusters)

    def counts(self, parents: Ints, replicates: range) -> Iterator[Ints]:
        """The row counts of the second-level samples in batches, first-level sample by first-level sample."""
        rng = stream(self.seed, self.procedure, self.group_names, replicates.start)
        for batch in split(range(len(parents) * self.inner), self.batch_size):
            owners = np.arange(batch.start, batch.stop) // self.inner
            yield self.groups[0].design.per_row(bootstrap_counts(rng, self.clusters, len(batch), (parents, owners)))

    def run(self, replicates: range) -> dict[str, Draws]:
        (group,) = self.groups
        rows = group.for_bootstrap(self.model)
        parents = self.first_level_samples(replicates)
        batches = map(rows.resampled, self.joined_batches(self.counts(parents, replicates)))
        fits, flips = self.estimator.fit(batches, len(parents) * self.inner, group.loadings)
        codes = strict_codes(self.model, fits)
        values = self.estimator.with_conventions(base_parameters(fits), group)
        summary, used = self._summarize(values, codes == Status.ok)
        values = summary[:, used > 0] / used[used > 0]
        flipped = np.count_nonzero(flips & (codes == Status.ok), axis=1)
        return {self.procedure: Draws(values, used > 0, len(codes), count_failures(codes), flipped)}

    def _summarize(self, base: Floats, usable: Flags) -> tuple[Floats, Ints]:
        (group,) = self.groups
        parameters = self.estimator.parameters
        parents = len(usable) // self.inner
        below, total = np.zeros((2, len(parameters), parents))
        # Small enough for the cache, and for counting halves in 16 bits.
        at_once = max(1, min((1 << 17) // len(parameters), 4096))
        for span in split(range(len(usable)), at_once):
            chosen = slice(span.start, span.stop)
            owners = np.arange(span.start // self.inner, span[-1] // self.inner + 1)
            starts = np.maximum(owners * self.inner - span.start, 0)
            excess = parameters.values(base[:, chosen], group.n)
            excess -= group.estimates[:, None]
            halves = (excess < -TIE).view(np.uint8) + (excess <= TIE).view(np.uint8)
            failed = np.flatnonzero(~usable[chosen])
            excess[:, failed] = halves[:, failed] = 0
            below[:, owners] += np.add.reduceat(halves, starts, axis=1, dtype=np.uint16) / 2
            total[:, owners] += np.add.reduceat(excess, starts, axis=1)
        used = np.count_nonzero(usable.reshape(parents, self.inner), axis=1)
        below[np.isnan(total)] = np.nan
        return np.concatenate([below, total + group.estimates[:, None] * used]), used
