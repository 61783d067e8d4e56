"""The `require` line of a check: one comparison of a column with a number, true, false or a verdict."""

import operator
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from plsmga.errors import Diagnostic, quoted, suggestion
from plsmga.spec.schema import Spec
from plsmga.spec.source import KeyPath, Source
from plsmga.spec.spelling import NUMBER
from plsmga.tables import COLUMNS, FLAG_COLUMNS, SIMULATION_TABLES, TEXT_COLUMNS, VERDICTS

_OPERATORS = {
    "<=": operator.le,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
}
_FORM = re.compile(rf"\s*(\w+)\s*({'|'.join(_OPERATORS)})\s*({NUMBER.pattern}|[A-Za-z]+)\s*")


@dataclass(frozen=True)
class Requirement:
    column: str
    operator: str
    value: float | bool | str

    def holds(self, cell: Any) -> bool:
        """An empty cell meets no requirement."""
        return cell is not None and bool(_OPERATORS[self.operator](cell, self.value))


def parse_requirement(text: str) -> Requirement | None:
    found = _FORM.fullmatch(text)
    if not found:
        return None
    value = found[3].lower()
    if found[1] in VERDICTS:
        return Requirement(found[1], found[2], value)
    if NUMBER.fullmatch(value):
        return Requirement(found[1], found[2], float(value))
    return Requirement(found[1], found[2], value == "true") if value in ("true", "false") else None


def check_checks(spec: Spec, source: Source) -> Iterator[Diagnostic]:
    simulated = spec.simulation is not None
    tables = [name for name in COLUMNS if name != "checks" and (name in SIMULATION_TABLES) == simulated]
    for index, check in enumerate(spec.checks):
        place: KeyPath = ("checks", index)
        if check.table not in tables:
            yield source.at((*place, "table"), f"Unknown table {quoted(check.table)}.", suggestion(check.table, tables))
            continue
        requirement = parse_requirement(check.require)
        used: dict[KeyPath, str] = {(*place, "where", column): column for column in check.where}
        used |= {(*place, "require"): requirement.column} if requirement else {}
        for at, column in used.items():
            if column not in COLUMNS[check.table]:
                message = f"The table {check.table} has no column {quoted(column)}."
                yield source.at(at, message, suggestion(column, COLUMNS[check.table]), key="where" in at)
        if fault := _fault(requirement, COLUMNS[check.table]):
            message = f"The requirement {quoted(check.require)} {fault}."
            yield source.at((*place, "require"), message, "Write 'p_adjusted > 0.05' or 'verdict != none'.")


def _fault(requirement: Requirement | None, columns: tuple[str, ...]) -> str:
    if requirement is None:
        return "is not one comparison of a column with a number, true or false"
    if requirement.column not in columns:
        return ""
    if choices := VERDICTS.get(requirement.column):
        sound = requirement.value in choices and requirement.operator in ("==", "!=", "=")
        return "" if sound else f"must compare {requirement.column}, by == or !=, with one of {', '.join(choices)}"
    if requirement.column in TEXT_COLUMNS:
        return "compares a column of text; select rows by it under 'where'"
    if isinstance(requirement.value, bool) != (requirement.column in FLAG_COLUMNS):
        return "compares true or false with a number"
    return ""
