"""The result tables and their columns. A table is a list of rows; an absent key is an empty cell."""

from math import isfinite
from typing import Any

import numpy as np

# Of result folders, as run.json states it.
FORMAT = 1

Row = dict[str, Any]
Tables = dict[str, list[Row]]

_HEADERS = {
    "estimates": "group kind parameter estimate mean se t p",
    "intervals": "group kind parameter method level lower upper",
    "comparisons": "test kind parameter group_1 group_2 estimate_1 estimate_2 difference statistic df"
    " p p_one_sided p_mc_error p_adjusted significant mirrored",
    "omnibus": "test kind parameter statistic p p_mc_error p_adjusted significant mirrored",
    "distances": "matrix distance group_1 group_2 statistic p p_mc_error p_adjusted significant mirrored",
    "invariance": "construct measure group_1 group_2 statistic null_lower null_upper p p_adjusted"
    " significant verdict p_mc_error mirrored",
    "quality": "group measure construct other value",
    "assumptions": "test kind parameter group_1 group_2 statistic p",
    "prediction": "group construct indicator q2_predict rmse mae rmse_lm mae_lm",
    "resamples": "procedure group_1 group_2 requested used constant_indicator singular not_converged inadmissible",
    "rejections": "scenario distribution size test kind parameter group_1 group_2 runs rate rate_adjusted"
    " se se_adjusted groups_differ",
    "coverage": "scenario distribution size group kind parameter method runs coverage width se population_value",
    "checks": "name severity rows failed_rows passed",
}
COLUMNS = {table: tuple(header.split()) for table, header in _HEADERS.items()}
SIMULATION_TABLES = ("rejections", "coverage")
BATCH_COLUMNS = ("spec", "dataset")

FLAG_COLUMNS = frozenset({"significant", "mirrored", "passed", "groups_differ"})
COUNT_COLUMNS = frozenset({*COLUMNS["resamples"][3:], "rows", "failed_rows", "runs"})
KEY_COLUMNS = frozenset(
    [
        "spec",
        "dataset",
        "group",
        "group_1",
        "group_2",
        "kind",
        "parameter",
        "method",
        "test",
        "matrix",
        "distance",
        "construct",
        "measure",
        "other",
        "indicator",
        "procedure",
        "name",
        "scenario",
        "distribution",
        "size",
    ]
)
TEXT_COLUMNS = KEY_COLUMNS | {"verdict", "severity"}


def cell(value: Any) -> Any:
    """A plain Python value for a row; None where a number is undefined."""
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not isfinite(value) else value


def make_rows(count: int, **columns: Any) -> list[Row]:
    """Rows from columns, each a list or array of `count` values, or one value for all rows."""
    lists = [
        list(map(cell, values.tolist() if isinstance(values, np.ndarray) else values))
        if isinstance(values, list | np.ndarray)
        else [cell(values)] * count
        for values in columns.values()
    ]
    return [dict(zip(columns, values, strict=True)) for values in zip(*lists, strict=True)]


def select(rows: list[Row], **wanted: Any) -> list[Row]:
    return [row for row in rows if all(row.get(column) == value for column, value in wanted.items())]


def distinct(rows: list[Row], *columns: str) -> list[tuple[Any, ...]]:
    """The combinations of these columns that occur, in order."""
    return list(grouped(rows, *columns))


def grouped(rows: list[Row], *columns: str) -> dict[tuple[Any, ...], list[Row]]:
    groups: dict[tuple[Any, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row.get(column) for column in columns), []).append(row)
    return groups


def columns_of(table: str, rows: list[Row]) -> tuple[str, ...]:
    """A batch's stacked rows lead with their spec and data set."""
    return (BATCH_COLUMNS if rows and "dataset" in rows[0] else ()) + COLUMNS[table]
