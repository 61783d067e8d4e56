"""Jackknife intervals, and leave-one-out fits that fail."""

import numpy as np
import pytest
from helpers.jackknife import FITS, FRAME, variance
from plain import plain_pls
from scipy import stats
from statsmodels.stats.multitest import multipletests
from support import BLOCKS, INDICATORS, analyse, where


def test_the_interval_of_each_kind_equals_plain_loops():
    results = analyse(FRAME, bootstrap={"samples": 100, "intervals": ["jackknife"]}, alpha=0.1)
    fit, t = FITS["a"], stats.t.ppf(0.95, 39) * np.array([[-1], [1]])

    def g(r2):
        return np.arctanh(np.sqrt(r2))

    centre = 2 * g(fit.r2) - g(results.draws["a"]["r2"].to_numpy()).mean(axis=0)
    r2 = np.tanh(np.maximum(centre + t * np.sqrt(variance("a", "r2", g)), 0)) ** 2
    expected = {
        "path": fit.paths + t * np.sqrt(variance("a", "paths")),
        "weight": fit.weights + t * np.sqrt(variance("a", "weights")),
        "loading": np.tanh(np.arctanh(fit.loadings) + t * np.sqrt(variance("a", "loadings", np.arctanh))),
        "r2": r2,
        "r2_adjusted": 1 - (1 - r2) * 39 / np.array([38, 37]),
    }
    for kind, limits in expected.items():
        np.testing.assert_allclose(
            where(results.intervals, group="a", kind=kind)[["lower", "upper"]].T, limits, atol=1e-6
        )


def test_without_a_bootstrap_only_the_interval_of_r2_is_empty_and_that_is_said():
    results = analyse(FRAME, bootstrap={"samples": 0, "intervals": ["bca", "jackknife"]})
    assert set(results.intervals.method) == {"jackknife"}
    assert set(results.intervals[results.intervals.lower.isna()].kind) == {"r2", "r2_adjusted"}
    assert any("needs bootstrap draws" in text for text in results.notes)


@pytest.mark.parametrize(("adjust", "method"), [("holm", "holm"), ("maxt", "holm"), ("bh", "fdr_bh")])
def test_tests_against_zero_are_adjusted_within_a_group_and_kind(adjust, method):
    model = {"constructs": {**BLOCKS, "M": ["m1"]}}
    table = analyse(FRAME, model=model, standard_errors="jackknife", adjust=adjust).estimates
    assert table.p.isna().sum() == 4 and table.p.isna().equals(table.p_adjusted.isna())
    for _, family in table.dropna(subset="p").groupby(["group", "kind"]):
        np.testing.assert_allclose(family.p_adjusted, multipletests(family.p, method=method)[1], atol=1e-12)


def with_a_lone_answer():
    """Without its one row of 1 in group a, x3 is constant."""
    return FRAME.assign(x3=np.where(FRAME.g == "a", FRAME.index == 0, FRAME.x3))


def test_a_failed_leave_one_out_fit_is_dropped_and_named():
    results = analyse(with_a_lone_answer(), tests=["jackknife"])
    rows = with_a_lone_answer().query("g == 'a'")[INDICATORS].to_numpy()
    v1 = 38 * np.var([plain_pls(np.delete(rows, i, axis=0)).paths for i in range(1, 40)], axis=0)
    v2 = variance("b", "paths")
    expected = [np.sqrt(v1 + v2), (v1 + v2) ** 2 / (v1**2 / 38 + v2**2 / 54)]
    np.testing.assert_allclose(results.differences[["se", "df"]].T, expected, rtol=1e-5)
    assert any("leave-one-out fits failed (1 for a constant indicator: x3)" in text for text in results.warnings)


def test_too_many_failed_leave_one_out_fits_stop_no_run_that_can_do_without_them():
    results = analyse(with_a_lone_answer(), tests="all", permutation={"samples": 0}, max_failed=0)
    assert results.differences.p.isna().all() and results.estimates.estimate.notna().all()
    assert "resamples" not in results.tables and any("That is too many" in text for text in results.warnings)
    assert "Differences: No decision was possible" in results.summary and "jackknife" not in results.methods
