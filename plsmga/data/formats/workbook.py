"""Reads the sheets of a workbook: .xlsx, .xls, .xlsb or .ods."""

import io
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import takewhile
from typing import Any

import numpy as np
from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum

from plsmga import limits
from plsmga.data.formats.choice import choose_table
from plsmga.data.formats.sheet_gaps import Layout
from plsmga.data.formats.workbook_package import open_package
from plsmga.data.formats.xlsx_cells import UNCALCULATED
from plsmga.data.header import HEAD_ROWS, find_header
from plsmga.data.request import Request, match_columns
from plsmga.data.table import Table, object_array, too_many_rows
from plsmga.errors import InputError, PlsmgaError

_BYTES_PER_CELL = 32  # in the parser


@dataclass(frozen=True)
class _Sheet:
    parsed: CalamineSheet
    layout: Layout

    @property
    def columns(self) -> Sequence[int]:
        """The position of each of a row's cells."""
        first = self.parsed.start[1] if self.parsed.start else 0
        return self.layout.columns[first : first + self.parsed.width]

    def filled_rows(self) -> Iterator[tuple[int, list[Any]]]:
        """The rows that hold anything, with their numbers from 1."""
        for position, row in enumerate(self.parsed.iter_rows() if self.parsed.start else ()):
            if row.count("") < len(row):
                yield self.layout.rows[position] + 1, row

    def head(self) -> list[list[Any]]:
        """The top rows, with all their empty rows and columns."""
        head, columns = list[list[Any]](), self.columns
        for line, row in takewhile(lambda numbered: numbered[0] <= HEAD_ROWS, self.filled_rows()):
            head += [[None] * (columns[-1] + 1) for _ in range(line - len(head))]
            for position, cell in zip(columns, row, strict=True):
                head[-1][position] = _plain(cell)
        return head

    def cells(self, rows: list[list[Any]], position: int) -> list[Any]:
        k = bisect_left(self.columns, position)
        return [_plain(row[k]) for row in rows] if position in self.columns else [None] * len(rows)


class Workbook:
    """Each sheet is parsed once, however many groups ask."""

    def __init__(self, content: bytes, file: str) -> None:
        self._file, self._sheets = file, dict[str, _Sheet]()
        with self._reading():
            self._package = open_package(content, file)
            if self._package.parsed_at_once:  # each cell twice: for its value, and for its formula
                self._check_memory(2 * sum(layout.cells for layout in self._package.layouts.values()))
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(self._package.content))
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

    def _check_memory(self, cells: int) -> None:
        """Asks for the memory without touching it, since the parser aborts the program if it is refused any."""
        try:
            np.empty((cells, _BYTES_PER_CELL), dtype=np.uint8)
        except MemoryError:
            message = "There is too little memory for all the cells up to this workbook's farthest values."
            help = "Delete the rows and columns beyond the data, or save the data as CSV."
            raise InputError.of(message, help, file=self._file) from None

    def _sheet(self, title: str) -> _Sheet:
        if title not in self._sheets:
            layout = self._package.layouts.get(title, Layout())
            self._check_memory(layout.cells)
            with self._reading():
                self._sheets[title] = _Sheet(self._book.get_sheet_by_name(title), layout)
        return self._sheets[title]

    def read(self, request: Request) -> Table:
        def score(title: str) -> tuple[int, int]:
            return find_header(self._sheet(title).head(), request).score

        title = choose_table("sheet", self._titles, score, request, self._file)
        sheet = self._sheet(title)
        header = find_header(sheet.head(), request)
        positions = match_columns(header.names, request, self._file)
        lines, rows = [], []
        for line, row in sheet.filled_rows():
            if line > header.first_data_row and any(str(cell).strip() for cell in row):
                lines.append(line)
                rows.append(row)
        if len(rows) > limits.ROWS:
            raise too_many_rows(self._file)
        columns = {k: object_array(sheet.cells(rows, k)) for k in positions.values()}
        for (line, k), text in self._package.unreadable.get(title, {}).items():
            if k in columns and line > header.first_data_row:
                if text == UNCALCULATED and request.reads(header.names[k]):
                    help = "Open the workbook in a spreadsheet program and save it, so that the values are stored."
                    message = f"Column {k + 1} of this row holds a formula without a saved value."
                    raise InputError.of(message, help, file=self._file, line=line)
                row_number = bisect_left(lines, line)
                if text != UNCALCULATED and lines[row_number : row_number + 1] == [line]:
                    columns[k][row_number] = text
        by_name = {name: columns[k] for name, k in positions.items()}
        first_cells = object_array([_plain(next(cell for cell in row if cell != "")) for row in rows])
        numbers = np.array(lines, dtype=np.intp)
        return Table(self._file, header.names, by_name, numbers, first_cells, skipped=list(header.skipped))


def _plain(cell: Any) -> Any:
    """The cell as a name or a label would spell it: 1 for 1.0, and None if it is empty."""
    if type(cell) is float:
        return int(cell) if cell.is_integer() and abs(cell) < 1e15 else cell
    return None if cell == "" else cell
