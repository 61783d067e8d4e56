"""Simulated surveys whose truth is known, and on which a summary is easily wrong; see cases/conclusions/."""

import numpy as np
import pandas as pd
import pytest
from support import ROOT, one, where

import plsmga
from plsmga.analyses.sample.caveats import RareCategories

CASES = ROOT / "tests/cases/conclusions"
JACKKNIFE = {"tests": ["jackknife"], "bootstrap.samples": 0}


def run(case, spec="spec", **overrides):
    return plsmga.run(CASES / case / f"{spec}.yaml", overrides=overrides, jobs=1)


def said(results):
    return dict(results.document.summary)


@pytest.mark.parametrize(
    ("case", "variant", "estimates", "sentence"),
    [
        ("spread", "scale", (0.441, 0.408), "Unequal variances may explain it: in the answers' own units it is 0.441"),
        ("reliability", "reliability", (0.576, 0.501), "not significant after a correction for reliability (0.576"),
        ("moderator_means", "scale", None, "not significant in the answers' own units"),
        ("straightliners", "careful_responses", None, "without straight-lined or duplicate rows"),
        ("export_twice", "careful_responses", None, "without straight-lined or duplicate rows"),
        ("gaps_in_one_column", "missing_values", None, "Missing values may explain it: with listwise deletion"),
        ("gaps_in_a_moderator", "missing_values", None, "Missing values may explain it: with listwise deletion"),
    ],
)
def test_an_artefact_is_significant_but_not_robust(case, variant, estimates, sentence):
    results = run(case, **JACKKNIFE)
    found = where(results.differences, significant=True)
    assert len(found) and list(found.robust) == [False] * len(found)
    checks = where(results.sensitivity, variant=variant).set_index("parameter").loc[found.parameter]
    assert not checks.holds.any() and sentence in said(results)["Differences"]
    assert said(results)["Differences"].count("but that is not robust") == len(found)
    if estimates:
        assert tuple(checks[["estimate_1", "estimate_2"]].iloc[0]) == pytest.approx(estimates, abs=5e-4)


def test_a_real_difference_leads_and_is_robust_although_the_test_over_all_indicators_misses_it():
    results = run("real_difference", **{"bootstrap.samples": 0, "tests": ["micom", "distance", "jackknife"]})
    assert dict(results.differences.set_index("parameter").robust.dropna()) == {"F -> G": True}
    assert results.summary.startswith("Differences: F -> G is stronger in group A than in group B (0.469 against 0.231")
    assert "That is robust" in results.summary and "exploratory" not in results.summary
    whole = said(results)["Whole model"]
    assert whole.startswith("Over all indicators, no difference") and "structural model, the groups differ" in whole
    assert "would stop at the test over all indicators" in whole
    assert all("standardized within groups" in text for text in (results.summary, results.methods))


@pytest.mark.parametrize("case", ["same_groups", "large_groups"])
def test_groups_that_are_measured_alike_are_comparable(case):
    keys = {"tests": ["micom"], "bootstrap.samples": 0, "permutation.samples": 999}
    results, published = run(case, **keys), run(case, **keys, **{"micom.confirm": False})
    assert "none" in set(published.invariance.verdict) and "none" not in set(results.invariance.verdict)
    assert said(results)["Comparability"].startswith("The groups are comparable") and not results.warnings


def test_only_the_margin_saves_groups_so_large_that_any_difference_is_significant():
    results = run(
        "large_groups", **{"tests": ["micom"], "bootstrap.samples": 0, "permutation.samples": 199, "micom.margin": 1}
    )
    row = where(results.invariance, construct="A", measure="compositional").iloc[0]
    assert row.verdict == "none" and row.statistic == pytest.approx(0.99997, abs=1e-5)


def test_a_weak_path_gives_one_warning_and_its_scale_is_not_called_unreliable():
    results = run("healthy")
    (warning,) = results.warnings
    assert "weights of D are unstable in group A" in warning and "Cronbach's alpha is fine (0.87)" in warning
    assert "missed" not in said(results)["Measurement"] and any("R² is biased" in text for text in results.notes)


def test_straightliners_are_named_before_the_findings():
    results = run("straightliners", **JACKKNIFE)
    assert results.summary.startswith(f"Caution: {results.warnings[0]}\nDifferences:")
    assert "30 of 300 in group B (rows 302, 303" in results.warnings[0]


@pytest.mark.parametrize(
    ("case", "construct", "remedy"), [("gaps_in_one_column", "Y", "impute"), ("gaps_in_a_moderator", "M", "listwise")]
)
def test_filled_in_values_are_counted_by_construct(case, construct, remedy):
    frame = pd.read_csv(CASES / case / "data.csv")
    share = frame[frame.g == "B"][f"{construct.lower()}1"].isna().mean()
    (warning,) = run(case, **JACKKNIFE).warnings
    assert f"'B', {share:.1%} of the values of {construct}" in warning and warning.endswith(f"data.missing: {remedy}.")
    assert "impute" not in run("gaps_in_a_moderator", **JACKKNIFE, **{"data.missing": "mean"}).warnings[0]


@pytest.mark.parametrize("case", ["export_twice", "repeated_ids"])
def test_repeated_rows_give_one_warning_which_names_the_id(case):
    (warning,) = run(case, **{"tests": [], "bootstrap.samples": 0}).warnings
    assert "repeat all answers of an earlier one: 200 of" in warning and "set data.id: id" in warning
    assert run("repeated_ids", "with_id", **{"bootstrap.samples": 0}).warnings == []


def test_sum_scales_have_their_alpha_and_htmt_and_what_is_not_judged_is_said():
    results, frame = run("sum_scales", **{"bootstrap.samples": 0}), pd.read_csv(CASES / "sum_scales/data.csv")
    alpha = 1.5 * (1 - 3 / frame[["y1", "y2", "y3"]].corr().to_numpy().sum())
    assert one(results.quality, "value", measure="cronbach_alpha", construct="Y") == pytest.approx(alpha)
    r = frame.iloc[:, :6].corr().abs().to_numpy()
    htmt = r[:3, 3:].mean() / np.sqrt((r[:3, :3].sum() - 3) * (r[3:, 3:].sum() - 3) / 36)
    missed = f"Cronbach's alpha of A, B and Y >= 0.7 ({alpha:.3f} for Y); HTMT < 0.9 ({htmt:.3f} for A with B)"
    assert missed in results.summary
    assert "Not judged: the reliability of single items (Age and Tenure)" in results.summary


def test_likely_missing_codes_open_the_findings_as_the_only_warning():
    results = run("unlisted_codes", **JACKKNIFE)
    (warning,) = results.warnings
    assert results.summary.startswith(f"Caution: {warning}") and "data.missing_codes: [98, 99]" in warning


def test_the_rows_that_are_lost_add_up():
    results = run("row_counts", **JACKKNIFE)
    assert "loses 55 of its 150 rows to missing values (40 lack some answers, and 15 all)" in results.warnings[0]
    assert one(results.quality, "value", group="north", measure="n") == 150 - 55


def test_a_rare_reference_category_is_warned_of_and_can_be_changed():
    before, after = run("rare_reference"), run("rare_reference", **{"data.reference": {"sex": "female"}})
    assert "Only 2 row(s) of group A have sex = diverse" in before.warnings[0]
    assert before.warnings[0].endswith("Set data.reference: {sex: female}.")
    old, new = (where(r.estimates, group="A", kind="control").set_index("parameter").estimate for r in (before, after))
    male, female = old["sex = male -> Y"], old["sex = female -> Y"]
    assert dict(new) == pytest.approx({"sex = diverse -> Y": -female, "sex = male -> Y": male - female})
    assert "dummies against female" in after.methods
    rare = [c for c in (*after.findings.warnings, *after.findings.notes) if isinstance(c, RareCategories)]
    assert [own.is_reference for own in rare[0].categories] == [False, False]


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"data.reference": {"sex": "femal"}}, "Did you mean 'female'"),
        ({"data.reference": {"age": "1"}}, "which is no control"),
        ({"data.reference": {"z1": "1"}, "model.controls": {"Y": ["z1"]}, "model.constructs.Z": ["z2"]}, "is a number"),
    ],
)
def test_a_reference_that_is_no_category_is_an_error(overrides, message):
    with pytest.raises(plsmga.InputError, match=message):
        run("rare_reference", **overrides)


def test_a_binary_moderator_is_shown_by_its_categories_alone(capsys):
    run("binary_moderator", **{"bootstrap.samples": 99}).show(full=True)
    shown = " ".join(capsys.readouterr().out.split())
    assert "X -> Y for member = 0 -0.047" in shown and "X -> Y for member = 1 0.758" in shown
    assert "at Member" not in shown and "along Member" not in shown
    run("moderator_means", **JACKKNIFE).show()
    shown = capsys.readouterr().out
    assert all(f"X -> Y at M = {level} " in shown for level in ("−1 SD", "mean", "+1 SD"))
