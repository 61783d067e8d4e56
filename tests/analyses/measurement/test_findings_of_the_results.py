"""Unstable weights, and HTMT without a limit."""

from helpers.resampled import PERCENTILE, found, resamples_of

from plsmga.analyses.caveats import Untestable
from plsmga.analyses.measurement.findings import WeakConstruct


def test_a_construct_without_a_relation_is_named():
    assert found(resamples_of(weak={"X": ("b",)})) == [WeakConstruct("X", ("b",))]


def test_a_weak_construct_comes_with_its_lowest_alpha_in_those_groups():
    alphas = {("X", "a"): 0.8, ("X", "b"): 0.75, ("X", "c"): 0.3, ("X", "d"): None, ("Y", "a"): 0.2}
    rows = [{"group": g, "measure": "cronbach_alpha", "construct": name, "value": v} for (name, g), v in alphas.items()]
    rows.append({"group": "a", "measure": "rho_a", "construct": "X", "value": 0.1})
    warned = found(resamples_of(weak={"X": ("a", "b", "d")}), {"quality": rows})
    assert warned == [WeakConstruct("X", ("a", "b", "d"), 0.75)]


def test_an_empty_limit_of_htmt_is_named_if_one_was_due():
    htmt = {"measure": "htmt", "construct": "X", "other": "Y"}
    tables = {"validity": [htmt | {"group": "a", "upper": 0.8}, htmt | {"group": "b", "upper": None}]}
    assert found(resamples_of(bootstrap=PERCENTILE), tables) == [Untestable("validity", (("b", "htmt", "X", "Y"),))]
    assert found(resamples_of(), tables) == []
