"""What the tables and tests need of the resamples, each computed once."""

from functools import cached_property

import numpy as np

from plsmga.arrays import Flags, Floats, Ints
from plsmga.inference.standard_errors import jackknife_variance
from plsmga.resampling.groups import FittedGroup, share_clusters
from plsmga.runner.resamples import Resamples, in_parts
from plsmga.runner.spread import Spread, spread_of
from plsmga.runner.study import Samples


class Evidence(Resamples):
    def permuted(self, procedure: str, samples: Samples) -> tuple[Floats, Floats]:
        """The observed statistics and their permuted values; none of those if too many failed."""
        draws = self.draws[procedure, tuple(sample.name for sample in samples)]
        assert draws.observed is not None
        observed = draws.observed
        if procedure == "studentized":
            # One random split into folds would move the observed t, and with it p, far more than p's stated error.
            variance = np.sum([own for own, _ in self.difference_variances(samples)], axis=0)
            observed = observed / np.sqrt(np.where(variance > 0, variance, np.nan))
        return observed, draws.values if self.of(procedure, *samples) else draws.values[:, :0]

    @cached_property
    def compared_draws(self) -> dict[str, Floats]:
        return {s.name: self.replicates("bootstrap", s, self.study.compared) for s in self.study.groups}

    def difference_variances(self, pair: Samples) -> list[tuple[Floats, int]]:
        """The jackknife variances that add up to those of the compared differences, each with its number of fits."""
        compared = self.study.compared
        if not share_clusters(pair) or not all(self.of("jackknife", sample) for sample in pair):
            return [self._jackknife_variances[sample.name] for sample in pair]
        squares = []
        units, usable = self._paired_units(pair)
        in_first, in_second = (np.isin(units[usable], sample.design.cluster_ids) for sample in pair)
        # Taken apart for the degrees of freedom, since a few units of one kind can make most of the variance.
        kinds = [kind for kind in (in_first & in_second, ~in_first, ~in_second) if kind.any()]
        for rows in in_parts(compared, pair[0].clusters + pair[1].clusters):
            replicates = [self.replicates("jackknife", sample, rows, as_fitted=True) for sample in pair]
            (differences,) = self.sources_of_difference(pair, [s.estimates[rows, None] for s in pair], replicates)
            squares.append((differences - differences.mean(axis=1, keepdims=True)) ** 2 @ np.transpose(kinds))
        variances = np.concatenate(squares).T * (1 - 1 / len(in_first))
        return [(own, max(2, int(kind.sum()))) for own, kind in zip(variances, kinds, strict=True)]

    def sources_of_difference(self, pair: Samples, values: list[Floats], replicates: list[Floats]) -> list[Floats]:
        """The independent sets of jackknife replicates behind the difference of two groups' values [value, 1].

        Where the groups share units that is one set, the differences with each unit left out of both at once.
        """
        if not share_clusters(pair):
            return replicates
        units, usable = self._paired_units(pair)
        sides = [np.repeat(own, len(units), axis=1) for own in values]
        for sample, side, own in zip(pair, sides, replicates, strict=True):
            side[:, np.searchsorted(units, sample.design.cluster_ids[self._fitted_without(sample)])] = own
        return [(sides[0] - sides[1])[:, usable]]

    def _paired_units(self, pair: Samples) -> tuple[Ints, Flags]:
        """The units of either group, and without which of them both could be fitted."""
        units = np.union1d(pair[0].design.cluster_ids, pair[1].design.cluster_ids)
        failed = np.concatenate([sample.design.cluster_ids[~self._fitted_without(sample)] for sample in pair])
        return units, ~np.isin(units, failed)

    def _fitted_without(self, sample: FittedGroup) -> Flags:
        return self.draws["jackknife", (sample.name,)].usable

    @cached_property
    def _jackknife_variances(self) -> dict[str, tuple[Floats, int]]:
        """Per group, those of the compared parameters, and the number of fits that they rest on."""
        found, compared = {}, self.study.compared
        for sample in self.study.groups:
            found[sample.name] = np.full(len(compared), np.nan), sample.clusters
            if draws := self.of("jackknife", sample):
                parts = (self.replicates("jackknife", sample, r, as_fitted=True) for r in in_parts(compared, sample.n))
                found[sample.name] = np.concatenate([jackknife_variance(part).value for part in parts]), draws.used
        return found

    @cached_property
    def jackknife_weights(self) -> dict[str, Floats]:
        """Per group, [flat item, unit left out]."""
        rows = self.study.parameters.rows_of("weight")
        weights = slice(rows[0], rows[-1] + 1)
        return {
            sample.name: self.study.model.flatten(self.draws["jackknife", (sample.name,)].values[weights])
            for sample in self.study.groups
        }

    @cached_property
    def spreads(self) -> dict[str, Spread]:
        return {sample.name: spread_of(self, sample) for sample in self.study.reported_groups}
