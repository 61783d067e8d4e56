"""Klesel et al.'s eq. 2-5, one pair of matrices at a time."""

from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg

from plsmga.analyses.distances.formulas import euclidean, geodesic


def correlations(groups, size, batch=4):
    rows = np.random.default_rng(0).normal(size=(groups, batch, size, 2 * size + 3))
    return [np.array([np.corrcoef(member) for member in group]) for group in rows]


def squared_logs(first, second):
    return np.sum(np.log(linalg.eigvalsh(second, first)) ** 2)


def squared_differences(first, second):
    return np.sum((first - second) ** 2)


DISTANCES = pytest.mark.parametrize(("distance", "plain"), [(geodesic, squared_logs), (euclidean, squared_differences)])


@DISTANCES
@pytest.mark.parametrize("size", [2, 20, 21, 45])
def test_a_pair_has_half_the_sum(distance, plain, size):
    first, second = correlations(2, size)
    assert_allclose(distance([first, second]), [plain(a, b) / 2 for a, b in zip(first, second, strict=True)], 1e-10)


@DISTANCES
@pytest.mark.parametrize("groups", [3, 4])
def test_more_groups_have_the_mean_over_pairs_without_the_half(distance, plain, groups):
    matrices = correlations(groups, 3)
    expected = [np.mean([plain(a[i], b[i]) for a, b in combinations(matrices, 2)]) for i in range(4)]
    assert_allclose(distance(matrices), expected, 1e-10)


def test_logarithms_are_natural():
    assert_allclose(geodesic([np.ones((1, 1, 1)), np.full((1, 1, 1), np.e**3)]), [4.5])


def test_an_undefined_matrix_of_one_entry_has_no_distance():
    assert np.isnan(geodesic([np.ones((1, 1, 1)), np.full((1, 1, 1), np.nan)])).all()


@pytest.mark.parametrize("size", [2, 20, 21, 45])
def test_only_members_that_are_not_positive_definite_are_undefined(size):
    first, second = correlations(2, size, batch=7)
    first[0, -1, -1] = second[1, -1, -1] = -1
    first[2] = second[3] = 1
    second[4, 0, -1] = np.nan
    expected = [squared_logs(first[i], second[i]) / 2 for i in (5, 6)]
    assert_allclose(geodesic([first, second]), [np.nan] * 5 + expected, 1e-10)
