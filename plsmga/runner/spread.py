"""The standard errors and intervals of one group's parameters."""

from dataclasses import dataclass

import numpy as np

from plsmga.arrays import Flags, Floats, Ints
from plsmga.inference import intervals, jackknife
from plsmga.inference.intervals import Distribution, Interval
from plsmga.inference.standard_errors import Variance, bootstrap_variance, heavy_tailed, jackknife_variance
from plsmga.resampling.groups import FittedGroup
from plsmga.runner.resamples import Resamples, in_parts


@dataclass(frozen=True)
class Spread:
    """One group's sampling variation, for every parameter. NaN where it was not computed."""

    mean: Floats
    variance: Variance
    heavy_tailed: Flags
    intervals: dict[str, Interval]


def spread_of(resamples: Resamples, sample: FittedGroup) -> Spread:
    spec, size = resamples.study.spec, len(resamples.study.parameters)
    spread = Spread(
        np.full(size, np.nan),
        Variance(*np.full((2, size), np.nan)),
        np.zeros(size, dtype=bool),
        {name: Interval(np.full((size, 2), np.nan), np.zeros(size, dtype=bool)) for name in spec.interval_names},
    )
    counts = {"bootstrap": spec.bootstrap.samples, "jackknife": sample.n if spec.rests_on_jackknife else 0}
    if procedures := [name for name, count in counts.items() if count]:
        for rows in in_parts(np.arange(size), max(counts.values())):
            replicates = {name: resamples.replicates(name, sample, rows) for name in procedures}
            _describe(resamples, sample, spread, rows, replicates)
    if "jackknife" in spread.intervals and resamples.of("jackknife", sample):
        spread.intervals["jackknife"].limits[:] = _jackknife_limits(resamples, sample)
    return spread


def _describe(
    resamples: Resamples, sample: FittedGroup, spread: Spread, rows: Ints, replicates: dict[str, Floats]
) -> None:
    spec, constant, second = (
        resamples.study.spec,
        resamples.study.parameters.constant[rows],
        resamples.of("shi", sample),
    )
    measure = jackknife_variance if spec.standard_errors == "jackknife" else bootstrap_variance
    variance = measure(replicates[spec.standard_errors])
    spread.variance.value[rows] = np.where(constant, 0, variance.value)
    spread.variance.noise[rows] = variance.noise
    if "bootstrap" not in replicates:
        return
    distribution = Distribution(
        estimate=sample.estimates[rows],
        draws=replicates["bootstrap"],
        se=np.sqrt(spread.variance.value[rows]),
        acceleration=intervals.acceleration(replicates[spec.bootstrap.acceleration])
        if "bca" in spread.intervals
        else None,
        shares_below=second.values[rows] if second else None,
        second_level_mean=second.values[len(spread.mean) + rows].mean(axis=1) if second else None,
    )
    spread.mean[rows] = distribution.mean
    spread.heavy_tailed[rows] = heavy_tailed(distribution.draws) & ~constant
    undefined = np.isnan(spread.mean[rows])
    for name in (name for name in spread.intervals if name != "jackknife"):
        method = "shi_published" if name == "shi" and spec.bootstrap.shi == "published" else name
        found = intervals.METHODS[method](distribution, spec.alpha)
        limits = np.where(constant[:, None], distribution.estimate[:, None], found.limits)
        spread.intervals[name].limits[rows] = np.where(undefined[:, None], np.nan, limits)
        spread.intervals[name].at_edge[rows] = found.at_edge & ~constant & ~undefined


def _jackknife_limits(resamples: Resamples, sample: FittedGroup) -> Floats:
    parameters, alpha, estimates = resamples.study.parameters, resamples.study.spec.alpha, sample.estimates

    def replicates(rows: Ints) -> Floats:
        return resamples.replicates("jackknife", sample, rows)

    parts = in_parts(np.arange(len(parameters)), sample.n)
    limits = np.concatenate([jackknife.interval(estimates[rows], replicates(rows), alpha) for rows in parts])
    loadings, r2, adjusted = map(parameters.rows_of, ("loading", "r2", "r2_adjusted"))
    limits[loadings] = jackknife.loading_interval(estimates[loadings], replicates(loadings), alpha)
    limits[r2] = np.nan  # its bias is known only from a bootstrap
    if resamples.of("bootstrap", sample):
        draws = resamples.replicates("bootstrap", sample, r2)
        limits[r2] = jackknife.r2_interval(estimates[r2], replicates(r2), draws, alpha)
    limits[adjusted] = parameters.select(limits[: parameters.base_count], sample.n, adjusted)
    return np.where(parameters.constant[:, None], estimates[:, None], limits)
