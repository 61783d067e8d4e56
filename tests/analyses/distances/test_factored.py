"""Distances from the factors of implied matrices, against the matrices written out."""

from itertools import combinations

import numpy as np
import pytest
from scipy import linalg

from plsmga.analyses.distances.factored import Factored, euclidean, geodesic_bounds

SIZES = (3, 1, 4, 2)
OWNER = np.repeat(range(4), SIZES)


def group(rng, noise, between=0.3):
    """One matrix, whose third block is not that of a common factor, and its factors."""
    loadings = np.where(OWNER == 1, 1, 0.7 + noise * rng.uniform(-1, 1, 10))
    links = np.triu(between + noise * rng.uniform(-1, 1, (4, 4)), 1)
    links += links.T
    matrix = np.outer(loadings, loadings) * (links + np.eye(4))[np.ix_(OWNER, OWNER)]
    matrix[4, 5] = matrix[5, 4] = 0.2 + noise * rng.uniform(-1, 1)
    np.fill_diagonal(matrix, 1)
    blocks, columns = np.eye(4)[:, :, None].repeat(4, axis=2), np.zeros((4, 4))
    for j, size in enumerate(SIZES):
        blocks[:size, :size, j], columns[:size, j] = matrix[np.ix_(j == OWNER, j == OWNER)], loadings[j == OWNER]
    return matrix, Factored(blocks[..., None], columns[..., None], links[None])


@pytest.mark.parametrize("groups", [2, 4])
@pytest.mark.parametrize(("noise", "width"), [(0.03, 1e-3), (0.1, 1)])
def test_the_bounds_hold_the_geodesic_distance_closely_and_the_euclidean_is_exact(groups, noise, width):
    rng, divisor = np.random.default_rng(0), 2 if groups == 2 else 1
    for _ in range(50):
        matrices, factors = zip(*(group(rng, noise) for _ in range(groups)), strict=True)
        pairs = list(combinations(matrices, 2))
        exact = np.mean([np.sum(np.log(linalg.eigvalsh(a, b)) ** 2) for a, b in pairs]) / divisor
        (lower,), (upper,) = geodesic_bounds(factors)
        assert lower <= exact <= upper <= lower + width * exact
        assert euclidean(factors) == pytest.approx([np.mean([np.sum((a - b) ** 2) for a, b in pairs]) / divisor])


def test_a_matrix_that_is_not_positive_definite_has_no_bounds():
    rng = np.random.default_rng(0)
    (_, sound), (matrix, impossible) = group(rng, 0.01), group(rng, 0.01, between=-0.7)
    assert np.linalg.eigvalsh(matrix).min() < 0
    assert np.isnan(geodesic_bounds([sound, impossible])).all()


def test_each_member_of_a_batch_has_its_own_euclidean_distance():
    rng = np.random.default_rng(0)
    (a, first), (b, second), (c, third) = (group(rng, 0.1) for _ in range(3))

    def batch(*members):
        blocks, loadings, between = zip(*((own.blocks, own.loadings, own.between) for own in members), strict=True)
        return Factored(np.concatenate(blocks, axis=-1), np.concatenate(loadings, axis=-1), np.concatenate(between))

    found = euclidean([batch(first, first), batch(second, third)])
    assert found == pytest.approx([np.sum((a - b) ** 2) / 2, np.sum((a - c) ** 2) / 2])


def test_the_bounds_are_those_of_the_series_of_the_squared_logarithm():
    rng = np.random.default_rng(0)
    (a, first), (b, second) = group(rng, 0.1), group(rng, 0.1)
    eigenvalues = linalg.eigvalsh(a, b)
    y = eigenvalues + 1 / eigenvalues - 2
    lower = np.sum(y - y**2 / 12)
    expected = np.array([lower, lower + np.sum(y**2) ** 1.5 / 90]) / 2
    assert np.ravel(geodesic_bounds([first, second])) == pytest.approx(expected, rel=1e-9)
