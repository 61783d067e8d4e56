"""Tells a cell with line breaks from a stray quote, which makes one cell of all rows up to the next quote."""

from collections.abc import Sequence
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
        # Free text and empty columns tell nothing.
        self.is_telling = bool(self.numbers) or (len(self.cells) <= len(cells) / 2 and self.cells != {""})

    def could_hold(self, cell: str) -> bool:
        if cell.strip() in self.cells or (number := _number(cell)) is None or not self.numbers:
            return cell.strip() in self.cells
        lowest, highest = min(self.numbers), max(self.numbers)
        return 2 * lowest - highest - 1 <= number <= 2 * highest - lowest + 1


class QuoteCheck:
    def __init__(self, table: Table, usual_rows: Sequence[list[str]], separator: str) -> None:
        """The `usual_rows` are complete and take one line each."""
        self._table, self._usual_rows, self._separator = table, usual_rows, separator

    @cached_property
    def _columns(self) -> dict[int, _Column]:
        columns = map(_Column, zip(*self._usual_rows, strict=True)) if len(self._usual_rows) >= FEWEST_ROWS else ()
        return {k: column for k, column in enumerate(columns) if column.is_telling}

    def check(self, cells: list[str], line: int) -> None:
        """Refuses a record that, but for its quotes, would be several rows of this file."""
        if line in self._table.kept_lines:
            return
        # The cells before the first line break are the row's own, so only the further lines are in question.
        first, *further = (text.split(self._separator) for text in self._separator.join(cells).split("\n"))
        rows = sum(map(self._is_like_a_row, further))
        # If the cell with the line break leads the row, the last line has the row's own cells.
        if rows > 1 or (rows and (len(first) >= len(self._table.header) > 1 or len(cells) != len(self._table.header))):
            message = "A quote opens in this row and does not close, so the next rows are read as one cell."
            help = f'Remove the stray ", or double it inside a quoted cell. If the row is right, list {line} in'
            raise InputError.of(message, f"{help} data.keep_rows.", file=self._table.file, line=line)

    def _is_like_a_row(self, pieces: list[str]) -> bool:
        if len(pieces) < len(self._table.header):
            return False
        if not self._columns:
            return sum(piece.strip()[-1:].isdigit() for piece in pieces) >= 2
        # A separator within a cell's text shifts the pieces after it.
        shifts = {0, max(0, len(pieces) - len(self._usual_rows[0]))}
        padded = [*pieces, *[""] * len(self._usual_rows[0])]
        like = sum(any(c.could_hold(padded[k + shift]) for shift in shifts) for k, c in self._columns.items())
        return like >= SHARE_OF_LIKE_CELLS * len(self._columns)


def _number(cell: str) -> float | None:
    number = read_number(cell.replace(",", "."), ".")
    return number if number == number else None
