"""False alarms and power, read from small tables of rejection rates."""

from dataclasses import replace

import pytest
from helpers.written_rows import typed
from scipy.stats import binom

from plsmga.analyses.group_tests.findings import TooFewPermutations
from plsmga.simulation.caveats import InSomeRuns, NoDecision
from plsmga.simulation.findings import FalseAlarms, Power, headline_rows, mean_size, read_rates
from plsmga.simulation.rows import RejectionRow

NO_PAIR = {"group_1": None, "group_2": None}
ANY = {"kind": None, "parameter": "any", **NO_PAIR}
DISTANCE = {"test": "distance", "kind": "indicator", "parameter": "geodesic"}
MICOM = {"test": "micom", "kind": "compositional", "parameter": "X"}


def row(adjusted, **cells):
    """Where the groups differ. The raw rate would always be enough power."""
    cell = {"scenario": "apart", "distribution": "normal", "size": "100", "runs": 1000, "groups_differ": True}
    names = {"test": "welch", "kind": "path", "parameter": "X -> Y", "group_1": "a", "group_2": "b"}
    return typed(RejectionRow, {**cell, **names, "rate": 0.99, "rate_adjusted": adjusted, "rate_none": None, **cells})


def null(rate, adjusted=0.01, **cells):
    return row(adjusted, rate=rate, scenario="same", groups_differ=False, **cells)


def read(*rows, alpha=0.05, adjust="holm"):
    return read_rates(list(rows), alpha, adjust, ())


def test_power_is_the_adjusted_rate_at_the_smallest_size_with_enough():
    rates = {"1000": 0.98, "50": 0.5, "300": 0.9, "90/310": 0.8, "100": 0.799}
    found = read(*(row(rate, size=size, runs=500) for size, rate in rates.items()))
    assert found.power == (
        Power("apart", "normal", "welch", "path", "X -> Y", ("a", "b"), False, True, "90/310", 0.8, 500),
    )
    assert found.false_alarms == ()


@pytest.mark.parametrize("highest", [0.5, 0.799])
def test_too_little_power_names_no_size(highest):
    (found,) = read(row(0.2, size="50"), row(highest), row(0.4, size="200")).power
    assert (found.size, found.rate, found.holds_level) == (None, highest, True)


@pytest.mark.parametrize("column", ["scenario", "distribution", "kind", "parameter", "group_1", "group_2"])
def test_each_comparison_has_its_own_power(column):
    assert [found.rate for found in read(row(0.3), row(0.9, **{column: "other"})).power] == [0.3, 0.9]


def test_each_test_has_its_own_power():
    assert [found.rate for found in read(row(0.3), row(0.9, test="permutation")).power] == [0.3, 0.9]


def test_mean_size():
    assert [mean_size("65"), mean_size("60/115/170"), mean_size("10/15")] == [65, 115, 12.5]


def test_warnings_are_passed_on():
    assert read_rates([], 0.05, "holm", (NoDecision("welch"),)).warnings == (NoDecision("welch"),)


def test_false_alarms_are_the_highest_raw_rate_and_for_any_the_adjusted_one():
    found = read(
        null(0.04),
        null(0.2, parameter="M -> Y"),
        null(0.03, parameter="X -> M"),
        null(0.14, 0.045, **ANY),
        null(0.06, size="50"),
        null(0.05, distribution="likert"),
        null(0, test="henseler"),
    )
    assert found.false_alarms == (
        FalseAlarms("welch", "path", "normal", "100", 0.2, True),
        FalseAlarms("welch", None, "normal", "100", 0.045, False),
        FalseAlarms("welch", "path", "normal", "50", 0.06, False),
        FalseAlarms("welch", "path", "likert", "100", 0.05, False),
        FalseAlarms("henseler", "path", "normal", "100", 0, False),
    )
    assert found.power == ()


@pytest.mark.parametrize(("runs", "alpha"), [(100, 0.05), (1000, 0.05), (5000, 0.1)])
def test_a_rate_is_too_high_if_chance_gives_it_less_than_once_in_1000(runs, alpha):
    tails = binom.pmf(range(runs + 1), runs, alpha)[::-1].cumsum()[::-1]
    first = int((tails < 0.001).argmax())
    found = [read(null(count / runs, runs=runs), alpha=alpha).false_alarms[0] for count in (first - 1, first)]
    assert [one.too_high for one in found] == [False, True]


@pytest.mark.parametrize(
    ("alarms", "holds"),
    [
        (null(0.076, runs=10_000), False),
        (null(0.074, runs=10_000), True),  # beyond chance, but tolerable
        (null(0.1, runs=20), True),  # within chance
        (null(0.3, kind="loading"), True),
        (null(0.3, test="henseler"), True),
        (null(0.3, size="50"), True),
        (null(0.3, distribution="likert"), True),
    ],
)
def test_rejections_are_no_power_where_that_test_has_too_many_false_alarms(alarms, holds):
    (found,) = read(alarms, row(0.9)).power
    assert (found.holds_level, found.size, found.rate) == (holds, "100" if holds else None, 0.9)


def test_exactly_one_and_a_half_alpha_is_tolerable():
    assert read(null(0.375), row(0.9), alpha=0.25).power[0].holds_level


@pytest.mark.parametrize(("rate", "size"), [(0.85, "200"), (0.6, None)])
def test_power_comes_from_the_sizes_at_which_the_level_holds(rate, size):
    (found,) = read(null(0.3), row(0.95), row(rate, size="200")).power
    assert (found.holds_level, found.size, found.rate) == (True, size, rate)


@pytest.mark.parametrize("test", ["otg", "confidence_set"])
def test_a_test_known_to_be_liberal_has_no_power(test):
    (found,) = read(row(1.0, test=test)).power
    assert (found.holds_level, found.size) == (False, None)


def test_any_has_power_only_if_adjusted_and_no_kind_is_liberal():
    rows = row(0.9, **ANY), row(0.9)
    assert [found.holds_level for found in read(null(0.05), *rows).power] == [True, True]
    assert [found.holds_level for found in read(*rows, adjust="none").power] == [False, True]
    assert [found.holds_level for found in read(null(0.3, kind="loading"), *rows).power] == [False, True]


def test_any_is_not_judged_across_several_families():
    found = read(*(make(0.3, **ANY, test=test) for make in (row, null) for test in ("micom", "distance")))
    assert found.power == found.false_alarms == ()


def test_micoms_verdict_is_judged_apart_from_its_published_step():
    found = read(null(0.6, **MICOM, rate_none=0.0), row(0.95, **MICOM, rate_none=0.5))
    assert [(one.kind, one.rate, one.too_high) for one in found.false_alarms] == [
        ("compositional", 0.6, True),
        ("verdict", 0, False),
    ]
    assert [(one.kind, one.rate, one.holds_level, one.size) for one in found.power] == [
        ("compositional", 0.95, False, None),
        ("verdict", 0.5, True, None),
    ]


def test_the_headline_is_the_whole_models_distance_or_any_rejection():
    overall, of_welch = row(0.1, **DISTANCE, **NO_PAIR), row(0.2, **ANY)
    rest = [row(0.3), row(0.4, **DISTANCE), row(0.5, **DISTANCE | NO_PAIR | {"kind": "construct"})]
    rows = [of_welch, *rest, overall, row(0.6, **ANY, test="distance")]
    assert headline_rows(rows) == [overall, of_welch]
    assert [(found.rate, found.pair) for found in read(*rows).power if found.headline] == [(0.2, None), (0.1, None)]


@pytest.mark.parametrize("column", ["scenario", "distribution", "size"])
def test_in_a_cell_of_two_groups_the_pairs_distance_is_the_headline(column):
    rows = [row(0.1, **DISTANCE, **NO_PAIR), row(0.2, **DISTANCE, **{column: "50"})]
    assert headline_rows(rows) == rows


def with_too_few(test, *rows, pairs_only=False):
    warnings = (
        InSomeRuns(NoDecision("welch"), 1, 9),
        InSomeRuns(TooFewPermutations(test, 9, 60, 0.05, pairs_only), 9, 9),
    )
    return read_rates(list(rows), 0.05, "holm", warnings)


def test_a_test_that_could_not_have_rejected_shows_only_rates_that_are_too_high():
    rows = [null(0.01), null(0.3, size="50"), row(0.0)]
    found = with_too_few("permutation", *rows, *(replace(one, test="permutation") for one in rows))
    alarms = [(one.test, one.rate) for one in found.false_alarms]
    assert alarms == [("welch", 0.01), ("welch", 0.3), ("permutation", 0.3)]
    assert [one.test for one in found.power] == ["welch"]


@pytest.mark.parametrize("pairs_only", [True, False])
def test_the_distance_of_all_groups_can_have_power_where_the_pairs_have_none(pairs_only):
    found = with_too_few("distance", row(0.9, **DISTANCE, **NO_PAIR), row(0.0, **DISTANCE), pairs_only=pairs_only)
    assert [(one.pair, one.rate) for one in found.power] == [(None, 0.9)] * pairs_only
