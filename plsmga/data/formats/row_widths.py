"""Rows of delimited text that are not as wide as their header, and so could put values under the wrong names."""

import re
from array import array
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence

from plsmga.data.formats.stray_quotes import QuoteCheck
from plsmga.data.table import NOTE, Skipped, Table
from plsmga.errors import InputError, PlsmgaError

# (the line on which it starts, its cells)
Record = tuple[int, list[str]]
_ID_WITH_HASH = re.compile(r"# ?\S+\s*")
_NUMBERED_ID = re.compile(r"#[A-Za-z_-]{0,3}\d\w*\s*")
_ROW_IN_ONE_CELL = re.compile(r"^\s*\d|\d[,;\t|]\d+[,;\t|]\d|([;\t|]).*?(\1\S.*?){4}|(,\w[^,]*){5}")
_NUMERAL = re.compile(r"\s*[-+]?[\d.,]+\s*")


def fitting_rows(
    records: Iterator[Record],
    table: Table,
    header_cells: int,
    head: Sequence[Record],
    separator: str,
    may_pad: Callable[[int], bool] | None,
    lines: "array[int]",
    wanted: Collection[int],
) -> Iterator[list[str]]:
    """The rows that fit the header, each with a cell for every name. Their line numbers are added to `lines`."""
    named = len(table.header)
    usual = max(Counter(len(cells) for _, cells in head).most_common(1), default=(named, 0))[0]
    # Unnamed columns at the end may hold values if the header has empty cells above them.
    widest_filled = usual if named < usual <= header_cells else named
    notes, longer, overflowing = [], [], []
    usual_rows = [cells for _, cells in head if len(cells) == usual and "\n" not in "".join(cells)]
    quotes = QuoteCheck(table, usual_rows, separator, wanted)
    ids_have_hashes = any(cells[0].startswith("#") for cells in usual_rows)
    for line, cells in records:
        if "\n" in (text := "".join(cells)):
            table.line_breaks[line] = text.count("\n")
            quotes.check(cells, line)
        if len(cells) != named:
            if is_note(cells, ids_have_hashes=ids_have_hashes) and line not in table.kept_lines:
                notes.append(line)
                continue
            beyond = [cell for cell in cells[named:] if cell.strip()]
            if (len(cells) < named and not (may_pad and may_pad(line))) or (beyond and len(cells) != widest_filled):
                raise _uneven_row(table, line, len(cells), max(named, widest_filled), separator)
            if len(cells) > max(usual, named) and not may_pad:
                longer.append(line)
            if any(map(_NUMERAL.fullmatch, beyond)):
                overflowing.append(line)
            cells += [""] * (named - len(cells))
        lines.append(line)
        yield cells
    if notes:
        table.skipped.append(Skipped(NOTE, notes, "a note and no data"))
    if suspects := longer or (overflowing if len(overflowing) < len(lines) / 2 else []):
        table.warnings.append(
            f"{table.file}: {len(suspects):,} row(s) run on past the last named column, first line {suspects[0]}."
            " They are used; see that no stray separator has shifted their values."
        )


def is_note(cells: list[str], *, ids_have_hashes: bool = False) -> bool:
    """Whether the line is a comment or one cell of words, and not a row that is cut short or has another separator."""
    if len(cells) > 1:
        is_numbered = len(cells) > 2 and _NUMBERED_ID.fullmatch(cells[0])
        is_id = _ID_WITH_HASH.fullmatch(cells[0]) if ids_have_hashes else is_numbered
        return cells[0].startswith("#") and not is_id
    return cells[0].startswith("#") or not _ROW_IN_ONE_CELL.search(cells[0])


def _uneven_row(table: Table, line: int, cells: int, width: int, separator: str) -> PlsmgaError:
    if cells < width and separator == " ":
        help = "Between spaces, an empty cell is lost. Write NA in it, or save the file with commas or tabs."
    elif cells < width:
        help = "Mend the row. If only empty cells at the end of rows are left out, set data.short_rows: pad."
    elif separator == ",":
        help = "Quote text with commas. Decimal commas need quotes too, or semicolons as data.separator."
    else:
        help = "Quote text that holds the separator, or correct data.separator."
    if cells == width + 1:
        help += " If every row has one more, data.row_names says whether that is its first (true) or its last (false)."
    return InputError.of(f"This row has {cells} cells, but the header has {width}.", help, file=table.file, line=line)
