"""What must not matter."""

import numpy as np
import pandas as pd
import pytest
from support import BLOCKS, INDICATORS, analyse, survey, where

from plsmga.analyses.registry import TESTS
from plsmga.spec.schema import Spec

EVERYTHING = {
    "tests": "all",
    "compare": "all",
    "effects": {"gap": "path(X, Y) - indirect(X, Y)"},
    "bootstrap": {
        "samples": 60,
        "inner_samples": 10,
        "intervals": ["normal", "basic", "percentile", "bc", "bca", "shi"],
    },
    "permutation": {"samples": 39},
    "cross_validation": {"folds": 3, "repeats": 2},
}
THREE = survey({"a": 40, "b": 50, "c": 45})


def estimates(results):
    return results.estimates.set_index(["group", "kind", "parameter"]).estimate.sort_index()


def test_the_schema_and_the_registry_know_the_same_tests():
    assert list(Spec.model_construct(tests=("all",)).test_names) == list(TESTS)


@pytest.mark.parametrize("seed", range(4))
def test_order_and_scale_change_no_estimate(seed):
    rng = np.random.default_rng(seed)
    frame = survey(seed=seed)
    modes = dict(zip(BLOCKS, rng.choice(["A", "B", "sum"], 3).tolist(), strict=True))
    scheme = ["path", "centroid", "factorial", "path"][seed]

    def run(data, order):
        constructs = {c: {"indicators": order(BLOCKS[c]), "mode": modes[c]} for c in order(list(BLOCKS))}
        return estimates(analyse(data, model={"constructs": constructs, "scheme": scheme, "consistent": seed == 3}))

    changed = frame.sample(frac=1, random_state=seed).sample(frac=1, axis=1, random_state=seed)
    changed[INDICATORS] = changed[INDICATORS] * 10.0 ** rng.uniform(-30, 30, 8)
    expected = run(frame, list)
    pd.testing.assert_series_equal(
        run(changed, lambda names: rng.permutation(names).tolist()), expected, atol=1e-10, rtol=0
    )


def test_the_order_of_rows_changes_no_number_at_all():
    frame = THREE.copy()
    frame.loc[[3, 60], "x1"] = np.nan
    first, second = (
        analyse(data, data={"missing": "mean"}, **EVERYTHING) for data in (frame, frame.sample(frac=1, random_state=1))
    )
    assert first.document.tables == second.document.tables


def test_a_large_offset_loses_no_precision():
    frame = survey(likert=True)
    frame = frame[frame[INDICATORS].nunique(axis=1) > 1]  # an offset would hide a straight-liner
    shifted = frame.assign(x1=frame.x1 + 10**15, y2=frame.y2 - 10**12)
    first, second = (analyse(data, **EVERYTHING) for data in (frame, shifted))
    for name, table in first.tables.items():
        shifts = ["mean"] if name == "descriptives" else []
        pd.testing.assert_frame_equal(
            second[name].drop(columns=shifts), table.drop(columns=shifts), atol=1e-10, rtol=1e-10
        )


def test_swapping_groups_flips_differences_and_keeps_p():
    first, second = (analyse(THREE, data={"groups": order}, **EVERYTHING) for order in (["a", "b"], ["b", "a"]))
    np.testing.assert_allclose(first.comparisons.difference, -second.comparisons.difference, atol=1e-10)
    for table in ("comparisons", "distances", "invariance", "omnibus"):
        np.testing.assert_allclose(first[table].p, second[table].p, atol=1e-9)
    for test in ("parametric", "welch", "permutation", "studentized", "moderation"):
        np.testing.assert_allclose(
            where(first.comparisons, test=test).statistic, -where(second.comparisons, test=test).statistic, atol=1e-8
        )


@pytest.fixture(scope="module")
def everything():
    return analyse(THREE, **EVERYTHING)


@pytest.mark.parametrize("test", TESTS)
def test_other_tests_change_nothing(test, everything):
    alone = analyse(THREE, **(EVERYTHING | {"tests": [test]})).document.tables
    together = everything.document.tables
    assert alone["estimates"] == together["estimates"] and alone["intervals"] == together["intervals"]
    table = TESTS[test].row.table
    assert alone[table].rows and all(row in together[table].rows for row in alone[table].rows)


def test_another_seed_changes_the_draws_and_each_group_has_its_own():
    twins = pd.concat([survey({"a": 40}), survey({"b": 40})])
    first, second = (analyse(twins, seed=seed, bootstrap={"samples": 20}).draws for seed in (1, 2))
    assert not first["a"].equals(second["a"]) and not first["a"].equals(first["b"])


def test_all_tests_on_one_path_between_two_single_items():
    model = {"constructs": {"X": "x1", "Y": "y1"}, "paths": "X -> Y"}
    results = analyse(THREE, model=model, **(EVERYTHING | {"effects": {"one": "loading(X, x1) * 2"}}))
    assert set(results.comparisons.kind) == {"path", "total", "r2", "r2_adjusted"}
    assert results.comparisons.significant.notna().all() and results.distances.p.notna().all()
    expected = [group.x1.corr(group.y1) for _, group in THREE.groupby("g")]
    np.testing.assert_allclose(where(results.estimates, kind="path").estimate, expected)
    constants = results.estimates[results.estimates.kind.isin(["loading", "weight", "custom"])]
    assert len(constants) == 15 and constants[["t", "p"]].isna().all(axis=None) and (constants.se == 0).all()
    assert (where(results.invariance, measure="compositional").p == 1).all()


def test_all_tests_on_five_groups():
    results = analyse(survey(dict.fromkeys("abcde", 40)), **EVERYTHING)
    parameters = len(results.estimates) // 5
    assert set(results.comparisons.test) | set(results.omnibus.test) | {"micom", "distance", "jackknife"} == set(TESTS)
    assert len(results.comparisons) == 10 * (6 * parameters + 3) and len(results.intervals) == 5 * 6 * parameters
    assert len(results.distances) == 4 * 11 and len(results.invariance) == 10 * 9
    for table in ("comparisons", "omnibus", "distances", "invariance", "differences"):
        assert results[table].significant.notna().all()
