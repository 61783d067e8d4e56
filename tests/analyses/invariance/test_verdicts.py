"""MICOM's verdict on data whose truth is known."""

import numpy as np
import pytest
from statsmodels.stats.multitest import multipletests
from support import BLOCKS, analyse, survey, where

KEYS = {"tests": ["micom"], "permutation": {"samples": 99}}


def shifted(seed):
    frame = survey({"a": 100, "b": 100}, seed=seed)
    frame.loc[frame.g == "b", [*BLOCKS["M"], *BLOCKS["Y"]]] += 2
    return frame


def measured_otherwise():
    frame = survey({"a": 200, "b": 200})
    frame.loc[frame.g == "b", "x1"] = np.random.default_rng(1).normal(size=200)
    return frame


def step_2(results):
    return where(results.invariance, measure="compositional").set_index("construct")


def test_shifted_means_mislead_the_published_step_2_but_not_the_verdict():
    runs = [analyse(shifted(seed), **KEYS) for seed in range(40)]
    tables = [step_2(results) for results in runs]
    published = np.sum([table.significant.to_numpy(bool) for table in tables], axis=0)
    verdicts = np.sum([table.verdict == "none" for table in tables], axis=0)
    # Of 40 runs, a test at the 5% level rejects in more than 7 once in 1,400 times.
    assert published.max() > 7 and verdicts.max() <= 7
    for results, table in zip(runs, tables, strict=True):
        unconfirmed = (table.significant & (table.verdict != "none")).any()
        assert ("The published step 2 alone rejects" in results.summary) == unconfirmed


def test_without_confirmation_the_verdict_is_the_published_one_with_a_caveat():
    seed = next(seed for seed in range(40) if step_2(analyse(shifted(seed), **KEYS)).significant.any())
    confirmed, published = (analyse(shifted(seed), micom={"confirm": confirm}, **KEYS) for confirm in (True, False))
    assert list(step_2(published).verdict == "none") == list(step_2(published).significant)
    assert published.invariance.p.equals(confirmed.invariance.p) and published.invariance.p_jackknife.isna().all()
    (caveat,) = [text for text in published.warnings if "MICOM" in text]
    assert "micom.confirm: true" in caveat and "jackknife" not in published.methods


def test_the_verdict_needs_a_rejection_over_all_constructs_and_pairs_and_a_c_below_the_margin():
    frame = survey({"a": 200, "b": 200, "c": 200})
    frame.loc[frame.g == "b", "x1"] = np.random.default_rng(1).normal(size=200)
    model = {"constructs": BLOCKS | {"M": ["m1"]}}
    table = analyse(frame, model=model, **KEYS).invariance
    second, third = (
        table[(table.measure == "compositional") & (table.construct != "M")],
        table.query("measure != 'compositional'"),
    )
    np.testing.assert_allclose(second.p_all_constructs, multipletests(second.p_jackknife, method="holm")[1])
    np.testing.assert_allclose(third.p_all_constructs, multipletests(third.p, method="holm")[1])
    assert list(second.verdict == "none") == [True, False, True, False, False, False]
    lower, higher = sorted(second[second.verdict == "none"].statistic)
    between = analyse(frame, model=model, micom={"margin": (lower + higher) / 2}, **KEYS).invariance
    assert list(where(between, measure="compositional", verdict="none").statistic) == [lower]


def test_another_composition_is_confirmed():
    rows = step_2(analyse(measured_otherwise(), **KEYS))
    assert rows.verdict["X"] == "none" and rows.p_jackknife_adjusted["X"] < 0.001 and rows.verdict["Y"] != "none"


@pytest.mark.parametrize("confirm", [True, False])
@pytest.mark.parametrize(("samples", "decided"), [(18, False), (19, True)])
def test_a_test_that_could_not_have_rejected_gives_no_verdict(confirm, samples, decided):
    results = analyse(
        measured_otherwise(), tests=["micom"], permutation={"samples": samples}, micom={"confirm": confirm}
    )
    assert list(results.invariance.verdict.notna()) == [decided] * 9


def test_checks_can_require_a_verdict_or_a_conclusion():
    checks = [
        {"table": "invariance", "where": {"construct": "X"}, "require": "verdict != none"},
        {"table": "invariance", "where": {"construct": "Y"}, "require": "verdict != none"},
        {"table": "differences", "where": {"parameter": "M -> Y"}, "require": "conclusion == equivalent"},
    ]
    results = analyse(measured_otherwise(), **KEYS | {"tests": ["micom", "jackknife"]}, equivalence=0.9, checks=checks)
    assert list(results.checks.passed) == [False, True, True]
    with pytest.raises(Exception, match="with one of full, partial, none"):
        analyse(measured_otherwise(), checks=[{"table": "invariance", "require": "verdict == good"}])
