"""Where Klesel et al.'s order of tests stops."""

import pytest
from helpers.pairs import AB, AC, BC

from plsmga.analyses.distances.findings import ModelTest
from plsmga.analyses.invariance.findings import Invariance
from plsmga.summary.stepwise import StepsReached, find_steps_reached, stop_sentences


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


def test_the_test_of_all_groups_comes_first_with_two_pairs_too():
    found = find_steps_reached([AB, AC], (), models({None: True, AB: True, AC: False}), {AB, AC})
    assert [reached.stops_at for reached in found] == [None, 3]


VALID = "; the adjusted tests of single effects are valid without it"
COMPARABLE = "; the adjusted tests of effects among the comparable constructs remain valid"
EXPLORATORY = "; without an adjustment, read the differences as exploratory"


@pytest.mark.parametrize(
    ("adjust", "stops", "differing", "expected"),
    [
        ("holm", (None, None, None), {AB}, None),
        ("holm", (None, 1, 3), {AB}, None),
        ("holm", (2, 2, 2), set(), "at the test over all indicators"),
        ("none", (2, 2, 2), set(), "at the test over all indicators"),
        ("holm", (2, 2, 2), {AB, AC, BC}, "at the test over all indicators" + VALID),
        ("none", (2, 2, 2), {AB, AC, BC}, "at the test over all indicators" + EXPLORATORY),
        ("holm", (1, 1, 3), {AC}, "at invariance for a vs c" + COMPARABLE),
        (
            "holm",
            (3, None, 1),
            set(),
            "at invariance for b vs c and at the pair's test over all indicators for a vs b",
        ),
    ],
)
def test_only_stops_that_would_withhold_a_difference_are_named(adjust, stops, differing, expected):
    reached = [StepsReached(pair, stop, ()) for pair, stop in zip([AB, AC, BC], stops, strict=True)]
    sentences = [f"Klesel et al.'s order of tests would stop {expected}."] if expected else []
    assert list(stop_sentences(adjust, reached, differing)) == sentences
