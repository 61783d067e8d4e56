"""Jackknife tests and intervals, against the t tests and intervals that they equal for a mean."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.stats.weightstats import ttost_ind

from plsmga.inference import jackknife

RNG = np.random.default_rng(0)
FIRST = RNG.normal([[0.1], [0.5], [-0.4]], 0.3, size=(3, 8))
SECOND = RNG.normal(0.2, [[0.1], [0.4], [0.9]], size=(3, 13))
DIFFERENCE = FIRST.mean(axis=1) - SECOND.mean(axis=1)
V1, V2 = stats.sem(FIRST, axis=1) ** 2, stats.sem(SECOND, axis=1) ** 2
WELCH = stats.ttest_ind(FIRST, SECOND, axis=1, equal_var=False)


def left_out_means(samples):
    return np.column_stack([np.delete(samples, i, axis=1).mean(axis=1) for i in range(samples.shape[1])])


def students_limits(samples, alpha):
    return np.transpose(stats.ttest_1samp(samples, 0, axis=1).confidence_interval(1 - alpha))


def test_the_difference_test_of_means_is_welchs():
    found, _ = jackknife.difference_test(DIFFERENCE, [(V1, 8), (V2, 13)])
    assert_allclose([found.statistic, found.df, found.p], [WELCH.statistic, WELCH.df, WELCH.pvalue])
    assert found.p_mc_error is None


def test_a_parameter_constant_in_both_groups_has_no_test():
    found, se = jackknife.difference_test(np.ones(2), [(np.zeros(2), 8), (np.array([0, 0.25]), 13)])
    assert_allclose(se, [np.nan, 0.5])
    assert_allclose([found.statistic, found.df, found.p], [[np.nan, 2], [np.nan, 12], [np.nan, 2 * stats.t.sf(2, 12)]])


def test_the_limits_of_a_difference_of_means_are_welchs():
    found = jackknife.t_limits(DIFFERENCE, np.sqrt(V1 + V2), WELCH.df, 0.1)
    assert_allclose(found.T, WELCH.confidence_interval(0.9))


@pytest.mark.parametrize("margin", [0.1, 0.8])
def test_equivalence_equals_two_one_sided_tests_in_statsmodels(margin):
    expected = [ttost_ind(a, b, -margin, margin, usevar="unequal")[0] for a, b in zip(FIRST, SECOND, strict=True)]
    assert_allclose(jackknife.equivalence_p(DIFFERENCE, np.sqrt(V1 + V2), WELCH.df, margin), expected)


def test_the_interval_of_a_mean_is_students():
    assert_allclose(jackknife.interval(FIRST.mean(axis=1), left_out_means(FIRST), 0.1), students_limits(FIRST, 0.1))


def test_a_loadings_interval_is_students_on_fishers_scale():
    found = jackknife.loading_interval(np.tanh(FIRST.mean(axis=1)), np.tanh(left_out_means(FIRST)), 0.1)
    assert_allclose(found, np.tanh(students_limits(FIRST, 0.1)))


def test_a_loading_that_reaches_one_keeps_its_own_scale():
    # Above 1; below −1; 1 in one replicate only; a single item's.
    samples = np.array([[1.1, 1.2, 1.0], [-1.1, -1.2, -1.0], [1, 1, 0.7], [1, 1, 1]])
    margin = stats.t.ppf(0.95, 2) * samples.std(axis=1, ddof=1) / np.sqrt(3)
    found = jackknife.loading_interval(samples.mean(axis=1), left_out_means(samples), 0.1)
    assert_allclose(found.T, [samples.mean(axis=1) - margin, samples.mean(axis=1) + margin])


def test_r2_is_corrected_for_bias_on_fishers_scale_and_stops_at_zero():
    z = FIRST - FIRST.mean(axis=1, keepdims=True) + [[0.9], [0.2], [1.5]]
    bias = np.array([[0.05], [0.15], [-0.02]])
    draws = z.mean(axis=1, keepdims=True) + bias + [-0.1, -0.1, -0.05, 0.25]
    limits = students_limits(z - bias, 0.1)
    assert limits[1, 0] < 0
    limits[1, 0] = 0
    found = jackknife.r2_interval(*(np.tanh(g) ** 2 for g in (z.mean(axis=1), left_out_means(z), draws)), 0.1)
    assert_allclose(found, np.tanh(limits) ** 2)


def test_an_r2_rounded_to_below_zero_is_zero():
    draws = np.array([[-1e-17, np.tanh(0.4) ** 2]])
    found = jackknife.r2_interval(np.tanh([0.3]) ** 2, np.tanh([[0.3] * 3]) ** 2, draws, 0.1)
    assert_allclose(found, np.tanh([[0.4, 0.4]]) ** 2)
