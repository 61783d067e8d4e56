"""Mistakes in a model with stages get a located message with the remedy."""

from pathlib import Path

import pytest
from plain_stages import staged_survey

SPEC = """\
data: {file: data.csv, group: g}
model:
  constructs:
    A: [a1, a2, a3]
    B: [b1, b2]
    X: [x1, x2]
    W: [w1, w2]
    Y: [y1, y2, y3]
    H: {constructs: [A, B]}
  paths:
    - H, X, W, X * W -> Y
  controls: {Y: [age, kind]}
tests: [jackknife]
"""
HIGHER, PATHS = "    H: {constructs: [A, B]}\n", "H, X, W, X * W -> Y"


@pytest.fixture
def validate(project, cli):
    def call(*change, frame=None):
        (staged_survey() if frame is None else frame).to_csv("data.csv", index=False)
        Path("spec.yaml").write_text(SPEC.replace(*change) if change else SPEC)
        return cli("validate", "spec.yaml")

    return call


@pytest.mark.parametrize(
    ("old", "new", "line", "fault", "remedy"),
    [
        (PATHS, "H, X, X * W -> Y\n    - W -> X", 11, "X * W predicts Y, but W does not", "Add: - W -> Y"),
        ("X * W", "X * W, X * W * H", 11, "but X * H and W * H do not", "Add: - X * H, W * H -> Y"),
        ("X * W", "X * W * H * X", 11, "has 4 factors", "as groups"),
        ("X * W", "X * W, W * X", 11, "are the same predictor", "predictor first"),
        ("X * W", "X:W", 11, "Unknown construct 'X:W'", "Write an interaction term as X * W"),
        (PATHS, f"{PATHS}\n    - H -> X * W", 12, "X * W is an outcome", "left of an arrow"),
        (PATHS, f"A, {PATHS}", 11, "A is a lower-order construct of H, and is also on a path", "Put H on the path"),
        (
            HIGHER,
            f"{HIGHER}    K: {{constructs: [B, A]}}\n",
            10,
            "B is a lower-order construct of both H and K",
            "remove it from one",
        ),
        (
            HIGHER,
            f"{HIGHER}    K: {{constructs: [H, X]}}\n",
            10,
            "K would be of a third order",
            "make A, B the lower-order constructs",
        ),
        ("[A, B]}", "[A, Bb]}", 9, "Unknown construct 'Bb' as a lower-order construct of H", "Did you mean 'B'"),
        ("{constructs: [A, B]}", "[A, B]", 9, "has no column 'A'", "{constructs: [A, ...]}"),
        ("[age, kind]", "[age, g]", 12, "The group column 'g' is also a control", "take it out of model.controls"),
        ("[age, kind]", "[x1]", 12, "also an indicator of X", "add a path from X"),
        ("[age, kind]", "[agee]", 12, "no column 'agee'", "Did you mean 'age'"),
        ("{Y: [age", "{X: [age", 12, "the outcome of no path", "Y"),
        ("tests:", "  consistent: true\ntests:", 13, "PLSc is not defined here for a model with higher-order", "false"),
    ],
)
def test_a_mistake_in_the_spec(validate, old, new, line, fault, remedy):
    run = validate(old, new)
    message = next(text for text in run.err.split("error: ") if fault in text)
    assert run.code == 2 and message.startswith(f"spec.yaml:{line}:") and remedy in message.split("help:")[1]


def test_a_category_that_one_group_lacks(validate):
    run = validate(frame=staged_survey().query("g == 'a' or kind != 'rent'"))
    assert run.code == 2 and "spec.yaml:12:" in run.err and "no row with 'rent' in group 'b'" in run.err


def test_a_control_that_others_determine_is_named(validate):
    run = validate("[age, kind]", "[age, born]", frame=staged_survey().assign(born=lambda frame: 2026 - frame.age))
    assert run.code == 3 and "the predictors age, born of Y are collinear" in run.err


def test_the_limit_on_interaction_terms_of_items(validate):
    run = validate("[x1, x2]", f"[{', '.join(f'x{k}' for k in range(480))}]")
    assert "limit" not in run.err
    Path("spec.yaml").write_text(Path("spec.yaml").read_text().replace("[w1, w2]", "[w1, w2, w3]"))
    run = validate(SPEC, Path("spec.yaml").read_text())
    assert run.code == 2 and "1,440 products of items; the limit is 1,000" in run.err


def test_a_sound_spec_passes(validate):
    assert validate().code == 0
