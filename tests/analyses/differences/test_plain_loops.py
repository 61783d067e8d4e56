"""The jackknife test of differences, against plain loops."""

import numpy as np
import pytest
from helpers.jackknife import FITS, FRAME, variance
from scipy import stats
from statsmodels.stats.multitest import multipletests
from support import analyse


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
