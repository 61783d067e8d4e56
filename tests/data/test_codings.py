"""An answer has one number in every column and file, and different answers never share one unasked."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import yaml
from exports import SCALE, TABLE, worded
from support import BLOCKS, INDICATORS, make_spec

from plsmga import InputError
from plsmga.batch.run_steps import ReadyRun, open_spec
from plsmga.data.scales import numbered_answer

NORTH, SOUTH = (rows for _, rows in TABLE.groupby("g"))


def dataset(folder, *frames, **data):
    for k, frame in enumerate(frames):
        frame.to_csv(folder / f"{k}.csv", index=False)
    files = {"north": folder / "0.csv", "south": folder / "1.csv"}
    source = {"file": files["north"]} if len(frames) == 1 else {"group": None, "files": files}
    return ReadyRun.of(open_spec(make_spec(data=source | data), [], None), None).dataset


def assert_rows(data, expected=TABLE):
    for group in data.groups:
        assert sorted(group.rows.tolist()) == sorted(expected[expected.g == group.name][INDICATORS].to_numpy().tolist())


def test_a_file_that_lacks_the_lists_words_is_coded_by_it_too(tmp_path):
    scale, south = ["Never", 1, 2, 5, 10, 20, "More"], SOUTH.assign(x1=SOUTH.x1.clip(2, 6))
    data = dataset(tmp_path, worded(scale, frame=NORTH), worded(scale, frame=south), answers=scale)
    assert_rows(data, pd.concat([NORTH, south]))


def test_where_does_not_change_the_coding(tmp_path):
    scale = ["Never", 1, 2, 5, 10, 20, "More"]
    data = dataset(tmp_path, worded(scale), answers=scale, where={"x1": {"not": ["Never", "More"]}})
    assert_rows(data, TABLE[TABLE.x1.between(2, 6)])


def test_a_file_of_numbers_beside_a_worded_one_must_have_the_lists_numbers(tmp_path):
    assert_rows(dataset(tmp_path, worded(frame=NORTH), SOUTH, answers=SCALE))
    from_zero = SOUTH.assign(**{name: SOUTH[name] - 1 for name in INDICATORS})
    with pytest.raises(
        InputError, match=r"(?s)1\.csv.*holds '0', which is not in data\.answers.*codes its answers 1 to 7"
    ):
        dataset(tmp_path, worded(frame=NORTH), from_zero, answers=SCALE)


@pytest.mark.parametrize("by_construct", [False, True])
def test_a_listed_none_or_dash_is_an_answer(tmp_path, by_construct):
    for answers, scale in (({"None": 1}, ["None", *range(2, 8)]), (["---", "--", "-", 0, "+", "++", "+++"],) * 2):
        given = dict.fromkeys(BLOCKS, answers) if by_construct else answers
        frame = TABLE.assign(x1=TABLE.x1.clip(2, 4)) if answers is scale else TABLE
        assert_rows(dataset(tmp_path, worded(scale, frame=frame), answers=given), frame)


def test_a_map_of_some_numbers_leaves_the_others(tmp_path):
    data = dataset(tmp_path, TABLE.replace({4: 8}), answers={8: 4, 9: 5})
    assert_rows(data)
    assert (data.warnings, data.notes) == ([], ["data.answers recodes 9, which no row has."])


def test_a_map_of_a_whole_scale_does_not_garble_a_count(tmp_path):
    frame, answers = TABLE.assign(m2=np.arange(130) % 20), dict(zip(range(7, 0, -1), range(1, 8), strict=True))
    with pytest.raises(InputError, match="recodes numbers that 'm2' holds, but does not list its 0, 8, 9"):
        dataset(tmp_path, frame, answers=answers)
    expected = frame.assign(**{name: 8 - frame[name] for name in BLOCKS["X"]})
    assert_rows(dataset(tmp_path, frame, answers={"X": answers}), expected)


def test_an_entry_that_matches_nothing_is_announced(tmp_path):
    assert dataset(tmp_path, TABLE, answers=SCALE).warnings == [
        "data.answers changes nothing: none of its answers is in the data."
    ]
    (warning,) = dataset(tmp_path, worded(columns=BLOCKS["X"]), answers={"X": SCALE, "Y": SCALE}).warnings
    assert warning.startswith("data.answers of Y changes nothing")
    assert not dataset(tmp_path, worded(), answers=[*SCALE, "Chosen by nobody"]).warnings


def test_an_answer_whose_number_is_a_missing_code_is_announced(tmp_path):
    assert (
        "'Strongly agree' is coded 7, which is a missing code"
        in dataset(tmp_path, worded(), answers=SCALE, missing_codes=[7]).suspect_values[0]
    )


def test_an_unlisted_numbered_answer_does_not_take_a_listed_ones_number(tmp_path):
    scale = [f"{k} - {word}" for k, word in enumerate(SCALE)]
    with pytest.raises(InputError, match=r"'6 - Strongly agree', which is not in data\.answers"):
        dataset(tmp_path, worded(scale), answers=scale[:-1])


def test_listed_value_labels_count_as_the_answers(tmp_path):
    codes = dict(zip([11, 12, 13, 17, 14, 15, 16], SCALE, strict=True))
    labels = dict.fromkeys(INDICATORS, codes)
    pyreadstat.write_sav(worded(list(codes)), tmp_path / "d.sav", variable_value_labels=labels)
    data = dataset(tmp_path, TABLE, file=tmp_path / "d.sav", answers=SCALE)
    assert_rows(data)
    assert not data.warnings


GERMAN, FRENCH = (
    ["1 - nie", 2, 3, "4 - teils", 5, 6, "7 - immer"],
    ["1 - jamais", 2, 3, "4 - parfois", 5, 6, "7 - toujours"],
)


def test_translations_may_share_their_numbers(tmp_path):
    assert_rows(dataset(tmp_path, worded(GERMAN, frame=NORTH), worded(FRENCH, frame=SOUTH)))
    german, french = (
        [f"{k} - {language}{'abcdefg'[k - 1]}" for k in range(1, 8)] for language in ("stufe ", "niveau ")
    )
    assert_rows(dataset(tmp_path, pd.concat([worded(german, frame=TABLE[::2]), worded(french, frame=TABLE[1::2])])))


def test_a_scale_that_runs_the_other_way_in_one_file_is_refused(tmp_path):
    turned = ["1 - immer", 2, 3, 4, 5, 6, "7 - nie"]
    with pytest.raises(InputError, match="have the same number"):
        dataset(tmp_path, worded(GERMAN, frame=NORTH), worded(turned, frame=SOUTH))


def test_units_are_not_merged_in_a_column_of_ranges_either(tmp_path):
    frame = TABLE.assign(use=np.resize(["1 (per year)", "1 (per day)", "5 (per day)"], 130))
    with pytest.raises(InputError, match="have the same number"):
        dataset(tmp_path, frame, group="use", groups={"rare": {"to": 1}, "often": {"above": 1}})


@pytest.mark.parametrize(
    "text", ["7 Strongly agree", "Strongly agree (7)", "7（非常同意）", "(7) Always", "７、总是", "7 A lot"]
)
def test_further_forms_of_a_numbered_answer(text):
    assert numbered_answer(text).number == 7


@pytest.mark.parametrize(
    "scale",
    [
        ["1 minggu", "2 minggu", "3 bulan", "4 bulan", "5 tahun", "6 tahun", "7 tahun"],
        ["6 bulan", "6 bulan", "6 bulan", "1 tahun", "1 tahun", "1 tahun", "1 tahun"],
        ["1 Tag", "2 Wochen", "3 Monate", "4 Jahre", "5 Jahre", "6 Jahre", "7 Jahre"],
    ],
)
def test_a_number_and_its_unit_are_no_rating(tmp_path, scale):
    with pytest.raises(InputError, match="not a number"):
        dataset(tmp_path, worded(scale, ["x1"]))


def saved_with_labels(path, frame, labels):
    pyreadstat.write_sav(frame, path, variable_value_labels=dict.fromkeys(INDICATORS, labels))
    return path


def test_value_labels_recode_every_file_or_none(tmp_path):
    turned = [rows.assign(**{name: 8 - rows[name] for name in INDICATORS}) for rows in (NORTH, SOUTH)]
    german = [f"Stufe {letter}" for letter in "ABCDEFG"]
    files = {
        name: saved_with_labels(tmp_path / f"{name}.sav", rows, dict(zip(range(7, 0, -1), words, strict=True)))
        for name, rows, words in zip(("north", "south"), turned, (SCALE, german), strict=True)
    }
    one_language = dataset(tmp_path, NORTH, SOUTH, files=files, answers=SCALE)
    assert_rows(one_language, pd.concat(turned))
    assert "The file's numbers are used" in one_language.suspect_values[0]
    both = {word: k for words in (SCALE, german) for k, word in enumerate(words, 1)}
    assert_rows(dataset(tmp_path, NORTH, SOUTH, files=files, answers=both))
    with pytest.raises(InputError, match="Other rows have these answers in words"):
        worded(frame=SOUTH).to_csv(tmp_path / "words.csv", index=False)
        ends = saved_with_labels(tmp_path / "ends.sav", turned[0], {1: SCALE[-1], 7: SCALE[0]})
        dataset(tmp_path, NORTH, SOUTH, files={"north": ends, "south": tmp_path / "words.csv"}, answers=SCALE)


def test_the_labelled_ends_of_a_longer_scale_are_left_alone(tmp_path):
    file = saved_with_labels(tmp_path / "d.sav", TABLE, {1: SCALE[0], 7: SCALE[-1]})
    data = dataset(tmp_path, TABLE, file=file, answers={SCALE[0]: 1, "Neutral": 3, SCALE[-1]: 5})
    assert_rows(data)
    assert not data.suspect_values


def test_numbers_that_contradict_their_words_draw_a_warning_whose_advice_works(tmp_path):
    frame = worded([f"{word} ({k})" for word, k in zip(SCALE, [1, 2, 3, 7, 4, 5, 6], strict=True)])
    assert "do not follow their agreement" in dataset(tmp_path, frame).suspect_values[0]
    for answers in (SCALE, {7: 4, 4: 5, 5: 6, 6: 7}):
        assert_rows(data := dataset(tmp_path, frame, answers=answers))
        assert not data.warnings


@pytest.mark.parametrize(
    "second", [["1 - never", 2, 3, "4 - teils", 5, 6, "7 - always"], ["1 - nie", 2, 3, "4 - halb", 5, 6, "7 - immer"]]
)
def test_two_wordings_in_one_file_that_nobody_mixes(tmp_path, second):
    frame = pd.concat([worded(GERMAN, frame=TABLE[::2]), worded(second, frame=TABLE[1::2])])
    assert_rows(dataset(tmp_path, frame))
    with pytest.raises(InputError, match="have the same number") as caught:
        dataset(tmp_path, one_column := TABLE.assign(x1=frame.x1))
    answers = yaml.safe_load(caught.value.diagnostics[0].help.split("data.answers: ")[1])
    assert_rows(dataset(tmp_path, one_column, answers=answers))


def test_a_file_may_hold_the_codes_in_place_of_the_answers(tmp_path):
    scale = [0, 1, "2-3", "4-6", "7-10", "11-20", "More"]
    for answers in (scale, dict(zip(scale, range(1, 8), strict=True))):
        assert_rows(dataset(tmp_path, worded(scale, frame=NORTH), SOUTH, answers=answers))


def test_a_code_of_one_scale_is_not_recoded_where_it_is_an_answer(tmp_path):
    frame = TABLE.replace({4: 8}).assign(m2=np.arange(130) % 11)
    with pytest.raises(InputError, match="recodes numbers that 'm2' holds"):
        dataset(tmp_path, frame, answers={8: 4})


def test_a_word_does_not_become_a_missing_code_by_its_place_in_the_list(tmp_path):
    scale = ["Never", 1, 2, 3, 4, 5, "Always"]
    assert_rows(dataset(tmp_path, worded(scale), answers=scale, missing_codes=[0]))


def test_one_file_of_numbers_and_one_of_positions_do_not_both_fit_a_list(tmp_path):
    scale, files = ["Never", 1, 2, 3, 4, 5, "Always"], {name: tmp_path / f"{name}.csv" for name in "abc"}
    for path, frame in zip(files.values(), (worded(scale), worded(range(7)), TABLE), strict=True):
        frame.to_csv(path, index=False)
    with pytest.raises(InputError, match=r"c\.csv.*holds '7', which is not in data\.answers"):
        dataset(tmp_path, NORTH, SOUTH, files=files, answers=scale)
