"""A permuted group that lacks a rare value fails, also where standardizing or rescaling would hide it."""

import numpy as np
import pandas as pd
import pytest
import yaml
from plain import z
from plain_stages import frame_of, plain_stages
from support import BLOCKS, ROOT, finished, job_of, one, prepared, survey

from plsmga.resampling.counts import fold_numbers

CASE = ROOT / "tests/cases/conclusions/rare_category"
ROW, COUNT = np.arange(200), 120
COMMON = survey({"a": 90, "b": 110}).assign(half=ROW % 2, w=1 + ROW % 3)
# One row in the first group and three in the second, so that centring gives the other rows two different numbers.
RARE = np.isin(ROW, [1, 101, 103, 105])
CONTROL = {"controls": {"Y": ["c"]}}
CELLS = {"constructs": BLOCKS | {"H": ["half"], "C": ["c"]}, "paths": ["X, M, H, C, H * C -> Y"]}
SQUARE = {"constructs": BLOCKS | {"C": ["c"]}, "paths": ["X, M, C, C * C -> Y"]}
# The model, and a column c of which each group needs one of the rare rows.
CASES = {
    "category": (CONTROL, np.where(RARE, "yes", "no")),
    "reference": (CONTROL, np.where(RARE, "a", np.where(ROW % 2, "b", "c"))),
    "number": (CONTROL, 1.0 * RARE),
    "item": ({"constructs": BLOCKS | {"M": ["m1", "m2", "c"]}}, 1 * RARE),
    "collinear": ({"controls": {"Y": ["c", "half"]}}, np.where(RARE, 0, ROW % 2)),
    "cell": (CELLS, np.where(ROW % 2, RARE, ROW % 4 == 0) * 1),
    "square": (SQUARE, np.where(RARE, 2, ROW % 2)),
}


def permutations(model, column, test="permutation", standardize=True, **data):
    """The job, and which of its pooled rows are the rare ones."""
    frame = COMMON.assign(c=column)
    ready = prepared(frame, model=model, data=data, tests=[test], permutation={"standardize": standardize})
    rows = np.vstack([sample.rows for sample in ready.plan.study.groups])
    rare = pd.MultiIndex.from_arrays(rows.T[:2]).isin(list(zip(frame.x1[RARE], frame.x2[RARE], strict=True)))
    return job_of(ready, "permutation", "a", "b"), rare


@pytest.mark.parametrize(
    "keys", [{}, {"weight": "w"}, {"weight": "w", "standardize": False}], ids=["standardized", "both", "rescaled"]
)
@pytest.mark.parametrize(("model", "column"), CASES.values(), ids=CASES)
def test_just_the_permutations_that_lack_a_rare_value_fail(model, column, keys):
    job, rare = permutations(model, column, **keys)
    in_second = job.labels(range(COUNT))[1:, rare].sum(axis=1)
    expected = (in_second > 0) & (in_second < 4)
    draws = job.run(range(COUNT))["permutation"]
    assert list(draws.usable) == list(expected) and draws.failures.total() == np.count_nonzero(~expected) > 0


def test_the_studentized_test_fails_where_a_fold_holds_all_of_a_groups_rare_rows():
    job, rare = permutations(*CASES["category"], test="studentized")
    labels = job.labels(range(COUNT))
    folds = fold_numbers(job.stream("within studentized", range(COUNT)), labels, 20)
    expected = [
        all(len(set(fold[rare & (label == g)])) > 1 for g in (0, 1)) for label, fold in zip(labels, folds, strict=True)
    ]
    assert list(job.run(range(COUNT))["studentized"].usable) == expected[1:] and any(expected)


def test_a_rare_categorys_statistic_rests_on_the_permutations_that_have_it():
    frame, model = pd.read_csv(CASE / "data.csv"), yaml.safe_load((CASE / "spec.yaml").read_text())["model"]
    keys = {"model": model, "tests": ["permutation"], "compare": ["control"]}
    ready = prepared(frame, permutation={"samples": 199}, **keys)
    study, results = ready.plan.study, finished(ready)
    rows = np.vstack([np.where(study.model.dummies, s.rows - s.rows.mean(axis=0), z(s.rows)) for s in study.groups])
    has_it = np.concatenate([sample.rows[:, -1] == 1 for sample in study.groups])
    observed, *null = (
        np.subtract(
            *(
                plain_stages(frame_of(study.model, rows[labels == g]), model).values["control", "c = yes -> Y"]
                for g in (0, 1)
            )
        )
        for labels in job_of(ready, "permutation", "a", "b").labels(range(199))
        if len(set(labels[has_it])) == 2
    )
    assert one(results.comparisons, "statistic", kind="control") == pytest.approx(observed / np.std(null, ddof=1))
    assert one(results.resamples, "constant_indicator", procedure="permutation") == 199 - len(null) > 0
    raw = finished(prepared(frame, permutation={"samples": 199, "standardize": False}, **keys))
    pd.testing.assert_frame_equal(results.resamples, raw.resamples)


@pytest.mark.parametrize("data", [{}, {"id": "team"}], ids=["rows", "teams"])
def test_ordinary_data_is_fitted_once(data):
    frame = survey({"a": 90, "b": 110}, likert=True).assign(c=np.array(["a", "b", "c"])[ROW % 3], team=ROW // 5)
    ready = prepared(frame, model=CONTROL, data=data, tests=["permutation"])
    assert job_of(ready, "permutation", "a", "b").fits_each == 2
