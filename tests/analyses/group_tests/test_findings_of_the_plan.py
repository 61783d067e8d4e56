"""The caveats of the tests that are planned."""

import pytest
from helpers.planned import factor, found

from plsmga.analyses.caveats import SkippedTests
from plsmga.analyses.group_tests.findings import LiberalTest, PermutedMeasurement


def test_sound_data_and_the_default_tests_need_no_caveat():
    tests = ["micom", "distance", "omnibus", "jackknife", "permutation", "parametric", "welch", "henseler"]
    assert found(factor(), factor(), factor(), tests=tests, bootstrap={"samples": 99}) == []


def test_skipped_tests_are_named_with_their_reason():
    assert found(tests=["welch", "henseler"]) == [SkippedTests(("welch", "henseler"), "bootstrap.samples is 0")]


def test_liberal_tests():
    warned = found(tests=["otg", "welch", "confidence_set"], bootstrap={"samples": 99})
    assert warned == [LiberalTest("otg"), LiberalTest("confidence_set")]


@pytest.mark.parametrize(
    ("tests", "compare", "expected"),
    [
        (["omnibus", "permutation", "parametric"], ["all"], (("permutation", "omnibus"), ("loading", "weight"))),
        (["permutation"], ["path", "weight"], (("permutation",), ("weight",))),
        (["permutation"], ["path", "r2"], None),
        (["parametric", "jackknife"], ["all"], None),
    ],
)
def test_permutation_tests_of_loadings_and_weights(tests, compare, expected):
    warned = found(factor(), factor(), factor(), tests=tests, compare=compare, bootstrap={"samples": 99})
    assert warned == ([PermutedMeasurement(*expected)] if expected else [])
