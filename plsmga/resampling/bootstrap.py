"""The bootstrap of one group, and the second level that Shi's interval needs."""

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
    """Its draws are the core parameters."""

    procedure = "bootstrap"
    stream_name: ClassVar[str] = ""  # of another procedure, whose samples it takes

    def counts(self, batch: range) -> Ints:
        """[batch, row]."""
        return self.groups[0].design.per_row(self.cluster_counts(batch))

    def cluster_counts(self, batch: range) -> Ints:
        return bootstrap_counts(
            stream(self.seed, self.stream_name or self.procedure, self.group_names, batch.start),
            self.clusters,
            len(batch),
        )

    def run(self, members: range) -> dict[str, Draws]:
        (sample,) = self.groups
        rows = sample.for_bootstrap(self.model)
        batches = map(rows.resampled, self.together(map(self.counts, split(members, self.batch_size))))
        fits, flips = self.estimator.fit(batches, len(members), sample.loadings)
        values = self.estimator.by_convention(base_parameters(fits), sample)
        return {self.procedure: Draws.of(values, strict_codes(self.model, fits), flips)}


@dataclass(frozen=True)
class DoubleBootstrap(Job):
    """Resamples each usable bootstrap sample `inner` times, and keeps two numbers of each parameter:
    the share of its estimates below the original (first half of the draws), and their mean."""

    inner: int
    first_level_usable: Flags | None = None

    procedure = "shi"
    needs_bootstrap = True

    def given(self, done: Mapping[Key, Draws]) -> Job:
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

    def parents(self, members: range) -> Ints:
        """[parent, unit]: the units of these first-level samples, drawn again from their streams."""
        first_level = Bootstrap(self.estimator, self.groups, self.count, self.seed)
        size = first_level.batch_size
        starts = range(members.start // size * size, members.stop, size)
        counts = np.concatenate([first_level.cluster_counts(range(self.count)[i : i + size]) for i in starts])
        counts = counts[members.start - starts.start :][: len(members)]
        if self.first_level_usable is not None:
            counts = counts[self.first_level_usable[members.start : members.stop]]
        return np.repeat(np.tile(np.arange(self.clusters), len(counts)), counts.ravel()).reshape(-1, self.clusters)

    def counts(self, parents: Ints, members: range) -> Iterator[Ints]:
        """The second-level samples in batches, parent by parent."""
        rng = stream(self.seed, self.procedure, self.group_names, members.start)
        for batch in split(range(len(parents) * self.inner), self.batch_size):
            owners = np.arange(batch.start, batch.stop) // self.inner
            yield self.groups[0].design.per_row(bootstrap_counts(rng, self.clusters, len(batch), (parents, owners)))

    def run(self, members: range) -> dict[str, Draws]:
        (sample,) = self.groups
        rows = sample.for_bootstrap(self.model)
        parents = self.parents(members)
        batches = map(rows.resampled, self.together(self.counts(parents, members)))
        fits, flips = self.estimator.fit(batches, len(parents) * self.inner, sample.loadings)
        codes = strict_codes(self.model, fits)
        summary, used = self._summarize(self.estimator.by_convention(base_parameters(fits), sample), codes == Status.ok)
        values = summary[:, used > 0] / used[used > 0]
        flipped = np.count_nonzero(flips & (codes == Status.ok), axis=1)
        return {self.procedure: Draws(values, used > 0, len(codes), count_failures(codes), flipped)}

    def _summarize(self, cores: Floats, usable: Flags) -> tuple[Floats, Ints]:
        (sample,) = self.groups
        parameters = self.estimator.parameters
        parents = len(usable) // self.inner
        below, total = np.zeros((2, len(parameters), parents))
        # Small enough for the cache, and for counting halves in 16 bits.
        at_once = max(1, min((1 << 17) // len(parameters), 4096))
        for part in split(range(len(usable)), at_once):
            members = slice(part.start, part.stop)
            owners = np.arange(part.start // self.inner, part[-1] // self.inner + 1)
            starts = np.maximum(owners * self.inner - part.start, 0)
            excess = parameters.values(cores[:, members], sample.n)
            excess -= sample.estimates[:, None]
            halves = (excess < -TIE).view(np.uint8) + (excess <= TIE).view(np.uint8)
            failed = np.flatnonzero(~usable[members])
            excess[:, failed] = halves[:, failed] = 0
            below[:, owners] += np.add.reduceat(halves, starts, axis=1, dtype=np.uint16) / 2
            total[:, owners] += np.add.reduceat(excess, starts, axis=1)
        used = np.count_nonzero(usable.reshape(parents, self.inner), axis=1)
        below[np.isnan(total)] = np.nan
        return np.concatenate([below, total + sample.estimates[:, None] * used]), used
