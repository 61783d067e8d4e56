"""The standard errors and intervals of one group's parameters."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from plsmga.arrays import Flags, Floats, Ints
from plsmga.inference import intervals, jackknife
from plsmga.inference.intervals import Distribution, Interval
from plsmga.inference.standard_errors import Variance, bootstrap_variance, heavy_tailed, jackknife_variance
from plsmga.resampling.samples import Sample

if TYPE_CHECKING:
    from plsmga.runner.evidence import Evidence

VALUES_AT_ONCE = 1 << 23
VALUES_IN_CACHE = 1 << 16


@dataclass(frozen=True)
class Spread:
    """One group's sampling variation, for every parameter. NaN where it was not computed."""

    mean: Floats
    variance: Variance
    heavy_tailed: Flags
    intervals: dict[str, Interval]


def spread_of(evidence: "Evidence", sample: Sample) -> Spread:
    spec, size = evidence.study.spec, len(evidence.study.parameters)
    spread = Spread(
        np.full(size, np.nan),
        Variance(*np.full((2, size), np.nan)),
        np.zeros(size, dtype=bool),
        {name: Interval(np.full((size, 2), np.nan), np.zeros(size, dtype=bool)) for name in spec.interval_names},
    )
    procedures = ["bootstrap"] * bool(spec.bootstrap.samples) + ["jackknife"] * spec.rests_on_jackknife
    longest = max(spec.bootstrap.samples, sample.n if spec.rests_on_jackknife else 1)
    # Derived parameters are computed together, so they come in large parts, to be taken apart again.
    core, derived = np.split(np.arange(size), [evidence.study.parameters.core_size])
    for rows in in_parts(core, longest, VALUES_IN_CACHE) + in_parts(derived, longest) if procedures else ():
        resampled = {name: evidence.replicates(name, sample, rows) for name in procedures}
        for few in in_parts(np.arange(len(rows)), longest, VALUES_IN_CACHE):
            _describe(evidence, sample, spread, rows[few], {name: own[few] for name, own in resampled.items()})
    if "jackknife" in spread.intervals and evidence.of("jackknife", sample):
        spread.intervals["jackknife"].limits[:] = _jackknife_limits(evidence, sample)
    return spread


def _describe(evidence: "Evidence", sample: Sample, spread: Spread, rows: Ints, resampled: dict[str, Floats]) -> None:
    spec, constant, second = evidence.study.spec, evidence.study.parameters.constant[rows], evidence.of("shi", sample)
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


def _jackknife_limits(evidence: "Evidence", sample: Sample) -> Floats:
    parameters, alpha, estimates = evidence.study.parameters, evidence.study.spec.alpha, sample.estimates

    def replicates(rows: Ints) -> Floats:
        return evidence.replicates("jackknife", sample, rows)

    parts = in_parts(np.arange(len(parameters)), sample.n)
    limits = np.concatenate([jackknife.interval(estimates[rows], replicates(rows), alpha) for rows in parts])
    loadings, r2, adjusted = map(parameters.rows_of, ("loading", "r2", "r2_adjusted"))
    limits[loadings] = jackknife.loading_interval(estimates[loadings], replicates(loadings), alpha)
    limits[r2] = np.nan  # its bias is known only from a bootstrap
    if evidence.of("bootstrap", sample):
        draws = evidence.replicates("bootstrap", sample, r2)
        limits[r2] = jackknife.r2_interval(estimates[r2], replicates(r2), draws, alpha)
    limits[adjusted] = parameters.select(limits[: parameters.core_size], sample.n, adjusted)
    return np.where(parameters.constant[:, None], estimates[:, None], limits)


def in_parts(rows: Ints, resamples: int, values: int = VALUES_AT_ONCE) -> list[Ints]:
    """The rows in parts of so many values; by default, of as many as fit in memory."""
    return np.array_split(rows, max(1, min(len(rows), 1 + len(rows) * resamples // values)))
