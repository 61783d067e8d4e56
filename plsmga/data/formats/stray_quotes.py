"""Tells a cell with line breaks from a stray quote, which makes one cell of all rows up to the next quote."""

from collections.abc import Collection, Sequence
from functools import cached_property

from plsmga.data.numbers import read_number
from plsmga.data.table import Table
from plsmga.errors import InputError

# With fewer rows, it is unknown what a row of this file looks like.
FEWEST_ROWS = 5
SHARE_OF_LIKE_CELLS = 0.6


class _Column:
    """What one column holds in the file's first rows."""

    def __init__(self, cells: Sequence[str]) -> None:
        self.cells = {cell.strip() for cell in cells}
        self.numbers = [number for cell in self.cells if (number := _number(cell)) is not None]
        self.has_few_values = len(self.cells) <= len(cells) / 2
        # Free text and empty columns tell nothing.
        self.is_telling = bool(self.numbers) or (self.has_few_values and self.cells != {""})

    def could_hold(self, cell: str) -> bool:
        if cell.strip() in self.cells or (number := _number(cell)) is None or not self.numbers:
            return cell.strip() in self.cells
        lowest, highest = min(self.numbers), max(self.numbers)
        margin = 2 if self.has_few_values else highest - lowest
        return lowest - margin <= number <= highest + margin


class QuoteCheck:
    def __init__(self, table: Table, usual_rows: Sequence[list[str]], separator: str, wanted: Collection[int]) -> None:
        """The `usual_rows` are complete and take one line each."""
        self._table, self._usual_rows, self._separator = table, usual_rows, separator
        self._wanted = wanted
        self._widths = {len(table.header), *map(len, usual_rows[:1])}

    @cached_property
    def _columns(self) -> dict[int, _Column]:
        columns = map(_Column, zip(*self._usual_rows, strict=True)) if len(self._usual_rows) >= FEWEST_ROWS else ()
        return {k: column for k, column in enumerate(columns) if column.is_telling}

    def check(self, cells: list[str], line: int) -> None:
        """Refuses a record that, but for its quotes, would be several rows of this file."""
        if line in self._table.kept_lines:
            return
        first, *further = (text.split(self._separator) for text in self._separator.join(cells).split("\n"))
        rows = sum(map(self._is_like_a_row, further))
        # A valid record is one row, so that at most one of its lines can look like one.
        is_whole = min(self._widths) <= len(cells) <= max(self._widths)
        # Rows further down can be unlike the first ones, as when another group was asked other questions.
        full_lines = sum(
            len(pieces) in self._widths and _has_numbers(pieces) for pieces in further if self._could_be_a_row(pieces)
        )
        if max(rows, full_lines) > 1 or (rows and (not is_whole or self._is_like_a_row(first))):
            message = "A quote opens in this row and does not close, so the next rows are read as one cell."
            help = f'Remove the stray ", or double it inside a quoted cell. If the row is right, list {line} in'
            raise InputError.of(message, f"{help} data.keep_rows.", file=self._table.file, line=line)

    def _could_be_a_row(self, pieces: list[str]) -> bool:
        """A line of nothing but numbers is no row if the spec uses a column of words, such as that of the groups."""
        has_words = any(not self._columns[k].numbers for k in self._wanted if k in self._columns)
        return not has_words or any(_number(piece) is None for piece in pieces if piece.strip())

    def _is_like_a_row(self, pieces: list[str]) -> bool:
        if len(pieces) < len(self._table.header) or not self._could_be_a_row(pieces):
            return False
        if not self._columns:
            return _has_numbers(pieces)
        # A separator within a cell's text shifts the pieces after it.
        padded = [*pieces, *[""] * max(self._widths)]
        shifts = {0, max(0, len(pieces) - max(self._widths))}
        in_use = [k for k in self._columns if k in self._wanted]
        return any(
            sum(self._columns[k].could_hold(padded[k + shift]) for k in columns) >= SHARE_OF_LIKE_CELLS * len(columns)
            for columns in filter(None, [list(self._columns), in_use])
            for shift in shifts
        )


def _has_numbers(pieces: list[str]) -> bool:
    return sum(piece.strip()[-1:].isdigit() for piece in pieces) >= 2


def _number(cell: str) -> float | None:
    number = read_number(cell.replace(",", "."), ".")
    return number if number == number else None
