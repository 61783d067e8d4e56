"""Groups' signs are judged against each other; failed fits name who is to blame."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from support import INDICATORS, survey

from plsmga.pls.fit import fit
from plsmga.pls.model import Model
from plsmga.pls.signs import align_signs
from plsmga.pls.status import Failure, Status, count_failures

MODEL = Model(("X", "Y"), ("x1", "x2", "y"), (2, 1), ("A", "A"), ((0, 1),))
UP, DOWN, ACROSS = [0.8, -0.6, 1], [-0.6, 0.8, 1], [0.7, 0.72, 1]


def pooled(loadings, status=Status.ok):
    return SimpleNamespace(loadings=np.array(loadings)[:, None], status=[status])


@pytest.mark.parametrize(
    ("groups", "sizes", "all_rows", "mirrored"),
    [
        ([UP, UP], [50, 50], pooled(DOWN), [False, False]),
        ([UP, DOWN], [90, 10], pooled(DOWN), [True, False]),
        ([UP, DOWN], [10, 90], pooled(UP), [False, True]),
        ([UP, DOWN, UP], [40, 60, 40], pooled(DOWN, Status.singular), [False, True, False]),
        ([UP, DOWN, UP], [20, 60, 20], pooled(UP, Status.singular), [True, False, True]),
        ([UP, DOWN, ACROSS], [50, 50, 50], pooled(UP), [False, True, False]),
    ],
)
def test_only_groups_that_point_against_another_are_flipped(groups, sizes, all_rows, mirrored):
    found = align_signs(MODEL, np.array(groups).T, np.array(sizes), all_rows)
    assert found.flipped.tolist() == [mirrored, [False] * len(groups)]
    turned = [[-x, -z, y] if flag else [x, z, y] for (x, z, y), flag in zip(groups, mirrored, strict=True)]
    np.testing.assert_allclose(found.loadings, np.average(turned, axis=0, weights=sizes))


def test_a_failed_fit_names_its_indicator_or_construct():
    model = Model(("X", "M", "Y"), tuple(INDICATORS), (3, 2, 3), ("A", "A", "B"), ((0, 1), (1, 2), (0, 2)))
    frame = survey()[INDICATORS]
    variants = [frame, frame.assign(m2=1), frame.assign(y3=frame.y1), frame.assign(m2=-frame.m1)]
    s = np.stack([variant.corr().to_numpy() for variant in variants], axis=-1)
    expected = [(Status.constant_indicator, 4), (Status.singular, 2), (Status.singular, 1)]
    for member, failure in enumerate(expected, 1):
        assert count_failures(fit(model, s).codes[[0, member]]) == {Failure(*failure): 1}
    unsettled = fit(replace(model, modes=("sum", "sum", "B"), max_iterations=1), s[..., :1])
    assert count_failures(unsettled.codes) == {Failure(Status.not_converged, 2): 1}
