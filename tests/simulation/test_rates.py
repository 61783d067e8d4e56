"""A simulation's counts and rates, on tables small enough to count by eye."""

from collections import Counter, defaultdict
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from helpers.written_rows import NO_DOUBT, of_test

from plsmga.pls.formulas import Parameter
from plsmga.simulation.rates import count_coverage, count_decisions, coverage_rows, rejection_rows

CELL = {"scenario": "same", "distribution": "normal", "size": "100"}
PAIR = {"group_1": "a", "group_2": "b"}


def row(test="welch", parameter="X -> Y", significant=False, **cells):
    return {"test": test, "kind": "path", "parameter": parameter, **PAIR, "significant": significant, **cells}


def key(test="welch", parameter="X -> Y"):
    return test, "path", parameter, "a", "b"


def any_of(test):
    return test, None, "any", None, None


def counted(*rows, alpha=0.05, checked=()):
    """As plain dicts, since a Counter does not tell a count of 0 from none."""
    weak = {"X": ("a",)} if any(row.get("doubted") for row in rows) else {}
    sources = replace(NO_DOUBT, weak=weak, constructs_of=defaultdict(lambda: ("X",)))
    found = count_decisions(map(of_test, rows), alpha, lambda: sources, checked)
    return {name: dict(counts) for name, counts in found.items()}


def counts(rejected, adjusted, **more):
    return {"runs": 1, "rejected": rejected, "adjusted": adjusted, **more}


@pytest.mark.parametrize(
    ("p", "significant", "expected"), [(0.001, True, (1, 1)), (0.05, False, (1, 0)), (0.051, False, (0, 0))]
)
def test_raw_and_adjusted_rejections_are_counted_apart(p, significant, expected):
    assert counted(row(p=p, significant=significant)) == {key(): counts(*expected), any_of("welch"): counts(*expected)}


def test_the_raw_rejection_follows_alpha():
    assert counted(row(p=0.08), alpha=0.1)[key()] == counts(1, 0)


@pytest.mark.parametrize("significant", [False, True])
def test_a_test_without_p_has_one_decision(significant):
    found = counted(row("confidence_set", significant=significant))
    assert found[key("confidence_set")] == counts(int(significant), int(significant))


def test_a_row_without_a_result_is_no_run():
    assert counted(row(p=None, significant=None)) == {}


def test_any_counts_once_per_test_and_follows_its_comparisons():
    found = counted(
        row(parameter="first", p=0.001, significant=True),
        row(parameter="second", p=0.03),
        row(parameter="third", p=0.6),
        row("henseler", p=0.6),
    )
    assert list(found.items()) == [
        (key(parameter="first"), counts(1, 1)),
        (key(parameter="second"), counts(1, 0)),
        (key(parameter="third"), counts(0, 0)),
        (any_of("welch"), counts(1, 1)),
        (key("henseler"), counts(0, 0)),
        (any_of("henseler"), counts(0, 0)),
    ]


def test_a_test_of_all_groups_has_no_pair():
    overall = {"test": "distance", "matrix": "indicator", "distance": "geodesic", "p": 0.01, "significant": True}
    assert counted(overall)["distance", "indicator", "geodesic", None, None] == counts(1, 1)


@pytest.mark.parametrize(
    ("verdict", "doubted", "none", "unwarned"), [("none", False, 1, 1), ("none", True, 1, 0), ("full", False, 0, 0)]
)
def test_micom_verdict_is_counted_once_beside_the_published_step(verdict, doubted, none, unwarned):
    common = {"test": "micom", "construct": "X", **PAIR, "p": 0.01, "significant": True, "verdict": verdict}
    found = counted(common | {"measure": "compositional", "doubted": doubted}, common | {"measure": "mean"})
    assert found["micom", "compositional", "X", "a", "b"] == counts(1, 1, none=none, unwarned=unwarned)
    assert found["micom", "mean", "X", "a", "b"] == counts(1, 1)


@pytest.mark.parametrize(
    ("significant", "doubted", "conclusion", "expected"),
    [
        (True, False, None, counts(1, 1, unwarned=1)),
        (True, True, "different", counts(1, 1, unwarned=0, equivalent=0)),
        (False, False, "equivalent", counts(1, 0, unwarned=0, equivalent=1)),
        (False, False, "inconclusive", counts(1, 0, unwarned=0, equivalent=0)),
    ],
)
def test_jackknife_conclusions(significant, doubted, conclusion, expected):
    found = counted(row("jackknife", p=0.02, significant=significant, doubted=doubted, conclusion=conclusion))
    assert found[key("jackknife")] == expected


def jackknife(parameter, significant=True, **cells):
    return row("jackknife", parameter, significant, p=0.01, doubted=True, **cells)


@pytest.mark.parametrize(
    ("cells", "robust"), [({"robust": True}, 1), ({"robust": False}, 0), ({"significant": False}, 0)]
)
def test_robust_is_counted_for_the_jackknife_test_of_what_has_checks(cells, robust):
    found = counted(jackknife("X -> Y", **cells), jackknife("other"), row(p=0.01), checked={("path", "X -> Y")})
    assert found[key("jackknife")]["robust"] == found[any_of("jackknife")]["robust"] == robust
    assert not any("robust" in found[name] for name in (key("jackknife", "other"), key(), any_of("welch")))


def test_any_is_robust_once_however_many_differences_are():
    rows = [jackknife(name, robust=name != "third") for name in ("first", "second", "third")]
    found = counted(*rows, checked={("path", cells["parameter"]) for cells in rows})
    assert found[any_of("jackknife")] == counts(1, 1, robust=1)


def test_coverage_includes_the_limits_and_leaves_out_empty_intervals():
    limits = np.array([[0.25, 1], [0.5, 1], [-1, 0.5], [0.75, 1], [-0.5, 0.25], [np.nan, 1], [0, np.nan]])
    assert count_coverage(limits, np.full(7, 0.5)).tolist() == [
        [1, 1, 0.75],
        [1, 1, 0.5],
        [1, 1, 1.5],
        [1, 0, 0.25],
        [1, 0, 0.75],
        [0, 0, 0],
        [0, 0, 0],
    ]


def test_coverage_is_the_share_of_runs_with_the_mean_width_and_its_error():
    truth, path = SimpleNamespace(groups=["a"], values=np.array([[0.3]])), Parameter("path", ("X", "Y"))
    sums, parameters = np.array([[[[100.0, 90.0, 25.0]]]]), SimpleNamespace(all=[path], constant=[False])
    (found,) = coverage_rows(tuple(CELL.values()), sums, truth, parameters, ["bca"])
    names = {"group": "a", "kind": "path", "parameter": "X -> Y", "method": "bca", "population_value": 0.3}
    assert vars(found) == pytest.approx({**CELL, **names, "runs": 100, "coverage": 0.9, "width": 0.25, "se": 0.03})


@pytest.mark.parametrize(("runs", "constant", "value"), [(0, False, 0.3), (100, True, 1), (100, False, np.nan)])
def test_no_coverage_without_runs_or_a_true_value_that_could_be_missed(runs, constant, value):
    truth = SimpleNamespace(groups=["a"], values=np.array([[value]]))
    parameters = SimpleNamespace(all=[Parameter("path", ("X", "Y"))], constant=[constant])
    assert not list(coverage_rows(tuple(CELL.values()), np.full((1, 1, 1, 3), runs), truth, parameters, ["bca"]))


def test_each_rate_has_its_own_count_and_error():
    decisions = {key(): Counter(runs=400, rejected=200, adjusted=80, none=40, equivalent=0, unwarned=20, robust=60)}
    (found,) = rejection_rows(tuple(CELL.values()), decisions, lambda key: True)
    names = {"test": "welch", "kind": "path", "parameter": "X -> Y", **PAIR, "groups_differ": True}
    rates = {"rate": 0.5, "rate_adjusted": 0.2, "rate_none": 0.1, "rate_equivalent": 0, "rate_unwarned": 0.05}
    assert vars(found) == pytest.approx(
        {**CELL, **names, "runs": 400, **rates, "rate_robust": 0.15, "se": 0.025, "se_adjusted": 0.02}
    )


def test_a_rate_that_was_not_counted_is_empty():
    (found,) = rejection_rows(tuple(CELL.values()), {key(): Counter(counts(1, 1))}, lambda key: False)
    assert [found.rate_none, found.rate_equivalent, found.rate_unwarned, found.rate_robust] == [None] * 4


def test_any_differs_if_one_of_that_tests_comparisons_does():
    truth = {key(): False, key(parameter="M -> Y"): True, key("moderation"): False}
    decisions = {name: Counter(counts(0, 0)) for name in [*truth, any_of("welch"), any_of("moderation")]}
    found = [row.groups_differ for row in rejection_rows(tuple(CELL.values()), decisions, truth.__getitem__)]
    assert found == [False, True, False, True, False]
