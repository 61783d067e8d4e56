"""Bootstrap intervals against SciPy, plain formulas and Streukens and Leroi-Werelds' exhibits."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from plsmga.arrays import TIE
from plsmga.inference import intervals
from plsmga.inference.intervals import METHODS, Distribution

RNG = np.random.default_rng(0)
# Three parameters: the variances of skewed samples, whose draws are both biased and skewed.
SAMPLES = RNG.gamma([[1], [3], [9]], 0.2, size=(3, 25))
DRAWS = SAMPLES[:, RNG.integers(25, size=(399, 25))].var(axis=2)
LEFT_OUT = np.column_stack([np.delete(SAMPLES, i, axis=1).var(axis=1) for i in range(25)])
VARIANCES = Distribution(
    SAMPLES.var(axis=1),
    DRAWS,
    DRAWS.std(axis=1, ddof=1),
    acceleration=-stats.skew(LEFT_OUT, axis=1) / (6 * np.sqrt(25)),
    shares_below=RNG.beta([[2], [3], [4]], 3, size=(3, 399)),
    second_level_mean=0.9 * DRAWS.mean(axis=1),
)


def ranks(count, estimate=0.0, **more):
    """One parameter whose draws are count, ..., 1, so that a limit is its own number."""
    return Distribution(np.array([estimate]), np.arange(count, 0.0, -1)[None], np.ones(1), **more)


@pytest.mark.parametrize("method", ["percentile", "basic", "bca"])
def test_equals_scipy_on_the_same_draws(method):
    expected = [
        stats.bootstrap(
            (sample,),
            np.var,
            n_resamples=0,
            confidence_level=0.9,
            method=method,
            bootstrap_result=SimpleNamespace(bootstrap_distribution=draws),
        ).confidence_interval
        for sample, draws in zip(SAMPLES, DRAWS, strict=True)
    ]
    assert_allclose(METHODS[method](VARIANCES, 0.1).limits, expected)


def test_normal_is_centred_on_the_bootstrap_mean():
    found = METHODS["normal"](VARIANCES, 0.1)
    assert_allclose(found.limits.T, stats.norm.interval(0.9, DRAWS.mean(axis=1), VARIANCES.se))
    np.testing.assert_array_equal(found.at_edge, np.zeros(3, dtype=bool), strict=True)


def test_bc_has_no_acceleration():
    z0 = stats.norm.ppf(np.mean(VARIANCES.estimate[:, None] > DRAWS, axis=1))
    expected = [np.quantile(DRAWS[p], stats.norm.cdf(2 * z0[p] + stats.norm.ppf([0.05, 0.95]))) for p in range(3)]
    assert_allclose(METHODS["bc"](VARIANCES, 0.1).limits, expected)


@pytest.mark.parametrize(("estimate", "share"), [(0, 0.05), (11, 0.95)])
def test_an_estimate_beyond_all_draws_counts_as_half_a_draw_from_the_end(estimate, share):
    levels = stats.norm.cdf(2 * stats.norm.ppf(share) + stats.norm.ppf([0.025, 0.975]))
    assert_allclose(intervals.bc(ranks(10, estimate), 0.05).limits, [1 + 9 * levels])


def test_share_below_counts_ties_half():
    draws = np.array([[1, 2 - TIE, 2, 2 + TIE, 3], [0, 1, 2, 5 - 1e-9, 5 + 1e-9]])
    assert intervals.share_below(draws, np.array([[2], [5]])).tolist() == [0.5, 0.8]


def test_share_below_works_along_the_last_of_three_axes():
    draws = np.arange(24.0).reshape(2, 3, 4)
    assert intervals.share_below(draws, np.array([[[5.0]], [[20.5]]])).tolist() == [[1, 0.375, 0], [1, 1, 0.25]]


def test_acceleration_is_a_sixth_of_the_skewness_over_root_n():
    assert_allclose(intervals.acceleration(LEFT_OUT), VARIANCES.acceleration)
    assert intervals.acceleration(np.ones((1, 5))).tolist() == [0]


@pytest.mark.parametrize(
    ("cubes", "squares", "z0", "numbers"),
    [
        (0.735, 30.110, -0.041, (207, 9700)),
        (-0.040, 6.818, 0.094, (381, 9841)),
        (0.011, 3.023, 0.028, (286, 9782)),
        (-0.136, 70.151, -0.009, (239, 9739)),
    ],
)
def test_streukens_exhibits_a1_to_a4(cubes, squares, z0, numbers):
    a = intervals.acceleration_from_sums(np.array([cubes]), np.array([squares]))
    assert_allclose(np.round(10_000 * intervals.corrected_levels(np.array([z0]), a, 0.05)[0]), numbers, atol=1)


def test_a_level_past_the_pole_stays_in_its_tail():
    levels = intervals.corrected_levels(np.zeros(2), np.array([0.6, -0.6]), 0.05)
    assert (levels[0, 1], levels[1, 0]) == (1, 0)


def test_a_level_of_one_is_the_largest_draw():
    assert intervals.bca(ranks(11, 6.0, acceleration=np.array([0.6])), 0.05).limits[0, 1] == 11


@pytest.mark.parametrize("method", ["percentile", "basic"])
@pytest.mark.parametrize(("alpha", "at_edge"), [(0.12, True), (0.125, False), (0.13, False)])
def test_a_quantile_is_at_the_edge_if_its_nearest_draw_is_the_most_extreme(method, alpha, at_edge):
    assert METHODS[method](ranks(9), alpha).at_edge.tolist() == [at_edge]


def test_one_quantile_at_the_edge_is_enough():
    d = Distribution(np.array([30.5, 50.5, 70.5]), np.tile(np.arange(1.0, 101), (3, 1)), np.ones(3))
    assert intervals.bc(d, 0.05).at_edge.tolist() == [True, False, True]


def test_an_undefined_acceleration_leaves_only_its_own_interval_undefined():
    d = replace(VARIANCES, acceleration=np.array([0, np.nan, 0]))
    assert np.isnan(intervals.bca(d, 0.1).limits).tolist() == [[False, False], [True, True], [False, False]]


def plain_shi(shares):
    return np.array(
        [
            [sorted(draws)[round(400 * q) - 1] for q in np.quantile(own, [0.05, 0.95])]
            for draws, own in zip(DRAWS, shares, strict=True)
        ]
    )


def test_shi_takes_order_statistics_at_the_quantiles_of_the_shares_below():
    assert_allclose(METHODS["shi"](VARIANCES, 0.1).limits, plain_shi(VARIANCES.shares_below))


def test_shi_as_published_takes_the_shares_above_and_subtracts_the_bias():
    first_level = DRAWS.mean(axis=1) - VARIANCES.estimate
    second_level = VARIANCES.second_level_mean - DRAWS.mean(axis=1)
    expected = plain_shi(1 - VARIANCES.shares_below) - (2 * first_level - second_level)[:, None]
    assert_allclose(METHODS["shi_published"](VARIANCES, 0.1).limits, expected)


@pytest.mark.parametrize(
    ("low", "high", "numbers", "at_edge"),
    [(0.2, 0.8, [2, 8], False), (0.1, 0.8, [1, 8], True), (0.2, 0.9, [2, 9], True), (0, 1, [1, 9], True)],
)
def test_shi_keeps_within_the_draws_and_says_when_it_reaches_their_end(low, high, numbers, at_edge):
    d = ranks(9, shares_below=np.array([[low] * 4 + [high] * 5]), second_level_mean=np.zeros(1))
    assert intervals.shi(d, 0.1).limits.tolist() == [numbers]
    assert intervals.shi(d, 0.1).at_edge.tolist() == intervals.shi_published(d, 0.1).at_edge.tolist() == [at_edge]


def test_shi_with_an_undefined_share_is_undefined():
    assert np.isnan(intervals.shi(ranks(3, shares_below=np.array([[0.2, np.nan, 0.6]])), 0.1).limits).all()


def test_order_statistics_are_those_of_a_full_sort_wherever_they_lie():
    rng = np.random.default_rng(0)
    draws = np.array([rng.normal(size=500), rng.exponential(size=500), rng.standard_cauchy(500), np.ones(500)])
    known = Distribution(np.zeros(4), draws, draws.std(axis=1))
    for positions in ([0, 499], [12, 487], [12, 250]):
        np.testing.assert_array_equal(known.ordered_at(np.tile(positions, (4, 1))), np.sort(draws)[:, positions])


def test_order_statistics_of_two_clusters_with_no_draw_near_their_mean():
    draws = np.array([[5.0, -7, 6, -5, 7, -6]])
    found = intervals.Distribution(np.zeros(1), draws, np.array([0.1])).ordered_at(np.arange(6)[None])
    assert found.tolist() == [[-7, -6, -5, 5, 6, 7]]


def test_past_the_pole_of_bca_the_upper_limit_is_the_largest_draw():
    found = intervals.bca(
        intervals.Distribution(np.zeros(1), np.arange(-50.0, 51)[None], np.array([29.0]), np.ones(1)), 0.05
    )
    assert (found.limits[0, 1], found.at_edge.tolist()) == (50, [True])
