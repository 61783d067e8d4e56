"""Where Klesel et al.'s order of tests stops."""

import pytest
from helpers.pairs import AB, AC, BC

from plsmga.analyses.distances.findings import ModelTest
from plsmga.analyses.invariance.findings import Invariance
from plsmga.summary.stepwise import StepsReached, find_steps_reached


def invariance(*verdicts, pair=AB, mirrored=False):
    return tuple(Invariance(f"C{j}", pair, verdict, mirrored, False, ()) for j, verdict in enumerate(verdicts))


def models(differ):
    return tuple(ModelTest(pair, "geodesic", value, 0.01 if value else 0.5) for pair, value in differ.items())


@pytest.mark.parametrize(
    ("constructs", "differ", "compared", "stop", "undecided"),
    [
        (invariance("full", "partial"), {AB: True}, {AB}, None, ()),
        (invariance("full", "none"), {AB: True}, {AB}, 1, ()),
        (invariance(None, "none"), {AB: False}, set(), 1, ()),
        (invariance(None, mirrored=True), {}, {AB}, 1, ()),
        (invariance("full"), {AB: False}, {AB}, 2, ()),
        (invariance("full", None), {AB: False}, set(), 2, (1,)),
        (invariance("full", None), {AB: True}, {AB}, None, (1,)),
        (invariance("full"), {}, {AB}, None, (2,)),
        (invariance("full"), {AB: True}, set(), None, (4,)),
        ((), {}, set(), None, (1, 2, 4)),
    ],
)
def test_steps_reached_with_two_groups(constructs, differ, compared, stop, undecided):
    assert find_steps_reached([AB], constructs, models(differ), compared) == (StepsReached(AB, stop, undecided),)


@pytest.mark.parametrize(
    ("differ", "expected"),
    [
        ({None: True, AB: True, AC: False, BC: True}, [(None, ()), (3, ()), (1, ())]),
        ({None: False, AB: True, AC: False, BC: True}, [(2, ()), (2, ()), (1, ())]),
        ({AB: True, AC: False}, [(None, (2,)), (3, (2,)), (1, ())]),
        ({None: True}, [(None, (3,)), (None, (3, 4)), (1, ())]),
    ],
)
def test_each_pair_of_three_groups_has_its_own_stop(differ, expected):
    constructs = invariance("full") + invariance("partial", pair=AC) + invariance("none", pair=BC)
    found = find_steps_reached([AB, AC, BC], constructs, models(differ), {AB})
    assert found == tuple(StepsReached(pair, *end) for pair, end in zip([AB, AC, BC], expected, strict=True))
