"""Which single parameters differ, by which test, and how large the other differences can be."""

from dataclasses import replace

import pytest
from helpers.written_rows import NO_DOUBT, tables_from

from plsmga.analyses.estimates.draw_findings import Estimate
from plsmga.analyses.group_tests.doubts import Doubt
from plsmga.analyses.group_tests.rows import Family
from plsmga.analyses.invariance.compute import InvarianceRow
from plsmga.analyses.invariance.findings import NonInvariance
from plsmga.analyses.omnibus.compute import OmnibusRow
from plsmga.analyses.omnibus.findings import Omnibus, find_omnibus
from plsmga.analyses.sensitivity.findings import SensitivityCheck
from plsmga.summary.effects import Comparison
from plsmga.summary.findings import read_tables

PATHS = ("P", "Q", "R", "S", "T")
SUBJECTS = [*(("path", name) for name in PATHS), *((kind, "P") for kind in ("total", "loading", "weight"))]
SOURCES = replace(NO_DOUBT, constructs_of=dict.fromkeys(SUBJECTS, ("X",)))
ESTIMATES = [
    {"group": group, "kind": kind, "parameter": name, "estimate": value + (kind == "total")}
    for group, value in {"a": 0.5, "b": 0.25, "c": -0.5}.items()
    for kind, name in SUBJECTS
]
TOO_FEW = Family(3, "holm", 19, 60)


def row(test, significant=False, parameter="P", **cells):
    names = {"test": test, "kind": "path", "parameter": parameter, "group_1": "a", "group_2": "b"}
    return {**names, "estimate_1": 0.5, "estimate_2": 0.25, "significant": significant, "mirrored": False, **cells}


def effects(*rows, more=None, sizes=None, **sources):
    tables = tables_from({"estimates": ESTIMATES, "comparisons": rows, **(more or {})})
    return read_tables(tables, replace(SOURCES, **sources), sizes or {"a": 300, "b": 300}).effects


def omnibus_of(written, constructs_of=SOURCES.constructs_of):
    tables = tables_from(written)
    return find_omnibus(tables[OmnibusRow], NonInvariance(tables[InvarianceRow], constructs_of))


def test_a_comparison_is_the_lead_tests_with_each_groups_own_estimate():
    lead = row("jackknife", True, p=0.001, p_adjusted=0.003, lower=0.1, upper=0.4, conclusion="different")
    found = effects(row("permutation", p_adjusted=0.2), lead, row("moderation", True), weak={"X": ("b",)})
    assert found.comparisons == (
        Comparison(
            kind="path",
            parameter="P",
            pair=("a", "b"),
            estimates=(0.5, 0.25),
            pooled_slopes=None,
            significant=True,
            p_adjusted=0.003,
            limits=(0.1, 0.4),
            conclusion="different",
            found_by=("jackknife", "moderation"),
            tested_by=("jackknife", "permutation", "moderation"),
            doubts=(Doubt("weak_construct", "X", "b"),),
        ),
    )
    assert (found.lead, found.disputed, found.bounds, found.spoiled, found.undecided) == ("jackknife", (), (), 0, 0)


def test_estimates_follow_the_pair_and_the_kind():
    rows = row("welch", group_2="c"), row("welch", group_1="b", group_2="c"), row("welch", kind="total")
    assert [(found.kind, found.pair, found.estimates) for found in effects(*rows).comparisons] == [
        ("path", ("a", "c"), (0.5, -0.5)),
        ("path", ("b", "c"), (0.25, -0.5)),
        ("total", ("a", "b"), (1.5, 1.25)),
    ]


def test_pooled_slopes_are_not_given_as_the_paths():
    (found,) = effects(row("moderation", True, estimate_1=0.7, estimate_2=0.1)).comparisons
    assert (found.estimates, found.pooled_slopes, found.limits) == ((0.5, 0.25), (0.7, 0.1), None)


def test_no_effects_without_a_decision():
    assert effects() is None
    assert effects(row("jackknife", None), row("permutation", family=TOO_FEW)) is None


def test_the_jackknife_leads_whenever_it_decided():
    others = row("permutation"), row("permutation", parameter="Q")
    assert effects(row("jackknife"), *others).lead == "jackknife"
    assert effects(row("jackknife", None), *others).lead == "permutation"


def test_otherwise_the_most_decisions_lead_and_then_the_preference():
    assert effects(row("permutation"), row("welch"), row("welch", parameter="Q")).lead == "welch"
    order = ["permutation", "studentized", "welch", "parametric", "henseler", "moderation", "confidence_set"]
    assert [effects(*map(row, reversed(order[k:]))).lead for k in range(len(order))] == order


@pytest.mark.parametrize(("rows", "lead"), [(100, "permutation"), (101, "studentized")])
def test_the_studentized_test_leads_if_a_group_is_over_twice_another(rows, lead):
    assert effects(row("permutation"), row("studentized"), sizes={"a": 50, "b": rows}).lead == lead


def test_disputed_is_what_only_other_tests_with_p_values_find():
    found = effects(
        *(row("jackknife", name == "P", name) for name in "PQRS"),
        *(row("welch", name in "PQ", name) for name in "PQRS"),
        *(row("confidence_set", name != "S", name) for name in "PQRS"),
    )
    assert [(one.parameter, one.found_by) for one in found.disputed] == [("Q", ("welch", "confidence_set"))]


def test_another_tests_result_is_not_passed_off_as_the_leads():
    found = effects(row("jackknife", parameter="Q"), row("jackknife", None), row("welch", True, p_adjusted=0.01))
    expected = Comparison("path", "P", ("a", "b"), (0.5, 0.25), *[None] * 5, ("welch",), ("welch",), ())
    assert found.comparisons[1:] == found.disputed == (expected,)


def test_distorted_and_undecided_rows_of_the_lead_are_left_out_and_counted():
    found = effects(
        row("jackknife"),
        *(row(test, True, name, mirrored=True) for test in ("jackknife", "welch") for name in "QR"),
        row("jackknife", None, "S", mirrored=True),
        row("permutation", family=TOO_FEW),
    )
    assert [(one.parameter, one.tested_by) for one in found.comparisons] == [("P", ("jackknife",))]
    assert (found.spoiled, found.undecided) == (2, 1)


def test_a_bound_is_the_farthest_limit_of_a_kind_that_is_not_significant():
    found = effects(
        row("jackknife", False, "P", lower=-0.1, upper=0.3),
        row("jackknife", False, "Q", lower=-0.4, upper=0.2),
        row("jackknife", False, "R", lower=-0.35, upper=0.35),
        row("jackknife", True, "S", lower=0.5, upper=0.9),
        row("jackknife", False, "T", lower=-2, upper=2, mirrored=True),
        row("jackknife", kind="total", lower=-0.1, upper=0.2),
    )
    bounds = [(bound.comparison.kind, bound.comparison.parameter, bound.size) for bound in found.bounds]
    assert bounds == [("path", "Q", 0.4), ("total", "P", 0.2)]
    assert effects(row("welch")).bounds == ()


def test_omnibus_lists_only_significant_undistorted_parameters():
    rows = [
        row("omnibus", True, "P"),
        row("omnibus", False, "Q"),
        row("omnibus", True, "P", kind="total"),
        row("omnibus", True, "R", mirrored=True),
        *(row("omnibus", None, name) for name in "ST"),
        row("otg", True, "Q"),
    ]
    assert omnibus_of({"omnibus": rows}) == Omnibus((("path", "P"), ("total", "P")), 3, 1, 2)
    assert omnibus_of({"omnibus": [row("omnibus")]}) == Omnibus((), 1, 0, 0)


def test_no_omnibus_finding_without_a_decision_of_that_test():
    assert omnibus_of({}) is None
    assert omnibus_of({"omnibus": [row("otg", True), row("omnibus", family=TOO_FEW)]}) is None


@pytest.mark.parametrize(
    ("cells", "weak"), [({"p_adjusted": 0.001}, False), ({"p_adjusted": 0.00101}, True), ({}, True)]
)
def test_a_p_50_times_below_alpha_lifts_only_the_doubt_of_weak_weights(cells, weak):
    sources = {"weak": {"X": ("b",)}, "heavy_tailed": (Estimate("a", "path", "P"),)}
    (found,) = effects(row("welch" if cells else "confidence_set", True, **cells), **sources).comparisons
    assert [doubt.reason for doubt in found.doubts] == ["weak_construct"] * weak + ["heavy_tails"]


def test_welch_leads_before_the_permutation_test_if_a_group_is_over_twice_another():
    assert effects(row("permutation"), row("welch"), sizes={"a": 50, "b": 101}).lead == "welch"


def test_the_confidence_set_never_leads_a_test_that_holds_its_level():
    assert effects(row("moderation"), row("confidence_set"), row("confidence_set", parameter="Q")).lead == "moderation"


def check_of(row):
    return row | {"variant": "scale", "holds": bool(row["robust"]), "explains": True, "p": 0.01, "p_adjusted": 0.02}


@pytest.mark.parametrize(("robust", "weak"), [(True, False), (False, False), (None, True)])
def test_sensitivity_checks_replace_only_the_doubt_of_weak_weights(robust, weak):
    sources = {"weak": {"X": ("b",)}, "heavy_tailed": (Estimate("a", "path", "P"),)}
    lead = row("jackknife", True, p_adjusted=0.04, robust=robust)
    (found,) = effects(lead, more={"sensitivity": [check_of(lead)]}, **sources).comparisons
    assert [doubt.reason for doubt in found.doubts] == ["weak_construct"] * weak + ["heavy_tails"]


def test_only_a_significant_difference_carries_its_own_checks():
    rows = [
        row("jackknife", True, robust=True),
        row("jackknife", True, robust=False, group_2="c"),
        row("jackknife", False, "Q", robust=None),
    ]
    checks = list(map(check_of, rows))
    assert [(one.robust, one.checks) for one in effects(*rows, more={"sensitivity": checks}).comparisons] == [
        (True, (SensitivityCheck("scale", "holds", (0.5, 0.25), 0.02),)),
        (False, (SensitivityCheck("scale", "explains", (0.5, 0.25), 0.02),)),
        (None, ()),
    ]


def verdict(construct, verdict="none", pair="ab"):
    return {"construct": construct, "verdict": verdict, "group_1": pair[0], "group_2": pair[1]}


CONSTRUCTS_OF = SOURCES.constructs_of | {("path", "P"): ("W", "X", "Y"), ("path", "Q"): ("Y", "Z")}
VERDICTS = {"invariance": [verdict("W"), verdict("X"), verdict("Y", "partial"), verdict("V", pair="ac")]}


def test_a_construct_that_is_not_invariant_affects_only_its_own_comparisons_in_that_pair():
    rows = [
        *(row("jackknife", True, name) for name in "PQ"),
        *(row("jackknife", True, group_1=first, group_2="c") for first in "ab"),
        *(row("jackknife", True, kind=kind) for kind in ("total", "loading", "weight")),
    ]
    found = effects(*rows, more=VERDICTS, constructs_of=CONSTRUCTS_OF, sizes=dict.fromkeys("abc", 300)).comparisons
    assert [one.not_invariant for one in found] == [("W", "X"), (), (), (), ("X",), (), ()]
    assert [one.differs for one in found] == [False, True, True, True, False, True, True]


def test_what_is_not_comparable_is_neither_disputed_nor_a_bound():
    rows = [row("jackknife", False, name, lower=-size, upper=0.1) for name, size in {"P": 0.9, "Q": 0.3}.items()]
    found = effects(*rows, *(row("welch", True, name) for name in "PQ"), more=VERDICTS, constructs_of=CONSTRUCTS_OF)
    assert [one.parameter for one in found.disputed] == [bound.comparison.parameter for bound in found.bounds] == ["Q"]
    assert [one.differs for one in found.comparisons] == [False, False]


def test_an_equivalent_comparison_is_no_bound():
    assert effects(row("jackknife", lower=-0.1, upper=0.1, conclusion="equivalent")).bounds == ()


def test_the_omnibus_test_leaves_out_what_is_not_invariant_in_any_pair():
    rows = [
        {"test": "omnibus", "kind": "path", "parameter": name, "significant": True, "mirrored": False} for name in "PQR"
    ]
    tables = {"omnibus": rows, "invariance": [verdict("W", pair="bc"), verdict("Z", pair="ac"), verdict("X", "full")]}
    assert omnibus_of(tables, CONSTRUCTS_OF) == Omnibus((("path", "R"),), 1, 0, 0, 2)


def test_the_size_of_a_difference_is_that_of_what_the_lead_test_compared():
    assert effects(row("welch", group_1="c")).comparisons[0].size == 0.75
    assert effects(row("moderation", estimate_1=0.75, estimate_2=0.25)).comparisons[0].size == 0.5


@pytest.mark.parametrize(
    ("kind", "parameter", "constructs_of", "rejected", "doubted"),
    [
        ("path", "X -> Y", "XY", verdict("W"), "W"),
        ("path", "X -> Y", "XY", verdict("W", pair="ac"), ""),
        ("path", "X -> Y", "XY", verdict("V"), ""),
        ("path", "X -> Y", "XY", verdict("X"), ""),
        ("path", "X * W -> Y", "XWY", verdict("V"), ""),
        ("specific_indirect", "X -> Y -> Z", "XYZ", verdict("W"), "W"),
        ("loading", "Y -> y1", "Y", verdict("W"), ""),
        ("weight", "y1 -> Y", "Y", verdict("W"), ""),
    ],
)
def test_a_path_is_doubted_if_another_predictor_of_its_outcome_is_not_invariant(
    kind, parameter, constructs_of, rejected, doubted
):
    estimates = [{"group": group, "kind": kind, "parameter": parameter, "estimate": 0.5} for group in "ab"]
    (found,) = effects(
        row("jackknife", True, parameter, kind=kind),
        more={"estimates": estimates, "invariance": [rejected]},
        constructs_of={(kind, parameter): tuple(constructs_of)},
        predictors={
            ("path", "X -> Y"): "XW",
            ("path", "X * W -> Y"): "XW",
            ("specific_indirect", "X -> Y -> Z"): "XWY",
        },
    ).comparisons
    assert found.doubts == tuple(Doubt("other_predictor", name) for name in doubted)


def test_only_the_lead_tests_undecided_rows_are_counted():
    assert (
        effects(row("jackknife"), row("jackknife", None, "Q"), row("welch"), row("welch", parameter="Q")).undecided == 1
    )


def test_a_comparison_is_named_with_its_kind_and_pair():
    found = effects(row("welch", group_2="c"), row("welch", kind="total")).comparisons
    assert list(map(str, found)) == ["P in a vs c", "total P in a vs b"]


def test_a_comparison_is_exploratory_only_if_a_construct_is_not_invariant():
    findings = read_tables(tables_from(estimates=ESTIMATES, comparisons=[row("welch")]), SOURCES, {"a": 300, "b": 300})
    (found,) = findings.effects.comparisons
    assert not findings.is_exploratory(found) and findings.is_exploratory(replace(found, not_invariant=("X",)))
