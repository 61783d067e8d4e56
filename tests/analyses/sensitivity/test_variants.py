"""The sensitivity checks against plain loops over the rows, and against runs on the changed data."""

import numpy as np
import pandas as pd
import pytest
from plain_stages import ITEMS, model_of, plain_stages, staged_survey
from statsmodels.stats.multitest import multipletests
from support import BLOCKS, INDICATORS, analyse, one, prepared, survey, where

from plsmga.analyses.sensitivity.variants import p_with_equal_weights

NUMBERS = ["estimate_1", "estimate_2", "se", "df", "p", "p_adjusted"]
TWO = survey({"a": 150, "b": 150}, direct={"b": -0.4})
STAGED = staged_survey({"a": 36, "b": 42}).pipe(lambda rows: rows.assign(w1=rows.w1 + (rows.g == "b"), x2=3 * rows.x2))
PATHS = ["H -> X", "H -> Y", "X -> Y", "W -> Y", "C -> Y", "X * W -> Y"]


def staged_model(whole):
    model = model_of(PATHS, {"H": ("AB", whole)}, controls={"Y": ["age"]})
    model["constructs"]["C"] = {"indicators": ITEMS["C"], "mode": "B"}
    return model


def cronbach(items):
    k = items.shape[1]
    return k / (k - 1) * (1 - k / np.corrcoef(items.T).sum())


def plain_variants(frame, model, centre):
    """By variant, the coefficients of H -> X and then those of Y. `centre` has the items' means in both groups."""
    written = {name: c if isinstance(c, dict) else {"indicators": c} for name, c in model["constructs"].items()}
    summed = {name: c | {"mode": "B" if c.get("mode") == "B" else "sum"} for name, c in written.items()}
    fit = plain_stages(frame, model | {"constructs": summed})
    alpha = {name: cronbach(frame[ITEMS[name]]) for name in "ABXWY"} | {"C": 1, "age": 1}
    alpha["H"] = 1 - sum(fit.values["weight", f"{part} -> H"] ** 2 * (1 - alpha[part]) for part in "AB")
    if written["H"]["mode"] == "A":
        alpha["H"] = cronbach(np.column_stack([fit.scores[part] for part in "AB"]))
    raw = {
        name: pd.Series({x: fit.values["weight", f"{x} -> {name}"] / frame[x].std(ddof=0) for x in ITEMS[name]})
        for name in "ABCXWY"
    }
    raw["H"] = pd.concat([fit.values["weight", f"{part} -> H"] * raw[part] for part in "AB"])
    sd = {name: 1 / weights.sum() for name, weights in raw.items()} | {"age": frame.age.std(ddof=0)}
    z = pd.DataFrame(
        {name: fit.scores[name] for name in "HXWC"} | {"age": (frame.age - frame.age.mean()).to_numpy() / sd["age"]}
    )
    z = z.assign(XW=z.X * z.W, Y=fit.scores["Y"])

    # Bohrnstedt and Marwell: the error of X·W has the variance θx + θw − θx·θw.
    errors = {name: 1 - alpha[name] for name in z if name != "XW"}
    errors["XW"] = errors["X"] + errors["W"] - errors["X"] * errors["W"]
    true = z.cov(ddof=0) - np.diag([errors[name] for name in z])
    predictors = ["H", "X", "W", "C", "XW", "age"]
    b = pd.Series(np.linalg.solve(true.loc[predictors, predictors], true.Y[predictors]), predictors)
    first = true.H.X / true.H.H
    root = np.sqrt(pd.Series(alpha | {"XW": alpha["X"] * alpha["W"]}))
    origin = {name: raw[name] @ (centre - frame[centre.index].mean())[ITEMS[name]] for name in "XW"}
    moved = b + pd.Series({"X": b.XW * origin["W"], "W": b.XW * origin["X"]}).reindex(predictors, fill_value=0)
    units = pd.Series(sd | {"XW": sd["X"] * sd["W"]})
    return {
        "equal_weights": [*(fit.values["path", path] for path in PATHS), fit.values["control", "age -> Y"]],
        "reliability": [first * root.H / root.X, *(b * root[predictors] / root.Y)],
        "scale": [first * units.X / units.H, *(moved * units.Y / units[predictors])],
    }


@pytest.mark.parametrize(("whole", "design"), [("A", False), ("B", True)])
def test_a_model_in_stages_equals_plain_loops_also_with_clusters_and_weights(whole, design):
    frame, model = STAGED.assign(team=np.arange(78) // (3 if design else 1), weight=1), staged_model(whole)
    if design:
        frame["weight"] = 1 + np.arange(78) % 2
    data = {"id": "team", "weight": "weight"} if design else {}
    results = analyse(frame, model=model, data=data, tests=["jackknife"], compare=["path", "control"])
    # Both groups' weights have the same mean, so that repeating rows pools them as they are.
    repeated = frame.loc[frame.index.repeat(frame.weight)]
    centre, estimates, variances = repeated[ITEMS["X"] + ITEMS["W"]].mean(), [], []
    for _, rows in repeated.groupby("g"):
        estimates.append(plain_variants(rows, model, centre))
        left_out = [plain_variants(rows[rows.team != team], model, centre) for team in rows.team.unique()]
        variances.append({v: (len(left_out) - 1) * np.var([own[v] for own in left_out], axis=0) for v in left_out[0]})
    for variant in ("equal_weights", "reliability", "scale"):
        found = where(results.sensitivity, variant=variant)
        expected = [*(own[variant] for own in estimates), np.sqrt(variances[0][variant] + variances[1][variant])]
        np.testing.assert_allclose(found[["estimate_1", "estimate_2", "se"]].T, expected, rtol=1e-4, atol=1e-5)
        np.testing.assert_allclose(found.p_adjusted, multipletests(found.p, method="holm")[1])


def test_a_panel_leaves_a_respondent_out_of_both_waves_in_every_variant():
    frame = TWO.assign(person=np.arange(300) % 150)
    sums = {"constructs": {name: {"indicators": items, "mode": "sum"} for name, items in BLOCKS.items()}}
    found = where(analyse(frame, data={"id": "person"}, tests=["jackknife"]).sensitivity, variant="equal_weights")
    expected = analyse(frame, data={"id": "person"}, model=sums, tests=["jackknife"]).differences
    np.testing.assert_allclose(found[NUMBERS], expected[NUMBERS], atol=1e-9)


def test_the_tests_against_zero_with_equal_weights_equal_those_of_sum_scales():
    frame, sums = survey(), {name: {"indicators": items, "mode": "sum"} for name, items in BLOCKS.items()}
    study = prepared(frame).plan.study
    expected = where(analyse(frame, model={"constructs": sums}, standard_errors="jackknife").estimates, group="a")
    np.testing.assert_allclose(p_with_equal_weights(study, study.groups[0]), expected.p[:3], rtol=1e-6)


def test_effects_of_paths_are_checked_in_their_own_units_and_the_measurement_is_not():
    effects = {"paths": "path(X, Y) - path(M, Y)", "mixed": "path(X, Y) * loading(Y, y1)"}
    frame = TWO.assign(**{name: 100 * TWO[name] for name in BLOCKS["Y"]})
    results = analyse(frame, tests=["jackknife"], compare="all", effects=effects)
    scale = where(results.sensitivity, variant="scale").set_index(["kind", "parameter"]).estimate_1
    assert {kind for kind, _ in scale.index} == {"path", "specific_indirect", "indirect", "total", "custom"}
    assert list(scale["custom"].index) == ["paths"] and scale["path", "M -> Y"] == pytest.approx(45, abs=15)
    assert scale["total", "X -> Y"] == pytest.approx(
        scale["path", "X -> Y"] + scale["path", "X -> M"] * scale["path", "M -> Y"]
    )
    checked = results.differences.set_index(["kind", "parameter"]).index.isin(scale.index)
    assert list(results.differences.robust.notna()) == list(results.differences.significant & checked)
    assert one(results.differences, "robust", kind="path", parameter="X -> Y")
    assert "sensitivity" not in analyse(TWO, tests=["jackknife"], compare=["r2"]).tables


def test_the_slopes_of_a_binary_moderator_on_the_answers_scale_are_plain_regressions():
    rng = np.random.default_rng(0)
    x, member = rng.normal(size=200), 1.0 * (rng.random(200) < np.repeat([0.3, 0.7], 100))
    frame = pd.DataFrame(
        {"x": 3 * x, "member": member, "y": x * member + rng.normal(size=200), "g": np.repeat(["a", "b"], 100)}
    )
    model = {"constructs": {"X": "x", "M": "member", "Y": "y"}, "paths": "X, M, X * M -> Y"}
    table = analyse(frame, model=model, tests=["jackknife"], compare=["simple_slope"]).sensitivity
    assert set(table.variant) == {"scale"}
    for value in (0, 1):
        slopes = [np.polyfit(rows.x, rows.y, 1)[0] for _, rows in frame[frame.member == value].groupby("g")]
        found = where(table, parameter=f"X -> Y for member = {value}")[["estimate_1", "estimate_2"]]
        np.testing.assert_allclose(found.iloc[0], slopes)


def test_an_item_with_a_negative_loading_counts_reversed():
    found, expected = (analyse(rows, tests=["jackknife"]).sensitivity for rows in (TWO.assign(x3=9 - TWO.x3), TWO))
    np.testing.assert_allclose(found[NUMBERS], expected[NUMBERS], atol=1e-9)


def test_mode_b_gets_equal_weights_only_if_it_is_unrelated_to_its_neighbours():
    model = {"constructs": {"X": {"indicators": BLOCKS["X"], "mode": "B"}, "Y": ["y1"]}, "paths": "X -> Y"}
    assert set(analyse(survey({"a": 90, "b": 90}), model=model, tests=["jackknife"]).sensitivity.variant) == {"scale"}
    frame = TWO.assign(y1=np.random.default_rng(0).normal(size=300))
    found = where(analyse(frame, model=model, tests=["jackknife"]).sensitivity, variant="equal_weights").iloc[0]
    rows = frame[frame.g == "a"]
    z = (rows[BLOCKS["X"]] / rows[BLOCKS["X"]].std()).to_numpy()
    signed_sums = (z @ [1, second, third] for second in (1, -1) for third in (1, -1))
    assert any(abs(found.estimate_1) == pytest.approx(abs(np.corrcoef(own, rows.y1)[0, 1])) for own in signed_sums)


def test_the_units_of_mode_b_items_change_no_check():
    model = {"constructs": BLOCKS | {"X": {"indicators": BLOCKS["X"], "mode": "B"}}}
    frames = TWO.assign(x1=TWO.x1 * 10_000, x2=TWO.x2 * 12), TWO.assign(x2=TWO.x2 / 50, x3=TWO.x3 * 7)
    first, second = (analyse(frame, model=model, tests=["jackknife"]) for frame in frames)
    np.testing.assert_allclose(first.sensitivity[NUMBERS], second.sensitivity[NUMBERS], rtol=1e-5, atol=1e-9)
    assert one(first.differences, "robust", parameter="X -> Y")


def test_under_plsc_equal_weights_do_not_bring_the_attenuation_back():
    table = analyse(TWO, model={"consistent": True}, tests=["jackknife"]).sensitivity
    rows = TWO[TWO.g == "a"]
    x, m = ((rows[items] / rows[items].std()).sum(axis=1) for items in (BLOCKS["X"], BLOCKS["M"]))
    expected = np.corrcoef(x, m)[0, 1] / np.sqrt(cronbach(rows[BLOCKS["X"]]) * cronbach(rows[BLOCKS["M"]]))
    assert one(table, "estimate_1", variant="equal_weights", parameter="X -> M") == pytest.approx(expected)


def test_careful_responses_equal_a_run_without_those_rows_which_are_judged_before_reversal():
    frame = TWO.assign(m2=8 - TWO.m2)
    careless = pd.DataFrame(dict.fromkeys(INDICATORS, (2, 5, 5, 7))).assign(g="b")
    keys = {"data": {"reverse": ["m2"]}, "tests": ["jackknife"]}
    results, clean = analyse(pd.concat([frame, careless, frame.head(3)]), **keys), analyse(frame, **keys)
    found = where(results.sensitivity, variant="careful_responses")
    np.testing.assert_allclose(found[NUMBERS], clean.differences[NUMBERS], atol=1e-9)
    assert "careful_responses" not in set(clean.sensitivity.variant)


@pytest.mark.parametrize(
    ("policy", "rows", "other"),
    [("mean", 1, "listwise"), ("impute", 9, "listwise"), ("listwise", 8, "impute"), ("listwise", 7, None)],
)
def test_missing_values_equal_a_run_with_the_other_treatment(policy, rows, other):
    frame = TWO.assign(x1=TWO.x1.mask(TWO.index < rows))
    found = where(analyse(frame, data={"missing": policy}, tests=["jackknife"]).sensitivity, variant="missing_values")
    expected = analyse(frame, data={"missing": other}, tests=["jackknife"]).differences if other else found.head(0)
    np.testing.assert_allclose(found[NUMBERS], expected[NUMBERS], atol=1e-9)


def test_a_moderator_that_was_not_answered_is_never_imputed():
    frame = STAGED.copy()
    frame.loc[:9, ITEMS["W"]] = np.nan
    results = analyse(frame, model=model_of(["X -> Y", "W -> Y", "X * W -> Y"]), tests=["jackknife"])
    assert "missing_values" not in set(results.sensitivity.variant)
    assert "loses 10 of its 36 rows" in results.warnings[0] and "impute" not in results.warnings[0]


def test_a_check_that_cannot_be_estimated_does_not_hold():
    frame = TWO.assign(x1=TWO.x1.mask(TWO.index < 75), x2=TWO.x2.mask((TWO.index >= 73) & (TWO.g == "a")))
    results = analyse(frame, data={"missing": "impute"}, tests=["jackknife"])
    check = where(results.sensitivity, variant="missing_values", parameter="X -> Y").iloc[0]
    assert np.isnan(check.p) and not check.holds and not one(results.differences, "robust", parameter="X -> Y")
    assert "It cannot be estimated with listwise deletion" in results.summary


def test_a_variant_that_is_significant_in_the_other_direction_does_not_hold():
    frame = survey({"a": 300, "b": 300}, direct={"a": 0.9, "b": 0.2})
    frame.loc[frame.g == "b", BLOCKS["Y"]] *= 12
    results = analyse(frame, tests=["jackknife"])
    check = where(results.sensitivity, variant="scale", parameter="X -> Y").iloc[0]
    assert check.p_adjusted < 0.05 and check.difference < 0 < one(results.differences, "difference", parameter="X -> Y")
    assert not check.holds and "Unequal variances may explain it" in results.summary
