"""How a table fits into a width. Nothing is cut: columns that do not fit go below."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple

from rich.cells import cell_len

from plsmga.document.section import Section
from plsmga.spec.spelling import printable

# (between the columns of a group, between groups), from roomy to tight.
_SPACINGS = [(2, 4), (2, 3), (1, 2)]
_TIGHTEST = (1, 1)  # readable only where each group is one column


class Line(NamedTuple):
    text: str
    role: str = "row"  # or header, or subheading


class _Measured:
    """A section with printable cells, and the widths that they need."""

    def __init__(self, section: Section) -> None:
        names = [name for _, columns in section.groups for name in columns]
        self.header = list(map(printable, [*section.keys, *names]))
        self.headings = [printable(heading) for heading, _ in section.groups]
        self.rows = [list(map(printable, row)) for row in section.rows]
        full = [self.header, *(row for row in self.rows if len(row) > 1)]
        self.widths = [max(map(cell_len, column)) for column in zip(*full, strict=True)]
        self.keys = len(section.keys)
        ends = accumulate((len(columns) for _, columns in section.groups), initial=self.keys)
        self.spans = [slice(*pair) for pair in pairwise(ends)]

    def group_width(self, group: int, spacing: int) -> int:
        widths = self.widths[self.spans[group]]
        return max(cell_len(self.headings[group]), sum(widths) + spacing * (len(widths) - 1))

    def margin(self, width: int, inner: int, outer: int) -> int:
        """The room for the keys; none if they are so long that they need a line of their own."""
        keys = sum(self.widths[: self.keys]) + 2 * self.keys
        return keys if keys + outer + max(self.group_width(g, inner) for g in range(len(self.spans))) <= width else 0

    def pages(self, width: int, inner: int, outer: int) -> list[list[int]]:
        pages: list[list[int]] = [[]]
        for group in range(len(self.spans)):
            needed = sum(self.group_width(g, inner) + outer for g in [*pages[-1], group])
            if pages[-1] and self.margin(width, inner, outer) + needed > width:
                pages.append([])
            pages[-1].append(group)
        return pages


def split_columns(section: Section, width: int) -> list[Section]:
    """The section as several, each about `width` characters wide at most."""
    table, pieces = _Measured(section), []
    for page in table.pages(width, *_SPACINGS[1]):
        span = slice(table.spans[page[0]].start, table.spans[page[-1]].stop)
        rows = [[*row[: table.keys], *row[span]] for row in section.rows]
        pieces.append(replace(section, groups=[section.groups[g] for g in page], rows=rows))
    return pieces


def lay_out(section: Section, width: int) -> Iterator[Line]:
    """The section as lines of text."""
    table = _Measured(section)
    options = [*_SPACINGS, _TIGHTEST] if all(len(names) == 1 for _, names in section.groups) else _SPACINGS
    inner, outer = min(options, key=lambda pair: (not table.margin(width, *pair), len(table.pages(width, *pair))))
    margin = table.margin(width, inner, outer)

    def keys(cells: Sequence[str]) -> str:
        sized = zip(cells[: table.keys], table.widths, strict=False)
        return "".join(f"  {cell}{' ' * (size - cell_len(cell))}" for cell, size in sized) if margin else ""

    def values(cells: Sequence[str], page: list[int]) -> str:
        texts = ((" " * inner).join(map(_right, cells[table.spans[g]], table.widths[table.spans[g]])) for g in page)
        return "".join(_right(text, table.group_width(g, inner) + outer) for text, g in zip(texts, page, strict=True))

    for number, page in enumerate(table.pages(width, inner, outer)):
        if number:
            yield Line("")
        if any(table.headings[g] for g in page):
            headings = (" " * outer + _ruled(table.headings[g], table.group_width(g, inner)) for g in page)
            yield Line(" " * margin + "".join(headings), "header")
        yield Line(keys(table.header) + values(table.header, page), "header")
        for row in table.rows:
            if len(row) == 1:
                yield Line(f" {row[0]}", "subheading")
                continue
            if not margin:
                yield Line("  " + "  ".join(filter(None, row[: table.keys])))
            yield Line(keys(row) + values(row, page))


def wrap_words(text: str, width: int, indent: int, hanging: int) -> list[str]:
    """Breaks only at spaces. Unlike `textwrap`, it knows that some characters are two columns wide."""
    lines: list[str] = []
    used = 0
    for word in text.split(" ") if text else ():
        if lines and used + 1 + cell_len(word) <= width:
            lines[-1] += f" {word}"
            used += 1 + cell_len(word)
        else:
            lines.append(" " * (indent + hanging if lines else indent) + word)
            used = cell_len(lines[-1])
    return lines


def _right(text: str, width: int) -> str:
    return " " * (width - cell_len(text)) + text


def _ruled(heading: str, width: int) -> str:
    spare = width - cell_len(heading) - 2
    if not heading or spare < 2:
        return _right(heading, width)
    return f"{'-' * (spare // 2)} {heading} {'-' * (spare - spare // 2)}"
