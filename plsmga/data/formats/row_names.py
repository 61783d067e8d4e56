"""Whether the rows of delimited text start with a name that has no header cell, which would shift every value."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from plsmga.data.formats.row_widths import is_note
from plsmga.data.table import Table
from plsmga.errors import InputError, PlsmgaError, quoted

# Names of columns whose values differ in every row, as row names do.
_IDENTIFIER = re.compile(
    r"(?i:\b|_)(?i:id|no|nr|num(ber)?|case|row|index|code|key|token|(user ?)?name|e-?mail)(\b|_)|I[Dd]\b|^#"
    r"|(?i:respond|participant|subject|serial|time|date|lfdn|nummer|numéro|obs|record|seq|person|sujet|proband|teilnehm|fragebogen|questionn|^s/?n$)"
)
_EMPTY_CELL = re.compile(r"\S  +\S| \n?$")
_FRACTION = re.compile(r"\s*[-+]?\d*[.,]\d+\s*")
_GAP_AND_CELL = re.compile(r'( *)((?:"[^"]*")+|[^\s"]+)')


def has_row_names(
    table: Table, header: list[str], rows: list[list[str]], written: Sequence[str], separator: str, given: bool | None
) -> bool:
    """Whether each row starts with a name that has no header cell, as from R's write.table. A short header may instead
    lack the name of its last column. `written` holds the header and the first rows as the file has them."""
    if given is not None:
        return given
    rows = [cells for cells in rows if not is_note(cells)]
    if len(rows) < 3 or len({len(cells) for cells in rows}) > 1:
        return False
    extra, identifier = len(rows[0]) - len(header), _IDENTIFIER.search(header[0])
    # A row of means or a note has a name of its own.
    numbered = sum(cells[0].strip().isdigit() for cells in rows) >= 0.9 * len(rows) and _could_name_rows(rows, 0)
    if separator == " " and extra == 1 and written[0].startswith(" ") and not written[1].startswith(" "):
        return True
    # Between spaces, an empty cell is lost, and can hide the one that is too many.
    has_empty_cell = _EMPTY_CELL.search(written[1]) and not _EMPTY_CELL.search(written[0].strip())
    hidden = separator == " " and extra == 0 and has_empty_cell
    header_starts_later = written[0].startswith(" ") and (not identifier or not written[1].startswith(" "))
    if hidden and (header_starts_later or (numbered and not identifier)):
        raise _ambiguous(table, header[0])
    if extra != 1 or not _could_name_rows(rows, 0):
        return False
    quoted_as_in_r = all(line.lstrip().startswith('"') for line in written[:2])
    if quoted_as_in_r and numbered and re.search(rf"{re.escape(separator)}-?\d", written[1]):
        return True
    if not any(cells[-1].strip() for cells in rows):  # as after a trailing separator
        if [cells[0] for cells in rows[:3]] == ["1", "2", "3"] and numbered and not identifier and header[0]:
            if separator == "," and not quoted_as_in_r:  # by default, R neither omits quotes nor uses commas
                return False
            raise _ambiguous(table, header[0])
        # A quoted empty cell is no mere separator, and either of the first two columns could hold the ids.
        if numbered and quoted_as_in_r and written[1].rstrip().endswith('""') and _could_name_rows(rows, 1):
            raise _ambiguous(table, header[0])
        return False
    if separator == "," and not quoted_as_in_r:
        return False
    # The names may have their header cell already. A shift would then go unnoticed if the next column holds codes.
    holds_codes = sum(bool(re.fullmatch(r"\s*\d\s*", cells[1])) for cells in rows) >= 0.9 * len(rows)
    if not header[0].strip() and (holds_codes or not numbered):
        raise _ambiguous(table, "")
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


def refuse_empty_column(table: Table, written: Sequence[str], wanted: Collection[int]) -> None:
    """Between spaces an empty column is lost, and an unnamed one at the end makes up for it.

    It shows as a wider gap at one place of every row, which lines nothing up with the header.
    """
    header, *rows = (_cells_and_gaps(line) for line in written)
    rows = [cells for cells in rows if len(cells) == len(header)]
    gaps = Counter(tuple(cell.gap_before for cell in cells) for cells in rows).most_common(1)
    if len(rows) < 3 or gaps[0][1] < 0.9 * len(rows) or any(name.gap_before for name in header):
        return
    wide = [k for k, gap in enumerate(gaps[0][0]) if gap > 0]
    is_aligned = all(a.start == b.start or a.end == b.end for a, b in zip(header, rows[len(rows) // 2], strict=True))
    if is_aligned or not 0 < len(wide) < len(header) - 1 or wide[0] >= len(table.header):
        return
    # A column that the spec uses, or one of ids, is not empty.
    if wide[0] not in wanted and not _IDENTIFIER.search(table.header[wide[0]]):
        raise InputError.of(
            f"Every row has a wider gap where the header has {quoted(table.header[wide[0]])}. If that column is empty,"
            " it is lost between spaces, and the later values stand under the wrong names.",
            "Save the file with commas or tabs. If the gap means nothing, set data.row_names: false.",
            file=table.file,
        )


class _Cell(NamedTuple):
    start: int
    end: int
    gap_before: int  # the spaces beyond the one that separates it


def _cells_and_gaps(line: str) -> list[_Cell]:
    return [_Cell(m.start(2), m.end(2), len(m[1]) - bool(m.start())) for m in _GAP_AND_CELL.finditer(line)]


def _ambiguous(table: Table, name: str) -> PlsmgaError:
    heading = quoted(name) if name else "its empty first cell"
    return InputError.of(
        f"Each row has one cell more than the header, so {heading} may head the first or the second.",
        "Set data.row_names: true if rows start with a name as in R, or false if it is their last cell that has none.",
        file=table.file,
    )


def _could_name_rows(rows: list[list[str]], column: int) -> bool:
    cells = [row[column] for row in rows]
    return len(set(cells)) == len(cells) and not any(map(_FRACTION.fullmatch, cells))
