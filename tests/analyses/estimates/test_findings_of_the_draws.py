"""What the resamples show to be wrong with standard errors and intervals."""

import pytest
from helpers.resampled import PATH, PERCENTILE, R2, found, resampled, resamples_of
from helpers.written_rows import typed
from support import make_spec

from plsmga.analyses.caveats import Untestable
from plsmga.analyses.estimates.compute import EstimateRow
from plsmga.analyses.estimates.draw_findings import (
    BiasedR2,
    Estimate,
    Flips,
    HeavyTails,
    LimitsAtEdge,
    MirroredResamples,
    UnstablePooling,
    biased_r2,
)
from plsmga.analyses.estimates.failure_findings import FailedResamples, IncompleteJackknife, Loss
from plsmga.spec.schema import Spec
from plsmga.study.failures import Cause


def constant_x2(count):
    return (Cause("constant_indicator", count, ("x2",)),)


@pytest.mark.parametrize("sign", ["none", "individual", "construct"])
def test_each_constructs_largest_share_of_flips_unless_they_are_aligned(sign):
    draws = {
        ("bootstrap", ("a",)): resampled(1000, 5, flips=(50, 2)),
        ("jackknife", ("b",)): resampled(10, flips=(1, 0)),
        ("permutation", ("a", "b")): resampled(flips=(500, 500)),
    }
    worst = Flips("X", "jackknife", "b", 1, 10), Flips("Y", "bootstrap", "a", 2, 995)
    assert found(resamples_of(draws, sign)) == [MirroredResamples(worst)] * (sign != "construct")


def test_over_1_percent_of_failed_resamples_name_their_cause():
    draws = {("bootstrap", ("a",)): resampled(failed=10), ("permutation", ("a", "b")): resampled(failed=11)}
    loss = Loss("permutation", ("a", "b"), 0.011, constant_x2(11))
    assert found(resamples_of(draws)) == [FailedResamples((loss,))]


def test_even_one_failed_jackknife_fit_is_named():
    draws = {("jackknife", ("a",)): resampled(failed=1), ("jackknife", ("b",)): resampled(failed=101)}
    assert found(resamples_of(draws, max_failed=0.1)) == [
        IncompleteJackknife("a", constant_x2(1), True),
        IncompleteJackknife("b", constant_x2(101), False),
    ]


def test_heavy_tails():
    assert found(resamples_of(heavy=[PATH])) == [HeavyTails((PATH,))]


def test_limits_at_the_edge_name_their_method():
    resamples = resamples_of(at_edge=[("bc", PATH)], bootstrap={"samples": 99, "intervals": ["percentile", "bc"]})
    assert found(resamples) == [LimitsAtEdge("bc", (PATH,))]


def test_only_the_bias_of_an_r2_is_warned_of():
    warned = found(resamples_of(bootstrap=PERCENTILE), cells={name: {"mean": 0.75} for name in (R2, PATH)})
    assert warned == [BiasedR2(((R2, 0.25),), ("percentile",), False)]


@pytest.mark.parametrize(
    ("intervals", "mean", "se", "warned"),
    [
        (["bca", "jackknife"], 0.375, 0.31, True),
        (["bca", "jackknife"], 0.375, 0.3125, False),  # exactly 0.4 standard errors
        (["bca"], 0.125, 0.1, False),
        (["bca"], 0.375, None, False),
        (["jackknife"], None, 0.1, False),
        ([], 0.375, 0.1, False),
    ],
)
def test_an_r2_biased_upwards_by_over_04_standard_errors(intervals, mean, se, warned):
    spec = Spec.model_validate(make_spec(bootstrap={"samples": 99, "intervals": intervals}))
    rows = [typed(EstimateRow, vars(R2) | {"estimate": 0.25, "mean": mean, "se": se})]
    assert list(biased_r2(spec, rows)) == [BiasedR2(((R2, 0.125),), ("bca",), True)] * warned


def test_an_empty_p_is_named_if_one_was_due():
    cells = {name: {"p": None} for name in (PATH, Estimate("a", "loading", "Y -> y"))}
    expected = Untestable("estimates", (("b", "path", "X -> Y"),))
    assert found(resamples_of(bootstrap=PERCENTILE), cells=cells) == [expected]
    assert found(resamples_of(), cells=cells) == []


def test_fixed_correlations_do_not_measure_the_bias_of_r2():
    spec = Spec.model_validate(make_spec(bootstrap=PERCENTILE | {"r2": "fixed_correlations"}))
    assert list(biased_r2(spec, [typed(EstimateRow, vars(R2) | {"estimate": 0.25, "mean": 0.5, "se": 0.1})])) == []


@pytest.mark.parametrize(
    ("procedure", "flips", "notable"), [("bootstrap", 10, True), ("bootstrap", 9, False), ("jackknife", 1, True)]
)
def test_flips_are_notable_from_1_percent_or_in_the_jackknife(procedure, flips, notable):
    assert Flips("X", procedure, "a", flips, 1000).is_notable is notable


def test_one_flip_in_the_jackknife_outranks_a_larger_share_that_is_not_notable():
    draws = {("bootstrap", ("a",)): resampled(flips=(9, 0)), ("jackknife", ("b",)): resampled(flips=(1, 0))}
    assert found(resamples_of(draws)) == [MirroredResamples((Flips("X", "jackknife", "b", 1, 1000),))]


@pytest.mark.parametrize(
    ("flips", "sign", "warned"), [(10, "none", True), (9, "none", False), (10, "construct", False)]
)
def test_notable_flips_of_the_pooled_rows_concern_the_pooling_alone(flips, sign, warned):
    resamples = resamples_of({("bootstrap", ("all",)): resampled(flips=(flips, 0))}, sign, pooled=True)
    assert found(resamples) == [UnstablePooling(("X",))] * warned


def test_a_groups_flips_remain_its_own_beside_the_pooled_rows():
    resamples = resamples_of({("bootstrap", ("a",)): resampled(flips=(10, 0))}, pooled=True)
    assert found(resamples) == [MirroredResamples((Flips("X", "bootstrap", "a", 10, 1000),))]
