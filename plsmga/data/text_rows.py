"""Rows of text that are no respondents: question texts, repeated headers and footnotes."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from plsmga.data.answers import Coding
from plsmga.data.header import Request
from plsmga.data.numbers import distinct_cells, is_word
from plsmga.data.scales import agreement, leading_number
from plsmga.data.table import Table
from plsmga.errors import InputError
from plsmga.spec.spelling import folded

_LETTER = re.compile(r"[^\W\d_]")


def drop_question_row(table: Table, indicators: Sequence[str], codings: Mapping[str, Coding]) -> None:
    """Drops the question texts that survey tools put under the header: a first row of unique text in every item."""
    if len(table.lines) < 2 or not indicators:
        return
    first = {name: table.columns[name][0] for name in indicators}
    if not all(is_word(cell) and not codings.get(name, Coding()).lists(cell) for name, cell in first.items()):
        return
    texts = [str(cell) for cell in first.values()]
    # Questions can be numbered as answers are, but no two have the same text.
    numbered = list(filter(None, map(leading_number, texts)))
    answers = len(set(numbered)) < len(numbered) or any(agreement(text) is not None for text in texts)
    if not answers and not any((table.columns[name][1:] == cell).any() for name, cell in first.items()):
        line = table.lines[0]
        table.warnings.append(f"{table.file}: row {line} holds only text, and was skipped as a second header.")
        table.keep(np.arange(1, len(table.lines)))


def drop_repeated_headers(table: Table, request: Request) -> None:
    """Drops the further headers of files that were joined end to end. One with another column order is an error."""
    names, repeated = set(map(folded, table.header)) - {""}, np.arange(len(table.lines))
    for cells in table.columns.values():
        rows, distinct = distinct_cells(cells[repeated])
        is_name = [isinstance(cell, str) and bool(_LETTER.search(cell)) and folded(cell) in names for cell in distinct]
        repeated = repeated[np.array(is_name, dtype=bool)[rows]]
    for row in repeated:
        if any(folded(request.renamed(cells[row])) != folded(name) for name, cells in table.columns.items()):
            message = "This row is a second header, with the columns in another order."
            help = "Keep the joined files apart, and list them in data.files."
            raise InputError.of(message, help, file=table.file, line=int(table.lines[row]))
    if len(repeated):
        first = table.lines[repeated[0]]
        table.warnings.append(f"{table.file}: skipped the header where it is repeated, first row {first}.")
        table.keep(np.delete(np.arange(len(table.lines)), repeated))


def drop_footnotes(table: Table) -> None:
    """Drops notes under the data: rows with unique text in the first column, and nothing in any other."""
    end, notes = len(table.lines), table.first_cells
    while notes is not None and end > max(1, len(table.lines) - 10):
        note = notes[end - 1]
        filled = [cell for cells in table.columns.values() if (cell := cells[end - 1]) or cell == 0]
        if filled != [note] or not is_word(note) or (notes == note).sum() > 1:
            break
        end -= 1
    if end < len(table.lines):
        table.warnings.append(f"{table.file}: skipped the note under the data, from row {table.lines[end]}.")
        table.keep(np.arange(end))
