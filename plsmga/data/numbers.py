"""Turns cells into numbers. The decimal mark is settled for a whole file, and never guessed."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from itertools import count
from math import isfinite, nan
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plsmga.arrays import Floats, Ints
from plsmga.data.table import Table, object_array
from plsmga.errors import Diagnostic, InputError, listing, quoted
from plsmga.spec.schema import Data
from plsmga.spec.spelling import NUMBER, folded, tidy

MISSING_SPELLINGS = frozenset(
    ["", ".", "-", "--", "–", "—", "na", "n/a", "n.a.", "nan", "-nan", "null", "none", "<na>", "#n/a", "#na", "#null!"]
)
EXPORT_NUMBERS = "Export answers as numbers, not as their labels."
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
    """NaN for a missing answer; None if the cell is no finite number under this decimal mark."""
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


def read_numbers(table: Table, names: Sequence[str], options: Data, also: Sequence[str] = ()) -> Floats:
    """[row, name], NaN where a cell is empty or holds words for no answer. `also` may show the decimal mark."""
    decimal = options.decimal or _decimal_mark(table, [*names, *also])
    values = np.empty((len(table.lines), len(names)))
    faults: dict[str, Ints] = {}
    for k, name in enumerate(names):
        values[:, k] = _column(table.columns[name], decimal, options.code_words(name))
        if len(faulty := np.flatnonzero(np.isinf(values[:, k]))):
            faults[name] = faulty
    if faults:
        raise InputError(*_text_findings(table, faults, decimal))
    return values


def _column(cells: NDArray[Any], decimal: str, text_codes: Collection[str]) -> Floats:
    """Infinity marks what is no number."""
    if cells.dtype == float:
        return cells
    codes, distinct = distinct_cells(cells)
    if all(isinstance(cell, str) for cell in distinct):
        # Measurements have as many distinct cells as rows, so the common case must be quick.
        joined = "\n".join(distinct)
        if (decimal == "." or "." not in joined) and _PLAIN.fullmatch(joined.replace(decimal, ".")):
            with suppress(ValueError):
                return np.array([float(cell.replace(decimal, ".") or nan) for cell in distinct])[codes]
    numbers = [read_number(cell, decimal) for cell in distinct]
    for i, cell in enumerate(distinct):
        if numbers[i] is None:
            numbers[i] = nan if folded(str(cell)) in text_codes else np.inf
    return np.array(numbers, dtype=float)[codes]


def _decimal_mark(table: Table, names: Sequence[str]) -> str:
    """The mark that some cell proves. A cell like 1,234 proves neither."""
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


def _text_findings(table: Table, faults: dict[str, Ints], decimal: str) -> list[Diagnostic]:
    """One for each column, but only one for all that hold mostly words."""
    worded = [
        name
        for name, rows in faults.items()
        if len(rows) > len(table.lines) / 2 and not str(table.columns[name][rows[0]])[-1:].isdigit()
    ]
    findings = {name: _not_a_number(table, name, rows, decimal) for name, rows in faults.items()}
    if worded:
        first = findings[worded[0]]
        others = f" The same goes for {listing(worded[1:])}." if worded[1:] else ""
        findings[worded[0]] = replace(first, message=first.message + others, help=EXPORT_NUMBERS)
    return [finding for name, finding in findings.items() if name not in worded[1:]]


def _not_a_number(table: Table, name: str, rows: Ints, decimal: str) -> Diagnostic:
    cell, line = table.columns[name][rows[0]], int(table.lines[rows[0]])
    others = f" Nor are {len(rows) - 1:,} more of its cells." if len(rows) > 1 else ""
    other_mark = "," if decimal == "." else "."
    if read_number(cell, other_mark) is not None:
        help = f"If '{other_mark}' is the decimal mark, set data.decimal to it."
    else:
        help = f"Correct it, or list it in data.missing_codes. {EXPORT_NUMBERS}"
    message = f"In row {line}, the column {quoted(name)} holds {quoted(cell)}, which is not a number.{others}"
    return Diagnostic(message, help, table.file, line)
