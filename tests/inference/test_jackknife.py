"""The jackknife's tests and intervals. For a mean they are Student's and Welch's, so SciPy can check them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, stats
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
    found = jackknife.difference_test(DIFFERENCE, [(V1, 8), (V2, 13)])
    assert_allclose([found.statistic, found.df, found.p], [WELCH.statistic, WELCH.df, WELCH.pvalue])
    assert found.p_mc_error is None


def test_a_parameter_constant_in_both_groups_has_no_test():
    found = jackknife.difference_test(np.ones(2), [(np.zeros(2), 8), (np.array([0, 0.25]), 13)])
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


WITHIN = np.array([[1, 0.5, 0.2], [0.5, 1, -0.1], [0.2, -0.1, 1]])
WEIGHTS = np.array([[0.3], [0.5], [0.6]]), np.array([[1.1], [0.6], [0.9]])
REPLICATES = WEIGHTS[0] + RNG.normal(0, 0.04, size=(3, 9)), WEIGHTS[1] + RNG.normal(0, 0.05, size=(3, 14))


def composition_p(within, weights, replicates):
    (first, of_first), (second, of_second) = map(jackknife.directions, [within] * 2, weights, replicates)
    return jackknife.composition_p(first - second, [of_first, of_second])


def plain_composition_p(root, weights, replicates):
    def u(w):
        return root @ w / linalg.norm(root @ w)

    sizes = [own.shape[1] for own in replicates]
    v = [(own.shape[1] - 1) * np.cov([u(w) for w in own.T], rowvar=False, ddof=0) for own in replicates]
    t = v[0] + v[1]
    gap = u(weights[0][:, 0]) - u(weights[1][:, 0])
    df2 = np.trace(t) ** 2 / sum(np.trace(own @ own) / (n - 1) for own, n in zip(v, sizes, strict=True))
    return stats.f.sf(gap @ gap / np.trace(t), np.trace(t) ** 2 / np.trace(t @ t), df2)


def test_composition_by_plain_loops_with_another_root():
    expected = plain_composition_p(linalg.cholesky(WITHIN), WEIGHTS, REPLICATES)
    assert composition_p(WITHIN, WEIGHTS, REPLICATES) == pytest.approx(expected)


def test_composition_with_two_items_that_are_the_same():
    root = np.array([[1, 1, 0.6], [0, 0, 0.8]])
    expected = plain_composition_p(root, WEIGHTS, REPLICATES)
    assert composition_p(root.T @ root, WEIGHTS, REPLICATES) == pytest.approx(expected)


def test_a_mirrored_replicate_adds_no_uncertainty():
    mirrored = REPLICATES[0] * [1, -1, 1, 1, -1, 1, 1, 1, 1], REPLICATES[1]
    expected = plain_composition_p(linalg.cholesky(WITHIN), WEIGHTS, REPLICATES)
    assert composition_p(WITHIN, WEIGHTS, mirrored) == pytest.approx(expected)


def test_weights_that_barely_move_are_still_tested():
    weights = WEIGHTS[0], WEIGHTS[0] + 1e-6 * WEIGHTS[1]
    replicates = tuple(w + 1e-6 * (own - old) for w, own, old in zip(weights, REPLICATES, WEIGHTS, strict=True))
    expected = plain_composition_p(linalg.cholesky(WITHIN), weights, replicates)
    assert composition_p(WITHIN, weights, replicates) == pytest.approx(expected)


@pytest.mark.parametrize(("second", "p"), [([2.0, 2, 2], 1), ([1.0, 1, 2], 0)])
def test_weights_that_cannot_move_are_the_same_or_not(second, p):
    weights = np.ones((3, 1)), np.array(second)[:, None]
    assert composition_p(WITHIN, weights, tuple(w * np.linspace(0.9, 1.1, 7) for w in weights)) == p


def test_a_single_item_is_the_same_composite():
    one = np.ones((1, 1))
    assert composition_p(one, (one, one), (np.ones((1, 5)), np.ones((1, 6)))) == 1
