"""`init` on simulated exports in the layouts of four survey tools."""

import csv
import json
from pathlib import Path

import pytest
import yaml
from exports import SCALE, TABLE, assert_clean, worded
from support import BLOCKS, INDICATORS

import plsmga

QUESTIONS = {
    "X": "How much do you agree about our service?",
    "M": "How much do you agree about the prices?",
    "Y": "Loyalty",
}
ITEMS = [(j, QUESTIONS[c], k) for j, (c, items) in enumerate(BLOCKS.items(), 1) for k in range(1, len(items) + 1)]


def body(frame, *before):
    return [
        [*(make(i) for make in before), *row] for i, row in enumerate(frame[["g", *INDICATORS]].to_numpy().tolist())
    ]


def when(i):
    return f"2024/03/01 10:{i // 60:02}:{i % 60:02}"


def google_forms(frame):
    header = ["Timestamp", "Région", *(f'{q} [It is "good", point {k}: yes]' for _, q, k in ITEMS)]
    return [header, *body(frame, when)]


def qualtrics(frame):
    names = ["StartDate", "Progress", "Finished", "Q7", "Q8", "Région", *(f"Q{j}_{k}" for j, _, k in ITEMS)]
    texts = ["Start Date", "Progress", "Finished", "Age?", "Kids?", "Where?", *(f"{q} - item {k}" for _, q, k in ITEMS)]
    rows = body(frame, when, lambda i: 100 - i % 2, lambda i: i % 9 > 0, lambda i: 20 + i % 40, lambda i: i % 3)
    return [names, texts, [json.dumps({"ImportId": name}) for name in names], *rows]


def limesurvey(frame):
    header = ["id", "submitdate", "lastpage", "Région", *(f"{'SPL'[j - 1]}AT[SQ00{k}]" for j, _, k in ITEMS)]
    return [header, *body(frame, int, when, lambda i: 3 + i % 2)]


def surveymonkey(frame):
    top = ["Respondent ID", "Start Date", "Région", *(q if k == 1 else "" for _, q, k in ITEMS)]
    return [top, ["", "", "Response", *(f"Point {k}" for _, _, k in ITEMS)], *body(frame, lambda i: 1000 + i, when)]


def starter(cli, rows):
    with Path("export é.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    assert cli("init", "export é.csv", "--group", "région", "--out", "specs/s.yaml").code == 0
    return Path("specs/s.yaml")


def run_with_paths(path):
    x, m, y = yaml.safe_load(path.read_text(encoding="utf-8"))["model"]["constructs"]
    paths = [f"{x} -> {m} -> {y}", f"{x} -> {y}"]
    return plsmga.run(path, overrides={"model.paths": paths, "bootstrap.samples": 0, "tests": [], "pooled": False})


@pytest.mark.parametrize("frame", [TABLE, worded()], ids=["numbers", "words"])
@pytest.mark.parametrize("tool", [google_forms, qualtrics, limesurvey, surveymonkey])
def test_an_export_runs_once_its_paths_are_written(project, cli, tool, frame):
    path = starter(cli, tool(frame))
    assert_clean(run_with_paths(path))
    assert ("a guess: check the order" in path.read_text(encoding="utf-8")) == (frame is not TABLE)


def test_a_label_for_no_answer_is_no_group_and_a_single_question_is_named_as_left_out(project, cli):
    header, *rows = google_forms(worded())
    rows.append([rows[0][0], "Prefer not to say", *rows[0][2:]])
    path = starter(cli, [[*header, "I am happy"], *([*row, SCALE[i % 7]] for i, row in enumerate(rows))])
    assert_clean(run_with_paths(path))
    text = path.read_text(encoding="utf-8")
    assert "leaves out 'Prefer not to say'" in text and "left out: I am happy" in text and "omnibus" not in text


def test_long_questions_get_short_names(project, cli):
    constructs = yaml.safe_load(starter(cli, google_forms(TABLE)).read_bytes())["model"]["constructs"]
    assert list(constructs) == ["Service", "Prices", "Loyalty"] and constructs["Prices"] == ["prices1", "prices2"]


def test_another_scale_is_listed_but_not_used_until_it_is_sorted(project, cli):
    often = ["Never", "Rarely", "Seldom", "Sometimes", "Often", "Mostly", "Always"]
    path = starter(cli, google_forms(worded(often, BLOCKS["M"], worded(SCALE, BLOCKS["X"]))))
    text = path.read_text(encoding="utf-8")
    assert list(yaml.safe_load(text)["model"]["constructs"]) == ["Service", "Loyalty"]
    assert cli("validate", path).code == 0
    edited = text.replace(f"# Prices: [{', '.join(sorted(often))}]", f"Prices: [{', '.join(often)}]")
    path.write_text(edited.replace("# Prices:", "Prices:"), encoding="utf-8")
    assert_clean(run_with_paths(path))


def test_no_answer_is_guessed_and_a_spec_is_never_written_over(project, cli):
    rows = google_forms(worded())
    path = starter(cli, [*rows, [*rows[1][:-1], "Don't know"]])
    assert_clean(run_with_paths(path))
    before, again = path.read_bytes(), cli("init", "data.csv", "--out", path)
    assert again.code == 2 and "exists already" in again.err and path.read_bytes() == before
