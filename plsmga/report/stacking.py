"""Stacks the tables of several runs or groupings."""

from collections.abc import Mapping, Sequence

from plsmga.tables import GROUPING, Cells, Names

Keys = tuple[str | None, ...]


def stacked_tables(leading: Names, parts: Sequence[tuple[Keys, Mapping[str, Cells]]]) -> dict[str, Cells]:
    """Each part's rows after its keys, which fill the `leading` columns."""
    names = dict.fromkeys(name for _, tables in parts for name in tables)
    return {name: _stacked(leading, [(keys, of[name]) for keys, of in parts if name in of]) for name in names}


def _stacked(leading: Names, tables: Sequence[tuple[Keys, Cells]]) -> Cells:
    """The scores of different models have different columns. A part leaves those empty that it lacks."""
    by_grouping_first = sorted((cells.header for _, cells in tables), key=lambda header: header[0] != GROUPING)
    header = tuple(dict.fromkeys(name for of_part in by_grouping_first for name in of_part))
    stacked = Cells((*leading, *header), [])
    for keys, cells in tables:
        rows = cells.rows
        if cells.header != header:
            rows = [tuple(map(dict(zip(cells.header, row, strict=True)).get, header)) for row in rows]
        stacked.rows.extend((*keys, *row) for row in rows)
    return stacked
