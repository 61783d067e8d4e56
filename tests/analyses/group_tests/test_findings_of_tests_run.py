"""What the tests between groups really did."""

from helpers.decisions import row
from helpers.written_rows import of_test

from plsmga.analyses.group_tests import methods
from plsmga.analyses.group_tests.methods import find_test_runs
from plsmga.analyses.group_tests.rows import Family


def test_a_test_ran_on_the_kinds_that_it_has_a_result_for():
    holm = Family(3, "holm")
    rows = [
        *(row("welch", kind, family=holm) for kind in ("path", "path", "loading")),
        row("welch", "r2", None, family=holm),
        row("henseler", significant=None, family=holm),
        row("confidence_set"),
    ]
    assert tuple(find_test_runs(map(of_test, rows)).values()) == (
        methods.TestRun("welch", ("path", "loading"), "holm"),
        methods.TestRun("confidence_set", ("path",), None),
    )


def test_the_adjustment_is_that_of_the_largest_family():
    distance = {"test": "distance", "matrix": "indicator", "distance": "geodesic", "significant": False}
    alone, pairs = (distance | {"family": family} for family in (Family(1, "none"), Family(3, "bonferroni")))
    for rows, adjustment in [([alone, pairs, alone], "bonferroni"), ([alone], "none")]:
        assert tuple(find_test_runs(map(of_test, rows)).values()) == (
            methods.TestRun("distance", ("indicator",), adjustment),
        )
