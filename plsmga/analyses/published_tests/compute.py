"""Runs each test on every pair of groups."""

from collections.abc import Callable
from dataclasses import field, replace
from itertools import chain

import numpy as np

from plsmga.analyses.group_tests.rows import Family, PairColumns, PairRow, columns_of, decide, pair_columns
from plsmga.analyses.published_tests import formulas
from plsmga.analyses.published_tests.moderation import Moderation
from plsmga.analyses.published_tests.studentized import t_statistics
from plsmga.arrays import Floats
from plsmga.inference.adjust import max_t
from plsmga.inference.permutation import two_sided
from plsmga.inference.significance import SignificanceResult
from plsmga.inference.standard_errors import Variance, bootstrap_variance, t_test
from plsmga.resampling.groups import FittedGroup, Groups
from plsmga.resampling.job import Job
from plsmga.resampling.permutations import permutation_test
from plsmga.study.resampling_results import ResamplingResults
from plsmga.study.study import Study
from plsmga.tables import NOT_A_COLUMN, result_table

# One test of all compared parameters in one pair.
PairTest = Callable[[ResamplingResults, Groups], SignificanceResult]


@result_table("comparisons", since="0.1.0")
class ComparisonRow(PairRow):
    test: str
    kind: str
    parameter: str
    group_1: str
    group_2: str
    estimate_1: float | None
    estimate_2: float | None
    difference: float | None
    statistic: float | None = None
    df: float | None = None
    p: float | None = None
    p_one_sided: float | None = None
    p_mc_error: float | None = None
    p_adjusted: float | None = None
    significant: bool | None = None
    mirrored: bool = False
    family: Family | None = field(default=None, metadata=NOT_A_COLUMN)


def rows_of_test(name: str, test: PairTest, resamples: ResamplingResults) -> list[ComparisonRow]:
    study = resamples.study
    return _family(study, name, [(pair_columns(study, pair), test(resamples, pair)) for pair in study.pairs])


def permutation(resamples: ResamplingResults, pair: Groups) -> SignificanceResult:
    observed, null = resamples.observed_and_resampled("permutation", pair)
    return _with_max_t(resamples.study, permutation_test(observed, null), observed, null)


def studentized(resamples: ResamplingResults, pair: Groups) -> SignificanceResult:
    observed, null = t_statistics(resamples, pair)
    return _with_max_t(resamples.study, two_sided(observed, null), observed, null)


def parametric(resamples: ResamplingResults, pair: Groups) -> SignificanceResult:
    return formulas.parametric(*_t_test_inputs(resamples, pair))


def welch(resamples: ResamplingResults, pair: Groups) -> SignificanceResult:
    return formulas.welch(*_t_test_inputs(resamples, pair))


def henseler(resamples: ResamplingResults, pair: Groups) -> SignificanceResult:
    study = resamples.study
    first, second = ((g.estimates[study.compared], _rao_wu_draws(resamples.compared_draws[g.name], g)) for g in pair)
    return formulas.henseler(*first, *second, center=study.spec.henseler.center)


def confidence_set_rows(resamples: ResamplingResults) -> list[ComparisonRow]:
    study, method, rows = resamples.study, str(resamples.study.spec.confidence_set_interval), []
    for pair in study.pairs:
        first, second = (group.estimates[study.compared] for group in pair)
        bounds = [resamples.errors_and_intervals[g.name].intervals[method].limits[study.compared] for g in pair]
        differs, undefined = formulas.confidence_set(first, bounds[0], second, bounds[1]), np.isnan(np.hstack(bounds))
        for k, columns in enumerate(pair_columns(study, pair)):
            significant = None if undefined[k].any() else bool(differs[k])
            rows.append(ComparisonRow(test="confidence_set", **columns, significant=significant))
    return rows


def moderation_jobs(study: Study) -> list[Job]:
    spec = study.spec
    count, reference = spec.bootstrap.samples, study.signs.loadings
    return [Moderation(study.estimator, pair, count, spec.seed, reference) for pair in study.pairs]


def moderation_rows(resamples: ResamplingResults) -> list[ComparisonRow]:
    """The estimates are each group's slopes on the pooled scores, so that their difference is what is tested."""
    study, results = resamples.study, []
    rows = study.parameters.rows_of("path")
    predictors = np.array([len(study.model.regressors[target]) for _, target in study.model.coefficients])[rows]
    for first, second in study.pairs:
        both = resamples.observed_and_resampled("moderation", (first, second))
        slopes1, slopes2, draws1, draws2 = (half[rows] for values in both for half in np.split(values, 2))
        df = np.maximum(first.clusters + second.clusters - 2.0 * (predictors + 1), 1)
        variance = bootstrap_variance(_rao_wu_draws(draws1, first) - _rao_wu_draws(draws2, second))
        # One fit serves both groups, so no sign can flip between them.
        columns = [
            columns_of(study.parameters.all[row], (first, second), slope1, slope2, distorted=False)
            for row, slope1, slope2 in zip(rows, slopes1, slopes2, strict=True)
        ]
        results.append((columns, t_test(slopes1 - slopes2, variance, df)))
    return _family(study, "moderation", results)


def _family(study: Study, test: str, pairs: list[tuple[list[PairColumns], SignificanceResult]]) -> list[ComparisonRow]:
    decisions = chain(*decide(study, [result for _, result in pairs]))
    return [
        ComparisonRow(test, **columns, statistic=d.statistic, df=d.df, p_one_sided=d.p_one_sided, **d.columns)
        for columns, d in zip(chain(*(of_pair for of_pair, _ in pairs)), decisions, strict=True)
    ]


def _with_max_t(study: Study, result: SignificanceResult, observed: Floats, null: Floats) -> SignificanceResult:
    return replace(result, p_max_t=max_t(observed, null, signed=True)) if study.spec.adjust == "maxt" else result


def _t_test_inputs(resamples: ResamplingResults, pair: Groups) -> tuple[Floats, Variance, Variance, int, int]:
    study, (first, second) = resamples.study, pair
    v1, v2 = (resamples.errors_and_intervals[group.name].variance.of(study.compared) for group in pair)
    if study.spec.standard_errors == "bootstrap":
        v1, v2 = v1.times(_rao_wu_correction(first)), v2.times(_rao_wu_correction(second))
    return (first.estimates - second.estimates)[study.compared], v1, v2, first.clusters, second.clusters


def _rao_wu_correction(group: FittedGroup) -> float:
    """The factor by which a bootstrap of clusters understates a variance (Rao and Wu 1988); 1 for plain rows."""
    return group.clusters / (group.clusters - 1) if 1 < group.clusters < group.n else 1


def _rao_wu_draws(draws: Floats, group: FittedGroup) -> Floats:
    """The draws, spread about their mean so that they have the corrected variance."""
    factor = np.sqrt(_rao_wu_correction(group))
    return draws if factor == 1 else factor * draws - (factor - 1) * draws.mean(axis=1, keepdims=True)
