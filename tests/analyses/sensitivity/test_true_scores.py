"""The corrections for measurement error recover a known equation, also with squares and three-way interactions."""

import numpy as np
import pytest

from plsmga.analyses.sensitivity.true_scores import corrected_coefficients, recentred
from plsmga.pls.model import Model

INTERACTIONS = [(0, 0), (0, 1), (0, 2), (1, 2), (0, 1, 2), (0, 0, 1)]
MODEL = Model(
    constructs=tuple("XMWY"),
    indicators=tuple("xmwy"),
    sizes=(1,) * 4,
    modes=("A",) * 4,
    paths=((0, 3), (1, 3), (2, 3)),
    interactions=tuple((factors, 3) for factors in INTERACTIONS),
)
TRUTH = np.array([0.4, 0.3, 0.2, 0.15, 0.25, -0.1, 0.1, 0.2, -0.15])


def predictors(scores):
    return np.array([*scores[:3], *(scores[list(factors)].prod(axis=0) for factors in INTERACTIONS)])


def test_skewed_true_scores_with_errors_give_back_their_equation():
    # Three Gauss-Hermite points give normal errors all moments up to the fifth, which is all that is needed here.
    nodes = np.sqrt(3) * np.array([-1, 0, 0, 0, 0, 1])
    errors, variances = np.array(np.meshgrid(nodes, nodes, nodes)).reshape(3, -1), np.array([0.3, 0.2, 0.1])
    true = np.random.default_rng(0).exponential(size=(3, 60)).cumsum(axis=0) / 2
    observed = (true[:, :, None] + (np.sqrt(variances)[:, None] * errors)[:, None]).reshape(3, -1)
    outcome = np.repeat(TRUTH @ predictors(true), errors.shape[1])
    terms, truth = np.insert(predictors(observed), 3, outcome / outcome.std(), axis=0), TRUTH / outcome.std()
    moments = np.cov(terms, ddof=0)[..., None], terms.mean(axis=1)[:, None]
    found = corrected_coefficients(MODEL, *moments, np.append(1 - variances, 1)[:, None])
    assert found[:, 0] == pytest.approx(truth, abs=1e-7)
    assert corrected_coefficients(MODEL, *moments, np.ones((4, 1)))[:, 0] != pytest.approx(truth, rel=0.2)
    assert np.isnan(corrected_coefficients(MODEL, *moments, np.append(1 - variances, 0.99)[:, None])).all()


def test_another_origin_gives_the_regression_on_the_shifted_scores():
    scores, origins = np.random.default_rng(0).normal(size=(3, 50)), np.array([[0.5], [-1.2], [2.0], [9.0]])
    design = np.vstack([predictors(scores - origins[:3]), np.ones(50)]).T
    expected = np.linalg.lstsq(design, TRUTH @ predictors(scores))[0][:-1]
    assert recentred(MODEL, TRUTH[:, None], origins)[:, 0] == pytest.approx(expected)
