"""P-values from permutations."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from plsmga.arrays import TIE
from plsmga.inference import permutation

NULL = np.tile([-3.0, -2, -0.7, 0, 0.2, 0.4, 0.6, 2, 5], (4, 1))


def test_upper_p_counts_the_observed_statistic_and_ties():
    assert_allclose(permutation.upper_p(np.array([6, 2, 0.3, -4]), NULL), [0.1, 0.3, 0.5, 1])


@pytest.mark.parametrize(("observed", "tolerance"), [(0, TIE), (0.01, TIE), (1e4, 1e4 * TIE), (-1e4, 1e4 * TIE)])
def test_the_tolerance_for_ties_is_relative_beyond_one(observed, tolerance):
    null = observed - tolerance * np.array([[0.5], [1], [1.5]])
    assert permutation.upper_p(np.full(3, observed), null).tolist() == [1, 1, 0.5]


def test_p_is_undefined_if_any_value_is_or_no_permutation_is_left():
    null = np.array([[0, 2], [0, np.nan], [0, 2]])
    assert_allclose(permutation.upper_p(np.array([np.nan, 1, 1]), null), [np.nan, np.nan, 2 / 3])
    found = permutation.one_sided(np.ones(2), np.empty((2, 0)))
    assert np.isnan([found.p, found.p_mc_error]).all()


@pytest.mark.parametrize("permutations", [1, 400])
def test_the_monte_carlo_error_is_binomial(permutations):
    p = np.array([0.05, 0.5, 1])
    assert_allclose(permutation.monte_carlo_error(p, permutations), stats.binom.std(permutations, p) / permutations)


def test_one_sided():
    observed, p = np.array([6, 2, 0.3, -4]), np.array([0.1, 0.3, 0.5, 1])
    found = permutation.one_sided(observed, NULL)
    assert found.permutations == 9
    assert_allclose([found.statistic, found.p, found.p_mc_error], [observed, p, np.sqrt(p * (1 - p) / 9)])


def test_two_sided_with_a_one_sided_p_in_the_observed_direction():
    observed, p = np.array([2, -2.5, -0.3, 0.3, 0]), np.array([0.5, 0.3, 0.8, 0.8, 1])
    found = permutation.two_sided(observed, np.tile(NULL[0], (5, 1)))
    assert_allclose([found.statistic, found.p, found.p_mc_error], [observed, p, np.sqrt(p * (1 - p) / 9)])
    assert_allclose(found.p_one_sided, [0.3, 0.2, 0.4, 0.5, 0.7])


def test_null_sd_of_small_statistics_too():
    null = np.array([[1, 3], [1e-15, 3e-15], [2, 2], [0, 1e-25]])
    assert_allclose(permutation.null_sd(null), [np.sqrt(2), np.sqrt(2) * 1e-15, np.nan, np.nan])


@pytest.mark.parametrize("permutations", [0, 1])
def test_null_sd_needs_two_permutations(permutations):
    assert np.isnan(permutation.null_sd(np.ones((3, permutations)))).tolist() == [True] * 3
