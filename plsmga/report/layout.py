"""A compact table, and how it fits into a terminal's width. Nothing is cut: columns that do not fit go below."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rich.cells import cell_len

from plsmga.report.text import printable

# (between the columns of a group, between groups), from roomy to tight.
_GAPS = [(2, 4), (2, 3), (1, 2), (1, 1)]


@dataclass(frozen=True)
class Section:
    """A compact table. A row is its key cells and then those of each column group; a lone cell is a subheading."""

    title: str
    keys: Sequence[str]
    groups: Sequence[tuple[str, Sequence[str]]]  # (heading, its columns)
    rows: Sequence[Sequence[str]]
    note: str = ""


class Line(NamedTuple):
    text: str
    role: str = "row"  # or header, or subheading


class _Group(NamedTuple):
    heading: str
    columns: range
    widths: list[int]

    def width(self, gap: int) -> int:
        return max(cell_len(self.heading), sum(self.widths) + gap * (len(self.widths) - 1))


def lay_out(section: Section, width: int) -> Iterator[Line]:
    header = [printable(name) for name in (*section.keys, *(name for _, names in section.groups for name in names))]
    rows = [[printable(cell) for cell in row] for row in section.rows]
    full = [header, *(row for row in rows if len(row) > 1)]
    widths = [max(map(cell_len, column)) for column in zip(*full, strict=True)]
    groups, start = [], len(section.keys)
    for heading, names in section.groups:
        groups.append(_Group(printable(heading), range(start, start + len(names)), widths[start : start + len(names)]))
        start += len(names)
    key_widths = widths[: len(section.keys)]
    keys_width = sum(key_widths) + 2 * len(key_widths)
    # Names too long to leave room for any numbers get a line of their own.
    stacked = keys_width + 2 + max(group.width(1) for group in groups) > width
    room = width - (2 if stacked else keys_width)
    options = [gaps for gaps in _GAPS if gaps[1] > 1 or all(len(group.widths) == 1 for group in groups)]
    inner, outer = min(options, key=lambda gaps: len(_pages(groups, room, *gaps)))

    def line(cells: Sequence[str], page: list[_Group]) -> str:
        parts = [(" " * inner).join(map(_right, cells[g.columns.start :], g.widths)) for g in page]
        return "".join(_right(part, g.width(inner) + outer) for part, g in zip(parts, page, strict=True))

    def keys(cells: Sequence[str]) -> str:
        return "".join(
            "  " + cell + " " * (size - cell_len(cell)) for cell, size in zip(cells, key_widths, strict=False)
        )

    for number, page in enumerate(_pages(groups, room, inner, outer)):
        margin = " " * (width - room)
        if number:
            yield Line("")
        if any(group.heading for group in page):
            yield Line(margin + "".join(" " * outer + _ruled(g.heading, g.width(inner)) for g in page), "header")
        yield Line((margin if stacked else keys(header)) + line(header, page), "header")
        for row in rows:
            if len(row) == 1:
                yield Line(f" {row[0]}", "subheading")
            elif stacked:
                yield Line("  " + "  ".join(filter(None, row[: len(key_widths)])))
                yield Line(margin + line(row, page))
            else:
                yield Line(keys(row) + line(row, page))


def _pages(groups: list[_Group], room: int, inner: int, outer: int) -> list[list[_Group]]:
    pages: list[list[_Group]] = [[]]
    for group in groups:
        if pages[-1] and sum(g.width(inner) + outer for g in [*pages[-1], group]) > room:
            pages.append([])
        pages[-1].append(group)
    return pages


def _right(text: str, width: int) -> str:
    return " " * (width - cell_len(text)) + text


def _ruled(heading: str, width: int) -> str:
    spare = width - cell_len(heading) - 2
    if not heading or spare < 2:
        return _right(heading, width)
    return f"{'-' * (spare // 2)} {heading} {'-' * (spare - spare // 2)}"
