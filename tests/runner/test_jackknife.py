"""The jackknife test and interval, and MICOM's confirmation, against plain loops over the rows."""

import numpy as np
import pytest
from plain import leave_one_out, plain_pls
from scipy import linalg, stats
from statsmodels.stats.multitest import multipletests
from support import BLOCKS, INDICATORS, analyse, one, survey, where

FRAME = survey({"a": 40, "b": 55}, direct={"b": -0.3})
ROWS = {g: FRAME[FRAME.g == g][INDICATORS].to_numpy() for g in "ab"}
FITS = {g: plain_pls(rows) for g, rows in ROWS.items()}
LEFT_OUT = {g: leave_one_out(rows) for g, rows in ROWS.items()}


def variance(g, field, scale=np.asarray):
    return (len(ROWS[g]) - 1) * np.var([scale(getattr(fit, field)) for fit in LEFT_OUT[g]], axis=0)


@pytest.mark.parametrize(
    "conventions", [{}, {"model": {"sign": "individual"}, "bootstrap": {"samples": 0, "r2": "fixed_correlations"}}]
)
def test_differences_equal_plain_loops_whatever_the_bootstraps_conventions(conventions):
    table = analyse(FRAME, tests=["jackknife"], compare=["path", "r2"], equivalence=0.45, **conventions).differences
    d = np.concatenate([getattr(FITS["a"], field) - getattr(FITS["b"], field) for field in ("paths", "r2")])
    v1, v2 = (np.concatenate([variance(g, "paths"), variance(g, "r2")]) for g in "ab")
    se, df = np.sqrt(v1 + v2), (v1 + v2) ** 2 / (v1**2 / 39 + v2**2 / 54)
    p = 2 * stats.t.sf(np.abs(d / se), df)
    tost = np.maximum(stats.t.sf((d + 0.45) / se, df), stats.t.cdf((d - 0.45) / se, df))
    rejected, adjusted, *_ = multipletests(p, method="holm")
    columns = ["difference", "se", "df", "t", "p", "p_adjusted", "lower", "upper", "p_equivalence"]
    expected = [d, se, df, d / se, p, adjusted, *stats.t.interval(0.95, df, d, se), tost]
    np.testing.assert_allclose(table[columns].T, expected, rtol=1e-5, atol=1e-7)
    conclusions = np.where(rejected, "different", np.where(tost <= 0.05, "equivalent", "inconclusive"))
    assert list(table.conclusion) == list(conclusions) and len(set(conclusions)) == 3


def test_without_a_margin_there_is_no_conclusion_and_no_row_of_comparisons():
    results = analyse(FRAME, tests=["jackknife"])
    assert results.differences[["p_equivalence", "conclusion"]].isna().all(axis=None)
    assert "comparisons" not in results.tables and set(results.resamples.procedure) == {"jackknife"}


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


def test_micoms_confirmation_equals_plain_loops():
    within = sum((len(rows) - 1) * np.corrcoef(rows[:, :3].T) for rows in ROWS.values()) / 93

    def direction(fit):
        u = linalg.cholesky(within) @ fit.weights[:3]
        return u / np.linalg.norm(u)

    v = {g: (len(ROWS[g]) - 1) * np.cov([direction(fit) for fit in LEFT_OUT[g]], rowvar=False, bias=True) for g in "ab"}
    total = v["a"] + v["b"]
    f = np.sum((direction(FITS["a"]) - direction(FITS["b"])) ** 2) / np.trace(total)
    df = np.trace(total) ** 2 / np.array(
        [np.trace(total @ total), sum(np.trace(v[g] @ v[g]) / (len(ROWS[g]) - 1) for g in "ab")]
    )
    table = analyse(FRAME, tests=["micom"], permutation={"samples": 39}).invariance
    assert one(table, "p_jackknife", construct="X", measure="compositional") == pytest.approx(
        stats.f.sf(f, *df), abs=1e-5
    )
    assert table[table.measure != "compositional"].p_jackknife.isna().all()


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
