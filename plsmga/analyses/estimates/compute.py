"""The resamples of each group, and the tables of its estimates and intervals."""

from collections.abc import Iterator

import numpy as np

from plsmga.inference.adjust import adjust
from plsmga.inference.standard_errors import t_test
from plsmga.resampling.bootstrap import Bootstrap, DoubleBootstrap
from plsmga.resampling.job import Job
from plsmga.study.resampling_results import ResamplingResults
from plsmga.study.study import Study
from plsmga.tables import ParameterRow, finite, grouped, result_table


@result_table("estimates", since="0.1.0")
class EstimateRow(ParameterRow):
    group: str
    kind: str
    parameter: str
    estimate: float
    mean: float | None  # of the bootstrap draws
    se: float | None
    t: float | None
    p: float | None
    p_adjusted: float | None

    def reaches(self, alpha: float) -> bool:
        return self.p is not None and self.p <= alpha


@result_table("intervals", since="0.1.0")
class IntervalRow(ParameterRow):
    group: str
    kind: str
    parameter: str
    method: str
    level: float
    lower: float | None
    upper: float | None


def jobs(study: Study) -> Iterator[Job]:
    spec, estimator, bootstrap = study.spec, study.estimator, study.spec.bootstrap
    for group in study.reported_groups:
        if bootstrap.samples:
            yield Bootstrap(estimator, (group,), bootstrap.samples, spec.seed)
        if "jackknife" in spec.interval_names or spec.rests_on_jackknife:
            yield study.jackknife_job(group)
        if "shi" in spec.interval_names:
            yield DoubleBootstrap(estimator, (group,), bootstrap.samples, spec.seed, bootstrap.inner_samples)


def estimate_rows(resamples: ResamplingResults) -> list[EstimateRow]:
    study, rows = resamples.study, []
    # Each kind is a family. A binary moderator's categories restate its slopes at -1, 0 and 1, so they are another.
    parameters = study.parameters
    families = grouped(range(len(parameters)), lambda k: (parameters.all[k].kind, parameters.by_category[k]))
    for group in study.reported_groups:
        errors = resamples.errors_and_intervals[group.name]
        test, se = t_test(group.estimates, errors.variance, group.clusters - 1), np.sqrt(errors.variance.value)
        adjusted = np.empty(len(test.p))
        for family in families.values():
            adjusted[family] = adjust(test.p[family], study.spec.adjust)
        for k, parameter in enumerate(parameters.all):
            name, estimate = (group.name, parameter.kind, parameter.label), float(group.estimates[k])
            t, p, p_adjusted = finite(test.statistic[k]), finite(test.p[k]), finite(adjusted[k])
            rows.append(EstimateRow(*name, estimate, finite(errors.mean[k]), finite(se[k]), t, p, p_adjusted))
    return rows


def interval_rows(resamples: ResamplingResults) -> list[IntervalRow]:
    study = resamples.study
    level = 1 - study.spec.alpha
    return [
        IntervalRow(group, p.kind, p.label, method, level, finite(interval.limits[k, 0]), finite(interval.limits[k, 1]))
        for group, errors in resamples.errors_and_intervals.items()
        for k, p in enumerate(study.parameters.all)
        for method, interval in errors.intervals.items()
    ]
