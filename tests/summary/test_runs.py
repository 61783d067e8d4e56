"""What the summary, the warnings and the methods paragraph say of real runs."""

import numpy as np
import pytest
from helpers.group_tests import BOOTSTRAP, PAIR, THREE
from support import analyse, one, survey, where


def test_micom_verdicts_and_where_the_procedure_stops():
    frame = survey({"a": 200, "b": 200})
    second = frame.g == "b"
    frame.loc[second, "x1"] = np.random.default_rng(1).normal(size=200)
    frame.loc[second, ["m1", "m2"]] += 0.6
    results = analyse(frame, tests=["micom"], permutation={"samples": 499})
    assert dict(zip(results.invariance.construct, results.invariance.verdict, strict=True)) == {
        "X": "none",
        "M": "partial",
        "Y": "full",
    }
    row = where(results.invariance, construct="X", measure="compositional").iloc[0]
    assert row.statistic < row.null_lower < row.null_upper <= 1
    assert f"so not comparable: X (a vs b, c = {row.statistic:.3f})" in results.summary
    assert "would stop at invariance" in results.summary
    assert "the mean of M is higher in group b than in group a" in results.summary


def test_the_summary_opens_with_the_answer_and_names_close_calls():
    frame = survey({"a": 150, "b": 150, "c": 150}, direct={"c": -0.5})
    results = analyse(frame, tests=["distance", "omnibus", "permutation"], permutation={"samples": 999})
    said = dict(results.document.summary)
    assert list(said)[:5] == ["Differences", "Not ruled out", "Comparability", "Whole model", "Measurement"]
    assert "X -> Y is higher in group a than in group c" in said["Differences"]
    assert "the groups differ" in said["Whole model"] and "a vs c" in said["Whole model"]
    assert "a vs b" not in said["Whole model"] and results.findings.courses[0].stops_at == 3
    p = one(results.comparisons, "p", parameter="X -> M", **PAIR)
    close = analyse(frame, tests=["permutation"], permutation={"samples": 999}, adjust="none", alpha=p - 0.002)
    assert (
        "Another seed could decide otherwise" in close.summary and "X -> M in a vs b" in close.summary.splitlines()[-1]
    )


def test_the_methods_paragraph_reports_streukens_table_3():
    text = analyse(THREE, bootstrap={"samples": 1200}, tests=["welch"], alpha=0.1).methods
    for fact in (
        "1,200 nonparametric bootstrap samples",
        "each of its group's size",
        "a (n = 45)",
        "(BCa)",
        "No sign changes",
        "path coefficients",
        "level was 0.1",
        "plsmga 0.",
    ):
        assert fact in text


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        (
            {"tests": ["permutation"], "permutation": {"samples": 99}},
            "no adjusted p of the permutation test can reach 0.05",
        ),
        ({"tests": ["permutation"], "permutation": {"samples": 200}}, "add jackknife or studentized"),
        ({"tests": ["welch", "henseler"]}, "Skipped welch, henseler: bootstrap.samples is 0"),
    ],
)
def test_warnings_about_the_design(keys, expected):
    assert any(expected in text for text in analyse(survey({"a": 30, "b": 70, "c": 40}), **keys).warnings)


def test_the_summary_draws_no_conclusion_from_a_test_that_could_not_reject():
    results = analyse(
        THREE, tests=["micom", "distance", "permutation", "welch"], permutation={"samples": 10}, bootstrap=BOOTSTRAP
    )
    assert results.summary.count("No decision was possible") == 2 and "would stop" not in results.summary
    assert "goes by the Welch-Satterthwaite t test" in results.summary


def test_the_family_wise_error_is_stated_for_distances_too():
    warnings = analyse(THREE, tests=["distance"], permutation={"samples": 39}, adjust="none").warnings
    assert any("up to 3 comparisons" in text and "14.3%" in text for text in warnings)
    assert any("37.0%" in text for text in analyse(THREE, bootstrap=BOOTSTRAP, tests=["welch"], adjust="none").warnings)


def test_a_narrow_result_of_bootstrap_tests_alone_in_small_groups_is_announced():
    keys = {"bootstrap": BOOTSTRAP, "tests": ["welch"], "adjust": "none", "data": {"groups": ["a", "c"]}}
    alpha = 2 * one(analyse(THREE, **keys).comparisons, "p", parameter="X -> Y")
    assert any(
        "Only bootstrap tests find a difference for X -> Y" in text
        for text in analyse(THREE, alpha=alpha, **keys).warnings
    )


def test_an_effect_that_is_always_zero_has_no_test():
    effects = {"zero": "total(X, Y) - path(X, Y) - indirect(X, Y)", "tiny": "path(X, Y) / 1e6"}
    table = analyse(THREE, effects=effects, compare=["custom"], bootstrap=BOOTSTRAP, tests=["welch"]).comparisons
    assert set(table.parameter) == {"tiny"}


def test_the_methods_paragraph_says_what_ran():
    text = analyse(THREE, model={"consistent": True}, cross_validation={"folds": 50}).methods
    assert (
        "50 folds, 10 repetitions or, in smaller groups, leave-one-out" in text and "without PLSc's correction" in text
    )
