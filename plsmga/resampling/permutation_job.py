"""The job that runs one set of permutations in chunks, for all statistics of a pair of groups or of all groups."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from math import comb
from typing import NamedTuple

import numpy as np

from plsmga.arrays import Flags, Floats, Ints
from plsmga.inference.streams import stream
from plsmga.pls.terms import width
from plsmga.resampling.counts import observed_labels
from plsmga.resampling.groups import pooling_order
from plsmga.resampling.job import Draws, Job, Key
from plsmga.resampling.permutations import PermutationStatistic, PermutedGroups, Permuter
from plsmga.resampling.rare_values import rare_value_columns
from plsmga.resampling.restricted_permutation import RestrictedPermutation


class RowTreatment(NamedTuple):
    """Statistics that treat the rows alike share their fits."""

    standardized: bool
    rescaled: bool


@dataclass(frozen=True)
class Permutations(Job):
    statistics: tuple[PermutationStatistic, ...]
    reference: Floats  # the loadings that every permuted group is aligned to
    restriction: RestrictedPermutation | None
    standardize: bool

    procedure = "permutation"
    listed_at = (2, 0)

    def run(self, replicates: range) -> dict[str, Draws]:
        labels, first, draws = self.labels(replicates), replicates.start == 0, {}
        with np.errstate(all="ignore"):  # failed replicates hold anything
            treatments = set(map(self._treatment, self.statistics))
            fitted = {way: self._permuter(way).fit(labels, observed_first=first) for way in treatments}
            for statistic in self.statistics:
                permuted, rng = fitted[self._treatment(statistic)], self.stream(f"within {statistic.name}", replicates)
                for procedure, (values, codes) in statistic.compute(permuted, rng).items():
                    draws[procedure] = Draws.of(values, codes, permuted.flips, observed_first=first)
        return draws

    def labels(self, replicates: range) -> Ints:
        """The first chunk starts with the groups as observed, so that they take the very same steps."""
        permuter = Permuter(self.estimator, self.groups, self.reference, self.restriction)
        permuted = permuter.deal(self.stream(self.procedure, replicates), len(replicates))
        return np.concatenate([observed_labels(permuter.sizes), permuted]) if replicates.start == 0 else permuted

    def stream(self, purpose: str, replicates: range) -> np.random.Generator:
        return stream(self.seed, purpose, sorted(self.group_names), replicates.start)

    def prepared(self, done: Mapping[Key, Draws]) -> Job:
        """The chunks after the first cannot wait for it to learn of the observed groups."""

        def observed(statistic: PermutationStatistic) -> PermutedGroups:
            permuter = self._permuter(self._treatment(statistic))
            return permuter.fit(observed_labels(permuter.sizes), observed_first=True)

        if self.count <= self.chunk_size:
            return self
        with np.errstate(all="ignore"):
            return replace(self, statistics=tuple(s.prepared(partial(observed, s)) for s in self.statistics))

    def is_optional(self, procedure: str) -> bool:
        return any(procedure in statistic.optional for statistic in self.statistics)

    @property
    def rescales(self) -> bool:
        return any(self._treatment(statistic).rescaled for statistic in self.statistics)

    @property
    def chunk_size(self) -> int:
        cells = len(self.groups) * width(self.model) ** 2
        return max(1, min(self.batch_size, (1 << 23) // cells))

    @property
    def fits_each(self) -> float:
        def with_check(treatment: RowTreatment) -> int:
            return 1 if self._checked_columns(treatment) is None else 2

        shared = sum(map(with_check, set(map(self._treatment, self.statistics))))
        return len(self.groups) * (shared + sum(s.extra_fits * with_check(self._treatment(s)) for s in self.statistics))

    @property
    def seconds_each(self) -> float:
        pairs = comb(len(self.groups), 2) * sum(statistic.costly_per_pair for statistic in self.statistics)
        return super().seconds_each + pairs * 1e-8 * len(self.model.indicators) ** 2

    @property
    def values_each(self) -> int:
        return sum(statistic.values_each(self.model) for statistic in self.statistics)

    def _treatment(self, statistic: PermutationStatistic) -> RowTreatment:
        rescaled = self.restriction is not None and not statistic.extra_fits
        return RowTreatment(self.standardize and not statistic.raw_rows, rescaled)

    def _permuter(self, treatment: RowTreatment) -> Permuter:
        checked = self._checked_columns(treatment)
        return Permuter(self.estimator, self.groups, self.reference, self.restriction, *treatment, checked)

    def _checked_columns(self, treatment: RowTreatment) -> Flags | None:
        """The columns whose raw values must be fitted too, since this treatment would hide that a group lacks one."""
        return self._rare_value_columns if any(treatment) and self._rare_value_columns.any() else None

    @cached_property
    def _rare_value_columns(self) -> Flags:
        rows = np.concatenate([group.rows for group in pooling_order(self.groups)])
        cell_of_row = self.restriction.cell_of_row if self.restriction else np.arange(len(rows))
        return rare_value_columns(self.model, rows, cell_of_row, min(group.clusters for group in self.groups))
