"""The effects that follow from interaction terms and controls."""

import numpy as np
import pytest
import statsmodels.api as sm
from helpers.stages import DATA, FULL, THREE_WAY
from plain_stages import model_of, plain_stages, staged_survey
from support import analyse, one, where


def test_slopes_conditional_effects_and_the_index():
    model = model_of([*THREE_WAY, "X * X -> Y"], {"H": ("AB", "A")})
    results = analyse(DATA, model=model, effects={"twice": "2 * path(W * X, Y)"})
    b = {name: v for (kind, name), v in plain_stages(DATA[DATA.g == "a"], model).values.items() if kind == "path"}
    expected = {
        ("simple_slope", "X -> Y at W = -1"): b["X -> Y"] - b["X * W -> Y"],
        ("simple_slope", "X -> Y at X = 1"): b["X -> Y"] + 2 * b["X * X -> Y"],
        ("simple_slope", "X -> Y at W = 1, H = -1"): b["X -> Y"]
        + b["X * W -> Y"]
        - b["H * X -> Y"]
        - b["X * W * H -> Y"],
        ("conditional_indirect", "H -> X -> Y at W = 1"): b["H -> X"] * (b["X -> Y"] + b["X * W -> Y"]),
        ("moderated_mediation", "H -> X -> Y by W"): b["H -> X"] * b["X * W -> Y"],
        ("total", "H -> Y"): b["H -> Y"] + b["H -> X"] * b["X -> Y"],
        ("custom", "twice"): 2 * b["X * W -> Y"],
    }
    found = {key: one(results.estimates, "estimate", group="a", kind=key[0], parameter=key[1]) for key in expected}
    assert found == pytest.approx(expected, abs=4e-6)


def test_an_indirect_path_with_two_moderated_paths_has_no_index():
    model = model_of(["A -> X", "W -> X", "A * W -> X", "X -> Y", "W -> Y", "X * W -> Y"])
    estimates = analyse(DATA, model=model).estimates
    assert "A -> X -> Y at W = 1" in set(estimates.parameter)
    assert not where(estimates, kind="moderated_mediation").parameter.str.startswith("A").any()


def test_f2_and_vif_count_interaction_terms_and_controls():
    quality, plain = where(analyse(DATA, model=FULL).quality, group="a"), plain_stages(DATA[DATA.g == "a"], FULL)
    design, y = plain.designs["Y"], plain.scores["Y"]
    for k, term in enumerate(["H", "X", "W", "X * W", "age", "kind = own", "kind = rent"], 1):
        rest, full = np.delete(design, k, axis=1), sm.OLS(y, design).fit().rsquared
        f2 = (full - sm.OLS(y, rest).fit().rsquared) / (1 - full)
        vif = 1 / (1 - sm.OLS(design[:, k], rest).fit().rsquared)
        found = [one(quality, "value", measure=measure, construct="Y", other=term) for measure in ("f2", "vif")]
        assert found == pytest.approx([f2, vif], abs=2e-6)
    assert set(where(quality, measure="htmt", other="H").construct) == set("XWY")


@pytest.mark.parametrize(("product", "differs"), [(-0.3, True), (0.3, False)])
def test_a_interaction_term_that_differs_is_found_and_controls_are_in_no_family(product, differs):
    frame = staged_survey({"a": 400, "b": 400}, product={"b": product})
    results = analyse(frame, model=FULL, tests=["jackknife"])
    assert list(results.differences[results.differences.significant].parameter) == ["X * W -> Y"] * differs
    assert set(results.differences.kind) == {"path"} and len(where(results.estimates, group="a", kind="control")) == 4
