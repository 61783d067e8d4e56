"""Evaluates the spec's checks on the result tables."""

from dataclasses import dataclass
from math import isclose
from typing import Any

from plsmga.errors import Diagnostic, listing
from plsmga.spec.requirements import parse_requirement
from plsmga.spec.schema import Check, Spec
from plsmga.spec.source import Source
from plsmga.spec.spelling import NUMBER, group_label
from plsmga.spec.structure import ARROW
from plsmga.tables import COLUMNS, KEY_COLUMNS, Row, Tables


@dataclass(frozen=True)
class CheckResult:
    name: str
    severity: str
    rows: int
    failed_rows: int
    failure: Diagnostic | None

    @property
    def row(self) -> Row:
        return {name: getattr(self, name) for name in COLUMNS["checks"]}

    @property
    def passed(self) -> bool:
        return self.failure is None

    @property
    def blocks(self) -> bool:
        return not self.passed and self.severity == "error"


def run_checks(spec: Spec, source: Source, tables: Tables) -> list[CheckResult]:
    results = []
    for index, check in enumerate(spec.checks):
        requirement = parse_requirement(check.require)
        assert requirement is not None
        name = check.name or f"{check.table}: {check.require}"
        rows = [row for row in tables.get(check.table, []) if _selected(row, check)]
        failed = [row for row in rows if not requirement.holds(row.get(requirement.column))]
        failure = None
        if failed:
            cases = [f"{_key(row, check.table)} has {_show(row.get(requirement.column))}" for row in failed[:100]]
            message = f"The check '{name}' fails: {check.require} is false in {len(failed):,} of {len(rows):,} rows."
            failure = source.at(("checks", index), f"{message} {listing(cases, 3)}.")
        elif not rows:
            message = f"The check '{name}' fails: it selects no row of {check.table}."
            failure = source.at(
                ("checks", index), message, "Compare its 'where' with the table, and see that the test is run."
            )
        results.append(CheckResult(name, check.severity, len(rows), len(failed), failure))
    return results


def _selected(row: Row, check: Check) -> bool:
    return all(
        any(_matches(row.get(column), value) for value in (wanted if wanted is not None else (None,)))
        for column, wanted in check.where.items()
    )


def _matches(cell: Any, wanted: Any) -> bool:
    text = "" if wanted is None else group_label(str(wanted))
    if cell is None:
        return text == ""
    if isinstance(cell, bool):
        return text.lower() == str(cell).lower()
    if isinstance(cell, str):
        return [group_label(part) for part in ARROW.split(cell)] == [group_label(part) for part in ARROW.split(text)]
    return bool(NUMBER.fullmatch(text)) and isclose(cell, float(text), rel_tol=1e-12)


def _key(row: Row, table: str) -> str:
    return "[" + " | ".join(row[column] for column in COLUMNS[table] if column in KEY_COLUMNS and row.get(column)) + "]"


def _show(value: Any) -> str:
    return "no value" if value is None else str(value).lower() if isinstance(value, bool | str) else f"{value:.4g}"
