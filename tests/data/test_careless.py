"""Straight-liners, duplicates and repeated ids draw a warning only where chance is no explanation."""

import numpy as np
import pandas as pd
import pytest
from support import BLOCKS, INDICATORS, analyse, survey

from plsmga.analyses.sample.caveats import DuplicateRows, RepeatedRespondents, Straightliners

RATINGS = survey({"a": 300, "b": 300}, likert=True)


def warned(frame, kind, **keys):
    return [caveat for caveat in analyse(frame, **keys).findings.warnings if isinstance(caveat, kind)]


def with_straightliners(frame, rows):
    frame = frame.copy()
    frame.loc[rows, INDICATORS] = np.resize(np.arange(1, 8), len(rows))[:, None].repeat(len(INDICATORS), axis=1)
    return frame


@pytest.mark.parametrize("shift", [0, 2])
@pytest.mark.parametrize("items", [1, 2, 3])
def test_short_scales_and_ceilings_draw_no_warning(items, shift):
    model = {"constructs": {name: BLOCKS[name][:items] for name in "XY"}, "paths": "X -> Y"}
    for seed in range(5):
        frame = survey({"a": 1000, "b": 1000}, seed=seed, likert=True)
        frame[INDICATORS] = (frame[INDICATORS] + shift).clip(upper=7)
        assert warned(frame, Straightliners | DuplicateRows, model=model) == []


def test_rows_that_chance_makes_common_are_not_dropped_in_a_check():
    frame, model = survey({"a": 300, "b": 300}, direct={"b": -0.5}, likert=True), {"constructs": {"X": "x1", "Y": "y1"}}
    results = analyse(frame, model=model | {"paths": "X -> Y"}, tests=["jackknife"])
    assert list(results.sensitivity.variant) == ["scale"] and results.differences.robust.all()


@pytest.mark.parametrize(("rows", "groups"), [(range(300, 330), ["b"]), ([*range(60), *range(300, 360)], ["a", "b"])])
def test_straightliners_are_named_by_their_rows(rows, groups):
    frame = with_straightliners(RATINGS, list(rows))
    (warning,) = warned(frame, Straightliners)
    assert [flagged.group for flagged in warning.rows] == groups
    for flagged in warning.rows:
        lines = np.flatnonzero((frame[INDICATORS].nunique(axis=1) == 1) & (frame.g == flagged.group)) + 1
        assert (flagged.count, flagged.of, flagged.first) == (len(lines), 300, tuple(lines[:10]))
    assert warned(frame, DuplicateRows) == []


@pytest.mark.parametrize("other", [["age"], ["school"], ["visits", "spend"]])
def test_neither_items_of_another_kind_nor_a_missing_answer_hide_a_straightliner(other):
    frame = with_straightliners(RATINGS, list(range(40))).assign(
        age=20 + np.arange(600) % 50, school=1 + np.arange(600) % 5
    )
    frame = frame.assign(visits=frame.age % 17, spend=frame.age * frame.school)
    frame.loc[:19, "x1"] = np.nan
    model = {"constructs": {**BLOCKS, "Other": other}, "paths": ["X -> M -> Y", "Other -> Y"]}
    (warning,) = warned(frame, Straightliners, model=model, data={"missing": "impute"})
    assert warning.rows[0].count == (frame[frame.g == "a"][INDICATORS].nunique(axis=1) == 1).sum() >= 40


@pytest.mark.parametrize(("copies", "is_warning"), [(4, False), (5, True)])
def test_five_copies_of_measured_values_are_a_warning_and_fewer_a_note(copies, is_warning):
    frame = survey()
    results = analyse(pd.concat([frame, frame.head(copies)]))
    (text,) = results.warnings if is_warning else results.notes
    assert f"{copies} of {60 + copies} in group a (rows 141, 142," in text


@pytest.mark.parametrize(
    ("ids", "expected"), [(np.arange(600) // 2, 300), (np.arange(600), 0), (np.arange(600) % 8, 0)]
)
def test_ids_that_repeat_within_a_group_unless_the_spec_names_them(ids, expected):
    warnings = warned(RATINGS.assign(id=ids), RepeatedRespondents)
    assert warnings == ([RepeatedRespondents("id", ("a", "b"), expected)] if expected else [])
    assert warned(RATINGS.assign(id=ids), RepeatedRespondents, data={"id": "id"}) == []
