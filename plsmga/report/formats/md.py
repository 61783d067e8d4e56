"""report.md, which is also the step summary under GitHub Actions."""

import re
from collections.abc import Iterator
from itertools import starmap

from plsmga import SIGNATURE
from plsmga.document.section import Section
from plsmga.report.document import Document
from plsmga.spec.spelling import printable

_SPECIAL = re.compile(r"[\\`*\[\]|#~$]|(?<![^\W_])_|_(?![^\W_])")


def escape(text: str) -> str:
    return _SPECIAL.sub(r"\\\g<0>", printable(text)).replace("&", "&amp;").replace("<", "&lt;")


def render(document: Document) -> dict[str, bytes]:
    return {"report.md": markdown_report(document).encode()}


def markdown_report(document: Document, *, brief: bool = False) -> str:
    """The report as Markdown. A brief one has only the verdict, warnings and checks."""
    blocks = [f"<!-- {SIGNATURE} -->\n# {escape(document.title)}"]
    if hypotheses := document.hypotheses:
        blocks += ["\n".join(starmap(_statement, hypotheses.cautions)), *_section(hypotheses.table, "##")]
        blocks.append("\n".join(starmap(_statement, hypotheses.statements)))
    blocks += _body(document, "##", brief=brief)
    for grouping in document.groupings.values():
        blocks += [f"## {escape(grouping.title)}", *_body(grouping, "###", brief=brief)]
    if document.methods and not brief:
        blocks += ["## Methods", escape(document.methods)]
    return "\n\n".join(filter(None, blocks)) + "\n"


def _body(document: Document, level: str, *, brief: bool) -> Iterator[str]:
    yield from (f"{level} Summary", "\n".join(_summary(document)))
    failures = [check.failure.message for check in document.checks if check.failure]
    if remarks := [*document.warnings_beyond_summary, *failures]:
        yield from (f"{level} Warnings", "\n".join(f"- {escape(text)}" for text in remarks))
    for section in document.sections:
        if not brief or section.title in ("Checks", "Runs"):
            yield from _section(section, level)
    if not brief and (notes := document.notes_beyond(document.sections)):
        yield from (f"{level} Notes", "\n".join(f"- {escape(text)}" for text in notes))


def _section(section: Section, level: str) -> Iterator[str]:
    yield from (f"{level} {escape(section.title)}", "\n".join(_table(section)), escape(section.note))
    yield from (f"Note: {escape(note)}" for note in section.notes)


def _statement(heading: str, text: str) -> str:
    return f"- **{escape(heading)}:** {escape(text)}"


def _summary(document: Document) -> Iterator[str]:
    for heading, text in document.summary:
        yield _statement(heading, text)
        if section := document.summary_tables.get(heading):
            yield from (f"  {line}".rstrip() for line in ("", *_table(section), "", escape(section.note)))


def _table(section: Section) -> Iterator[str]:
    values = [f"{heading} {name}".strip() for heading, names in section.groups for name in names]
    yield f"| {' | '.join(map(escape, [*section.keys, *values]))} |"
    yield "|" + ":--|" * len(section.keys) + "--:|" * len(values)
    for row in section.rows:
        cells = [escape(cell.strip()) for cell in row]
        if len(row) == 1:
            cells = [f"**{cells[0]}**", *[""] * (len(section.keys) + len(values) - 1)]
        yield f"| {' | '.join(cells)} |"
