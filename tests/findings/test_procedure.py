"""Invariance, the distance tests, and where Klesel et al.'s order stops."""

import pytest

from plsmga.findings.doubts import Doubt, Grounds
from plsmga.findings.procedure import Course, Invariance, ModelTest, find_courses, find_invariance, find_model_tests
from plsmga.tables import Family

AB, AC, BC = ("a", "b"), ("a", "c"), ("b", "c")
PAIR = {"group_1": "a", "group_2": "b"}
GROUNDS = Grounds(0.05, {"a": 50, "b": 50}, {"W": ("b",)}, {}, (), (), ())


def micom(verdict, significant, construct="X", measure="compositional", **cells):
    result = {"verdict": verdict, "significant": significant, "statistic": 0.98, "p_all_constructs": None}
    return {"test": "micom", "construct": construct, "measure": measure, **PAIR, **result, "mirrored": False, **cells}


def distance(name, p, matrix="indicator", **cells):
    """Adjusted by a factor of 2."""
    result = {"p": p, "p_adjusted": p and 2 * p, "significant": p and 2 * p <= 0.05}
    return {"test": "distance", "matrix": matrix, "distance": name, **result, "mirrored": False, **cells}


def invariance(*verdicts, pair=AB, mirrored=False):
    return tuple(Invariance(f"C{j}", pair, verdict, mirrored, False, ()) for j, verdict in enumerate(verdicts))


def models(differ):
    return tuple(ModelTest(pair, "geodesic", value, 0.01 if value else 0.5) for pair, value in differ.items())


@pytest.mark.parametrize(
    ("verdict", "significant", "unconfirmed"),
    [
        ("full", False, False),
        ("partial", False, False),
        ("none", True, False),
        ("full", True, True),
        ("partial", True, True),
        (None, True, False),
        (None, None, False),
    ],
)
def test_one_verdict_per_construct_and_whether_only_the_published_step_rejects(verdict, significant, unconfirmed):
    rows = [micom(verdict, significant), micom(verdict, True, measure="mean")]
    assert find_invariance({"invariance": rows}, GROUNDS) == (
        Invariance("X", AB, verdict, False, unconfirmed, (), 0.98),
    )


def test_a_verdict_keeps_its_mirroring_and_doubts():
    found = find_invariance({"invariance": [micom("none", True, "W", mirrored=True)]}, GROUNDS)
    assert found == (Invariance("W", AB, "none", True, False, (Doubt("weak_construct", "W", "b"),), 0.98),)


@pytest.mark.parametrize(
    ("mean", "variance", "higher"),
    [
        ((0.2, 0.05), (-0.2, 0.01), (("mean", "a"), ("variance", "b"))),
        ((-0.2, 0.01), (0.2, 0.051), (("mean", "b"),)),
        ((0.2, None), (0.2, 0.01), (("variance", "a"),)),
    ],
)
def test_means_and_variances_differ_only_after_an_adjustment_over_all_constructs(mean, variance, higher):
    rows = [micom("partial", True, p_all_constructs=0.01)]
    for measure, (difference, p) in {"mean": mean, "variance": variance}.items():
        rows.append(micom("partial", True, measure=measure, statistic=difference, p_all_constructs=p))
    assert [found.higher for found in find_invariance({"invariance": rows}, GROUNDS)] == [higher]


def test_each_construct_has_a_verdict_in_each_pair():
    cases = [("X", AB, "full"), ("X", AC, "none"), ("X", BC, "partial"), ("Y", AB, "none")]
    rows = [
        micom(verdict, False, name, measure, group_1=first, group_2=second)
        for measure in ("compositional", "mean")
        for name, (first, second), verdict in cases
    ]
    assert [(one.construct, one.pair, one.verdict) for one in find_invariance({"invariance": rows}, GROUNDS)] == cases


def test_the_constructs_matrices_test_the_structural_model():
    rows = [distance("geodesic", 0.3, **PAIR), distance("geodesic", 0.01, "construct", mirrored=True, **PAIR)]
    assert find_model_tests({"distances": rows}, "construct") == (ModelTest(AB, "geodesic", True, 0.02, True),)


def test_nothing_is_found_without_the_tables():
    assert find_invariance({}, GROUNDS) == find_model_tests({}) == ()


def test_the_geodesic_distance_of_the_indicators_decides():
    rows = [
        distance("geodesic", 0.01),
        distance("geodesic", 0.04, **PAIR),
        distance("euclidean", 0.3),
        distance("euclidean", None, **PAIR),
        distance("geodesic", None, "construct"),
    ]
    assert find_model_tests({"distances": rows}) == (
        ModelTest(None, "geodesic", True, 0.02),
        ModelTest(AB, "geodesic", False, 0.08),
    )


def test_the_euclidean_distance_stands_in_for_an_undefined_one():
    rows = [distance("geodesic", None, **PAIR), distance("euclidean", 0.01, **PAIR)]
    assert find_model_tests({"distances": rows}) == (ModelTest(AB, "euclidean", True, 0.02),)


def test_a_distance_that_could_not_have_rejected_says_nothing():
    assert find_model_tests({"distances": [distance("geodesic", 0.1, family=Family(1, "none", 9, 20))]}) == ()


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
def test_course_of_two_groups(constructs, differ, compared, stop, undecided):
    assert find_courses([AB], constructs, models(differ), compared) == (Course(AB, stop, undecided),)


@pytest.mark.parametrize(
    ("differ", "expected"),
    [
        ({None: True, AB: True, AC: False, BC: True}, [(None, ()), (3, ()), (1, ())]),
        ({None: False, AB: True, AC: False, BC: True}, [(2, ()), (2, ()), (1, ())]),
        ({AB: True, AC: False}, [(None, (2,)), (3, (2,)), (1, ())]),
        ({None: True}, [(None, (3,)), (None, (3, 4)), (1, ())]),
    ],
)
def test_each_pair_of_three_groups_has_its_own_course(differ, expected):
    constructs = invariance("full") + invariance("partial", pair=AC) + invariance("none", pair=BC)
    found = find_courses([AB, AC, BC], constructs, models(differ), {AB})
    assert found == tuple(Course(pair, *end) for pair, end in zip([AB, AC, BC], expected, strict=True))
