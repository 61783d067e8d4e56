"""MICOM's statistics against scores that are formed row by row."""

from types import SimpleNamespace

import numpy as np
import pytest
from helpers.written_rows import typed
from numpy.testing import assert_allclose
from support import make_spec

from plsmga.analyses.invariance.compute import InvarianceRow, verdict
from plsmga.analyses.invariance.statistics import compositional, means_and_variances
from plsmga.pls.model import Model
from plsmga.pls.moments import Rows
from plsmga.spec.schema import Spec

MODEL = Model(tuple("XMY"), tuple("abcdef"), (3, 1, 2), ("A",) * 3, ((0, 1), (1, 2)))
BLOCKS = [slice(0, 3), slice(3, 4), slice(4, 6)]
RNG = np.random.default_rng(0)
ROWS = RNG.normal(size=(30, 6)) + RNG.normal(size=(30, 1))
ROWS /= ROWS.std(axis=0)
WEIGHTS = RNG.normal(size=(2, 6, 40))


def test_c_is_the_correlation_of_the_scores_from_each_groups_weights():
    first, second = WEIGHTS
    expected = [
        [np.corrcoef(ROWS[:, block] @ first[block, b], ROWS[:, block] @ second[block, b])[0, 1] for b in range(40)]
        for block in BLOCKS
    ]
    assert_allclose(compositional(MODEL, np.corrcoef(ROWS.T), first, second), expected)


@pytest.mark.parametrize("factor", [3, -3])
def test_rounding_takes_c_no_further_than_one(factor):
    c = compositional(MODEL, np.corrcoef(ROWS.T), WEIGHTS[0], factor * WEIGHTS[0])
    assert_allclose(c, np.sign(factor))
    assert np.abs(c).max() <= 1


def test_means_and_variances_of_each_split():
    rng = np.random.default_rng(0)
    rows, weights = rng.random((11, 6)), rng.random(6)
    scores = np.array([rows[:, block] @ weights[block] for block in (slice(3), slice(3, 4), slice(4, 6))])
    in_first = np.array([np.roll(np.arange(11) < 4, 2 * b) for b in range(4)])
    means = [scores[:, own].mean(axis=1) - scores[:, ~own].mean(axis=1) for own in in_first]
    ratios = [scores[:, own].var(axis=1, ddof=1) / scores[:, ~own].var(axis=1, ddof=1) for own in in_first]
    found = means_and_variances(MODEL, weights, Rows(rows).sums(in_first), Rows(rows).sums(~in_first))
    assert_allclose(found, [np.transpose(means), np.log(ratios).T])


@pytest.mark.parametrize(
    ("composition", "moments", "expected"),
    [(True, True, "none"), (True, False, "none"), (False, True, "partial"), (False, False, "full")],
)
def test_the_published_verdict(composition, moments, expected):
    study = SimpleNamespace(spec=Spec.model_validate(make_spec(micom={"confirm": False})))
    tests = (typed(InvarianceRow, {"significant": significant}) for significant in (composition, False, moments))
    assert verdict(study, *tests) == expected
