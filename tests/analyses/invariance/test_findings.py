"""MICOM's result for each construct and pair."""

import pytest
from helpers.pairs import AB, AC, BC, PAIR, SOURCES
from helpers.written_rows import of_test

from plsmga.analyses.group_tests.doubts import Doubt
from plsmga.analyses.invariance.findings import Invariance, find_invariance


def micom(verdict, significant, construct="X", measure="compositional", **cells):
    result = {"verdict": verdict, "significant": significant, "statistic": 0.98, "p_all_constructs": None}
    return {"test": "micom", "construct": construct, "measure": measure, **PAIR, **result, "mirrored": False, **cells}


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
    assert find_invariance(map(of_test, rows), SOURCES) == (Invariance("X", AB, verdict, False, unconfirmed, (), 0.98),)


def test_a_verdict_keeps_its_sign_flip_and_doubts():
    found = find_invariance(map(of_test, [micom("none", True, "W", mirrored=True)]), SOURCES)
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
    assert [found.higher for found in find_invariance(map(of_test, rows), SOURCES)] == [higher]


def test_each_construct_has_a_verdict_in_each_pair():
    cases = [("X", AB, "full"), ("X", AC, "none"), ("X", BC, "partial"), ("Y", AB, "none")]
    rows = [
        micom(verdict, False, name, measure, group_1=first, group_2=second)
        for measure in ("compositional", "mean")
        for name, (first, second), verdict in cases
    ]
    assert [(one.construct, one.pair, one.verdict) for one in find_invariance(map(of_test, rows), SOURCES)] == cases
