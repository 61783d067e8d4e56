"""Adjusted p-values against statsmodels, a plain step-down and Klesel et al.'s table."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.stats.multitest import multipletests

from plsmga.inference.adjust import adjust, family_wise_error, max_t, reaches

# Unsorted, with a tie, and with neighbours whose order a step's factor reverses.
P = np.array([0.04, 0.001, 0.7, 0.011, 0.01, 0.04, 0.3, 0.65])
IN_STATSMODELS = {"bonferroni": "bonferroni", "sidak": "sidak", "holm": "holm", "bh": "fdr_bh", "maxt": "holm"}


def test_klesel_table_a1():
    printed = [18.55, 33.66, 40.13, 45.96, 70.80, 78.54, 70.80, 91.47, 95.39, 87.15, 98.35, 99.41]
    found = [100 * family_wise_error(0.05, p * g * (g - 1) // 2) for g in (2, 3, 4, 5) for p in (4, 8, 10)]
    assert np.round(found, 2).tolist() == printed


@pytest.mark.parametrize(("ours", "theirs"), IN_STATSMODELS.items())
def test_equals_statsmodels(ours, theirs):
    assert_allclose(adjust(P, ours), multipletests(P, method=theirs)[1])


def test_none_changes_nothing():
    assert adjust(P, "none").tolist() == P.tolist()


@pytest.mark.parametrize("method", IN_STATSMODELS)
def test_an_undefined_p_is_not_in_the_family(method):
    expected = multipletests(P, method=IN_STATSMODELS[method])[1]
    assert_allclose(adjust(np.insert(P, [0, 3], np.nan), method), np.insert(expected, [0, 3], np.nan))
    assert np.isnan(adjust(np.full(2, np.nan), method)).all()


def test_sidak_at_the_ends_of_the_scale():
    assert_allclose(adjust(np.array([1, 0, 1e-20]), "sidak"), [1, 0, 3e-20])


def plain_step_down(observed, null):
    order, adjusted, floor = np.argsort(-observed), np.empty(len(observed)), 0
    for rank, row in enumerate(order):
        count = sum(max(permuted[order[rank:]]) >= observed[row] for permuted in null.T)
        adjusted[row] = floor = max(floor, (1 + count) / (1 + null.shape[1]))
    return adjusted


@pytest.mark.parametrize("permutations", [9, 199])
def test_max_t_of_signed_statistics(permutations):
    scales = np.array([1, 10, 0.1, 3, 5, 0.5])
    null = np.random.default_rng(0).normal(0.3, size=(6, permutations)) * scales[:, None]
    observed, sd = np.array([-2.4, 0.3, 1.9, -1.88, 3.5, 1.1]) * scales, null.std(axis=1, ddof=1)
    expected = plain_step_down(np.abs(observed) / sd, np.abs(null) / sd[:, None])
    assert_allclose(max_t(observed, null, signed=True), expected)


@pytest.mark.parametrize("permutations", [9, 199])
def test_max_t_of_statistics_that_only_grow(permutations):
    null = np.random.default_rng(0).chisquare([[1], [3], [20], [8], [50], [2]], size=(6, permutations))
    mean, sd = null.mean(axis=1, keepdims=True), null.std(axis=1, ddof=1, keepdims=True)
    standardized = np.array([2.4, 0.3, -1.5, 1.88, 1.9, 1.1])
    observed = mean[:, 0] + standardized * sd[:, 0]
    assert_allclose(max_t(observed, null, signed=False), plain_step_down(standardized, (null - mean) / sd))


def test_max_t_of_a_statistic_that_does_not_vary_is_bonferronis():
    null = np.array([[1.0] * 19, np.linspace(-1, 1, 19), [-1.0] * 19])
    assert_allclose(max_t(np.array([-2.0, 5.0, 0.5]), null, signed=True), [3 / 20, 1 / 20, 1])
    assert_allclose(max_t(np.array([-2.0, 0.5]), null[[0, 2]], signed=True), [2 / 20, 1])


def test_max_t_leaves_out_an_undefined_statistic():
    null = np.array([10 * np.arange(19.0), np.linspace(-1, 1, 19), [np.nan, *range(18)]])
    assert_allclose(max_t(np.array([np.nan, 1.5, 3]), null, signed=True), [np.nan, 1 / 20, np.nan])


def test_a_p_equal_to_alpha_reaches_it_despite_rounding():
    rounded_up = 3 * (1 / 10)
    assert rounded_up > 0.3
    assert reaches(rounded_up, 0.3) is True
    assert [reaches(p, 0.05) for p in (0, 0.049, 0.05, 0.05 + 1e-12, 1, np.nan)] == [True] * 3 + [False] * 3
