"""What the resamples say about each group on its own; the tests between groups start from this."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from plsmga.arrays import Floats, Ints
from plsmga.inference import intervals
from plsmga.inference.intervals import Distribution, Interval
from plsmga.inference.standard_errors import Variance, bootstrap_variance, jackknife_variance
from plsmga.resampling.job import Draws, Key
from plsmga.resampling.samples import Sample
from plsmga.runner.study import Samples, Study

VALUES_AT_ONCE = 1 << 23


@dataclass(frozen=True)
class Spread:
    """One group's sampling variation, for every parameter. NaN where it was not computed."""

    mean: Floats
    variance: Variance
    intervals: dict[str, Interval]


@dataclass
class Evidence:
    study: Study
    draws: Mapping[Key, Draws]
    warnings: list[str] = field(default_factory=list)

    def of(self, procedure: str, *samples: Sample) -> Draws | None:
        return self.draws.get((procedure, tuple(sample.name for sample in samples)))

    def permuted(self, procedure: str, samples: Samples) -> tuple[Floats, Floats]:
        """The observed statistics and their permuted values; none of those if too many failed."""
        draws = self.draws[procedure, tuple(sample.name for sample in samples)]
        assert draws.observed is not None
        too_few = draws.too_many_failed(self.study.spec.max_failed)
        return draws.observed, draws.values[:, :0] if too_few else draws.values

    def replicates(self, procedure: str, sample: Sample, rows: Ints) -> Floats:
        """[row, resample] of the bootstrap or the jackknife."""
        n = sample.n - (procedure == "jackknife")
        return self.study.parameters.select(self.draws[procedure, (sample.name,)].values, n, rows)

    @property
    def first_level(self) -> dict[Key, Draws]:
        """All but Shi's second level, among whose millions of fits a sign flip means little."""
        return {key: draws for key, draws in self.draws.items() if key[0] != "shi"}

    @cached_property
    def compared_draws(self) -> dict[str, Floats]:
        return {s.name: self.replicates("bootstrap", s, self.study.compared) for s in self.study.samples}

    @cached_property
    def spreads(self) -> dict[str, Spread]:
        return {sample.name: self._spread(sample) for sample in self.study.samples}

    def _spread(self, sample: Sample) -> Spread:
        spec, size = self.study.spec, len(self.study.parameters)
        bootstrap, jackknife, second = (self.of(name, sample) for name in ("bootstrap", "jackknife", "shi"))
        spread = Spread(
            np.full(size, np.nan),
            Variance(*np.full((2, size), np.nan)),
            {name: Interval(np.empty((size, 2)), np.empty(size, dtype=bool)) for name in spec.interval_names},
        )
        longest = max(spec.bootstrap.samples, sample.n if jackknife else 1)
        for rows in np.array_split(np.arange(size), min(size, 1 + size * longest // VALUES_AT_ONCE)):
            resampled = {
                name: self.replicates(name, sample, rows)
                for name, draws in (("bootstrap", bootstrap), ("jackknife", jackknife))
                if draws
            }
            if spec.standard_errors not in resampled:
                break
            measure = jackknife_variance if spec.standard_errors == "jackknife" else bootstrap_variance
            variance = measure(resampled[spec.standard_errors])
            spread.variance.value[rows] = np.where(self.study.parameters.constant[rows], 0, variance.value)
            spread.variance.noise[rows] = variance.noise
            if bootstrap:
                spread.mean[rows] = resampled["bootstrap"].mean(axis=1)
                distribution = Distribution(
                    estimate=sample.estimates[rows],
                    draws=resampled["bootstrap"],
                    se=np.sqrt(spread.variance.value[rows]),
                    acceleration=intervals.acceleration(resampled[spec.bootstrap.acceleration])
                    if "bca" in spread.intervals
                    else None,
                    shares_below=second.values[rows] if second else None,
                    second_level_mean=second.values[size + rows].mean(axis=1) if second else None,
                )
                self._fill_intervals(spread, rows, distribution)
        return spread

    def _fill_intervals(self, spread: Spread, rows: Ints, distribution: Distribution) -> None:
        spec, constant = self.study.spec, self.study.parameters.constant[rows]
        undefined = np.isnan(spread.mean[rows])
        for name, interval in spread.intervals.items():
            method = "shi_published" if name == "shi" and spec.bootstrap.shi == "published" else name
            found = intervals.METHODS[method](distribution, spec.alpha)
            limits = np.where(constant[:, None], distribution.estimate[:, None], found.limits)
            interval.limits[rows] = np.where(undefined[:, None], np.nan, limits)
            interval.at_edge[rows] = found.at_edge & ~constant & ~undefined
