"""Data on which the model cannot be fitted, in the sample or in some resamples."""

import numpy as np
import pandas as pd
import pytest
from support import BLOCKS, analyse, finished, job_of, prepared, survey, where

from plsmga import EstimationError, PlsmgaError

FRAME = survey()
IN_B = FRAME.g == "b"
MODE_B = {"constructs": {**BLOCKS, "X": {"indicators": BLOCKS["X"], "mode": "B"}}}
TWINS = {"constructs": {"X": "x1", "Z": "x2", "M": BLOCKS["M"], "Y": BLOCKS["Y"]}, "paths": "X, Z, M -> Y"}
DISCORDANT = {"constructs": {**BLOCKS, "M": ["m1", "m2"]}, "consistent": True}


def in_b(**columns):
    return FRAME.assign(**{name: FRAME[name].where(~IN_B, values) for name, values in columns.items()})


@pytest.mark.parametrize(
    ("frame", "keys", "code", "expected"),
    [
        (in_b(m2=4), {}, 2, "In group 'b', the indicator 'm2' is constant"),
        (in_b(m2=np.nan), {}, 2, "In group 'b', every value of m2 is missing"),
        (FRAME.head(63), {}, 2, "Group 'b' has too few rows: 3 usable. It needs 4, as Y has 2 predictor"),
        (FRAME, {"data": {"groups": ["a", "c"]}}, 2, "The group 'c' is empty"),
        (FRAME[IN_B], {"tests": "all"}, 2, "There is only one group, 'b'"),
        (FRAME.assign(g=None), {}, 2, "The column 'g' is empty"),
        (
            in_b(x3=2 * FRAME.x1),
            {"model": MODE_B},
            3,
            "In group 'b', the indicators x1, x3 of the Mode B construct X are collinear",
        ),
        (in_b(x2=FRAME.x1), {"model": TWINS}, 3, "In group 'b', the predictors X, Z of Y are collinear"),
        (
            in_b(x2=FRAME.x1),
            {"model": TWINS | {"scheme": "centroid"}},
            3,
            "In group 'b', the predictors X, Z of Y are collinear",
        ),
        (in_b(m2=-FRAME.m1), {}, 3, "In group 'b', M gets no score"),
        (
            in_b(m1=FRAME.x1 + 3 * FRAME.m2.to_numpy()[::-1], m2=FRAME.x1 - 3 * FRAME.m2.to_numpy()[::-1]),
            {"model": DISCORDANT},
            3,
            "PLSc finds no positive reliability for M",
        ),
        (
            FRAME,
            {"model": {"max_iterations": 1}},
            3,
            "In group 'a', the weights do not converge in 1 iteration(s); those of ",
        ),
        (FRAME, {"effects": {"e": "1 / (r2(Y) - r2(Y))"}}, 3, "the effect 'e' has no finite value"),
    ],
)
def test_the_cause_is_named_before_any_resampling(frame, keys, code, expected):
    with pytest.raises(PlsmgaError) as caught:
        prepared(frame, **keys)
    assert expected in str(caught.value) and caught.value.exit_code == code


def with_rare_item(ones):
    return FRAME.assign(x3=FRAME.groupby("g").cumcount().lt(ones).astype(int))


def test_resamples_with_a_constant_rare_item_are_dropped_and_counted():
    bootstrap = {"samples": 400, "inner_samples": 10, "intervals": ["bca", "shi"]}
    ready = prepared(with_rare_item(4), bootstrap=bootstrap, permutation={"samples": 99}, tests="all", max_failed=0.2)
    job = job_of(ready, "bootstrap", "a")
    constant = np.count_nonzero(job.counts(range(400)) @ job.groups[0].rows[:, 2] == 0)
    results = finished(ready)
    row = where(results.resamples, procedure="bootstrap", group_1="a").iloc[0]
    assert constant > 0 and (row.requested, row.used, row.constant_indicator) == (400, 400 - constant, constant)
    assert len(results.draws["a"]) == row.used
    assert where(results.resamples, procedure="shi", group_1="a").requested.item() == 10 * row.used
    assert results.estimates.p.notna().all() and results.intervals.notna().all(axis=None)
    assert results.comparisons.significant.notna().all()
    assert any("resamples failed and were dropped" in text for text in results.warnings)


def test_past_max_failed_the_run_stops_and_names_the_item(project, cli):
    with_rare_item(1).to_csv("data.csv", index=False)
    run = cli("run", "spec.yaml")
    assert run.code == 3 and not (project / "results").exists()
    assert "Too many resamples failed in the bootstrap of 'a'" in run.err
    assert "x3 has the same value in all but 1 row(s)" in run.err
    assert cli("run", "spec.yaml", "--set", "max_failed=0.6").code == 0


def test_an_undefined_p_is_empty_and_announced():
    twins = pd.concat([FRAME.assign(y1=FRAME.x1)])
    model = {"constructs": {"X": "x1", "Y": "y1"}, "paths": "X -> Y"}
    results = analyse(
        twins, model=model, bootstrap={"samples": 50}, permutation={"samples": 50}, tests=["welch", "distance"]
    )
    assert results.comparisons.p.isna().all() and results.comparisons.significant.isna().all()
    assert where(results.distances, distance="geodesic").p.isna().all()
    assert (where(results.distances, distance="euclidean").p == 1).all()
    for table in ("estimates", "comparisons", "distances"):
        assert any(text.startswith(f"In {table}.csv, no test is possible") for text in results.warnings)


def test_the_smallest_possible_group_has_no_jackknife_of_adjusted_r2_and_says_so():
    model = {"constructs": {"X": "x1", "Y": "y1"}, "paths": "X -> Y"}
    results = analyse(FRAME.head(63), model=model, bootstrap={"samples": 50}, max_failed=1)
    assert where(results.intervals, group="b", kind="r2_adjusted", method="bca").lower.isna().all()
    assert any("intervals are left empty" in text for text in results.notes)


def test_no_convergence_names_a_construct_whose_weights_can_move():
    model = {"constructs": {"X": "x1", "Y": ["y1", "y2", "y3"]}, "paths": "X -> Y", "max_iterations": 1}
    with pytest.raises(EstimationError, match="those of Y move most"):
        analyse(survey(), model=model)
