"""report.html: one file that needs no network. The template escapes all text."""

from collections.abc import Mapping
from functools import partial
from importlib.resources import files
from itertools import count
from typing import NamedTuple

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

import plsmga
from plsmga import SIGNATURE
from plsmga.document.section import Figure, Section
from plsmga.report.document import Document
from plsmga.report.formats.layout import split_columns
from plsmga.report.formats.printed import typeset, with_italics
from plsmga.tables import grouped

# Wider tables are split, so that they can be printed.
CHARACTERS_PER_LINE = 112


class _Part(NamedTuple):
    """The whole study or one grouping, as the template shows it."""

    document: Document
    topics: dict[str, list[Figure]]
    paper: list[Section]
    further: list[Section]

    @classmethod
    def of(cls, document: Document) -> "_Part":
        paper, figures = document.paper(), (figure for figure in document.figures() if not figure.diagnostic)
        further = [section for section in document.sections if section not in paper]
        return cls(document, grouped(figures, lambda figure: figure.topic), paper, further)


def render(document: Document) -> dict[str, bytes]:
    images = {figure.name: figure.image("svg") for figure in document.all_figures}
    drawn = {f"figures/{name}.svg": image for name, image in images.items()}
    return drawn | {"report.html": _page(document, images).encode()}


def _page(document: Document, images: Mapping[str, bytes]) -> str:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True, finalize=_shown
    )
    template = environment.from_string(files("plsmga.report.formats").joinpath("report.html.jinja").read_text("utf-8"))
    return template.render(
        document=document,
        main=_Part.of(document),
        groupings=[_Part.of(grouping) for grouping in document.groupings.values()],
        diagnostics=grouped((f for f in document.all_figures if f.diagnostic), lambda figure: figure.topic),
        images={name: image.decode() for name, image in images.items()},
        table_numbers=count(1),
        next=next,
        split_columns=partial(split_columns, width=CHARACTERS_PER_LINE),
        with_italics=with_italics,
        signature=f"{SIGNATURE} {plsmga.__version__}",
    )


def _shown(value: object) -> object:
    return typeset(value) if isinstance(value, str) and not isinstance(value, Markup) else value
