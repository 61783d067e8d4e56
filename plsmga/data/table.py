"""What every reader returns, and how it finds the header and the wanted columns."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plsmga import limits
from plsmga.arrays import Ints
from plsmga.errors import Diagnostic, InputError, PlsmgaError, quoted
from plsmga.spec.spelling import folded, tidy

# The header is looked for among this many rows.
HEAD_ROWS = 100


@dataclass
class Table:
    """The wanted columns of one file, by the spec's names. Cells are text, numbers or None."""

    file: str
    header: list[str]
    columns: dict[str, NDArray[Any]]
    lines: Ints  # of each row, as an editor or a spreadsheet numbers it
    value_labels: dict[str, dict[Any, str]] = field(default_factory=dict)
    comma_separated: bool = False
    guessed_encoding: str = ""
    warnings: list[str] = field(default_factory=list)
    sha256: str = ""

    def keep(self, rows: NDArray[Any]) -> None:
        self.columns = {name: cells[rows] for name, cells in self.columns.items()}
        self.lines = self.lines[rows]


class MissingColumns(InputError):
    """Raised with the header, so that the finding can point into the spec."""

    def __init__(self, file: str, names: list[str], header: list[str]) -> None:
        super().__init__(*(Diagnostic(f"There is no column {quoted(name)}.", file=file) for name in names))
        self.file, self.names, self.header = file, names, header


def header_score(row: Sequence[Any], wanted: Iterable[str]) -> tuple[int, int]:
    """How much a row looks like the header: the wanted names in it, then its filled cells."""
    cells = [folded(str(cell)[:500]) for cell in row[:20_000] if cell is not None]
    return len(set(cells) & set(map(folded, wanted))), sum(map(bool, cells))


def find_header(rows: Sequence[Sequence[Any]], wanted: Sequence[str]) -> tuple[int, tuple[int, int]]:
    """The position and score of the first best header among the rows."""
    scores = [header_score(row, wanted) for row in rows] or [(0, 0)]
    best = max(scores)
    if best[0]:
        position = [score[0] for score in scores].index(best[0])
    else:
        # Without names to go by: the first row about as full as the fullest, which a title is not.
        position = next(i for i, score in enumerate(scores) if score[1] >= 0.6 * best[1])
    return position, scores[position]


def header_names(row: Sequence[Any]) -> list[str]:
    names = ["" if cell is None else tidy(str(cell)) for cell in row]
    while names and not names[-1]:
        names.pop()
    return names


def match_columns(header: list[str], wanted: Sequence[str] | None, file: str) -> dict[str, int]:
    """Each wanted name's position. The exact spelling wins; else case and Unicode form do not count.

    With None, all columns that have a name of their own.
    """
    if not header:
        raise InputError.of("The data file is empty.", file=file)
    if wanted is None:
        uses = Counter(header)
        return {name: position for position, name in enumerate(header) if name and uses[name] == 1}
    alike: dict[str, list[int]] = {}
    for position, name in enumerate(header):
        alike.setdefault(folded(name), []).append(position)
    if missing := [name for name in wanted if folded(name) not in alike]:
        raise MissingColumns(file, missing, header)
    positions: dict[str, int] = {}
    findings = []
    for name in wanted:
        matches = [i for i in alike[folded(name)] if header[i] == name] or alike[folded(name)]
        if len(matches) > 1:
            numbers = " and ".join(str(i + 1) for i in matches)
            message = f"Duplicate column name {quoted(name)}: it heads columns {numbers}."
            findings.append(Diagnostic(message, "Rename all but one of them.", file))
        elif matches[0] in positions.values():
            message = f"Two names in the spec match the column {quoted(header[matches[0]])}."
            findings.append(Diagnostic(message, "Use each column once.", file))
        positions[name] = matches[0]
    if findings:
        raise InputError(*findings)
    return positions


def is_import_id_row(row: Sequence[Any]) -> bool:
    """Qualtrics' last header row."""
    return any(isinstance(cell, str) and re.match(r"""\s*\{\s*["']ImportId""", cell) for cell in row[:50])


def first_data_row(rows: Sequence[Sequence[Any]], header: int) -> int:
    """The position after the header, or after Qualtrics' extra header rows."""
    filled = [i for i in range(header + 1, len(rows)) if any(rows[i])]
    return next((i for i in filled[:2] if is_import_id_row(rows[i])), header) + 1


def too_many_rows(file: str) -> PlsmgaError:
    return InputError.of(f"The data has more rows than the limit of {limits.ROWS:,}.", "Use a sample.", file=file)


def object_array(cells: Sequence[Any]) -> NDArray[Any]:
    return np.fromiter(cells, dtype=object, count=len(cells))
