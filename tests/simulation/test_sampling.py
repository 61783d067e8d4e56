"""Simulated panels, teams and weights have the properties that their keys state."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from support import read_csv

from plsmga.inference.streams import stream
from plsmga.simulation.sampling import Sampling


def draw(sampling, group=0, n=60_000):
    normals = np.random.default_rng(group).normal(size=(n, 2))
    return sampling.apply(normals, np.ones(2), group, partial(stream, 1))


def test_a_smaller_wave_holds_the_first_respondents_with_their_stability():
    (first, one), (second, other) = draw(Sampling(stability=0.7)), draw(Sampling(stability=0.7), 1, 40_000)
    assert np.array_equal(one.ids[:40_000], other.ids)
    assert np.cov(first[:40_000, 0], second[:, 0]).ravel() == pytest.approx([1, 0.7, 0.7, 1], abs=0.025)


@pytest.mark.parametrize("shared", [False, True])
def test_clusters_have_their_sizes_and_their_share_of_the_variance(shared):
    sampling = Sampling(team_size=(2, 6), icc=0.3, shared_teams=shared)
    (values, design), (_, other) = draw(sampling), draw(sampling, 1)
    teams = pd.Series(values[:, 0]).groupby(design.ids)
    assert set(teams.size().iloc[:-1]) == {2, 3, 4, 5, 6} and np.isin(other.ids, design.ids).any() == shared
    assert [values[:, 0].var(), teams.var().mean()] == pytest.approx([1, 0.7], abs=0.025)


def test_weights_have_their_spread_and_undo_the_oversampling():
    weights = draw(Sampling(weight_spread=0.5))[1].weights
    assert weights.std() / weights.mean() == pytest.approx(0.5, abs=0.02)
    values, design = draw(Sampling(oversampling=1.5))
    assert values.sum(axis=1).std() / np.sqrt(2) == pytest.approx(1.5, abs=0.02)
    np.testing.assert_allclose(np.cov(values.T, aweights=design.weights), np.eye(2), atol=0.025)


def test_clusters_give_false_alarms_if_ignored_and_not_otherwise(project, cli):
    """Of 150 runs at the 5% level, more than 16 reject in about 1 of 1,000 trials."""
    (project / "spec.yaml").write_text(
        "model: {constructs: {X: x, Y: y}, paths: X -> Y}\n"
        "simulation:\n  runs: 150\n  sizes: [400]\n  scenarios: {same: {a: {}, b: {}}}\n"
        "  population: {paths: {X -> Y: 0.4}, team_size: 10, icc: 0.6}\n"
        "bootstrap: {samples: 0}\npermutation: {samples: 39}\ntests: [jackknife, permutation]\n"
    )
    for ignored, (least, most) in {"false": (1, 16), "true": (30, 150)}.items():
        assert cli("simulate", "spec.yaml", "--set", f"simulation.ignore_design={ignored}", "--jobs", 1).code == 0
        rates = [float(row["rate"]) for row in read_csv("results/spec/rejections.csv")]
        assert len(rates) == 4 and all(least <= round(150 * rate) <= most for rate in rates)
