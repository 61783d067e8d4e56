"""The caveats of resamples and tables. The study is real; its draws and rows are written out."""

from collections import Counter
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from support import make_spec, prepared

from plsmga.findings import caveats
from plsmga.findings.caveats import Compared, Estimate, Flips, Loss
from plsmga.findings.doubts import Grounds
from plsmga.findings.result_caveats import (
    biased_r2,
    family_caveats,
    is_notable,
    narrow_results,
    result_caveats,
    trial_caveats,
    unequal_sizes,
)
from plsmga.pls.status import Failure, Status
from plsmga.resampling.job import Draws
from plsmga.runner.failures import Cause
from plsmga.spec.schema import Spec
from plsmga.tables import Family

GROUNDS = Grounds(0.05, {"a": 50, "b": 50, "c": 50}, {}, {}, (), (), ("henseler", "welch"))
PAIR = {"group_1": "a", "group_2": "b"}
PATH, R2 = Estimate("b", "path", "X -> Y"), Estimate("a", "r2", "Y")
PERCENTILE = {"samples": 99, "intervals": ["percentile"]}


def evidence_of(draws=None, sign="none", at_edge=(), mirrored=False, model=None, **keys):
    """Two groups and X -> Y, where Y is a single item. If `mirrored`, X comes out so in the smaller one."""
    y, noise = np.random.default_rng(0).normal(size=(2, 30))
    frame = pd.DataFrame(
        {"x1": y + 0.1 * noise, "x2": y + noise, "y": y, "age": np.arange(30) % 7, "g": ["a"] * 20 + ["b"] * 10}
    )
    model = {"constructs": {"X": ["x1", "x2"], "Y": ["y"]}, "paths": ["X -> Y"], "sign": sign, **(model or {})}
    study = prepared(frame, model=model, **keys).plan.study
    flags = np.array([[False, mirrored], [False, False]])
    study, spreads = replace(study, signs=replace(study.signs, flipped=flags)), {}
    for group in "ab":
        names = [Estimate(group, parameter.kind, parameter.label) for parameter in study.parameters.all]
        edges = {method: [(method, name) in at_edge for name in names] for method in study.spec.interval_names}
        spreads[group] = SimpleNamespace(intervals={m: SimpleNamespace(at_edge=edge) for m, edge in edges.items()})
    return SimpleNamespace(study=study, draws=draws or {}, spreads=spreads)


def resampled(requested=1000, failed=0, flips=(0, 0)):
    """Those that fail do so for a constant x2."""
    failures = +Counter({Failure(Status.constant_indicator, 1): failed})
    return Draws(np.empty((0, 0)), np.empty(0, dtype=bool), requested, failures, np.array(flips))


def constant_x2(count):
    return (Cause("constant_indicator", count, ("x2",)),)


def found(evidence, tables=None, grounds=GROUNDS, cells=None):
    """`cells` changes rows of the estimates, by their Estimate."""
    study = evidence.study
    names = [
        Estimate(sample.name, own.kind, own.label) for sample in study.reported_groups for own in study.parameters.all
    ]
    sound = {"estimate": 0.5, "mean": 0.5, "se": 0.1, "p": 0.01}
    estimates = [vars(name) | sound | (cells or {}).get(name, {}) for name in names]
    return list(result_caveats(evidence, {"estimates": estimates, **(tables or {})}, grounds))


def row(test, significant=True, kind="loading", parameter="X -> x1", p=0.03, **cells):
    names = {"test": test, "kind": kind, "parameter": parameter, **PAIR}
    return {**names, "significant": significant, "p": p, "p_adjusted": p, **cells}


def test_sound_results_need_no_caveat():
    evidence = evidence_of({(name, ("a",)): resampled() for name in ("bootstrap", "jackknife")}, bootstrap=PERCENTILE)
    tables = {
        "differences": [row("jackknife", p=0.001, family=Family(3, "holm"))],
        "intervals": [vars(PATH) | {"method": "percentile", "lower": 0.0, "upper": 0.5}],
        "prediction": [{"group": "a", "indicator": "y", "rmse_lm": 0.9}],
    }
    assert found(evidence, tables) == []


@pytest.mark.parametrize("sign", ["none", "individual", "construct"])
def test_each_constructs_largest_share_of_flips_unless_they_are_turned(sign):
    draws = {
        ("bootstrap", ("a",)): resampled(1000, 5, flips=(50, 2)),
        ("jackknife", ("b",)): resampled(10, flips=(1, 0)),
        ("permutation", ("a", "b")): resampled(flips=(500, 500)),
    }
    worst = Flips("X", "jackknife", "b", 1, 10), Flips("Y", "bootstrap", "a", 2, 995)
    assert found(evidence_of(draws, sign)) == [caveats.MirroredResamples(worst)] * (sign != "construct")


def test_over_1_percent_of_failed_resamples_name_their_cause():
    draws = {("bootstrap", ("a",)): resampled(failed=10), ("permutation", ("a", "b")): resampled(failed=11)}
    loss = Loss("permutation", ("a", "b"), 0.011, constant_x2(11))
    assert found(evidence_of(draws)) == [caveats.FailedResamples((loss,))]


def test_even_one_failed_jackknife_fit_is_named():
    draws = {("jackknife", ("a",)): resampled(failed=1), ("jackknife", ("b",)): resampled(failed=101)}
    assert found(evidence_of(draws, max_failed=0.1)) == [
        caveats.IncompleteJackknife("a", constant_x2(1), True),
        caveats.IncompleteJackknife("b", constant_x2(101), False),
    ]


def test_heavy_tails():
    assert found(evidence_of(), grounds=replace(GROUNDS, heavy_tailed=(PATH,))) == [caveats.HeavyTails((PATH,))]


def test_limits_at_the_edge_name_their_method():
    evidence = evidence_of(at_edge=[("bc", PATH)], bootstrap={"samples": 99, "intervals": ["percentile", "bc"]})
    assert found(evidence) == [caveats.LimitsAtEdge("bc", (PATH,))]


def test_only_the_bias_of_an_r2_is_warned_of():
    warned = found(evidence_of(bootstrap=PERCENTILE), cells={name: {"mean": 0.75} for name in (R2, PATH)})
    assert warned == [caveats.BiasedR2(((R2, 0.25),), ("percentile",), False)]


@pytest.mark.parametrize(
    ("intervals", "mean", "se", "warned"),
    [
        (["bca", "jackknife"], 0.375, 0.31, True),
        (["bca", "jackknife"], 0.375, 0.3125, False),  # exactly 0.4 standard errors
        (["bca"], 0.125, 0.1, False),
        (["bca"], 0.375, None, False),
        (["jackknife"], None, 0.1, False),
        ([], 0.375, 0.1, False),
    ],
)
def test_an_r2_biased_upwards_by_over_04_standard_errors(intervals, mean, se, warned):
    spec = Spec.model_validate(make_spec(bootstrap={"samples": 99, "intervals": intervals}))
    rows = [vars(R2) | {"estimate": 0.25, "mean": mean, "se": se}]
    assert list(biased_r2(spec, rows)) == [caveats.BiasedR2(((R2, 0.125),), ("bca",), True)] * warned


def test_an_empty_p_is_named_if_one_was_due():
    cells = {name: {"p": None} for name in (PATH, Estimate("a", "loading", "Y -> y"))}
    expected = caveats.Untestable("estimates", (("b", "path", "X -> Y"),))
    assert found(evidence_of(bootstrap=PERCENTILE), cells=cells) == [expected]
    assert found(evidence_of(), cells=cells) == []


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
    assert found(evidence_of(), tables) == [
        caveats.Untestable("distances", (("indicator", "geodesic"),)),
        caveats.Untestable("comparisons", (("welch", "loading", "X -> x1", "a", "b"),)),
        caveats.EmptyIntervals((("bca", PATH), ("shi", R2))),
        caveats.EmptyBenchmark((("y", "a"),)),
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
    evidence = evidence_of(micom={"confirm": confirm})
    assert found(evidence, {"invariance": rows} if rows else {}) == [caveats.UnconfirmedMicom(("X",))] * warned


def test_a_narrow_jackknife_result_is_named_once():
    tables = {"differences": [row("jackknife"), row("jackknife", kind="path")], "comparisons": [row("welch")]}
    expected = caveats.NarrowJackknifeResults((Compared("loading", "X -> x1", ("a", "b")),))
    assert found(evidence_of(), tables) == [expected]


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
    expected = [caveats.NarrowBootstrapResults((Compared("loading", "X -> x1", ("a", "b")),))] * warned
    assert list(narrow_results(GROUNDS, {"comparisons": [row("welch"), other]})) == expected


def test_a_clear_jackknife_result_lifts_the_doubt():
    tables = {"differences": [row("jackknife", p=0.001)], "comparisons": [row("welch")]}
    assert list(narrow_results(GROUNDS, tables)) == []


@pytest.mark.parametrize(
    ("families", "expected"),
    [
        ([Family(1, "none"), Family(5, "holm")], []),
        ([Family(2, "none")], [caveats.Unadjusted(2, pytest.approx(0.19))]),
        ([Family(2, "none"), Family(3, "none")], [caveats.Unadjusted(3, pytest.approx(0.271))]),
    ],
)
def test_the_family_wise_error_of_the_largest_unadjusted_family(families, expected):
    rows = [row("permutation", family=family) for family in families]
    assert found(evidence_of(alpha=0.1), {"comparisons": rows}) == expected


def test_too_few_permutations_name_the_most_that_each_test_needs():
    rows = [
        *(row("distance", family=Family(size, "holm", 9, 20 * size)) for size in (2, 3, 1)),
        row("omnibus", family=Family(4, "holm", 8, 80)),
        row("permutation", family=Family(3, "holm", 99)),
        row("confidence_set"),
    ]
    assert list(family_caveats(0.05, {"comparisons": rows})) == [
        caveats.TooFewPermutations("distance", 9, 60, 0.05),
        caveats.TooFewPermutations("omnibus", 8, 80, 0.05),
    ]


@pytest.mark.parametrize("sign", ["none", "construct"])
def test_caveats_of_a_simulated_data_set(sign):
    evidence = evidence_of({("bootstrap", ("a",)): resampled(flips=(0, 3))}, sign, mirrored=True)
    rows = [row("permutation", False, family=Family(3, "none", 9, 20)), row("welch", None)]
    assert list(trial_caveats(evidence, {"comparisons": rows})) == [
        caveats.TooFewPermutations("permutation", 9, 20, 0.05),
        *(caveats.MirroredInRun(name) for name in "XY" if sign == "none"),
        caveats.NoDecision("welch"),
    ]


@pytest.mark.parametrize(("test", "pairs_only"), [("distance", True), ("micom", False)])
def test_only_the_distance_has_a_family_of_all_groups_that_could_still_reject(test, pairs_only):
    rows = [row(test, family=family) for family in (Family(1, "none", 39), Family(3, "holm", 39, 60))]
    assert list(family_caveats(0.05, {"comparisons": rows})) == [
        caveats.TooFewPermutations(test, 39, 60, 0.05, pairs_only)
    ]


def test_fixed_correlations_do_not_measure_the_bias_of_r2():
    spec = Spec.model_validate(make_spec(bootstrap=PERCENTILE | {"r2": "fixed_correlations"}))
    assert list(biased_r2(spec, [vars(R2) | {"estimate": 0.25, "mean": 0.5, "se": 0.1}])) == []


def test_a_construct_without_a_relation_is_named():
    assert found(evidence_of(), grounds=replace(GROUNDS, weak={"X": ("b",)})) == [caveats.WeakConstruct("X", ("b",))]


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
    expected = [caveats.UnequalSizes("b", largest, "c", 30, named, bool(robust))] if named else []
    assert list(unequal_sizes({"a": 40, "b": largest, "c": 30}, tables)) == expected


@pytest.mark.parametrize(("verdict", "expected"), [(None, [caveats.NoVerdict()]), ("full", [])])
def test_a_simulated_data_set_without_a_verdict_is_counted(verdict, expected):
    assert list(trial_caveats(evidence_of(), {"invariance": [row("micom", verdict=verdict)]})) == expected


def test_a_weak_construct_comes_with_its_lowest_alpha_in_those_groups():
    alphas = {("X", "a"): 0.8, ("X", "b"): 0.75, ("X", "c"): 0.3, ("X", "d"): None, ("Y", "a"): 0.2}
    rows = [{"group": g, "measure": "cronbach_alpha", "construct": name, "value": v} for (name, g), v in alphas.items()]
    rows.append({"group": "a", "measure": "rho_a", "construct": "X", "value": 0.1})
    warned = found(evidence_of(), {"quality": rows}, replace(GROUNDS, weak={"X": ("a", "b", "d")}))
    assert warned == [caveats.WeakConstruct("X", ("a", "b", "d"), 0.75)]


@pytest.mark.parametrize(
    ("procedure", "flips", "notable"), [("bootstrap", 10, True), ("bootstrap", 9, False), ("jackknife", 1, True)]
)
def test_flips_are_notable_from_1_percent_or_in_the_jackknife(procedure, flips, notable):
    assert is_notable(Flips("X", procedure, "a", flips, 1000)) is notable


def test_one_flip_in_the_jackknife_outranks_a_larger_share_that_is_not_notable():
    draws = {("bootstrap", ("a",)): resampled(flips=(9, 0)), ("jackknife", ("b",)): resampled(flips=(1, 0))}
    assert found(evidence_of(draws)) == [caveats.MirroredResamples((Flips("X", "jackknife", "b", 1, 1000),))]


@pytest.mark.parametrize(
    ("flips", "sign", "warned"), [(10, "none", True), (9, "none", False), (10, "construct", False)]
)
def test_notable_flips_of_the_pooled_rows_concern_the_pooling_alone(flips, sign, warned):
    evidence = evidence_of({("bootstrap", ("all",)): resampled(flips=(flips, 0))}, sign, pooled=True)
    assert found(evidence) == [caveats.UnstablePooling(("X",))] * warned


def test_a_groups_flips_remain_its_own_beside_the_pooled_rows():
    evidence = evidence_of({("bootstrap", ("a",)): resampled(flips=(10, 0))}, pooled=True)
    assert found(evidence) == [caveats.MirroredResamples((Flips("X", "bootstrap", "a", 10, 1000),))]


def test_an_empty_limit_of_htmt_is_named_if_one_was_due():
    htmt = {"measure": "htmt", "construct": "X", "other": "Y"}
    tables = {"validity": [htmt | {"group": "a", "upper": 0.8}, htmt | {"group": "b", "upper": None}]}
    assert found(evidence_of(bootstrap=PERCENTILE), tables) == [
        caveats.Untestable("validity", (("b", "htmt", "X", "Y"),))
    ]
    assert found(evidence_of(), tables) == []


def fit(group="a", measure="srmr", value=0.05, p=0.5):
    return {"group": group, "measure": measure, "value": value, "p": p}


@pytest.mark.parametrize(("samples", "groups"), [(99, ("a", "b")), (0, ("a",))])
def test_an_empty_measure_of_fit_is_named_and_so_is_an_empty_p_that_was_due(samples, groups):
    rows = [fit("a", "chi2", None, None), fit("b", p=None), fit("c", "nfi", p=None), fit("d")]
    assert found(evidence_of(bootstrap={"samples": samples}), {"fit": rows}) == [caveats.UndefinedFit(groups)]


@pytest.mark.parametrize(
    ("p", "model", "expected"),
    [
        (0.05, {}, caveats.FitOfUncorrectedFactors(("X",), can_use_plsc=True)),
        (0.05, {"controls": {"Y": ["age"]}}, caveats.FitOfUncorrectedFactors(("X",), can_use_plsc=False)),
        (0.051, {}, None),
        (0.05, {"consistent": True}, None),
        (0.05, {"constructs": {"X": {"indicators": ["x1", "x2"], "mode": "B"}, "Y": ["y"]}}, None),
    ],
)
def test_a_rejected_fit_may_be_due_to_mode_a_without_plsc(p, model, expected):
    evidence = evidence_of(model=model, bootstrap=PERCENTILE)
    assert found(evidence, {"fit": [fit(p=p), fit("b")]}) == ([expected] if expected else [])
