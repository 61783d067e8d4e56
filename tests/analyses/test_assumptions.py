"""Normality and equal variances against statsmodels and SciPy."""

import numpy as np
import pytest
from helpers.planned import plan_of
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.stats.diagnostic import lilliefors

from plsmga.analyses import assumptions


def ever_more_skewed(count, rows=40):
    """Rows whose Lilliefors p falls from 1 to about 0.001."""
    z = stats.norm.ppf((np.arange(count) + 0.5) / count)
    bend = np.linspace(0.1, 2.8, rows)[:, None] / np.sqrt(count)
    return np.random.default_rng(0).permuted(3 + 0.2 * (z + bend * z * z), axis=1)


@pytest.mark.parametrize("count", [20, 100, 101, 999])
def test_lilliefors_equals_statsmodels_below_a_tenth(count):
    draws = ever_more_skewed(count)
    distance, p = np.array([lilliefors(row, pvalmethod="approx") for row in draws]).T
    small = p < 0.09  # from 0.1 on, statsmodels changes to a table
    assert 5 < small.sum() < 35
    assert_allclose(assumptions.lilliefors(draws)[0], distance)
    assert_allclose(assumptions.lilliefors(draws)[1][small], p[small])
    assert_allclose(assumptions.lilliefors(draws[small]), [distance[small], p[small]])


@pytest.mark.parametrize("count", [20, 500])
def test_lilliefors_equals_scipys_simulation_above_a_tenth(count):
    draws = ever_more_skewed(count)
    null = stats.goodness_of_fit(stats.norm, draws[0], statistic="ks", n_mc_samples=4000, rng=1).null_distribution
    expected = np.array([np.mean(null >= lilliefors(row)[0]) for row in draws])
    assert (expected > 0.1).sum() > 5
    # Four standard errors of the difference of two simulations, of 4,000 samples each.
    assert_allclose(assumptions.lilliefors(draws)[1], expected, atol=4 * np.sqrt(2 * 0.25 / 4000))


def test_lilliefors_p_is_the_share_of_the_null_beyond_the_distance_but_no_less_than_a_tenth(monkeypatch):
    draws = ever_more_skewed(100)[[8, 12, 16, 39]]
    distance, p = np.array([lilliefors(row, pvalmethod="approx") for row in draws]).T
    assert p[2] > 0.1 > p[3]
    null = distance[[0, 0, 1, 1]] * [0.99, 1.01, 0.99, 1.01] * (10 - 0.01 + 0.085)
    monkeypatch.setattr(assumptions, "_simulated_null", lambda n: null)
    assert_allclose(assumptions.lilliefors(draws)[1], [0.75, 0.25, 0.1, p[3]])
    assert_allclose(assumptions.lilliefors(draws[2:])[1], [0.1, p[3]])


@pytest.mark.parametrize("n", [4, 25, 400])
def test_stephens_factor(n):
    # Stephens (1974), normal with estimated mean and variance: D·(√n − 0.01 + 0.85/√n).
    assert assumptions._stephens_factor(n) == pytest.approx({4: 2.415, 25: 5.16, 400: 20.0325}[n])


def test_lilliefors_of_constant_draws_is_undefined():
    distance, p = assumptions.lilliefors(np.array([np.ones(50), ever_more_skewed(50)[0]]))
    assert np.isnan(distance).tolist() == np.isnan(p).tolist() == [True, False]


def test_shapiro_equals_scipy_row_by_row():
    draws = ever_more_skewed(30, rows=3)
    assert_allclose(assumptions.shapiro(draws), np.transpose([tuple(stats.shapiro(row)) for row in draws]))


def test_shapiro_is_silent_past_5000_draws(recwarn):
    assert assumptions.shapiro(ever_more_skewed(5001, rows=1))[1] > 0.05
    assert not recwarn.list


def test_levene_equals_scipy():
    rng = np.random.default_rng(0)
    first, second = rng.gamma(2, 0.1, size=(3, 12)), rng.normal(1, [[0.05], [0.15], [0.5]], size=(3, 17))
    expected = [tuple(stats.levene(a, b, center="mean")) for a, b in zip(first, second, strict=True)]
    assert_allclose(assumptions.levene(first, second), np.transpose(expected))


def test_levene_of_constant_draws_is_undefined():
    assert np.isnan(assumptions.levene(np.ones((1, 5)), np.zeros((1, 6)))).all()


@pytest.mark.parametrize(
    ("test", "draws", "expected"),
    [("parametric", 5, True), ("welch", 5, True), ("welch", 4, False), ("henseler", 5, False)],
)
def test_they_are_checked_for_the_t_tests_on_enough_draws(test, draws, expected):
    assert assumptions.applies(plan_of(tests=[test], bootstrap={"samples": draws, "intervals": []})) == expected
