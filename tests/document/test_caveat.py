"""Caveats as values, and as records in JSON."""

import json
from dataclasses import FrozenInstanceError

import pytest

from plsmga.analyses.differences.findings import UnusedMargin
from plsmga.analyses.estimates.draw_findings import BiasedR2, HeavyTails
from plsmga.analyses.estimates.fit_findings import MirroredGroups, ShortIntervals
from plsmga.analyses.estimates.setting_findings import HighAlpha
from plsmga.analyses.group_tests.findings import LiberalTest, TooFewPermutations
from plsmga.analyses.measurement.findings import WeakConstruct
from plsmga.analyses.sample.caveats import (
    DataNote,
    DuplicateRows,
    RepeatedRespondents,
    RowsLost,
    SameRespondents,
    Straightliners,
)
from plsmga.document.caveat import Caveat, from_record, most_serious_first, to_record
from plsmga.simulation.caveats import InSomeRuns, MirroredInRun, NoDecision


def test_a_record_names_its_type_in_snake_case():
    fields = {"group": "a", "lost": 30, "read": 100, "unanswered": 5, "also_in": ("b",), "can_impute": False}
    assert to_record(RowsLost(**fields)) == {"type": "rows_lost", **fields}
    assert to_record(BiasedR2((), (), False))["type"] == "biased_r2"


@pytest.mark.parametrize("caveat", [TooFewPermutations("micom", 9, 20, 0.05), MirroredInRun("X"), NoDecision("otg")])
def test_a_simulations_caveats_survive_json(caveat):
    assert from_record(json.loads(json.dumps(to_record(caveat)))) == caveat


def test_caveats_can_be_counted_by_type_and_value():
    found = [NoDecision("otg"), NoDecision("otg"), NoDecision("x"), LiberalTest("otg")]
    assert len(set(found)) == 3
    with pytest.raises(FrozenInstanceError):
        found[0].test = "welch"


def test_a_new_caveat_is_frozen_and_known_by_its_name(monkeypatch):
    monkeypatch.setattr("plsmga.document.caveat._TYPES", {})

    class OddRows(Caveat):
        rows: int

        def message(self):
            return f"{self.rows} rows are odd."

    assert {from_record({"type": "odd_rows", "rows": 3})} == {OddRows(3)}


def test_a_caveat_within_another_keeps_its_type():
    assert to_record(InSomeRuns(NoDecision("otg"), 1, 2))["caveat"]["type"] == "no_decision"


@pytest.mark.parametrize(
    ("caveat", "expected"),
    [
        (DataNote("99 may be a code", affects_all_results=True), True),
        (SameRespondents("id", ("a", "b"), 30), True),
        (RepeatedRespondents("id", ("a",), 30), True),
        (DuplicateRows((), True), True),
        (Straightliners((), True), True),
        (HighAlpha(0.95), True),
        (DataNote("guessed"), False),
        (WeakConstruct("X", ("a",)), False),
    ],
)
def test_what_puts_all_results_in_doubt(caveat, expected):
    assert caveat.affects_all_results is expected


def test_what_affects_all_results_comes_first_and_what_only_limits_them_last():
    ordered = (
        DataNote("99 may be a code", affects_all_results=True),
        HighAlpha(0.95),
        DataNote("guessed"),
        MirroredGroups("X", ("a",)),
        LiberalTest("otg"),
        WeakConstruct("X", ("a",)),
        HeavyTails(()),
        RowsLost("a", 30, 100),
        ShortIntervals("a", (), ()),
        UnusedMargin(0.1),
    )
    assert most_serious_first(reversed(ordered)) == ordered
