import numpy as np
import pandas as pd
import pytest
from support import analyse, one, survey

ASSESS = {"assess": ["mediation"], "bootstrap": {"samples": 100, "intervals": ["normal"]}}
SINGLE_ITEMS = {"constructs": {"X": ["x"], "M": ["m"], "Y": ["y"]}}
# By the type, the paths X -> M, M -> Y and X -> Y.
TRUTH = {
    "complementary": (-0.6, 0.6, -0.5),
    "competitive": (0.6, 0.6, -0.5),
    "indirect_only": (0.6, 0.6, 0),
    "direct_only": (0.6, 0, 0.5),
    "none": (0, 0.6, 0),
}


def with_exact_paths(name, a, b, c):
    """The errors are uncorrelated in the sample, so a path of 0 is estimated as 0."""
    noise = np.random.default_rng(0).normal(size=(150, 3))
    x, e, f = np.linalg.qr(noise - noise.mean(axis=0))[0].T
    return pd.DataFrame({"g": name, "x": x, "m": a * x + e, "y": c * x + b * (a * x + e) + f})


def table_on_page(results):
    return next(section for section in results.document.page if section.title == "Types of mediation")


def test_each_type_is_found_where_it_is_true_by_the_percentile_intervals():
    frame = pd.concat([with_exact_paths(name, *paths) for name, paths in TRUTH.items()])
    results = analyse(frame, model=SINGLE_ITEMS, **ASSESS)
    assert dict(zip(results.mediation.group, results.mediation.type, strict=True)) == {name: name for name in TRUTH}
    rows = frame[frame.g == "competitive"]
    found = [one(results.mediation, column, group="competitive") for column in ("indirect", "direct")]
    assert found == pytest.approx(np.array([0.36, -0.5]) * rows.x.std() / rows.y.std())
    draws, paper = results.draws["competitive"]["path"], results.document.paper()
    lower, upper = np.percentile(draws["X -> M"] * draws["M -> Y"], [2.5, 97.5])
    lines = next(section for section in paper if section.title == "Types of Mediation").rows
    assert lines[lines.index(["competitive (n = 150)"]) + 1][2] == f"[{lower:.3f}, {upper:.3f}]"
    assert set(results.intervals.method) == {"normal"} and set(results.resamples.procedure) == {"bootstrap"}
    assert not {"fit", "validity"} & results.tables.keys() and not [w for w in results.warnings if "mediation" in w]
    note = table_on_page(results).note
    assert "no tested difference" in note and "no proof that the direct path is 0" in note
    assert "Zhao et al. 2010" in results.methods and any("Zhao" in work for work in results.document.references)


def test_without_a_direct_path_there_is_no_type():
    results = analyse(survey(), model={"paths": ["X -> M -> Y"]}, **ASSESS)
    assert results.mediation[["direct", "type"]].isna().all(axis=None) and len(results.mediation) == 2
    assert table_on_page(results).rows == [["X -> M -> Y", "no direct path", "no direct path"]]
    assert "Zhao" not in results.methods and not results.warnings


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"bootstrap": {"samples": 0}}, "it needs a bootstrap"),
        ({"model": {"paths": ["X, M -> Y"]}}, "the model has no indirect effect"),
        ({"model": {"sign": "individual"}}, "no percentile interval can include 0"),
    ],
)
def test_it_is_skipped_by_name(keys, reason):
    results = analyse(survey(), **ASSESS | keys)
    assert "mediation" not in results.tables
    assert any(text.startswith("Skipped mediation") and reason in text for text in results.warnings)


@pytest.mark.parametrize(
    ("items", "sign", "is_marked"), [("x", "none", True), ("x", "construct", False), ("m", "none", False)]
)
def test_sign_flips_at_an_end_are_marked_but_a_mediators_cancel(items, sign, is_marked):
    frame = survey({"a": 200}).assign(**{f"{items}2": lambda d: -d[f"{items}2"]})
    constructs = {"X": ["x1", "x2"], "M": ["m1", "m2"], "Y": ["y1", "y2"]}
    results = analyse(frame, model={"constructs": constructs, "sign": sign}, **ASSESS)
    assert table_on_page(results).rows[0][1] == ("none (!)" if is_marked else "complementary")
    assert any("Do not report the type of mediation" in text for text in results.warnings) == is_marked


@pytest.mark.parametrize(("term", "is_noted"), [("M * W -> Y", True), ("X * W -> Z", False)])
def test_a_moderated_path_gives_the_type_at_the_mean(term, is_noted):
    constructs = {"X": ["x1"], "M": ["m1"], "Y": ["y1"], "W": ["x2"], "Z": ["y2"]}
    paths = ["X -> M -> Y", "X, W -> Y", "X, W -> Z", term]
    results = analyse(survey({"a": 80}), model={"constructs": constructs, "paths": paths}, **ASSESS)
    assert any("at the moderator's mean" in note for note in table_on_page(results).notes) == is_noted


def test_too_few_samples_are_warned_of():
    results = analyse(survey(), **ASSESS | {"bootstrap": {"samples": 10, "intervals": ["normal"]}})
    assert any("types of mediation rest on" in text for text in results.warnings)
