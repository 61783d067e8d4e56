"""The table of one kind of parameter, with the groups side by side."""

from plsmga.analyses.estimates.rows import EstimateRow
from plsmga.analyses.interface import Run
from plsmga.document.section import Section, side_by_side
from plsmga.document.text import number, p_value
from plsmga.document.words import KIND_TITLES, with_levels_in_sd


def estimates_section(run: Run, kind: str, rows: list[EstimateRow], note: str = "") -> Section:
    columns = ["est.", "t", "p"] if any(row.se is not None for row in run.tables[EstimateRow]) else ["est."]
    entries = (
        (
            (with_levels_in_sd(kind, r.parameter),),
            r.group,
            [number(r.estimate), number(r.t, 2), p_value(r.p)][: len(columns)],
        )
        for r in rows
    )
    return side_by_side(KIND_TITLES[kind], run.study.reported_groups, columns, entries, note, kind)
