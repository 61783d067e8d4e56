"""report.xlsx: a sheet per table, with real numbers, and the summary."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from plsmga import SIGNATURE
from plsmga.report.document import Document
from plsmga.report.formats.files import whole_summary
from plsmga.spec.spelling import printable

ROWS_PER_SHEET = 1_000_000  # Excel holds little more


def render(document: Document) -> dict[str, bytes]:
    book = Workbook(write_only=True)
    book.properties.creator = SIGNATURE
    words = whole_summary(document)
    words += [("Warning", text) for text in document.all_warnings if not any(text in said for _, said in words)]
    words += [*(("Note", text) for text in document.all_notes), ("Methods", document.methods)]
    _add_sheet(book, "summary", ["topic", "text"], words, [20, 120], wrap=True)
    for table, content in document.tables.items():
        columns, rows = content.header, content.rows
        texts = [[row[k] for row in rows if isinstance(row[k], str)] for k in range(len(columns))]
        widths = [min(60, 3 + max(8, len(name), *map(len, cells))) for name, cells in zip(columns, texts, strict=True)]
        for sheet_number, start in enumerate(range(0, len(rows), ROWS_PER_SHEET), 1):
            values = rows[start : start + ROWS_PER_SHEET]
            _add_sheet(book, table if sheet_number == 1 else f"{table} {sheet_number}", columns, values, widths)
    file = io.BytesIO()
    book.save(file)
    return {"report.xlsx": file.getvalue()}


def _add_sheet(
    book: Workbook,
    title: str,
    header: Sequence[str],
    rows: Iterable[Sequence[Any]],
    widths: Sequence[int],
    *,
    wrap: bool = False,
) -> None:
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    for number, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(number)].width = width

    def cell(value: Any, *, bold: bool = False) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, printable(value))
        text.data_type = "s"  # or openpyxl would store text that starts with = as a formula
        if value.startswith(("=", "+", "-", "@")):
            text.quotePrefix = True
        if bold:
            text.font = Font(bold=True)
        if wrap:
            text.alignment = Alignment(wrap_text=True, vertical="top")
        return text

    sheet.append([cell(name, bold=True) for name in header])
    for row in rows:
        sheet.append(list(map(cell, row)))
