"""Populations with products and higher-order constructs have the values that their spec states."""

import numpy as np
import pytest

from plsmga.errors import InputError
from plsmga.simulation.cells import make_cells
from plsmga.simulation.truth import Truth
from plsmga.spec.load import load_spec


def population(constructs, paths, values, scenario=None, **model):
    simulation = {"sizes": [50], "population": values, "scenarios": {"s": scenario or {"a": {}}}}
    loaded = load_spec({"model": {"constructs": constructs, "paths": paths, **model}, "simulation": simulation})
    (cell,) = make_cells(loaded)
    truth = Truth(loaded.spec, loaded.parameters, cell)
    return cell, truth, {(p.kind, p.label): v for p, v in zip(loaded.parameters.all, truth.values[0], strict=True)}


def test_single_items_recover_a_interaction_terms_path_and_only_it_differs():
    paths = {"X -> M": 0.5, "M -> Y": 0.4, "W -> Y": 0.2, "W * M -> Y": 0.3}
    values = {"paths": paths, "correlations": {"X, W": 0.4}}
    other = {"a": {}, "b": {"paths": {"M * W -> Y": 0}}}
    _, truth, found = population({c: [c.lower()] for c in "XMWY"}, ["X -> M", "M, W, M * W -> Y"], values, other)
    r = 0.5 * 0.4  # of M and W; the product of two such normal variables has the variance 1 + r²
    expected = {("path", "M * W -> Y"): 0.3, ("path", "M -> Y"): 0.4, ("moderated_mediation", "X -> M -> Y by W"): 0.15}
    expected["r2", "Y"] = 0.4**2 + 0.2**2 + 2 * 0.4 * 0.2 * r + 0.3**2 * (1 + r * r)
    assert {key: found[key] for key in expected} == pytest.approx(expected, abs=0.004)
    assert [truth.differs(("jackknife", "path", name, "a", "b")) for name in ("M * W -> Y", "M -> Y")] == [True, False]


CONSTRUCTS = {"A": ["a1", "a2"], "B": ["b1", "b2"], "Y": ["y"], "H": {"constructs": ["A", "B"], "mode": "B"}}


@pytest.mark.parametrize("approach", ["disjoint", "embedded"])
def test_a_composite_of_composites_is_recovered(approach):
    weights = {"A": [1, 1], "B": [1, 1], "H": [0.6, 0.8]}
    _, _, found = population(
        CONSTRUCTS, ["H -> Y"], {"paths": {"H -> Y": 0.5}, "weights": weights}, higher_order=approach
    )
    keys = ("path", "H -> Y"), ("weight", "A -> H"), ("weight", "B -> H")
    assert [found[key] for key in keys] == pytest.approx([0.5, 0.6, 0.8], abs=1e-5)


@pytest.mark.parametrize("paths", [["H -> Y"], ["H, H * H -> Y"]])
def test_items_relate_through_their_parts_and_wholes(paths):
    loadings = {"A": [0.9, 0.8], "B": [0.7, 0.6], "H": [0.8, 0.5]}
    cell, _, _ = population(CONSTRUCTS, paths, {"paths": {"H -> Y": 0.5}, "loadings": loadings, "means": {"H": 1}})
    own = cell.populations["a"]
    s = np.cov(own.latent.rows(np.random.default_rng(0).normal(size=(400_000, own.latent.width))).T)
    assert s[0] == pytest.approx([1, 0.72, 0.9 * 0.4 * 0.7, 0.9 * 0.4 * 0.6, 0.9 * 0.8 * 0.5], abs=0.008)
    assert own.means == pytest.approx([0.72, 0.64, 0.35, 0.3, 0])


def test_impossible_interaction_terms_are_refused_by_name():
    constructs = {"X": ["x"], "Y": ["y"]}
    with pytest.raises(InputError, match="the paths to Y explain 1"):
        population(constructs, ["X, X * X -> Y"], {"paths": {"X * X -> Y": 0.8}})
