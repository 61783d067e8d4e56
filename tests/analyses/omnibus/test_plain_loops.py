"""The tests across all groups, against plain loops."""

import numpy as np
import pytest
from helpers.group_tests import THREE, permuted
from plain import plain_pls
from scipy import stats
from support import analyse, finished, prepared, where


def plain_step_down(statistics):
    """`statistics` is [1 + U, parameter], observed first."""
    order, adjusted, floor = np.argsort(-statistics[0]), np.empty(statistics.shape[1]), 0
    for rank, p in enumerate(order):
        count = sum(max(row[order[rank:]]) >= statistics[0, p] for row in statistics[1:])
        adjusted[p] = floor = max(floor, (1 + count) / len(statistics))
    return adjusted


def test_omnibus_and_max_t_by_plain_loops():
    ready = prepared(THREE, tests=["omnibus", "permutation"], permutation={"samples": 79}, adjust="maxt")
    results = finished(ready)
    rows, labels, _ = permuted(ready, "a", "b", "c")
    sizes = np.array([45, 55, 50])
    estimates = np.array([[plain_pls(rows[own == g]).paths for g in range(3)] for own in labels])
    between = np.array([sizes @ (theta - np.average(theta, axis=0, weights=sizes)) ** 2 for theta in estimates])
    standardized = (between - between[1:].mean(axis=0)) / between[1:].std(axis=0)
    expected = [between[0], (between >= between[0]).mean(axis=0), plain_step_down(standardized)]
    np.testing.assert_allclose(results.omnibus[["statistic", "p", "p_adjusted"]].T, expected, atol=1e-6)

    rows, labels, _ = permuted(ready, "a", "c")
    d = np.array([plain_pls(rows[own == 0]).paths - plain_pls(rows[own == 1]).paths for own in labels])
    t = d / d[1:].std(axis=0, ddof=1)
    p = (np.abs(d) >= np.abs(d[0])).mean(axis=0)
    expected = [t[0], p, np.sqrt(p * (1 - p) / 79), np.minimum(3 * plain_step_down(np.abs(t)), 1)]
    found = where(results.comparisons, group_1="a", group_2="c")
    np.testing.assert_allclose(found[["statistic", "p", "p_mc_error", "p_adjusted"]].T, expected, atol=1e-6)
    assert found.p_adjusted.min() < 1  # or the comparison above would be of caps alone


def test_otg_is_an_anova_of_the_draws_permuted_within_rows():
    results = analyse(THREE, bootstrap={"samples": 4, "intervals": []}, permutation={"samples": 5000}, tests=["otg"])
    for row in results.omnibus.itertuples():
        draws = [results.draws[g]["path", row.parameter].to_numpy() for g in "abc"]
        exact = stats.permutation_test(
            draws,
            lambda *groups, axis: stats.f_oneway(*groups, axis=axis).statistic,
            permutation_type="samples",
            alternative="greater",
        )
        assert row.statistic == pytest.approx(exact.statistic)
        assert row.p == pytest.approx(exact.pvalue, abs=4 * np.sqrt(exact.pvalue / 5000) + 1 / 5000)
    assert any("OTG rejects almost always" in text and "omnibus" in text for text in results.warnings)
