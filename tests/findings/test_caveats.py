"""Caveats as values, and as records in JSON."""

import json
from dataclasses import FrozenInstanceError

import pytest

from plsmga.findings import caveats
from plsmga.findings.caveats import from_record, to_record


def test_a_record_names_its_type_in_snake_case():
    assert to_record(caveats.RowsLost("a", 30, 100)) == {"type": "rows_lost", "group": "a", "lost": 30, "read": 100}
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
