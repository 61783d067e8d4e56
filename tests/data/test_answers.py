"""Answers in words, and the keys that select and name: answers, where, ranges and rename."""

import numpy as np
import pandas as pd
import pytest
import yaml
from exports import SCALE, TABLE, assert_clean, read, worded
from plain import plain_pls
from support import BLOCKS, INDICATORS, analyse, where

from plsmga import InputError
from plsmga.data.scales import agreement_scale, numbered_answer

OFTEN = ["None", "Rarely", "Seldom", "Sometimes", "Often", "Mostly", "Always"]


def paths_of(frame):
    return {group: plain_pls(rows[INDICATORS].to_numpy(float)).paths for group, rows in frame.groupby("g")}


def failure(tmp_path, frame, **keys):
    with pytest.raises(InputError) as caught:
        read(tmp_path, frame, **keys)
    return caught.value.diagnostics[0]


def test_case_and_stray_spaces_do_not_count(tmp_path):
    frame = worded()
    frame.loc[::3, INDICATORS] = frame.loc[::3, INDICATORS].map(lambda text: f" {text.upper().replace(' ', '  ')}\xa0")
    assert_clean(read(tmp_path, frame, answers=SCALE))
    assert_clean(read(tmp_path, frame, answers={word: 10 * k for k, word in enumerate(SCALE)}))


def test_a_column_comes_before_its_construct_and_none_can_be_an_answer(tmp_path):
    frame = worded(OFTEN, ["x2"], worded(SCALE, ["x1", "x3", "m1"]))
    assert_clean(read(tmp_path, frame, answers={"x2": OFTEN, "X": SCALE, "m1": SCALE}))
    assert "'None', which is not in data.answers" in failure(tmp_path, worded(OFTEN, ["x2"]), answers=OFTEN[1:]).message


def test_one_list_leaves_columns_of_numbers_alone(tmp_path):
    scale = ["never", "7", "1", "4", "2", "many", "all"]
    assert_clean(read(tmp_path, worded(scale, ["y1"]), answers=scale))


def test_two_listed_ends_are_not_coded_1_and_2_beside_numbers(tmp_path):
    frame = worded(["Not at all", 2, 3, 4, 5, 6, "Completely"])
    assert "not in data.answers" in failure(tmp_path, frame, answers=["Not at all", "Completely"]).message
    assert_clean(read(tmp_path, frame, answers={"Not at all": 1, "Completely": 7}))
    advice = failure(tmp_path, frame).help
    assert "Completely: NUMBER" in advice and "missing_codes" not in advice


@pytest.mark.parametrize(
    "scale", [SCALE, [f"A{k}" for k in (1, 2, 3, 4, 5, 9, 10)], [f"{k}-{k + 1}, or so" for k in range(7)]]
)
def test_the_line_in_the_error_can_be_pasted(tmp_path, scale):
    error = failure(tmp_path, worded(scale))
    assert "missing_codes" not in error.help and error.line == 2
    assert_clean(read(tmp_path, worded(scale), **yaml.safe_load(error.help.split("under data: ")[1])))


@pytest.mark.parametrize("given", [{"X": SCALE}, {"X": SCALE, "M": SCALE[:-1]}, {"X": SCALE, "y1": SCALE[1:]}])
def test_beside_scales_by_construct_each_error_gives_one_line_to_paste(tmp_path, given):
    with pytest.raises(InputError) as caught:
        read(tmp_path, worded(), answers=given)
    lines = [yaml.safe_load(error.help.split("data.answers: ")[1]) for error in caught.value.diagnostics]
    for error, (key,) in zip(caught.value.diagnostics, lines, strict=True):
        assert ("replace its line" in error.help) == (key in given)
    assert_clean(
        read(tmp_path, worded(), answers=given | {key: scale for line in lines for key, scale in line.items()})
    )


def test_only_what_is_no_answer_is_sent_to_the_missing_codes(tmp_path):
    frame = pd.concat([worded(), worded().head(1).assign(x1="Don’t know")])
    assert 'data.missing_codes: ["Don’t know"]' in failure(tmp_path, frame, answers=SCALE).help
    assert_clean(read(tmp_path, frame, answers=SCALE, missing_codes=["don't know"]))
    advice = failure(tmp_path, worded(), answers=SCALE[:-1]).help
    assert "Agree, Strongly agree]" in advice and "missing_codes" not in advice


def test_two_scales_that_share_a_word_are_advised_apart(tmp_path):
    liking = [word.replace("gree", "pprove") for word in SCALE]
    frame = worded(liking, BLOCKS["Y"], worded(SCALE, BLOCKS["X"]))
    with pytest.raises(InputError) as caught:
        read(tmp_path, frame)
    first, second = (
        yaml.safe_load(error.help.split("under data: ")[1])["answers"] for error in caught.value.diagnostics
    )
    assert first == {"X": SCALE} and sorted(second["Y"]) == sorted(liking)
    assert "gree" not in failure(tmp_path, frame, answers=SCALE).help


def test_no_opinion_in_the_middle_of_a_scale_is_not_sent_to_the_missing_codes(tmp_path):
    advice = failure(tmp_path, worded([word.replace("Neutral", "No opinion") for word in SCALE])).help
    assert "Somewhat disagree, No opinion, Somewhat agree" in advice and "missing_codes" not in advice


@pytest.mark.parametrize("condition", [{"from": 4}, [4, 5, 6, 7], {"not": [1, 2, 3]}])
def test_where_goes_by_the_number_of_a_worded_answer(tmp_path, condition):
    expected = paths_of(TABLE[TABLE.x1 >= 4])
    assert_clean(read(tmp_path, worded(), answers=SCALE, where={"x1": condition}), expected)
    assert_clean(read(tmp_path, worded(["1 - Never", 2, 3, 4, 5, 6, "7 - Always"]), where={"x1": condition}), expected)


def test_an_agreement_scale_out_of_order_draws_a_warning(tmp_path):
    assert "another order" in read(tmp_path, worded(), answers=sorted(SCALE)).warnings[0]
    assert not read(tmp_path, worded(), answers=SCALE[::-1]).warnings


def test_true_and_false(tmp_path):
    frame = TABLE.assign(x1=TABLE.x1 > 4)
    assert_clean(read(tmp_path, frame.assign(x1=frame.x1.map({True: "TRUE", False: "false"}))), paths_of(frame))
    assert "'TRUE'" in failure(tmp_path, TABLE.assign(x1=["TRUE", *TABLE.x1[1:]])).message


@pytest.mark.parametrize(
    "text", ["7 - Completely", "7 (always)", "7=Yes", "7. Sehr gut", "7: 非常", "7–High", "7 (6-8 times)"]
)
def test_a_numbered_answer(text):
    assert numbered_answer(text)[0] == 7


@pytest.mark.parametrize(
    "text",
    ["18-24", "18 - 24 years", "1 - less than 3 years", "65+", "3-Apr", "2. Mai", "5 or more", "2 years", "1 (2)"],
)
def test_no_numbered_answer(text):
    assert numbered_answer(text) is None


def test_numbered_answers_in_the_first_row_and_numbered_questions_above_it(tmp_path):
    frame = worded([f"{k} - {word}" for k, word in enumerate(SCALE, 1)])
    questions = pd.DataFrame([["Region", *(f"{k}. How is it?" for k in range(1, 9))]], columns=frame.columns)
    assert_clean(read(tmp_path, frame))
    assert_clean(read(tmp_path, pd.concat([questions, frame])))
    in_grids = pd.DataFrame(
        [["Region", *(f"{1 + k // 4}. Rate - {'abcdefgh'[k]}" for k in range(8))]], columns=frame.columns
    )
    assert_clean(read(tmp_path, pd.concat([in_grids, TABLE])))
    assert_clean(read(tmp_path, pd.concat([questions, worded()]), answers=SCALE))
    unsure = pd.concat([frame, frame.head(1).assign(x1="8 - Don't know")])
    assert any("labelled 'Don't know'" in text for text in read(tmp_path, unsure).warnings)
    assert_clean(read(tmp_path, unsure, missing_codes=["Don't know"]))


def test_an_agreement_scale_gets_the_points_that_nobody_chose():
    chosen = ["Agree strongly", "Neither agree nor disagree", "Agree", "Disagree"]
    assert agreement_scale(chosen) == ["Disagree strongly", "Disagree", chosen[1], "Agree", "Agree strongly"]
    assert agreement_scale(["Agree", "Often"]) is None and agreement_scale(["Totally agree", "Fully agree"]) is None


PEOPLE = TABLE.assign(
    age=np.random.default_rng(1).integers(16, 70, 130), done=[True] * 125 + [False] * 5, wave=[1, 2, 2, 1, 3] * 26
)


def test_where_keeps_the_rows_that_meet_all_and_counts_the_rest(tmp_path):
    frame = PEOPLE.astype({"x1": object})
    frame.loc[129, "x1"] = "broke off"
    results = read(tmp_path, frame, where={"done": 1, "age": {"from": 18}, "wave": [1, 2]})
    assert_clean(results, paths_of(PEOPLE.query("done and age >= 18 and wave < 3")))
    counts = [5, len(PEOPLE.query("done and age < 18")), len(PEOPLE.query("done and age >= 18 and wave == 3"))]
    assert list(results.document.record["rows_in_no_group"].values()) == counts
    assert "only where done is 1, age is from 18 and wave is 1 or 2" in results.methods


def test_a_value_that_no_row_has(tmp_path):
    assert "Did you mean 'north'?" in failure(tmp_path, PEOPLE, where={"g": "nort"}).help
    assert "names '4', which no row" in read(tmp_path, PEOPLE, where={"wave": [1, 2, 4]}).warnings[0]


@pytest.mark.parametrize(("young", "old", "query"), [("below", "from", "age < 40"), ("to", "above", "age <= 40")])
def test_groups_by_ranges_leave_out_missing_codes(tmp_path, young, old, query):
    frame = PEOPLE.assign(age=[40, 40, -99, *PEOPLE.age[3:]])
    results = read(tmp_path, frame, group="age", groups={"young": {young: 40}, "old": {old: 40}}, missing_codes=[-99])
    assert_clean(results, paths_of(frame.assign(g=np.where(frame.eval(query), "young", "old")).query("age > 0")))
    assert f"age {young} 40)" in results.methods
    undeclared = read(tmp_path, frame, group="age", groups={"young": {young: 40}, "old": {old: 40}})
    assert "-99 in age looks like a code" in undeclared.warnings[0]


@pytest.mark.parametrize(
    ("groups", "message"),
    [
        ({"a": {"to": 40}, "b": {"from": 40}}, "ranges of a (to 40) and b (from 40) overlap"),
        ({"a": {"below": 40}, "b": [39, 50]}, "'39' is in both a and b"),
        ({"a": {"from": 50, "below": 50}, "b": {"from": 60}}, "holds no value"),
        ({"a": {"below": 40}, "b": {"from": 99}}, "'b' is empty"),
        ({"a": {"under": 40}, "b": {"from": 40}}, "Unknown key 'data.groups.a.under'"),
    ],
)
def test_faulty_ranges(tmp_path, groups, message):
    assert message in failure(tmp_path, PEOPLE, group="age", groups=groups).message


def test_rename_and_its_record_run_again(tmp_path):
    names = {"How good is it, really? [Price]": "x1", "Region:": "g", "x1": "m1"}
    frame = PEOPLE.rename(columns={new: old for old, new in names.items()})
    keys = {"rename": names, "where": {"age": {"above": 0}, "wave": {"not": 9}}, "answers": {"Y": {"no": 0}}}
    results = read(tmp_path, frame, **keys)
    assert_clean(results)
    assert_clean(read(tmp_path, frame, **results.document.record["spec"]["data"]))
    error = failure(tmp_path, frame, rename=names | {"Region:": "h", "Regio:": "g"})
    assert "no column 'Regio:' to rename as g" in error.message


def test_a_worded_control_with_answers_is_a_number():
    model = {"constructs": BLOCKS, "controls": {"Y": ["level"]}}
    frame = PEOPLE.assign(level=PEOPLE.wave.map({1: "low", 2: "middle", 3: "high"}))
    estimates = analyse(frame, model=model, data={"answers": {"level": ["low", "middle", "high"]}}).estimates
    expected = analyse(PEOPLE.assign(level=PEOPLE.wave), model=model).estimates
    assert where(estimates, kind="control").equals(where(expected, kind="control"))


def test_an_unquoted_name_with_brackets_gets_the_advice_to_quote_it(project, cli):
    (project / "spec.yaml").write_text("model:\n  constructs:\n    SAT: [SAT[SQ001], SAT[SQ002]]\n")
    assert 'as in "SAT[SQ001]"' in cli("validate", "spec.yaml").err
