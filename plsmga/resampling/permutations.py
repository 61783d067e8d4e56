"""The permutation test of Chin and Dibbern (2010), step by step. What plsmga adds to it is in brackets.

1. Pool the groups' rows [after standardizing them within each group].
2. Deal them out at random into groups of the original sizes.
3. Sum up each new group's moments [and with clusters or row weights, rescale their variance].
4. Fit the model to each new group.
5. Take each parameter's difference between the groups.
6. p counts the permutations whose difference is at least as large as the observed one.

`permutation_job.py` runs steps 1 to 5 chunk by chunk, and `analyses/published_tests/compute.py` takes step 6. MICOM,
the distance tests and the omnibus test use the same permutations, each with a `PermutationStatistic` as its step 5.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import ClassVar

import numpy as np

from plsmga.arrays import Flags, Floats, Ints
from plsmga.inference.permutation import null_sd, two_sided
from plsmga.inference.significance import SignificanceResult
from plsmga.pls.fit import Fit, strict_codes
from plsmga.pls.model import Model
from plsmga.pls.moments import Moments, Rows, standardize
from plsmga.pls.parameters import base_parameters
from plsmga.pls.status import first_failure
from plsmga.pls.terms import category_features, category_flags, rows_of
from plsmga.resampling.counts import permuted_labels
from plsmga.resampling.groups import Estimator, FittedGroup, Groups, pooled_weights, pooling_order
from plsmga.resampling.rare_values import lost_value_codes
from plsmga.resampling.restricted_permutation import RestrictedPermutation

# A statistic's values [value, batch], and each permutation's failure code.
Permuted = tuple[Floats, Ints]


@dataclass(frozen=True)
class Permuter:
    """What is the same in all permutations of some groups."""

    estimator: Estimator
    groups: Groups
    reference: Floats  # the loadings that every permuted group is aligned to
    restriction: RestrictedPermutation | None  # None if the rows are independent and of equal weight
    standardized: bool = True
    rescaled: bool = True
    rare_columns: Flags | None = None  # see `rare_values.py`

    def pooled_rows(self, raw_columns: Flags | bool = False) -> Rows:
        """Step 1. Standardizing keeps differences in the groups' means and variances out of the permuted groups."""
        model, groups = self.estimator.model, pooling_order(self.groups)
        rows = [group.rows for group in groups]
        if self.standardized:
            rows = [np.where(raw_columns, g.rows, standardize(g.rows, model.dummies, g.weights)[0]) for g in groups]
        categories = np.concatenate([category_flags(model, group.rows) for group in groups])
        return rows_of(model, np.concatenate(rows), pooled_weights(groups), categories)

    def deal(self, rng: np.random.Generator, count: int) -> Ints:
        """Step 2. [permutation, row]: the group that each row goes to. With ids, an id's rows in a group go as one."""
        return self.restriction.permuted(rng, count) if self.restriction else permuted_labels(rng, self.sizes, count)

    def group_moments(self, rows: Rows, labels: Ints) -> Moments:
        """Step 3. The moments of all permuted groups as one batch, group after group."""
        total = rows.total()
        sums = [rows.sums_of_subsets(self.per_row(labels == g)) for g in range(len(self.groups) - 1)]
        sums.append(reduce(np.subtract, sums, total))
        if self.restriction and self.rescaled:
            factors = self.restriction.rescaling_factors(labels)
            for g, of_group in enumerate(sums):
                rescale_variance(self.estimator.model, of_group, total, factors[:, g])
        return rows.moments(np.hstack([sums[self.label_of(group)] for group in self.groups]))

    def fit(self, labels: Ints, *, observed_first: bool) -> "PermutedGroups":
        """Steps 1, 3 and 4 for these labels. With `observed_first`, the first of them are the groups as observed."""
        rows = self.pooled_rows()
        moments = self.group_moments(rows, labels)
        fits, flips = self.fit_each([moments], len(self.groups), len(labels))
        return PermutedGroups(self, labels, observed_first, rows, moments, fits, flips)

    def fit_each(self, batches: Iterable[Moments], sets: int, size: int) -> tuple[list[Fit], Flags]:
        """Step 4. Fits `size` permutations of each of `sets` groups. Flags [construct, batch] a sign flip in any."""
        fits, flips = self.estimator.fit(batches, sets * size, self.reference)
        by_set = [fits.take(slice(k * size, (k + 1) * size)) for k in range(sets)]
        return by_set, np.asarray(flips.reshape(-1, sets, size).any(axis=1))

    @property
    def sizes(self) -> list[int]:
        return [group.clusters for group in pooling_order(self.groups)]

    def label_of(self, group: FittedGroup) -> int:
        return sorted(other.name for other in self.groups).index(group.name)

    def per_row(self, of_cells: Flags) -> Flags:
        return of_cells.take(self.restriction.cell_of_row, axis=1) if self.restriction else of_cells


class PermutationStatistic(ABC):
    """Step 5 of a test that permutes."""

    name: ClassVar[str]
    raw_rows: ClassVar[bool] = False  # whether it skips the standardizing of step 1
    extra_fits: ClassVar[int] = 0  # per group and permutation, for a variance of its own; it then needs no rescaling
    costly_per_pair: ClassVar[bool] = False
    optional: ClassVar[tuple[str, ...]] = ()  # procedures whose failure only leaves their own p-values empty

    @abstractmethod
    def compute(self, permuted: "PermutedGroups", rng: np.random.Generator) -> dict[str, Permuted]:
        """By procedure, as resamples.csv names it."""

    @abstractmethod
    def values_each(self, model: Model) -> int:
        """How many numbers are kept per permutation."""

    def prepared(self, observed: Callable[[], "PermutedGroups"]) -> "PermutationStatistic":
        """Lets the statistic keep values of the observed groups, which only the first chunk fits."""
        return self


@dataclass(frozen=True)
class Differences(PermutationStatistic):
    """Step 5. The first group's parameters minus the second's."""

    compared: Ints

    name = "permutation"

    def compute(self, permuted: "PermutedGroups", rng: np.random.Generator) -> dict[str, Permuted]:
        first, second = permuted.estimates(self.compared)
        return {self.name: (first - second, permuted.codes)}

    def values_each(self, model: Model) -> int:
        return len(self.compared)


def permutation_test(observed: Floats, permuted: Floats) -> SignificanceResult:
    """Step 6. p = (1 + the permutations with |difference| ≥ |observed|) / (1 + all permutations).

    The statistic that is reported is the observed difference over the sd of the permuted ones.
    """
    return replace(two_sided(observed, permuted), statistic=observed / null_sd(permuted))


@dataclass(frozen=True)
class PermutedGroups:
    """A batch of permutations, fitted once for all statistics that use it. Lists follow the permuter's groups."""

    permuter: Permuter
    labels: Ints
    observed_first: bool
    rows: Rows
    moments: Moments
    fits: list[Fit]
    flips: Flags

    def estimates(self, positions: Ints) -> list[Floats]:
        """Per group, these parameters as [parameter, batch]."""
        select, fits = self.permuter.estimator.parameters.select, zip(self.fits, self.permuter.groups, strict=True)
        return [select(base_parameters(fit), g.n, positions) for fit, g in fits]

    def subset_of(self, group: FittedGroup) -> Flags:
        """[batch, row or cell]: what each permutation puts in this group's place."""
        return np.equal(self.labels, self.permuter.label_of(group))

    @cached_property
    def codes(self) -> Ints:
        """A permutation fails if one of its groups does. The observed groups are kept even with an R² above 1."""
        model = self.permuter.estimator.model
        codes = first_failure(np.array([*self._lost_values, *(strict_codes(model, fit) for fit in self.fits)]))
        if self.observed_first:
            codes[0] = self.codes_without_paths[0]
        return codes

    @cached_property
    def codes_without_paths(self) -> Ints:
        return first_failure(np.array([*self._lost_values, *(fit.codes for fit in self.fits)]))

    @cached_property
    def _lost_values(self) -> list[Ints]:
        return self.lost_value_codes(map(self.subset_of, self.permuter.groups), len(self.fits))

    def lost_value_codes(self, subsets: Iterable[Flags], count: int) -> list[Ints]:
        """For each subset, the failures from a rare answer that it lacks, which standardizing would hide."""
        permuter = self.permuter
        if permuter.rare_columns is None:
            return []
        rows = permuter.pooled_rows(permuter.rare_columns)
        batches = (rows.resampled(permuter.per_row(subset)) for subset in subsets)
        return np.split(lost_value_codes(permuter.estimator.model, batches, count * len(self.labels)), count)


def rescale_variance(model: Model, sums: Floats, total: Floats, factors: Floats) -> None:
    """Multiplies a permuted group's departure from the pooled moments by a factor, in place.

    `factors` has one for the means and one for the products. The permuted groups then differ with the right variance.
    """
    pooled, first_product = total / total[0] * sums[0], 1 + len(model.columns)
    # A moderator category's mean is a ratio of two sums, and rescaling could bring its count to 0.
    categories = category_features(model, total)
    unscaled = sums[categories]
    sums -= pooled
    sums[:first_product] *= factors[0]
    sums[first_product:] *= factors[1]
    sums += pooled
    sums[categories] = unscaled
