"""The tests of single parameters: in each pair of groups, and across all groups."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from plsmga.arrays import Floats, Ints
from plsmga.inference import jackknife, pairwise, permutation
from plsmga.inference.adjust import max_t, reaches
from plsmga.inference.outcome import SignificanceResult
from plsmga.inference.standard_errors import Variance, bootstrap_variance, t_test
from plsmga.resampling.groups import FittedGroup
from plsmga.runner.evidence import Evidence
from plsmga.runner.families import Block, family_rows
from plsmga.runner.study import Samples, Study
from plsmga.tables import Row, make_rows


def differences(evidence: Evidence) -> list[Row]:
    study, spec, blocks = evidence.study, evidence.study.spec, []
    for pair in study.pairs:
        columns = _pair_columns(study, "jackknife", pair)
        difference, variances = columns["difference"], evidence.difference_variances(pair)
        outcome = jackknife.difference_test(difference, variances)
        assert outcome.p is not None and outcome.df is not None
        se = np.where(np.isnan(outcome.p), np.nan, np.sqrt(np.sum([own for own, _ in variances], axis=0)))
        lower, upper = jackknife.t_limits(difference, se, outcome.df, spec.alpha).T
        p_equivalence = spec.equivalence and jackknife.equivalence_p(difference, se, outcome.df, spec.equivalence)
        columns |= {"se": se, "t": outcome.statistic, "lower": lower, "upper": upper, "p_equivalence": p_equivalence}
        blocks.append(Block(columns, outcome))
    return [row | {"conclusion": _conclusion(row, spec.alpha)} for row in family_rows(spec, blocks)]


def _conclusion(row: Row, alpha: float) -> str | None:
    if row["p_equivalence"] is None:
        return None
    if row["mirrored"]:
        return "inconclusive"
    return (
        "different" if row["significant"] else "equivalent" if reaches(row["p_equivalence"], alpha) else "inconclusive"
    )


def parametric(evidence: Evidence) -> list[Row]:
    return _t_test(evidence, "parametric", pairwise.parametric)


def welch(evidence: Evidence) -> list[Row]:
    return _t_test(evidence, "welch", pairwise.welch)


def henseler(evidence: Evidence) -> list[Row]:
    study, draws, blocks = evidence.study, evidence.compared_draws, []
    for first, second in study.pairs:
        outcome = pairwise.henseler(
            first.estimates[study.compared],
            _widened(draws[first.name], first),
            second.estimates[study.compared],
            _widened(draws[second.name], second),
            center=study.spec.henseler.center,
        )
        blocks.append(Block(_pair_columns(study, "henseler", (first, second)), outcome))
    return family_rows(study.spec, blocks)


def confidence_set(evidence: Evidence) -> list[Row]:
    study, method, rows = evidence.study, str(evidence.study.spec.confidence_set_interval), []
    for pair in study.pairs:
        estimates = [sample.estimates[study.compared] for sample in pair]
        limits = [evidence.spreads[sample.name].intervals[method].limits[study.compared] for sample in pair]
        decisions = pairwise.confidence_set(estimates[0], limits[0], estimates[1], limits[1])
        significant = np.where(np.isnan(np.hstack(limits)).any(axis=1), np.array(None), decisions)
        rows += make_rows(len(decisions), **_pair_columns(study, "confidence_set", pair), significant=significant)
    return rows


def chin(evidence: Evidence) -> list[Row]:
    return _permuted_pairs(evidence, "permutation", lambda observed, null: observed / permutation.null_sd(null))


def studentized(evidence: Evidence) -> list[Row]:
    return _permuted_pairs(evidence, "studentized", lambda observed, null: observed)


def moderation(evidence: Evidence) -> list[Row]:
    """The estimates are each group's slopes on the pooled scores, so that their difference is what is tested."""
    study, blocks = evidence.study, []
    rows = study.parameters.rows_of("path")
    predictors = np.array([len(study.model.regressors[target]) for _, target in study.model.coefficients])[rows]
    for pair in study.pairs:
        halves = (half for part in evidence.permuted("moderation", pair) for half in np.split(part, 2))
        slopes1, slopes2, draws1, draws2 = (half[rows] for half in halves)
        df = np.maximum(pair[0].clusters + pair[1].clusters - 2.0 * (predictors + 1), 1)
        outcome = t_test(
            slopes1 - slopes2, bootstrap_variance(_widened(draws1, pair[0]) - _widened(draws2, pair[1])), df
        )
        columns = _pair_columns(study, "moderation", pair, rows)
        # One fit serves both groups, so no construct can be mirrored between them.
        columns |= {"estimate_1": slopes1, "estimate_2": slopes2, "difference": slopes1 - slopes2, "mirrored": False}
        blocks.append(Block(columns, outcome))
    return family_rows(study.spec, blocks)


def omnibus(evidence: Evidence) -> list[Row]:
    return _across_groups(evidence, "omnibus", step_down=evidence.study.spec.adjust == "maxt")


def otg(evidence: Evidence) -> list[Row]:
    # It permutes draws, not rows, so max-T has no null distribution of the data to work on.
    return _across_groups(evidence, "otg", step_down=False)


def _pair_columns(study: Study, test: str, pair: Samples, rows: Ints | None = None) -> dict[str, Any]:
    rows = study.compared if rows is None else rows
    first, second = (sample.estimates[rows] for sample in pair)
    return {
        "test": test,
        **study.names(rows),
        "group_1": pair[0].name,
        "group_2": pair[1].name,
        "estimate_1": first,
        "estimate_2": second,
        "difference": first - second,
        "mirrored": study.spoiled(pair)[rows],
    }


def _t_test(
    evidence: Evidence, test: str, formula: Callable[[Floats, Variance, Variance, int, int], SignificanceResult]
) -> list[Row]:
    study, blocks = evidence.study, []
    for pair in study.pairs:
        columns = _pair_columns(study, test, pair)
        v1, v2 = (evidence.spreads[sample.name].variance.of(study.compared) for sample in pair)
        if study.spec.standard_errors == "bootstrap":
            v1, v2 = v1.times(_shortfall(pair[0])), v2.times(_shortfall(pair[1]))
        blocks.append(Block(columns, formula(columns["difference"], v1, v2, pair[0].clusters, pair[1].clusters)))
    return family_rows(study.spec, blocks)


def _shortfall(sample: FittedGroup) -> float:
    """By so much a bootstrap of whole units understates a variance (Rao and Wu 1988). Plain rows stay as published."""
    return sample.clusters / (sample.clusters - 1) if 1 < sample.clusters < sample.n else 1


def _widened(draws: Floats, sample: FittedGroup) -> Floats:
    factor = np.sqrt(_shortfall(sample))
    return draws if factor == 1 else factor * draws - (factor - 1) * draws.mean(axis=1, keepdims=True)


def _permuted_pairs(evidence: Evidence, test: str, statistic: Callable[[Floats, Floats], Floats]) -> list[Row]:
    study, blocks = evidence.study, []
    for pair in study.pairs:
        observed, null = evidence.permuted(test, pair)
        outcome = replace(permutation.two_sided(observed, null), statistic=statistic(observed, null))
        step_down = max_t(observed, null, signed=True) if study.spec.adjust == "maxt" else None
        blocks.append(Block(_pair_columns(study, test, pair), outcome, null.shape[1], step_down))
    return family_rows(study.spec, blocks)


def _across_groups(evidence: Evidence, test: str, *, step_down: bool) -> list[Row]:
    study = evidence.study
    observed, null = evidence.permuted(test, study.groups)
    columns = {"test": test, **study.names(study.compared), "mirrored": study.spoiled(study.groups)[study.compared]}
    within = max_t(observed, null, signed=False) if step_down else None
    return family_rows(study.spec, [Block(columns, permutation.one_sided(observed, null), null.shape[1], within)])
