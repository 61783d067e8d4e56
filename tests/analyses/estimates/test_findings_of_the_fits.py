"""The caveats of the fits and the settings, each on both sides of its threshold."""

import numpy as np
import pytest
from helpers.planned import exact, factor, found, of_survey, plan_caveats, plan_of
from support import BLOCKS, survey

from plsmga.analyses.differences.findings import UnusedMargin
from plsmga.analyses.estimates.fit_findings import (
    BiasedWholes,
    InadmissibleSolution,
    MirroredGroups,
    OpposedItems,
    ShortIntervals,
)
from plsmga.analyses.estimates.setting_findings import HighAlpha, RiskySetting, UncheckedRatios

JACKKNIFE_INTERVAL = {"samples": 0, "intervals": ["jackknife"]}


@pytest.mark.parametrize(("sign", "warned"), [("none", True), ("individual", True), ("construct", False)])
def test_flipped_groups_unless_they_are_aligned(sign, warned):
    """Equal starting weights point each group towards its stronger item."""
    groups = factor((0.8, -0.7), n=100), factor((0.7, -0.8))
    expected = [MirroredGroups("X", ("b",), ("x2",))] * warned
    assert found(*groups, model={"sign": sign}, only=MirroredGroups) == expected


def two_parts(side, z):
    """100 rows. Items correlate 0.5 on one side, and the two sides' sums z/10."""
    side = np.array(side)
    k, m = side.sum(), len(side) - side.sum()
    between = z / 10 * np.sqrt(k * (k + 1) / 2 * m * (m + 1) / 2) / (k * m)
    s = np.pad(np.where(side[:, None] == side, 0.5, between), (0, 1), constant_values=0.3)
    np.fill_diagonal(s, 1)
    return exact(s, 100)


@pytest.mark.parametrize(
    ("side", "mode", "items", "others"),
    [
        ((0, 0, 1), "A", ("x3",), ("x1", "x2")),
        ((1, 0, 0), "sum", ("x1",), ("x2", "x3")),
        ((0, 1), "A", ("x2",), ("x1",)),
        ((0, 1, 0, 1, 0), "A", ("x2", "x4"), ("x1", "x3", "x5")),
    ],
)
def test_items_opposed_by_three_standard_errors(side, mode, items, others):
    groups = {name: two_parts(side, z) for name, z in {"a": 3.05, "b": -2.95, "c": -3.05, "d": 2.95}.items()}
    opposed = [one for one in plan_caveats(plan_of(groups, mode)) if isinstance(one, OpposedItems)]
    assert opposed == [OpposedItems("X", items, others, ("c",), ("a",))]


def test_an_item_opposed_in_every_group():
    expected = OpposedItems("X", ("x3",), ("x1", "x2"), ("a", "b"), ())
    assert found(two_parts((0, 0, 1), -4), two_parts((0, 0, 1), -5), only=OpposedItems) == [expected]


@pytest.mark.parametrize(("z", "mode"), [(-2.95, "A"), (-4, "B")])
def test_items_may_be_slightly_opposed_or_in_mode_b(z, mode):
    assert found(two_parts((0, 0, 1), z), mode=mode, only=OpposedItems) == []


@pytest.mark.parametrize("loading", [1.01, -1.01])
def test_plsc_loadings_beyond_1(loading):
    groups = (factor((first, 0.6, 0.6), 0.4) for first in (0.99, loading, -loading))
    assert found(*groups, model={"consistent": True}, only=InadmissibleSolution) == [
        InadmissibleSolution("b", (("x1", pytest.approx(loading)),), False, also_in=("c",)),
    ]


@pytest.mark.parametrize("consistent", [True, False])
def test_plsc_correlations_beyond_1(consistent):
    groups = (factor((0.6, 0.6), path) for path in (0.99, 1.01))
    expected = [InadmissibleSolution("b", (), True)] * consistent
    assert found(*groups, model={"consistent": consistent}) == expected


def test_jackknife_intervals_are_short_with_mode_b_below_100_rows():
    groups = factor(n=100), factor(n=99)
    assert found(*groups, mode="B", bootstrap=JACKKNIFE_INTERVAL) == [ShortIntervals("b", ("X",), ())]
    assert found(*groups, mode="B", bootstrap={"samples": 99}) == []


@pytest.mark.parametrize(("ones", "skewed"), [((30, 30), True), ((30, 69), True), ((32, 32), False), ((20, 49), False)])
def test_jackknife_intervals_are_short_with_a_mean_skewness_over_08(ones, skewed):
    """A 0/1 item's skewness is (1 − 2p)/√(p(1 − p)): of 99 rows, 1.48 with 20 ones, 0.86 with 30 and 0.76 with 32."""
    y = np.arange(99.0)
    rows = np.column_stack([y < ones[0], np.roll(y < ones[1], 5), y])
    expected = [ShortIntervals("a", (), ("X",))] * skewed
    assert found(rows, bootstrap=JACKKNIFE_INTERVAL, only=ShortIntervals) == expected


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"alpha": 0.5}, None),
        ({"alpha": 0.51}, HighAlpha(0.51)),
        ({"equivalence": 0.1, "tests": ["permutation"]}, UnusedMargin(0.1)),
        ({"equivalence": 0.1, "tests": ["jackknife"]}, None),
        ({"model": {"sign": "individual"}}, None),
        ({"model": {"sign": "individual"}, "standard_errors": "jackknife"}, RiskySetting("model.sign")),
        ({"bootstrap": {"samples": 0, "r2": "fixed_correlations"}}, None),
        ({"bootstrap": JACKKNIFE_INTERVAL | {"r2": "fixed_correlations"}}, RiskySetting("bootstrap.r2")),
        ({"bootstrap": {"samples": 99, "shi": "published"}}, None),
        ({"bootstrap": {"samples": 99, "intervals": ["shi"]}}, None),
        (
            {"bootstrap": {"samples": 99, "intervals": ["shi"], "shi": "published"}},
            RiskySetting("bootstrap.shi"),
        ),
    ],
)
def test_a_setting_is_warned_of_only_where_it_matters(keys, expected):
    assert found(**keys) == ([expected] if expected else [])


@pytest.mark.parametrize(
    ("keys", "warned"),
    [
        ({"tests": ["jackknife"]}, True),
        ({"standard_errors": "jackknife"}, True),
        ({"tests": ["jackknife"], "bootstrap": {"samples": 99}}, False),
        ({"tests": ["permutation"]}, False),
    ],
)
def test_a_ratios_tails_are_unchecked_without_a_bootstrap(keys, warned):
    effects = {"inverse": "1 / path(X, Y)", "double": "2 * path(X, Y)"}
    assert found(effects=effects, **keys) == [UncheckedRatios(("inverse",))] * warned


def test_a_construct_can_be_flipped_without_clearly_opposed_items():
    groups = factor((0.5, -0.3)), factor((0.3, -0.5))
    assert found(*groups) == [MirroredGroups("X", ("b",), ())]


@pytest.mark.parametrize(
    ("mode", "approach", "rows", "warned"),
    [
        ("A", "disjoint", 199, True),
        ("B", "disjoint", 199, True),
        ("A", "disjoint", 200, False),
        ("sum", "disjoint", 199, False),
        ("A", "embedded", 199, False),
    ],
)
def test_a_higher_order_construct_of_fitted_lower_order_constructs_is_biased_by_the_disjoint_approach_under_200_rows(
    mode, approach, rows, warned
):
    parts = {"X": {"indicators": BLOCKS["X"], "mode": mode}, "M": ["m1"]}
    constructs = parts | {"W": {"constructs": ["X", "M"]}, "Y": BLOCKS["Y"]}
    model = {"constructs": constructs, "paths": ["W -> Y"], "higher_order": approach}
    assert of_survey(survey({"a": 200, "b": rows}), model=model) == [BiasedWholes(("W",), ("b",))] * warned
