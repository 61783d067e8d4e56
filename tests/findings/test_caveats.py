"""Caveats as values, and as records in JSON."""

import json
from dataclasses import FrozenInstanceError

import pytest

from plsmga.findings import caveats
from plsmga.findings.caveats import affects_all_results, from_record, most_serious_first, to_record


def test_a_record_names_its_type_in_snake_case():
    fields = {"group": "a", "lost": 30, "read": 100, "unanswered": 5, "also_in": ("b",), "can_impute": False}
    assert to_record(caveats.RowsLost(**fields)) == {"type": "rows_lost", **fields}
    assert to_record(caveats.BiasedR2((), (), False))["type"] == "biased_r2"


@pytest.mark.parametrize(
    "caveat", [caveats.TooFewPermutations("micom", 9, 20, 0.05), caveats.MirroredInRun("X"), caveats.NoDecision("otg")]
)
def test_a_simulations_caveats_survive_json(caveat):
    assert from_record(json.loads(json.dumps(to_record(caveat)))) == caveat


def test_caveats_can_be_counted_by_type_and_value():
    found = [caveats.NoDecision("otg"), caveats.NoDecision("otg"), caveats.NoDecision("x"), caveats.LiberalTest("otg")]
    assert len(set(found)) == 3
    with pytest.raises(FrozenInstanceError):
        found[0].test = "welch"


def test_a_new_caveat_is_frozen_and_known_by_its_name(monkeypatch):
    monkeypatch.setattr(caveats, "_TYPES", {})

    class OddRows(caveats.Caveat):
        rows: int

    assert {from_record({"type": "odd_rows", "rows": 3})} == {OddRows(3)}


def test_a_caveat_within_another_keeps_its_type():
    assert to_record(caveats.InSomeRuns(caveats.NoDecision("otg"), 1, 2))["caveat"]["type"] == "no_decision"


@pytest.mark.parametrize(
    ("caveat", "expected"),
    [
        (caveats.DataNote("99 may be a code", affects_all_results=True), True),
        (caveats.SameRespondents("id", ("a", "b"), 30), True),
        (caveats.RepeatedRespondents("id", ("a",), 30), True),
        (caveats.DuplicateRows((), True), True),
        (caveats.Straightliners((), True), True),
        (caveats.HighAlpha(0.95), True),
        (caveats.DataNote("guessed"), False),
        (caveats.WeakConstruct("X", ("a",)), False),
    ],
)
def test_what_puts_all_results_in_doubt(caveat, expected):
    assert affects_all_results(caveat) is expected


def test_what_affects_all_results_comes_first_and_what_only_limits_them_last():
    ordered = (
        caveats.DataNote("99 may be a code", affects_all_results=True),
        caveats.HighAlpha(0.95),
        caveats.DataNote("guessed"),
        caveats.MirroredGroups("X", ("a",)),
        caveats.LiberalTest("otg"),
        caveats.WeakConstruct("X", ("a",)),
        caveats.RowsLost("a", 30, 100),
        caveats.ShortIntervals("a", (), ()),
        caveats.UnusedMargin(0.1),
    )
    assert most_serious_first(reversed(ordered)) == ordered
