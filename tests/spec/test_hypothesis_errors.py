import pytest
from support import analyse, one, survey

import plsmga

FRAME = survey().assign(member=lambda frame: frame.index % 2)
MODERATED = {
    "constructs": {"X": ["x1", "x2", "x3"], "M": ["m1", "m2"], "Y": ["y1", "y2"], "B": ["member"]},
    "paths": ["X -> M -> Y", "B, M * B -> Y"],
}


def with_hypothesis(frame=FRAME, keys=None, **hypothesis):
    stated = {"effect": "X -> M", "expect": "positive", **{key.rstrip("_"): value for key, value in hypothesis.items()}}
    return analyse(frame, **{"hypotheses": {"H1": stated}, "standard_errors": "jackknife", **(keys or {})})


@pytest.mark.parametrize(
    ("hypothesis", "keys", "said"),
    [
        ({"effect": "X -> N"}, {}, "which the model does not have"),
        ({"expect": "postive"}, {}, "Did you mean 'positive'?"),
        ({"expect": "stronger"}, {}, "or two groups with >, <, != or ="),
        ({"expect": "a > b > c"}, {}, "several comparisons"),
        ({"expect": "a > 0"}, {}, "compares with 0"),
        ({"expect": "a > a"}, {}, "with itself"),
        ({"expect": "a >= b"}, {}, "cannot expect"),
        ({"expect": "a = b"}, {}, "needs a margin"),
        ({"expect": "negligible"}, {}, "needs a margin"),
        ({"in_": "A"}, {}, "Did you mean 'a'?"),
        ({"in_": "a", "expect": "differs"}, {}, "Remove 'in'"),
        ({"kind": "total", "effect": "X -> M -> Y"}, {}, "specific_indirect"),
        ({"effect": "Y", "kind": "r2"}, {}, "t test is not valid"),
        ({"grouping": "sex", "expect": "differs"}, {}, "unknown grouping"),
        ({"expect": "differs"}, {"data": {"group": None}}, "the data is one group"),
        ({"effect": "X -> Y"}, {"model": MODERATED}, "Add the key kind. Choose from: indirect, total."),
        ({"effect": "M -> Y at B = 1"}, {"model": MODERATED}, "M -> Y for member = 0"),
    ],
)
def test_a_faulty_hypothesis_is_refused(hypothesis, keys, said):
    with pytest.raises(plsmga.InputError) as error:
        with_hypothesis(keys=keys, **hypothesis)
    assert said in str(error.value)


def test_misspellings_are_located_and_all_reported_at_once(cli, project):
    with (project / "spec.yaml").open("a") as spec:
        spec.write("hypotheses:\n  H1: {effect: X -> MM, expect: aa > b}\n")
    run = cli("validate", "spec.yaml")
    assert run.code == 2
    assert "spec.yaml:16:16: The hypothesis H1 is about 'X -> MM'" in run.err
    assert "Did you mean 'X -> M'?" in run.err
    assert "spec.yaml:16:33: The hypothesis H1 names the unknown group 'aa'.\n  help: Did you mean 'a'?" in run.err


@pytest.mark.parametrize(
    ("written", "kind", "parameter"),
    [
        ({"effect": "B × M → Y"}, "path", "M * B -> Y"),
        ({"effect": "M -> Y for member=1"}, "simple_slope", "M -> Y for member = 1"),
        ({"effect": "X -> Y", "kind": "total"}, "total", "X -> Y"),
        ({"effect": "twice"}, "custom", "twice"),
    ],
)
def test_effects_are_found_as_people_write_them(written, kind, parameter):
    table = with_hypothesis(keys={"model": MODERATED, "effects": {"twice": "2 * path(X, M)"}}, **written).hypotheses
    assert one(table, "kind", parameter=parameter) == kind


def test_a_groups_name_can_hold_an_operator():
    frame = FRAME.replace({"g": {"a": "<30", "b": ">=30"}})
    table = with_hypothesis(frame, expect=">=30 > <30").hypotheses
    assert one(table, "group_2", group_1=">=30") == "<30"
