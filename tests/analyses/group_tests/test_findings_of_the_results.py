"""The caveats of the results of the tests between groups."""

from dataclasses import replace

import pytest
from helpers.resampled import PAIR, PATH, PERCENTILE, R2, found, resampled, resamples_of, row
from helpers.written_rows import NO_DOUBT, of_test, tables_from

from plsmga.analyses.caveats import Untestable
from plsmga.analyses.differences.findings import NarrowJackknifeResults
from plsmga.analyses.estimates.draw_findings import (
    EmptyIntervals,
)
from plsmga.analyses.group_tests.findings import (
    Compared,
    TooFewPermutations,
    Unadjusted,
    UnequalSizes,
    family_caveats,
    unequal_sizes,
)
from plsmga.analyses.group_tests.rows import Family, GroupTestRow
from plsmga.analyses.invariance.findings import UnconfirmedMicom
from plsmga.analyses.prediction.analysis import EmptyBenchmark
from plsmga.analyses.published_tests.findings import NarrowBootstrapResults, narrow_bootstrap_results

SOURCES = replace(NO_DOUBT, small_groups=("a", "b", "c"), liberal_tests=("henseler", "welch"))


def test_sound_results_need_no_caveat():
    resamples = resamples_of({(name, ("a",)): resampled() for name in ("bootstrap", "jackknife")}, bootstrap=PERCENTILE)
    tables = {
        "differences": [row("jackknife", p=0.001, family=Family(3, "holm"))],
        "intervals": [vars(PATH) | {"method": "percentile", "lower": 0.0, "upper": 0.5}],
        "prediction": [{"group": "a", "indicator": "y", "rmse_lm": 0.9}],
    }
    assert found(resamples, tables) == []


def test_empty_tests_limits_and_benchmarks_are_named():
    tables = {
        "distances": [{"test": "distance", "matrix": "indicator", "distance": "geodesic", "significant": None}],
        "comparisons": [row("welch", None, p=None), row("henseler", False)],
        "intervals": [
            vars(PATH) | {"method": "bca", "lower": None, "upper": 0.5},
            vars(R2) | {"method": "shi", "lower": 0.1, "upper": None},
        ],
        "prediction": [{"group": "a", "indicator": "y", "rmse_lm": None}, {"group": "b", "rmse_lm": 0.9}],
    }
    assert found(resamples_of(), tables) == [
        EmptyIntervals((("bca", PATH), ("shi", R2))),
        EmptyBenchmark((("y", "a"),)),
        Untestable("distances", (("indicator", "geodesic"),)),
        Untestable("comparisons", (("welch", "loading", "X -> x1", "a", "b"),)),
    ]


@pytest.mark.parametrize(
    ("confirm", "verdicts", "warned"),
    [
        (False, ["none", "none", "partial"], True),
        (True, ["none"] * 3, False),
        (False, ["full"] * 3, False),
        (False, [], False),
    ],
)
def test_a_verdict_of_none_that_the_jackknife_was_not_asked_about(confirm, verdicts, warned):
    rows = [row("micom", construct=name, verdict=verdict) for name, verdict in zip("XXY", verdicts, strict=False)]
    resamples = resamples_of(micom={"confirm": confirm})
    assert found(resamples, {"invariance": rows} if rows else {}) == [UnconfirmedMicom(("X",))] * warned


def test_a_narrow_jackknife_result_is_named_once():
    tables = {"differences": [row("jackknife"), row("jackknife", kind="path")], "comparisons": [row("welch")]}
    expected = NarrowJackknifeResults((Compared("loading", "X -> x1", ("a", "b")),))
    assert found(resamples_of(), tables) == [expected]


@pytest.mark.parametrize(
    ("other", "warned"),
    [
        (row("henseler"), True),
        (row("permutation", False), True),
        ({"test": "confidence_set", "kind": "loading", "parameter": "X -> x1", **PAIR, "significant": True}, True),
        (row("henseler", p=0.001), False),
        (row("permutation"), False),
        *((row("permutation", **{column: "c"}), True) for column in ("kind", "parameter", "group_1", "group_2")),
    ],
)
def test_a_difference_that_only_liberal_tests_find_and_narrowly(other, warned):
    expected = [NarrowBootstrapResults((Compared("loading", "X -> x1", ("a", "b")),))] * warned
    assert list(narrow_bootstrap_results(tables_from({"comparisons": [row("welch"), other]}), SOURCES)) == expected


def test_a_clear_jackknife_result_lifts_the_doubt():
    tables = {"differences": [row("jackknife", p=0.001)], "comparisons": [row("welch")]}
    assert list(narrow_bootstrap_results(tables_from(tables), SOURCES)) == []


@pytest.mark.parametrize(
    ("families", "expected"),
    [
        ([Family(1, "none"), Family(5, "holm")], []),
        ([Family(2, "none")], [Unadjusted(2, pytest.approx(0.19))]),
        ([Family(2, "none"), Family(3, "none")], [Unadjusted(3, pytest.approx(0.271))]),
    ],
)
def test_the_family_wise_error_of_the_largest_unadjusted_family(families, expected):
    rows = [row("permutation", family=family) for family in families]
    assert found(resamples_of(alpha=0.1), {"comparisons": rows}) == expected


def test_too_few_permutations_name_the_most_that_each_test_needs():
    rows = [
        *(row("distance", family=Family(size, "holm", 9, 20 * size)) for size in (2, 3, 1)),
        row("omnibus", family=Family(4, "holm", 8, 80)),
        row("permutation", family=Family(3, "holm", 99)),
        row("confidence_set"),
    ]
    assert list(family_caveats(0.05, list(map(of_test, rows)))) == [
        TooFewPermutations("distance", 9, 60, 0.05),
        TooFewPermutations("omnibus", 8, 80, 0.05),
    ]


@pytest.mark.parametrize(("test", "pairs_only"), [("distance", True), ("micom", False)])
def test_only_the_distance_has_a_family_of_all_groups_that_could_still_reject(test, pairs_only):
    rows = [row(test, family=family) for family in (Family(1, "none", 39), Family(3, "holm", 39, 60))]
    assert list(family_caveats(0.05, list(map(of_test, rows)))) == [TooFewPermutations(test, 39, 60, 0.05, pairs_only)]


@pytest.mark.parametrize(
    ("largest", "decisions", "named", "robust"),
    [
        (61, {"omnibus": False, "permutation": False, "parametric": True}, ("permutation", "parametric", "omnibus"), 0),
        (60, {"permutation": True}, (), 0),
        (61, {"welch": True, "permutation": None}, (), 0),
        (61, {"permutation": True, "jackknife": False, "omnibus": False}, (), 1),
        (61, {"permutation": True, "studentized": False}, (), 1),
        (61, {"permutation": True, "jackknife": None}, ("permutation",), 0),
        (61, {"permutation": True, "jackknife": False, "omnibus": True}, ("omnibus",), 1),
    ],
)
def test_pooling_tests_with_one_group_over_twice_another(largest, decisions, named, robust):
    tables = {"comparisons": [row(test, significant) for test, significant in decisions.items()]}
    expected = [UnequalSizes("b", largest, "c", 30, named, bool(robust))] if named else []
    assert list(unequal_sizes({"a": 40, "b": largest, "c": 30}, tables_from(tables)[GroupTestRow])) == expected
