"""The distances in the permutations."""

import numpy as np
import pytest
from helpers.group_tests import PAIR, THREE
from plain import plain_pls
from scipy import linalg
from support import BLOCKS, INDICATORS, analyse, one, survey


def test_saturated_distances_use_the_estimated_correlations():
    model = {"paths": "X -> M -> Y"}
    table = analyse(
        THREE, model=model, tests=["distance"], distance={"saturated": True}, permutation={"samples": 9}
    ).distances
    first, second = (
        np.corrcoef(
            list(plain_pls(THREE[THREE.g == g][INDICATORS].to_numpy(), paths=[("X", "M"), ("M", "Y")]).scores.values())
        )
        for g in "ab"
    )
    expected = {
        "geodesic": np.sum(np.log(linalg.eigvalsh(second, first)) ** 2) / 2,
        "euclidean": np.sum((first - second) ** 2) / 2,
    }
    for distance, value in expected.items():
        assert one(table, "statistic", matrix="construct", distance=distance, **PAIR) == pytest.approx(value, abs=1e-8)


@pytest.mark.parametrize(
    "model", [{}, {"consistent": True}, {"constructs": BLOCKS | {"X": {"indicators": BLOCKS["X"], "mode": "B"}}}]
)
def test_bounds_give_the_p_values_and_failures_of_exact_geodesic_distances(model, monkeypatch):
    def distances():
        keys = {"tests": ["distance"], "permutation": {"samples": 2500}, "max_failed": 1}
        results = analyse(survey({"a": 30, "b": 40, "c": 200}), model=model, **keys)
        return results.distances, results.resamples

    bounded = distances()
    monkeypatch.setattr("plsmga.analyses.distances.compute.BOUND_MARGIN", np.inf)
    assert all(first.equals(second) for first, second in zip(bounded, distances(), strict=True))
