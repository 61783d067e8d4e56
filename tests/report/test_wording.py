"""The summary and the methods paragraph, read against the tables of the same run."""

import json

import numpy as np
import pytest
from support import INDICATORS, analyse, one, survey, where

from plsmga.findings import caveats
from plsmga.report import text
from plsmga.report.sections.paper import cells

TWO = survey({"a": 150, "b": 150}, direct={"b": -0.4})
THREE = survey({"a": 120, "b": 120, "c": 120}, direct={"c": -0.5})
SAME = survey({"a": 80, "b": 80}).pipe(lambda frame: frame.assign(g=["a", "b"] * 80))
FEW = {"permutation": {"samples": 199}, "bootstrap": {"samples": 99, "intervals": []}}
STEPS = ["micom", "distance", "omnibus", "jackknife"]


def lines(results):
    return dict(line.split(": ", 1) for line in results.summary.splitlines())


def test_a_difference_is_given_with_its_estimates_in_order_and_its_interval():
    results = analyse(TWO, tests=["permutation", "jackknife"], **FEW)
    row = where(results.differences, parameter="X -> Y").iloc[0]
    first, second = (one(results.estimates, "estimate", group=g, kind="path", parameter="X -> Y") for g in "ab")
    assert first > 0 > second and lines(results)["4. Single effects"].startswith(
        f"The jackknife test finds differences in X -> Y in a vs b ({first:.3f} against {second:.3f}, 95% interval of"
        f" the difference {row.lower:.3f} to {row.upper:.3f}, p < 0.001, 2 of 2 tests). Where the test finds none"
    )


def test_where_nothing_differs_the_largest_possible_difference_is_given_and_step_2_stops():
    results = analyse(SAME, tests=STEPS, compare=["path", "r2"], **FEW)
    assert not results.differences.significant.any() and not results.distances.significant.any()
    said = lines(results)
    assert said["4. Single effects"].startswith("The jackknife test finds no difference. Differences as large as")
    for kind, name in (("path", "paths"), ("r2", "R²")):
        largest = where(results.differences, kind=kind)[["lower", "upper"]].abs().max(axis=None)
        assert f"{largest:.3f} in {name}" in said["4. Single effects"]
    assert said["2. All groups"].startswith("No difference") and said["Procedure"].startswith("It stops at step 2")


def test_equivalent_and_inconclusive_comparisons_are_listed_apart():
    margin = analyse(SAME, tests=["jackknife"], alpha=0.1).differences[["lower", "upper"]].abs().max(axis=1).mean()
    results = analyse(SAME, tests=["jackknife"], equivalence=float(margin))
    _, equivalent, inconclusive, _ = lines(results)["4. Single effects"].split(". ")
    assert set(results.differences.conclusion) == {"equivalent", "inconclusive"}
    for row in results.differences.itertuples():
        assert (row.parameter in equivalent, row.parameter in inconclusive) == (
            row.conclusion == "equivalent",
            row.conclusion == "inconclusive",
        )
    assert equivalent.startswith("Equivalent within") and "two one-sided tests" in results.methods


def test_a_comparison_that_is_called_equivalent_is_not_also_said_to_be_open():
    limits = analyse(SAME, tests=["jackknife"], alpha=0.1).differences[["lower", "upper"]].abs().max(axis=1)
    said = lines(analyse(SAME, tests=["jackknife"], equivalence=limits.max() + 0.001))["4. Single effects"]
    assert said.split(". ")[-1].startswith("Equivalent within") and "ruled out" not in said
    said = lines(analyse(SAME, tests=["jackknife"], equivalence=limits.max() - 0.001))["4. Single effects"]
    assert said.split(". ")[-1].startswith("Among those, differences as large as")


def test_only_significant_omnibus_results_are_listed():
    results = analyse(THREE, tests=STEPS, **FEW)
    assert list(results.omnibus.significant) == [False, False, True]
    assert lines(results)["2. All groups"].endswith("The omnibus test finds differences in X -> Y.")
    assert "For a vs b, it stops at step 3" in lines(results)["Procedure"]


@pytest.mark.parametrize(("tests", "samples"), [(["jackknife"], 199), (["micom", "distance", "permutation"], 5)])
def test_the_procedure_does_not_run_to_the_end_past_undecided_steps(tests, samples):
    said = lines(analyse(TWO, tests=tests, permutation={"samples": samples}))["Procedure"]
    assert said.startswith("It is incomplete: steps 1") and "runs to the end" not in said


def test_moderations_slopes_are_not_given_as_the_paths():
    frame = TWO.copy()
    frame.loc[frame.g == "b", ["y1", "y2", "y3"]] *= 2
    results = analyse(frame, tests=["moderation"], **FEW)
    slopes = where(results.comparisons, parameter="X -> Y").iloc[0]
    first, second = where(results.estimates, kind="path", parameter="X -> Y").estimate
    assert abs(first - slopes.estimate_1) > 0.05
    assert (
        f"({first:.3f} against {second:.3f}, tested as slopes on the pooled scores of {slopes.estimate_1:.3f} against"
        f" {slopes.estimate_2:.3f}"
    ) in results.summary


def test_a_difference_that_rests_on_weights_left_to_chance_is_called_doubtful():
    frame = survey({"a": 70, "b": 150}, direct={"a": 0.2})
    in_b = frame.g == "b"
    related = frame.loc[in_b, INDICATORS].assign(one=1).to_numpy()
    noise = np.random.default_rng(0).normal(size=(150, 3))
    frame.loc[in_b, ["x1", "x2", "x3"]] = noise - 0.8 * related @ np.linalg.lstsq(related, noise)[0]
    results = analyse(frame, tests=["jackknife"], model={"sign": "construct"})
    assert results.differences.p_adjusted.max() > 0.001
    assert "doubtful, as the weights of X may be left to chance in b" in results.summary
    assert caveats.WeakConstruct("X", ("b",)) in results.findings.warnings
    assert "doubtful" not in analyse(TWO, tests=["jackknife"]).summary


def test_findings_are_in_run_json_with_each_warnings_type_and_words(tmp_path):
    results = analyse(TWO, tests=["jackknife", "otg"], **FEW)
    results.write(tmp_path)
    record = json.loads((tmp_path / "run.json").read_text())
    found = record["findings"]
    assert [c["parameter"] for c in found["effects"]["comparisons"] if c["significant"]] == ["X -> Y"]
    assert found["courses"] == [{"pair": ["a", "b"], "stops_at": None, "undecided": [1, 2]}]
    assert [w["message"] for w in found["warnings"]] == record["warnings"]
    assert {"type": "liberal_test", "test": "otg"}.items() <= found["warnings"][0].items()
    assert results.findings.effects.lead == found["effects"]["lead"] == "jackknife"


@pytest.mark.parametrize(
    ("frame", "keys", "said", "unsaid"),
    [
        (
            TWO,
            {"tests": ["micom", "distance"]},
            ["of MICOM and the distance tests were not adjusted", "standard errors and unadjusted p-values"],
            ["Holm"],
        ),
        (
            THREE,
            {"tests": ["micom", "distance", "permutation", "welch"], "adjust": "maxt"},
            [
                "of MICOM and the distance tests were adjusted by Bonferroni's method over the pairs",
                "of the permutation test were adjusted by the Westfall-Young max-T method within each pair",
                "of the Welch-Satterthwaite t test were adjusted by Holm's method",
            ],
            [],
        ),
        (TWO, {"tests": ["welch"], "model": {"paths": "X -> Y", "constructs": {"X": "x1", "Y": "y1"}}}, [], ["Holm"]),
        (
            TWO,
            {"tests": ["welch", "moderation"], "compare": ["path", "r2"]},
            [
                "in path coefficients and R² were tested two-sided by the Welch-Satterthwaite t test (Sarstedt,"
                " Henseler and Ringle 2011). Differences in path coefficients were tested two-sided by the moderation"
            ],
            [],
        ),
        (
            THREE,
            {"data": {"groups": {"ab": ["a", "b"], "third": ["c"]}, "reverse": ["m1", "m2"]}},
            [
                "ab (n = 240, merged from a and b)",
                "third (n = 120, labelled c)",
                "m1 and m2 were reversed",
                "No values were",
            ],
            ["listwise"],
        ),
        (THREE, {"data": {"groups": ["a", "c"]}}, ["120 row(s) belonged to no analysed group"], ["merged", "reversed"]),
        (
            TWO,
            {
                "bootstrap": {"samples": 0, "r2": "fixed_correlations"},
                "standard_errors": "jackknife",
                "tests": ["jackknife", "welch"],
                "compare": ["r2"],
            },
            ["correlations held fixed, but refitted for the jackknife test"],
            ["bootstrap"],
        ),
        (
            TWO.assign(x1=TWO.x1.mask(TWO.index < 3)),
            {},
            ["3 row(s) that had missing values and were deleted listwise"],
            [],
        ),
    ],
)
def test_the_methods_paragraph_reports_what_ran_and_nothing_else(frame, keys, said, unsaid):
    text = analyse(frame, **FEW | keys).methods
    assert [part for part in said if part not in text] == [] and [part for part in unsaid if part in text] == []


def test_a_tables_note_names_the_adjustment_that_was_made():
    notes = {s.title.split(":")[0]: s.note for s in analyse(TWO, tests=STEPS, **FEW).document.sections}
    assert "not adjusted" in notes["Do the models differ? (distances of implied correlations)"]
    assert "adj. p is adjusted by Holm's method" in notes["Paths"]


def test_what_could_not_reject_is_named_and_marked_and_what_could_is_reported():
    results = analyse(THREE, tests=["distance"], permutation={"samples": 19})
    assert lines(results)["2. All groups"].startswith("The groups' models differ")
    assert lines(results)["3. Pairs"].startswith("No decision")
    assert any("no adjusted p of the distance test of pairs" in text for text in results.warnings)
    section = next(s for s in results.document.sections if s.title.startswith("Do the models"))
    assert [row[3][-1] for row in section.rows[1:5]] == ["*", "?", "?", "?"] and "too few permutations" in section.note


def test_a_skipped_test_is_not_asked_for_again():
    said = lines(analyse(TWO, tests=["micom", "jackknife"], permutation={"samples": 0}))
    assert said["1. Invariance"] == "Not tested; see the warnings." and "add distance" in said["2. All groups"]


@pytest.mark.parametrize("gaps", [0, 1])
def test_close_calls_say_that_imputed_values_follow_the_seed(gaps):
    frame = TWO.assign(x1=TWO.x1.mask(TWO.index < gaps))
    assert ("imputed values" in analyse(frame, data={"missing": "impute"}, tests=["jackknife"]).summary) == gaps


def test_a_ratio_without_a_bootstrap_is_announced():
    effects = {"share": "path(X, Y) / total(X, Y)", "half": "path(X, Y) / 2"}
    assert caveats.UncheckedRatios(("share",)) in analyse(TWO, effects=effects, tests=["jackknife"]).findings.warnings
    checked = analyse(TWO, effects=effects, tests=["jackknife"], **FEW)
    assert not any(isinstance(caveat, caveats.UncheckedRatios) for caveat in checked.findings.warnings)


@pytest.mark.parametrize(
    ("p", "shown", "in_a_paper"),
    [
        (0.0503, "0.0503", ".0503"),
        (0.05004, "0.05004", ".05004"),
        (0.0102, "0.0102", ".0102"),
        (3 * (1 / 60), "0.050", ".050"),
        (0.0496, "0.050", ".050"),
        (0.0512, "0.051", ".051"),
        (0.0004, "<0.001", "< .001"),
        (1, "1.000", "1.000"),
    ],
)
def test_a_p_above_alpha_is_never_rounded_down_to_it(p, shown, in_a_paper):
    assert (text.p_value(p), cells.p_value(p)) == (shown, in_a_paper)
