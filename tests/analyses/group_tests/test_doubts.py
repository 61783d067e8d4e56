"""When a result is doubted. The data have exact correlations, so that each p is known in closed form."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from helpers.written_rows import of_test
from support import prepared, survey

from plsmga.analyses.estimates.draw_findings import Estimate, cancelling_constructs
from plsmga.analyses.group_tests.doubts import Doubt, SourcesOfDoubt

N = 30
CONSTRUCTS_OF = {("path", "X -> Y"): ("X", "Y"), ("weight", "x1 -> X"): ("X",), ("weight", "y1 -> Y"): ("Y",)}
SOURCES = SourcesOfDoubt(0.05, ("b",), {}, CONSTRUCTS_OF, ("X",), (), ("henseler",))


def row(test="jackknife", kind="path", parameter="X -> Y", pair="ab", **cells):
    names = {"test": test, "kind": kind, "parameter": parameter, "group_1": pair[0], "group_2": pair[1]}
    return of_test({**names, "significant": True, "p_adjusted": 0.03, **cells})


def study_of(constructs, groups, paths=("X -> Y",), **keys):
    """Per group, how y1 and y2 correlate with both x1 and x2. Those two pairs correlate 0.5 within."""
    noise = np.random.default_rng(0).normal(size=(N, 4))
    basis, frames = np.linalg.qr(noise - noise.mean(axis=0))[0], []
    for group, with_x in groups.items():
        s = np.kron(np.eye(2), [[1, 0.5], [0.5, 1]])
        s[2:, :2] = np.array(with_x)[:, None]
        frames.append(pd.DataFrame(basis @ np.linalg.cholesky(s).T, columns=["x1", "x2", "y1", "y2"]).assign(g=group))
    model = {"constructs": constructs, "paths": list(paths)}
    return prepared(pd.concat(frames, ignore_index=True), model=model, **keys).plan.study


def correlation_for(p):
    """Of one variable with both x: R² = 4r²/3, and Bartlett's p on 2 df is (1 − R²)^((N − 3)/2)."""
    return np.sqrt(0.75 * (1 - p ** (2 / (N - 3))))


def block(name, mode):
    return {"indicators": [f"{name}1", f"{name}2"], "mode": mode}


@pytest.mark.parametrize(("mode", "weak"), [("A", {"X": ("b",)}), ("B", {"X": ("b",)}), ("sum", {})])
def test_estimated_weights_are_weak_without_a_relation_at_5_percent(mode, weak):
    groups = {"a": (correlation_for(0.049), 0), "b": (correlation_for(0.051), 0)}
    assert study_of({"X": block("x", mode), "Y": ["y1"]}, groups).weak_constructs == weak


def test_one_neighbour_is_enough_and_two_share_the_level():
    below, above = correlation_for(0.024), correlation_for(0.026)
    groups = {"a": (below, 0.1), "b": (above, 0.1), "c": (0.1, below), "d": (0.1, above)}
    study = study_of({"Y": ["y1"], "X": ["x1", "x2"], "Z": ["y2"]}, groups, ["Y -> X -> Z"])
    assert study.weak_constructs == {"X": ("b", "d")}


def test_a_mode_a_neighbour_counts_as_its_first_component():
    """That is (y1 + y2)/√3, however the fit would weight the two to suit X's noise."""
    groups = {"a": (np.sqrt(3) * correlation_for(0.049), 0), "b": (np.sqrt(3) * correlation_for(0.051), 0)}
    assert study_of({"X": block("x", "A"), "Y": block("y", "A")}, groups).weak_constructs["X"] == ("b",)


def test_a_mode_b_neighbour_counts_with_all_its_indicators():
    """The canonical correlation is 4r/3, and chi² on 4 df is significant from 9.49."""
    groups = {name: [0.75 * np.sqrt(1 - np.exp(-chi2 / (N - 3.5)))] * 2 for name, chi2 in {"a": 9.6, "b": 9.4}.items()}
    assert study_of({"X": block("x", "A"), "Y": block("y", "B")}, groups).weak_constructs == {"X": ("b",)}


@pytest.mark.parametrize(("errors", "more"), [("bootstrap", ("parametric", "welch")), ("jackknife", ())])
def test_the_sources_of_doubt_in_a_study(errors, more):
    constructs, groups = {"X": block("x", "B"), "Y": block("y", "A")}, {"a": (0.6, 0.6), "b": (0.1, 0.1)}
    study = study_of(constructs, groups, alpha=0.1, compare=["r2"], standard_errors=errors)
    kinds = np.array([parameter.kind for parameter in study.parameters.all])
    errors_and_intervals = {
        "a": SimpleNamespace(heavy_tailed=kinds == "path"),
        "b": SimpleNamespace(heavy_tailed=kinds == "r2"),
    }
    found = SourcesOfDoubt.of(SimpleNamespace(study=study, errors_and_intervals=errors_and_intervals))
    assert CONSTRUCTS_OF.items() <= found.constructs_of.items()
    assert found == SourcesOfDoubt(
        alpha=0.1,
        small_groups=("a", "b"),
        weak={"X": ("b",), "Y": ("b",)},
        constructs_of=found.constructs_of,
        formative=("X",),
        predictors=found.predictors,
        heavy_tailed=(Estimate("b", "r2", "Y"), Estimate("a", "path", "X -> Y")),  # the compared kind first
        liberal_tests=("henseler", "moderation", *more),
    )


@pytest.mark.parametrize(
    ("case", "narrow"),
    [
        (row("henseler"), True),
        (row("henseler", pair="ba"), True),
        (row("henseler", pair="ac"), False),
        (row("henseler", p_adjusted=0.0101), True),
        (row("henseler", p_adjusted=0.01), False),
        (row("henseler", significant=False, p_adjusted=0.06), False),
        (row("henseler", significant=None, p_adjusted=None), False),
        (row("permutation", "loading"), False),
        (row(), False),
        *((row(kind=kind), True) for kind in ("loading", "r2", "r2_adjusted")),
        (row(kind="loading", pair="ac"), False),
        (row(kind="weight", parameter="x1 -> X", pair="ac"), True),
        (row(kind="weight", parameter="y1 -> Y"), False),
    ],
)
def test_narrow_results(case, narrow):
    assert SOURCES.is_narrow(case) is narrow


def test_a_group_is_small_under_200_rows_or_clusters():
    frame = survey({"a": 200, "b": 199, "c": 300}).assign(team=[*range(399), *(399 + np.arange(300) // 2)])
    studies = (prepared(frame, data=data).plan.study for data in ({}, {"id": "team"}))
    found = [SourcesOfDoubt.of(SimpleNamespace(study=study, errors_and_intervals={})).small_groups for study in studies]
    assert found == [("b",), ("b", "c")]


def test_a_result_without_p_is_not_narrow():
    assert SOURCES.is_narrow(row("henseler", p_adjusted=None)) is False


def test_only_the_pairs_groups_and_the_parameters_constructs_raise_doubts():
    heavy = Estimate("a", "path", "X -> Y"), Estimate("b", "total", "X -> Y"), Estimate("c", "path", "X -> Y")
    sources = replace(SOURCES, weak={"X": ("b", "c"), "Z": ("a",)}, heavy_tailed=heavy)
    doubts = Doubt("weak_construct", "X", "b"), Doubt("heavy_tails", None, "a")
    assert sources.about(row()) == doubts
    assert sources.about(row("henseler")) == (*doubts, Doubt("narrow"))
    assert sources.about(row(kind="weight", parameter="y1 -> Y")) == ()


def test_micom_is_doubted_for_its_own_construct():
    sources = replace(SOURCES, weak={"X": ("a", "c")})
    assert sources.about_constructs(("X",), ("a", "b")) == (Doubt("weak_construct", "X", "a"),)
    assert sources.about_constructs(("Y",), ("a", "b")) == ()


def test_a_rare_category_is_doubted_only_in_the_pairs_groups():
    sources = replace(SOURCES, rare=tuple(Estimate(group, "path", "X -> Y") for group in "bc"))
    assert sources.about(row()) == (Doubt("rare_category", group="b"),)
    assert sources.about(row(kind="weight", parameter="y1 -> Y")) == ()


@pytest.mark.parametrize(("blue", "green", "rare"), [(10, 10, []), (10, 9, ["green"]), (9, 10, ["green", "red"])])
def test_a_dummy_is_rare_if_its_category_or_the_reference_has_under_10_rows(blue, green, rare):
    """Blue is the reference."""
    colours = ["blue", "green", "red"] * 20 + ["blue"] * blue + ["green"] * green + ["red"] * (80 - blue - green)
    study = prepared(survey().assign(colour=colours), model={"controls": {"Y": ["colour"]}}).plan.study
    found = SourcesOfDoubt.of(SimpleNamespace(study=study, errors_and_intervals={})).rare
    assert found == tuple(Estimate("b", "control", f"colour = {name} -> Y") for name in rare)


@pytest.mark.parametrize(
    ("mode", "in_a", "in_b", "pooled", "cancelling"),
    [
        ("A", 0.6, -0.6, True, ("X",)),
        ("B", 0.6, -0.6, True, ("X",)),
        ("sum", 0.6, -0.6, True, ()),
        ("A", 0.6, -0.6, False, ()),
        ("A", 0.6, 0.6, True, ()),
        ("A", 0.1, -0.1, True, ()),
    ],
)
def test_relations_that_cancel_only_in_the_pooled_rows(mode, in_a, in_b, pooled, cancelling):
    groups = {"a": (in_a + 0.05, 0), "b": (in_b, 0)}
    assert cancelling_constructs(study_of({"X": block("x", mode), "Y": ["y1"]}, groups, pooled=pooled)) == cancelling


def test_a_higher_order_constructs_lower_order_constructs_count_among_the_predictors_of_its_outcome():
    constructs = {"X": ["x1", "x2"], "M": ["m1", "m2"], "W": {"constructs": ["X", "M"]}, "Y": ["y1", "y2"]}
    study = prepared(survey(), model={"constructs": constructs, "paths": ["W -> Y"]}).plan.study
    assert SourcesOfDoubt.of(SimpleNamespace(study=study, errors_and_intervals={})).predictors["path", "W -> Y"] == (
        "W",
        "X",
        "M",
    )


def test_an_effect_rests_on_the_predictors_of_each_regression_that_it_passes_through():
    model = {"constructs": {"V": "x1", "X": "x2", "M": "m1", "Y": "y1"}, "paths": ["V -> M", "X, M, X * M -> Y"]}
    study = prepared(survey(), model=model, effects={"own": "path(M, Y)"}).plan.study
    found = SourcesOfDoubt.of(SimpleNamespace(study=study, errors_and_intervals={})).predictors
    assert found["simple_slope", "X -> Y at M = 1"] == found["custom", "own"] == ("X", "M")
    assert found["indirect", "V -> Y"] == ("V", "X", "M") and found["r2", "Y"] == found["loading", "X -> x2"] == ()
