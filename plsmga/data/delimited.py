"""Reads delimited text: finds the encoding, separator and header, and checks each row's width."""

import csv
import io
import re
from array import array
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from plsmga import limits
from plsmga.data.table import HEAD_ROWS, Table, find_header, first_data_row, header_names, match_columns, too_many_rows
from plsmga.errors import InputError, PlsmgaError
from plsmga.spec.decoding import Encoding, detect_encoding
from plsmga.spec.schema import Data

SEPARATORS = (",", ";", "\t", "|", " ")
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?\W*', re.IGNORECASE)
_BLOCK_CELLS = 500_000
_TEXT = np.dtypes.StringDType()

# (the line on which it starts, its cells)
Record = tuple[int, list[str]]


def read_delimited(content: bytes, file: str, wanted: Sequence[str] | None, options: Data) -> Table:
    """Read the wanted columns, or with None all that have a name of their own."""
    labels = [label for merged in (options.groups or {}).values() for label in merged]
    encoding = Encoding(options.encoding) if options.encoding else detect_encoding(content, [*(wanted or ()), *labels])
    text = _Text(content, encoding.name, file)
    if options.encoding:
        text.check_encoding()
    separator = options.separator or text.declared_separator() or text.best_separator(wanted or ())
    head = text.head(separator)
    position, _ = find_header([cells for _, cells in head], wanted or ())
    header = header_names(head[position][1]) if head else []
    positions = match_columns(header, wanted, file)
    start = first_data_row([cells for _, cells in head], position)
    if _has_row_names(separator, len(header), [cells for _, cells in head[start:]]):
        header, positions = ["", *header], {name: i + 1 for name, i in positions.items()}
    text.check_row_limit(separator, start)

    table = Table(file, header, {}, np.empty(0, dtype=np.intp), comma_separated=separator == ",")
    table.guessed_encoding = encoding.name if encoding.guessed else ""
    lines = array("q")
    rows = _whole_rows(islice(text.records(separator), start, None), table, separator, options, lines)
    blocks: dict[str, list[np.ndarray]] = {name: [np.empty(0, dtype=_TEXT)] for name in positions}
    while block := list(islice(rows, 1 + _BLOCK_CELLS // len(header))):
        for name, i in positions.items():
            blocks[name].append(np.array([cells[i] for cells in block], dtype=_TEXT))
    table.columns = {name: np.concatenate(blocks.pop(name)) for name in positions}
    table.lines = np.array(lines, dtype=np.intp)
    return table


class _Text:
    """A file's text, which can be gone through several times without being held as a whole."""

    def __init__(self, content: bytes, encoding: str, file: str) -> None:
        self.content, self.encoding, self.file = content, encoding, file

    def check_encoding(self) -> None:
        try:
            self.content.decode(self.encoding)
        except UnicodeError as error:
            help = "Correct data.encoding, or remove it to have it detected."
            raise InputError.of(f"The file is not in {self.encoding}: {error}.", help, file=self.file) from error

    def lines(self) -> Iterator[str]:
        # Undecodable bytes become U+FFFD, which no number and no name of the spec matches.
        for line in io.TextIOWrapper(io.BytesIO(self.content), self.encoding, "replace", newline=None):
            yield line.strip("\ufeff\x1a")

    def records(self, separator: str) -> Iterator[Record]:
        csv.field_size_limit(2**31 - 1)
        lines = self.lines()
        if separator == " ":
            lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        line = 1
        for cells in reader:
            if any(cells) and "".join(cells).strip() and not (line == 1 and self.declared_separator()):
                yield line, cells
            line = reader.line_num + 1

    def head(self, separator: str) -> list[Record]:
        return list(islice(self.records(separator), HEAD_ROWS))

    def declared_separator(self) -> str | None:
        declared = _SEPARATOR_LINE.fullmatch(next(self.lines(), "").rstrip("\n"))
        return declared[1] if declared and declared[1] not in '"\0' else None

    def best_separator(self, wanted: Sequence[str]) -> str:
        """The one that shows most of the wanted names; then the one that makes rows of the header's width."""

        def merit(separator: str) -> tuple[int, ...]:
            rows = [cells for _, cells in self.head(separator)]
            position, (names, filled) = find_header(rows, wanted)
            even = filled > 1 and sum(len(row) == len(rows[position]) for row in rows) > len(rows) / 2
            # Spaces also split titles and names, so they are the last resort.
            return min(names, 2), even + (filled > 1), separator != " ", -position, filled

        return max(SEPARATORS, key=merit)

    def check_row_limit(self, separator: str, header_rows: int) -> None:
        if max(self.content.count(b"\n"), self.content.count(b"\r")) < limits.ROWS:
            return
        # Without quotes a filled line is a row, which is far quicker to count.
        filled = (line for line in self.lines() if line.strip(f" \t\n{separator}"))
        rows: Iterator[object] = self.records(separator) if b'"' in self.content else filled
        if next(islice(rows, limits.ROWS + header_rows, None), None) is not None:
            raise too_many_rows(self.file)


def _has_row_names(separator: str, width: int, rows: list[list[str]]) -> bool:
    """R's write.table starts each row with a name, for which the header has no cell."""
    one_more = all(len(cells) == width + 1 and cells[-1].strip() for cells in rows)
    return separator != "," and len(rows) > 2 and one_more and len({cells[0] for cells in rows}) == len(rows)


def _whole_rows(
    records: Iterator[Record], table: Table, separator: str, options: Data, lines: "array[int]"
) -> Iterator[list[str]]:
    """The rows that have the header's width. Any other could put values under the wrong names."""
    width = len(table.header)
    notes = []
    for line, cells in records:
        if "\n" in "".join(cells):
            _check_quotes(cells, separator, table, line)
        if len(cells) != width:
            if _is_note(cells):
                notes.append(line)
                continue
            short_and_allowed = len(cells) < width and options.short_rows == "pad"
            if not short_and_allowed and (len(cells) < width or any(cell.strip() for cell in cells[width:])):
                raise _uneven_row(table, line, len(cells), separator)
            cells += [""] * (width - len(cells))
        lines.append(line)
        yield cells
    if notes:
        table.warnings.append(
            f"{table.file}: skipped {len(notes):,} line(s) holding a note and no data, first line {notes[0]}."
        )


def _is_note(cells: list[str]) -> bool:
    """A comment, or one cell of words; not a row that was cut short or has another separator."""
    words = len(cells) == 1 and not re.search(r"^\s*\d|\d[,;\t|]\d+[,;\t|]\d", cells[0])
    return words or cells[0].startswith("#")


def _check_quotes(cells: list[str], separator: str, table: Table, line: int) -> None:
    """A stray quote makes one cell of all rows up to the next quote."""
    swallowed = (part for cell in cells for part in cell.split("\n")[1:])
    enough = len(table.header) - 1
    for part in swallowed:
        pieces = part.split(separator)
        if len(pieces) > enough > 0 and sum(piece.strip()[-1:].isdigit() for piece in pieces) >= 2:
            raise InputError.of(
                "A quote opens in this row and does not close, so the next rows are read as one cell.",
                'Remove the stray ", or double it inside a quoted cell.',
                file=table.file,
                line=line,
            )


def _uneven_row(table: Table, line: int, cells: int, separator: str) -> PlsmgaError:
    if cells < len(table.header):
        help = "Mend the row. If only empty cells at the end of rows are left out, set data.short_rows: pad."
    elif separator == ",":
        help = "Quote text with commas. Decimal commas need quotes too, or semicolons as data.separator."
    else:
        help = "Quote text that holds the separator, or correct data.separator."
    message = f"This row has {cells} cells, but the header has {len(table.header)}."
    return InputError.of(message, help, file=table.file, line=line)
