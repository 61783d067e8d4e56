"""HTMT with its limits, and the rules of thumb on simulated data."""

import numpy as np
import pytest
from helpers.assessed import FEW
from plain import repeated
from plain_stages import ITEMS, frame_of, model_of, plain_stages, staged_survey
from scipy import stats
from support import BLOCKS, INDICATORS, analyse, finished, job_of, one, prepared, survey, where


def plain_htmt(frame, first, second):
    def correlations(one, other):
        values = frame.corr().abs().loc[one, other].to_numpy()
        return values[np.triu_indices(len(one), 1)] if one == other else values.ravel()

    parts = correlations(first, second), correlations(first, first), correlations(second, second)
    return [mean(parts[0]) / np.sqrt(mean(parts[1]) * mean(parts[2])) for mean in (np.mean, stats.gmean)]


def test_htmt_of_a_higher_order_construct_refits_its_lower_order_constructs_in_the_groups_own_bootstrap_samples():
    model = model_of(["H -> X", "X -> Y"], {"H": ("AB", "A")})
    ready = prepared(staged_survey(), model=model, assess=["htmt"], bootstrap={"samples": 20, "intervals": []})
    rows = ready.plan.study.groups[0].rows

    def expected(counts):
        frame = frame_of(ready.plan.study.model, repeated(rows, counts))
        return plain_htmt(frame.assign(**plain_stages(frame, model).scores), ITEMS["X"], ["A", "B"])

    draws = [expected(counts) for counts in job_of(ready, "bootstrap", "a").counts(range(20))]
    found = where(finished(ready).validity, group="a", construct="X", other="H")
    np.testing.assert_allclose(found.value, expected(np.ones(len(rows))), atol=1e-6)
    np.testing.assert_allclose(found.upper, np.quantile(draws, 0.95, axis=0), atol=1e-6)


def test_htmt2_counts_a_correlation_of_exactly_0_as_infinite_however_it_is_rounded():
    frame = survey({"a": 24})
    frame[INDICATORS] = (frame[INDICATORS] > 0).astype(int)
    keys = {"assess": ["htmt"], "bootstrap": {"samples": 400, "intervals": []}, "alpha": 0.2, "max_failed": 0.5}
    ready = prepared(frame, **keys)
    rows, draws = ready.plan.study.groups[0].rows.astype(int), []
    x, m = (np.array([INDICATORS.index(item) for item in BLOCKS[name]]) for name in "XM")
    for counts in job_of(ready, "bootstrap", "a").counts(range(400)):
        own = np.repeat(rows, counts.astype(int), axis=0)
        c = np.abs(len(own) * own.T @ own - np.outer(own.sum(axis=0), own.sum(axis=0)))  # exact, in integers
        with np.errstate(all="ignore"):
            r = c / np.sqrt(np.outer(c.diagonal(), c.diagonal()))
            within = [stats.gmean(r[np.ix_(b, b)][np.triu_indices(len(b), 1)]) for b in (x, m)]
            draws.append(stats.gmean(r[np.ix_(x, m)].ravel()) / np.sqrt(np.prod(within)))
    assert np.isinf(draws).sum() > 5
    expected = np.nanquantile(np.minimum(draws, 1e9), 0.8)
    for shift in (0, 0.3):
        found = analyse(frame.assign(**(frame[INDICATORS] + shift)), **keys).validity
        assert one(found, "upper", measure="htmt2", construct="X", other="M") == pytest.approx(expected, abs=1e-9)


def test_each_rule_of_thumb_is_missed_where_it_should_be_and_nowhere_else():
    frame, rng = survey({"a": 300, "b": 300}, seed=1), np.random.default_rng(0)
    sound = analyse(frame)
    assert not any(rule.misses for rule in sound.findings.measurement)
    assert "Measurement: All rules of thumb are met: loadings >= 0.708, rho_A >= 0.7" in sound.summary
    noise, in_b = rng.normal(size=(3, 600)), frame.g == "b"
    frame["y3"] = frame.y3.mask(in_b, noise[0])
    frame["x2"] = frame.x2.mask(~in_b, frame.x1 + 0.1 * noise[1])
    model = {"constructs": BLOCKS | {"X": {"indicators": BLOCKS["X"], "mode": "B"}}}
    results = analyse(frame, model=model, **FEW)
    missed = {r.measure: {(m.group, m.other or m.construct) for m in r.misses} for r in results.findings.measurement}
    assert (
        missed["loading"] == {("b", "y3")} and missed["vif_outer"] == {("a", "x1"), ("a", "x2")} and not missed["vif"]
    )
    weights = where(results.estimates, kind="weight").query("parameter.str.endswith('X') and p > 0.05")
    assert missed["weight"] == {(row.group, row.parameter[:2]) for row in weights.itertuples()} != set()
    loading = one(results.estimates, "estimate", group="b", parameter="Y -> y3")
    assert f"missed: loadings >= 0.708 ({loading:.3f} for y3 in group b)" in results.summary


def test_two_constructs_that_are_one_miss_the_htmt_and_the_vif():
    frame, noise = survey({"a": 300, "b": 300}, seed=1), np.random.default_rng(0).normal(size=(600, 2))
    frame[["m1", "m2"]] = frame[BLOCKS["X"]].mean(axis=1).to_numpy()[:, None] + 0.2 * noise
    missed = {rule.measure: rule.misses for rule in analyse(frame).findings.measurement}
    assert {(m.construct, m.other) for m in missed["htmt"]} == {("X", "M")} and len(missed["vif"]) == 4
