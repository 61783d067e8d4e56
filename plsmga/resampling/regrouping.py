"""A batch of permutations of some groups' rows, fitted once for all statistics that use it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from plsmga.arrays import Flags, Floats, Ints
from plsmga.inference.factored import Factored
from plsmga.pls import parameters
from plsmga.pls.estimator import estimate, last_stage
from plsmga.pls.fit import Fit, strict_codes
from plsmga.pls.implied import implied_constructs, implied_factors, implied_indicators
from plsmga.pls.model import Model
from plsmga.pls.moments import Moments, Rows, standardize
from plsmga.pls.status import Status, first_failure
from plsmga.pls.terms import category_features, category_flags, rows_of
from plsmga.resampling.exchange import Exchange
from plsmga.resampling.groups import Estimator, FittedGroup, pooled_weights, pooling_order


class Version(NamedTuple):
    """Of the rows. Statistics that take the same share their fits."""

    standardized: bool
    stretched: bool


@dataclass(frozen=True)
class PermutationOptions:
    reference: Floats  # loadings that orient every permuted group alike
    compared: Ints  # the rows of the parameters to compare
    standardize: bool = True
    saturated: bool = False


class Regrouping:
    """The groups that `labels` [batch, part] make of the pooled rows; lists follow `samples`.

    Without an `exchange`, each row is a part. A batch without the sample is told its geodesic `observed_distance`.
    The `rare_columns` are checked on their raw values for groups in which they are constant or collinear.
    """

    def __init__(
        self,
        estimator: Estimator,
        samples: tuple[FittedGroup, ...],
        options: PermutationOptions,
        exchange: Exchange | None,
        labels: Ints,
        *,
        version: Version,
        sample_first: bool,
        rare_columns: Flags | None = None,
        observed_distance: float = np.nan,
    ) -> None:
        self.observed_distance = observed_distance
        self.estimator, self.samples, self.options, self.labels = estimator, samples, options, labels
        self.model, self.sample_first, self._exchange = estimator.model, sample_first, exchange
        self._stretch = exchange.stretch(labels) if exchange and version.stretched else None
        pooled = pooling_order(samples)
        self._label = {sample.name: label for label, sample in enumerate(pooled)}
        parts = [
            standardize(s.rows, self.model.dummies, s.weights)[0] if version.standardized else s.rows for s in pooled
        ]
        categories = np.concatenate([category_flags(self.model, s.rows) for s in pooled])
        self.rows = rows_of(self.model, np.concatenate(parts), pooled_weights(pooled), categories)
        self._raw_rows: Rows | None = None
        if rare_columns is not None:
            mixed = [np.where(rare_columns, s.rows, part) for s, part in zip(pooled, parts, strict=True)]
            self._raw_rows = rows_of(self.model, np.concatenate(mixed), pooled_weights(pooled), categories)

    def per_row(self, of_parts: Flags) -> Flags:
        return of_parts.take(self._exchange.part_of_row, axis=1) if self._exchange else of_parts

    def members(self, sample: FittedGroup) -> Flags:
        """[batch, part]: those that stand in for this group."""
        return np.equal(self.labels, self._label[sample.name])

    @cached_property
    def total(self) -> Floats:
        return self.rows.total()

    @cached_property
    def moments(self) -> Moments:
        """Of all groups as one batch, group after group."""
        sums = [
            self.rows.sums_of_subsets(self.per_row(self.members(sample))) for sample in pooling_order(self.samples)[:-1]
        ]
        sums.append(reduce(np.subtract, sums, self.total))
        # A category's mean is a ratio of two sums, and rescaling could bring its count to 0.
        unscaled = category_features(self.model, self.total)
        for own, stretch in (
            zip(sums, self._stretch.transpose(1, 0, 2), strict=True) if self._stretch is not None else ()
        ):
            pooled, products = self.total / self.total[0] * own[0], 1 + len(self.model.columns)
            of_categories = own[unscaled]
            own -= pooled
            own[:products] *= stretch[0]
            own[products:] *= stretch[1]
            own += pooled
            own[unscaled] = of_categories
        return self.rows.moments(np.hstack([sums[self._label[sample.name]] for sample in self.samples]))

    def by_group(self, values: Floats) -> list[Floats]:
        return np.split(values, len(self.samples), axis=-1)

    def fit_each(self, batches: Iterator[Moments], count: int) -> tuple[list[Fit], Flags]:
        """`count` fits of each permutation; also [construct, batch], mirrored in any of them."""
        size = len(self.labels)
        fits, flips = self.estimator.fit(batches, count * size, self.options.reference)
        each = [fits.take(slice(i * size, (i + 1) * size)) for i in range(count)]
        return each, np.asarray(flips.reshape(-1, count, size).any(axis=1))

    @cached_property
    def _fitted(self) -> tuple[list[Fit], Flags]:
        return self.fit_each(iter([self.moments]), len(self.samples))

    @property
    def fits(self) -> list[Fit]:
        return self._fitted[0]

    @property
    def flips(self) -> Flags:
        return self._fitted[1]

    def lost_value_codes(self, subsets: Iterable[Flags], count: int) -> list[Ints]:
        """For each of `count` subsets [batch, part], the failures that its raw values show; empty if none is rare."""
        if (rows := self._raw_rows) is None:
            return []
        # PLSc's correction can be singular by chance, which says nothing of the values.
        model, batches = replace(self.model, consistent=False), (rows.resampled(self.per_row(s)) for s in subsets)
        fits = estimate(model, batches, count * len(self.labels))
        lost = np.isin(fits.status, (Status.constant_indicator, Status.singular))
        return np.split(np.where(lost, fits.codes, Status.ok), count)

    @cached_property
    def _lost_in_groups(self) -> list[Ints]:
        return self.lost_value_codes(map(self.members, self.samples), len(self.samples))

    @cached_property
    def weight_codes(self) -> Ints:
        """The failures of a statistic that uses no paths."""
        return first_failure(np.array([*self._lost_in_groups, *(fit.codes for fit in self.fits)]))

    @cached_property
    def codes(self) -> Ints:
        codes = first_failure(np.array([*self._lost_in_groups, *(strict_codes(self.model, fit) for fit in self.fits)]))
        if self.sample_first:
            codes[0] = self.weight_codes[0]
        return codes

    def compared(self, fit: Fit, n: int) -> Floats:
        return self.estimator.parameters.select(parameters.base_parameters(fit), n, self.options.compared)

    @cached_property
    def estimates(self) -> list[Floats]:
        """Per group, [compared parameter, batch]."""
        return [self.compared(fit, sample.n) for fit, sample in zip(self.fits, self.samples, strict=True)]

    @cached_property
    def _last_stages(self) -> list[tuple[Model, Fit, Floats]]:
        groups = zip(self.fits, self.by_group(self.moments.correlations), strict=True)
        return [last_stage(self.model, fit, s) for fit, s in groups]

    @cached_property
    def implied_constructs(self) -> list[Floats]:
        return [implied_constructs(model, fit, saturated=self.options.saturated) for model, fit, _ in self._last_stages]

    @cached_property
    def factored_indicators(self) -> list[Factored]:
        groups = zip(self._last_stages, self.implied_constructs, strict=True)
        return [Factored(*implied_factors(model, fit, constructs, s)) for (model, fit, s), constructs in groups]

    def implied_indicators(self, members: Ints) -> list[Floats]:
        return [
            implied_indicators(model, fit.take(members), constructs[members], s[..., members])
            for (model, fit, s), constructs in zip(self._last_stages, self.implied_constructs, strict=True)
        ]
