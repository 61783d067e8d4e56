"""What Word and LaTeX share: how a table fits on a page, and how its text is set."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import ceil

from rich.cells import cell_len

from plsmga.document.figures.direction import with_fixed_arrows
from plsmga.document.section import Figure, Section
from plsmga.report.document import Document
from plsmga.spec.spelling import printable

# In points, for tables in 9-point type between margins of an inch.
TEXT_WIDTH, FIGURE_HEIGHT = 451, 560
PADDING = 3
# A table with at most this many rows is kept on one page.
SHORT_TABLE = 24
# The lines of text that fit on a page beside a table's title and header.
_LINES_PER_PAGE = 48
_DIGIT, _WIDEST_KEY, _NARROWEST_KEY, _WIDEST_WORD = 4.7, 280, 70, 80
# A longer key wraps at this width before any columns are moved to a table of their own.
_ENOUGH_FOR_A_KEY = 130
# Where the page has room: the space between columns, and the widths beyond which headings and subheadings wrap.
_GAP, _WIDEST_HEADING, _WIDEST_SUBHEADING = 12, 110, 270
_SYMBOL = re.compile(r"\b(M|SD|t|p|c|n|[fRQ](?=²))(?=²|$| = | [<≤] )")


def typeset(text: str) -> str:
    """The text with real signs for arrows, and for the limits of a p or a rule of thumb."""
    signs = {"->": "→", "<=": "≤", ">=": "≥"}
    return with_fixed_arrows(re.sub(r"(?<= )(->(?= )|[<>]=(?= 0\.))", lambda match: signs[match[0]], printable(text)))


def with_symbols(text: str) -> list[tuple[str, bool]]:
    """Splits text into (piece, is italic): APA style sets a statistic's letter in italics."""
    return [(piece, bool(k % 2)) for k, piece in enumerate(_SYMBOL.split(typeset(text))) if piece]


def with_italics(reference: str) -> list[tuple[str, bool]]:
    return [(piece, bool(k % 2)) for k, piece in enumerate(reference.split("*")) if piece]


def paper_figures(document: Document) -> list[Figure]:
    return [figure for figure in document.all_figures if not figure.diagnostic]


def figure_width(figure: Figure) -> float:
    width, height = figure.size
    return min(width, TEXT_WIDTH, width * FIGURE_HEIGHT / height)


def fit_to_page(section: Section) -> Iterator[tuple[Section, list[float]]]:
    """The table as one or more that each fit, with the widths of their columns. Keys and headings may wrap.

    A table that needs less than the page's width takes only what it needs.
    """
    keys, full = len(section.keys), [row for row in section.rows if len(row) > 1]
    key_widths = [min(_WIDEST_KEY, max(_width(row[k]) for row in [section.keys, *full])) for k in range(keys)]
    spans, widths, start = [], [], keys
    for heading, names in section.groups:
        spans.append(range(start, start := start + len(names)))
        named = zip(names, spans[-1], strict=True)
        needed = [max(_longest_word(name), *(_width(row[k]) for row in full)) for name, k in named]
        widths.append([width * max(1, _longest_word(heading) / sum(needed)) for width in needed])
    least = sum(min(width, max(_NARROWEST_KEY, 0.6 * width), _ENOUGH_FOR_A_KEY) for width in key_widths)
    pages: list[list[int]] = [[]]
    for g, needed in enumerate(widths):
        if pages[-1] and least + sum(sum(widths[other]) for other in pages[-1]) + sum(needed) > TEXT_WIDTH:
            pages.append([])
        pages[-1].append(g)
    for page in pages:
        values = [width for g in page for width in widths[g]]
        room = max(TEXT_WIDTH - sum(values), _NARROWEST_KEY)
        fitted_keys = _narrowed(key_widths, room)
        stretch = (TEXT_WIDTH - sum(fitted_keys)) / sum(values)
        columns = [*range(keys), *(k for g in page for k in spans[g])]
        rows = [[row[k] for k in columns] if len(row) > 1 else row for row in section.rows]
        piece = replace(section, groups=[section.groups[g] for g in page], rows=rows)
        natural = _natural_widths(piece, key_widths, [widths[g] for g in page])
        fitted = natural if sum(natural) <= TEXT_WIDTH else [*fitted_keys, *(width * stretch for width in values)]
        yield from ((replace(piece, rows=of_page), fitted) for of_page in _rows_by_page(rows, fitted))


def _narrowed(widths: list[float], room: float) -> list[float]:
    """Takes what is lacking from the widest columns, as a short name cannot wrap."""
    ascending = sorted(widths)
    widest = max(((room - sum(ascending[:k])) / (len(widths) - k) for k in range(len(widths))), default=0)
    return [min(width, widest) for width in widths]


def _rows_by_page(rows: list[Sequence[str]], widths: list[float]) -> list[list[Sequence[str]]]:
    """A short table is kept on one page, so it is cut if long names make it taller. A subheading is then repeated."""

    def lines(row: Sequence[str]) -> int:
        cells = zip(row, widths if len(row) > 1 else [sum(widths)], strict=True)
        # Lines that wrap are not full.
        return max(1 if _width(cell) <= width else ceil(_width(cell) / (0.85 * width)) for cell, width in cells)

    if len(rows) > SHORT_TABLE:
        return [rows]
    pages: list[list[Sequence[str]]] = [[]]
    subheading: list[Sequence[str]] = []
    for row in rows:
        if len(row) == 1:
            subheading = [row]
        elif sum(map(lines, [*pages[-1], row])) > _LINES_PER_PAGE and any(len(other) > 1 for other in pages[-1]):
            if len(pages[-1][-1]) == 1:
                pages[-1].pop()
            pages.append([*subheading])
        pages[-1].append(row)
    return pages


def _natural_widths(section: Section, keys: list[float], groups: list[list[float]]) -> list[float]:
    """The narrowest widths of the columns, widened by a gap, and so that short headings stay on one line."""
    widths = [width + _GAP for width in keys]
    for (heading, names), least in zip(section.groups, groups, strict=True):
        own = [max(width, min(_width(name), _WIDEST_HEADING)) + _GAP for name, width in zip(names, least, strict=True)]
        lacking = max(0, min(_width(heading), _WIDEST_HEADING) + _GAP - sum(own))
        widths += [width + lacking / len(own) for width in own]
    subheading = max((_width(row[0]) + _GAP for row in section.rows if len(row) == 1), default=0)
    widths[0] += max(0, min(subheading, _WIDEST_SUBHEADING) - sum(widths))
    return widths


def _width(text: str) -> float:
    def units(character: str) -> float:
        narrow, wide = character in ".,[]() il", character.isupper() or character in "−<mw→%"
        return 0.6 if narrow else 1.7 if wide else cell_len(character)

    return _DIGIT * sum(map(units, typeset(text))) + 2 * PADDING + 1


def _longest_word(text: str) -> float:
    return min(_WIDEST_WORD, max(map(_width, text.split() or [""])))
