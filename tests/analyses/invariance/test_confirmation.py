"""The jackknife test of a composite's weights, against plain loops."""

import numpy as np
import pytest
from scipy import linalg, stats

from plsmga.analyses.invariance import confirmation
from plsmga.analyses.invariance.confirmation import directions

RNG = np.random.default_rng(0)
WITHIN = np.array([[1, 0.5, 0.2], [0.5, 1, -0.1], [0.2, -0.1, 1]])
WEIGHTS = np.array([[0.3], [0.5], [0.6]]), np.array([[1.1], [0.6], [0.9]])
REPLICATES = WEIGHTS[0] + RNG.normal(0, 0.04, size=(3, 9)), WEIGHTS[1] + RNG.normal(0, 0.05, size=(3, 14))


def composition_p(within, weights, replicates):
    (first, of_first), (second, of_second) = map(directions, [within] * 2, weights, replicates)
    return confirmation.composition_p(first - second, [of_first, of_second])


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


def test_a_replicate_with_a_sign_flip_adds_no_uncertainty():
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
