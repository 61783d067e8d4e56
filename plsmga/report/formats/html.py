"""report.html: one file that needs no network. The template escapes all text."""

from collections.abc import Sequence
from importlib.resources import files

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

import plsmga
from plsmga.report.document import Document, Figure
from plsmga.report.formats.layout import split_columns
from plsmga.spec.spelling import printable
from plsmga.store.names import SIGNATURE

# Wider tables are split, so that they can be printed.
CHARACTERS_PER_LINE = 124


def render(document: Document) -> dict[str, bytes]:
    figures = document.figures()
    drawn = {f"figures/{figure.name}.svg": figure.svg.encode() for figure in figures}
    return drawn | {"report.html": _page(document, figures).encode()}


def _page(document: Document, figures: Sequence[Figure]) -> str:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True, finalize=_shown
    )
    template = environment.from_string(files("plsmga.report.formats").joinpath("report.html.jinja").read_text("utf-8"))
    topics: dict[str, list[Figure]] = {}
    for figure in figures:
        topics.setdefault(figure.topic, []).append(figure)
    return template.render(
        document=document,
        topics=topics,
        sections=[(section, split_columns(section, CHARACTERS_PER_LINE)) for section in document.sections],
        signature=f"{SIGNATURE} {plsmga.__version__}",
    )


def _shown(value: object) -> object:
    if isinstance(value, str) and not isinstance(value, Markup):
        return printable(value).replace(" -> ", " → ").replace(" <= ", " ≤ ")
    return value
