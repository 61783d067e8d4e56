"""Turns cells into numbers. The decimal mark is settled for a whole file, and never guessed."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import count
from math import isfinite, nan
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plsmga.arrays import Floats, Ints
from plsmga.data.table import Table, object_array
from plsmga.errors import Diagnostic, InputError, quoted
from plsmga.spec.spelling import NUMBER, tidy

MISSING_SPELLINGS = frozenset(
    ["", ".", "-", "--", "–", "—", "na", "n/a", "n.a.", "nan", "-nan", "null", "none", "<na>", "#n/a", "#na", "#null!"]
)
# The typographic minus, and the full-width signs and digits of East Asian keyboards.
_PLAIN_SIGNS = str.maketrans("−＋－．，０１２３４５６７８９", "-+-.,0123456789")
_PLAIN = re.compile(r"[-+0-9.eE\n]*")
# With the decimal mark as key: a number that may have its thousands grouped.
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9][0-9]{{0,2}}(?:[{other} '’][0-9]{{3}})+(?:[{mark}][0-9]*)?")
    for mark, other in (".,", ",.")
}


def distinct_cells(cells: NDArray[Any]) -> tuple[Ints, list[Any]]:
    """Each row's position among the column's distinct cells, and those cells."""
    if cells.dtype == float:  # as keys, no two NaNs would be the same
        cells = np.where(np.isnan(cells), np.array(None), cells)
    position: dict[Any, int] = defaultdict(count().__next__)
    try:
        codes = np.fromiter(map(position.__getitem__, cells.tolist()), np.intp, len(cells))
    except TypeError:  # a DataFrame's cell may hold a list
        return distinct_cells(object_array(list(map(str, cells))))
    return codes, list(position)


def read_number(cell: Any, decimal: str) -> float | None:
    """The cell as a number: NaN if it is missing, None if it is no finite number under this decimal mark."""
    if cell is None or cell != cell:
        return nan
    if isinstance(cell, Real | Decimal | np.bool_):
        return float(cell) if abs(cell) < 1e308 else None  # type: ignore[operator]
    text = tidy(str(cell)).translate(_PLAIN_SIGNS)
    if text.casefold() in MISSING_SPELLINGS:
        return nan
    if _GROUPED[decimal].fullmatch(text):
        text = re.sub(rf"[^-+0-9{decimal}]", "", text)
    elif decimal == "," and "." in text:
        return None
    text = text.replace(decimal, ".")
    return float(text) if NUMBER.fullmatch(text) and isfinite(float(text)) else None


def plain_numbers(cells: NDArray[Any], decimal: str) -> Floats:
    """The cells as numbers, with NaN for a missing value and infinity for a cell that is no number."""
    if cells.dtype == float:
        return cells.copy()
    codes, distinct = distinct_cells(cells)
    if all(isinstance(cell, str) for cell in distinct):
        # Measurements have as many distinct cells as rows, so the common case must be quick.
        joined = "\n".join(distinct)
        if (decimal == "." or "." not in joined) and _PLAIN.fullmatch(joined.replace(decimal, ".")):
            with suppress(ValueError):
                return np.array([float(cell.replace(decimal, ".") or nan) for cell in distinct])[codes]
    numbers = (read_number(cell, decimal) for cell in distinct)
    return np.array([np.inf if number is None else number for number in numbers], dtype=float)[codes]


def is_word(cell: Any) -> bool:
    """Whether the cell is neither a number, under any decimal mark, nor a spelling of a missing value."""
    return read_number(cell, ".") is None and read_number(cell, ",") is None


def decimal_mark(table: Table, names: Sequence[str]) -> str:
    """The decimal mark, from a cell that is a number under only one mark. A cell like 1,234 settles nothing."""
    proof: dict[str, tuple[str, str]] = {}
    doubt = None
    for name in names:
        for mark in ".,":
            for text in _texts_with(table.columns[name], mark) if mark not in proof else ():
                readings = {m: value for m in ".," if (value := read_number(text, m)) is not None}
                if len(readings) == 1:
                    proof.setdefault(next(iter(readings)), (name, text))
                    if mark in proof:
                        break
                elif readings and isfinite(readings["."]) and not (table.comma_separated and mark == "."):
                    doubt = doubt or (name, text)
    if len(proof) == 2:
        (dot_column, dot), (comma_column, comma) = proof["."], proof[","]
        message = f"Decimal marks are mixed: {quoted(dot)} in {dot_column}, but {quoted(comma)} in {comma_column}."
        raise InputError(_at(table, *proof[","], message, "Use one mark throughout, as data.decimal names it."))
    if not proof and doubt:
        message = f"In {doubt[0]}, the mark in {quoted(doubt[1])} could be for decimals or for thousands."
        raise InputError(_at(table, *doubt, message, "Set data.decimal to '.' or ','."))
    return next(iter(proof), ".")


def _texts_with(cells: NDArray[Any], mark: str) -> Iterable[str]:
    if cells.dtype == float:
        return ()
    if cells.dtype != object:
        cells = cells[np.strings.find(cells, mark) >= 0]
    return dict.fromkeys(cell for cell in cells.tolist() if isinstance(cell, str) and mark in cell)


def _at(table: Table, name: str, text: str, message: str, help: str) -> Diagnostic:
    row = table.columns[name].tolist().index(text)
    return Diagnostic(message, help, table.file, int(table.lines[row]))
