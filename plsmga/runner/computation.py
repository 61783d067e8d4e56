"""Fills the result tables from the resamples."""

from collections.abc import Iterable

from plsmga.analyses.interface import GroupTest, Plan, Table
from plsmga.runner.plan import planned_analyses, planned_tables
from plsmga.study.resampling_results import ResamplingResults
from plsmga.tables import Row, Tables
from plsmga.workers.threads import one_thread


def compute_tables(plan: Plan, resamples: ResamplingResults) -> Tables:
    analyses = planned_analyses(plan)
    with one_thread():
        tables = fill(resamples, (table for analysis in analyses for table in planned_tables(plan, analysis)))
        for analysis in analyses:
            tables = analysis.revise(tables)
        for table in (table for analysis in analyses for table in analysis.derived_tables if table.applies(plan)):
            tables = tables.with_rows(table.row, table.compute(resamples, tables))
    return tables


def fill(resamples: ResamplingResults, tables: Iterable[Table | GroupTest]) -> Tables:
    rows: dict[type[Row], list[Row]] = {}
    for table in tables:
        rows.setdefault(table.row, []).extend(table.compute(resamples))
    return Tables(rows)
