"""Units and weights, against plain loops over whole units and against repeated rows."""

from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest
from plain import plain_pls, repeated
from plain_stages import frame_of, model_of, plain_stages, staged_survey
from scipy import stats
from support import INDICATORS, analyse, finished, job_of, make_spec, prepared, survey, where

import plsmga
from plsmga import InputError
from plsmga.findings import caveats
from plsmga.resampling.exchange import arrangements

RNG = np.random.default_rng(3)
PLAIN = survey({"a": 60, "b": 80})
TEAMS = PLAIN.assign(team=PLAIN.g + pd.Series(RNG.integers(14, size=140)).astype(str), w=RNG.integers(1, 5, 140))
FEW = {"bootstrap": {"samples": 49, "intervals": ["bca", "jackknife"]}, "permutation": {"samples": 39}}


def panel(stay=45, new=10):
    """Of 60 respondents, some answer again much as before, and some are new."""
    first = survey({"a": 60}).assign(id=range(100, 160))
    again = first.head(stay).assign(g="b")
    again[INDICATORS] += 0.4 * np.random.default_rng(1).normal(size=(stay, 8))
    return pd.concat([first, again, survey({"b": new}, seed=5).assign(id=range(500, 500 + new))], ignore_index=True)


def paths(frame, weight=None):
    rows = frame[INDICATORS].to_numpy()
    return plain_pls(rows if weight is None else repeated(rows, frame[weight].to_numpy())).paths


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


def rows_by_team(ready, group):
    """A sample's rows in the order that its resamples have them."""
    (own,) = (own for own in ready.dataset.groups if own.name == group)
    return TEAMS.iloc[own.lines - 1]


def test_the_bootstrap_and_its_second_level_draw_whole_teams_with_their_weights():
    options = {"samples": 6, "intervals": ["shi"], "inner_samples": 3}
    ready = prepared(TEAMS, data={"id": "team", "weight": "w"}, bootstrap=options)
    rows, first, second = rows_by_team(ready, "a"), job_of(ready, "bootstrap", "a"), job_of(ready, "shi", "a")
    outer, inner = first.counts(range(6)), next(second.counts(second.parents(range(1)), range(1)))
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


def test_the_jackknife_leaves_out_teams_and_degrees_of_freedom_count_them():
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


def test_a_staged_model_leaves_out_teams():
    frame, model = (
        staged_survey().assign(team=np.arange(200) // 10),
        model_of(["H -> Y", "W -> Y", "H * W -> Y"], {"H": ("AB", "B")}),
    )
    ready = prepared(frame, model=model, data={"id": "team"}, tests=["jackknife"])
    study, sample = ready.plan.study, ready.plan.study.groups[0]
    first_team = frame.team.iloc[ready.dataset.groups[0].lines - 1].pipe(lambda teams: teams == teams.iloc[0])
    expected = plain_stages(frame_of(study.model, sample.rows[~first_team]), model).values["path", "H * W -> Y"]
    assert job_of(ready, "jackknife", "a").run(range(9))["jackknife"].values[2, 0] == pytest.approx(expected, abs=1e-6)


def test_a_permutation_swaps_a_respondents_waves_and_deals_out_the_others():
    frame = panel()
    ready = prepared(frame, data={"id": "id"}, tests=["permutation"], permutation={"samples": 400})
    job = job_of(ready, "permutation", "a", "b")
    ids = pd.concat([frame.id.iloc[group.lines - 1] for group in ready.dataset.groups]).to_numpy()
    labels = pd.DataFrame(job.labels(range(400))[1:, job.exchange.part_of_row].T, index=ids)
    twice = labels.index.duplicated(keep=False)
    assert (labels[twice].groupby(level=0).sum() == 1).all(axis=None) and (labels[~twice].sum() == 10).all()
    assert labels[twice].head(45).mean(axis=None) == pytest.approx(0.5, abs=0.02)
    assert labels[~twice].mean(axis=1).between(0.3, 0.5).all()


def test_permuted_teams_are_refitted_on_moments_with_the_observed_variance():
    ready = prepared(TEAMS, data={"id": "team", "weight": "w"}, tests=["permutation"], permutation={"samples": 3})
    job, frame = job_of(ready, "permutation", "a", "b"), pd.concat([rows_by_team(ready, g) for g in "ab"])
    w, teams = (frame.w / frame.groupby("g").w.transform("mean")).to_numpy(), frame.team.to_numpy()
    z = frame[INDICATORS].to_numpy().copy()
    for own in (frame.g.to_numpy() == group for group in "ab"):
        z[own] -= np.average(z[own], axis=0, weights=w[own])
        z[own] /= np.sqrt(w[own] @ z[own] ** 2 / (own.sum() - 1))
    i, j = np.triu_indices(8, 1)
    added = z, z[:, i] * z[:, j] - np.average(z[:, i] * z[:, j], axis=0, weights=w) * (z[:, i] ** 2 + z[:, j] ** 2) / 2

    def variance(first, values):
        by_team = pd.DataFrame(w[:, None] * (values - np.average(values, axis=0, weights=w)))
        return sum(
            (by_team[own].groupby(teams[own]).sum() ** 2).to_numpy().sum() / w[own].sum() ** 2
            for own in (first, ~first)
        )

    def fit(own, of_means, of_products):
        def moments(rows):
            return np.average(z[rows], axis=0, weights=w[rows]), (z[rows].T * w[rows]) @ z[rows] / w[rows].sum()

        (means, products), (pooled_means, pooled_products) = moments(own), moments(slice(None))
        means = pooled_means + of_means * (means - pooled_means)
        covariances = pooled_products + of_products * (products - pooled_products) - np.outer(means, means)
        noise = np.random.default_rng(0).normal(size=(30, 8))
        return plain_pls(np.linalg.qr(noise - noise.mean(axis=0))[0] @ np.linalg.cholesky(covariances).T).paths

    labels = job.labels(range(3))[:, job.exchange.part_of_row] == 0
    for first, found in zip(labels[1:], job.run(range(3))["permutation"].values.T, strict=True):
        assert pd.Series(first).groupby(teams).nunique().eq(1).all() and len(set(teams[first])) == 14
        stretch = [np.sqrt(variance(labels[0], values) / variance(first, values)) for values in added]
        np.testing.assert_allclose(found, fit(first, *stretch) - fit(~first, *stretch), atol=1e-6)


def test_folds_hold_whole_teams_and_errors_are_weighted():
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


def test_tests_that_need_independent_groups_are_skipped_and_the_design_is_stated():
    results = analyse(panel(), data={"id": "id"}, tests="all", **FEW)
    skipped = ("otg", "studentized", "parametric", "welch", "henseler", "confidence_set", "moderation")
    assert (
        caveats.SkippedTests(skipped, "the groups share units, so they are not independent")
        in results.findings.warnings
    )
    assert set(results.comparisons.test) == {"permutation"} and results.findings.effects.lead == "jackknife"
    assert "formed a unit (60 in a and 55 in b)" in results.methods and "Satterthwaite" not in results.methods
    weighted = analyse(TEAMS, data={"weight": "w"}, tests=["parametric", "welch"], **FEW)
    assert weighted.findings.effects.lead == "welch" and "weighted by w" in weighted.methods
    assert caveats.FewUnits(("a", "b"), 30) in analyse(TEAMS, data={"id": "team"}).findings.warnings


def test_a_file_per_wave_matches_ids_however_they_are_padded(tmp_path):
    frame = panel()
    frame[frame.g == "a"].to_excel(tmp_path / "a.xlsx")
    frame[frame.g == "b"].assign(id=lambda own: own.id.map("{:05}".format)).to_csv(tmp_path / "b.csv")
    files = {"a": tmp_path / "a.xlsx", "b": tmp_path / "b.csv"}
    found = plsmga.run(make_spec(data={"group": None, "files": files, "id": "id"}, tests=["jackknife"]))
    np.testing.assert_allclose(
        found.differences.se, analyse(frame, data={"id": "id"}, tests=["jackknife"]).differences.se
    )
    assert (
        caveats.SameRespondents("id", ("a", "b"), 45)
        in plsmga.run(make_spec(data={"group": None, "files": files})).findings.warnings
    )


@pytest.mark.parametrize(
    ("name", "ids", "warned"),
    [
        ("Respondent ID", [*range(100, 160), *range(100, 180)], True),
        ("pid", [*range(1, 61), *range(1, 161, 2)], True),
        ("id", [*range(1, 61), *range(1, 81)], False),
        ("id", range(140), False),
        ("id", [1, 2, 3, 4] * 35, False),
        ("age", [*range(20, 80), *range(20, 100)], False),
    ],
)
def test_a_respondents_number_in_two_groups_draws_a_warning(name, ids, warned):
    found = finished(prepared(PLAIN.assign(**{name: list(ids)}))).findings.warnings
    assert any(isinstance(caveat, caveats.SameRespondents) for caveat in found) == warned


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        ("w", None, "In row 8, the weight 'w' is missing"),
        ("w", -1, "In row 8, the weight 'w' is negative: '-1'"),
        ("w", "high", "In row 8, the weight 'w' is no number: 'high'"),
        ("team", "", "In row 8, the id 'team' is missing"),
    ],
)
def test_a_faulty_weight_or_id_names_its_row(column, value, message):
    frame = TEAMS.astype({column: object})
    frame.loc[7, column] = value
    with pytest.raises(InputError, match=message):
        analyse(frame, data={"id": "team", "weight": "w"})


def test_a_row_of_weight_0_is_dropped_and_counted():
    frame = TEAMS.assign(w=TEAMS.w.mask(TEAMS.index < 3, 0))
    results = analyse(frame, data={"weight": "w"})
    assert (
        results.document.record["groups"][0]["dropped"] == {"weight 0": 3} and "3 row(s) of weight 0" in results.methods
    )
    np.testing.assert_allclose(
        where(results.estimates, group="a", kind="path").estimate, paths(frame[frame.g == "a"], "w"), atol=1e-7
    )
    assert "No values were missing" in results.methods


def test_welchs_test_of_teams_takes_the_variance_that_a_bootstrap_of_few_units_misses():
    results = analyse(TEAMS, data={"id": "team"}, tests=["welch"], **FEW)
    se = where(results.estimates, kind="path", parameter="X -> M").se.to_numpy()
    row = where(results.comparisons, parameter="X -> M").iloc[0]
    # Welch's eq. 2 takes (u − 1)/u of each variance, which is just what is made up for.
    assert row.statistic == pytest.approx(row.difference / np.hypot(*se))


@pytest.mark.parametrize(
    ("column", "value", "codes", "message"),
    [
        ("w", 9, {"w": [9]}, "weight 'w' is .*9.*, one of data.missing_codes"),
        ("w", 999, [999], "one of data.missing_codes"),
        ("id", -99, [-99], "the id 'id' is missing"),
        ("id", 999, [999], "the id 'id' is missing"),
    ],
)
def test_a_missing_code_is_no_weight_and_no_id(column, value, codes, message):
    frame = panel().assign(w=1)
    frame.loc[:2, column] = value
    with pytest.raises(InputError, match=message):
        analyse(frame, data={"id": "id", "weight": "w", "missing_codes": codes})


def test_an_id_may_equal_a_code_for_the_answers_and_be_written_as_r_does():
    frame = panel().astype({"id": str})
    frame.loc[[0, 60], "id"] = "100000", "1e+05"
    results = analyse(frame, data={"id": "id", "missing_codes": [101]}, tests=["jackknife"])
    assert results.document.record["groups"][0]["shared_units"] == 45
    unmatched = analyse(frame.assign(id=frame.g + frame.id), data={"id": "id"}, tests=["jackknife"])
    assert [any("No two rows have the same" in text for text in own.warnings) for own in (results, unmatched)] == [0, 1]


@pytest.mark.parametrize(("teams", "skipped"), [(5, True), (6, False)])
def test_permutations_are_skipped_where_the_units_have_too_few(teams, skipped):
    """One pair's distance needs 2/0.05 = 40 arrangements, and shared teams have 2^teams."""
    frame = PLAIN.assign(team=np.arange(140) % teams)
    results = analyse(frame, data={"id": "team"}, tests=["distance", "jackknife"], permutation={"samples": 99})
    assert results.distances.empty == skipped == any("so few units" in text for text in results.warnings)
    assert not skipped or "No difference between the groups' models" not in results.summary


@pytest.mark.parametrize(
    ("groups", "teams", "keys", "expected"),
    [
        # Shared teams: a pair's smallest p is 2/2^teams, and that of three groups 6/6^teams.
        ("ab", 6, {"compare": "all"}, {"micom", "distance"}),
        ("ab", 6, {}, {"micom", "distance"}),  # 3 paths × 1/32
        ("ab", 7, {}, {"micom", "distance", "permutation"}),
        ("ab", 6, {"compare": "all", "adjust": "maxt"}, {"micom", "distance", "permutation"}),
        ("abc", 3, {}, set()),  # 3 paths × 1/36
        ("abc", 3, {"adjust": "maxt"}, {"omnibus"}),
        ("abc", 6, {"adjust": "maxt"}, {"omnibus"}),  # 3 pairs × 1/32
        ("abc", 6, {"adjust": "bh"}, {"omnibus", "micom", "distance", "permutation"}),
        ("abc", 7, {}, {"omnibus", "micom", "distance"}),  # 3 pairs × 1/64, but not 9 × 1/64
    ],
)
def test_each_permutation_test_needs_the_arrangements_for_its_own_family(groups, teams, keys, expected):
    frame = survey(dict.fromkeys(groups, 42)).assign(team=lambda rows: np.arange(len(rows)) % teams)
    tests = ["micom", "distance", "omnibus", "permutation"]
    assert set(prepared(frame, data={"id": "team"}, tests=tests, **keys).plan.tests) == expected


def test_the_arrangements_of_three_groups_are_those_that_can_be_listed():
    teams = {"a": "pqst", "b": "pqu", "c": "pvw"}
    frame = survey({group: 12 * len(ids) for group, ids in teams.items()})
    frame["team"] = np.concatenate([np.repeat(list(ids), 12) for ids in teams.values()])
    # p is shuffled among three groups and q among two; s, t, u, v and w are dealt out.
    listed = set(product(permutations("abc"), permutations("ab"), permutations("aabcc")))
    assert arrangements(prepared(frame, data={"id": "team"}).plan.study.groups) == len(listed)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, set()),
        ({"tests": ["jackknife"]}, {"jackknife", "resampl"}),
        ({"tests": ["permutation"]}, {"permut", "resampl"}),
        ({"tests": ["micom"]}, {"jackknife", "permut", "resampl"}),
        ({"tests": ["micom"], "micom": {"confirm": False}}, {"permut", "resampl"}),
        ({"tests": ["permutation"], "permutation": {"samples": 0}}, set()),
    ],
)
def test_a_panels_methods_name_only_the_procedures_that_ran(keys, expected):
    frame = panel().assign(w=lambda rows: 1 + rows.index % 3)
    methods = analyse(frame, data={"id": "id", "weight": "w"}, **{"permutation": {"samples": 39}, **keys}).methods
    assert {word for word in ("jackknife", "permut", "resampl", "bootstrap") if word in methods.lower()} == expected


@pytest.mark.parametrize("errors", ["bootstrap", "jackknife"])
def test_the_methods_correct_a_bootstrap_variance_only_if_a_test_took_one(errors):
    methods = analyse(TEAMS, data={"id": "team"}, tests=["welch"], standard_errors=errors, **FEW).methods
    assert ("u/(u − 1)" in methods) == (errors == "bootstrap")


@pytest.mark.parametrize("data", [{"weight": "w"}, {"id": "team"}], ids=["weights", "teams"])
def test_the_order_of_over_20_indicators_changes_no_permutation_test(data):
    rng = np.random.default_rng(0)
    blocks = {name: [f"{name}{k}" for k in range(9)] for name in "XMY"}
    items = {item: TEAMS[f"{name.lower()}1"] + rng.normal(size=140) for name in blocks for item in blocks[name]}
    keys = {"data": data, "tests": ["permutation"], "permutation": {"samples": 99}}
    reordered = {name: blocks[name][3:] + blocks[name][:3] for name in "YMX"}
    first, second = (
        analyse(TEAMS.assign(**items), model={"constructs": constructs}, **keys).comparisons[["statistic", "p"]]
        for constructs in (blocks, reordered)
    )
    np.testing.assert_allclose(first, second, atol=1e-6)


@pytest.mark.parametrize(("members", "warned"), [(4, True), (3, False)])
def test_leaders_against_their_teams_draw_a_note_about_micom(members, warned):
    frame = survey({"a": 30, "b": 30 * members}).assign(team=lambda rows: np.arange(len(rows)) % 30)
    results = analyse(frame, data={"id": "team"}, tests=["micom"], permutation={"samples": 39})
    assert (caveats.UnlikeParts(("a", "b")) in results.findings.notes) == warned
