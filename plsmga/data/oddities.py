"""Things in a table that are probably not answers: question texts, footnotes, totals, undeclared missing codes."""

from collections.abc import Sequence

import numpy as np

from plsmga.arrays import Floats
from plsmga.data.numbers import read_number
from plsmga.data.table import Table
from plsmga.errors import listing
from plsmga.names import folded

_LARGE_CODES = [66, 77, 88, 97, 98, 99, 666, 777, 888, 997, 998, 999, 9998, 9999, 99999, 999999]
_USUAL_CODES = [*_LARGE_CODES, *(-code for code in _LARGE_CODES), *range(-9, 0), 8, 9]


def drop_question_row(table: Table, indicators: Sequence[str]) -> None:
    """Survey tools put each question's text under its name. Such a row has text in every indicator."""

    def is_text(row: int) -> list[bool]:
        return [all(read_number(table.columns[name][row], mark) is None for mark in ".,") for name in indicators]

    if len(table.lines) > 1 and all(is_text(0)) and not any(is_text(1)):
        table.warnings.append(
            f"{table.file}: row {table.lines[0]} holds only text, and was skipped as a second header."
        )
        table.keep(np.arange(1, len(table.lines)))


def drop_footnotes(table: Table) -> None:
    """A note under the data has text of its own in the first column, and nothing in any other."""
    first = next((name for name in table.columns if folded(name) == folded(table.header[0])), None)
    others = [cells for name, cells in table.columns.items() if name != first]
    end = len(table.lines)
    while first is not None and end > max(1, len(table.lines) - 10):
        note = table.columns[first][end - 1]
        alone = not any(cells[end - 1] or cells[end - 1] == 0 for cells in others)
        if not alone or read_number(note, ".") is not None or (table.columns[first] == note).sum() > 1:
            break
        end -= 1
    if end < len(table.lines):
        table.warnings.append(f"{table.file}: skipped the note under the data, from row {table.lines[end]}.")
        table.keep(np.arange(end))


def summary_row(table: Table, values: Floats) -> list[str]:
    """Warn of a last row that holds each column's sum or mean."""
    last, rest = values[-1:], values[:-1]
    if len(rest) < 5 or np.isnan(last).any():
        return []
    with np.errstate(all="ignore"):
        sums = np.nansum(rest, axis=0)
        means = sums / np.count_nonzero(~np.isnan(rest), axis=0)
        close = {
            "sum": np.abs(last - sums) < 1e-6 * np.abs(sums),
            "mean": np.abs(last - means) < 0.006 * np.nanstd(rest, axis=0),
        }
    return [
        f"{table.file}: row {table.lines[-1]} holds the {what} of each column, but is used as a respondent. Remove it."
        for what, columns in close.items()
        if columns.all()
    ]


def suspected_codes(column: Floats) -> list[float]:
    """The usual missing codes that lie well outside the rest of the column."""
    usual = np.isin(column, _USUAL_CODES)
    rest = column[~usual & ~np.isnan(column)]
    if not usual.any() or not len(rest):
        return []
    low, high = float(rest.min()), float(rest.max())
    rating_scale = low >= 0 and high - low <= 6 and not (rest % 1).any()
    present, suspects = np.unique(column[usual]).tolist(), []
    for code in present:
        gap = max(low - code, code - high)
        # 9 is a code beside a scale that ends at 7, but not where 8 occurs too or the scale is signed.
        detached = rating_scale and gap >= 2 and code - np.sign(code) not in present
        if detached or gap > max(2 * (high - low), 10):
            suspects.append(code)
    return suspects


def undeclared_codes(values: Floats, indicators: Sequence[str]) -> list[str]:
    columns: dict[float, list[str]] = {}
    for name, column in zip(indicators, values.T, strict=True):
        for code in suspected_codes(column):
            columns.setdefault(code, []).append(name)
    return [
        f"The value {code:g} in {listing(names)} looks like a code for a missing answer, but is used as a number."
        f" If it is a code, set data.missing_codes: [{code:g}]."
        for code, names in columns.items()
    ]
