"""The standard errors and intervals of one group's parameters."""

from dataclasses import dataclass

import numpy as np

from plsmga.arrays import Flags, Floats, Ints
from plsmga.inference import intervals, jackknife
from plsmga.inference.intervals import Distribution, Interval
from plsmga.inference.standard_errors import Variance, bootstrap_variance, heavy_tailed, jackknife_variance
from plsmga.resampling.groups import FittedGroup
from plsmga.study.resamples import Resamples, in_slices


@dataclass(frozen=True)
class ErrorsAndIntervals:
    """One group's bootstrap means, variances and intervals, for every parameter. NaN where not computed."""

    mean: Floats
    variance: Variance
    heavy_tailed: Flags
    intervals: dict[str, Interval]


def errors_and_intervals(resamples: Resamples, group: FittedGroup) -> ErrorsAndIntervals:
    spec, size = resamples.study.spec, len(resamples.study.parameters)
    result = ErrorsAndIntervals(
        np.full(size, np.nan),
        Variance(*np.full((2, size), np.nan)),
        np.zeros(size, dtype=bool),
        {name: Interval(np.full((size, 2), np.nan), np.zeros(size, dtype=bool)) for name in spec.interval_names},
    )
    counts = {"bootstrap": spec.bootstrap.samples, "jackknife": group.n if spec.rests_on_jackknife else 0}
    if procedures := [name for name, count in counts.items() if count]:
        for rows in in_slices(np.arange(size), max(counts.values())):
            replicates = {name: resamples.replicates(name, group, rows) for name in procedures}
            _fill_in(resamples, group, result, rows, replicates)
    if "jackknife" in result.intervals and resamples.usable("jackknife", group):
        result.intervals["jackknife"].limits[:] = _jackknife_limits(resamples, group)
    return result


def _fill_in(
    resamples: Resamples, group: FittedGroup, result: ErrorsAndIntervals, rows: Ints, replicates: dict[str, Floats]
) -> None:
    spec, constant = resamples.study.spec, resamples.study.parameters.constant[rows]
    second_level = resamples.usable("shi", group)
    measure = jackknife_variance if spec.standard_errors == "jackknife" else bootstrap_variance
    variance = measure(replicates[spec.standard_errors])
    result.variance.value[rows] = np.where(constant, 0, variance.value)
    result.variance.noise[rows] = variance.noise
    if "bootstrap" not in replicates:
        return
    distribution = Distribution(
        estimate=group.estimates[rows],
        draws=replicates["bootstrap"],
        se=np.sqrt(result.variance.value[rows]),
        acceleration=intervals.acceleration(replicates[spec.bootstrap.acceleration])
        if "bca" in result.intervals
        else None,
        shares_below=second_level.values[rows] if second_level else None,
        second_level_mean=second_level.values[len(result.mean) + rows].mean(axis=1) if second_level else None,
    )
    result.mean[rows] = distribution.mean
    result.heavy_tailed[rows] = heavy_tailed(distribution.draws) & ~constant
    undefined = np.isnan(result.mean[rows])
    for name in (name for name in result.intervals if name != "jackknife"):
        method = "shi_published" if name == "shi" and spec.bootstrap.shi == "published" else name
        interval = intervals.METHODS[method](distribution, spec.alpha)
        limits = np.where(constant[:, None], distribution.estimate[:, None], interval.limits)
        result.intervals[name].limits[rows] = np.where(undefined[:, None], np.nan, limits)
        result.intervals[name].at_edge[rows] = interval.at_edge & ~constant & ~undefined


def _jackknife_limits(resamples: Resamples, group: FittedGroup) -> Floats:
    parameters, alpha, estimates = resamples.study.parameters, resamples.study.spec.alpha, group.estimates

    def replicates(rows: Ints) -> Floats:
        return resamples.replicates("jackknife", group, rows)

    slices = in_slices(np.arange(len(parameters)), group.n)
    limits = np.concatenate([jackknife.interval(estimates[rows], replicates(rows), alpha) for rows in slices])
    loadings, r2, adjusted = map(parameters.rows_of, ("loading", "r2", "r2_adjusted"))
    limits[loadings] = jackknife.loading_interval(estimates[loadings], replicates(loadings), alpha)
    limits[r2] = np.nan  # its bias is known only from a bootstrap
    if resamples.usable("bootstrap", group):
        draws = resamples.replicates("bootstrap", group, r2)
        limits[r2] = jackknife.r2_interval(estimates[r2], replicates(r2), draws, alpha)
    limits[adjusted] = parameters.select(limits[: parameters.base_count], group.n, adjusted)
    return np.where(parameters.constant[:, None], estimates[:, None], limits)
