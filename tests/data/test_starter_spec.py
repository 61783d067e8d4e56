"""`init` on simulated exports in the layouts of four survey tools."""

import csv
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from exports import SCALE, TABLE, assert_clean, worded
from plain import plain_pls
from support import BLOCKS, INDICATORS, ROOT, read_csv, survey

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


CASES = ROOT / "tests/cases/files"
QUICK = ["--set=bootstrap.samples=0", "--set=bootstrap.intervals=[jackknife]", "--set=tests=[]", "--set=assess=[]"]


def guessed(cli, frame, *options):
    frame.to_csv("export.csv", index=False)
    return yaml.safe_load(cli("init", "export.csv", *options).out)


@pytest.mark.parametrize("names", [None, [f"P{k}" for k in range(6)]], ids=["questions", "one prefix"])
def test_single_questions_in_words_run_only_once_their_one_scale_is_sorted(project, cli, names):
    scale = ["Sangat tidak setuju", "Tidak setuju", "Netral", "Setuju", "Sangat setuju"]
    frame = pd.read_csv(CASES / "init_worded_singles/d.csv")
    frame.columns = [*frame.columns[:2], *(names or frame.columns[2:])]
    frame.iloc[:, 2] = frame.iloc[:, 2].replace(scale[1], scale[0])  # nobody chose it here, which must leave a gap
    frame.to_csv("d.csv", index=False)
    assert cli("init", "d.csv", "--group", "Gender", "--out", "s.yaml").code == 0
    assert cli("run", "s.yaml", *QUICK).code == 2
    text = Path("s.yaml").read_text(encoding="utf-8")
    text = text.replace(f"# answers: [{', '.join(sorted(scale))}]", f"answers: [{', '.join(scale)}]")
    Path("s.yaml").write_text(text, encoding="utf-8")
    assert cli("run", "s.yaml", *QUICK).code == 0
    numbers = frame[frame.Gender == "DE"].iloc[:, 2:].map(scale.index).to_numpy(float)
    standard = (numbers - numbers.mean(axis=0)) / numbers.std(axis=0)
    paths = [float(row["estimate"]) for row in read_csv("results/s/estimates.csv")[:5]]
    assert paths == pytest.approx(np.linalg.lstsq(standard[:, :5], standard[:, 5])[0])


def test_wenjuanxing_gives_a_construct_for_each_numbered_question(project, cli):
    file = CASES / "init_wenjuanxing/d.csv"
    assert cli("init", file, "--group", "性别", "--out", "s.yaml").code == 0
    spec, header = yaml.safe_load(Path("s.yaml").read_bytes()), list(pd.read_csv(file))
    assert spec["model"]["constructs"] == {"感知有用性": header[6:9], "使用意愿": header[9:]}
    assert spec["data"]["group"] == "1、您的性别" and cli("validate", "s.yaml").code == 0


@pytest.mark.parametrize("form", ["{}. {}", "Q{}. {}", "{}) {}"])
def test_numbered_questions_in_other_forms_give_the_right_paths(project, cli, form):
    texts = ["Service - quick", "kind", "near", "Price: low", "fair", "I return", "I tell others", "I stay"]
    names = [form.format(j, text) for (j, _, _), text in zip(ITEMS, texts, strict=True)]
    frame = survey(likert=True)
    path = starter(cli, [["Région", *names], *frame.to_numpy().tolist()])
    assert list(yaml.safe_load(path.read_bytes())["model"]["constructs"]) == ["Service", "Price", "Q3"]
    expected = plain_pls(frame.query("g == 'a'")[INDICATORS].to_numpy(float)).paths
    assert sorted(run_with_paths(path).estimates.estimate[:3]) == pytest.approx(sorted(expected), abs=1e-6)


BOOKKEEPING = {
    "row number": lambda items, rng: np.arange(len(items)),
    "shuffled id": lambda items, rng: 500 + rng.permutation(len(items)),
    "number within the group": lambda items, rng: np.arange(len(items)) % 70,
    "total": lambda items, rng: items.sum(axis=1),
    "rounded mean": lambda items, rng: items.iloc[:, :3].mean(axis=1).round(1),
    "duration": lambda items, rng: rng.lognormal(5, 0.5, len(items)).round(),
}


@pytest.mark.parametrize("likert", [True, False], ids=["ratings", "measurements"])
@pytest.mark.parametrize("kind", BOOKKEEPING)
def test_row_numbers_totals_and_durations_are_known_by_their_values(project, cli, kind, likert):
    items = survey(likert=likert)[INDICATORS]
    items.iloc[3, 1] = None
    extra, singles = BOOKKEEPING[kind](items, np.random.default_rng(0)), list("甲乙丙丁戊己庚辛")
    constructs = guessed(cli, items.set_axis(singles, axis=1).assign(其他=extra))["model"]["constructs"]
    # Beside other measurements, nothing tells a duration from one of them.
    assert list(constructs) == singles + ["其他"] * (kind == "duration" and not likert)


@pytest.mark.parametrize("kind", [*BOOKKEEPING, "mean with a reversed item"])
def test_they_join_no_construct_whose_prefix_they_share(project, cli, kind):
    items = survey(likert=True)[INDICATORS]
    make = BOOKKEEPING.get(kind, lambda items, rng: ((items.x1 + 8 - items.x2 + items.x3) / 3).round(2))
    assert guessed(cli, items.assign(x9=make(items, np.random.default_rng(0))))["model"]["constructs"] == BLOCKS


def test_a_grid_of_sliders_beside_ratings_stays(project, cli):
    frame = survey(likert=True)[INDICATORS]
    frame[BLOCKS["M"]] = (50 + 15 * survey()[BLOCKS["M"]]).round()
    assert guessed(cli, frame)["model"]["constructs"] == BLOCKS


def test_the_group_is_an_exact_name_or_a_part_of_one_question(project, cli):
    frame, born, live = survey(), "In which country were you born?", "In which country do you live?"
    frame = frame.assign(**dict.fromkeys([born, live, "Live", "language"], frame.g))
    for given, column in (("YOU BORN", born), ("live", "Live"), ("you live", live)):
        assert guessed(cli, frame, "--group", given)["data"]["group"] == column
    several, slip = (cli("init", "export.csv", "--group", given) for given in ("country", "age"))
    assert several.code == slip.code == 2 and born in several.err and live in several.err and "no column" in slip.err
