"""Bartlett's test against statsmodels' canonical correlations and closed forms."""

import numpy as np
import pytest
from scipy.stats import chi2
from statsmodels.multivariate.cancorr import CanCorr

from plsmga.inference.relation import independence_p

ONE = np.ones((1, 1))


def p_of(x, y):
    s, k = np.corrcoef(np.hstack([x, y]).T), x.shape[1]
    return independence_p(s[:k, :k], s[k:, k:], s[:k, k:], len(x))


def two_sets(k, m):
    rng = np.random.default_rng(0)
    return np.split(rng.normal(size=(40, k + m)) + 0.5 * rng.normal(size=(40, 1)), [k], axis=1)


@pytest.mark.parametrize(("k", "m"), [(3, 1), (2, 4), (3, 3)])
def test_against_statsmodels(k, m):
    x, y = two_sets(k, m)
    wilks = np.prod(1 - CanCorr(x, y).cancorr ** 2)
    assert p_of(x, y) == pytest.approx(chi2.sf(-(40 - (k + m + 3) / 2) * np.log(wilks), k * m), rel=1e-9)


def test_a_collinear_variable_adds_no_degree_of_freedom():
    x, y = two_sets(2, 3)
    wider_x, wider_y = (np.column_stack([part, part.sum(axis=1)]) for part in (x, y))
    assert p_of(wider_x, wider_y) == pytest.approx(p_of(x, y), rel=1e-9)


def test_no_and_perfect_correlation():
    assert independence_p(ONE, ONE, 0 * ONE, 50) == 1
    assert independence_p(ONE, ONE, ONE, 50) < 1e-100


def test_too_few_rows_show_no_relation():
    assert independence_p(np.eye(3), np.eye(3), 0.9 * np.eye(3), 4) == 1
