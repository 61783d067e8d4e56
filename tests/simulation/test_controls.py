"""Populations with controls, and all rows together, against a row-by-row analysis of a large sample."""

import numpy as np
import pandas as pd
import pytest
from plain_stages import plain_stages

from plsmga.errors import InputError
from plsmga.simulation import truth
from plsmga.simulation.cells import make_cells
from plsmga.simulation.trials import Trials
from plsmga.spec.load import load_spec

MODEL = {"constructs": {"X": ["x1", "x2"], "Y": ["y1", "y2"]}, "paths": ["X -> Y"], "controls": {"Y": ["age"]}}
LOADINGS = {"X": [0.8, 0.7], "Y": [0.9, 0.8]}


def cell_of(model, population, groups=None, hypotheses=None, **simulation):
    simulation = {"sizes": [50], "population": population, "scenarios": {"s": groups or {"a": {}}}, **simulation}
    loaded = load_spec({"model": model, "simulation": simulation, "hypotheses": hypotheses or {}})
    return loaded, make_cells(loaded)[0]


def structural(loaded, values):
    by_name = {(p.kind, p.label): value for p, value in zip(loaded.parameters.all, values, strict=True)}
    return {key: value for key, value in by_name.items() if key[0] in ("path", "control", "r2")}


def answers_by_hand(rng, n, path, mean):
    x, e, residual = rng.normal(size=(3, n))
    age = 0.4 * x + np.sqrt(1 - 0.4**2) * e
    y = path * x + 0.3 * age + np.sqrt(1 - path**2 - 0.3**2 - 2 * path * 0.3 * 0.4) * residual
    frame = pd.DataFrame({"age": age + mean})
    for name, score in (("X", x), ("Y", y)):
        for item, loading in zip(MODEL["constructs"][name], LOADINGS[name], strict=True):
            value = loading * (score + mean) + np.sqrt(1 - loading**2) * rng.normal(size=n)
            frame[item] = np.clip(np.round(4 + 1.25 * value), 1, 7)
    return frame


def test_each_group_and_all_rows_together_have_the_values_of_a_large_sample():
    population = {"paths": {"X -> Y": 0.4, "age -> Y": 0.3}, "correlations": {"age, X": 0.4}, "loadings": LOADINGS}
    groups = {"a": {}, "b": {"paths": {"X -> Y": 0.1}, "means": {"X": 1.8, "Y": 1.8, "age": 1.8}}}
    on_all_rows = {"H": {"effect": "X -> Y", "expect": "positive"}}
    loaded, cell = cell_of(MODEL, population, groups, on_all_rows, sizes=[[100, 50]], distributions=["likert"])
    found, rng = truth.Truth(loaded.spec, loaded.parameters, cell), np.random.default_rng(0)
    frames = [answers_by_hand(rng, 80_000, 0.4, 0), answers_by_hand(rng, 40_000, 0.1, 1.8)]
    for values, frame in zip([*found.values, found.of_all_rows], [*frames, pd.concat(frames)], strict=True):
        values, expected = structural(loaded, values), plain_stages(frame, MODEL).values
        assert values == pytest.approx({key: expected[key] for key in values}, abs=3 / np.sqrt(len(frame)))


def test_all_rows_hold_each_group_by_its_complete_rows_and_their_weights():
    model = {"constructs": {"X": ["x"], "Y": ["y"]}, "paths": ["X -> Y"]}
    groups = {"a": {"paths": {"X -> Y": 0.6}, "gaps": 0.2, "weight_spread": 0.75}, "b": {"oversampling": 2}}
    loaded, cell = cell_of(model, {}, groups, {"H": {"effect": "X -> Y", "expect": "positive"}})
    a, b = 0.8**2 * 1.25, 1 / 2  # a lognormal weight averages √(1 + 0.75²); the other is a ratio of densities over 2
    assert truth.Truth(loaded.spec, loaded.parameters, cell).of_all_rows[0] == pytest.approx(0.6 * a / (a + b))


def test_binary_controls_beside_a_higher_order_construct_and_an_interaction_term(monkeypatch):
    monkeypatch.setattr(truth, "ROWS_AS_POPULATION", 60_000)
    constructs = {"H": {"constructs": ["A", "B"], "mode": "B"}} | {name: [name.lower()] for name in "ABWY"}
    controls = {"Y": ["female", "age", "member"]}
    model = {"constructs": constructs, "paths": ["H -> Y", "W -> Y", "H * W -> Y"], "controls": controls}
    paths = {"H -> Y": 0.4, "W -> Y": 0.1, "H * W -> Y": 0.2, "female -> Y": -0.25, "age -> Y": 0.15, "member -> Y": 0}
    population = {"paths": paths, "weights": {"H": [0.6, 0.8]}, "binary": {"female": 0.3, "member": 0.6}}
    population["correlations"] = {"H, female": 0.4, "female, member": -0.3}
    loaded, cell = cell_of(model, population, sizes=[60_000])
    found = truth.Truth(loaded.spec, loaded.parameters, cell)
    rows = Trials(loaded.spec, loaded.parameters, cell, found.values)._group("a", np.random.default_rng(0), 0).rows
    frame = pd.DataFrame(rows, columns=["a", "b", "w", "y", "female", "age", "member"])
    assert set(frame.female) == {0, 1} and [frame.female.mean(), frame.member.mean()] == pytest.approx([0.3, 0.6], 0.02)
    correlations = [frame.female.corr(0.6 * frame.a + 0.8 * frame.b), frame.female.corr(frame.member)]
    assert correlations == pytest.approx([0.4, -0.3], abs=0.015)
    by_hand = plain_stages(frame, model).values
    for values in (by_hand, structural(loaded, found.values[0]), structural(loaded, found.stated[0])):
        coefficients = {label: value for (kind, label), value in values.items() if kind in ("path", "control")}
        assert coefficients == pytest.approx(paths, abs=0.015)


@pytest.mark.parametrize(
    ("population", "keys", "expected"),
    [
        ({"binary": {"agee": 0.5}}, {}, "Did you mean 'age'"),
        ({"binary": {"age": 0.5}}, {"distributions": ["scaled"]}, "cannot have binary controls"),
        ({"binary": {"age": 0.5}, "means": {"age": 1}}, {}, "age is binary"),
        ({"binary": {"age": 0.5}, "correlations": {"X, age": 0.9}}, {}, "only between -0.80 and 0.80"),  # √(2/π)
        ({}, {"groups": {"a": {}, "b": {"binary": {"age": 0.5}}}}, "binary in all groups or in none"),
        ({"weights": {"age": [1]}}, {}, "age is a control, and has no weights"),
        ({"correlations": {"Y, age": 0.1}}, {}, "not one pair of exogenous constructs or controls"),
    ],
)
def test_what_a_control_cannot_be_is_refused_by_name(population, keys, expected):
    with pytest.raises(InputError, match=expected):
        cell_of(MODEL, {"loadings": LOADINGS, **population}, **keys)
