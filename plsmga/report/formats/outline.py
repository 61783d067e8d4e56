"""What the Word and LaTeX reports hold before their methods, in order."""

from collections.abc import Iterator
from typing import NamedTuple

from plsmga.document.section import Figure, Section
from plsmga.report.document import Document


class Heading(NamedTuple):
    text: str


class Statement(NamedTuple):
    heading: str
    text: str


class Table(NamedTuple):
    section: Section
    is_numbered: bool = True  # else it belongs to the statement before it


def outline(document: Document) -> Iterator[Heading | Statement | Table | Figure]:
    yield Heading(document.title)
    if hypotheses := document.hypotheses:
        yield from map(Statement._make, hypotheses.cautions)
        yield Table(hypotheses.in_paper)
        yield from map(Statement._make, hypotheses.statements)
    paper = document.paper()
    for heading, text in [*document.statements, *(("Note", text) for text in document.notes_beyond(paper))]:
        yield Statement(heading, text)
        if section := document.summary_tables_beyond(paper).get(heading):
            yield Table(section, is_numbered=False)
    yield from map(Table, paper)
    yield from (figure for figure in document.figures() if not figure.diagnostic)
    for grouping in document.groupings.values():
        yield from outline(grouping)
