"""Reads a data frame of an .rds or .RData file. Only the wanted columns are looked into."""

from collections.abc import Callable
from datetime import UTC, date, datetime, timedelta, tzinfo
from math import floor, isfinite, prod
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
from numpy.typing import NDArray

from plsmga import limits
from plsmga.data.formats.choice import choose_table
from plsmga.data.formats.r_objects import RObject, parse
from plsmga.data.formats.r_stream import NA_INTEGER
from plsmga.data.header import names_in
from plsmga.data.request import Request, match_columns
from plsmga.data.table import Table, object_array, too_many_rows
from plsmga.errors import InputError, quoted

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_NA_INTEGER64 = -(2**63)


class _NoColumnOfValues(Exception):
    """Carries what the column is instead."""


def read_r_data(content: bytes, file: str, request: Request) -> Table:
    """`content` is unpacked. Rows are numbered from 1."""
    try:
        saved = parse(content)
        objects = {"": saved} if saved.inherits("data.frame") else saved.by_name()
        frames = {name: value for name, value in objects.items() if value.inherits("data.frame")}
        name = choose_table("data frame", list(frames), lambda name: request.score(_names(frames[name])), request, file)
        return _table(frames[name], file, request)
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError) as error:  # damage shows in any of these
        help = "Save it again in R with saveRDS, or save the data as CSV."
        raise InputError.of(f"Cannot read this as R data: {error}.", help, file=file) from error


def _names(frame: RObject) -> list[str]:
    return names_in(frame.attribute("names").texts())


def _row_count(frame: RObject) -> int:
    names = frame.attribute("row.names")
    only_counted = names.kind == "integer" and len(names.values) == 2 and names.values[0] == NA_INTEGER
    return abs(int(names.values[1])) if only_counted else len(names.values)


def _table(frame: RObject, file: str, request: Request) -> Table:
    if (rows := _row_count(frame)) > limits.ROWS:
        raise too_many_rows(file)
    table = Table(file, _names(frame), {}, np.arange(1, rows + 1))
    for name, position in match_columns(table.header, request, file).items():
        column, is_asked_for = frame.values[position], name in (request.names or ())
        try:
            table.columns[name] = _cells(column, rows)
        except _NoColumnOfValues as what:
            if is_asked_for:
                message = f"The column {quoted(name)} is {what}, but plsmga needs one number or word in each row."
                help = "In R, give each of its parts a plain column of its own, or save the data as CSV."
                raise InputError.of(message, help, file=file) from None
            continue
        if labels := _value_labels(column):
            table.value_labels[name] = labels
        if is_asked_for and column.inherits("POSIXct") and _time_zone(column) is None:
            table.warnings.append(
                f"{file}: the times in {name} name no known time zone, and were read in this computer's, as R does."
                " To get the same labels everywhere, make them dates or text in R."
            )
    if table.columns:
        table.first_cells = _first_cells(frame, rows)
    return table


def _first_cells(frame: RObject, rows: int) -> NDArray[Any] | None:
    try:
        return _cells(frame.values[0], rows)
    except _NoColumnOfValues:
        return None


def _cells(column: RObject, rows: int) -> NDArray[Any]:
    """A factor gives its labels, and haven's user-missing codes are missing."""
    if column.kind == "list":
        raise _NoColumnOfValues("a data frame" if column.inherits("data.frame") else "a list")
    if (width := prod(map(int, column.attribute("dim").values[1:]))) != 1:
        raise _NoColumnOfValues(f"a matrix of {width} columns")
    if column.kind == "other" or len(column.values) != rows:
        raise _NoColumnOfValues("a special kind of R object")
    cells = _plain_cells(column)
    if column.inherits("factor"):
        levels = dict(enumerate(column.attribute("levels").texts(), 1))
        return object_array([levels.get(code) for code in cells.tolist()])
    if column.inherits("Date"):
        return _each_finite(cells, lambda days: date(1970, 1, 1) + timedelta(floor(days)))
    if column.inherits("POSIXct"):
        zone = _time_zone(column)
        return _each_finite(cells, lambda seconds: (_EPOCH + timedelta(seconds=seconds)).astimezone(zone))
    if column.inherits("haven_labelled_spss") or column.inherits("labelled_spss"):
        cells[_user_missing(cells, column)] = np.nan if cells.dtype == float else None
    return cells


def _plain_cells(vector: RObject) -> NDArray[Any]:
    if vector.kind == "text":
        return object_array(vector.texts())
    values = np.asarray(vector.values)
    if vector.inherits("integer64"):  # bit64 keeps long whole numbers, such as ids, in the bytes of doubles
        values = values.astype(float).view(np.int64)
        return np.where(values == _NA_INTEGER64, np.array(None), values)
    if vector.kind in ("integer", "logical"):
        return np.where(values == NA_INTEGER, np.array(None), values != 0 if vector.kind == "logical" else values)
    # R's NA, tagged or not, is a NaN of the kind that makes arithmetic warn.
    values = values.astype(float)
    return np.where(np.isnan(values), np.nan, values)


def _each_finite(numbers: NDArray[Any], convert: Callable[[float], date]) -> NDArray[Any]:
    def converted(number: float) -> date | float:
        try:
            return convert(number)
        except (OverflowError, OSError, ValueError):  # beyond the calendar
            return number

    known = {number: converted(number) for number in set(numbers.tolist()) if number is not None and isfinite(number)}
    return object_array([known.get(number) for number in numbers.tolist()])


def _time_zone(column: RObject) -> tzinfo | None:
    name = next(iter(column.attribute("tzone").texts()), None)
    try:
        return UTC if name in ("UTC", "GMT") else ZoneInfo(name) if name else None
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return None


def _user_missing(cells: NDArray[Any], column: RObject) -> list[bool]:
    codes = set(_plain_cells(column.attribute("na_values")).tolist())
    ends = _plain_cells(column.attribute("na_range")).tolist()
    return [cell in codes or bool(ends and cell is not None and ends[0] <= cell <= ends[1]) for cell in cells.tolist()]


def _value_labels(column: RObject) -> dict[Any, str]:
    """Those of haven and its relatives, or of foreign's read.spss, by value."""
    labels = column.attributes.get("labels") or column.attribute("value.labels")
    if column.inherits("factor") or labels.kind in ("list", "other"):
        return {}
    pairs = zip(_plain_cells(labels).tolist(), labels.attribute("names").texts(), strict=False)
    return {value: label for value, label in pairs if label and value is not None and value == value}
