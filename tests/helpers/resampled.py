"""A real study whose draws and rows are written out, and its caveats."""

from collections import Counter
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
from helpers.written_rows import tables_from
from support import prepared

from plsmga.analyses.estimates.draw_findings import (
    Estimate,
)
from plsmga.analyses.group_tests.findings import (
    caveats_of_test_results,
)
from plsmga.analyses.interface import Plan, Run
from plsmga.analyses.registry import ANALYSES
from plsmga.pls.status import Failure, Status
from plsmga.resampling.job import Draws

PAIR = {"group_1": "a", "group_2": "b"}
PATH, R2 = Estimate("b", "path", "X -> Y"), Estimate("a", "r2", "Y")
PERCENTILE = {"samples": 99, "intervals": ["percentile"]}


def resamples_of(draws=None, sign="none", at_edge=(), heavy=(), weak=None, mirrored=False, model=None, **keys):
    """Two groups and X -> Y, where Y is a single item. If `mirrored`, X comes out so in the smaller one."""
    y, noise = np.random.default_rng(0).normal(size=(2, 30))
    frame = pd.DataFrame(
        {"x1": y + 0.1 * noise, "x2": y + noise, "y": y, "age": np.arange(30) % 7, "g": ["a"] * 20 + ["b"] * 10}
    )
    model = {"constructs": {"X": ["x1", "x2"], "Y": ["y"]}, "paths": ["X -> Y"], "sign": sign, **(model or {})}
    study = prepared(frame, model=model, **keys).plan.study
    flags = np.array([[False, mirrored], [False, False]])
    study, errors_and_intervals = replace(study, signs=replace(study.signs, flipped=flags)), {}
    vars(study)["weak_constructs"] = weak or {}
    for group in "ab":
        names = [Estimate(group, parameter.kind, parameter.label) for parameter in study.parameters.all]
        edges = {method: [(method, name) in at_edge for name in names] for method in study.spec.interval_names}
        errors_and_intervals[group] = SimpleNamespace(
            intervals={m: SimpleNamespace(at_edge=edge) for m, edge in edges.items()},
            heavy_tailed=[name in heavy for name in names],
        )
    return SimpleNamespace(study=study, draws=draws or {}, errors_and_intervals=errors_and_intervals)


def resampled(requested=1000, failed=0, flips=(0, 0)):
    """Those that fail do so for a constant x2."""
    failures = +Counter({Failure(Status.constant_indicator, 1): failed})
    return Draws(np.empty((0, 0)), np.empty(0, dtype=bool), requested, failures, np.array(flips))


def found(resamples, tables=None, cells=None):
    """The caveats of all analyses. `cells` changes rows of the estimates, by their Estimate."""
    study = resamples.study
    names = [Estimate(group.name, p.kind, p.label) for group in study.reported_groups for p in study.parameters.all]
    sound = {"estimate": 0.5, "mean": 0.5, "se": 0.1, "p": 0.01}
    estimates = [vars(name) | sound | (cells or {}).get(name, {}) for name in names]
    run = Run(Plan(study, {}, [], {}), None, resamples, tables_from(tables, estimates=estimates))
    return [*(caveat for analysis in ANALYSES for caveat in analysis.caveats(run)), *caveats_of_test_results(run)]


def row(test, significant=True, kind="loading", parameter="X -> x1", p=0.03, **cells):
    names = {"test": test, "kind": kind, "parameter": parameter, **PAIR}
    return {**names, "significant": significant, "p": p, "p_adjusted": p, **cells}
