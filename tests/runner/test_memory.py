"""The memory guard counts the tables, and says what is large."""

from collections import Counter

import pytest
from support import prepared, run_of, survey

from plsmga import InputError
from plsmga.analyses.interface import Size, Table
from plsmga.analyses.registry import ANALYSES
from plsmga.runner import memory
from plsmga.runner.plan import planned_tables
from plsmga.tables import Row, result_table


def test_every_table_that_can_grow_declares_its_rows():
    frame = survey(dict.fromkeys("abcd", 50), likert=True).astype({"x1": float})
    frame.loc[:9, "x1"] = None
    bootstrap = {"samples": 20, "intervals": ["percentile", "bc"]}
    keys = {"tests": "all", "compare": "all", "assess": ["htmt"], "pooled": True, "permutation": {"samples": 20}}
    ready, declared = prepared(frame, bootstrap=bootstrap, max_failed=0.5, **keys), Counter()
    for table in (table for analysis in ANALYSES for table in planned_tables(ready.plan, analysis)):
        declared[table.row.table] += table.size.rows(ready.plan.study)
    written = {name: len(cells.rows) for name, cells in run_of(ready).tables.cells().items()}
    del written["omnibus"], written["resamples"]  # a row for each parameter, and for each job
    assert +declared == written | {"quality": pytest.approx(written["quality"], rel=0.05)}


def test_many_groups_are_refused_for_their_tables_but_only_if_they_do_not_fit(monkeypatch):
    frame, keys = survey(dict.fromkeys(range(40), 25)), {"tests": ["jackknife"], "compare": ["loading", "weight"]}
    rows = 40 * 39 // 2 * 16
    # Whole runs were measured to take 6.5 to 7 kB for each row of differences.csv.
    monkeypatch.setattr(memory, "memory_limit", lambda: 7500 * rows)
    assert "jackknife" in prepared(frame, **keys).plan.tests
    monkeypatch.setattr(memory, "memory_limit", lambda: 5500 * rows)
    with pytest.raises(InputError, match=f"GB for the {rows:,} rows of differences.csv") as refusal:
        prepared(frame, **keys)
    assert "fewer groups" in str(refusal.value) and "samples" not in str(refusal.value)


def test_a_table_can_declare_columns_beyond_its_fields():
    @result_table("wide", since="0.3.0")
    class WideRow(Row):
        group: str

    plan = prepared(survey()).plan
    memory.check_memory(memory.memory_needs(plan, [Table(WideRow, list, size=Size(lambda study: 1000, ""))]))
    with pytest.raises(InputError, match=r"1,000 rows of wide\.csv\.\n  help: Drop it\."):
        memory.check_memory(
            memory.memory_needs(
                plan, [Table(WideRow, list, size=Size(lambda study: 1000, "Drop it.", lambda _: 10**12))]
            )
        )
