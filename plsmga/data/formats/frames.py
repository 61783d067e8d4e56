"""Reads a DataFrame, and the files that a library turns into one: SPSS, Stata, R and Parquet."""

import io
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
from plsmga.data.formats.choice import choose_table
from plsmga.data.header import Request, match_columns, names_in
from plsmga.data.table import Table, too_many_rows
from plsmga.errors import InputError, PlsmgaError

if TYPE_CHECKING:
    import pandas as pd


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
        frame, about = read(str(path), usecols=list(stored.values()), row_limit=limits.ROWS + 1)
    table = read_frame(frame, file, request)
    table.header, table.first_cells = header, None
    table.value_labels = {name: about.variable_value_labels.get(column, {}) for name, column in stored.items()}
    return table


def read_r_data(content: bytes, file: str, request: Request) -> Table:
    """`content` is unpacked. A factor is read as its labels."""
    with _library("rdata", "r", "R data", file) as library:
        saved_with_names = content.startswith(b"RD")
        parsed = library.parser.parse_data(content, extension=".rda" if saved_with_names else ".rds")
        saved = library.conversion.convert(parsed)
    objects = saved if isinstance(saved, dict) else {"": saved}
    frames = {str(name): value for name, value in objects.items() if is_frame(value)}
    name = choose_table("data frame", list(frames), lambda name: request.score(list(frames[name])), request, file)
    return read_frame(frames[name], file, request)


def read_parquet(content: bytes, file: str, request: Request) -> Table:
    with _library("pyarrow.parquet", "parquet", "a Parquet file", file) as library:
        source = library.ParquetFile(io.BytesIO(content))
        if source.metadata.num_rows > limits.ROWS:
            raise too_many_rows(file)
        names = source.schema_arrow.names
        wanted = [names[i] for i in match_columns(names_in(names), request, file).values()]
        frame = source.read(columns=wanted).to_pandas(ignore_metadata=True)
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


def _cells(column: "pd.Series[Any]") -> NDArray[Any]:
    if column.dtype.kind == "f":
        return column.to_numpy(dtype=float, na_value=np.nan)
    return np.where(column.isna().to_numpy(), None, column.to_numpy(dtype=object))  # type: ignore[call-overload,no-any-return]
