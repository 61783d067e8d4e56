"""Simulated exports that are easily misread, each with the paths of its clean version."""

import tracemalloc

import pytest
import yaml
from exports import SCALE
from support import ROOT, where

import plsmga

FILES = ROOT / "tests/cases/exports"
MODEL = {"constructs": {"Sat": ["sat1", "sat2", "sat3"], "Loy": ["loy1", "loy2", "loy3"]}, "paths": ["Sat -> Loy"]}
CLEAN = {"France": 0.458, "Germany": 0.553}
GRID = {
    f"{q} [I like it, item {x}]": f"{q[:3].lower()}{k}"
    for q in ("Satisfaction", "Loyalty")
    for k, x in enumerate("abc", 1)
}


def run(name, model=MODEL, **data):
    return plsmga.run({"data": data, "model": model, "bootstrap": {"samples": 0}, "tests": []}, FILES / name)


def paths(results):
    return dict(where(results.estimates, kind="path").set_index("group").estimate.round(3))


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        *((name, {}) for name in ("clean.csv", "carriage_return.xlsx", "two_row_header.csv", "r_row_names.csv")),
        *((name, {}) for name in ("r_escaped_quote.txt", "survey.ods", "zipped.zip")),
        ("unnamed_last_column.csv", {"groups": {"France": 2, "Germany": 1}}),
        ("worded.csv", {"answers": SCALE}),
        ("answer_codes.csv", {"answers": [f"A{k}" for k in range(1, 8)]}),
        ("grid_headers.csv", {"rename": GRID}),
    ],
)
def test_gives_the_clean_paths(name, keys):
    assert paths(run(name, group="country", **keys)) == CLEAN


@pytest.mark.parametrize("name", ["mean_and_sd_rows.csv", "rounded_mean_row.csv", "unnamed_last_column_commas.csv"])
def test_one_group_has_its_sixty_respondents(name):
    results = run(name)
    assert paths(results) == {"all": 0.484} and list(where(results.quality, measure="n").value) == [60]
    assert any("the mean" in text and "left out" in text for text in results.warnings) == ("mean" in name)


def test_two_codes_with_one_label_are_kept_apart_unless_the_spec_merges_them():
    apart, merged = (
        run("same_label.sav", group="country"),
        run("same_label.sav", group="country", groups=["North", "Other"]),
    )
    assert list(paths(apart)) == ["North", "Other (2)", "Other (3)"] and "kept apart" in apart.warnings[0]
    assert list(where(merged.quality, measure="n").value) == [20, 40] and "They are merged" in merged.warnings[0]


def test_labelled_ends_are_their_numbers():
    model = {"constructs": {"X": ["x1", "x2", "x3"], "Y": ["y1", "y2", "y3"]}, "paths": ["X -> Y"]}
    assert paths(run("labelled_ends.csv", model, group="grp")) == {"A": 0.448, "B": 0.565}


def test_a_name_as_r_spells_it_gets_the_files():
    model = {"constructs": {c: [f"Q.{c}.item_{k}" for k in (1, 2, 3)] for c in "xy"}, "paths": ["x -> y"]}
    with pytest.raises(plsmga.InputError, match="Did you mean 'Q x item_1'") as caught:
        run("r_style_names.csv", model)
    assert "separator" not in str(caught.value)


def test_a_formatted_cell_far_below_the_data_costs_no_memory():
    blocks = {"A": [f"q{k}" for k in range(15)], "B": [f"q{k}" for k in range(15, 30)]}
    tracemalloc.start()
    results = run("far_cell.xlsx", {"constructs": blocks, "paths": ["A -> B"]})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert list(where(results.quality, measure="n").value) == [200] and peak < 100e6


@pytest.mark.parametrize(
    "name", ["worded.csv", "answer_codes.csv", "grid_headers.csv", "two_row_header.csv", "zipped.zip"]
)
def test_init_gives_a_spec_with_the_clean_paths(cli, name):
    spec = yaml.safe_load(cli("init", FILES / name, "--group", "country").out)
    assert paths(plsmga.run(spec | {"bootstrap": {"samples": 0}, "tests": [], "pooled": False})) == CLEAN
