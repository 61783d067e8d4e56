"""Unordered words in a single item are not to be numbered as a scale."""

import numpy as np
import pytest
import yaml
from support import BLOCKS, ROOT, analyse, survey

import plsmga

FRAME = survey()
COLOURS = ["red", "green", "blue"]
MODERATOR = "X, M, S, X * S -> Y"


def run(words, path, items=("s",), **data):
    model = {"constructs": BLOCKS | {"S": list(items)}, "paths": [path]}
    return analyse(FRAME.assign(**dict.fromkeys(items, np.resize(words, len(FRAME)))), model=model, data=data)


def advice(*arguments):
    with pytest.raises(plsmga.InputError) as caught:
        run(*arguments)
    return caught.value.diagnostics[0].help


def test_a_moderator_of_three_colours_should_be_the_groups():
    with pytest.raises(plsmga.InputError) as caught:
        plsmga.run(ROOT / "tests/cases/conclusions/nominal_moderator/spec.yaml", jobs=1)
    first, second = caught.value.diagnostics[0].help.split("Only if they really are ordered")
    assert "data.group" in first and second.endswith("answers: [blue, green, red]")


@pytest.mark.parametrize(
    ("words", "path", "items", "expected"),
    [
        (COLOURS, "X, M, S, S * X -> Y", ["s"], "make them the groups with data.group"),
        (COLOURS, "X, M, S -> Y", ["s"], "list the column under model.controls"),
        (COLOURS[:2], "X, M, S -> Y", ["s"], "Two categories are a valid predictor"),
        (COLOURS, "X, M -> S -> Y", ["s"], "Sort these"),
        (COLOURS, MODERATOR, ["s", "t"], "Sort these"),
        (["Agree", "Neutral", "Disagree"], MODERATOR, ["s"], "Check this order"),
    ],
)
def test_the_advice_follows_the_columns_role(words, path, items, expected):
    assert expected in advice(words, path, items)


def test_two_words_are_coded_as_advised_and_then_are_a_binary_moderator():
    help = advice(["member", "guest"], MODERATOR)
    assert help.startswith("Two categories are a valid moderator")
    results = run(["member", "guest"], MODERATOR, **yaml.safe_load(help.split("under data: ")[1]))
    assert {"X -> Y for s = 1", "X -> Y for s = 2"} <= set(results.estimates.parameter)
