"""The result tables and their columns. A table is a list of rows; an absent key is an empty cell."""

from dataclasses import dataclass
from math import isfinite
from typing import Any

import numpy as np

Row = dict[str, Any]
Tables = dict[str, list[Row]]

_HEADERS = {
    "estimates": "group kind parameter estimate mean se t p p_adjusted",
    "intervals": "group kind parameter method level lower upper",
    "comparisons": "test kind parameter group_1 group_2 estimate_1 estimate_2 difference statistic df"
    " p p_one_sided p_mc_error p_adjusted significant mirrored",
    "differences": "kind parameter group_1 group_2 estimate_1 estimate_2 difference se df t p p_adjusted significant"
    " lower upper p_equivalence conclusion mirrored robust",
    "sensitivity": "variant kind parameter group_1 group_2 estimate_1 estimate_2 difference se df p p_adjusted holds",
    "omnibus": "test kind parameter statistic p p_mc_error p_adjusted significant mirrored",
    "distances": "matrix distance group_1 group_2 statistic p p_mc_error p_adjusted significant mirrored",
    "invariance": "construct measure group_1 group_2 statistic null_lower null_upper p p_adjusted"
    " significant verdict p_mc_error mirrored p_jackknife p_jackknife_adjusted p_all_constructs",
    "slope_regions": "group parameter moderator lower upper significant sign share",
    "quality": "group measure construct other value",
    "fit": "group model measure value null_upper p",
    "validity": "group measure construct other value upper",
    "assumptions": "test kind parameter group_1 group_2 statistic p",
    "prediction": "group construct indicator q2_predict rmse mae rmse_lm mae_lm",
    "resamples": "procedure group_1 group_2 requested used constant_indicator singular not_converged inadmissible",
    "rejections": "scenario distribution size test kind parameter group_1 group_2 runs rate rate_adjusted"
    " se se_adjusted groups_differ rate_none rate_equivalent rate_unwarned rate_robust",
    "coverage": "scenario distribution size group kind parameter method runs coverage width se population_value",
    "checks": "name severity rows failed_rows passed",
}
COLUMNS = {table: tuple(header.split()) for table, header in _HEADERS.items()}
TEST_TABLES = ("invariance", "distances", "omnibus", "differences", "comparisons")
# The columns that name one parameter in one pair of groups.
COMPARISON = ("kind", "parameter", "group_1", "group_2")
SIMULATION_TABLES = ("rejections", "coverage")
BATCH_COLUMNS = ("spec", "dataset")

FLAG_COLUMNS = frozenset({"significant", "mirrored", "passed", "groups_differ", "robust", "holds"})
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
        "variant",
        "matrix",
        "distance",
        "construct",
        "measure",
        "other",
        "indicator",
        "moderator",
        "model",
        "procedure",
        "name",
        "scenario",
        "distribution",
        "size",
    ]
)
# Decisions in words, with the values that each can have.
VERDICTS = {"verdict": ("full", "partial", "none"), "conclusion": ("different", "equivalent", "inconclusive")}
TEXT_COLUMNS = KEY_COLUMNS | {*VERDICTS, "severity"}


@dataclass(frozen=True)
class Family:
    """The tests that were adjusted together. A test's row holds its own under `family`, which no file shows."""

    size: int
    adjustment: str  # as applied, which need not be what the spec says
    permutations: int = 0
    permutations_needed: int = 0  # if there were too few for any rejection


def is_decided(row: Row) -> bool:
    """Whether a test has a result, and could have rejected."""
    return row["significant"] is not None and not ("family" in row and row["family"].permutations_needed)


def rows_of_tests(tables: Tables) -> list[Row]:
    """Each has its `test`, also where the file has no such column."""
    return [row for table in TEST_TABLES for row in tables.get(table, [])]


def subject_of(row: Row) -> tuple[str, str]:
    """What a test's row is about, as a kind and a parameter."""
    columns = {"distance": ("matrix", "distance"), "micom": ("measure", "construct")}
    kind, parameter = columns.get(row["test"], ("kind", "parameter"))
    return row[kind], row[parameter]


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
