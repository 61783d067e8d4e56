"""Runs simulated data sets through the runner, and counts what each test and interval did."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from plsmga.arrays import Floats
from plsmga.data.dataset import Group
from plsmga.errors import PlsmgaError
from plsmga.pls.parameters import Parameters
from plsmga.resampling.counts import stream
from plsmga.resampling.workers import LocalWorkers
from plsmga.runner.analysis import test_tables
from plsmga.runner.evidence import Evidence
from plsmga.runner.execution import execute
from plsmga.runner.plan import Plan, make_plan
from plsmga.runner.study import prepare
from plsmga.simulation.design import Cell
from plsmga.simulation.distributions import draw_rows
from plsmga.spec.schema import Spec
from plsmga.tables import Row, Tables

# (test, kind, parameter, group_1, group_2)
TestKey = tuple[str | None, ...]


@dataclass
class Tally:
    """Sums over some runs of a cell. They are kept as JSON, so that a study can resume."""

    decisions: dict[TestKey, list[int]]  # runs, rejections, rejections after adjustment
    intervals: Floats  # [group, parameter, method, runs | covered | width]
    failures: Counter[str]
    warnings: Counter[str]  # in how many runs

    def add(self, other: "Tally") -> None:
        for key, counts in other.decisions.items():
            self.decisions[key] = [a + b for a, b in zip(self.decisions.get(key, (0, 0, 0)), counts, strict=True)]
        self.intervals += other.intervals
        self.failures += other.failures
        self.warnings += other.warnings

    def to_json(self) -> list[Any]:
        return [
            list(self.decisions.items()),
            self.intervals.shape,
            self.intervals.ravel().tolist(),
            self.failures,
            self.warnings,
        ]

    @classmethod
    def from_json(cls, stored: list[Any]) -> "Tally":
        decisions, shape, intervals, failures, warnings = stored
        return cls(
            {tuple(key): counts for key, counts in decisions},
            np.reshape(np.array(intervals, dtype=float), shape),
            Counter(failures),
            Counter(warnings),
        )


@dataclass(frozen=True)
class Trials:
    spec: Spec
    parameters: Parameters
    cell: Cell
    truth: Floats  # [group, parameter]: what the estimator reaches in the population

    def plan(self, run: int) -> Plan:
        """A run's data depends on its cell and number alone, not on the other cells or the tests."""
        cell = self.cell
        rng = stream(self.spec.seed, "simulation", cell.scenario, cell.distribution, cell.size, run)
        spec = self.spec.model_copy(update={"seed": int(rng.integers(2**63)), "cross_validation": None})
        rows = {name: draw_rows(rng, cell.correlations[name], n, cell.distribution) for name, n in cell.sizes.items()}
        return make_plan(prepare(spec, self.parameters, [Group.complete(*group) for group in rows.items()]))

    def empty(self) -> Tally:
        return Tally({}, np.zeros((*self.truth.shape, len(self.spec.interval_names), 3)), Counter(), Counter())

    def run(self, runs: range) -> Tally:
        total = self.empty()
        for run in runs:
            try:
                plan = self.plan(run)
                evidence = Evidence(plan.study, execute(plan, LocalWorkers(1)))
            except PlsmgaError as error:
                total.failures[error.diagnostics[0].message] += 1
                continue
            tables = test_tables(plan, evidence)
            warnings = Counter(dict.fromkeys(_warnings(evidence, tables), 1))
            total.add(Tally(_decisions(tables, self.spec.alpha), self._coverage(evidence), Counter(), warnings))
        return total

    def _coverage(self, evidence: Evidence) -> Floats:
        counts = self.empty().intervals
        for g, spread in enumerate(evidence.spreads.values() if self.spec.interval_names else ()):
            for m, interval in enumerate(spread.intervals.values()):
                lower, upper = interval.limits.T
                covered = (lower <= self.truth[g]) & (self.truth[g] <= upper)
                counts[g, :, m] = np.column_stack([~np.isnan(upper - lower), covered, np.nan_to_num(upper - lower)])
        return counts


def _warnings(evidence: Evidence, tables: Tables) -> Iterator[str]:
    """Worded alike in every run, so that they can be counted."""
    yield from evidence.warnings
    study = evidence.study
    flips = np.sum([*study.mirrored.values(), *(draws.flips for draws in evidence.first_level.values())], axis=0)
    for j in np.flatnonzero(flips) if study.estimator.sign != "construct" else ():
        name = study.model.constructs[j]
        yield f"{name} comes out mirrored in a group or a resample; model.sign: construct mends that."
    for table, rows in tables.items():
        for test in (_key(table, row)[0] for row in rows if row["significant"] is None):
            yield f"A {test} test has no decision, so its rate rests on the other runs."


def _decisions(tables: Tables, alpha: float) -> dict[TestKey, list[int]]:
    decisions: dict[TestKey, list[int]] = {}
    for table, rows in tables.items():
        for row in rows:
            if row["significant"] is not None:
                raw = row["significant"] if row.get("p") is None else row["p"] <= alpha
                key = _key(table, row)
                decisions[key] = [1, int(raw), int(row["significant"])]
                any_key = (key[0], None, "any", None, None)
                decisions[any_key] = list(map(max, decisions.pop(any_key, (0, 0, 0)), decisions[key]))
    return decisions


def _key(table: str, row: Row) -> TestKey:
    groups = row.get("group_1"), row.get("group_2")
    if table == "distances":
        return "distance", row["matrix"], row["distance"], *groups
    if table == "invariance":
        return "micom", row["measure"], row["construct"], *groups
    return row["test"], row["kind"], row["parameter"], *groups
