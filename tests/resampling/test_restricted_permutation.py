"""Permutations of panels, clusters and weights, against plain loops."""

import numpy as np
import pandas as pd
import pytest
from helpers.designs import TEAMS, panel, rows_by_team
from plain import plain_pls
from support import INDICATORS, analyse, job_of, prepared


def test_a_permutation_swaps_a_respondents_waves_and_deals_out_the_others():
    frame = panel()
    ready = prepared(frame, data={"id": "id"}, tests=["permutation"], permutation={"samples": 400})
    job = job_of(ready, "permutation", "a", "b")
    ids = pd.concat([frame.id.iloc[group.lines - 1] for group in ready.dataset.groups]).to_numpy()
    labels = pd.DataFrame(job.labels(range(400))[1:, job.restriction.cell_of_row].T, index=ids)
    twice = labels.index.duplicated(keep=False)
    assert (labels[twice].groupby(level=0).sum() == 1).all(axis=None) and (labels[~twice].sum() == 10).all()
    assert labels[twice].head(45).mean(axis=None) == pytest.approx(0.5, abs=0.02)
    assert labels[~twice].mean(axis=1).between(0.3, 0.5).all()


def test_permuted_clusters_are_refitted_on_moments_with_the_observed_variance():
    ready = prepared(TEAMS, data={"id": "team", "weight": "w"}, tests=["permutation"], permutation={"samples": 3})
    job, frame = job_of(ready, "permutation", "a", "b"), pd.concat([rows_by_team(ready, g) for g in "ab"])
    w, teams = (frame.w / frame.groupby("g").w.transform("mean")).to_numpy(), frame.team.to_numpy()
    z = frame[INDICATORS].to_numpy().copy()
    for own in (frame.g.to_numpy() == group for group in "ab"):
        z[own] -= np.average(z[own], axis=0, weights=w[own])
        z[own] /= np.sqrt(w[own] @ z[own] ** 2 / (own.sum() - 1))
    i, j = np.triu_indices(8, 1)
    added = z, z[:, i] * z[:, j] - np.average(z[:, i] * z[:, j], axis=0, weights=w) * (z[:, i] ** 2 + z[:, j] ** 2) / 2

    def variance(first, values):
        by_team = pd.DataFrame(w[:, None] * (values - np.average(values, axis=0, weights=w)))
        return sum(
            (by_team[own].groupby(teams[own]).sum() ** 2).to_numpy().sum() / w[own].sum() ** 2
            for own in (first, ~first)
        )

    def fit(own, of_means, of_products):
        def moments(rows):
            return np.average(z[rows], axis=0, weights=w[rows]), (z[rows].T * w[rows]) @ z[rows] / w[rows].sum()

        (means, products), (pooled_means, pooled_products) = moments(own), moments(slice(None))
        means = pooled_means + of_means * (means - pooled_means)
        covariances = pooled_products + of_products * (products - pooled_products) - np.outer(means, means)
        noise = np.random.default_rng(0).normal(size=(30, 8))
        return plain_pls(np.linalg.qr(noise - noise.mean(axis=0))[0] @ np.linalg.cholesky(covariances).T).paths

    labels = job.labels(range(3))[:, job.restriction.cell_of_row] == 0
    for first, found in zip(labels[1:], job.run(range(3))["permutation"].values.T, strict=True):
        assert pd.Series(first).groupby(teams).nunique().eq(1).all() and len(set(teams[first])) == 14
        stretch = [np.sqrt(variance(labels[0], values) / variance(first, values)) for values in added]
        np.testing.assert_allclose(found, fit(first, *stretch) - fit(~first, *stretch), atol=1e-6)


@pytest.mark.parametrize("data", [{"weight": "w"}, {"id": "team"}], ids=["weights", "teams"])
def test_the_order_of_over_20_indicators_changes_no_permutation_test(data):
    rng = np.random.default_rng(0)
    blocks = {name: [f"{name}{k}" for k in range(9)] for name in "XMY"}
    items = {item: TEAMS[f"{name.lower()}1"] + rng.normal(size=140) for name in blocks for item in blocks[name]}
    keys = {"data": data, "tests": ["permutation"], "permutation": {"samples": 99}}
    reordered = {name: blocks[name][3:] + blocks[name][:3] for name in "YMX"}
    first, second = (
        analyse(TEAMS.assign(**items), model={"constructs": constructs}, **keys).comparisons[["statistic", "p"]]
        for constructs in (blocks, reordered)
    )
    np.testing.assert_allclose(first, second, atol=1e-6)
