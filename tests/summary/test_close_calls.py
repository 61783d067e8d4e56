"""Which decisions another seed could reverse."""

import pytest
from helpers.decisions import PAIR, row
from helpers.written_rows import of_test, tables_from
from support import make_spec

from plsmga.analyses.group_tests.rows import Family
from plsmga.spec.schema import Spec
from plsmga.summary.close_calls import CloseCall, close_calls_in_summary, find_close_calls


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
    found = find_close_calls(map(of_test, [row(p=p, p_mc_error=error, p_adjusted=adjusted)]), 0.05)
    assert found == ((CloseCall("permutation", "path", "X -> Y", ("a", "b"), adjusted),) if close else ())


def test_exactly_two_errors_are_close():
    rows = [row(p=0.25, p_mc_error=0.0625, p_adjusted=0.25)]
    assert len(find_close_calls(map(of_test, rows), 0.125)) == 1


def test_a_close_call_of_all_groups_has_no_pair():
    cells = {"test": "omnibus", "kind": "r2", "parameter": "Y", "p": 0.1, "p_mc_error": 0.01, "p_adjusted": 0.1}
    rows = [of_test(cells | {"significant": True})]
    assert find_close_calls(rows, 0.1) == (CloseCall("omnibus", "r2", "Y", None, 0.1),)
    assert find_close_calls(rows, 0.05) == ()


def test_no_close_call_without_a_decision_or_a_p():
    powerless = row(p=0.06, p_mc_error=0.05, p_adjusted=0.06, family=Family(1, "none", 16, 20))
    assert find_close_calls(map(of_test, [powerless, row("confidence_set")]), 0.05) == ()


CLOSE = {"p": 0.1, "p_mc_error": 0.005, "p_adjusted": 0.1}


def in_summary(rows, lead="jackknife", **keys):
    spec = Spec.model_validate(make_spec(alpha=0.1, **keys))
    return close_calls_in_summary(tables_from(comparisons=rows), spec, lead)


def micom(measure, **cells):
    return {"test": "micom", "construct": "X", "measure": measure, **PAIR, "significant": True, **CLOSE, **cells}


def test_the_summary_goes_by_the_lead_the_omnibus_test_and_the_geodesic_distance():
    rows = [row(test, **CLOSE) for test in ("permutation", "henseler", "omnibus", "otg")]
    rows += [row("distance", matrix="construct", distance=name, **CLOSE) for name in ("geodesic", "euclidean")]
    assert in_summary(rows, "permutation") == (
        CloseCall("distance", "construct", "geodesic", ("a", "b"), 0.1),
        CloseCall("omnibus", "path", "X -> Y", None, 0.1),
        CloseCall("permutation", "path", "X -> Y", ("a", "b"), 0.1),
    )
    rows[-2] |= {"p": None, "significant": None}
    assert [call.parameter for call in in_summary(rows[-2:])] == ["euclidean"]


def test_the_distance_over_all_indicators_can_be_a_close_call_too():
    rows = [row("distance", matrix="indicator", distance="geodesic", **CLOSE)]
    assert in_summary(rows) == (CloseCall("distance", "indicator", "geodesic", ("a", "b"), 0.1),)


@pytest.mark.parametrize(
    ("p_all_constructs", "c", "confirm", "close"),
    [
        (0.1, 0.949, True, True),
        (0.101, 0.949, True, False),
        (0.1, 0.95, True, False),
        (0.1, 0, True, True),
        (None, 0.949, True, False),
        (None, 0.999, False, True),
    ],
)
def test_a_close_step_2_matters_only_if_the_verdict_hangs_on_it(p_all_constructs, c, confirm, close):
    rows = [row("omnibus", **CLOSE), micom("compositional", statistic=c, p_all_constructs=p_all_constructs)]
    found = in_summary(rows, micom={"confirm": confirm, "margin": 0.95})
    assert [call.kind for call in found] == ["compositional"] * close + ["path"]


@pytest.mark.parametrize(
    ("p", "p_all_constructs", "close"), [(0.026, 0.104, True), (0.1, 0.4, False), (0.1, None, False)]
)
def test_step_3_is_close_by_its_p_over_all_constructs(p, p_all_constructs, close):
    rows = [row("omnibus", **CLOSE), micom("mean", p=p, p_adjusted=p, p_all_constructs=p_all_constructs)]
    assert [(call.kind, call.p_adjusted) for call in in_summary(rows)] == [("mean", 0.104)] * close + [("path", 0.1)]


@pytest.mark.parametrize(
    ("test", "kind", "parameter", "expected"),
    [
        ("permutation", "total", "X -> Y", "the permutation test of total X -> Y in a vs b (p = 0.048)"),
        ("micom", "compositional", "X", "MICOM's test of the composition of X in a vs b (p = 0.048)"),
        ("micom", "mean", "X", "MICOM's test of the mean of X in a vs b (p = 0.048 over all constructs)"),
        ("distance", "indicator", "geodesic", "the geodesic distance of the indicator matrix in a vs b (p = 0.048)"),
    ],
)
def test_a_close_call_names_its_test_its_subject_and_its_pair(test, kind, parameter, expected):
    assert str(CloseCall(test, kind, parameter, ("a", "b"), 0.048)) == expected
