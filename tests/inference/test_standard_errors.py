"""Standard errors and the t test against SciPy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from plsmga.inference.standard_errors import Variance, bootstrap_variance, heavy_tailed, jackknife_variance, t_test

SAMPLES = np.random.default_rng(0).gamma([[1], [3], [9]], 0.2, size=(3, 12)) - 0.9


def test_the_bootstrap_variance_and_its_own_variance():
    found = bootstrap_variance(SAMPLES)
    assert_allclose(found.value, stats.tvar(SAMPLES, axis=1))
    assert_allclose(found.noise, (stats.moment(SAMPLES, 4, axis=1) - stats.moment(SAMPLES, 2, axis=1) ** 2) / 12)


def test_the_jackknife_variance_of_a_mean_is_its_squared_standard_error():
    found = jackknife_variance(np.column_stack([np.delete(SAMPLES, i, axis=1).mean(axis=1) for i in range(12)]))
    assert_allclose(found.value, stats.sem(SAMPLES, axis=1) ** 2)
    assert found.noise.tolist() == [0, 0, 0]


def test_a_variance_of_some_rows():
    found = Variance(np.array([1, 2, 3]), np.array([4, 5, 6])).of(np.array([2, 0]))
    assert (found.value.tolist(), found.noise.tolist()) == ([3, 1], [6, 4])


def test_a_multiple_of_a_variance_has_the_squared_multiple_of_its_noise():
    found = Variance(np.array([2.0]), np.array([5.0])).times(3)
    assert (found.value.tolist(), found.noise.tolist()) == ([6], [45])


# The quartiles lie on a draw, or a quarter, half or three quarters of the way to the next.
@pytest.mark.parametrize("count", [9, 10, 11, 12])
def test_tails_are_heavy_from_five_times_the_sd_that_the_quartiles_imply(count):
    ordered = np.tile(3 + np.linspace(0.1, 0.5, count) ** 2, (2000, 1))
    ordered[:, -1] += np.linspace(0, 3, 2000)
    expected = stats.tstd(ordered, axis=1) > 5 * stats.iqr(ordered, axis=1) / 1.349
    assert 0 < expected.sum() < 2000
    assert heavy_tailed(ordered).tolist() == expected.tolist()


@pytest.mark.parametrize("shift", [-0.2, -0.08, 0, 0.08, 0.2])
def test_the_same_limit_holds_with_far_draws_on_both_sides_of_the_mean(shift):
    """`shift` moves the mean within the quartiles."""
    ordered = np.tile(np.linspace(-1, 1, 200), (500, 1))
    ordered[:, [0, -1]] += np.outer(np.linspace(20, 80, 500), [-1, 1]) + 100 * shift
    expected = stats.tstd(ordered, axis=1) > 5 * stats.iqr(ordered, axis=1) / 1.349
    assert 0 < expected.sum() < 500
    assert heavy_tailed(ordered).tolist() == expected.tolist()


def test_constant_draws_have_no_heavy_tails_even_with_a_rounding_error():
    ordered = np.ones((3, 9))
    ordered[:, -1] += 0, 1e-15, 1e-6
    assert heavy_tailed(ordered).tolist() == [False, False, True]


def test_the_t_test_of_a_mean_is_students():
    found = t_test(SAMPLES.mean(axis=1), Variance(stats.sem(SAMPLES, axis=1) ** 2, np.zeros(3)), 11)
    theirs = stats.ttest_1samp(SAMPLES, 0, axis=1)
    assert_allclose([found.statistic, found.df], [theirs.statistic, theirs.df])
    assert found.df.dtype == float
    assert_allclose([found.p, found.p_one_sided, found.p_mc_error], [theirs.pvalue, theirs.pvalue / 2, np.zeros(3)])


def test_the_monte_carlo_error_of_p_is_its_slope_times_that_of_the_variance():
    estimate, value, noise, df = np.array([[0.3, -0.1], [0.02, 0.01], [1e-6, 4e-6], [3, 40.5]])
    above, below = (2 * stats.t.sf(np.abs(estimate) / np.sqrt(value + step), df) for step in (1e-7, -1e-7))
    assert_allclose(t_test(estimate, Variance(value, noise), df).p_mc_error, (above - below) / 2e-7 * np.sqrt(noise))


def test_a_constant_has_no_test_but_a_tiny_effect_has():
    found = t_test(np.array([1, 1, 2e-9]), Variance(np.array([0, 1e-30, 1e-18]), np.zeros(3)), 9)
    assert_allclose([found.statistic, found.p], [[np.nan, np.nan, 2], [np.nan, np.nan, 2 * stats.t.sf(2, 9)]])
