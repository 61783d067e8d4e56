"""Higher-order constructs, products and controls against the row-by-row computation, on the same resamples."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from plain import ols, repeated, z
from plain_stages import ITEMS, frame_of, model_of, plain_stages, staged_survey
from scipy import stats
from support import analyse, finished, job_of, make_spec, one, prepared, where

import plsmga

TWO_WHOLES = ["H -> X", "H -> K", "X -> K", "K -> Y", "X -> Y"]
MODERATED = ["H -> X", "H -> Y", "X -> Y", "W -> Y", "X * W -> Y"]
THREE_WAY = [*MODERATED, "H * X -> Y", "H * W -> Y", "X * W * H -> Y"]
CONTROLS = {"Y": ["age", "kind"], "X": ["age"]}
MODELS = {
    **{
        f"{approach} {first} {second}": model_of(
            TWO_WHOLES, {"H": ("AB", first), "K": ("CD", second)}, higher_order=approach
        )
        for approach in ("disjoint", "embedded")
        for first, second in (("A", "B"), ("B", "sum"), ("sum", "A"))
    },
    "three-way": model_of(THREE_WAY, {"H": ("AB", "A")}, controls=CONTROLS),
    "embedded product": model_of([*MODERATED, "H * W -> Y"], {"H": ("AB", "B")}, higher_order="embedded"),
    "cubic": model_of(["X -> Y", "W -> Y", "X * X -> Y", "X * X * X -> Y"]),
    "controls": model_of(["X -> Y", "W -> X"], controls=CONTROLS),
}
FULL = model_of(MODERATED, {"H": ("AB", "A")}, controls=CONTROLS)
SOME = [pytest.param(MODELS[name], id=name) for name in ("disjoint A B", "embedded product", "three-way")]
DATA = staged_survey()


def assert_same(parameters, values, expected):
    found = {(p.kind, p.label): value for p, value in zip(parameters.all, values, strict=False)}
    wanted = {key: value for key, value in expected.values.items() if key in found}
    assert len(wanted) >= parameters.base_count
    assert {key: found[key] for key in wanted} == pytest.approx(wanted, abs=2e-6)


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_estimates_and_scores(model):
    ready = prepared(DATA, model=model)
    study, scores = ready.plan.study, finished(ready).scores
    for sample in study.groups:
        expected = plain_stages(DATA[DATA.g == sample.name], model)
        assert_same(study.parameters, sample.estimates, expected)
        np.testing.assert_allclose(scores.loc[sample.name], z(pd.DataFrame(expected.scores)[scores.columns]), atol=2e-6)


@pytest.mark.parametrize("model", SOME)
def test_every_stage_is_refitted_in_the_bootstrap_its_second_level_and_the_jackknife(model):
    ready = prepared(DATA, model=model, bootstrap={"samples": 4, "intervals": ["bca", "shi"], "inner_samples": 2})
    study, sample = ready.plan.study, ready.plan.study.groups[0]

    def expected(counts):
        return plain_stages(frame_of(study.model, repeated(sample.rows, counts)), model)

    bootstrap, jackknife, second = (job_of(ready, name, "a") for name in ("bootstrap", "jackknife", "shi"))
    for counts, values in zip(bootstrap.counts(range(4)), bootstrap.run(range(4))["bootstrap"].values.T, strict=True):
        assert_same(study.parameters, values, expected(counts))
    for row, values in enumerate(jackknife.run(range(3))["jackknife"].values.T):
        assert_same(study.parameters, values, expected(np.arange(sample.n) != row))
    inner = [expected(counts).values for counts in next(second.counts(second.parents(range(1)), range(1)))]
    means = expected(np.ones(sample.n))
    means.values = {key: (inner[0][key] + inner[1][key]) / 2 for key in inner[0]}
    assert_same(study.parameters, second.run(range(1))["shi"].values[len(study.parameters) :, 0], means)


@pytest.mark.parametrize(("unit", "single"), [(1, True), (1001, False)], ids=["ratings", "amounts"])
@pytest.mark.parametrize("model", [FULL, MODELS["controls"]], ids=["product", "controls"])
def test_whole_numbers_are_bootstrapped_like_any_others(model, unit, single):
    numeric = DATA.assign(age=DATA.age / 10).select_dtypes("number")
    ready = prepared(DATA.assign(**(unit * numeric).round()), model=model, bootstrap={"samples": 3})
    study, sample, job = ready.plan.study, ready.plan.study.groups[0], job_of(ready, "bootstrap", "a")
    assert (sample.for_bootstrap(study.model).values.dtype == np.float32) == single
    for counts, values in zip(job.counts(range(3)), job.run(range(3))["bootstrap"].values.T, strict=True):
        assert_same(study.parameters, values, plain_stages(frame_of(study.model, repeated(sample.rows, counts)), model))


@pytest.mark.parametrize("standardize", [True, False])
@pytest.mark.parametrize("model", SOME)
def test_permutations_refit_every_stage(model, standardize):
    keys = {"tests": ["permutation"], "compare": ["path", "control", "weight", "r2"]}
    ready = prepared(DATA, model=model, permutation={"samples": 3, "standardize": standardize}, **keys)
    study, job = ready.plan.study, job_of(ready, "permutation", "a", "b")
    # A dummy keeps its unit, but is centred as the outcome is.
    rows = [np.where(study.model.dummies, s.rows - s.rows.mean(axis=0), z(s.rows)) for s in study.groups]
    rows = np.vstack(rows if standardize else [s.rows for s in study.groups])
    names = list(zip(*study.names(study.compared).values(), strict=True))
    for labels, found in zip(job.labels(range(3))[1:], job.run(range(3))["permutation"].values.T, strict=True):
        first, second = (plain_stages(frame_of(study.model, rows[labels == g]), model).values for g in (0, 1))
        np.testing.assert_allclose(found, [first[name] - second[name] for name in names], atol=4e-6)


@pytest.mark.parametrize("approach", ["disjoint", "embedded"])
def test_micom_takes_a_whole_as_its_weights_on_the_items(approach):
    model = FULL | {"higher_order": approach}
    table = analyse(DATA, model=model, tests=["micom"], permutation={"samples": 39}).invariance
    scores = []
    for group in "ab":
        w = plain_stages(DATA[DATA.g == group], model).values
        on_items = {
            x: w["weight", f"{x} -> {part}"] * w["weight", f"{part} -> H"] for part in "AB" for x in ITEMS[part]
        }
        scores.append(z(DATA[list(on_items)]) @ pd.Series(on_items))
    pooled = pd.Series(z(plain_stages(DATA, model).scores["H"])).groupby(DATA.g)
    expected = [np.corrcoef(scores)[0, 1], -pooled.mean().diff().iloc[1], -np.log(pooled.var()).diff().iloc[1]]
    np.testing.assert_allclose(where(table, construct="H").statistic, expected, atol=2e-6)
    assert set(table.construct) == set("ABHXWY") and table.p_jackknife.notna().sum() == 6


def test_distances_are_those_of_the_second_stage_on_the_parts_scores():
    keys = {"tests": ["distance"], "permutation": {"samples": 39}}
    results = analyse(DATA, model=FULL, **keys)
    second = model_of(MODERATED[:-1])
    second["constructs"]["H"] = ["A", "B"]
    by_hand = analyse(DATA.join(results.scores.droplevel("group")[["A", "B"]]), model=second, **keys)
    np.testing.assert_allclose(results.distances.statistic, by_hand.distances.statistic, atol=1e-6)
    assert "leave out interaction terms and controls" in results.summary and "leave out products" in results.methods


def test_the_moderation_approach_regresses_on_the_pooled_stages():
    results = analyse(DATA, model=FULL, tests=["moderation"], bootstrap={"samples": 20, "intervals": []})
    pooled = plain_stages(DATA, FULL)
    rows = results.comparisons[results.comparisons.parameter.str.endswith("Y")]
    for group, column in (("a", "estimate_1"), ("b", "estimate_2")):
        own = (DATA.g == group).to_numpy()
        np.testing.assert_allclose(rows[column], ols(pooled.designs["Y"][own], pooled.scores["Y"][own])[1:5], atol=2e-6)


def test_slopes_conditional_effects_and_the_index():
    model = model_of([*THREE_WAY, "X * X -> Y"], {"H": ("AB", "A")})
    results = analyse(DATA, model=model, effects={"twice": "2 * path(W * X, Y)"})
    b = {name: v for (kind, name), v in plain_stages(DATA[DATA.g == "a"], model).values.items() if kind == "path"}
    expected = {
        ("simple_slope", "X -> Y at W = -1"): b["X -> Y"] - b["X * W -> Y"],
        ("simple_slope", "X -> Y at X = 1"): b["X -> Y"] + 2 * b["X * X -> Y"],
        ("simple_slope", "X -> Y at W = 1, H = -1"): b["X -> Y"]
        + b["X * W -> Y"]
        - b["H * X -> Y"]
        - b["X * W * H -> Y"],
        ("conditional_indirect", "H -> X -> Y at W = 1"): b["H -> X"] * (b["X -> Y"] + b["X * W -> Y"]),
        ("moderated_mediation", "H -> X -> Y by W"): b["H -> X"] * b["X * W -> Y"],
        ("total", "H -> Y"): b["H -> Y"] + b["H -> X"] * b["X -> Y"],
        ("custom", "twice"): 2 * b["X * W -> Y"],
    }
    found = {key: one(results.estimates, "estimate", group="a", kind=key[0], parameter=key[1]) for key in expected}
    assert found == pytest.approx(expected, abs=4e-6)


def test_a_route_with_two_moderated_paths_has_no_index():
    model = model_of(["A -> X", "W -> X", "A * W -> X", "X -> Y", "W -> Y", "X * W -> Y"])
    estimates = analyse(DATA, model=model).estimates
    assert "A -> X -> Y at W = 1" in set(estimates.parameter)
    assert not where(estimates, kind="moderated_mediation").parameter.str.startswith("A").any()


def test_f2_and_vif_count_products_and_controls():
    quality, plain = where(analyse(DATA, model=FULL).quality, group="a"), plain_stages(DATA[DATA.g == "a"], FULL)
    design, y = plain.designs["Y"], plain.scores["Y"]
    for k, term in enumerate(["H", "X", "W", "X * W", "age", "kind = own", "kind = rent"], 1):
        rest, full = np.delete(design, k, axis=1), sm.OLS(y, design).fit().rsquared
        f2 = (full - sm.OLS(y, rest).fit().rsquared) / (1 - full)
        vif = 1 / (1 - sm.OLS(design[:, k], rest).fit().rsquared)
        found = [one(quality, "value", measure=measure, construct="Y", other=term) for measure in ("f2", "vif")]
        assert found == pytest.approx([f2, vif], abs=2e-6)
    assert set(where(quality, measure="htmt", other="H").construct) == set("XWY")


def test_prediction_refits_every_stage_without_the_row():
    model, frame = model_of(MODERATED, {"H": ("AB", "A")}, controls={"Y": ["age"]}), DATA.head(30)
    errors = []
    for row in frame.index:
        rest = frame.drop(row)
        fit = plain_stages(rest, model)

        # Each term is linear in its items, so the training rows give the map for the row left out.
        def extend(values, columns, rest=rest, row=row):
            return np.r_[1, frame.loc[row, columns]] @ ols(sm.add_constant(rest[columns].to_numpy()), values)

        h, x, w = (
            extend(fit.scores[c], items)
            for c, items in (("H", ITEMS["A"] + ITEMS["B"]), ("X", ITEMS["X"]), ("W", ITEMS["W"]))
        )
        score = [1, h, x, w, x * w, extend(fit.designs["Y"][:, -1], ["age"])] @ ols(fit.designs["Y"], fit.scores["Y"])
        errors.append(frame.y1[row] - rest.y1.mean() - rest.y1.std(ddof=0) * fit.values["loading", "Y -> y1"] * score)
    table = analyse(frame, model=model, data={"group": None}, cross_validation={"folds": 30}).prediction
    assert one(table, "rmse", indicator="y1") == pytest.approx(np.sqrt(np.mean(np.square(errors))), abs=2e-6)


@pytest.mark.parametrize("errors", ["bootstrap", "jackknife"])
def test_a_slope_turns_significant_where_its_t_reaches_the_critical_value(errors):
    results = analyse(DATA, model=FULL, bootstrap={"samples": 300, "intervals": []}, standard_errors=errors)
    regions = where(results.slope_regions, group="a")
    cuts, w = regions.upper.tolist()[:-1], plain_stages(DATA[DATA.g == "a"], FULL).scores["W"]
    assert cuts and regions.sign.iloc[-1] == 1 and regions.share.sum() == pytest.approx(1)
    assert [regions.lower.iloc[0], regions.upper.iloc[-1]] == pytest.approx([w.min(), w.max()], abs=1e-5)
    effects = {f"e{k}": f"path(X, Y) + {m} * path(X * W, Y)" for k, m in enumerate(cuts)}
    again = analyse(
        DATA, model=FULL, bootstrap={"samples": 300, "intervals": []}, standard_errors=errors, effects=effects
    )
    np.testing.assert_allclose(where(again.estimates, group="a", kind="custom").t.abs(), stats.t.ppf(0.975, 89))


@pytest.mark.parametrize(("product", "differs"), [(-0.3, True), (0.3, False)])
def test_a_product_that_differs_is_found_and_controls_are_in_no_family(product, differs):
    frame = staged_survey({"a": 400, "b": 400}, product={"b": product})
    results = analyse(frame, model=FULL, tests=["jackknife"])
    assert list(results.differences[results.differences.significant].parameter) == ["X * W -> Y"] * differs
    assert set(results.differences.kind) == {"path"} and len(where(results.estimates, group="a", kind="control")) == 4


@pytest.mark.parametrize("mode", ["A", "B", "sum"])
def test_a_mirrored_part_is_turned_through_both_stages(mode):
    """B has one item of each keying. In group b the reversed one is the stronger, so B starts out the other way."""
    frame, rng = staged_survey({"a": 1500, "b": 1000}, seed=1), np.random.default_rng(0)
    frame["b2"] *= -1
    frame["b1"] += (frame.g == "b") * rng.normal(size=len(frame))
    frame["b2"] += (frame.g == "a") * rng.normal(size=len(frame))
    model = model_of([*MODERATED, "H * W -> Y"], {"H": ("AB", mode)})
    keys = {"tests": ["jackknife"], "compare": ["path", "loading"], "bootstrap": {"samples": 30, "intervals": []}}
    left = analyse(frame, model=model, **keys)
    assert any("B is mirrored in group" in text for text in left.warnings)
    assert one(left.differences, "mirrored", parameter="H -> B")
    assert one(left.differences, "mirrored", parameter="H -> Y") == (mode == "sum")
    mended = analyse(frame, model=model | {"sign": "construct"}, **keys)
    assert not mended.differences.mirrored.any() and mended.differences.difference.abs().max() < 0.3
    for group in "ab":
        draws, estimates = mended.draws[group], where(mended.estimates, group=group, kind="loading")
        assert (draws["loading"].to_numpy() * estimates.estimate.to_numpy() > 0).all()


@pytest.mark.parametrize("approach", ["disjoint", "embedded"])
def test_a_mirrored_whole_is_turned_with_its_products(approach):
    """A and B are keyed against each other, and each group has its noise in another one."""
    frame, rng = staged_survey({"a": 1500, "b": 1000}, seed=1), np.random.default_rng(0)
    frame["y1"] += 0.3 * (frame.a1 - 4) * (frame.w1 - 4)
    frame[ITEMS["B"]] *= -1
    for group, part in (("a", "B"), ("b", "A")):
        frame.loc[frame.g == group, ITEMS[part]] += 2 * rng.normal(size=((frame.g == group).sum(), 1))
    model = model_of([*MODERATED, "H * W -> Y"], {"H": ("AB", "A")}, higher_order=approach)
    left = analyse(frame, model=model, tests=["jackknife"]).differences
    assert set(left[left.mirrored].parameter) == {"H -> X", "H -> Y", "H * W -> Y"}
    assert list(left.estimate_1 * left.estimate_2 < 0) == list(left.mirrored)
    mended = analyse(frame, model=model | {"sign": "construct"}, tests=["jackknife"]).differences
    assert (mended.estimate_1 * mended.estimate_2 > 0).all() and not mended.mirrored.any()


def test_all_methods_run_and_workers_change_nothing(monkeypatch):
    spec = make_spec(
        model=FULL,
        tests="all",
        compare="all",
        bootstrap={
            "samples": 60,
            "intervals": ["normal", "basic", "percentile", "bc", "bca", "shi", "jackknife"],
            "inner_samples": 10,
        },
        permutation={"samples": 19},
        cross_validation={"folds": 5, "repeats": 2},
    )
    frame = staged_survey({"a": 70, "b": 80, "c": 90})
    alone = plsmga.run(spec, frame, jobs=1).tables
    monkeypatch.setattr("plsmga.workers.local.SECONDS_WORTH_A_POOL", 0)
    together = plsmga.run(spec, frame, jobs=2).tables
    assert len(alone) == 13 and all(alone[name].equals(together[name]) for name in alone)
    assert alone["intervals"].lower.notna().all() and alone["comparisons"].significant.notna().all()


@pytest.mark.parametrize(
    ("approach", "rows", "warned"), [("disjoint", 199, 1), ("disjoint", 200, 0), ("embedded", 90, 0)]
)
def test_the_disjoint_approach_tells_of_its_bias_in_a_small_group(approach, rows, warned):
    model = model_of(["H, X -> Y"], {"H": ("AB", "A")}, higher_order=approach)
    results = analyse(staged_survey({"a": rows, "b": 200}), model=model, bootstrap={"samples": 0})
    assert sum("parts of H to its neighbours" in text and "(a)" in text for text in results.notes) == warned
