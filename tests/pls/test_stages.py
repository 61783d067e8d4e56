"""Estimates, signs and bias of models in stages, against plain loops."""

import numpy as np
import pandas as pd
import pytest
from helpers.stages import DATA, MODELS, MODERATED, assert_same
from plain import z
from plain_stages import ITEMS, model_of, plain_stages, staged_survey
from support import analyse, finished, one, prepared, where


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_estimates_and_scores(model):
    ready = prepared(DATA, model=model)
    study, scores = ready.plan.study, finished(ready).scores
    for sample in study.groups:
        expected = plain_stages(DATA[DATA.g == sample.name], model)
        assert_same(study.parameters, sample.estimates, expected)
        np.testing.assert_allclose(scores.loc[sample.name], z(pd.DataFrame(expected.scores)[scores.columns]), atol=2e-6)


@pytest.mark.parametrize("mode", ["A", "B", "sum"])
def test_a_flipped_lower_order_construct_is_aligned_through_both_stages(mode):
    """B has one item of each keying. In group b the reversed one is the stronger, so B starts out the other way."""
    frame, rng = staged_survey({"a": 1500, "b": 1000}, seed=1), np.random.default_rng(0)
    frame["b2"] *= -1
    frame["b1"] += (frame.g == "b") * rng.normal(size=len(frame))
    frame["b2"] += (frame.g == "a") * rng.normal(size=len(frame))
    model = model_of([*MODERATED, "H * W -> Y"], {"H": ("AB", mode)})
    keys = {"tests": ["jackknife"], "compare": ["path", "loading"], "bootstrap": {"samples": 30, "intervals": []}}
    left = analyse(frame, model=model, **keys)
    assert any("B has a sign flip in group" in text for text in left.warnings)
    assert one(left.differences, "mirrored", parameter="H -> B")
    assert one(left.differences, "mirrored", parameter="H -> Y") == (mode == "sum")
    mended = analyse(frame, model=model | {"sign": "construct"}, **keys)
    assert not mended.differences.mirrored.any() and mended.differences.difference.abs().max() < 0.3
    for group in "ab":
        draws, estimates = mended.draws[group], where(mended.estimates, group=group, kind="loading")
        assert (draws["loading"].to_numpy() * estimates.estimate.to_numpy() > 0).all()


@pytest.mark.parametrize("approach", ["disjoint", "embedded"])
def test_a_flipped_higher_order_construct_is_aligned_with_its_interaction_terms(approach):
    """A and B are keyed against each other, and each group has its noise in another one."""
    frame, rng = staged_survey({"a": 1500, "b": 1000}, seed=1), np.random.default_rng(0)
    frame["y1"] += 0.3 * (frame.a1 - 4) * (frame.w1 - 4)
    frame[ITEMS["B"]] *= -1
    for group, part in (("a", "B"), ("b", "A")):
        frame.loc[frame.g == group, ITEMS[part]] += 2 * rng.normal(size=((frame.g == group).sum(), 1))
    model = model_of([*MODERATED, "H * W -> Y"], {"H": ("AB", "A")}, higher_order=approach)
    left = analyse(frame, model=model, tests=["jackknife"]).differences
    assert set(left[left.mirrored].parameter) == {"H -> X", "H -> Y", "H * W -> Y"}
    assert list(left.estimate_1 * left.estimate_2 < 0) == list(left.mirrored)
    mended = analyse(frame, model=model | {"sign": "construct"}, tests=["jackknife"]).differences
    assert (mended.estimate_1 * mended.estimate_2 > 0).all() and not mended.mirrored.any()


@pytest.mark.parametrize(
    ("approach", "rows", "warned"), [("disjoint", 199, 1), ("disjoint", 200, 0), ("embedded", 90, 0)]
)
def test_the_disjoint_approach_tells_of_its_bias_in_a_small_group(approach, rows, warned):
    model = model_of(["H, X -> Y"], {"H": ("AB", "A")}, higher_order=approach)
    results = analyse(staged_survey({"a": rows, "b": 200}), model=model, bootstrap={"samples": 0})
    assert (
        sum("lower-order constructs of H to its neighbours" in text and "(a)" in text for text in results.notes)
        == warned
    )
