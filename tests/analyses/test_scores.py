"""scores.csv, against the row-by-row PLS, joined to the data as a user would."""

import json

import numpy as np
import pandas as pd
import pytest
from plain import plain_pls
from support import BLOCKS, INDICATORS, analyse, make_spec, read_csv, survey

import plsmga
from plsmga import InputError

FRAME = survey(likert=True).sample(frac=1, random_state=0).reset_index(drop=True)
FRAME = FRAME.assign(x1=FRAME.x1.mask(FRAME.index % 20 == 3), person=[f"{k:03}" for k in range(140)])


def assert_scores_of(joined):
    assert len(joined) == FRAME.x1.notna().sum() and (joined.g == joined.group).all()
    for _, rows in joined.groupby("g"):
        for name, expected in plain_pls(rows[INDICATORS].to_numpy(float)).scores.items():
            np.testing.assert_allclose(rows[name], expected, atol=1e-7)


def test_the_scores_join_the_file_by_row_and_by_id(project, cli):
    FRAME.to_csv("data.csv", index=False)
    run = cli("run", "spec.yaml", "--set=scores=true", "--set=data.id=person", "--set=tests=[]", "--set=pooled=true")
    scores = pd.read_csv("results/spec/scores.csv", dtype={"id": str})
    assert list(scores.columns) == ["group", "row", "id", *BLOCKS] and not run.err
    assert_scores_of(scores.join(FRAME.set_index(FRAME.index + 2), on="row"))
    assert_scores_of(scores.merge(FRAME, left_on="id", right_on="person"))
    cli("run", "spec.yaml", "--set=tests=[]")
    assert not (project / "results/spec/scores.csv").exists()


def test_line_breaks_in_cells_add_the_row_of_a_spreadsheet(tmp_path):
    frame = FRAME.assign(**{"any\ncomment": ["one\ntwo\nthree" if k % 9 == 0 else "" for k in range(140)]})
    frame.to_csv(tmp_path / "data.csv", index=False)
    results = plsmga.run(make_spec(scores=True), tmp_path / "data.csv")
    scores, lines = results["scores"], (tmp_path / "data.csv").read_text().splitlines()
    assert "Join the scores by spreadsheet_row" in results.warnings[0]
    assert_scores_of(joined := scores.join(FRAME.set_index(FRAME.index + 2), on="spreadsheet_row"))
    assert all(f",{person}," in lines[row - 1] for row, person in zip(joined.row, joined.person, strict=True))


def test_ids_that_a_spreadsheet_would_run_are_announced():
    assert (
        "leading apostrophe"
        in analyse(FRAME.assign(person="-N" + FRAME.person), data={"id": "person"}, scores=True).warnings[0]
    )


def test_a_group_of_several_files_names_each_rows_source(tmp_path):
    parts = {"a1": FRAME[FRAME.g == "a"][:30], "a2": FRAME[FRAME.g == "a"][30:], "b": FRAME[FRAME.g == "b"]}
    for name, rows in parts.items():
        rows.to_csv(tmp_path / f"{name}.csv", index=False)
    data = {"group": None, "files": {name: tmp_path / f"{name}.csv" for name in parts}}
    scores = plsmga.run(make_spec(data=data | {"groups": {"a": ["a1", "a2"], "b": ["b"]}}, scores=True))["scores"]
    numbered = pd.concat(rows.assign(source=name, row=np.arange(len(rows)) + 2) for name, rows in parts.items())
    assert_scores_of(scores.merge(numbered, on=["source", "row"]))


def test_the_released_attribute_keeps_its_index():
    with_table, without = analyse(FRAME, scores=True), analyse(FRAME)
    pd.testing.assert_frame_equal(with_table.scores, without.scores)
    np.testing.assert_array_equal(with_table["scores"][list(BLOCKS)], without.scores)
    assert list(without["scores"].columns) == ["group", "row"] and "scores" not in without.tables


def test_checks_can_name_a_construct():
    checks = [{"table": "scores", "where": {"group": "a"}, "require": f"Y < {limit}"} for limit in (9, 1)]
    high = sum(plain_pls(FRAME[FRAME.g == "a"].dropna()[INDICATORS].to_numpy(float)).scores["Y"] >= 1)
    assert list(analyse(FRAME, scores=True, checks=checks).checks.failed_rows) == [0, high]


def test_batches_json_workbooks_and_diff(project, cli):
    spec = (project / "spec.yaml").read_text() + "scores: true\n"
    (project / "spec.yaml").write_text(spec)
    (project / "other.yaml").write_text(spec.replace("M", "N"))
    quick = ["--set=tests=[]", "--set=bootstrap.samples=0"]
    tables = json.loads(cli("run", "spec.yaml", "other.yaml", "--out=both", "--json", "--report=xlsx", *quick).out)[
        "tables"
    ]
    stacked, alone = read_csv("both/scores.csv"), read_csv("both/other/data/scores.csv")
    assert list(stacked[0]) == list(tables["scores"][0]) == ["spec", "dataset", "group", "row", "X", "M", "Y", "N"]
    assert [(row["M"], row["N"]) for row in stacked[140:]] == [("", row["N"]) for row in alone]
    assert list(pd.read_excel("both/other/data/report.xlsx", "scores", engine="openpyxl").N) == pytest.approx(
        [float(r["N"]) for r in alone]
    )
    cli("run", "spec.yaml", "--out=same", *quick)
    assert cli("diff", "both/spec/data", "same").code == 0
    (project / "same/scores.csv").write_text((project / "same/scores.csv").read_text().replace("\na,5,", "\na,999,"))
    assert "a | 999" in cli("diff", "both/spec/data", "same").out


def test_a_construct_cannot_take_the_name_of_another_column():
    with pytest.raises(InputError, match="A construct is called 'id'"):
        analyse(FRAME, model={"constructs": {"id": ["x1"], "Y": ["y1"]}, "paths": "id -> Y"}, scores=True)


def test_the_memory_guard_counts_the_scores(monkeypatch):
    monkeypatch.setattr("plsmga.runner.memory.memory_limit", lambda: 1_000_000)
    large = survey({"a": 2000, "b": 2000})
    assert analyse(large).passed
    with pytest.raises(InputError, match=r"(?s)4,000 rows of scores\.csv.*Set scores: false"):
        analyse(large, scores=True)
