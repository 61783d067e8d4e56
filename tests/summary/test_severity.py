"""Which caveats are warnings, and which are notes. The study is real; its caveats and rows are written out."""

from dataclasses import replace
from functools import cache

import pytest
from helpers.written_rows import tables_from
from support import prepared, survey

from plsmga.analyses.caveats import SkippedTests
from plsmga.analyses.differences.findings import UnusedMargin
from plsmga.analyses.estimates.draw_findings import (
    BiasedR2,
    EmptyIntervals,
    Estimate,
    Flips,
    HeavyTails,
    LimitsAtEdge,
    MirroredResamples,
)
from plsmga.analyses.estimates.failure_findings import FailedResamples
from plsmga.analyses.estimates.fit_findings import BiasedWholes, MirroredGroups, OpposedItems, ShortIntervals
from plsmga.analyses.estimates.setting_findings import HighAlpha
from plsmga.analyses.fit.findings import FitOfUncorrectedFactors, UndefinedFit
from plsmga.analyses.group_tests.findings import (
    LiberalTest,
    PermutedMeasurement,
    TooFewPermutations,
    Unadjusted,
    UnequalSizes,
)
from plsmga.analyses.group_tests.rows import Family, GroupTestRow
from plsmga.analyses.invariance.findings import UnlikeParts
from plsmga.analyses.measurement.findings import LargeBlocks, WeakConstruct
from plsmga.analyses.prediction.analysis import EmptyBenchmark
from plsmga.analyses.published_tests.findings import NarrowBootstrapResults
from plsmga.analyses.sample.caveats import DataNote, DuplicateRows, RareCategories, RowsLost, Straightliners
from plsmga.data.controls import RareCategory
from plsmga.summary.severity import warnings_and_notes

PATH, OTHER_PATH = Estimate("a", "path", "X -> M"), Estimate("a", "path", "M -> Y")
LOADING, R2 = Estimate("a", "loading", "X -> x1"), Estimate("a", "r2", "Y")
CUSTOM = Estimate("a", "custom", "inverse")
WEAK = WeakConstruct("X", ("a",), 0.8)
MIRRORED = MirroredGroups("X", ("a",))
OPPOSED = OpposedItems("X", ("x1",), ("x2", "x3"), ("a",), ())
FLIPS = Flips("X", "bootstrap", "a", 10, 1000)


@cache
def study_of(compare=("path",), names_tests=True):
    """X -> M -> Y and X -> Y, at alpha 0.1. In group a, 3 rows are red and 3 are small."""
    frame = survey().assign(
        colour=["red"] * 3 + ["blue", "green"] * 50 + ["red"] * 37,
        size=["large"] * 57 + ["small"] * 43 + ["large"] * 40,
    )
    keys = {"effects": {"inverse": "1 / path(X, M)"}, "compare": list(compare), "alpha": 0.1}
    study = prepared(frame, model={"controls": {"Y": ["colour", "size"]}}, **keys).plan.study
    spec = study.spec
    return (
        study
        if names_tests
        else replace(study, spec=spec.model_construct(spec.model_fields_set - {"tests"}, **vars(spec)))
    )


def estimate(name, **cells):
    return vars(name) | {"estimate": 0.8, "p": 0.5} | cells


def difference(name=PATH, test="jackknife", significant=True, **cells):
    names = {"test": test, "kind": name.kind, "parameter": name.parameter, "group_1": "a", "group_2": "b"}
    return names | {"significant": significant} | cells


def judged(*caveats, lead="jackknife", study=None, **tables):
    tables = tables_from(tables)
    return warnings_and_notes(caveats, study or study_of(), tables, tables[GroupTestRow], lead)


def is_warning(caveat, *others, **keys):
    warnings, notes = judged(caveat, *others, **keys)
    assert (*warnings, *notes).count(caveat) == 1
    return caveat in warnings


def test_warnings_and_notes_each_come_most_serious_first():
    warnings = HighAlpha(0.95), LiberalTest("otg"), RowsLost("a", 30, 100), UnusedMargin(0.1)
    notes = UnlikeParts(("a", "b")), ShortIntervals("a", ("X",), ()), LargeBlocks(("X",))
    assert judged(*reversed(warnings + notes)) == (warnings, notes)


@pytest.mark.parametrize(
    "caveat",
    [EmptyBenchmark(()), EmptyIntervals(()), FitOfUncorrectedFactors(("X",), True), UndefinedFit(("a",))],
)
def test_what_concerns_no_comparison_is_a_note(caveat):
    assert not is_warning(caveat)


@pytest.mark.parametrize("beyond_chance", [True, False])
@pytest.mark.parametrize("kind", [Straightliners, DuplicateRows])
def test_careless_rows_are_a_warning_only_beyond_chance(kind, beyond_chance):
    assert is_warning(kind((), beyond_chance)) is beyond_chance


@pytest.mark.parametrize("suspect", [True, False])
def test_likely_missing_codes_are_the_one_warning_for_all_that_they_unsettle(suspect):
    note, lost = DataNote("99", affects_all_results=suspect), RowsLost("a", 30, 100)
    unsettled = WEAK, MirroredResamples((replace(FLIPS, construct="M"),)), FailedResamples(())
    warnings, notes = judged(note, lost, *unsettled, estimates=[estimate(LOADING, estimate=0.1)])
    assert (set(warnings), notes) == (({note, lost}, unsettled) if suspect else ({note, lost, *unsettled}, ()))


@pytest.mark.parametrize(
    ("row", "warned"),
    [
        (estimate(PATH, p=0.1), True),
        (estimate(PATH, p=0.101), False),
        (estimate(PATH, p=None, estimate=0.1), False),
        (estimate(PATH, p=0.01, group="b"), False),
        (estimate(OTHER_PATH, p=0.01), False),
        (estimate(LOADING, estimate=0.499), True),
        (estimate(LOADING, estimate=0.5, p=0.01), False),
        (estimate(LOADING, estimate=0.1, group="b"), False),
        (estimate(LOADING, estimate=0.1, parameter="M -> m1"), False),
    ],
)
def test_unstable_weights_matter_once_they_give_a_significant_path_or_a_poor_loading(row, warned, monkeypatch):
    monkeypatch.setattr("plsmga.summary.severity.p_with_equal_weights", lambda study, sample: [0.201, 0.201])
    assert is_warning(WEAK, estimates=[row]) is warned


def test_a_path_that_is_significant_with_equal_weights_too_is_not_due_to_unstable_ones(monkeypatch):
    assert not is_warning(WEAK, estimates=[estimate(PATH, p=0.01)])
    monkeypatch.setattr("plsmga.summary.severity.p_with_equal_weights", lambda study, sample: [0.2, 0.9])
    assert not is_warning(WEAK, estimates=[estimate(PATH, p=0.01)])


def test_a_mode_b_construct_may_have_poor_loadings():
    assert not is_warning(replace(WEAK, cronbach_alpha=None), estimates=[estimate(LOADING, estimate=0.1)])


@pytest.mark.parametrize(
    ("row", "warned"),
    [
        (difference(), True),
        (difference(robust=True), False),
        (difference(robust=False), False),
        (difference(significant=False), False),
        (difference(test="welch"), False),
        (difference(OTHER_PATH), False),
    ],
)
def test_unstable_weights_matter_for_a_difference_that_has_no_sensitivity_checks(row, warned):
    assert is_warning(WEAK, differences=[row]) is warned


@pytest.mark.parametrize(
    ("other", "warned"),
    [
        (MIRRORED, True),
        (replace(MIRRORED, construct="M"), False),
        (MirroredResamples((FLIPS,)), True),
        (MirroredResamples((replace(FLIPS, mirrored=9),)), False),
        (MirroredResamples((replace(FLIPS, construct="M"),)), False),
    ],
)
def test_unstable_weights_matter_once_they_flip_a_sign(other, warned):
    assert is_warning(WEAK, other) is warned


def test_a_construct_with_a_sign_flip_has_one_warning_that_names_its_cause():
    by_items = replace(MIRRORED, opposed_items=("x1",))
    assert judged(MIRRORED) == ((MIRRORED,), ())
    assert judged(OPPOSED) == ((OPPOSED,), ())
    assert judged(MIRRORED, WEAK) == ((WEAK,), (MIRRORED,))
    assert judged(by_items, OPPOSED) == ((by_items,), (OPPOSED,))
    assert is_warning(by_items, OPPOSED, WEAK)


def test_only_notable_flips_are_warned_of():
    few = Flips("M", "bootstrap", "a", 1, 10_000)
    assert judged(MirroredResamples((few, FLIPS))) == (
        (MirroredResamples((FLIPS,)),),
        (MirroredResamples((few,)),),
    )


@pytest.mark.parametrize("cause", [WEAK, MIRRORED, OPPOSED])
def test_flips_and_heavy_tails_are_notes_if_another_caveat_names_their_cause(cause):
    flips = MirroredResamples((FLIPS,))
    warnings, notes = judged(cause, flips, HeavyTails((PATH, OTHER_PATH, CUSTOM)))
    assert (set(warnings), notes) == ({cause, HeavyTails((OTHER_PATH, CUSTOM))}, (flips, HeavyTails((PATH,))))


@pytest.mark.parametrize(
    ("name", "compare", "warned"),
    [(PATH, "r2", True), (CUSTOM, "r2", True), (R2, "r2", True), (R2, "path", False), (LOADING, "path", False)],
)
def test_heavy_tails_matter_for_an_effect_or_what_is_compared(name, compare, warned):
    assert is_warning(HeavyTails((name,)), study=study_of((compare,))) is warned


def interval(name, lower, upper, method="bca"):
    return vars(name) | {"method": method, "lower": lower, "upper": upper}


@pytest.mark.parametrize(
    ("lower", "upper", "warned"),
    [
        (0.124, 0.625, True),
        (0.125, 0.625, False),
        (-0.625, -0.124, True),
        (-0.625, -0.125, False),
        (0, 0.5, False),
        (-0.01, 0.5, False),
    ],
)
def test_a_limit_at_the_edge_matters_if_its_interval_excludes_0_by_under_a_quarter_of_its_width(lower, upper, warned):
    rows = [interval(PATH, lower, upper), interval(PATH, -1, 1, "percentile")]
    assert is_warning(LimitsAtEdge("bca", (PATH,)), intervals=rows) is warned


@pytest.mark.parametrize(
    "name",
    [
        R2,
        replace(R2, kind="r2_adjusted"),
        LOADING,
        Estimate("a", "weight", "x1 -> X"),
        Estimate("a", "total", "X -> Y"),
    ],
)
def test_a_limit_at_the_edge_is_a_note_for_what_is_only_described(name):
    assert not is_warning(
        LimitsAtEdge("bca", (name,)),
        intervals=[interval(name, 0.01, 0.5)],
        study=study_of(("r2", "r2_adjusted", "loading", "weight")),
    )


def test_an_r2_is_warned_of_if_it_is_biased_by_a_tenth_and_has_no_jackknife_interval():
    large, small = (R2, 0.1), (replace(R2, group="b"), 0.099)
    both = BiasedR2((large, small), ("bca",), has_jackknife_interval=False)
    assert judged(both) == ((replace(both, biases=(large,)),), (replace(both, biases=(small,)),))
    assert not is_warning(replace(both, has_jackknife_interval=True))


RED, GREEN, SMALL = (
    Estimate("a", "control", f"{name} -> Y") for name in ("colour = red", "colour = green", "size = small")
)


@pytest.mark.parametrize(
    ("is_reference", "tables", "warned"),
    [
        (True, {}, True),
        (False, {}, False),
        (False, {"estimates": [estimate(RED, p=0.1)]}, True),
        (False, {"estimates": [estimate(RED, p=0.101)]}, False),
        (
            False,
            {"estimates": [estimate(RED, p=0.01, group="b"), estimate(GREEN, p=0.01), estimate(SMALL, p=0.01)]},
            False,
        ),
        (False, {"differences": [difference(RED)]}, True),
        (False, {"differences": [difference(RED, significant=False), difference(GREEN), difference(SMALL)]}, False),
    ],
)
def test_a_rare_category_matters_as_the_reference_or_if_its_dummy_is_significant(is_reference, tables, warned):
    caveat = RareCategories((RareCategory("colour", "red", "a", 3, is_reference, "blue"),))
    assert is_warning(caveat, **tables) is warned


@pytest.mark.parametrize(
    ("row", "warned"),
    [
        *((estimate(PATH, p=p), 0.02 < (p or 0) <= 0.1) for p in (None, 0.02, 0.021, 0.1, 0.101)),
        (estimate(PATH, p=0.05, group="b"), False),
        (estimate(OTHER_PATH, p=0.05), False),
    ],
)
def test_a_higher_order_constructs_bias_matters_if_one_of_its_paths_is_barely_significant(row, warned):
    assert is_warning(BiasedWholes(("X",), ("a",)), estimates=[row]) is warned


@pytest.mark.parametrize(
    ("caveat", "by_default"),
    [
        (SkippedTests(("welch",), "bootstrap.samples is 0"), False),
        (SkippedTests(("htmt",), "it needs two Mode A or sum constructs"), True),
        (TooFewPermutations("permutation", 9, 20, 0.05), False),
        (TooFewPermutations("micom", 9, 20, 0.05), True),
    ],
)
def test_a_test_that_decides_nothing_matters_if_it_was_asked_for_or_has_no_substitute(caveat, by_default):
    assert is_warning(caveat)
    assert is_warning(caveat, study=study_of(names_tests=False)) is by_default


@pytest.mark.parametrize(
    ("row", "warned"),
    [
        (difference(LOADING, "permutation"), True),
        (difference(LOADING, "permutation", False), False),
        (difference(LOADING, "welch"), False),
        (difference(PATH, "permutation"), False),
    ],
)
def test_permuted_loadings_matter_once_such_a_test_finds_a_difference(row, warned):
    assert is_warning(PermutedMeasurement(("permutation",), ("loading",)), comparisons=[row]) is warned


@pytest.mark.parametrize(
    ("row", "has_robust_test", "warned"),
    [
        (difference(), True, False),
        (difference(), False, True),
        (difference(significant=False), True, True),
        (difference(OTHER_PATH), True, True),
        (difference(test="welch"), True, True),
    ],
)
def test_unequal_sizes_matter_unless_a_robust_test_finds_the_same_in_a_pair(row, has_robust_test, warned):
    caveat = UnequalSizes("b", 300, "a", 60, ("omnibus",), has_robust_test)
    rows = [difference(test="omnibus"), difference(R2, "henseler"), row]
    assert is_warning(caveat, comparisons=rows) is warned


@pytest.mark.parametrize(("lead", "warned"), [("jackknife", False), ("welch", True)])
def test_narrow_bootstrap_results_matter_unless_the_jackknife_leads(lead, warned):
    assert is_warning(NarrowBootstrapResults(()), lead=lead) is warned


@pytest.mark.parametrize(("significant", "size", "warned"), [(True, 2, True), (False, 2, False), (True, 1, False)])
def test_no_adjustment_matters_once_one_of_several_comparisons_is_significant(significant, size, warned):
    rows = [difference(test="confidence_set"), difference(significant=significant, family=Family(size, "none"))]
    assert is_warning(Unadjusted(2, 0.19), comparisons=rows) is warned


def test_heavy_tails_matter_for_an_index_of_moderated_mediation():
    study = prepared(survey(), model={"paths": ["X -> M -> Y", "X, M * X -> Y"]}).plan.study
    (index,) = (p for p in study.parameters.all if p.kind == "moderated_mediation")
    assert is_warning(HeavyTails((Estimate("a", index.kind, index.label),)), study=study)


@pytest.mark.parametrize(("groups", "warned"), [("a", False), ("ab", True)])
def test_a_higher_order_constructs_bias_is_a_note_where_another_of_its_paths_is_clear(groups, warned):
    rows = [estimate(PATH, p=0.05), estimate(PATH, p=0.02, parameter="X -> Y"), estimate(PATH, p=0.05, group="b")]
    assert is_warning(BiasedWholes(("X",), tuple(groups)), estimates=rows) is warned


def test_unstable_weights_explain_only_their_own_group_and_only_if_they_are_warned_of():
    tails, poor = HeavyTails((PATH,)), [estimate(LOADING, estimate=0.1, group=group) for group in "ab"]
    assert is_warning(tails, WEAK) and is_warning(tails, replace(WEAK, groups=("b",)), estimates=poor)
    assert not is_warning(tails, WEAK, estimates=poor)
    assert not is_warning(replace(WEAK, groups=("c",)), differences=[difference()])


def test_unstable_weights_matter_in_either_group_of_a_pair():
    assert is_warning(replace(WEAK, groups=("b",)), differences=[difference()])


def test_flips_in_a_group_whose_weights_are_stable_are_a_warning_of_their_own():
    flips = MirroredResamples((replace(FLIPS, group="b"),))
    assert judged(WEAK, flips) == ((flips,), (WEAK,))
