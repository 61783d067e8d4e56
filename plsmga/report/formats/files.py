"""A document as the bytes of its result files."""

import sys
import warnings
from collections.abc import Sequence
from dataclasses import asdict
from importlib import import_module
from typing import Any

from plsmga.document.caveat import to_record
from plsmga.document.section import Section
from plsmga.errors import InputError, quoted, suggestion
from plsmga.report.document import Document
from plsmga.report.formats.layout import lay_out
from plsmga.report.formats.lettering import lettering_warnings
from plsmga.store.csv_tables import csv_bytes
from plsmga.store.names import RECORD, REPORTS
from plsmga.store.publishing import Warn
from plsmga.store.record import record_bytes

_OF_A_GROUPING = ("groups", "rows_in_no_group", "findings")


def render_files(document: Document, reports: Sequence[str], warn: Warn = warnings.warn) -> dict[str, bytes]:
    """The files by their name within the result folder. run.json comes last.

    `warn` is told of characters that the reports cannot show. That depends on the machine, so run.json leaves it out.
    """
    for report in set(reports) - set(REPORTS):
        raise InputError.of(f"There is no report format {quoted(report)}.", suggestion(str(report), REPORTS))
    files = {f"{name}.csv": csv_bytes(cells) for name, cells in document.tables.items()}
    for folder, grouping in document.groupings.items():
        files |= {f"{folder}/{name}": content for name, content in render_files(grouping, ()).items()}
    # The workbook keeps the short names, like the CSV files whose tables it has.
    shown = document.labelled() if document.labelled and set(reports) - {"xlsx"} else document
    for report in (report for report in REPORTS if report in reports):
        # Imported only now, as their libraries are slow to load.
        files |= import_module(f"{__package__}.{report}").render(document if report == "xlsx" else shown)
    for text in lettering_warnings(shown, files):
        warn(text)
    if document.errors:  # so that make does not take the folder for finished
        return files
    return files | {RECORD: record_bytes(full_record(document) | {"files": list(files)})}


def summary_texts(document: Document) -> dict[str, str]:
    """The summary by heading. A table follows its text as further lines."""
    texts: dict[str, str] = {}
    if hypotheses := document.hypotheses:
        texts = dict(
            [*hypotheses.cautions, (hypotheses.table.title, _as_text(hypotheses.table)), *hypotheses.statements]
        )
    texts |= dict(document.summary)
    for heading, table in document.summary_tables.items():
        texts[heading] += _as_text(table)
    return texts


def _as_text(table: Section) -> str:
    lines = [
        *(line.text.rstrip() for line in lay_out(table, sys.maxsize)),
        *([f"  {table.note}"] if table.note else []),
    ]
    return "".join(f"\n{line}" for line in lines)


def whole_summary(document: Document) -> list[tuple[str, str]]:
    """The summary, followed by that of each grouping."""
    of_groupings = (
        (f"{heading} ({name})", text)
        for name, grouping in document.groupings.items()
        for heading, text in summary_texts(grouping).items()
    )
    return [*summary_texts(document).items(), *of_groupings]


def full_record(document: Document) -> dict[str, Any]:
    record = document.record | {"summary": dict(whole_summary(document)), "methods": document.methods}
    if document.groupings:
        records = ((name, full_record(grouping)) for name, grouping in document.groupings.items())
        record["groupings"] = {name: {key: of[key] for key in _OF_A_GROUPING} for name, of in records}
    if document.findings is None:
        return record
    findings = asdict(document.findings)
    for name in findings.keys() & {"warnings", "notes"}:
        caveats = getattr(document.findings, name)
        findings[name] = [to_record(caveat) | {"message": caveat.message()} for caveat in caveats]
    return record | {"findings": findings}


def json_document(document: Document, exit_code: int) -> dict[str, Any]:
    """What `--json` prints: run.json, with the tables."""
    tables = {name: [dict(zip(t.header, row, strict=True)) for row in t.rows] for name, t in document.tables.items()}
    return full_record(document) | {"exit_code": exit_code, "tables": tables}
