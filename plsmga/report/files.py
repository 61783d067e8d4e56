"""A document as the bytes of its result files."""

import csv
import io
import json
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from plsmga.errors import InputError, quoted, suggestion
from plsmga.findings.caveats import to_record
from plsmga.names import NUMBER
from plsmga.report.document import Document
from plsmga.report.markdown import markdown_report
from plsmga.report.text import printable
from plsmga.report.warnings import word
from plsmga.tables import Row, columns_of

REPORTS = ("html", "xlsx", "md")


def render_files(document: Document, reports: Sequence[str]) -> dict[str, bytes]:
    """By name within the result folder; run.json comes last."""
    for report in set(reports) - set(REPORTS):
        raise InputError.of(f"There is no report format {quoted(report)}.", suggestion(str(report), REPORTS))
    files = {f"{name}.csv": csv_bytes(name, rows) for name, rows in document.tables.items()}
    # Imported here because their libraries are slow to load.
    if "html" in reports:
        from plsmga.report.html import html_report

        figures = document.figures()
        files |= {f"figures/{figure.name}.svg": figure.svg.encode() for figure in figures}
        files["report.html"] = html_report(document, figures).encode()
    if "xlsx" in reports:
        from plsmga.report.xlsx import xlsx_report

        files["report.xlsx"] = xlsx_report(document)
    if "md" in reports:
        files["report.md"] = markdown_report(document).encode()
    record = full_record(document) | {"files": list(files)}
    return files | {
        "run.json": (json.dumps(record, indent=2, ensure_ascii=False) + "\n").encode(errors="backslashreplace")
    }


def full_record(document: Document) -> dict[str, Any]:
    record = document.record | {"summary": dict(document.summary), "methods": document.methods}
    if document.findings is None:
        return record
    warnings = [to_record(caveat) | {"message": word(caveat)} for caveat in document.findings.warnings]
    return record | {"findings": asdict(document.findings) | {"warnings": warnings}}


def json_document(document: Document, exit_code: int) -> dict[str, Any]:
    """What `--json` prints: run.json, with the tables."""
    tables = {
        name: [{c: row.get(c) for c in columns_of(name, rows)} for row in rows]
        for name, rows in document.tables.items()
    }
    return full_record(document) | {"exit_code": exit_code, "tables": tables}


def csv_bytes(table: str, rows: list[Row]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    columns = columns_of(table, rows)
    writer.writerow(columns)
    writer.writerows([_csv_cell(row.get(column)) for column in columns] for row in rows)
    return text.getvalue().encode()


def _csv_cell(value: Any) -> Any:
    if isinstance(value, float):
        return f"{value:z.15g}"
    if isinstance(value, str):
        # A spreadsheet would run such text as a formula; the apostrophe makes it text.
        formula = value.startswith(("=", "+", "-", "@")) and not NUMBER.fullmatch(value)
        return printable(f"'{value}" if formula else value)
    return str(value).lower() if isinstance(value, bool) else value
