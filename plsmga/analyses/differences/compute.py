"""Tests each compared parameter in each pair of groups with jackknife variances."""

import numpy as np

from plsmga.analyses.differences.rows import Conclusion, DifferenceRow
from plsmga.analyses.group_tests.families import Decision, decide
from plsmga.analyses.group_tests.rows import pair_columns
from plsmga.inference.adjust import reaches
from plsmga.inference.jackknife import difference_test, equivalence_p, t_limits
from plsmga.study.resampling_results import ResamplingResults
from plsmga.tables import finite


def difference_rows(resamples: ResamplingResults) -> list[DifferenceRow]:
    study, spec, rows = resamples.study, resamples.study.spec, []
    differences = [(first.estimates - second.estimates)[study.compared] for first, second in study.pairs]
    tests = [
        difference_test(d, resamples.difference_variances(pair))
        for d, pair in zip(differences, study.pairs, strict=True)
    ]
    decisions = decide(spec, [test for test, _ in tests])
    for pair, difference, (test, se), of_pair in zip(study.pairs, differences, tests, decisions, strict=True):
        assert test.df is not None
        lower, upper = t_limits(difference, se, test.df, spec.alpha).T
        p_equivalence = equivalence_p(difference, se, test.df, spec.equivalence or np.nan)
        rows += [
            DifferenceRow(
                **columns,
                se=finite(se[k]),
                df=decision.df,
                t=decision.statistic,
                p=decision.p,
                p_adjusted=decision.p_adjusted,
                significant=decision.significant,
                lower=finite(lower[k]),
                upper=finite(upper[k]),
                p_equivalence=finite(p_equivalence[k]),
                conclusion=_conclusion(decision, p_equivalence[k], spec.alpha, distorted=columns["mirrored"]),
                family=decision.family,
            )
            for k, (columns, decision) in enumerate(zip(pair_columns(study, pair), of_pair, strict=True))
        ]
    return rows


def _conclusion(decision: Decision, p_equivalence: float, alpha: float, *, distorted: bool) -> Conclusion | None:
    if np.isnan(p_equivalence):  # there is no margin, or no test
        return None
    if distorted:
        return "inconclusive"
    return "different" if decision.significant else "equivalent" if reaches(p_equivalence, alpha) else "inconclusive"
