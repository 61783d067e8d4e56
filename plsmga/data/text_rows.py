"""Rows of text that are no respondents: question texts, repeated headers and footnotes."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plsmga.data.codes import looks_like_no_answer
from plsmga.data.codings import Coding
from plsmga.data.header import NO_ITEM
from plsmga.data.numbers import distinct_cells, is_word
from plsmga.data.request import RESPONDENT_COLUMN, Request
from plsmga.data.respondents import has_group, has_id
from plsmga.data.scales import agreement, numbered_answer
from plsmga.data.table import FURTHER_HEADER, NOTE, Table
from plsmga.errors import InputError
from plsmga.spec.data_section import Data
from plsmga.spec.spelling import folded

MOST_NOTES = 10
_LETTER = re.compile(r"[^\W\d_]")


def skip_question_row(table: Table, items: Sequence[str], codings: Mapping[str, Coding], options: Data) -> None:
    """Skips the question texts that survey tools put under the header: a first row of unique text in every item."""
    if len(table.lines) < 2 or not items:
        return
    first = {name: table.columns[name][0] for name in items}
    if not all(is_word(cell) and not codings.get(name, Coding()).lists(cell) for name, cell in first.items()):
        return
    recurs = any((table.columns[name][1:] == cell).any() for name, cell in first.items())
    if not recurs and not _is_respondent(table, {name: str(cell) for name, cell in first.items()}, options):
        table.skip([0], FURTHER_HEADER, "only text, as a second header does")


def _is_respondent(table: Table, texts: Mapping[str, str], options: Data) -> bool:
    """Whether the first row is a respondent, though its `texts` occur in no other row."""
    if (group := has_group(table, 0, options)) or any(agreement(text) is not None for text in texts.values()):
        return True
    if all(looks_like_no_answer(text) or folded(text) in options.code_words(name) for name, text in texts.items()):
        return True
    # Questions can be numbered as answers are, but no two have the same text.
    numbered = [answer for answer in map(numbered_answer, texts.values()) if answer]
    if len(set(numbered)) < len(numbered):
        return group is None or any(answer.is_marked for answer in numbered)
    # A row of construct names repeats its texts too, but has no id.
    distinct = set(texts.values())
    repeats = len(distinct) < len(texts) and distinct.isdisjoint(NO_ITEM)
    return group is None and repeats and bool(has_id(table, 0, options))


def _telling_columns(table: Table, options: Data) -> dict[str, NDArray[Any]]:
    """The columns that would be read without data.profile too."""
    ignored = {name for name in table.profile_only if options.id or not RESPONDENT_COLUMN.fullmatch(name)}
    return {name: cells for name, cells in table.columns.items() if name not in ignored}


def skip_repeated_headers(table: Table, request: Request) -> None:
    """Skips the further headers of files that were joined end to end. One with another column order is an error."""
    names, repeated = set(map(folded, table.header)) - {""}, np.arange(len(table.lines))
    columns = _telling_columns(table, request.options)
    for cells in columns.values():
        rows, distinct = distinct_cells(cells[repeated])
        is_name = [isinstance(cell, str) and bool(_LETTER.search(cell)) and folded(cell) in names for cell in distinct]
        repeated = repeated[np.array(is_name, dtype=bool)[rows]]
    for row in (row for row in repeated if table.lines[row] not in table.kept_lines):
        if any(folded(request.renamed(cells[row])) != folded(name) for name, cells in columns.items()):
            message = "This row is a second header, with the columns in another order."
            help = "Keep the joined files apart, and list them in data.files."
            raise InputError.of(message, help, file=table.file, line=int(table.lines[row]))
    table.skip(repeated.tolist(), FURTHER_HEADER, "the header again")


def skip_footnotes(table: Table, codings: Mapping[str, Coding], options: Data) -> None:
    """Skips notes under the data: rows with unique text in the first column, and nothing in any other."""
    end, notes, columns = len(table.lines), table.first_cells, _telling_columns(table, options)
    while notes is not None and end > max(1, len(table.lines) - MOST_NOTES):
        note = notes[end - 1]
        filled = {name: cell for name, cells in columns.items() if (cell := cells[end - 1]) or cell == 0}
        if list(filled.values()) != [note] or not is_word(note) or (notes == note).sum() > 1:
            break
        if any(codings[name].lists(note) for name in filled.keys() & codings):  # a respondent who broke off
            break
        end -= 1
    table.skip(range(end, len(table.lines)), NOTE, "a note under the data")
