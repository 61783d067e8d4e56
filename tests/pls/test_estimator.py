"""The batched estimator against PLS on rows."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from plain import plain_pls, repeated
from support import BLOCKS, INDICATORS, analyse, one, prepared, survey, where

from plsmga.inference.streams import stream
from plsmga.pls import moments
from plsmga.pls.fit import fit, fit_batches
from plsmga.pls.status import Status
from plsmga.pls.terms import integer_rows_of
from plsmga.resampling import counts as draw

ROWS = survey({"a": 40})[INDICATORS].to_numpy()


def model_of(**model):
    return prepared(survey(), model=model).plan.study.model


def matrices(rows, counts):
    return moments.correlations(moments.Rows(moments.standardize(rows)[0]).sums(counts))


@pytest.mark.parametrize("scheme", ["path", "centroid", "factorial"])
@pytest.mark.parametrize("modes", ["A A A", "B B B", "sum B A"])
def test_a_batch_equals_fits_to_the_resampled_rows(scheme, modes):
    modes = dict(zip(BLOCKS, modes.split(), strict=True))
    model = model_of(scheme=scheme, constructs={c: {"indicators": BLOCKS[c], "mode": m} for c, m in modes.items()})
    counts = draw.bootstrap_counts(stream(1), len(ROWS), 40)
    fits = fit(model, matrices(ROWS, counts))
    for b, row_counts in enumerate(counts):
        expected = plain_pls(repeated(ROWS, row_counts), modes=modes, scheme=scheme)
        for name in ("paths", "weights", "loadings", "r2"):
            np.testing.assert_allclose(getattr(fits, name)[:, b], getattr(expected, name), atol=1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_any_structure_in_any_order_of_constructs_equals_the_plain_fit(seed):
    rng = np.random.default_rng(seed)
    names = [f"C{j}" for j in range(7)]
    paths = {(names[rng.integers(j)], names[j]) for j in range(1, 7) for _ in range(2)}
    blocks = {str(name): [f"{name}_{k}" for k in range(rng.integers(1, 4))] for name in rng.permutation(names)}
    modes = {name: str(rng.choice(["A", "B", "sum"])) for name in blocks}
    scheme = ["path", "centroid", "factorial"][seed % 3]
    columns = [column for block in blocks.values() for column in block]
    rows = rng.normal(size=(80, len(columns))) + rng.normal(size=(80, 1))
    constructs = {name: {"indicators": block, "mode": modes[name]} for name, block in blocks.items()}
    spec = {"constructs": constructs, "paths": [f"{a} -> {b}" for a, b in sorted(paths)], "scheme": scheme}
    model = prepared(pd.DataFrame(rows, columns=columns).assign(g="a"), model=spec).plan.study.model

    fits = fit(model, matrices(rows, np.ones((1, len(rows)))))
    ordered = [(model.constructs[a], model.constructs[b]) for a, b in model.paths]
    expected = plain_pls(rows, blocks, ordered, modes, scheme)
    for name in ("paths", "weights", "loadings", "r2"):
        np.testing.assert_allclose(getattr(fits, name)[:, 0], getattr(expected, name), atol=1e-9)
    np.testing.assert_allclose(fits.correlations[..., 0], np.corrcoef(list(expected.scores.values())), atol=1e-9)


@pytest.mark.parametrize("noise", [1e-3, 1e-4])
def test_nearly_collinear_mode_b_indicators_converge_to_the_plain_fit(noise):
    rows = ROWS.copy()
    rows[:, 1] = rows[:, 0] + noise * np.random.default_rng(0).normal(size=40)
    model = model_of(constructs={**BLOCKS, "X": {"indicators": BLOCKS["X"], "mode": "B"}})
    counts = draw.bootstrap_counts(stream(1), len(rows), 100)
    fits = fit(model, matrices(rows, counts))
    assert (fits.status == Status.ok).all()
    expected = [plain_pls(repeated(rows, own), modes={"X": "B"}).paths for own in counts[:10]]
    np.testing.assert_allclose(fits.paths[:, :10].T, expected, atol=1e-6)


def test_no_result_depends_on_its_batch_even_among_stragglers_and_failures():
    noise = np.random.default_rng(3).normal(size=(15, 8))
    model = replace(model_of(), max_iterations=25)
    s = matrices(noise, draw.bootstrap_counts(stream(2), 15, 300))
    together = fit_batches(model, np.array_split(s, 3, axis=-1), 300)
    assert {Status.ok, Status.not_converged} <= set(together.status)
    for b in range(0, 300, 3):
        alone = fit(model, s[..., b : b + 1])
        assert alone.status[0] == together.status[b]
        if alone.status[0] == Status.ok:
            np.testing.assert_allclose(alone.paths[:, 0], together.paths[:, b], atol=1e-11)


def test_each_failure_has_its_cause_and_spares_the_rest():
    rows = ROWS.copy()
    rows[:10, 0] = 1
    rows[10:20, 1] = rows[10:20, 2]
    counts = np.zeros((3, 40))
    counts[0, :10] = counts[1, 10:20] = counts[2] = 1
    model = model_of(constructs={**BLOCKS, "X": {"indicators": BLOCKS["X"], "mode": "B"}})
    assert list(fit(model, matrices(rows, counts)).status) == [Status.constant_indicator, Status.singular, Status.ok]


def test_rows_too_many_for_one_tile_give_the_same_correlations():
    rows = np.random.default_rng(0).normal(size=(30_000, 8)).cumsum(axis=1)
    counts = draw.bootstrap_counts(stream(0), len(rows), 2)
    np.testing.assert_allclose(matrices(rows, counts)[..., 1], np.corrcoef(repeated(rows, counts[1]).T), atol=1e-12)


def test_effects_follow_from_the_paths():
    effects = {
        "contrast": "path(X, Y) - path(X, M, Y)",
        "chain": "weight(X, x1) * total(X, 'Y') * loading(Y, y2)",
        "mixed": "-(1 - 2 * indirect(X, Y)) / r2(Y) - -r2_adjusted(Y) - 1e-1",
    }
    table = analyse(survey({"a": 40}), effects=effects).estimates
    plain = plain_pls(ROWS)
    (xm, my, xy), r2 = plain.paths, plain.r2[1]
    adjusted = 1 - (1 - r2) * 39 / 37
    for kind, parameter, expected in [
        ("specific_indirect", "X -> M -> Y", xm * my),
        ("indirect", "X -> Y", xm * my),
        ("total", "X -> Y", xm * my + xy),
        ("r2_adjusted", "Y", adjusted),
        ("custom", "contrast", xy - xm * my),
        ("custom", "chain", plain.weights[0] * (xm * my + xy) * plain.loadings[6]),
        ("custom", "mixed", -(1 - 2 * xm * my) / r2 + adjusted - 0.1),
    ]:
        assert one(table, "estimate", kind=kind, parameter=parameter) == pytest.approx(expected, abs=1e-9)


def test_total_effects_of_a_dense_model_are_the_inverse():
    names = INDICATORS[:6]
    model = {
        "constructs": {x.upper(): x for x in names},
        "paths": [f"{a} -> {b}".upper() for a, b in combinations(names, 2)],
    }
    table = analyse(survey({"a": 40}), model=model).estimates
    upper = np.triu_indices(6, 1)
    paths = np.zeros((6, 6))
    paths[upper] = where(table, kind="path").estimate
    np.testing.assert_allclose(where(table, kind="total").estimate, np.linalg.inv(np.eye(6) - paths)[upper], atol=1e-12)
    assert len(where(table, kind="specific_indirect")) == 2**6 - 1 - 6 - 15


def test_quality_measures_without_a_reference_case():
    model = {"constructs": {"X": INDICATORS[:5], "Y": BLOCKS["Y"]}, "paths": "X -> Y"}
    table = analyse(survey({"a": 40}), model=model).quality
    plain, r = plain_pls(ROWS, model["constructs"], [("X", "Y")]), np.corrcoef(ROWS[:, :5].T)
    halves = [list(half) for size in (1, 2) for half in combinations(range(5), size)]
    beta = min(25 * r[np.ix_(half, np.setdiff1d(range(5), half))].mean() / r.sum() for half in halves)
    lower_ave = min(np.mean(part**2) for part in np.split(plain.loadings, [5]))
    singular_values = np.linalg.svd(r, compute_uv=False)
    for measure, expected in {
        "revelle_beta": beta,
        "eigenvalue_1": singular_values[0],
        "eigenvalue_2": singular_values[1],
        "correlation": plain.paths[0],
        "fornell_larcker": lower_ave - plain.paths[0] ** 2,
    }.items():
        assert one(table, "value", measure=measure, construct="X") == pytest.approx(expected, abs=1e-8)
    assert one(table, "value", measure="n") == 40


@pytest.mark.parametrize("n", [400, 2 * moments.ROWS_IN_CACHE + 1], ids=["at once", "in tiles"])
def test_subsets_of_many_rows_have_the_sums_of_their_own_rows(n):
    rng = np.random.default_rng(0)
    values, weights, members = rng.normal(size=(n, 70)), rng.uniform(size=n), rng.random((3, n)) < 0.4
    columns = np.column_stack([np.ones(n), values])
    expected = [((columns.T * weights * own) @ columns)[np.triu_indices(71)] for own in members]
    np.testing.assert_allclose(moments.Rows(values, weights=weights).sums_of_subsets(members).T, expected, atol=1e-10)


@pytest.mark.parametrize("pairs", [100, 8000], ids=["at once", "in tiles"])
def test_single_precision_is_taken_only_while_the_largest_sum_is_exact(pairs):
    values = np.repeat([[0.0] * 8, [14.0] * 8], pairs, axis=0)
    most = 2**24 // 49
    assert integer_rows_of(model_of(), values, most + 1) is None
    assert integer_rows_of(model_of(), values + 0.5, 10) is None
    counts = np.bincount([0] * (most - 2) + [1, pairs], minlength=2 * pairs)
    sums = integer_rows_of(model_of(), values, most).sums(counts[None])[:, 0]
    assert sums.dtype == float and sums.tolist() == [most, *[-7 * (most - 2)] * 8, *[49 * most] * 36]


@pytest.mark.parametrize(("scheme", "precision"), [("centroid", np.float64), ("factorial", np.float32)])
def test_the_centroid_scheme_keeps_the_rounding_that_decides_the_sign_of_a_zero(scheme, precision):
    study = prepared(survey(likert=True), model={"scheme": scheme}).plan.study
    assert study.groups[0].for_bootstrap(study.model).values.dtype == precision


def test_single_precision_allows_for_a_large_team_that_is_drawn_every_time():
    frame = survey({"a": 400}, likert=True).assign(team=np.arange(400).clip(200))
    frame[INDICATORS] *= 40
    precisions = []
    for data in ({}, {"id": "team"}):
        study = prepared(frame, data=data).plan.study
        precisions.append(study.groups[0].for_bootstrap(study.model).values.dtype)
    assert precisions == [np.float32, np.float64]
