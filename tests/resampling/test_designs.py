"""Estimates, bootstraps, jackknives and folds with clusters and weights, against plain loops."""

import numpy as np
import pandas as pd
import pytest
from helpers.designs import FEW, PLAIN, TEAMS, panel, paths, rows_by_team
from plain import repeated
from plain_stages import frame_of, model_of, plain_stages, staged_survey
from scipy import stats
from support import analyse, job_of, make_spec, prepared, where

import plsmga


def test_an_id_of_its_own_in_every_row_and_equal_weights_change_nothing():
    frame = PLAIN.assign(id=[f"r{k}" for k in range(140)], w=2.5)
    with_both = analyse(frame, data={"id": "id", "weight": "w"}, tests="all", **FEW).tables
    assert all(table.equals(with_both[name]) for name, table in analyse(frame, tests="all", **FEW).tables.items())


def test_whole_weights_are_repeated_rows_in_every_estimate_and_measure_of_a_staged_model():
    frame = staged_survey().assign(w=np.random.default_rng(1).integers(1, 4, 200))
    model = model_of(["H -> X", "X -> Y", "W -> Y", "X * W -> Y"], {"H": ("AB", "A")}, controls={"Y": ["age", "kind"]})
    keys = {"model": model, "assess": ["fit", "htmt"], "pooled": True}
    found, expected = (
        analyse(frame, data={"weight": "w"}, **keys),
        analyse(frame.loc[frame.index.repeat(frame.w)], **keys),
    )
    for name, column, counted in (
        ("estimates", "estimate", "r2_adjusted"),
        ("quality", "value", "n"),
        ("fit", "value", "chi2"),
    ):
        kept = ~found[name].eq(counted).any(axis=1)
        np.testing.assert_allclose(found[name][column][kept], expected[name][column][kept], atol=1e-7)
    assert list(where(found.quality, measure="n").value) == [90, 110, 200]
    effective = [own.sum() ** 2 / (own**2).sum() for _, own in frame.groupby("g").w]
    assert [group["effective_size"] for group in found.document.record["groups"]] == pytest.approx(effective)


@pytest.mark.parametrize("missing", ["listwise", "impute"])
def test_the_scale_of_a_groups_weights_the_order_of_rows_and_workers_change_nothing(missing, monkeypatch):
    frame = TEAMS.assign(x1=TEAMS.x1.mask(TEAMS.index % 30 == 0))
    spec = make_spec(
        data={"id": "team", "weight": "w", "missing": missing},
        tests="all",
        assess=["fit"],
        cross_validation={"folds": 4, "repeats": 1},
        **FEW,
    )
    expected = plsmga.run(spec, frame, jobs=1).tables
    monkeypatch.setattr("plsmga.workers.local.SECONDS_WORTH_A_POOL", 0 if missing == "impute" else 99)
    other = frame.assign(w=frame.w * np.where(frame.g == "a", 1000.0, 1)).sample(frac=1, random_state=0)
    for name, table in plsmga.run(spec, other, jobs=2).tables.items():
        pd.testing.assert_frame_equal(table, expected[name], atol=1e-7)


def test_the_bootstrap_and_the_double_bootstrap_draw_whole_clusters_with_their_weights():
    options = {"samples": 6, "intervals": ["shi"], "inner_samples": 3}
    ready = prepared(TEAMS, data={"id": "team", "weight": "w"}, bootstrap=options)
    rows, first, second = rows_by_team(ready, "a"), job_of(ready, "bootstrap", "a"), job_of(ready, "shi", "a")
    outer, inner = first.counts(range(6)), next(second.counts(second.first_level_samples(range(1)), range(1)))
    for counts in (*outer, *inner):
        by_team = pd.Series(counts, index=rows.team.to_numpy()).groupby(level=0)
        assert (by_team.nunique() == 1).all() and by_team.first().sum() == 14
    assert not inner[:, outer[0] == 0].any()
    expected = [paths(rows.assign(w=rows.w * counts), "w") for counts in outer]
    np.testing.assert_allclose(first.run(range(6))["bootstrap"].values[:3].T, expected, atol=1e-7)
    means = second.run(range(1))["shi"].values[len(ready.plan.study.parameters) :][:3, 0]
    np.testing.assert_allclose(
        means, np.mean([paths(rows.assign(w=rows.w * c), "w") for c in inner], axis=0), atol=1e-7
    )


def jackknife_variance(replicates):
    return (len(replicates) - 1) * np.var(replicates, axis=0)


def test_the_jackknife_leaves_out_clusters_and_degrees_of_freedom_count_them():
    results = analyse(TEAMS, data={"id": "team", "weight": "w"}, tests=["jackknife"], standard_errors="jackknife")
    v1, v2 = (
        jackknife_variance([paths(own[own.team != team], "w") for team in set(own.team)])
        for _, own in TEAMS.groupby("g")
    )
    np.testing.assert_allclose(results.differences.se, np.sqrt(v1 + v2), atol=1e-6)
    np.testing.assert_allclose(results.differences.df, (v1 + v2) ** 2 / ((v1**2 + v2**2) / 13), atol=1e-3)
    own = where(results.estimates, group="a", kind="path")
    np.testing.assert_allclose(own.p, 2 * stats.t.sf(abs(own.estimate / np.sqrt(v1)), 13), atol=1e-6)


def test_in_a_panel_a_respondent_is_left_out_of_both_waves_at_once():
    frame = panel()
    results = analyse(frame, data={"id": "id"}, tests=["jackknife"])
    replicates = [np.subtract(*(paths(own) for _, own in frame[frame.id != k].groupby("g"))) for k in set(frame.id)]
    np.testing.assert_allclose(results.differences.se, np.sqrt(jackknife_variance(replicates)), atol=1e-6)
    ids, squares = np.array(list(set(frame.id))), (replicates - np.mean(replicates, axis=0)) ** 2
    kinds = squares[ids < 145], squares[(ids >= 145) & (ids < 500)], squares[ids >= 500]
    df = squares.sum(axis=0) ** 2 / sum(kind.sum(axis=0) ** 2 / (len(kind) - 1) for kind in kinds)
    np.testing.assert_allclose(results.differences.df, df, atol=1e-3)
    assert [(group["units"], group["shared_units"]) for group in results.document.record["groups"]] == [
        (60, 45),
        (55, 45),
    ]


def test_a_staged_model_leaves_out_clusters():
    frame, model = (
        staged_survey().assign(team=np.arange(200) // 10),
        model_of(["H -> Y", "W -> Y", "H * W -> Y"], {"H": ("AB", "B")}),
    )
    ready = prepared(frame, model=model, data={"id": "team"}, tests=["jackknife"])
    study, sample = ready.plan.study, ready.plan.study.groups[0]
    first_team = frame.team.iloc[ready.dataset.groups[0].lines - 1].pipe(lambda teams: teams == teams.iloc[0])
    expected = plain_stages(frame_of(study.model, sample.rows[~first_team]), model).values["path", "H * W -> Y"]
    assert job_of(ready, "jackknife", "a").run(range(9))["jackknife"].values[2, 0] == pytest.approx(expected, abs=1e-6)


def test_folds_hold_whole_clusters_and_errors_are_weighted():
    frame, errors = TEAMS[TEAMS.g == "a"], []
    for team in set(frame.team):
        train, test = frame[frame.team != team], frame[frame.team == team]
        rows = repeated(train[["x1", "y1"]].to_numpy(), train.w.to_numpy())
        errors.append(test.w * (test.y1 - np.polyval(np.polyfit(*rows.T, 1), test.x1)) ** 2)
    model = {"constructs": {"X": "x1", "Y": "y1"}, "paths": "X -> Y"}
    results = analyse(
        frame, model=model, data={"group": None, "id": "team", "weight": "w"}, cross_validation={"folds": 99}
    )
    assert results.prediction.rmse[0] == pytest.approx(np.sqrt(pd.concat(errors).sum() / frame.w.sum()))


def test_welchs_test_of_clusters_takes_the_variance_that_a_bootstrap_of_few_units_misses():
    results = analyse(TEAMS, data={"id": "team"}, tests=["welch"], **FEW)
    se = where(results.estimates, kind="path", parameter="X -> M").se.to_numpy()
    row = where(results.comparisons, parameter="X -> M").iloc[0]
    # Welch's eq. 2 takes (u − 1)/u of each variance, which is just what is made up for.
    assert row.statistic == pytest.approx(row.difference / np.hypot(*se))
