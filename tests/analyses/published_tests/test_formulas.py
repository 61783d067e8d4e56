"""Sarstedt, Henseler and Ringle's tests, against their equations and Table 4."""

from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from plsmga.analyses.published_tests import formulas
from plsmga.arrays import TIE
from plsmga.inference.standard_errors import Variance

DIFFERENCE = np.array([0.3, -0.2, 0.05])
V1 = Variance(np.array([0.01, 0.04, 0.002]), np.array([1e-6, 4e-6, 2e-7]))
V2 = Variance(np.array([0.02, 0.003, 0.005]), np.array([3e-6, 1e-7, 5e-7]))
N1, N2 = 9, 24


def equation_1(v1, v2):
    pooled = (N1 - 1) ** 2 / (N1 + N2 - 2) * v1 + (N2 - 1) ** 2 / (N1 + N2 - 2) * v2
    return DIFFERENCE / (np.sqrt(pooled) * np.sqrt(1 / N1 + 1 / N2))


def equation_2(v1, v2):
    return DIFFERENCE / np.sqrt((N1 - 1) / N1 * v1 + (N2 - 1) / N2 * v2)


def equation_3(v1, v2, n1=N1, n2=N2):
    squared = ((n1 - 1) / n1 * v1 + (n2 - 1) / n2 * v2) ** 2
    return np.round(squared / ((n1 - 1) / n1**2 * v1**2 + (n2 - 1) / n2**2 * v2**2) - 2)


@pytest.mark.parametrize(
    ("test", "equation", "df"),
    [(formulas.parametric, equation_1, [31] * 3), (formulas.welch, equation_2, equation_3(V1.value, V2.value))],
    ids=["parametric", "welch"],
)
def test_t_tests_and_their_monte_carlo_errors(test, equation, df):
    def p(step1=0, step2=0):
        return 2 * stats.t.sf(np.abs(equation(V1.value + step1, V2.value + step2)), df)

    found, h = test(DIFFERENCE, V1, V2, N1, N2), 1e-7
    assert_allclose([found.statistic, found.df], [equation(V1.value, V2.value), df])
    assert_allclose([found.p, found.p_one_sided], [p(), p() / 2])
    slope1, slope2 = (p(h, 0) - p(-h, 0)) / (2 * h), (p(0, h) - p(0, -h)) / (2 * h)
    assert_allclose(found.p_mc_error, np.sqrt(slope1**2 * V1.noise + slope2**2 * V2.noise), 1e-6)


@pytest.mark.parametrize(("n1", "n2"), [(5, 60), (60, 5)])
def test_welchs_degrees_of_freedom_over_many_ratios_of_variances(n1, n2):
    v1, v2, zeros = np.geomspace(1e-4, 1, 50), np.full(50, 0.01), np.zeros(50)
    found = formulas.welch(zeros, Variance(v1, zeros), Variance(v2, zeros), n1, n2)
    assert found.df.tolist() == equation_3(v1, v2, n1, n2).tolist()


def test_welch_keeps_one_degree_of_freedom_and_does_not_test_a_constant():
    zeros = np.zeros(2)
    found = formulas.welch(np.ones(2), Variance(np.array([2.0, 0]), zeros), Variance(zeros, zeros), 2, 9)
    assert_allclose([found.df, found.p], [[1, np.nan], [0.5, np.nan]])


def assert_henselers(found, first, second, first_is_larger):
    wins = (first[:, :, None] > second[:, None]) + 0.5 * (first[:, :, None] == second[:, None])
    greater = wins.mean(axis=(1, 2))
    delong = wins.mean(axis=2).var(axis=1) / first.shape[1] + wins.mean(axis=1).var(axis=1) / second.shape[1]
    assert_allclose(found.statistic, greater)
    assert_allclose(found.p, 2 * np.minimum(greater, 1 - greater))
    assert_allclose(found.p_one_sided, np.where(first_is_larger, 1 - greater, greater))
    assert_allclose(found.p_mc_error, 2 * np.sqrt(delong))


RNG = np.random.default_rng(0)
ESTIMATE1, DRAWS1 = np.array([0.5, 0.1, 0.3]), RNG.gamma(2, 0.2, size=(3, 40))
ESTIMATE2, DRAWS2 = np.array([0.2, 0.4, 0.3]), RNG.normal(0.3, 0.2, size=(3, 55))
FIRST_IS_LARGER = [True, False, True]


def test_henseler_centres_the_draws_on_the_estimates():
    first = DRAWS1 - DRAWS1.mean(axis=1, keepdims=True) + ESTIMATE1[:, None]
    second = DRAWS2 - DRAWS2.mean(axis=1, keepdims=True) + ESTIMATE2[:, None]
    assert_henselers(formulas.henseler(ESTIMATE1, DRAWS1, ESTIMATE2, DRAWS2), first, second, FIRST_IS_LARGER)


def test_henseler_uncentred_with_many_ties():
    first, second = DRAWS1.round(1), DRAWS2.round(1)
    found = formulas.henseler(ESTIMATE1, first, ESTIMATE2, second, center=False)
    assert_henselers(found, first, second, FIRST_IS_LARGER)


def test_henseler_centres_both_groups_on_the_median_where_either_has_heavy_tails():
    draws = DRAWS1.copy()
    draws[[0, 2], 7] = 500, -300
    first = draws + (ESTIMATE1 - [np.median(draws[0]), draws[1].mean(), np.median(draws[2])])[:, None]
    second = DRAWS2 + (ESTIMATE2 - [np.median(DRAWS2[0]), DRAWS2[1].mean(), np.median(DRAWS2[2])])[:, None]
    assert_henselers(formulas.henseler(ESTIMATE1, draws, ESTIMATE2, DRAWS2), first, second, FIRST_IS_LARGER)
    assert_henselers(formulas.henseler(ESTIMATE2, DRAWS2, ESTIMATE1, draws), second, first, [False, True, True])


def test_henseler_takes_a_rounding_error_for_a_tie():
    second = np.array([[-TIE] * 2, [TIE] * 2, [-1e-9] * 2, [1e-9] * 2])
    found = formulas.henseler(np.zeros(4), np.zeros((4, 2)), np.zeros(4), second, center=False)
    assert found.statistic.tolist() == [0.5, 0.5, 1, 0]


@pytest.mark.parametrize("center", [True, False])
def test_henseler_with_an_undefined_draw_is_undefined(center):
    first, second = DRAWS1.copy(), DRAWS2.copy()
    first[0, 5] = second[1, 5] = np.nan
    found = formulas.henseler(ESTIMATE1, first, ESTIMATE2, second, center=center)
    assert np.isnan([found.statistic, found.p, found.p_one_sided, found.p_mc_error]).tolist() == [[1, 1, 0]] * 4


def test_confidence_set_makes_the_nine_decisions_of_table_4():
    estimates = np.array([[0.040, 0.669, 0.163], [0.238, 0.130, 0.500], [0.195, 0.289, 0.398]])
    limits = np.array(
        [
            [[-0.206, 0.250], [0.329, 0.991], [-0.158, 0.447]],
            [[0.035, 0.380], [-0.021, 0.275], [0.303, 0.658]],
            [[0.065, 0.325], [0.115, 0.469], [0.239, 0.551]],
        ]
    )
    found = [
        formulas.confidence_set(estimates[g], limits[g], estimates[h], limits[h]).tolist()
        for g, h in combinations(range(3), 2)
    ]
    assert found == [[False, True, True], [False, True, False], [False, False, False]]


def test_an_estimate_on_a_limit_lies_in_the_interval():
    estimates = np.array([-1e-9, -TIE, 0, 0.5, 1, 1 + TIE, 1 + 1e-9])
    found = formulas.confidence_set(estimates, np.tile([-2, 2], (7, 1)), np.full(7, 5), np.tile([0, 1], (7, 1)))
    assert found.tolist() == [True, False, False, False, False, False, True]
