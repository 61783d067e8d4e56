"""A spec with labels reports what a spec with those names would, and writes the files of a spec without labels."""

import io
import json
import re
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from support import SPEC_TEXT, analyse, survey

import plsmga
from plsmga.errors import InputError
from plsmga.report.formats import md, tex_text
from plsmga.report.formats.files import json_document, render_files

# Among the short names are words and symbols of the reports, a group's name, and one name inside another.
# The columns keep their alphabetical order, on which the order of the rows, and so each resample, depends.
LABELS = {
    "A": "Perceived value", "AB": "A and AB", "M": "Trust, in 100% of R&D_{x}", "SE": "Image", "Model": "Loyalty",
    "a": "Membership", "Y": "Reputation",
    "x1": "x1: worth it", "x2": "x2: too dear", "m2": "m2: honest", "y1": "y1: would return", "mean": "mean use",
    "u1": "Visits", "u2": "Orders a year", "member": "member of the club", "sex": "sex as stated", "age": "Age",
    "years": "Tenure", "gap": "Difference of two paths",
}  # fmt: skip


def answers():
    rng, frame = np.random.default_rng(1), survey({"a": 70, "b": 70}, direct={"b": -0.9}, likert=True)
    n = len(frame)
    further = {name: (frame["m1"] + rng.integers(-1, 2, n)).clip(1, 7) for name in ("u1", "u2", "s1", "s2")}
    further |= {"member": rng.integers(0, 2, n), "sex": rng.choice(["f", "m", "x"], n), "age": rng.integers(15, 70, n)}
    return frame.assign(**further, x2=8 - frame["x2"], years=(frame["g"] == "b") + rng.random(n))


def spec_with(names):
    """The same spec, with these names in place of the short ones."""

    def n(name):
        return names.get(name, name)

    def each(text):
        return list(map(n, text.split()))

    def path(text):
        return " ".join(each(text))

    blocks = {"A": "x1 x2 x3", "M": "m1 m2", "SE": "s1 s2", "AB": "mean", "a": "member", "Model": "y1 y2 y3"}
    constructs = {n(name): each(items) for name, items in blocks.items()}
    constructs[n("Y")] = {"constructs": each("M SE"), "mode": "B"}
    paths = ["A -> Y -> Model", "A -> Model", "AB -> Model", "a -> Y", "A * a -> Y", "A * AB -> Model"]
    orders = f"'{n('u2')}'" if names else "u2"
    return {
        "data": {
            "group": n("years"),
            "groups": {"a": {"below": 1}, "b": {"from": 1}},
            "compute": {n("mean"): f"mean({n('u1')}, {orders}) + 1e1"},
            "reverse": each("x2"),
            "where": {n("age"): {"from": 18}},
            "scale": {n("A"): [1, 7]},
        },
        "model": {
            "constructs": constructs,
            "paths": list(map(path, paths)),
            "controls": {n("Model"): each("sex age")},
        },
        "effects": {n("gap"): f"path('{n('A')}', '{n('Model')}') - path('{n('Y')}', '{n('Model')}')"},
        "bootstrap": {"samples": 30, "intervals": ["percentile"]},
        "permutation": {"samples": 39},
        "tests": ["micom", "distance", "jackknife"],
        "compare": ["path", "simple_slope", "custom"],
        "assess": ["fit", "htmt"],
        "cross_validation": {"folds": 3, "repeats": 1},
        "scores": True,
        "checks": [
            {
                "table": "estimates",
                "where": {"parameter": path("AB -> Model"), "kind": "path"},
                "require": "estimate > -1",
            }
        ],
    }


@pytest.fixture(scope="module")
def document():
    return plsmga.run(spec_with({}) | {"labels": LABELS}, answers(), jobs=1).document


def wording(document):
    """All but the warnings and notes."""
    sections = [*document.sections, *document.paper(), *document.summary_tables.values()]
    tables = [(s.title, s.keys, s.groups, s.rows, s.note, len(s.notes)) for s in sections if s.title != "Checks"]
    figures = [(f.title, f.caption, f.size, texts_in(f)) for f in document.figures()]
    return [line for line in document.summary if line[0] != "Caution"], document.methods, tables, figures


def texts_in(figure):
    canvas = figure.image.canvas
    of_axes = ([*a.texts, a.title, a.xaxis.label, a.yaxis.label] for a in canvas.axes)
    return [text.get_text() for texts in [*of_axes, *(legend.texts for legend in canvas.legends)] for text in texts]


def test_the_report_is_that_of_a_spec_with_those_names(document, monkeypatch):
    for analysis in ("estimates", "group_tests"):  # the diagnostics' panels are slow to draw
        monkeypatch.setattr(f"plsmga.analyses.{analysis}.figures.MOST_PANELS", 1)
    named = plsmga.run(spec_with(LABELS), answers().rename(columns=LABELS), jobs=1).document
    assert wording(document.labelled()) == wording(named)
    assert "mean use = mean(Visits, 'Orders a year') + 1e1" in document.labelled().methods
    assert [(check.rows, check.passed) for check in document.labelled().checks] == [(2, True)]


def test_only_the_reports_have_the_labels(document):
    files = render_files(document, ["md"])
    assert b"Perceived value -> Loyalty" in files.pop("report.md")
    printed = json_document(document, 0)
    assert printed["spec"]["labels"] == json.loads(files.pop("run.json"))["spec"]["labels"] == LABELS
    rest = [files, printed | {"spec": None}, document.page, document.sections, document.opening]
    assert not re.search("Perceived|Loyalty|as stated", repr(rest))


def test_the_workbook_keeps_the_short_names_beside_a_labelled_report():
    files = render_files(analyse(survey(), labels={"X": "Value"}).document, ["xlsx", "md"])
    book = openpyxl.load_workbook(io.BytesIO(files["report.xlsx"]))
    cells = repr([list(sheet.values) for sheet in book])
    assert "X -> M" in cells and "Value" not in cells and b"Value -> M" in files["report.md"]


def test_a_label_is_not_taken_for_a_moderators_level():
    frame = survey().assign(w=np.arange(140) % 2)
    constructs = {"X": ["x1", "x2"], "M": ["m1", "m2"], "W": ["w"], "Y": ["y1", "y2"]}
    model = {"constructs": constructs, "paths": ["X, M, W -> Y", "X * M -> Y", "X * W -> Y"]}
    labels = {"X": "Time at work", "w": "Works at home", "M": "Mood (good = 1, bad = 0)"}
    paper = analyse(frame, model=model, labels=labels).document.labelled().paper()
    (slopes,) = (section for section in paper if section.title == "Simple Slopes by Group")
    conditions = [f"at Mood (good = 1, bad = 0) = {level}" for level in ("−1 SD", "mean", "+1 SD")]
    conditions += ["for Works at home = 0", "for Works at home = 1"]
    assert [" ".join(row[0].split()) for row in slopes.rows[1:6]] == [f"Time at work -> Y {c}" for c in conditions]
    assert not tex_text.other_characters(tex_text.escape(slopes.rows[1][0]))


def test_a_warning_names_what_to_write_in_the_spec_and_then_its_label():
    frame = survey()
    frame["x3"] *= -1
    labels = {"X": "Value", "x3": "Is too dear", "Y": "Loyalty"}
    document = analyse(frame, labels=labels).document
    (warning,) = (text for text in document.warnings if "data.reverse" in text)
    assert warning.startswith("In X, the correlation of x3 with x1, x2") and "Value" not in warning
    assert md.escape(f"{warning} (X = Value; x3 = Is too dear)") in md.markdown_report(document.labelled())


def test_each_run_of_a_batch_has_the_labels(project, cli):
    Path("other.csv").write_bytes(Path("data.csv").read_bytes())
    options = "--set", "labels={X: Value}", "--set", "tests=[]", "--set", "bootstrap.samples=0", "--report", "md"
    run = cli("run", "spec.yaml", "--data", "*.csv", "--out", "out", *options)
    assert run.code == 0 and sum("Value -> M" in path.read_text("utf-8") for path in Path("out").rglob("*.md")) == 2


@pytest.mark.parametrize(
    ("entries", "column", "message"),
    [
        ("x11: Price", 3, "no such name.\n  help: Did you mean 'x1'?"),
        ("M: Value", 6, "X and M have the same label, 'Value'."),
        ("M: y1", 6, "The label of M is 'y1', which is already a name"),
        ("M: Price -> value", 6, "The label of M holds an arrow."),
    ],
)
def test_a_faulty_label_is_located(tmp_path, entries, column, message):
    (spec := tmp_path / "spec.yaml").write_text(f"labels:\n  X: Value\n  Y: Y\n  {entries}\n{SPEC_TEXT}")
    with pytest.raises(InputError) as error:
        plsmga.run(spec, survey())
    (fault,) = error.value.diagnostics
    assert (fault.line, fault.column) == (4, column) and message in str(fault)
