"""Rows of delimited text that are not as wide as their header, and so could put values under the wrong names."""

import re
from array import array
from collections import Counter
from collections.abc import Iterator, Sequence

from plsmga.data.table import Table
from plsmga.errors import InputError, PlsmgaError, quoted

# (the line on which it starts, its cells)
Record = tuple[int, list[str]]
# Names of columns whose values differ in every row, as row names do.
_IDENTIFIER = re.compile(
    r"(?i:\b|_)(?i:id|no|nr|num(ber)?|case|row|index|code|key|token|(user ?)?name|e-?mail)(\b|_)|I[Dd]\b|^#"
    r"|(?i:respond|participant|subject|serial|time|date|lfdn|nummer|numéro|obs|record|seq|person|sujet|proband|teilnehm|fragebogen|questionn|^s/?n$)"
)
_EMPTY_CELL = re.compile(r"\S  +\S| \n?$")
_FRACTION = re.compile(r"\s*[-+]?\d*[.,]\d+\s*")
_NUMERAL = re.compile(r"\s*[-+]?[\d.,]+\s*")


def has_row_names(
    table: Table, header: list[str], rows: list[list[str]], written: Sequence[str], separator: str, given: bool | None
) -> bool:
    """Whether each row starts with a name that has no header cell, as from R's write.table. A short header may instead
    lack the name of its last column. `written` holds the header and the first row as the file has them."""
    if given is not None:
        return given
    rows = [cells for cells in rows if not _is_note(cells)]
    if len(rows) < 3 or len({len(cells) for cells in rows}) > 1:
        return False
    extra, identifier = len(rows[0]) - len(header), _IDENTIFIER.search(header[0])
    numbered = all(cells[0].strip().isdigit() for cells in rows) and _could_name_rows(rows, 0)
    if separator == " " and extra == 1 and written[0].startswith(" ") and not written[1].startswith(" "):
        return True
    # Between spaces, an empty cell is lost, and can hide the one that is too many.
    has_empty_cell = _EMPTY_CELL.search(written[1]) and not _EMPTY_CELL.search(written[0].strip())
    hidden = separator == " " and extra == 0 and has_empty_cell
    if hidden and not identifier and (numbered or written[0].startswith(" ")):
        raise _ambiguous(table, header[0])
    if extra != 1 or not _could_name_rows(rows, 0):
        return False
    quoted_as_in_r = all(line.lstrip().startswith('"') for line in written)
    if quoted_as_in_r and numbered and re.search(rf"{re.escape(separator)}-?\d", written[1]):
        return True
    if not any(cells[-1].strip() for cells in rows):  # as after a trailing separator
        if [cells[0] for cells in rows[:3]] == ["1", "2", "3"] and numbered and not identifier and header[0]:
            if separator == "," and not quoted_as_in_r:  # by default, R neither omits quotes nor uses commas
                return False
            raise _ambiguous(table, header[0])
        return False
    if separator == "," and not quoted_as_in_r:
        return False
    if identifier and not (
        _could_name_rows(rows, 1) and (quoted_as_in_r or not _IDENTIFIER.search("".join(header[1:2])))
    ):
        raise _ambiguous(table, header[0])
    if not quoted_as_in_r and not numbered:
        table.warnings.append(
            f"{table.file}: each row has one cell more than the header, and the first was taken as its name. Confirm"
            " that with data.row_names: true; set it to false if it is the last column that has no name."
        )
    return True


def _ambiguous(table: Table, name: str) -> PlsmgaError:
    return InputError.of(
        f"Each row has one cell more than the header, so {quoted(name)} may head the first or the second.",
        "Set data.row_names: true if rows start with a name as in R, or false if it is their last cell that has none.",
        file=table.file,
    )


def _could_name_rows(rows: list[list[str]], column: int) -> bool:
    cells = [row[column] for row in rows]
    return len(set(cells)) == len(cells) and not any(map(_FRACTION.fullmatch, cells))


def fitting_rows(
    records: Iterator[Record],
    table: Table,
    header_cells: int,
    head: Sequence[Record],
    separator: str,
    pad: bool,
    lines: "array[int]",
) -> Iterator[list[str]]:
    """The rows that fit the header, each with a cell for every name. Their line numbers are added to `lines`."""
    named = len(table.header)
    usual = max(Counter(len(cells) for _, cells in head).most_common(1), default=(named, 0))[0]
    # Unnamed columns at the end may hold values if the header has empty cells above them.
    widest_filled = usual if named < usual <= header_cells else named
    notes, longer, overflowing = [], [], []
    for line, cells in records:
        if "\n" in "".join(cells):
            _check_quotes(cells, separator, table, line)
        if len(cells) != named:
            if _is_note(cells):
                notes.append(line)
                continue
            beyond = [cell for cell in cells[named:] if cell.strip()]
            if (len(cells) < named and not pad) or (beyond and len(cells) != widest_filled):
                raise _uneven_row(table, line, len(cells), max(named, widest_filled), separator)
            if len(cells) > max(usual, named) and not pad:
                longer.append(line)
            if any(map(_NUMERAL.fullmatch, beyond)):
                overflowing.append(line)
            cells += [""] * (named - len(cells))
        lines.append(line)
        yield cells
    if notes:
        warning = f"{table.file}: skipped {len(notes):,} line(s) holding a note and no data, first line {notes[0]}."
        table.warnings.append(warning)
    if suspects := longer or (overflowing if len(overflowing) < len(lines) / 2 else []):
        table.warnings.append(
            f"{table.file}: {len(suspects):,} row(s) run on past the last named column, first line {suspects[0]}."
            " They are used; see that no stray separator has shifted their values."
        )


def _is_note(cells: list[str]) -> bool:
    """Whether the line is a comment or one cell of words, and not a row that is cut short or has another separator."""
    words = len(cells) == 1 and not re.search(r"^\s*\d|\d[,;\t|]\d+[,;\t|]\d", cells[0])
    return words or cells[0].startswith("#")


def _check_quotes(cells: list[str], separator: str, table: Table, line: int) -> None:
    """A stray quote makes one cell of all rows up to the next quote."""
    swallowed = (text for cell in cells for text in cell.split("\n")[1:])
    enough = len(table.header) - 1
    for text in swallowed:
        pieces = text.split(separator)
        if len(pieces) > enough > 0 and sum(piece.strip()[-1:].isdigit() for piece in pieces) >= 2:
            message = "A quote opens in this row and does not close, so the next rows are read as one cell."
            help = 'Remove the stray ", or double it inside a quoted cell.'
            raise InputError.of(message, help, file=table.file, line=line)


def _uneven_row(table: Table, line: int, cells: int, width: int, separator: str) -> PlsmgaError:
    if cells < width:
        help = "Mend the row. If only empty cells at the end of rows are left out, set data.short_rows: pad."
    elif separator == ",":
        help = "Quote text with commas. Decimal commas need quotes too, or semicolons as data.separator."
    else:
        help = "Quote text that holds the separator, or correct data.separator."
    if cells == width + 1:
        help += " If every row has one more, data.row_names says whether that is its first (true) or its last (false)."
    return InputError.of(f"This row has {cells} cells, but the header has {width}.", help, file=table.file, line=line)
