"""Rows that are probably no respondents: question texts, footnotes and totals."""

from collections.abc import Sequence

import numpy as np

from plsmga.arrays import Floats
from plsmga.data.numbers import read_number
from plsmga.data.table import Table
from plsmga.spec.spelling import folded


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
