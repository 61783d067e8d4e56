"""Reads a DataFrame, and the files that a library turns into one: SPSS, Stata and Parquet."""

import io
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from hashlib import sha256
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, TypeGuard

import numpy as np
from numpy.typing import NDArray

from plsmga import limits
from plsmga.arrays import Floats
from plsmga.data.header import names_in
from plsmga.data.request import Request, match_columns
from plsmga.data.table import Table, too_many_rows
from plsmga.errors import InputError, PlsmgaError

if TYPE_CHECKING:
    import pandas as pd

# By the kind of file, the display formats that make a number a date, and a date with a time. pyreadstat knows only
# some of each. SPSS counts seconds for both.
_DATE_FORMATS = {
    "sav": (r"([AEJS]?DATE|MOYR|QYR|WKYR)[0-9]*", r"(DATETIME|YMDHMS)[0-9.]*"),
    "dta": (r"%-?t?d.*", r"%-?t[cC].*(YY|DD|dd).*|%-?t[cC]"),
}


def is_frame(data: object) -> "TypeGuard[pd.DataFrame]":
    """Tests for a DataFrame without the slow import of pandas, which whoever made one has done already."""
    return "pandas" in sys.modules and isinstance(data, sys.modules["pandas"].DataFrame)


def read_frame(frame: "pd.DataFrame", file: str, request: Request) -> Table:
    """Rows are numbered from 1."""
    if len(frame) > limits.ROWS:
        raise too_many_rows(file)
    header = names_in(list(frame.columns))
    positions = match_columns(header, request, file)
    columns = {name: _cells(frame.iloc[:, position]) for name, position in positions.items()}
    return Table(file, header, columns, np.arange(1, len(frame) + 1), _cells(frame.iloc[:, 0]))


def digest(table: Table) -> str:
    """A SHA-256 of the cells in use, for data that came from no file."""
    hashed = sha256()
    for name, cells in table.columns.items():
        hashed.update(name.encode())
        hashed.update(repr(cells.tolist()).encode() if cells.dtype == object else cells.tobytes())
    return hashed.hexdigest()


def read_statistics_file(content: bytes, file: str, kind: str, request: Request) -> Table:
    """`kind` is sav or dta. User-missing codes are missing; value labels name the groups."""
    with _library("pyreadstat", "stats", f"a .{kind} file", file) as library, TemporaryDirectory() as folder:
        read, path = getattr(library, f"read_{kind}"), Path(folder, f"data.{kind}")
        path.write_bytes(content)  # it may come from a zip, and the library takes a path
        _, about = read(str(path), metadataonly=True)
        if (about.number_rows or 0) > limits.ROWS:
            raise too_many_rows(file)
        header = names_in(about.column_names)
        stored = {name: about.column_names[i] for name, i in match_columns(header, request, file).items()}
        formats = set(filter(None, about.original_variable_types.values()))
        dates, times = ([name for name in formats if re.fullmatch(form, name)] for form in _DATE_FORMATS[kind])
        frame, about = read(
            str(path),
            usecols=list(stored.values()),
            row_limit=limits.ROWS + 1,
            extra_date_formats=dates,
            extra_datetime_formats=times,
        )
    single = [column for column in frame if about.readstat_variable_types[column] == "float"]
    frame = frame.astype({column: np.float32 for column in single if frame[column].dtype == float})
    table = read_frame(frame, file, request)
    table.header, table.first_cells = header, None
    table.value_labels = {name: about.variable_value_labels.get(column, {}) for name, column in stored.items()}
    return table


def read_parquet(content: bytes, file: str, request: Request) -> Table:
    with _library("pyarrow.parquet", "parquet", "a Parquet file", file) as library:
        source = library.ParquetFile(io.BytesIO(content))
        if source.metadata.num_rows > limits.ROWS:
            raise too_many_rows(file)
        names = source.schema_arrow.names
        wanted = [names[i] for i in match_columns(names_in(names), request, file).values()]
        # As floats, which is what a missing value would make them, long ids would lose their last digits.
        frame = source.read(columns=wanted).to_pandas(ignore_metadata=True, integer_object_nulls=True)
    table = read_frame(frame, file, request)
    table.header, table.first_cells = names_in(names), None
    return table


@contextmanager
def _library(module: str, extra: str, what: str, file: str) -> Iterator[Any]:
    try:
        library = import_module(module)
    except ImportError as error:
        message = f"Reading {what} needs {module.split('.')[0]}, which is not installed."
        help = f'Install plsmga with its extra: pip install ".[{extra}]" in the project\'s folder. Or save it as CSV.'
        raise InputError.of(message, help, file=file) from error
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about classes and attributes, which no value depends on
            yield library
    except (PlsmgaError, MemoryError):
        raise
    except Exception as error:  # these libraries have no common base for their errors
        raise InputError.of(f"Cannot read this as {what}: {error}", "Save the data as CSV.", file=file) from error


def _as_typed(single: Floats) -> Floats:
    """Single precision holds 99.9 as 99.90000153, which would match no missing code, label or bound of a range."""
    values = single.copy()
    for decimals in (4, 3, 2, 1):
        rounded = single.round(decimals)
        np.copyto(values, rounded, where=rounded.astype(np.float32) == single)
    return values


def _cells(column: "pd.Series[Any]") -> NDArray[Any]:
    if column.dtype.kind == "f":
        values = column.to_numpy(dtype=float, na_value=np.nan)
        return _as_typed(values) if str(column.dtype).lower().startswith(("float32", "float[")) else values
    return np.where(column.isna().to_numpy(), None, column.to_numpy(dtype=object))  # type: ignore[call-overload,no-any-return]
