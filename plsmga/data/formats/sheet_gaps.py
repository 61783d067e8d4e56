"""Takes the empty rows and columns out of a sheet that is mostly empty, before the workbook parser sees it.

That parser allocates memory for every cell up to the farthest value, so one stray value can cost gigabytes. No value
is lost here, and each keeps its row and column number."""

import re
import struct
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from plsmga import limits

# A smaller sheet is cheap however empty it is, and a fuller one gains little.
_FEW_CELLS, _CELLS_PER_VALUE = 1_000_000, 10
_MOST_ROWS, _MOST_COLUMNS = 1 << 24, 1 << 14  # of any spreadsheet program

_XLSX_TAG = re.compile(rb"<((?:\w+:)?)(row|c)(?=[\s/>])([^>]*)>(\s*</\1\2>)?")
_XLSX_PLACE = re.compile(rb"""\sr=["']([A-Z]*)([0-9]+)["']""")
_ODS_TAG = re.compile(rb"""<table:(?:covered-)?table-(row|cell)(?=[\s/>])(?:[^>"']+|"[^"]*"|'[^']*')*+>""")
_ODS_REPEATS = re.compile(rb"""(?<=-repeated=["'])[0-9]+""")
_ODS_VALUE = re.compile(rb"office:[\w-]*value|table:formula")
# The types of record in [MS-XLSB].
_XLSB_ROW, _XLSB_BLANK, _XLSB_VALUES = 0, 1, {*range(2, 12), 62}
# Those in [MS-XLS]. A row's neighbouring numbers may share one record.
_XLS_START, _XLS_END, _XLS_DIMENSIONS, _XLS_NUMBERS = 0x809, 0x0A, 0x200, 0xBD
_XLS_VALUES = {0x06, _XLS_NUMBERS, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E}


@dataclass(frozen=True)
class Layout:
    """The position in the saved sheet, from 0, of each row and column that the parser sees."""

    rows: Sequence[int] = range(1 << 32)
    columns: Sequence[int] = range(1 << 32)
    cells: int = 0  # how many the parser will allocate, if known


class TooScattered(Exception):
    """The sheet is mostly empty, and past the limit even without its empty rows and columns."""


class _Block(NamedTuple):
    """A cell, or a run of cells that the file stores as one."""

    rows: range
    columns: range
    filled: bool = True


def without_gaps_xlsx(xml: bytes) -> tuple[bytes, Layout]:
    # This estimate is much quicker than a walk through the cells, and settles all ordinary sheets.
    last_row = max(map(int, re.findall(rb"""row\s[^>]*?\br=["']([0-9]+)""", xml)), default=_MOST_ROWS)
    letters = set(re.findall(rb""" r=["']([A-Z]+)""", xml))
    cells = last_row * (1 + max(map(column_position, letters), default=_MOST_COLUMNS))
    if not _mostly_empty(cells, len(re.findall(rb"</(?:\w+:)?(?:v|is)>", xml))):
        return xml, Layout(cells=cells)

    def blocks() -> Iterator[_Block]:
        return (_Block(range(i, i + 1), range(k, k + 1)) for _, i, k, filled in _xlsx_cells(xml) if filled)

    def edits(rows: Sequence[int], columns: Sequence[int]) -> Iterator[tuple[slice, bytes]]:
        for tag, row, column, filled in _xlsx_cells(xml):
            place = b"%s%d" % (_column_letters(bisect_left(columns, column)), bisect_left(rows, row) + 1)
            moved = b'<%sc r="%s"%s>' % (tag[1], place, _XLSX_PLACE.sub(b"", tag[3]))
            yield slice(*tag.span()), moved if filled else b""

    return _without_gaps(xml, blocks(), edits)


def without_gaps_xlsb(records: bytes) -> tuple[bytes, Layout]:
    def edits(rows: Sequence[int], columns: Sequence[int]) -> Iterator[tuple[slice, bytes]]:
        for kind, field, row, column in _xlsb_places(records):
            position = bisect_left(rows, row) if kind == _XLSB_ROW else bisect_left(columns, column)
            yield slice(field, field + 4), position.to_bytes(4, "little")

    values = (place for place in _xlsb_places(records) if place[0] in _XLSB_VALUES)
    return _without_gaps(records, (_Block(range(i, i + 1), range(k, k + 1)) for _, _, i, k in values), edits)


def without_gaps_xls(records: bytes) -> tuple[bytes, Layout]:
    """`records` is one sheet's part of the workbook. It keeps its length."""

    def blocks() -> Iterator[tuple[int, slice, _Block]]:
        for kind, body in xls_records(records):
            if kind in _XLS_VALUES:
                row, first = struct.unpack_from("<HH", records, body.start)
                last = struct.unpack_from("<H", records, body.stop - 2)[0] if kind == _XLS_NUMBERS else first
                yield kind, body, _Block(range(row, row + 1), range(first, last + 1))
            elif kind == _XLS_DIMENSIONS:
                yield kind, body, _Block(range(0), range(0), filled=False)

    def edits(rows: Sequence[int], columns: Sequence[int]) -> Iterator[tuple[slice, bytes]]:
        for kind, body, block in blocks():
            row, first = bisect_left(rows, block.rows.start), bisect_left(columns, block.columns.start)
            if kind == _XLS_DIMENSIONS:
                yield slice(body.start, body.start + 12), struct.pack("<IIHH", 0, len(rows), 0, len(columns))
            else:
                yield slice(body.start, body.start + 4), struct.pack("<HH", row, first)
            if kind == _XLS_NUMBERS:
                yield slice(body.stop - 2, body.stop), struct.pack("<H", first + len(block.columns) - 1)

    return _without_gaps(records, (block for _, _, block in blocks()), edits)


def xls_records(records: bytes) -> Iterator[tuple[int, slice]]:
    """The type and the body of each record, up to the end of the sheet or of the workbook's opening part."""
    at, depth = 0, 0
    while at + 4 <= len(records):
        kind, size = struct.unpack_from("<HH", records, at)
        depth += (kind == _XLS_START) - (kind == _XLS_END)
        if depth < 1:
            return
        if depth == 1:  # deeper ones belong to a chart within the sheet
            yield kind, slice(at + 4, at + 4 + size)
        at += 4 + size


def without_gaps_ods(xml: bytes) -> tuple[bytes, Layout]:
    """`xml` is one sheet's part of the content."""

    def edits(rows: Sequence[int], columns: Sequence[int]) -> Iterator[tuple[slice, bytes]]:
        for tag, block in _ods_blocks(xml):
            span, kept = (block.rows, rows) if tag[1] == b"row" else (block.columns, columns)
            repeats = max(1, bisect_left(kept, span.stop) - bisect_left(kept, span.start))
            yield slice(*tag.span()), _ODS_REPEATS.sub(b"%d" % repeats, tag[0])

    return _without_gaps(xml, (block for _, block in _ods_blocks(xml)), edits)


def column_position(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters))) - 1


@cache
def _column_letters(position: int) -> bytes:
    return b"" if position < 0 else _column_letters(position // 26 - 1) + bytes([ord("A") + position % 26])


def _mostly_empty(cells: int, values: int) -> bool:
    return cells > max(_FEW_CELLS, _CELLS_PER_VALUE * values)


def _without_gaps(
    sheet: bytes,
    blocks: Iterable[_Block],
    edits: Callable[[Sequence[int], Sequence[int]], Iterable[tuple[slice, bytes]]],
) -> tuple[bytes, Layout]:
    """`edits` gives the changes after which the sheet has only these rows and columns."""
    row_spans, column_spans, first_rows, first_columns, values = set[range](), set[range](), set[int](), set[int](), 0
    for block in blocks:
        if block.filled:
            row_spans.add(block.rows)
            column_spans.add(block.columns)
            values += 1
        else:  # a run of empty cells shrinks to one
            first_rows.add(block.rows.start)
            first_columns.add(block.columns.start)
    height, width = (max((span.stop for span in spans), default=0) for spans in (row_spans, column_spans))
    if not _mostly_empty(height * width, values):
        return sheet, Layout(cells=height * width)
    if height > _MOST_ROWS or width > _MOST_COLUMNS:
        raise TooScattered
    rows, columns = sorted(first_rows.union(*row_spans)), sorted(first_columns.union(*column_spans))
    if (cells := bisect_left(rows, height) * bisect_left(columns, width)) > limits.SHEET_CELLS:
        raise TooScattered
    edited, done = bytearray(), 0
    for part, replacement in edits(rows, columns):
        edited += sheet[done : part.start] + replacement
        done = part.stop
    return bytes(edited + sheet[done:]), Layout(rows, columns, cells)


def _xlsx_cells(xml: bytes) -> Iterator[tuple[re.Match[bytes], int, int, bool]]:
    """Each cell's tag, row, column, and whether it holds anything. Without a stated place, it follows the last."""
    row, column, position_of = -1, -1, cache(column_position)
    for tag in _XLSX_TAG.finditer(xml):
        place = _XLSX_PLACE.search(tag[3])
        if tag[2] == b"row":
            row, column = int(place[2]) - 1 if place else row + 1, -1
        else:
            column = position_of(place[1]) if place else column + 1
            yield tag, int(place[2]) - 1 if place else row, column, not (tag[4] or tag[3].endswith(b"/"))


def _xlsb_places(records: bytes) -> Iterator[tuple[int, int, int, int]]:
    """For each row and cell: its type of record, where that states its position, and its row and column."""

    def seven_bit_number(at: int) -> tuple[int, int]:
        number, shift = 0, 0
        while records[at] > 127:
            number, shift, at = number | (records[at] & 127) << shift, shift + 7, at + 1
        return number | records[at] << shift, at + 1

    at, row = 0, 0
    while at < len(records) - 1:
        kind, at = seven_bit_number(at)
        size, at = seven_bit_number(at)
        if kind in _XLSB_VALUES or kind in (_XLSB_ROW, _XLSB_BLANK):
            position = int.from_bytes(records[at : at + 4], "little")
            row = position if kind == _XLSB_ROW else row
            yield kind, at, row, position
        at += size


def _ods_blocks(xml: bytes) -> Iterator[tuple[re.Match[bytes], _Block]]:
    rows = columns = range(0)
    for tag in _ODS_TAG.finditer(xml):
        repeats = int(stated[0]) if b"-repeated" in tag[0] and (stated := _ODS_REPEATS.search(tag[0])) else 1
        if tag[1] == b"row":
            rows, columns = range(rows.stop, rows.stop + repeats), range(0)
        else:
            columns = range(columns.stop, columns.stop + repeats)
        yield tag, _Block(rows, columns, tag[1] == b"cell" and bool(_ODS_VALUE.search(tag[0])))
