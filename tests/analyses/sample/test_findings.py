"""The caveats of the rows as they were read, each on both sides of its threshold."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from plsmga.analyses.sample.caveats import (
    DataNote,
    DuplicateRows,
    FilledGaps,
    RareCategories,
    RepeatedRespondents,
    RowsLost,
    RowsOfGroup,
    SameRespondents,
    Straightliners,
)
from plsmga.analyses.sample.findings import data_caveats, row_caveats
from plsmga.data.careless import CarelessRows
from plsmga.data.controls import RareCategory
from plsmga.data.dataset import Dataset, Group, RepeatedIds
from plsmga.pls.model import Control, Model

MODEL = Model(("X", "M", "Y"), ("x1", "x2", "m", "y1", "y2"), (2, 1, 2), ("A",) * 3, ((0, 2), (1, 2)))
MODERATED = replace(MODEL, interactions=(((0, 1), 2),))


def group(name="a", rows=100, **fields):
    return replace(Group.complete(name, np.zeros((rows, 5))), **fields)


def found(*groups, missing="listwise", model=MODEL, **fields):
    return list(data_caveats(Dataset(list(groups), model, **fields), missing))


def losing(name, incomplete, unanswered=0, read=100, **fields):
    dropped = {"missing values": incomplete} | ({"no answers": unanswered} if unanswered else {})
    return group(name, read - incomplete - unanswered, dropped=dropped, **fields)


def filled(name, *cells):
    """So many of each column's 100 values."""
    return group(name, filled=np.arange(100)[:, None] < np.array(cells))


def test_the_readers_notes_are_passed_on_and_suspect_values_affect_all_results():
    assert found(warnings=["guessed"], suspect_values=["99"], repeated_ids=[RepeatedIds("id", ("a", "b"), 30)]) == [
        DataNote("99", affects_all_results=True),
        DataNote("guessed", affects_all_results=False),
        SameRespondents("id", ("a", "b"), 30),
    ]


def test_over_a_fifth_of_the_rows_lost_to_missing_values():
    assert found(losing("a", 21)) == [RowsLost("a", 21, 100)]
    assert found(losing("a", 20)) == []
    assert found(group(rows=4)) == []


def test_rows_without_any_answer_count_only_once_others_are_lost_too():
    assert found(losing("a", 20, unanswered=50)) == []
    assert found(losing("a", 40, unanswered=15, read=150)) == [RowsLost("a", 55, 150, unanswered=15)]


def test_the_group_that_loses_the_largest_share_is_named_first():
    groups = losing("a", 90, read=300), losing("b", 25, unanswered=15), losing("c", 35), losing("d", 5)
    assert found(*groups) == [RowsLost("b", 40, 100, 15, also_in=("c", "a"))]


@pytest.mark.parametrize(
    ("missing", "model", "gap", "can_impute"),
    [
        ("listwise", MODEL, 2, True),
        ("listwise", MODERATED, 0, True),
        ("listwise", MODERATED, 2, False),
        ("mean", MODEL, 0, False),
    ],
)
def test_imputation_is_advised_after_listwise_deletion_unless_a_interaction_terms_factor_is_missing(
    missing, model, gap, can_impute
):
    deleted = group(rows=21)
    deleted.rows[:, gap] = np.nan
    expected = RowsLost("a", 21, 100, can_impute=can_impute)
    assert found(losing("a", 21, deleted=deleted), missing=missing, model=model) == [expected]


@pytest.mark.parametrize(("method", "cells"), [("mean", 4), ("impute", 10)])
def test_filled_missing_values_are_judged_by_their_share_of_one_construct(method, cells):
    assert found(filled("a", 0, 0, 0, cells, 0), missing=method) == [FilledGaps("a", method, cells / 200, ("Y",))]
    assert found(filled("a", cells - 1, 0, 0, cells - 1, 0), missing=method) == []


def test_the_construct_and_group_with_the_most_filled_missing_values_come_first():
    groups = filled("a", 10, 10, 0, 0, 0), filled("b", 10, 0, 30, 0, 0), filled("c", 0, 0, 0, 20, 20), group("d")
    assert found(*groups, missing="mean") == [FilledGaps("b", "mean", 0.3, ("M", "Y", "X"), ("c", "a"))]


def test_each_control_has_its_own_share_of_filled_missing_values_and_a_higher_order_construct_has_none():
    controls = (Control("age"), 2), (Control("size"), 2)
    model = Model(
        ("X", "M", "Y", "W"),
        MODEL.indicators,
        (2, 1, 2, 2),
        ("A",) * 4,
        ((3, 2),),
        lower_order=(0, 1),
        controls=controls,
    )
    assert found(filled("a", 0, 0, 0, 0, 0, 20, 10), missing="mean", model=model) == [
        FilledGaps("a", "mean", 0.2, ("age", "size"))
    ]


@pytest.mark.parametrize(("gaps", "can_impute"), [((10, 0, 0, 0, 0), True), ((10, 0, 1, 0, 0), False)])
def test_imputation_is_not_advised_if_a_interaction_terms_factor_was_filled_in_whole(gaps, can_impute):
    expected = FilledGaps("a", "mean", 0.05, ("X",), can_impute=can_impute)
    assert found(filled("a", *gaps), missing="mean", model=MODERATED) == [expected]


def test_each_controls_categories_of_under_10_rows_with_the_reference_first_and_then_the_rarest():
    dummies = [
        *(Control("colour", name, "blue") for name in ("green", "pink", "red", "white")),
        Control("sex", "m", "f"),
    ]
    colours = np.repeat(np.eye(5), [9, 5, 2, 10, 74], axis=0)[:, 1:]
    rows = np.column_stack([np.zeros((100, 5)), colours, np.arange(100) < 3])
    model = replace(MODEL, controls=tuple((dummy, 2) for dummy in dummies))
    rare = [("blue", 9), ("pink", 2), ("green", 5)]
    assert found(Group.complete("a", rows), model=model) == [
        RareCategories(tuple(RareCategory("colour", name, "a", n, name == "blue", "white") for name, n in rare)),
        RareCategories((RareCategory("sex", "m", "a", 3, False, "f"),)),
    ]


def careless(a=0, b=0, suspicious=""):
    """The first so many rows of each group."""
    return CarelessRows({"a": np.arange(100) < a, "b": np.arange(100) < b}, tuple(suspicious))


def of_rows(straightliners=None, duplicates=None, ids=()):
    """The groups' rows run backwards through the file: a from line 100, and b from line 200."""
    groups = [group("a", lines=np.arange(100, 0, -1)), group("b", lines=np.arange(200, 100, -1))]
    study = SimpleNamespace(data=groups, careless_rows=(straightliners or careless(), duplicates or careless()))
    return list(row_caveats(study, Dataset(groups, MODEL, ids_repeated_in_groups=list(ids))))


KINDS = pytest.mark.parametrize(("kind", "caveat"), [("straightliners", Straightliners), ("duplicates", DuplicateRows)])


@KINDS
def test_only_suspicious_groups_are_named_with_their_first_ten_lines(kind, caveat):
    rows = RowsOfGroup("b", 12, 100, tuple(range(189, 199)))
    assert of_rows(**{kind: careless(3, 12, suspicious="b")}) == [caveat((rows,), beyond_chance=True)]


@KINDS
def test_rows_that_chance_explains_are_named_unless_they_are_common(kind, caveat):
    rows = RowsOfGroup("a", 10, 100, tuple(range(91, 101)))
    assert of_rows(**{kind: careless(10)}) == [caveat((rows,), beyond_chance=False)]
    assert of_rows(**{kind: careless(11, 1)}) == []


def test_ids_that_repeat_without_their_rows_are_repeated_respondents():
    assert of_rows(ids=[("id", {"a": 5, "b": 7})]) == [RepeatedRespondents("id", ("a", "b"), 12)]


def test_ids_that_repeat_with_their_rows_have_one_caveat():
    ids = [("id", {"a": 6}), ("email", {"a": 6}), ("code", {"a": 6, "b": 5})]
    assert of_rows(duplicates=careless(6, suspicious="a"), ids=ids) == [
        RepeatedRespondents("code", ("a", "b"), 11),
        DuplicateRows((RowsOfGroup("a", 6, 100, tuple(range(95, 101))),), True, "id"),
    ]
