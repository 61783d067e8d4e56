"""The findings of all tables together."""

from dataclasses import replace

import pytest
from support import prepared, survey

from plsmga.findings import caveats, conduct
from plsmga.findings.analysis import find_all, read_tables
from plsmga.findings.doubts import Grounds
from plsmga.findings.effects import Omnibus
from plsmga.findings.procedure import Course, Invariance, ModelTest
from plsmga.runner.analysis import analyse
from plsmga.workers.local import LocalWorkers

AB, AC, BC = ("a", "b"), ("a", "c"), ("b", "c")
PATH = {"kind": "path", "parameter": "X -> Y"}
GROUNDS = Grounds(0.05, dict.fromkeys("abc", 300), {}, {("path", "X -> Y"): ("X", "Y")}, (), (), ())


def row(test, significant, pair=(), **cells):
    groups = dict(zip(("group_1", "group_2"), pair, strict=False))
    p = {True: 0.001, False: 0.5, None: None}[significant]
    return {"test": test, **groups, "significant": significant, "p": p, "p_adjusted": p, "mirrored": False, **cells}


def test_three_groups():
    geodesic = {"matrix": "indicator", "distance": "geodesic"}
    tables = {
        "estimates": [{"group": group, **PATH, "estimate": 0.5} for group in "abc"],
        "invariance": [row("micom", False, AB, construct="X", measure="compositional", verdict="full")],
        "distances": [row("distance", True, **geodesic), row("distance", False, AB, **geodesic)],
        "omnibus": [row("omnibus", True, **PATH, p=0.049, p_adjusted=0.049, p_mc_error=0.003)],
        "differences": [row("jackknife", False, AC, **PATH), row("jackknife", None, BC, **PATH)],
        "comparisons": [row("welch", True, BC, **PATH)],
    }
    found = read_tables(tables, GROUNDS, (caveats.DataNote("guessed"),))
    assert [run.test for run in found.tests] == ["micom", "distance", "omnibus", "jackknife", "welch"]
    assert found.invariance == (Invariance("X", AB, "full", False, False, ()),)
    assert found.models == (ModelTest(None, "geodesic", True, 0.001), ModelTest(AB, "geodesic", False, 0.5))
    assert found.omnibus == Omnibus((("path", "X -> Y"),), 1, 0, 0)
    assert [(effect.pair, effect.significant) for effect in found.effects.comparisons] == [(AC, False), (BC, None)]
    assert found.courses == (Course(AB, 3, ()), Course(AC, None, (1, 3)), Course(BC, None, (1, 3, 4)))
    assert found.close_calls == (conduct.CloseCall("omnibus", "path", "X -> Y", None, 0.049),)
    assert found.warnings == (caveats.DataNote("guessed"),)


def test_without_tests_no_step_is_decided():
    found = read_tables({}, replace(GROUNDS, sizes={"a": 50, "b": 50}), ())
    assert (found.effects, found.omnibus, found.courses) == (None, None, (Course(AB, None, (1, 2, 4)),))


def test_a_real_run_finds_opposite_paths_and_gathers_each_kind_of_caveat():
    frame = survey({"a": 100, "b": 100}, direct={"a": 1.5, "b": -2.5})
    frame.loc[:19, "x1"] = None
    model = {"constructs": {"X": ["x1", "x2", "x3"], "Y": ["y1", "y2", "y3"]}, "paths": ["X -> Y"]}
    keys = {"tests": ["jackknife", "permutation", "welch"], "permutation": {"samples": 9}}
    ready = prepared(frame, model=model, data={"missing": "mean"}, **keys)
    analysis = analyse(ready.plan, LocalWorkers(1))
    found = find_all(analysis, ready.dataset)
    (path,) = found.effects.comparisons
    assert (path.pair, path.significant, path.tested_by) == (AB, True, ("jackknife",))
    assert path.estimates[0] > 0 > path.estimates[1]
    assert path.limits[0] < path.estimates[0] - path.estimates[1] < path.limits[1]
    assert found.warnings == (
        caveats.FilledGaps("a", "mean", pytest.approx(20 / 600)),
        caveats.TooFewPermutations("permutation", 9, 20, 0.05),
        caveats.SkippedTests(("welch",), "bootstrap.samples is 0"),
    )


@pytest.mark.parametrize(
    ("missing", "gaps", "imputed"), [("impute", 1, True), ("impute", 0, False), ("mean", 1, False)]
)
def test_findings_say_whether_gaps_were_drawn(missing, gaps, imputed):
    frame = survey()
    frame.loc[frame.index < gaps, "x1"] = None
    ready = prepared(frame, data={"missing": missing})
    assert find_all(analyse(ready.plan, LocalWorkers(1)), ready.dataset).imputed is imputed
