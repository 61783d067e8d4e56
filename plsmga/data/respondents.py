"""Signs that a row is a respondent, however odd its answers are: a group that others have too, and an id."""

import re

import numpy as np

from plsmga.data.header import RESPONDENT_COLUMN
from plsmga.data.numbers import is_word, plain_numbers, read_number
from plsmga.data.table import Table
from plsmga.spec.data_section import Data


def has_group(table: Table, row: int, options: Data) -> bool | None:
    """Whether other rows have this row's group label. None if the table cannot tell."""
    if options.group not in table.columns:
        return None
    cells = table.columns[options.group]
    alike, number = int((cells == cells[row]).sum()), read_number(cells[row], ".")
    if number is None:
        return alike > 1
    # The mean of a constant column is its value, and a measurement that is split into ranges need not recur.
    if np.isnan(number) or 1 < alike < len(cells):
        return not np.isnan(number)
    return None if alike > 1 or options.ranges or options.groups == "median" else False


def has_id(table: Table, row: int, options: Data) -> bool | None:
    """Whether the row has an id like those of the other rows. None if the table has no column of ids."""
    names = (name for name in table.columns if name == options.id or RESPONDENT_COLUMN.fullmatch(name))
    if (name := next(names, None)) is None:
        return None
    cells = table.columns[name]
    if is_word(cells[row]):
        # No statistic's name has a digit, and a question has spaces.
        return bool(re.fullmatch(r"\S*[\d_@]\S*", str(cells[row]).strip()))
    number, others = read_number(cells[row], "."), plain_numbers(np.delete(cells, row), ".")
    others = others[np.isfinite(others)]
    if number is None or not number.is_integer() or not len(others):
        return False
    # The ids' mean can be a whole number, but is then mostly another row's id; their sum lies far beyond them all.
    is_own = name == options.id or number not in others
    return bool(is_own and abs(number - np.median(others)) <= np.ptp(others) + 1)


def has_id_and_group(table: Table, row: int, options: Data) -> bool:
    return bool(has_group(table, row, options) and has_id(table, row, options))
