"""Result rows that a test writes out as dictionaries. Cells that it leaves out are empty."""

from dataclasses import fields

from plsmga.analyses.group_tests.doubts import SourcesOfDoubt
from plsmga.analyses.group_tests.rows import GroupTestRow
from plsmga.analyses.registry import TESTS
from plsmga.store.catalogue import TABLES
from plsmga.tables import Tables

NO_DOUBT = SourcesOfDoubt(0.05, (), {}, {}, (), (), ())


def typed(cls, cells):
    return cls(**{field.name: cells.get(field.name) for field in fields(cls)})


def of_test(cells):
    """The row of the table that its test writes."""
    return typed(TESTS[cells["test"]].row, cells)


def tables_from(written=None, **more):
    """By the tables' names. A row that names its test goes to that test's table."""
    rows = {cls: [] for cls in TABLES.values()}
    for name, of_table in {**(written or {}), **more}.items():
        for cells in of_table:
            row = of_test(cells) if issubclass(TABLES[name], GroupTestRow) and "test" in cells else None
            row = row or typed(TABLES[name], cells)
            rows[type(row)].append(row)
    return Tables({cls: of_table for cls, of_table in rows.items() if of_table})
