"""The OTG's permutations, which shuffle each row of bootstrap draws among the groups."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from plsmga.arrays import Floats, Ints
from plsmga.inference.permutation import variance_ratio
from plsmga.inference.streams import stream
from plsmga.pls.status import Status
from plsmga.resampling.bootstrap import Bootstrap
from plsmga.resampling.counts import shuffled_positions
from plsmga.resampling.groups import pooling_order
from plsmga.resampling.job import Draws, Job, Key, split


@dataclass(frozen=True)
class Otg(Job):
    compared: Ints
    bootstrap_samples: int
    draws: Floats | None = None  # [group, draw, parameter]

    procedure = "otg"
    needs_bootstrap = True

    def given(self, done: Mapping[Key, Draws]) -> Job:
        cores = [(done[Bootstrap.procedure, (s.name,)].values, s.n) for s in pooling_order(self.groups)]
        # The rows must be complete, so all groups keep as many draws as the one with most failures.
        used = min(core.shape[1] for core, _ in cores)
        select = self.estimator.parameters.select
        return replace(self, draws=np.array([select(core[:, :used], n, self.compared).T for core, n in cores]))

    @property
    def chunk_size(self) -> int:
        return 500

    @property
    def fits_each(self) -> float:
        return 0

    @property
    def seconds_each(self) -> float:
        return self.bootstrap_samples * len(self.groups) ** 2 * (7e-10 + 4e-11 * len(self.compared))

    @property
    def values_each(self) -> int:
        return len(self.compared)

    def run(self, members: range) -> dict[str, Draws]:
        draws = self.draws
        if draws is None:  # a trial for timing, which no value affects
            draws = np.zeros((len(self.groups), self.bootstrap_samples, len(self.compared)))
        groups, count, _ = draws.shape
        draws = draws - draws.mean(axis=(0, 1))
        rng = stream(self.seed, self.procedure, sorted(self.group_names), members.start)
        sums = [draws.sum(axis=1)[:, None]] if members.start == 0 else []
        for batch in split(members, max(1, (1 << 18) // count)):
            sums.append(group_sums(draws, shuffled_positions(rng, groups, (len(batch), count))))
        squares = (draws * draws).sum(axis=(0, 1))[:, None]
        f = variance_ratio(np.concatenate(sums, axis=1).transpose(0, 2, 1), squares, count)
        status = np.full(f.shape[1], Status.ok)
        return {self.procedure: Draws.of(f, status, self.no_flips(len(status)), sample_first=members.start == 0)}


def group_sums(draws: Floats, sources: Ints) -> Floats:
    """[group, batch, parameter], if group g takes draw i from group `sources[g, batch, i]`."""
    sums = np.empty((*sources.shape[:2], draws.shape[2]))
    # Counting from the last group's draws, and giving it the rest, spares most of the products.
    sums[:-1] = draws[-1].sum(axis=0)
    for source, excess in enumerate(draws[:-1] - draws[-1]):
        for group in range(len(draws) - 1):
            sums[group] += (sources[group] == source).astype(float) @ excess
    sums[-1] = draws.sum(axis=(0, 1)) - sums[:-1].sum(axis=0)
    return sums
