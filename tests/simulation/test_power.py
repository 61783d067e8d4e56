"""The power of hypotheses: what is counted, what is true, and what is said of the sizes."""

import json
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy import stats

from plsmga.errors import EstimationError, InputError
from plsmga.simulation import power_words, trials
from plsmga.simulation.caveats import FailedForHypotheses
from plsmga.simulation.monte_carlo import MonteCarlo
from plsmga.simulation.power import power_rows
from plsmga.simulation.power_findings import read_power, with_power_marked
from plsmga.simulation.rows import PowerRow
from plsmga.simulation.tally import Tally
from plsmga.spec.load import load_spec

SINGLE_ITEMS = {"constructs": {"X": ["x"], "Y": ["y"]}, "paths": ["X -> Y"]}
GROUPS = {"UK": {"paths": {"X -> Y": 0.5}}, "France": {"paths": {"X -> Y": 0.2}}}
QUICK = {"bootstrap": {"samples": 0, "intervals": ["jackknife"]}, "standard_errors": "jackknife", "tests": []}


def study(expectations, scenarios=None, model=SINGLE_ITEMS, population=None, **keys):
    hypotheses = {
        f"H{k}": {"effect": "X -> Y", **(expect if isinstance(expect, dict) else {"expect": expect})}
        for k, expect in enumerate(expectations, 1)
    }
    simulation = {"sizes": [40], "population": population or {}, "scenarios": scenarios or {"s": GROUPS}}
    return MonteCarlo(load_spec({"model": model, "simulation": simulation, "hypotheses": hypotheses, **QUICK, **keys}))


def rows_of(study, runs):
    tally = Tally.from_json(json.loads(json.dumps(study.trials[0].run(range(runs)).to_json())))
    return list(power_rows(study.cells[0], tally.hypotheses, study.truths[0], study.loaded))


def correlation_and_variance(rows):
    left_out = [np.corrcoef(np.delete(rows, k, axis=0).T)[0, 1] for k in range(len(rows))]
    return np.corrcoef(rows.T)[0, 1], (len(rows) - 1) * np.var(left_out)


def test_the_rates_are_those_of_jackknife_tests_made_by_hand():
    runs, simulation = 12, study(["UK > France", "UK < France", {"expect": "positive", "in": "France"}], alpha=0.2)
    higher = positive = 0
    for run in range(runs):
        (r, v), (s, w) = (correlation_and_variance(g.rows) for g in simulation.trials[0].plan(run).study.groups)
        df = 39 * (v + w) ** 2 / (v * v + w * w)
        higher += (r - s) / np.sqrt(v + w) > stats.t.isf(0.2 / 2 / 2, df)  # two sides, and two in the family
        positive += s / np.sqrt(w) > stats.t.isf(0.2 / 2, 39)
    right, wrong, within = rows_of(simulation, runs)
    assert 0 < higher < runs and 0 < positive < runs
    assert [right.rate, wrong.rate, wrong.rate_opposite] == [higher / runs, 0, higher / runs]
    assert (within.rate, within.group, within.rate_robust) == (positive / runs, "France", None)
    assert right.rate_robust <= right.rate


def test_what_is_true_follows_from_the_population():
    expected = {"UK > France": 0.3, "France > UK": -0.3, "UK = France": 0.3, "differs": 0.3, "negative": 0.35}
    expected["nonzero"] = 0.35
    rows = rows_of(study([*expected, {"expect": "negligible", "in": "France"}], equivalence=0.3), 1)
    assert [row.population_value for row in rows] == pytest.approx([*expected.values(), 0.2])
    assert [row.is_true for row in rows] == [True, False, False, True, False, True, True]


def test_a_path_that_only_measurement_error_makes_has_no_power():
    model = {"constructs": {"Z": ["z"], "X": ["x"], "Y": ["y"]}, "paths": ["Z, X -> Y"]}
    population = {"paths": {"Z -> Y": 0.5}, "correlations": {"Z, X": 0.5}, "loadings": {"Z": [0.8]}}
    (row,) = rows_of(study(["positive"], {"s": {"all": {}}}, model, population), 1)
    assert row.population_value == pytest.approx((0.25 - 0.4 * 0.4) / (1 - 0.4**2))
    assert row.stated_value == 0 and "misleads and is no power" in said(replace(row, rate=0.9))


def test_an_effect_that_only_the_groups_means_make_has_no_power():
    groups = {"a": {"paths": {"X -> Y": -0.1}}, "b": {"paths": {"X -> Y": -0.2}, "means": {"X": 2, "Y": 2}}}
    rows = rows_of(study(["positive"], {"s": groups}), 1)
    assert (rows[0].population_value, rows[0].stated_value) == pytest.approx(((1 - 0.15) / 2, -0.15))
    assert rows[0].is_true and not with_power_marked(rows, 0.05)[0].is_power


def test_hypotheses_change_no_other_count_even_if_all_rows_cannot_be_fitted(monkeypatch):
    of_tests = partial(study, tests=["jackknife", "permutation"], permutation={"samples": 19})
    plain, stated = (of_tests(hypotheses).trials[0] for hypotheses in ([], ["positive", "differs"]))
    tallies, prepare = [plain.run(range(3)), stated.run(range(3))], trials.prepare

    def without_all_rows(spec, *arguments):
        if spec.estimates_all_rows:
            raise EstimationError.of("The model fits each group, but not all rows together.")
        return prepare(spec, *arguments)

    monkeypatch.setattr(trials, "prepare", without_all_rows)
    failing = stated.run(range(3))
    for tally in (tallies[1], failing):
        assert tally.decisions == tallies[0].decisions and (tally.intervals == tallies[0].intervals).all()
    assert failing.hypotheses["H1"]["undecided"] == failing.caveats[FailedForHypotheses()] == 3


@pytest.mark.parametrize(
    ("expect", "scenarios", "expected"),
    [
        ("UK > Frnce", {"s": GROUPS, "t": GROUPS}, r"^The hypothesis H1 names the unknown group 'Frnce'.\n.*'France'"),
        ("UK > France", {"s": GROUPS, "t": {"UK": {}, "Spain": {}}}, "In the scenario 't', the hypothesis H1 names"),
        ("differs", {"s": {"UK": {}}}, "but there is only one.\n.*simulation.scenarios"),
        ("positive", {"s": {"UK": {}, "all": {}}}, "A group is called 'all'"),
    ],
)
def test_every_scenario_needs_the_groups(expect, scenarios, expected):
    with pytest.raises(InputError) as caught:
        study([expect], scenarios)
    (fault,) = caught.value.diagnostics
    assert caught.match(expected.lstrip("^")) and fault.message.startswith("In the") == expected.startswith("In the")


def written(size, rate, *, is_true=True, scenario="s", runs=400):
    names = scenario, "normal", size, "H1", "path", "X -> Y", "positive", None
    return PowerRow(*names, 0.2, 0.2, is_true, runs, rate, 0, None, rate, 0, 0, 0, is_true_as_stated=is_true)


def said(*rows):
    spec = load_spec({"model": SINGLE_ITEMS, "simulation": {"sizes": [9], "population": {}}}).spec
    return next(power_words.statements(spec, rows, read_power(list(rows), 0.05), has_micom=True))[1]


@pytest.mark.parametrize(
    ("rates", "expected"),
    [  # with 400 runs, two Monte Carlo errors are 4 points
        ({"400": 1, "90": 0.5, "200": 0.85}, "The smallest size tried that gives 80% power is n = 200 (85.0%)."),
        ({"100": 0.3, "200": 0.75}, "No size tried gives 80% power; the most is at n = 200 (75.0%)."),
        ({"100": 0.3, "200": 0.77}, "A power of 77.0% is within two Monte Carlo errors of 80%; more runs would tell."),
        ({"100": 0.8, "150": 0.83, "200": 0.9}, "errors of 80%; n = 200 (90.0%) is clearly above it."),
        ({"100": 0.78, "200": 0.9}, "The power at n = 100 (78.0%) falls short by less than two Monte Carlo errors."),
        ({"150": 0.9, "40/500": 0.6}, "(90.0%). With no fewer rows in all, it is below 80% at n = 40/500 (60.0%)."),
    ],
)
def test_what_is_said_of_the_smallest_size(rates, expected):
    assert said(*(written(size, rate) for size, rate in rates.items())).endswith(expected)


def test_few_runs_settle_nothing():
    assert "within two Monte Carlo errors" in said(written("100", 1, runs=10))


def test_false_alarms_are_never_power_and_too_many_void_it_elsewhere():
    null = written("100", 0.85, is_true=False, scenario="null")
    assert "false alarm" in said(null) and "clearly more often than 0.05" in said(null) and "power" not in said(null)
    text = said(written("100", 0.95), written("200", 0.99), null)
    assert "is n = 200 (99.0%)" in text and "No power is claimed at n = 100" in text
    only_as_estimated = replace(null, is_true=True)
    marked = with_power_marked([written("100", 0.95), written("200", 0.99), only_as_estimated], 0.05)
    assert [row.is_power for row in marked] == [False, True, False]


def test_a_small_product_of_paths_is_true_also_in_a_population_that_is_made_of_rows():
    model = {"constructs": {c: [c.lower()] for c in "XMY"}, "paths": ["X -> M", "M -> Y"], "controls": {"Y": ["c"]}}
    population = {"paths": {"X -> M": 0.05, "M -> Y": 0.05}, "binary": {"c": 0.5}}
    (row,) = rows_of(study([{"effect": "X -> M -> Y", "expect": "positive"}], {"s": {"a": {}}}, model, population), 1)
    assert row.population_value == pytest.approx(0.0025, abs=3e-4) and row.is_true
