"""The caveats of the fits and the spec, each on both sides of its threshold."""

import numpy as np
import pandas as pd
import pytest
from support import BLOCKS, prepared, survey

from plsmga.findings import caveats
from plsmga.findings.plan_caveats import plan_caveats

JACKKNIFE_INTERVAL = {"samples": 0, "intervals": ["jackknife"]}


def exact(s, n):
    """Rows with exactly these correlations."""
    noise = np.random.default_rng(0).normal(size=(n, len(s)))
    return np.linalg.qr(noise - noise.mean(axis=0))[0] @ np.linalg.cholesky(s).T


def factor(loadings=(0.8, 0.8), path=0.7, n=40):
    """The items of a common factor, and its outcome."""
    s = np.outer([*loadings, path], [*loadings, path])
    np.fill_diagonal(s, 1)
    return exact(s, n)


def plan_of(groups=None, mode="A", model=None, **keys):
    """X -> Y, where Y is each group's last column and X the others."""
    groups = groups or {"a": factor(), "b": factor()}
    rows = np.vstack(list(groups.values()))
    items = [f"x{k}" for k in range(1, rows.shape[1])]
    frame = pd.DataFrame(rows, columns=[*items, "y"]).assign(g=[name for name in groups for _ in groups[name]])
    constructs = {"Y": ["y"], "X": {"indicators": items, "mode": mode}}
    return prepared(frame, model={"constructs": constructs, "paths": ["X -> Y"], **(model or {})}, **keys).plan


def found(*groups, only=caveats.Caveat, **keys):
    plan = plan_of(dict(zip("abc", groups, strict=False)), **keys)
    return [caveat for caveat in plan_caveats(plan) if isinstance(caveat, only)]


def test_sound_data_and_the_default_tests_need_no_caveat():
    tests = ["micom", "distance", "omnibus", "jackknife", "permutation", "parametric", "welch", "henseler"]
    assert found(factor(), factor(), factor(), tests=tests, bootstrap={"samples": 99}) == []


@pytest.mark.parametrize(("sign", "warned"), [("none", True), ("individual", True), ("construct", False)])
def test_mirrored_groups_unless_they_are_turned(sign, warned):
    """Equal starting weights point each group towards its stronger item."""
    groups = factor((0.8, -0.7), n=100), factor((0.7, -0.8))
    expected = [caveats.MirroredGroups("X", ("b",), ("x2",))] * warned
    assert found(*groups, model={"sign": sign}, only=caveats.MirroredGroups) == expected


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
    opposed = [one for one in plan_caveats(plan_of(groups, mode)) if isinstance(one, caveats.OpposedItems)]
    assert opposed == [caveats.OpposedItems("X", items, others, ("c",), ("a",))]


def test_an_item_opposed_in_every_group():
    expected = caveats.OpposedItems("X", ("x3",), ("x1", "x2"), ("a", "b"), ())
    assert found(two_parts((0, 0, 1), -4), two_parts((0, 0, 1), -5), only=caveats.OpposedItems) == [expected]


@pytest.mark.parametrize(("z", "mode"), [(-2.95, "A"), (-4, "B")])
def test_items_may_be_slightly_opposed_or_in_mode_b(z, mode):
    assert found(two_parts((0, 0, 1), z), mode=mode, only=caveats.OpposedItems) == []


@pytest.mark.parametrize("loading", [1.01, -1.01])
def test_plsc_loadings_beyond_1(loading):
    groups = (factor((first, 0.6, 0.6), 0.4) for first in (0.99, loading, -loading))
    assert found(*groups, model={"consistent": True}, only=caveats.InadmissibleSolution) == [
        caveats.InadmissibleSolution("b", (("x1", pytest.approx(loading)),), False, also_in=("c",)),
    ]


@pytest.mark.parametrize("consistent", [True, False])
def test_plsc_correlations_beyond_1(consistent):
    groups = (factor((0.6, 0.6), path) for path in (0.99, 1.01))
    expected = [caveats.InadmissibleSolution("b", (), True)] * consistent
    assert found(*groups, model={"consistent": consistent}) == expected


def test_jackknife_intervals_are_short_with_mode_b_below_100_rows():
    groups = factor(n=100), factor(n=99)
    assert found(*groups, mode="B", bootstrap=JACKKNIFE_INTERVAL) == [caveats.ShortIntervals("b", ("X",), ())]
    assert found(*groups, mode="B", bootstrap={"samples": 99}) == []


@pytest.mark.parametrize(("ones", "skewed"), [((30, 30), True), ((30, 69), True), ((32, 32), False), ((20, 49), False)])
def test_jackknife_intervals_are_short_with_a_mean_skewness_over_08(ones, skewed):
    """A 0/1 item's skewness is (1 − 2p)/√(p(1 − p)): of 99 rows, 1.48 with 20 ones, 0.86 with 30 and 0.76 with 32."""
    y = np.arange(99.0)
    rows = np.column_stack([y < ones[0], np.roll(y < ones[1], 5), y])
    expected = [caveats.ShortIntervals("a", (), ("X",))] * skewed
    assert found(rows, bootstrap=JACKKNIFE_INTERVAL, only=caveats.ShortIntervals) == expected


def test_skipped_tests_are_named_with_their_reason():
    assert found(tests=["welch", "henseler"]) == [caveats.SkippedTests(("welch", "henseler"), "bootstrap.samples is 0")]


def test_liberal_tests():
    warned = found(tests=["otg", "welch", "confidence_set"], bootstrap={"samples": 99})
    assert warned == [caveats.LiberalTest("otg"), caveats.LiberalTest("confidence_set")]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"alpha": 0.5}, None),
        ({"alpha": 0.51}, caveats.HighAlpha(0.51)),
        ({"equivalence": 0.1, "tests": ["permutation"]}, caveats.UnusedMargin(0.1)),
        ({"equivalence": 0.1, "tests": ["jackknife"]}, None),
        ({"model": {"sign": "individual"}}, None),
        ({"model": {"sign": "individual"}, "standard_errors": "jackknife"}, caveats.RiskySetting("model.sign")),
        ({"bootstrap": {"samples": 0, "r2": "fixed_correlations"}}, None),
        ({"bootstrap": JACKKNIFE_INTERVAL | {"r2": "fixed_correlations"}}, caveats.RiskySetting("bootstrap.r2")),
        ({"bootstrap": {"samples": 99, "shi": "published"}}, None),
        ({"bootstrap": {"samples": 99, "intervals": ["shi"]}}, None),
        (
            {"bootstrap": {"samples": 99, "intervals": ["shi"], "shi": "published"}},
            caveats.RiskySetting("bootstrap.shi"),
        ),
    ],
)
def test_a_setting_is_warned_of_only_where_it_matters(keys, expected):
    assert found(**keys) == ([expected] if expected else [])


@pytest.mark.parametrize(("items", "mode", "warned"), [(20, "A", False), (21, "A", True), (21, "sum", False)])
def test_blocks_too_large_for_revelles_beta(items, mode, warned):
    assert found(factor([0.8] * items), mode=mode, only=caveats.LargeBlocks) == [caveats.LargeBlocks(("X",))] * warned


@pytest.mark.parametrize(
    ("tests", "compare", "expected"),
    [
        (["omnibus", "permutation", "parametric"], ["all"], (("permutation", "omnibus"), ("loading", "weight"))),
        (["permutation"], ["path", "weight"], (("permutation",), ("weight",))),
        (["permutation"], ["path", "r2"], None),
        (["parametric", "jackknife"], ["all"], None),
    ],
)
def test_permutation_tests_of_loadings_and_weights(tests, compare, expected):
    warned = found(factor(), factor(), factor(), tests=tests, compare=compare, bootstrap={"samples": 99})
    assert warned == ([caveats.PermutedMeasurement(*expected)] if expected else [])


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
    assert found(effects=effects, **keys) == [caveats.UncheckedRatios(("inverse",))] * warned


def test_a_construct_can_be_mirrored_without_clearly_opposed_items():
    groups = factor((0.5, -0.3)), factor((0.3, -0.5))
    assert found(*groups) == [caveats.MirroredGroups("X", ("b",), ())]


@pytest.mark.parametrize(("mode", "skipped"), [("B", True), ("sum", False)])
def test_htmt_is_skipped_without_two_scales(mode, skipped):
    model = {"constructs": {"X": BLOCKS["X"], "Y": {"indicators": BLOCKS["Y"], "mode": mode}}, "paths": ["X -> Y"]}
    expected = [caveats.SkippedTests(("htmt",), "it needs two Mode A or sum constructs")] * skipped
    assert of_survey(survey(), model=model, assess=["htmt"]) == expected


def of_survey(frame, only=caveats.Caveat, **keys):
    return [caveat for caveat in plan_caveats(prepared(frame, **keys).plan) if isinstance(caveat, only)]


def test_under_30_units_are_few():
    frame = survey().assign(team=[*np.arange(60) % 30, *(100 + np.arange(80) % 29)])
    assert of_survey(frame, data={"id": "team"}) == [caveats.FewUnits(("b",), 30)]
    assert of_survey(survey({"a": 29, "b": 29}), only=caveats.FewUnits) == []


def test_an_effective_size_under_30_is_few_too():
    """Kish's (Σw)²/Σw² is 65²/95 = 44.5 in a, and 99²/479 = 20.5 in b."""
    frame = survey().assign(w=1)
    frame.loc[[0, 60], "w"] = 6, 20
    assert of_survey(frame, data={"weight": "w"}) == [caveats.FewUnits(("b",), 30)]


@pytest.mark.parametrize(
    ("rows", "first_team", "test", "warned"),
    [(181, 0, "micom", True), (180, 0, "micom", False), (181, 100, "micom", False), (181, 0, "jackknife", False)],
)
def test_micom_with_shared_units_that_have_over_three_times_the_rows_in_one_group(rows, first_team, test, warned):
    frame = survey({"a": rows, "b": 80}).assign(team=[*np.arange(rows) % 30, *(first_team + np.arange(80) % 40)])
    expected = [caveats.UnlikeParts(("a", "b"))] * warned
    assert of_survey(frame, data={"id": "team"}, tests=[test], only=caveats.UnlikeParts) == expected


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
def test_a_whole_of_fitted_parts_is_biased_by_the_disjoint_approach_under_200_rows(mode, approach, rows, warned):
    parts = {"X": {"indicators": BLOCKS["X"], "mode": mode}, "M": ["m1"]}
    constructs = parts | {"W": {"constructs": ["X", "M"]}, "Y": BLOCKS["Y"]}
    model = {"constructs": constructs, "paths": ["W -> Y"], "higher_order": approach}
    assert of_survey(survey({"a": 200, "b": rows}), model=model) == [caveats.BiasedWholes(("W",), ("b",))] * warned
