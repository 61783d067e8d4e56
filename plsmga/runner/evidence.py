"""What the resamples say about each group on its own; the tests between groups start from this."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from plsmga.arrays import Flags, Floats, Ints
from plsmga.inference import intervals, jackknife
from plsmga.inference.intervals import Distribution, Interval
from plsmga.inference.standard_errors import Variance, bootstrap_variance, heavy_tailed, jackknife_variance
from plsmga.resampling.job import Draws, Key
from plsmga.resampling.samples import Sample, share_units
from plsmga.runner.study import Samples, Study

VALUES_AT_ONCE = 1 << 23
VALUES_IN_CACHE = 1 << 16


@dataclass(frozen=True)
class Spread:
    """One group's sampling variation, for every parameter. NaN where it was not computed."""

    mean: Floats
    variance: Variance
    heavy_tailed: Flags
    intervals: dict[str, Interval]


@dataclass(frozen=True)
class Evidence:
    study: Study
    draws: Mapping[Key, Draws]

    def of(self, procedure: str, *samples: Sample) -> Draws | None:
        """None if the procedure was not run, or if too many of its resamples failed."""
        draws = self.draws.get((procedure, tuple(sample.name for sample in samples)))
        return None if draws is None or draws.too_many_failed(self.study.spec.max_failed) else draws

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

    def replicates(self, procedure: str, sample: Sample, rows: Ints, *, as_fitted: bool = False) -> Floats:
        """[row, resample] of the bootstrap or the jackknife.

        The jackknife's can be had `as_fitted`: without the sample's own signs or correlations, which shrink them.
        """
        core, left_out = self.draws[procedure, (sample.name,)].values, procedure == "jackknife"
        if left_out and not as_fitted:
            core = self.study.estimator.by_convention(core, sample)
        return self.study.parameters.select(core, sample.n - left_out * sample.n / sample.units, rows)

    @cached_property
    def compared_draws(self) -> dict[str, Floats]:
        return {s.name: self.replicates("bootstrap", s, self.study.compared) for s in self.study.samples}

    def difference_variances(self, pair: Samples) -> list[tuple[Floats, int]]:
        """The jackknife variances that add up to those of the compared differences, each with its number of fits."""
        compared = self.study.compared
        if not share_units(pair) or not all(self.of("jackknife", sample) for sample in pair):
            return [self._jackknife_variances[sample.name] for sample in pair]
        variances = []
        for rows in _parts(compared, pair[0].units + pair[1].units):
            replicates = [self.replicates("jackknife", sample, rows, as_fitted=True) for sample in pair]
            (differences,) = self.sources_of_difference(pair, [s.estimates[rows, None] for s in pair], replicates)
            variances.append(jackknife_variance(differences).value)
        return [(np.concatenate(variances), differences.shape[1])]

    def sources_of_difference(self, pair: Samples, values: list[Floats], replicates: list[Floats]) -> list[Floats]:
        """The independent sets of jackknife replicates behind the difference of two groups' values [value, 1].

        Where the groups share units that is one set, the differences with each unit left out of both at once.
        """
        if not share_units(pair):
            return replicates
        units = np.union1d(pair[0].design.unit_ids, pair[1].design.unit_ids)
        sides, usable = [np.repeat(own, len(units), axis=1) for own in values], np.ones(len(units), dtype=bool)
        for sample, side, own in zip(pair, sides, replicates, strict=True):
            places, fitted = (
                np.searchsorted(units, sample.design.unit_ids),
                self.draws["jackknife", (sample.name,)].usable,
            )
            side[:, places[fitted]], usable[places[~fitted]] = own, False
        return [(sides[0] - sides[1])[:, usable]]

    @cached_property
    def _jackknife_variances(self) -> dict[str, tuple[Floats, int]]:
        """Per group, those of the compared parameters, and the number of fits that they rest on."""
        found, compared = {}, self.study.compared
        for sample in self.study.samples:
            found[sample.name] = np.full(len(compared), np.nan), sample.units
            if draws := self.of("jackknife", sample):
                parts = (self.replicates("jackknife", sample, r, as_fitted=True) for r in _parts(compared, sample.n))
                found[sample.name] = np.concatenate([jackknife_variance(part).value for part in parts]), draws.used
        return found

    @cached_property
    def jackknife_weights(self) -> dict[str, Floats]:
        """Per group, [flat item, unit left out]."""
        rows = self.study.parameters.rows_of("weight")
        weights = slice(rows[0], rows[-1] + 1)
        return {
            sample.name: self.study.model.flatten(self.draws["jackknife", (sample.name,)].values[weights])
            for sample in self.study.samples
        }

    @cached_property
    def spreads(self) -> dict[str, Spread]:
        return {sample.name: self._spread(sample) for sample in self.study.described}

    def _spread(self, sample: Sample) -> Spread:
        spec, size = self.study.spec, len(self.study.parameters)
        spread = Spread(
            np.full(size, np.nan),
            Variance(*np.full((2, size), np.nan)),
            np.zeros(size, dtype=bool),
            {name: Interval(np.full((size, 2), np.nan), np.zeros(size, dtype=bool)) for name in spec.interval_names},
        )
        procedures = ["bootstrap"] * bool(spec.bootstrap.samples) + ["jackknife"] * spec.rests_on_jackknife
        longest = max(spec.bootstrap.samples, sample.n if spec.rests_on_jackknife else 1)
        for rows in _parts(np.arange(size), longest) if procedures else ():
            resampled = {name: self.replicates(name, sample, rows) for name in procedures}
            for few in _parts(np.arange(len(rows)), longest, VALUES_IN_CACHE):
                self._describe(sample, spread, rows[few], {name: own[few] for name, own in resampled.items()})
        if "jackknife" in spread.intervals and self.of("jackknife", sample):
            spread.intervals["jackknife"].limits[:] = self._jackknife_limits(sample)
        return spread

    def _describe(self, sample: Sample, spread: Spread, rows: Ints, resampled: dict[str, Floats]) -> None:
        spec, constant, second = self.study.spec, self.study.parameters.constant[rows], self.of("shi", sample)
        measure = jackknife_variance if spec.standard_errors == "jackknife" else bootstrap_variance
        variance = measure(resampled[spec.standard_errors])
        spread.variance.value[rows] = np.where(constant, 0, variance.value)
        spread.variance.noise[rows] = variance.noise
        if "bootstrap" not in resampled:
            return
        distribution = Distribution(
            estimate=sample.estimates[rows],
            draws=resampled["bootstrap"],
            se=np.sqrt(spread.variance.value[rows]),
            acceleration=intervals.acceleration(resampled[spec.bootstrap.acceleration])
            if "bca" in spread.intervals
            else None,
            shares_below=second.values[rows] if second else None,
            second_level_mean=second.values[len(spread.mean) + rows].mean(axis=1) if second else None,
        )
        spread.mean[rows] = distribution.draws.mean(axis=1)
        spread.heavy_tailed[rows] = heavy_tailed(distribution.draws) & ~constant
        undefined = np.isnan(spread.mean[rows])
        for name in (name for name in spread.intervals if name != "jackknife"):
            method = "shi_published" if name == "shi" and spec.bootstrap.shi == "published" else name
            found = intervals.METHODS[method](distribution, spec.alpha)
            limits = np.where(constant[:, None], distribution.estimate[:, None], found.limits)
            spread.intervals[name].limits[rows] = np.where(undefined[:, None], np.nan, limits)
            spread.intervals[name].at_edge[rows] = found.at_edge & ~constant & ~undefined

    def _jackknife_limits(self, sample: Sample) -> Floats:
        parameters, alpha, estimates = self.study.parameters, self.study.spec.alpha, sample.estimates

        def replicates(rows: Ints) -> Floats:
            return self.replicates("jackknife", sample, rows)

        parts = _parts(np.arange(len(parameters)), sample.n)
        limits = np.concatenate([jackknife.interval(estimates[rows], replicates(rows), alpha) for rows in parts])
        loadings, r2, adjusted = map(parameters.rows_of, ("loading", "r2", "r2_adjusted"))
        limits[loadings] = jackknife.loading_interval(estimates[loadings], replicates(loadings), alpha)
        limits[r2] = np.nan  # its bias is known only from a bootstrap
        if self.of("bootstrap", sample):
            draws = self.replicates("bootstrap", sample, r2)
            limits[r2] = jackknife.r2_interval(estimates[r2], replicates(r2), draws, alpha)
        limits[adjusted] = parameters.select(limits[: parameters.core_size], sample.n, adjusted)
        return np.where(parameters.constant[:, None], estimates[:, None], limits)


def _parts(rows: Ints, resamples: int, values: int | None = None) -> list[Ints]:
    """The rows in parts of so many values, or of as many as fit in memory."""
    return np.array_split(rows, max(1, min(len(rows), 1 + len(rows) * resamples // (values or VALUES_AT_ONCE))))
