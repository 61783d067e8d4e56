"""The findings of all tables together."""

from dataclasses import replace

import pandas as pd
import pytest
from helpers.written_rows import NO_DOUBT, tables_from
from support import prepared, run_of, survey

from plsmga.analyses.caveats import SkippedTests
from plsmga.analyses.distances.findings import ModelTest
from plsmga.analyses.estimates.setting_findings import HighAlpha
from plsmga.analyses.group_tests.findings import Compared, TooFewPermutations
from plsmga.analyses.invariance.findings import Invariance
from plsmga.analyses.measurement.findings import Unjudged
from plsmga.analyses.omnibus.findings import Omnibus
from plsmga.analyses.published_tests.findings import NarrowBootstrapResults
from plsmga.analyses.registry import TESTS
from plsmga.analyses.sample.caveats import DataNote, DuplicateRows, FilledGaps
from plsmga.analyses.slope_regions.analysis import SLOPE_REGIONS
from plsmga.summary.close_calls import CloseCall
from plsmga.summary.findings import caveats_before_resampling, find_all, read_tables
from plsmga.summary.stepwise import StepsReached
from plsmga.tables import Tables

AB, AC, BC = ("a", "b"), ("a", "c"), ("b", "c")
PATH = {"kind": "path", "parameter": "X -> Y"}
SOURCES = replace(NO_DOUBT, constructs_of={("path", "X -> Y"): ("X", "Y")})


def row(test, significant, pair=(), **cells):
    groups = dict(zip(("group_1", "group_2"), pair, strict=False))
    p = {True: 0.001, False: 0.5, None: None}[significant]
    return {"test": test, **groups, "significant": significant, "p": p, "p_adjusted": p, "mirrored": False, **cells}


def test_three_groups():
    geodesic = {"matrix": "indicator", "distance": "geodesic"}
    tables = {
        "estimates": [{"group": group, **PATH, "estimate": 0.5} for group in "abc"],
        "invariance": [
            row("micom", False, AB, construct="X", measure="compositional", verdict="full", statistic=0.999)
        ],
        "distances": [
            row("distance", True, **geodesic),
            row("distance", False, AB, **geodesic),
            row("distance", True, AC, matrix="construct", distance="geodesic"),
        ],
        "omnibus": [row("omnibus", True, **PATH, p=0.049, p_adjusted=0.049, p_mc_error=0.003)],
        "differences": [row("jackknife", False, AC, **PATH), row("jackknife", None, BC, **PATH)],
        "comparisons": [row("welch", True, BC, **PATH)],
    }
    found = read_tables(tables_from(tables), SOURCES, dict.fromkeys("abc", 300))
    assert [run.test for run in found.tests] == ["micom", "distance", "omnibus", "jackknife", "welch"]
    assert found.invariance == (Invariance("X", AB, "full", False, False, (), 0.999),)
    assert found.models == (ModelTest(None, "geodesic", True, 0.001), ModelTest(AB, "geodesic", False, 0.5))
    assert found.omnibus == Omnibus((("path", "X -> Y"),), 1, 0, 0)
    assert [(effect.pair, effect.significant) for effect in found.effects.comparisons] == [(AC, False), (BC, None)]
    assert found.courses == (StepsReached(AB, 3, ()), StepsReached(AC, None, (1, 3)), StepsReached(BC, None, (1, 3, 4)))
    assert found.close_calls == (CloseCall("omnibus", "path", "X -> Y", None, 0.049),)
    assert found.structural_models == (ModelTest(AC, "geodesic", True, 0.001),)
    assert found.warnings == found.notes == ()


def test_without_tests_no_step_is_decided():
    found = read_tables(Tables(), SOURCES, {"a": 50, "b": 50})
    assert (found.effects, found.omnibus, found.courses) == (None, None, (StepsReached(AB, None, (1, 2, 4)),))


def test_a_real_run_finds_opposite_paths_and_gathers_each_kind_of_caveat():
    frame = survey({"a": 100, "b": 100}, direct={"a": 1.5, "b": -2.5})
    frame.loc[:19, "x1"] = None
    model = {"constructs": {"X": ["x1", "x2", "x3"], "Y": ["y1", "y2", "y3"]}, "paths": ["X -> Y"]}
    keys = {"tests": ["jackknife", "permutation", "welch"], "permutation": {"samples": 9}}
    ready = prepared(frame, model=model, data={"missing": "mean"}, **keys)
    found = find_all(run_of(ready))
    (path,) = found.effects.comparisons
    assert (path.pair, path.significant, path.tested_by) == (AB, True, ("jackknife",))
    assert path.estimates[0] > 0 > path.estimates[1]
    assert path.limits[0] < path.estimates[0] - path.estimates[1] < path.limits[1]
    assert found.warnings == (
        FilledGaps("a", "mean", pytest.approx(20 / 300), ("X",)),
        TooFewPermutations("permutation", 9, 20, 0.05),
        SkippedTests(("welch",), "bootstrap.samples is 0"),
    )
    assert path.robust is True
    assert [(check.variant, check.outcome) for check in path.checks] == [
        (variant, "holds") for variant in ("equal_weights", "reliability", "scale", "missing_values")
    ]


@pytest.mark.parametrize(
    ("missing", "gaps", "imputed"), [("impute", 1, True), ("impute", 0, False), ("mean", 1, False)]
)
def test_findings_say_whether_missing_values_were_drawn(missing, gaps, imputed):
    frame = survey()
    frame.loc[frame.index < gaps, "x1"] = None
    ready = prepared(frame, data={"missing": missing})
    assert find_all(run_of(ready)).imputed is imputed


def findings_of(frame, **keys):
    ready = prepared(frame, **keys)
    return find_all(run_of(ready))


def test_one_repeated_row_is_a_note_and_a_repeated_export_a_warning():
    frame = survey()
    once, twice = (findings_of(pd.concat([frame, frame[:rows]], ignore_index=True)) for rows in (1, 60))
    assert (once.warnings, [type(note) for note in once.notes]) == ((), [DuplicateRows])
    assert ([type(warning) for warning in twice.warnings], twice.notes) == ([DuplicateRows], ())


def test_the_data_the_rows_and_the_plan_have_caveats_before_any_resampling():
    frame = survey()
    ready = prepared(pd.concat([frame, frame[:1]], ignore_index=True), alpha=0.6)
    found = caveats_before_resampling(ready.plan, replace(ready.dataset, warnings=["guessed"]))
    assert [type(caveat) for caveat in found] == [DataNote, DuplicateRows, HighAlpha]


@pytest.mark.parametrize("errors", ["bootstrap", "jackknife"])
def test_the_groups_measurement_is_judged_at_the_specs_alpha(errors):
    constructs = {"X": {"indicators": ["x1", "x2", "x3"], "mode": "B"}, "M": ["m1", "m2"], "Y": ["y1"]}
    found = findings_of(survey(), model={"constructs": constructs}, alpha=0.1, pooled=True, standard_errors=errors)
    rules = {rule.measure: (rule.threshold, rule.judged) for rule in found.measurement}
    tested = errors == "jackknife"  # there is no bootstrap
    assert (rules["loading"], rules.get("weight")) == ((0.708, 4), (0.1, 6) if tested else None)
    untested = [] if tested else [Unjudged("untested_weights", ("X",))]
    assert found.unjudged == (Unjudged("single_item", ("Y",)), Unjudged("formative", ("X",)), *untested)


def moderated(binary):
    frame = survey()
    frame["m1"] = (frame.m1 > 0).astype(int) if binary else frame.m1
    model = {"constructs": {"X": ["x1", "x2"], "M": ["m1"], "Y": ["y1", "y2"]}, "paths": ["X, M, X * M -> Y"]}
    return frame, {"model": model, "compare": ["path", "simple_slope"], "tests": ["jackknife"]}


def test_a_binary_moderators_slopes_are_compared_only_for_its_categories():
    frame, keys = moderated(binary=True)
    found = findings_of(frame, **keys)
    slopes = [one.parameter for one in found.effects.comparisons if one.kind == "simple_slope"]
    assert slopes == ["X -> Y for m1 = 0", "X -> Y for m1 = 1"]
    assert ("path", "X * M -> Y") in found.beyond_distances and ("path", "X -> Y") not in found.beyond_distances


@pytest.mark.parametrize("binary", [True, False])
def test_a_binary_moderator_has_no_regions_of_significance(binary):
    frame, keys = moderated(binary)
    region = {"group": "a", "parameter": "X -> Y", "lower": 0, "upper": 1, "share": 1}
    regions = tables_from(slope_regions=[region | {"moderator": name} for name in "MW"])
    (section,) = SLOPE_REGIONS.sections(replace(run_of(prepared(frame, **keys)), tables=regions))
    assert [line[0] for line in section.rows if len(line) == 1] == [
        f"X -> Y along {m}" for m in ("W" if binary else "MW")
    ]


def test_the_lead_test_decides_what_is_a_warning_and_which_close_calls_reach_the_summary():
    run = run_of(prepared(survey()))
    run = replace(run, plan=replace(run.plan, tests={name: TESTS[name] for name in ("welch", "henseler")}))
    close = {**PATH, "p": 0.049, "p_adjusted": 0.049, "p_mc_error": 0.003}
    bootstrap = {"comparisons": [row("welch", True, AB, **close), row("henseler", True, AB, **close)]}
    by_welch, by_jackknife = (
        find_all(replace(run, tables=Tables(run.tables.by_class | tables_from(bootstrap | more).by_class)))
        for more in ({}, {"differences": [row("jackknife", False, AB, **PATH)]})
    )
    narrow = NarrowBootstrapResults((Compared("path", "X -> Y", AB),))
    assert (by_welch.warnings, by_welch.notes) == (by_jackknife.notes, by_jackknife.warnings) == ((narrow,), ())
    assert by_welch.close_calls_in_summary == (CloseCall("welch", "path", "X -> Y", AB, 0.049),)
    assert (by_jackknife.close_calls_in_summary, len(by_jackknife.close_calls)) == ((), 2)
