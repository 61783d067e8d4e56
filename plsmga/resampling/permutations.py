"""One set of permutations of a pair of groups, or of all groups, serving several statistics."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from math import comb

import numpy as np

from plsmga.arrays import Flags, Ints
from plsmga.inference.streams import stream
from plsmga.pls.terms import width
from plsmga.resampling.counts import permuted_labels, sample_labels
from plsmga.resampling.exchange import Exchange
from plsmga.resampling.groups import pooling_order
from plsmga.resampling.job import Draws, Job, Key
from plsmga.resampling.rare_values import rare_value_columns
from plsmga.resampling.regrouping import PermutationOptions, Regrouping, Version
from plsmga.resampling.statistics import STATISTICS, first_geodesic


@dataclass(frozen=True)
class Permutations(Job):
    options: PermutationOptions
    statistics: tuple[str, ...]
    exchange: Exchange | None = None
    observed_distance: float = np.nan

    procedure = "permutation"

    @property
    def chunk_size(self) -> int:
        cells = len(self.groups) * width(self.model) ** 2
        return max(1, min(self.batch_size, (1 << 23) // cells))

    @property
    def fits_each(self) -> float:
        versions = set(map(self._version, self.statistics))
        fits = sum(self._fits_with_check(version) for version in versions)
        fits += sum(
            STATISTICS[name].extra_fits * self._fits_with_check(self._version(name)) for name in self.statistics
        )
        return len(self.groups) * fits

    def _fits_with_check(self, version: Version) -> int:
        return 1 if self._checked_columns(version) is None else 2

    @property
    def seconds_each(self) -> float:
        pairs = comb(len(self.groups), 2) * sum(STATISTICS[name].per_pair for name in self.statistics)
        return super().seconds_each + pairs * 1e-8 * len(self.model.indicators) ** 2

    @property
    def values_each(self) -> int:
        return len(self.statistics) + 2 * len(self.options.compared) + 3 * len(self.model.constructs)

    def given(self, done: Mapping[Key, Draws]) -> Job:
        """The chunks after the first need the sample's geodesic distance, and cannot wait for the first."""
        if "geodesic_indicator" not in self.statistics or self.count <= self.chunk_size:
            return self
        observed = self._regrouping(sample_labels(self._sizes), self._version("geodesic_indicator"), sample_first=True)
        with np.errstate(all="ignore"):
            return replace(self, observed_distance=first_geodesic(observed))

    def labels(self, members: range) -> Ints:
        """[batch, part]. The first chunk starts with the grouping as observed, which so takes the very same steps."""
        rng, count = self.stream(self.procedure, members), len(members)
        permuted = self.exchange.permuted(rng, count) if self.exchange else permuted_labels(rng, self._sizes, count)
        return np.concatenate([sample_labels(self._sizes), permuted]) if members.start == 0 else permuted

    def stream(self, purpose: str, members: range) -> np.random.Generator:
        return stream(self.seed, purpose, sorted(self.group_names), members.start)

    def run(self, members: range) -> dict[str, Draws]:
        labels, first = self.labels(members), members.start == 0
        versions = {
            own: self._regrouping(labels, own, sample_first=first) for own in set(map(self._version, self.statistics))
        }
        draws = {}
        for name in self.statistics:
            groups = versions[self._version(name)]
            with np.errstate(all="ignore"):  # failed members hold anything
                values, codes = STATISTICS[name].compute(groups, self.stream(f"within {name}", members))
            draws[name] = Draws.of(values, codes, groups.flips, sample_first=first)
        return draws

    @property
    def _sizes(self) -> list[int]:
        return [sample.clusters for sample in pooling_order(self.groups)]

    @cached_property
    def _rare_value_columns(self) -> Flags:
        rows = np.concatenate([sample.rows for sample in pooling_order(self.groups)])
        cluster_of_row = self.exchange.part_of_row if self.exchange else np.arange(len(rows))
        return rare_value_columns(self.model, rows, cluster_of_row, min(self._sizes))

    def _checked_columns(self, version: Version) -> Flags | None:
        """Those whose raw values must be fitted too, as this version would hide that a group lacks one."""
        hides = version.standardized or version.stretched
        return self._rare_value_columns if hides and self._rare_value_columns.any() else None

    def _regrouping(self, labels: Ints, version: Version, *, sample_first: bool) -> Regrouping:
        return Regrouping(
            self.estimator,
            self.groups,
            self.options,
            self.exchange,
            labels,
            version=version,
            sample_first=sample_first,
            rare_columns=self._checked_columns(version),
            observed_distance=self.observed_distance,
        )

    def _version(self, name: str) -> Version:
        statistic = STATISTICS[name]
        return Version(
            self.options.standardize and not statistic.raw_rows, bool(self.exchange) and not statistic.extra_fits
        )
