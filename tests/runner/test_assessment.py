"""`pooled`, `assess`, and the judgement of the measurement model."""

import numpy as np
import pandas as pd
import pytest
from plain import plain_pls, repeated, z
from plain_stages import ITEMS, frame_of, model_of, plain_stages, staged_survey
from scipy import linalg, stats
from support import BLOCKS, INDICATORS, analyse, finished, job_of, one, prepared, survey, where

from plsmga import InputError
from plsmga.findings import caveats

FRAME = survey({"a": 70, "b": 90})
FEW = {"bootstrap": {"samples": 49, "intervals": ["bca", "jackknife"]}, "permutation": {"samples": 39}}


def test_pooled_is_the_analysis_without_groups_and_changes_nothing_else():
    keys = FEW | {"tests": "all", "assess": ["fit", "htmt"], "cross_validation": {"folds": 3, "repeats": 1}}
    without, found = analyse(FRAME, **keys).tables, analyse(FRAME, pooled=True, **keys).tables
    alone = analyse(FRAME, data={"group": None}, **keys | {"tests": []})
    for name, table in found.items():
        pooled = table.filter(like="group").eq("all").any(axis=1)
        pd.testing.assert_frame_equal(table[~pooled].reset_index(drop=True), without[name], check_dtype=False)
        if "group" in table:
            pd.testing.assert_frame_equal(table[pooled].reset_index(drop=True), alone[name], check_dtype=False)
        assert pooled.any() == ("group" in table or name == "resamples")
    expected = plain_pls(FRAME[INDICATORS].to_numpy()).paths
    np.testing.assert_allclose(where(found["estimates"], group="all", kind="path").estimate, expected, atol=1e-7)


def test_paths_that_cancel_in_the_pooled_rows_are_blamed_on_the_pooling():
    a = survey({"a": 150})
    frame = pd.concat([a, a.assign(g="b", **{name: -a[name] for name in BLOCKS["X"]})], ignore_index=True)
    frame[INDICATORS] += 0.3 * np.random.default_rng(1).normal(size=(300, 8))
    results = analyse(frame, pooled=True, tests=["jackknife"])
    assert results.findings.warnings == (caveats.UnstablePooling(("X",)),)
    assert "All rules of thumb are met" in results.summary


def test_a_group_that_is_called_all():
    frame = survey({"all": 30, "b": 30})
    with pytest.raises(InputError, match="A group is called 'all'"):
        analyse(frame, pooled=True)
    assert set(analyse(frame, pooled=True, data={"group": None}).estimates.group) == {"all"}


def plain_htmt(frame, first, second):
    def correlations(one, other):
        values = frame.corr().abs().loc[one, other].to_numpy()
        return values[np.triu_indices(len(one), 1)] if one == other else values.ravel()

    parts = correlations(first, second), correlations(first, first), correlations(second, second)
    return [mean(parts[0]) / np.sqrt(mean(parts[1]) * mean(parts[2])) for mean in (np.mean, stats.gmean)]


def test_htmt_of_a_whole_refits_its_parts_in_the_groups_own_bootstrap_samples():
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


def saturated_misfit(rows):
    fit, s = plain_pls(rows), np.corrcoef(rows.T)
    owner = np.repeat(range(3), [len(own) for own in BLOCKS.values()])
    implied = np.corrcoef(list(fit.scores.values()))[np.ix_(owner, owner)] * np.outer(fit.loadings, fit.loadings)
    np.fill_diagonal(implied, 1)
    d_uls, d_g = ((s - implied) ** 2).sum() / 2, (np.log10(linalg.eigvals(implied, s).real) ** 2).sum() / 2
    return implied, [np.sqrt(d_uls / 36), d_uls, d_g]


def test_the_test_of_fit_refits_rows_that_have_the_implied_correlations():
    ready = prepared(FRAME, assess=["fit"], bootstrap={"samples": 19, "intervals": []})
    rows = ready.plan.study.groups[0].rows
    implied, observed = saturated_misfit(rows)
    under_null = z(rows) @ linalg.inv(linalg.sqrtm(np.corrcoef(rows.T))) @ linalg.sqrtm(implied)
    null = np.array([saturated_misfit(repeated(under_null, c))[1] for c in job_of(ready, "fit", "a").counts(range(19))])
    found = where(finished(ready).fit, group="a", model="saturated").head(3)
    np.testing.assert_allclose(found.value, observed, atol=1e-6)
    np.testing.assert_allclose(found.null_upper, np.quantile(null, 0.95, axis=0), atol=1e-6)
    np.testing.assert_allclose(found.p, (1 + (null >= observed).sum(axis=0)) / 20)


def rejections(frames, **model):
    keys = {
        "data": {"group": None},
        "assess": ["fit"],
        "bootstrap": {"samples": 99, "intervals": []},
        "max_failed": 0.5,
    }
    runs = [analyse(frame, model=model, **keys) for frame in frames]
    rejected = [one(run.fit, "p", model="estimated", measure="srmr") <= 0.05 for run in runs]
    return sum(rejected), sum(
        any(isinstance(c, caveats.FitOfUncorrectedFactors) for c in run.findings.notes) for run in runs
    )


def test_a_true_model_is_kept_under_plsc_and_without_it_is_rejected_with_a_note():
    """Of 20 runs at the 5% level, more than 4 reject in under 3 of 1,000 trials."""
    frames = [survey({"a": 400}, seed=seed) for seed in range(20)]
    rejected, warned = rejections(frames, consistent=True)
    assert rejected <= 4 and warned == 0
    assert rejections(frames, consistent=True, paths=["X -> M -> Y"])[0] >= 16
    rejected, warned = rejections(frames)
    assert warned >= rejected >= 16


@pytest.mark.parametrize("approach", ["disjoint", "embedded"])
def test_the_fit_of_a_model_in_stages_holds_its_level_and_finds_a_missing_path(approach):
    def frame(seed, direct):
        rng = np.random.default_rng(seed)
        a1, a2, b1, b2, e, f = rng.normal(size=(6, 400))
        whole = a1 + 0.5 * a2 + b1 + b2
        x = whole + 2 * e
        return pd.DataFrame({"a1": a1, "a2": a2, "b1": b1, "b2": b2, "x": x, "y": x + direct * whole + 3 * f})

    blocks = {name: {"indicators": [f"{name.lower()}{k}" for k in (1, 2)], "mode": "B"} for name in "AB"}
    constructs = blocks | {"X": ["x"], "Y": ["y"], "H": {"constructs": ["A", "B"], "mode": "B"}}
    model = {"constructs": constructs, "paths": ["H -> X -> Y"], "higher_order": approach, "tolerance": 1e-4}
    assert rejections([frame(seed, 0) for seed in range(20)], **model)[0] <= 4
    assert rejections([frame(seed, 0.7) for seed in range(10)], **model) == (10, 0)


def test_fit_with_fewer_rows_than_items_is_left_empty_with_a_note():
    results = analyse(survey({"a": 7, "b": 60}), assess=["fit"], max_failed=1, **FEW)
    assert list(where(results.fit, group="a", model="saturated").value.isna()) == [False, False, True, True, True]
    assert caveats.UndefinedFit(("a",)) in results.findings.notes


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
