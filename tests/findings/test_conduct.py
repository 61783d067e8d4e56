"""What the tests did, and which of their decisions were close."""

import pytest

from plsmga.findings import conduct
from plsmga.findings.conduct import CloseCall, find_close_calls, find_test_runs
from plsmga.tables import Family

PAIR = {"group_1": "a", "group_2": "b"}


def row(test="permutation", kind="path", significant=False, **cells):
    return {"test": test, "kind": kind, "parameter": "X -> Y", **PAIR, "significant": significant, **cells}


def test_a_test_ran_on_the_kinds_that_it_has_a_result_for():
    holm = Family(3, "holm")
    rows = [
        *(row("welch", kind, family=holm) for kind in ("path", "path", "loading")),
        row("welch", "r2", None, family=holm),
        row("henseler", significant=None, family=holm),
        row("confidence_set"),
    ]
    assert find_test_runs({"comparisons": rows}) == (
        conduct.TestRun("welch", ("path", "loading"), "holm"),
        conduct.TestRun("confidence_set", ("path",), None),
    )


def test_the_adjustment_is_that_of_the_largest_family():
    distance = {"test": "distance", "matrix": "indicator", "distance": "geodesic", "significant": False}
    alone, pairs = (distance | {"family": family} for family in (Family(1, "none"), Family(3, "bonferroni")))
    for rows, adjustment in [([alone, pairs, alone], "bonferroni"), ([alone], "none")]:
        assert find_test_runs({"distances": rows}) == (conduct.TestRun("distance", ("indicator",), adjustment),)


@pytest.mark.parametrize(
    ("p", "error", "adjusted", "close"),
    [
        (0.0599, 0.005, 0.0599, True),
        (0.0601, 0.005, 0.0601, False),
        (0.0401, 0.005, 0.0401, True),
        (0.0399, 0.005, 0.0399, False),
        # Adjusted by a factor of 4, which makes two errors 0.016.
        (0.016, 0.002, 0.064, True),
        (0.017, 0.002, 0.068, False),
        (0.05, 0.002, 0.2, False),
        (0.01, 0.01, 1, False),
        (0, 0.005, 0, False),
        (0.05, None, 0.05, False),
    ],
)
def test_a_close_call_is_within_two_errors_of_alpha(p, error, adjusted, close):
    found = find_close_calls({"comparisons": [row(p=p, p_mc_error=error, p_adjusted=adjusted)]}, 0.05)
    assert found == ((CloseCall("permutation", "path", "X -> Y", ("a", "b"), adjusted),) if close else ())


def test_exactly_two_errors_are_close():
    rows = [row(p=0.25, p_mc_error=0.0625, p_adjusted=0.25)]
    assert len(find_close_calls({"comparisons": rows}, 0.125)) == 1


def test_a_close_call_of_all_groups_has_no_pair():
    cells = {"test": "omnibus", "kind": "r2", "parameter": "Y", "p": 0.1, "p_mc_error": 0.01, "p_adjusted": 0.1}
    tables = {"omnibus": [cells | {"significant": True}]}
    assert find_close_calls(tables, 0.1) == (CloseCall("omnibus", "r2", "Y", None, 0.1),)
    assert find_close_calls(tables, 0.05) == ()


def test_no_close_call_without_a_decision_or_a_p():
    powerless = row(p=0.06, p_mc_error=0.05, p_adjusted=0.06, family=Family(1, "none", 16, 20))
    assert find_close_calls({"comparisons": [powerless, row("confidence_set")]}, 0.05) == ()
