"""The statistics that compare all groups at once."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from plsmga.analyses.omnibus.compute import between_groups
from plsmga.analyses.omnibus.otg import variance_ratio


def test_between_groups_is_the_sum_of_squares_of_one_estimate_per_row():
    estimates, sizes = np.random.default_rng(0).normal(size=(3, 2, 4)), np.array([5, 9, 20])
    assert_allclose(between_groups(estimates, sizes), 34 * np.repeat(estimates, sizes, axis=0).var(axis=0))


@pytest.mark.parametrize("groups", [2, 4])
def test_the_variance_ratio_is_scipys_anova(groups):
    rng = np.random.default_rng(0)
    draws = rng.normal(size=(groups, 3, 7))
    draws -= draws.mean(axis=(0, 2), keepdims=True)
    batch = np.stack([rng.permuted(draws, axis=0) for _ in range(5)], axis=2)
    found = variance_ratio(batch.sum(axis=3), (draws**2).sum(axis=(0, 2))[:, None], 7)
    assert_allclose(found, stats.f_oneway(*batch, axis=2).statistic)


def test_the_variance_ratio_of_draws_constant_within_groups_is_undefined():
    # Four draws of 1 and four of −1.
    assert np.isnan(variance_ratio(np.array([[[4.0]], [[-4.0]]]), np.array([[8.0]]), 4)).all()
