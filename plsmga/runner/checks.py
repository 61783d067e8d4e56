"""Evaluates the spec's checks on the result tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import isclose
from typing import Any, Literal

from plsmga.errors import Diagnostic, listing
from plsmga.spec.requirements import parse_requirement
from plsmga.spec.schema import Check, Spec
from plsmga.spec.source import Source
from plsmga.spec.spelling import NUMBER, group_label, plain_date
from plsmga.spec.structure import ARROW
from plsmga.tables import GROUPING, Names, Row, Tables, result_table


@result_table("checks", since="0.1.0")
class CheckRow(Row):
    name: str
    severity: Literal["error", "warning"]
    rows: int
    failed_rows: int
    passed: bool


@dataclass(frozen=True)
class CheckResult:
    name: str
    severity: Literal["error", "warning"]
    rows: int
    failed_rows: int
    failure: Diagnostic | None

    @property
    def row(self) -> CheckRow:
        return CheckRow(self.name, self.severity, self.rows, self.failed_rows, self.passed)

    @property
    def passed(self) -> bool:
        return self.failure is None

    @property
    def blocks(self) -> bool:
        return not self.passed and self.severity == "error"


@dataclass(frozen=True)
class _StackedRow:
    """A row as the stacked table of data.groupings has it."""

    grouping: str | None
    row: Row

    def cell(self, column: str) -> Any:
        return self.grouping if column == GROUPING and column not in self.row.columns else self.row.cell(column)

    @property
    def key_cells(self) -> Names:
        return (self.grouping, *self.row.key_cells) if self.grouping else self.row.key_cells


def run_checks(spec: Spec, source: Source, tables: Tables) -> list[CheckResult]:
    return run_checks_by_grouping(spec, source, [(None, tables)])


def run_checks_by_grouping(spec: Spec, source: Source, parts: Sequence[tuple[str | None, Tables]]) -> list[CheckResult]:
    results = []
    for index, check in enumerate(spec.checks):
        requirement = parse_requirement(check.require)
        assert requirement is not None
        name = check.name or f"{check.table}: {check.require}"
        stacked = (_StackedRow(by, row) for by, tables in parts for row in tables[Row] if row.table == check.table)
        rows = [row for row in stacked if _selected(row, check)]
        failed = [row for row in rows if not requirement.holds(row.cell(requirement.column))]
        failure = None
        if failed:
            cases = [f"[{' | '.join(r.key_cells)}] has {_show(r.cell(requirement.column))}" for r in failed[:100]]
            message = f"The check '{name}' fails: {check.require} is false in {len(failed):,} of {len(rows):,} rows."
            failure = source.at(("checks", index), f"{message} {listing(cases, 3)}.")
        elif not rows:
            message = f"The check '{name}' fails: it selects no row of {check.table}."
            help = "Compare its 'where' with the table, and see that the test is run."
            failure = source.at(("checks", index), message, help)
        results.append(CheckResult(name, check.severity, len(rows), len(failed), failure))
    return results


def _selected(row: _StackedRow, check: Check) -> bool:
    wanted = {column: (None,) if values is None else values for column, values in check.where.items()}
    return all(any(_matches(row.cell(column), value) for value in values) for column, values in wanted.items())


def _matches(cell: Any, wanted: Any) -> bool:
    text = "" if wanted is None else group_label(str(wanted))
    if cell is None:
        return text == ""
    if isinstance(cell, bool):
        return text.lower() == str(cell).lower()
    if isinstance(cell, str):
        return _names_in(cell) == _names_in(text)
    return bool(NUMBER.fullmatch(text)) and isclose(cell, float(text), rel_tol=1e-12)


def _names_in(text: str) -> list[str]:
    return [plain_date(group_label(name)) for name in ARROW.split(text)]


def _show(value: Any) -> str:
    return "no value" if value is None else str(value).lower() if isinstance(value, bool | str) else f"{value:.4g}"
