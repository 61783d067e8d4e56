"""Counts the rows that were left out before the groups were formed, by the group that each would have been in."""

from collections.abc import Iterator, Mapping

import numpy as np

from plsmga.arrays import Ints
from plsmga.data.codings import Coding
from plsmga.data.dataset import ALL, LeftOut
from plsmga.data.membership import groups_of_rows
from plsmga.data.selection import failing
from plsmga.data.table import SKIP_REASONS, Table
from plsmga.spec.data_section import Data


def left_out_of_tables(tables: Mapping[str, Table], options: Data, names: list[str], coding: Coding) -> list[LeftOut]:
    """In the order of the steps. `options` has the ranges of a median split, and `coding` is the group column's."""
    owners = {label: name for name, labels in options.merged_labels.items() for label in labels}
    owner = {label: owners.get(label, label) or (None if options.group else ALL) for label in tables}
    skipped = [
        LeftOut(rows.reason, owner[label], np.array(rows.lines, dtype=np.intp))
        for label, table in tables.items()
        for rows in table.skipped
    ]
    left_out = sorted(skipped, key=lambda rows: SKIP_REASONS.index(rows.reason))
    for condition in next(iter(tables.values())).failing:
        for label, table in tables.items():
            failed = table.failing[condition]
            by_group = _by_group(failed, options, names, coding) if options.group else [(owner[label], failed.lines)]
            left_out += [LeftOut(failing(condition), group, lines) for group, lines in by_group]
    return left_out


def _by_group(table: Table, options: Data, names: list[str], coding: Coding) -> Iterator[tuple[str | None, Ints]]:
    # A group column that is computed is unknown for the rows that were left out before.
    is_known = options.group in table.columns and (
        options.group not in options.compute or options.group in table.computed
    )
    of_row = groups_of_rows(table, options, names, coding) if is_known else np.full(len(table.lines), -1)
    yield from ((name, table.lines[of_row == g]) for g, name in enumerate(names))
    yield None, table.lines[of_row < 0]
