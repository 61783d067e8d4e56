"""report.html: one file that needs no network. The template escapes all text."""

from collections.abc import Mapping
from functools import partial
from importlib.resources import files

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

import plsmga
from plsmga import SIGNATURE
from plsmga.report.document import Document
from plsmga.report.formats.layout import split_columns
from plsmga.report.formats.printed import typeset, with_italics
from plsmga.tables import grouped

# Wider tables are split, so that they can be printed.
CHARACTERS_PER_LINE = 112


def render(document: Document) -> dict[str, bytes]:
    images = {figure.name: figure.image("svg") for figure in document.figures()}
    drawn = {f"figures/{name}.svg": image for name, image in images.items()}
    return drawn | {"report.html": _page(document, images).encode()}


def _page(document: Document, images: Mapping[str, bytes]) -> str:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True, finalize=_shown
    )
    template = environment.from_string(files("plsmga.report.formats").joinpath("report.html.jinja").read_text("utf-8"))
    figures = document.figures()
    paper = document.paper()
    return template.render(
        document=document,
        topics=grouped((figure for figure in figures if not figure.diagnostic), lambda figure: figure.topic),
        diagnostics=grouped((figure for figure in figures if figure.diagnostic), lambda figure: figure.topic),
        images={name: image.decode() for name, image in images.items()},
        paper=paper,
        further=[section for section in document.sections if section not in paper],
        split_columns=partial(split_columns, width=CHARACTERS_PER_LINE),
        with_italics=with_italics,
        signature=f"{SIGNATURE} {plsmga.__version__}",
    )


def _shown(value: object) -> object:
    return typeset(value) if isinstance(value, str) and not isinstance(value, Markup) else value
