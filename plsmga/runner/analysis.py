"""One analysis, from its plan to its tables. A simulation runs the same on each simulated data set."""

from dataclasses import dataclass
from time import perf_counter

from plsmga.runner import group_tables
from plsmga.runner.evidence import Evidence
from plsmga.runner.execution import Progress, execute
from plsmga.runner.plan import Plan
from plsmga.runner.sensitivity import with_sensitivity
from plsmga.tables import Tables
from plsmga.workers.interface import Workers
from plsmga.workers.threads import one_thread


@dataclass(frozen=True)
class Analysis:
    plan: Plan
    evidence: Evidence
    tables: Tables
    timings: dict[str, float]


def test_tables(plan: Plan, evidence: Evidence) -> Tables:
    tables: Tables = {}
    for test in plan.tests.values():
        tables.setdefault(test.table, []).extend(test.rows(evidence))
    return tables


def analyse(plan: Plan, workers: Workers, progress: Progress | None = None) -> Analysis:
    started = perf_counter()
    evidence = Evidence(plan.study, execute(plan, workers, progress))
    resampled = perf_counter()
    with one_thread():
        tables = {name: make(evidence) for name, make in group_tables.TABLES.items() if name in plan.tables}
        tables |= with_sensitivity(evidence, test_tables(plan, evidence))
    timings = {"resampling": resampled - started, "tables": perf_counter() - resampled}
    return Analysis(plan, evidence, tables, timings)
