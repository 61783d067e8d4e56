"""The `require` line of a check: one comparison of a column with a number, true, false or a verdict."""

import operator
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from plsmga.errors import Diagnostic, quoted, suggestion
from plsmga.spec.schema import Spec
from plsmga.spec.source import KeyPath, Source
from plsmga.spec.spelling import NUMBER
from plsmga.tables import GROUPING, Column, Row

_OPERATORS = {
    "<=": operator.le,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
}
_FORM = re.compile(rf"\s*(\w+)\s*({'|'.join(_OPERATORS)})\s*({NUMBER.pattern}|[A-Za-z_]+)\s*")


@dataclass(frozen=True)
class Requirement:
    column: str
    operator: str
    value: float | bool | str

    def holds(self, cell: Any) -> bool:
        """An empty cell meets no requirement."""
        return cell is not None and bool(_OPERATORS[self.operator](cell, self.value))


def parse_requirement(text: str) -> Requirement | None:
    match = _FORM.fullmatch(text)
    if not match:
        return None
    value = match[3].lower()
    if NUMBER.fullmatch(value):
        return Requirement(match[1], match[2], float(value))
    return Requirement(match[1], match[2], {"true": True, "false": False}.get(value, value))


def check_checks(spec: Spec, source: Source, row_classes: Iterable[type[Row]]) -> Iterator[Diagnostic]:
    """The faults of the spec's checks, which can name these tables."""
    stacked = {GROUPING: Column(GROUPING, str)} if spec.data.groupings else {}
    tables = {cls.table: stacked | cls.columns_for(spec) for cls in row_classes}
    for index, check in enumerate(spec.checks):
        place: KeyPath = ("checks", index)
        if check.table not in tables:
            yield source.at((*place, "table"), f"Unknown table {quoted(check.table)}.", suggestion(check.table, tables))
            continue
        requirement = parse_requirement(check.require)
        used: dict[KeyPath, str] = {(*place, "where", column): column for column in check.where}
        used |= {(*place, "require"): requirement.column} if requirement else {}
        for at, column in used.items():
            if column not in tables[check.table]:
                message = f"The table {check.table} has no column {quoted(column)}."
                yield source.at(at, message, suggestion(column, tables[check.table]), key="where" in at)
        if fault := _fault(requirement, tables[check.table]):
            message = f"The requirement {quoted(check.require)} {fault}."
            yield source.at((*place, "require"), message, "Write 'p_adjusted > 0.05' or 'verdict != none'.")


def _fault(requirement: Requirement | None, columns: Mapping[str, Column]) -> str:
    malformed = "is not one comparison of a column with a number, true or false"
    if requirement is None:
        return malformed
    if not (column := columns.get(requirement.column)):
        return ""
    if column.choices:
        sound = requirement.value in column.choices and requirement.operator in ("==", "!=", "=")
        return "" if sound else f"must compare {column.name}, by == or !=, with one of {', '.join(column.choices)}"
    if isinstance(requirement.value, str):
        return malformed
    if column.holds is str:
        return "compares a column of text; select rows by it under 'where'"
    if isinstance(requirement.value, bool) != (column.holds is bool):
        return "compares true or false with a number"
    return ""
