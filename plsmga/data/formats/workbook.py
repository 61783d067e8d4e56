"""Reads the sheets of a workbook: .xlsx, .xls, .xlsb or .ods."""

import io
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date, datetime
from itertools import islice
from typing import Any

import numpy as np
from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum

from plsmga import limits
from plsmga.data.formats.choice import choose_table
from plsmga.data.formats.xlsx_cells import UNCALCULATED, Place, unreadable_cells
from plsmga.data.header import HEAD_ROWS, Request, find_header, match_columns
from plsmga.data.table import Table, object_array, too_many_rows
from plsmga.errors import InputError, PlsmgaError


class Workbook:
    """Each sheet is parsed once, however many groups ask."""

    def __init__(self, content: bytes, file: str) -> None:
        self._file, self._sheets = file, dict[str, CalamineSheet]()
        with self._reading():
            self._unreadable: Mapping[str, Mapping[Place, str]] = unreadable_cells(content, file)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
            self._titles = [sheet.name for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (PlsmgaError, KeyboardInterrupt, MemoryError):
            raise
        except PasswordError as error:
            raise InputError.of("This workbook has a password.", "Save a copy without one.", file=self._file) from error
        except BaseException as error:  # the parser's panics are no Exception
            help = "Save it again as .xlsx or CSV."
            raise InputError.of(f"Cannot read this as an Excel workbook: {error}", help, file=self._file) from error

    def _rows(self, title: str) -> Iterator[list[Any]]:
        """A sheet's rows, including the empty rows and columns before its first value."""
        with self._reading():
            if title not in self._sheets:
                self._sheets[title] = self._book.get_sheet_by_name(title)
        sheet = self._sheets[title]
        margin = [""] * sheet.start[1] if sheet.start else []
        return (margin + row for row in sheet.iter_rows()) if sheet.start else iter(())

    def _head(self, title: str) -> list[list[Any]]:
        return [list(map(_plain, row)) for row in islice(self._rows(title), HEAD_ROWS)]

    def read(self, request: Request) -> Table:
        title = choose_table(
            "sheet", self._titles, lambda title: find_header(self._head(title), request).score, request, self._file
        )
        header = find_header(self._head(title), request)
        positions = match_columns(header.names, request, self._file)
        lines, rows = [], []
        for line, row in islice(enumerate(self._rows(title), 1), header.first_data_row, None):
            if row.count("") < len(row) and any(str(cell).strip() for cell in row):
                lines.append(line)
                rows.append(row)
        if len(rows) > limits.ROWS:
            raise too_many_rows(self._file)
        columns = {k: object_array([_plain(row[k]) for row in rows]) for k in positions.values()}
        for (line, k), text in self._unreadable.get(title, {}).items():
            if k in positions.values() and line > header.first_data_row:
                if text == UNCALCULATED and request.wants(header.names[k]):
                    help = "Open the workbook in a spreadsheet program and save it, so that the values are stored."
                    message = f"Column {k + 1} of this row holds a formula without a saved value."
                    raise InputError.of(message, help, file=self._file, line=line)
                row_number = int(np.searchsorted(lines, line))
                if text != UNCALCULATED and lines[row_number : row_number + 1] == [line]:
                    columns[k][row_number] = text
        by_name = {name: columns[k] for name, k in positions.items()}
        first_cells = object_array([_plain(next(cell for cell in row if cell != "")) for row in rows])
        return Table(self._file, header.names, by_name, np.array(lines, dtype=np.intp), first_cells)


def _plain(cell: Any) -> Any:
    """The cell as a name or a label would spell it: 1 for 1.0, and None if it is empty."""
    if type(cell) is float:
        return int(cell) if cell.is_integer() and abs(cell) < 1e15 else cell
    if type(cell) is date:
        return datetime(cell.year, cell.month, cell.day)
    return None if cell == "" else cell
