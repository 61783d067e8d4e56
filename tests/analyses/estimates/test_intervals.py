"""Standard errors and intervals against SciPy, plain loops and the papers' worked numbers."""

from types import SimpleNamespace

import numpy as np
import pytest
from plain import plain_pls, repeated
from scipy import stats
from support import INDICATORS, analyse, finished, job_of, one, prepared, survey, where

from plsmga.pls.fit import fit
from plsmga.pls.model import Model
from plsmga.pls.parameters import fixed_correlation_r2
from plsmga.pls.status import Status

FRAME = survey({"a": 30})
ROWS = FRAME[INDICATORS].to_numpy()
LABELS = ["X -> M", "M -> Y", "X -> Y"]


def limits(results, method, kind="path"):
    return where(results.intervals, kind=kind, method=method)[["lower", "upper"]].to_numpy()


@pytest.fixture(scope="module")
def results():
    return analyse(FRAME, bootstrap={"samples": 999, "intervals": ["normal", "basic", "percentile", "bc", "bca"]})


@pytest.mark.parametrize("method", ["basic", "percentile", "bca"])
def test_equals_scipy_on_the_same_draws(results, method):
    draws = results.draws["a"]["path"].to_numpy().T
    for p in range(3):
        theirs = stats.bootstrap(
            (np.arange(30),),
            lambda index, p=p: plain_pls(ROWS[index]).paths[p],
            n_resamples=0,
            vectorized=False,
            method=method,
            bootstrap_result=SimpleNamespace(bootstrap_distribution=draws[p]),
        )
        np.testing.assert_allclose(limits(results, method)[p], theirs.confidence_interval, atol=1e-8)


def test_se_t_p_and_the_normal_and_bc_intervals(results):
    draws, table = results.draws["a"]["path"].to_numpy(), where(results.estimates, kind="path")
    estimate, se = plain_pls(ROWS).paths, draws.std(axis=0, ddof=1)
    expected = [draws.mean(axis=0), se, estimate / se, 2 * stats.t.sf(np.abs(estimate / se), 29)]
    np.testing.assert_allclose(table[["mean", "se", "t", "p"]].T, expected, rtol=1e-7)
    np.testing.assert_allclose(limits(results, "normal").T, stats.norm.interval(0.95, draws.mean(axis=0), se))
    z0 = stats.norm.ppf((draws < estimate).mean(axis=0))
    expected = [np.quantile(draws[:, p], stats.norm.cdf(2 * z0[p] + stats.norm.ppf([0.025, 0.975]))) for p in range(3)]
    np.testing.assert_allclose(limits(results, "bc"), expected)


def test_acceleration_from_the_bootstrap():
    results = analyse(FRAME, bootstrap={"samples": 499, "intervals": ["bca"], "acceleration": "bootstrap"})
    draws = results.draws["a"]["path", "X -> M"].to_numpy()
    a = -stats.skew(draws) / (6 * np.sqrt(499))
    z0 = stats.norm.ppf(np.mean(draws < plain_pls(ROWS).paths[0]))
    z = z0 + stats.norm.ppf([0.025, 0.975])
    np.testing.assert_allclose(limits(results, "bca")[0], np.quantile(draws, stats.norm.cdf(z0 + z / (1 - a * z))))
    assert set(results.resamples.procedure) == {"bootstrap"}


@pytest.mark.parametrize("form", ["calibrated", "published"])
def test_shi_by_two_plain_loops(form):
    first_level, inner = 39, 15
    ready = prepared(
        FRAME, alpha=0.2, bootstrap={"samples": first_level, "inner_samples": inner, "intervals": ["shi"], "shi": form}
    )
    rows, second, members = ready.plan.study.groups[0].rows, job_of(ready, "shi", "a"), range(first_level)
    first_counts = job_of(ready, "bootstrap", "a").counts(members)
    second_counts = np.concatenate(list(second.counts(second.first_level_samples(members), members))).reshape(
        first_level, inner, -1
    )

    estimate, draws, shares, second_draws = plain_pls(rows).paths, [], [], []
    for i in range(first_level):
        draws.append(plain_pls(repeated(rows, first_counts[i])).paths)
        own = []
        for j in range(inner):
            assert second_counts[i, j].sum() == 30 and not second_counts[i, j][first_counts[i] == 0].any()
            own.append(plain_pls(repeated(rows, second_counts[i, j])).paths)
        shares.append(np.mean(own < estimate if form == "calibrated" else own > estimate, axis=0))
        second_draws += own
    numbers = np.clip(np.round(40 * np.quantile(shares, [0.1, 0.9], axis=0)), 1, 39).astype(int)
    expected = np.take_along_axis(np.sort(draws, axis=0), numbers - 1, axis=0)
    if form == "published":
        expected -= 3 * np.mean(draws, axis=0) - np.mean(second_draws, axis=0) - 2 * estimate
    np.testing.assert_allclose(limits(finished(ready), "shi"), expected.T, atol=1e-8)


def test_second_level_parents_are_the_first_level_samples_across_batches():
    ready = prepared(FRAME, bootstrap={"samples": 5000, "intervals": ["shi"]})
    first = job_of(ready, "bootstrap", "a")
    size = first.batch_size
    counts = np.concatenate([first.counts(range(size)), first.counts(range(size, 2 * size))])[size - 3 : size + 3]
    parents = job_of(ready, "shi", "a").first_level_samples(range(size - 3, size + 3))
    np.testing.assert_array_equal([np.bincount(parent, minlength=30) for parent in parents], counts)


def test_a_long_second_level_leaves_out_its_failed_fits():
    frame, inner, members = FRAME.assign(x1=[1, 2, 3, *[0] * 27]), 4500, range(3)
    ready = prepared(frame, max_failed=0.9, bootstrap={"samples": 3, "inner_samples": inner, "intervals": ["shi"]})
    (sample,), job = ready.plan.study.groups, job_of(ready, "shi", "a")
    parents = job.first_level_samples(members)
    counts = np.concatenate(list(job.counts(parents, members))).reshape(3, inner, 30)
    found = job.run(members)["shi"]
    assert 0 < found.failed_share < 0.9
    shares, means = np.split(found.values, 2)
    for column, i in enumerate(np.flatnonzero(found.usable)):
        np.testing.assert_allclose(counts[i].mean(axis=0), np.bincount(parents[i], minlength=30), atol=0.15)
        varying = [own for own in counts[i] if np.ptp(repeated(sample.rows[:, 0], own))]
        s = np.dstack([np.corrcoef(repeated(sample.rows, own).T) for own in varying])
        fits = fit(job.model, s)
        paths = fits.paths[:, fits.status == Status.ok]
        np.testing.assert_allclose(shares[:3, column], np.mean(paths < sample.fit.paths, axis=1), atol=1e-12)
        np.testing.assert_allclose(means[:3, column], paths.mean(axis=1), atol=1e-9)


def test_a_limit_at_the_most_extreme_draw_is_announced():
    notes = analyse(FRAME, bootstrap={"samples": 30, "inner_samples": 4, "intervals": ["shi"]}).notes
    assert any("shi interval is the most extreme draw" in text for text in notes)


def test_jackknife_standard_errors():
    replicates = np.array([plain_pls(np.delete(ROWS, i, axis=0)).paths for i in range(30)])
    expected = np.sqrt(29 / 30 * ((replicates - replicates.mean(axis=0)) ** 2).sum(axis=0))
    table = analyse(FRAME, standard_errors="jackknife").estimates
    np.testing.assert_allclose(where(table, kind="path").se, expected, atol=1e-8)


def test_r2_with_fixed_correlations_changes_the_draws_but_not_the_estimate():
    results = analyse(FRAME, bootstrap={"samples": 50, "r2": "fixed_correlations"})
    plain, draws = plain_pls(ROWS), results.draws["a"]
    terms = [np.abs(draws["path", f"{c} -> Y"] * np.corrcoef(plain.scores[c], plain.scores["Y"])[0, 1]) for c in "XM"]
    np.testing.assert_allclose(draws["r2", "Y"], sum(terms), atol=1e-8)
    assert one(results.estimates, "estimate", kind="r2", parameter="Y") == pytest.approx(plain.r2[1])
    assert any("fixed_correlations" in text for text in results.warnings)


def test_streukens_exhibit_a3_r2():
    model = Model(tuple("ABCDY"), tuple("abcdy"), (1,) * 5, ("A",) * 5, tuple((j, 4) for j in range(4)))
    correlations = np.zeros((5, 5, 1))
    correlations[:4, 4, 0] = 0.444, 0.606, -0.420, 0.651
    r2 = fixed_correlation_r2(model, np.array([[0.179], [0.292], [-0.168], [0.337]]), correlations)
    assert r2.item() == pytest.approx(0.546, abs=5e-4)
