"""The tests of pairs, against their papers, other tools and plain loops."""

from itertools import combinations

import numpy as np
import pytest
import statsmodels.api as sm
from helpers.group_tests import BOOTSTRAP, PAIR, THREE, permuted
from plain import leave_one_out, plain_pls, repeated, z
from scipy import stats
from statsmodels.stats.diagnostic import lilliefors
from statsmodels.stats.multitest import multipletests
from support import INDICATORS, analyse, finished, job_of, prepared, survey, where

from plsmga.analyses import assumptions
from plsmga.resampling import counts as draw


def paths_of(frame, group):
    return plain_pls(frame[frame.g == group][INDICATORS].to_numpy()).paths


@pytest.fixture(scope="module")
def results():
    return analyse(THREE, bootstrap=BOOTSTRAP, tests=["parametric", "welch", "henseler", "confidence_set"])


def test_t_tests_follow_sarstedt_eq_1_to_3(results):
    d = paths_of(THREE, "a") - paths_of(THREE, "b")
    (v1, v2), n1, n2 = (results.draws[g]["path"].var().to_numpy() for g in "ab"), 45, 55
    pooled = d / (np.sqrt(((n1 - 1) ** 2 * v1 + (n2 - 1) ** 2 * v2) / 98) * np.sqrt(1 / n1 + 1 / n2))
    variance = (n1 - 1) / n1 * v1 + (n2 - 1) / n2 * v2
    df = np.round(variance**2 / ((n1 - 1) / n1**2 * v1**2 + (n2 - 1) / n2**2 * v2**2) - 2)
    for test, t, degrees in (("parametric", pooled, np.full(3, 98)), ("welch", d / np.sqrt(variance), df)):
        found, tail = where(results.comparisons, test=test, **PAIR), stats.t.sf(np.abs(t), degrees)
        np.testing.assert_allclose(
            found[["statistic", "df", "p", "p_one_sided"]].T, [t, degrees, 2 * tail, tail], atol=1e-7
        )


@pytest.mark.parametrize("center", [True, False])
def test_henseler_by_brute_force(center):
    results = analyse(THREE, bootstrap=BOOTSTRAP, tests=["henseler"], henseler={"center": center})
    first, second = (results.draws[g]["path"].to_numpy() for g in "ac")
    if center:
        first, second = (d - d.mean(axis=0) + paths_of(THREE, g) for d, g in ((first, "a"), (second, "c")))
    greater = (first[:, None] > second).mean(axis=(0, 1))
    one_sided = np.where(paths_of(THREE, "a") > paths_of(THREE, "c"), 1 - greater, greater)
    found = where(results.comparisons, group_1="a", group_2="c")[["statistic", "p", "p_one_sided"]]
    np.testing.assert_allclose(found.T, [greater, 2 * np.minimum(greater, 1 - greater), one_sided], atol=1e-12)


def test_monte_carlo_errors_match_the_spread_over_seeds():
    frame = survey({"a": 45, "b": 55}, direct={"b": 0.1})
    keys = {
        "bootstrap": {"samples": 200, "intervals": []},
        "permutation": {"samples": 200},
        "henseler": {"center": False},
    }
    tables = [
        analyse(frame, seed=seed, tests=["welch", "henseler", "permutation"], **keys).comparisons for seed in range(40)
    ]
    ratio = np.mean([t.p_mc_error for t in tables], axis=0) / np.std([t.p for t in tables], axis=0, ddof=1)
    assert 0.8 < np.median(ratio) < 1.25


def test_confidence_set_uses_the_intervals_of_the_table(results):
    for row in where(results.comparisons, test="confidence_set").itertuples():
        own = [
            where(results.intervals, group=g, kind="path", parameter=row.parameter).iloc[0]
            for g in (row.group_2, row.group_1)
        ]
        inside = [
            limits.lower <= value <= limits.upper
            for limits, value in zip(own, (row.estimate_1, row.estimate_2), strict=True)
        ]
        assert row.significant == (not any(inside))
    assert any("confidence set approach gives false alarms" in text for text in results.warnings)


@pytest.mark.parametrize(
    ("ours", "theirs"), [("holm",) * 2, ("bonferroni",) * 2, ("sidak",) * 2, ("bh", "fdr_bh"), ("maxt", "holm")]
)
def test_adjustments_equal_statsmodels_over_all_pairs_and_parameters(ours, theirs):
    table = analyse(
        THREE, bootstrap=BOOTSTRAP, tests=["welch", "henseler"], adjust=ours, compare=["path", "r2"]
    ).comparisons
    for _, family in table.groupby("test"):
        assert len(family) == 15
        rejected, adjusted, *_ = multipletests(family.p, method=theirs)
        np.testing.assert_allclose(family.p_adjusted, adjusted, atol=1e-12)
        assert list(family.significant) == list(rejected)


def test_assumptions_equal_statsmodels_and_scipy(results):
    draws = {g: results.draws[g]["path", "X -> Y"] for g in "ab"}
    for test, group, expected in [
        ("shapiro", "a", stats.shapiro(draws["a"])),
        ("levene", "a", stats.levene(draws["a"], draws["b"], center="mean")),
        ("lilliefors", "b", lilliefors(draws["b"])[:1]),
    ]:
        row = where(results.assumptions, test=test, parameter="X -> Y", group_1=group).iloc[0]
        np.testing.assert_allclose([row.statistic, row.p][: len(expected)], list(expected), rtol=1e-8)


@pytest.mark.parametrize("count", [60, 999])
def test_lilliefors_p_equals_statsmodels_below_a_tenth_and_scipy_above(count):
    rng = np.random.default_rng(1)
    samples = np.concatenate([rng.normal(size=(20, count)), rng.gamma(count / 12, size=(20, count))])
    p = assumptions.lilliefors(samples)[1]
    theirs = np.array([lilliefors(sample, pvalmethod="approx")[1] for sample in samples])
    small = p < 0.1
    assert 5 < small.sum() < 35
    np.testing.assert_allclose(p[small], theirs[small], rtol=1e-4)
    # statsmodels' table for larger p is not uniform on normal samples, so SciPy's simulation is the oracle.
    # The two simulations together have a Monte Carlo error of up to 0.01.
    null = stats.goodness_of_fit(stats.norm, samples[0], statistic="ks", rng=rng).null_distribution
    expected = [np.mean(null >= lilliefors(sample)[0]) for sample in samples[~small]]
    np.testing.assert_allclose(p[~small], expected, atol=0.04)


@pytest.mark.parametrize("standardize", [True, False])
def test_permutation_p_against_full_enumeration(standardize):
    frame = survey({"a": 5, "b": 6}, seed=4)
    frame.loc[frame.g == "b", ["x1", "y1"]] += 2
    model = {"constructs": {"X": "x1", "Y": "y1"}, "paths": "X -> Y"}
    table = analyse(
        frame, model=model, tests=["permutation"], permutation={"samples": 40_000, "standardize": standardize}
    ).comparisons
    rows = np.concatenate([(z if standardize else np.array)(g[["x1", "y1"]].to_numpy()) for _, g in frame.groupby("g")])
    d = np.array(
        [
            np.corrcoef(rows[list(first)].T)[0, 1] - np.corrcoef(np.delete(rows, first, axis=0).T)[0, 1]
            for first in combinations(range(11), 5)
        ]
    )
    four_errors = 4 * 0.5 / np.sqrt(40_000)
    assert table.p[0] == pytest.approx(np.mean(np.abs(d) >= abs(d[0]) - 1e-12), abs=four_errors)
    assert table.p_one_sided[0] == pytest.approx(np.mean(d * np.sign(d[0]) >= abs(d[0]) - 1e-12), abs=four_errors)
    assert table.statistic[0] == pytest.approx(d[0] / d.std(), rel=0.02)


def jackknife_t(first, second):
    variance = sum(
        (len(rows) - 1) * np.var([fit.paths for fit in leave_one_out(rows)], axis=0) for rows in (first, second)
    )
    return (plain_pls(first).paths - plain_pls(second).paths) / np.sqrt(variance)


def test_studentized_by_plain_loops():
    ready = prepared(survey({"a": 18, "b": 47}), tests=["studentized"], permutation={"samples": 14})
    rows, labels, job = permuted(ready, "a", "b")
    all_folds = draw.fold_numbers(job.stream("within studentized", range(14)), labels, 20)
    t = [jackknife_t(rows[labels[0] == 0], rows[labels[0] == 1])]
    for own, folds in zip(labels[1:], all_folds[1:], strict=True):
        variance = 0
        for g, count in enumerate((18, 20)):
            assert np.ptp(np.bincount(folds[own == g], minlength=count)) <= 1
            left_out = [plain_pls(rows[(own == g) & (folds != f)]).paths for f in range(count)]
            variance += (count - 1) * np.var(left_out, axis=0)
        t.append((plain_pls(rows[own == 0]).paths - plain_pls(rows[own == 1]).paths) / np.sqrt(variance))
    table = finished(ready).comparisons
    np.testing.assert_allclose(table[["statistic", "p"]].T, [t[0], (np.abs(t) >= np.abs(t[0])).mean(axis=0)], atol=1e-6)


def test_moderation_equals_a_regression_with_interaction_terms_in_statsmodels():
    frame = survey({"a": 45, "b": 55})
    frame.loc[frame.g == "b", INDICATORS] = frame.loc[frame.g == "b", INDICATORS] * 1.3 + 0.4
    ready = prepared(frame, tests=["moderation"], bootstrap={"samples": 20, "intervals": []})
    job = job_of(ready, "moderation", "a", "b")
    counts, dummy, products = job.counts(range(20)), np.repeat([1, 0], [45, 55]), []
    for b in range(21):
        scores = plain_pls(np.concatenate([repeated(s.rows, counts[s.name][b]) for s in job.groups])).scores
        design = np.column_stack([scores["M"], scores["X"], dummy, dummy * scores["M"], dummy * scores["X"]])
        regression = sm.OLS(scores["Y"], sm.add_constant(design)).fit()
        products.append(regression.params[-2:])
    t = products[0] / np.std(products[1:], axis=0, ddof=1)
    expected = [products[0], t, 2 * stats.t.sf(np.abs(t), regression.df_resid)]
    np.testing.assert_allclose(finished(ready).comparisons[["difference", "statistic", "p"]][1:].T, expected, atol=1e-7)
