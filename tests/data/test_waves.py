"""Waves side by side give the results of the long file with data.id."""

import numpy as np
import pandas as pd
import pytest
import yaml
from support import INDICATORS, ROOT, analyse, survey

import plsmga
from plsmga import InputError

CASE = ROOT / "tests/cases/files/wide_waves"
LONG = survey({"t1": 50, "t2": 50, "t10": 50}, likert=True).assign(
    person=np.tile(np.arange(50), 3), team=np.tile(np.arange(50) // 2, 3), age=np.tile(20 + np.arange(50) % 31, 3)
)
WAVES = {wave: f"*_{wave}" for wave in ("t1", "t2", "t10")}
WIDE = pd.concat(
    [
        LONG[:50][["team", "age"]],
        *(LONG[LONG.g == w].set_index("person")[INDICATORS].add_suffix(f"_{w}") for w in WAVES),
    ],
    axis=1,
)


def wide(frame=WIDE, waves=WAVES, data=(), **keys):
    return analyse(frame, data={"group": None, "waves": waves, **dict(data)}, **keys)


def assert_same_tables(results, expected):
    assert results.tables.keys() == expected.tables.keys()
    for name, table in expected.tables.items():
        pd.testing.assert_frame_equal(results[name], table, check_exact=True)


@pytest.mark.parametrize("ids", [None, "P{}"])
def test_every_table_is_that_of_the_long_file(ids):
    spec, frame = yaml.safe_load((CASE / "spec.yaml").read_text()), pd.read_csv(CASE / "data.csv")
    spec |= {"bootstrap": {"samples": 99}, "permutation": {"samples": 99}}
    people = [ids.format(k) if ids else k for k in range(1, len(frame) + 1)]
    long = pd.concat(
        frame.filter(like=mark).rename(columns=lambda c, mark=mark: c.replace(mark, "_")).assign(wave=wave, id=people)
        for wave, mark in (("before", "_t1_"), ("after", "_t2_"))
    )
    expected = plsmga.run(spec | {"data": {"group": "wave", "groups": ["before", "after"], "id": "id"}}, long, jobs=1)
    results = plsmga.run(spec, frame.assign(id=people) if ids else frame, jobs=1)
    assert_same_tables(results, expected)
    assert results.warnings == expected.warnings and results.summary == expected.summary
    assert f"{len(frame)} rows held the waves before (columns *_t1_*) and after (columns *_t2_*)" in results.methods
    assert "Rows of the same respondent formed a cluster" in results.methods


def test_with_teams_drop_outs_shared_columns_and_every_other_step():
    frame, long = WIDE.astype(float), LONG.drop(index=range(50, 56))
    frame.loc[:5, [f"{name}_t2" for name in INDICATORS]] = np.nan
    data = {"id": "team", "compute": {"z": "log(age) * x1"}, "where": {"age": {"from": 22}}, "drop": ["straightliners"]}
    keys = {"model": {"controls": {"Y": ["z"]}}, "tests": ["jackknife"]}
    results = wide(frame, data=data | {"groups": ["t10", "t2"]}, **keys)
    assert_same_tables(results, analyse(long, data=data | {"groups": ["t10", "t2"]}, **keys))
    assert results.document.record["groups"][1]["dropped"]["no answers"] == 4


def test_a_first_wave_without_a_mark():
    frame, waves = WIDE.rename(columns=lambda name: name.removesuffix("_t1")), WAVES | {"t1": "*"}
    assert_same_tables(wide(frame, waves, model={"controls": {"Y": ["age"]}}), wide(model={"controls": {"Y": ["age"]}}))
    assert "the same answers to x3 serve several waves" in wide(frame.drop(columns="x3_t2"), waves).warnings[0]


@pytest.mark.parametrize(("block", "mark", "warns"), [("y", "x", True), ("x", ".t2", True), ("x", "x", False)])
def test_a_construct_that_serves_several_waves_is_named(block, mark, warns):
    names = {f"{block}{k}_t2": f"{block}{k}{mark}" for k in (1, 2, 3)}
    frame = WIDE.rename(columns=lambda name: name.removesuffix("_t1")).rename(columns=names)
    results = wide(frame, {"t1": "*", "t2": "*_t2"})
    assert f"The same answers to {block}1, {block}2 and {block}3 were used in several waves." in results.methods
    assert any("serve several waves" in text for text in results.warnings) == warns


def test_a_skipped_row_is_skipped_in_every_wave():
    questions = pd.DataFrame([[f"About {name}?" for name in WIDE]], columns=WIDE.columns)
    results = wide(pd.concat([questions, WIDE]), tests=["jackknife"])
    assert_same_tables(results, wide(tests=["jackknife"]))
    assert len([text for text in results.warnings if "row 1 holds only text" in text]) == 1


@pytest.mark.parametrize(
    ("frame", "waves", "message"),
    [
        (WIDE.drop(columns="x3_t2"), WAVES, "has 'x3_t1', but no column for 'x3' in the wave t2"),
        (WIDE.assign(x3=1), WAVES, "In the wave t1, 'x3' could be any of 'x3_t1', 'x3'"),
        (WIDE, {"a": "*_w1", "b": "*_w2"}, "what the stars match"),
        (LONG, WAVES, "have the very same columns"),
        (WIDE, {"a": "*_t1", "b": "*_T1"}, "have the same pattern"),
        (WIDE, {"a": "_t1", "b": "*_t2"}, "must have one to 3 stars"),
        (WIDE, {"a": "*_t1"}, "needs at least two waves"),
        (WIDE.assign(y1_t2="?"), WAVES, "[wave t2] In row 1, the column 'y1' holds '?'"),
    ],
)
def test_faulty_waves(frame, waves, message):
    with pytest.raises(InputError) as caught:
        wide(frame, waves)
    assert message in str(caught.value)


def test_waves_take_the_place_of_the_group_column(project, cli):
    assert "data.waves excludes data.group" in cli("validate", "spec.yaml", '--set=data.waves={a: "*1", b: "*2"}').err
    assert 'as in "*_t1"' in cli("validate", "spec.yaml", "--set=data.waves={a: *_t1, b: *_t2}").err
