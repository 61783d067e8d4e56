"""Reads one sheet of an Excel workbook."""

import io
import warnings
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np
from openpyxl import load_workbook

from plsmga import limits
from plsmga.data.table import (
    HEAD_ROWS,
    Table,
    find_header,
    first_data_row,
    header_names,
    match_columns,
    object_array,
    too_many_rows,
)
from plsmga.errors import InputError, PlsmgaError, listing, quoted, suggestion
from plsmga.spec.schema import Data
from plsmga.spec.spelling import group_label


def read_workbook(content: bytes, file: str, wanted: Sequence[str] | None, options: Data, group: str) -> Table:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which no value depends on
            return _read(content, file, wanted, options, group)
    except PlsmgaError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        help = "Save it again as .xlsx or CSV."
        raise InputError.of(f"Cannot read this as an Excel workbook: {error}", help, file=file) from error


def _read(content: bytes, file: str, wanted: Sequence[str] | None, options: Data, group: str) -> Table:
    book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    heads = {sheet.title: list(islice(_rows(sheet), HEAD_ROWS)) for sheet in book.worksheets}
    title = _choose_sheet(heads, file, wanted, options.sheet, group)
    head = heads[title]
    position, _ = find_header(head, wanted or ())
    header = header_names(head[position]) if head else []
    positions = match_columns(header, wanted, file)
    start = first_data_row(head, position)
    lines, rows, empty_cells = [], [], set()
    for line, row in islice(enumerate(_rows(book[title]), 1), start, None):
        cells = [row[i] if i < len(row) else None for i in positions.values()]
        empty_cells |= {(line, i) for i, cell in zip(positions.values(), cells, strict=True) if cell is None}
        if any(cell is not None and str(cell).strip() for cell in row):
            lines.append(line)
            rows.append(cells)
        if line > limits.ROWS + start:
            raise too_many_rows(file)
    if empty_cells and wanted is not None:
        _check_formulas(content, file, title, empty_cells, book[title])
    columns = {name: object_array([row[k] for row in rows]) for k, name in enumerate(positions)}
    return Table(file, header, columns, np.array(lines, dtype=np.intp))


def _rows(sheet: Any, *, values_only: bool = True) -> Iterator[Sequence[Any]]:
    sheet.reset_dimensions()  # some exporters record a wrong size, which would cut the data short
    rows: Iterator[Sequence[Any]] = sheet.iter_rows(values_only=values_only)
    return rows


def _choose_sheet(
    heads: dict[str, list[Sequence[Any]]], file: str, wanted: Sequence[str] | None, name: str | None, group: str
) -> str:
    if name is not None:
        by_number = {str(number): title for number, title in enumerate(heads, 1)}
        title = (by_number | {title.strip(): title for title in heads}).get(name)
        if title is None:
            raise InputError.of(f"There is no sheet {quoted(name)}.", suggestion(name, heads), file=file)
        return title
    scores = {title: find_header(head, wanted or ())[1] for title, head in heads.items()}
    complete = [title for title, (names, _) in scores.items() if wanted and names == len(wanted)]
    if own := [title for title in complete if group_label(title) == group]:
        return own[0]
    if len(complete) > 1:
        message = f"The model's columns are on several sheets: {listing(complete)}."
        help = "Choose one with data.sheet. If each is a group, write data.files as {SHEET: this file, ...}."
        raise InputError.of(message, help, file=file)
    return max(scores, key=lambda title: scores[title])


def _check_formulas(content: bytes, file: str, title: str, empty: set[tuple[int, int]], values: Any) -> None:
    """A formula that was never calculated reads as an empty cell, but is no missing answer."""
    formulas = load_workbook(io.BytesIO(content), read_only=True)[title]
    suspects = {
        (line, i)
        for line, row in enumerate(_rows(formulas, values_only=False), 1)
        for i, cell in enumerate(row)
        if (line, i) in empty and cell.data_type == "f"
    }
    for line, row in enumerate(_rows(values, values_only=False), 1) if suspects else ():
        for i, cell in enumerate(row):
            # A formula whose saved result is empty text has the type of text.
            if (line, i) in suspects and cell.data_type == "n":
                help = "Open the workbook in a spreadsheet program and save it, so that the values are stored."
                message = f"Column {i + 1} of this row holds a formula without a saved value."
                raise InputError.of(message, help, file=file, line=line)
