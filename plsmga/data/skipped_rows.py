"""Skips the rows that are no respondents, and names each with the key that would keep it."""

from collections.abc import Mapping, Sequence

from plsmga.data.codings import Coding
from plsmga.data.remarks import Remarks
from plsmga.data.request import Request
from plsmga.data.summary_rows import skip_summary_rows
from plsmga.data.table import ABOVE_HEADER, Table
from plsmga.data.text_rows import skip_footnotes, skip_question_row, skip_repeated_headers
from plsmga.errors import listing
from plsmga.spec.data_section import Data
from plsmga.spec.spelling import yaml_scalar

ROWS_NAMED = 10


def skip_other_rows(table: Table, items: Sequence[str], codings: Mapping[str, Coding], options: Data) -> None:
    skip_repeated_headers(table, Request(None, options))
    skip_question_row(table, items, codings, options)
    skip_footnotes(table, codings, options)
    skip_summary_rows(table, items, options)


def remark_on_skipped_rows(table: Table, file_label: str, remarks: Remarks) -> None:
    for skipped in table.skipped:
        lines, several = list(map(str, skipped.lines)), len(skipped.lines) > 1
        rows = f"rows {listing(lines, ROWS_NAMED)} hold" if several else f"row {lines[0]} holds"
        kept = f"[{', '.join([*map(str, table.kept_lines), *lines[:ROWS_NAMED]])}]"
        remedy = f"set data.keep_rows: {f'{{{yaml_scalar(file_label)}: {kept}}}' if file_label else kept}"
        remedy = "move the header to the top of the file" if skipped.reason == ABOVE_HEADER else remedy
        doubt = "If they are respondents" if several else "If it is a respondent"
        text = f"{table.file}: {rows} {skipped.content}, and {'are' if several else 'is'} left out. {doubt}, {remedy}."
        (remarks.notes if skipped.is_routine else remarks.warnings).append(text)
