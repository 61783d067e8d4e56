"""Reads a DataFrame, and the SPSS and Stata files that pyreadstat turns into one."""

import sys
from collections.abc import Sequence
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeGuard

import numpy as np
from numpy.typing import NDArray

from plsmga import limits
from plsmga.data.table import Table, header_names, match_columns, too_many_rows
from plsmga.errors import InputError, PlsmgaError

if TYPE_CHECKING:
    import pandas as pd


def is_frame(data: object) -> "TypeGuard[pd.DataFrame]":
    """Without importing pandas, which is slow and which whoever made a DataFrame has done."""
    return "pandas" in sys.modules and isinstance(data, sys.modules["pandas"].DataFrame)


def read_frame(frame: "pd.DataFrame", file: str, wanted: Sequence[str] | None) -> Table:
    """Rows are numbered from 1."""
    if len(frame) > limits.ROWS:
        raise too_many_rows(file)
    header = header_names(list(frame.columns))
    positions = match_columns(header, wanted, file)
    columns = {name: _cells(frame.iloc[:, position]) for name, position in positions.items()}
    return Table(file, header, columns, np.arange(1, len(frame) + 1))


def digest(table: Table) -> str:
    """A SHA-256 of the cells in use, for data that came from no file."""
    hashed = sha256()
    for name, cells in table.columns.items():
        hashed.update(name.encode())
        hashed.update(repr(cells.tolist()).encode() if cells.dtype == object else cells.tobytes())
    return hashed.hexdigest()


def read_statistics_file(path: Path, kind: str, wanted: Sequence[str] | None) -> Table:
    """`kind` is sav or dta. User-missing codes are missing; value labels name the groups."""
    try:
        import pyreadstat
    except ImportError as error:
        raise InputError.of(
            f"Reading .{kind} files needs pyreadstat, which is not installed.",
            "Install plsmga with its extra: pip install '.[stats]' in the project's folder.",
            file=str(path),
        ) from error
    read = pyreadstat.read_sav if kind == "sav" else pyreadstat.read_dta
    try:
        _, about = read(str(path), metadataonly=True)
        if (about.number_rows or 0) > limits.ROWS:
            raise too_many_rows(str(path))
        header = header_names(about.column_names)
        stored = {name: about.column_names[i] for name, i in match_columns(header, wanted, str(path)).items()}
        frame, about = read(str(path), usecols=list(stored.values()), row_limit=limits.ROWS + 1)
    except PlsmgaError:
        raise
    except Exception as error:  # pyreadstat has no common base for its errors
        raise InputError.of(f"Cannot read this as a .{kind} file: {error}", file=str(path)) from error
    table = read_frame(frame, str(path), wanted)
    table.header = header
    table.value_labels = {name: about.variable_value_labels.get(column, {}) for name, column in stored.items()}
    return table


def _cells(column: "pd.Series[Any]") -> NDArray[Any]:
    if column.dtype.kind == "f":
        return column.to_numpy(dtype=float, na_value=np.nan)
    return np.where(column.isna().to_numpy(), None, column.to_numpy(dtype=object))  # type: ignore[call-overload,no-any-return]
