"""The table of the differences by one test of pairs. That is the jackknife test, or another that leads in its place."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from plsmga.analyses.differences.compute import DifferenceRow
from plsmga.analyses.group_tests import words
from plsmga.analyses.group_tests.lead import lead_rows
from plsmga.analyses.group_tests.rows import PairRow
from plsmga.analyses.interface import Run
from plsmga.analyses.invariance.findings import non_invariance
from plsmga.analyses.omnibus.compute import OmnibusRow
from plsmga.document import apa
from plsmga.document.section import Section
from plsmga.document.text import confidence, number
from plsmga.document.words import KIND_TITLES, order_of_difference, pair_name, with_levels_in_sd
from plsmga.tables import grouped

LONGEST_COLUMN_NAME = 10


def sections(run: Run) -> Iterator[Section]:
    return (_by_pair(run, kind, rows) for kind, rows in grouped(run.shown[DifferenceRow], lambda row: row.kind).items())


def lead_page(run: Run, table: type[PairRow]) -> Iterator[Section]:
    """The short page's tables, if the lead test is in this table."""
    for kind, rows in _lead_by_kind(run, table).items():
        yield _overview(run, kind, rows) if words.needs_overview(run.study, len(rows)) else _by_pair(run, kind, rows)


def lead_paper(run: Run, table: type[PairRow]) -> Iterator[Section]:
    """A paper's tables, if the lead test is in this table."""
    for kind, rows in _lead_by_kind(run, table).items():
        section = _by_pair(run, kind, rows)
        section = replace(section, note=f"By {run.plan.tests[rows[0].test].title}. {section.note}")
        yield apa.restyled(section, f"Differences in {apa.title_case(KIND_TITLES[kind])} Between Groups")


def _lead_by_kind(run: Run, table: type[PairRow]) -> dict[str, Sequence[PairRow]]:
    return dict(grouped((row for row in run.once(lead_rows) if isinstance(row, table)), lambda row: row.kind))


def _difference_cells(row: PairRow) -> list[str]:
    """Only the jackknife test has an interval."""
    interval = [row.lower, row.upper] if isinstance(row, DifferenceRow) else []
    return list(map(number, [row.difference, *interval]))


def _by_pair(run: Run, kind: str, rows: Sequence[PairRow]) -> Section:
    study, test, affects, lines = run.study, rows[0].test, run.once(non_invariance).affects, []
    interval, margin = (["lower", "upper"], study.spec.equivalence) if test == "jackknife" else ([], None)
    is_checked = any(isinstance(row, DifferenceRow) and row.robust is not None for row in rows)
    for subheading, of_pair in words.by_pair(study, rows):
        lines += subheading
        for row in of_pair:
            cells = [words.marked(with_levels_in_sd(*row.subject), [row], not_invariant=affects([row]))]
            cells += [number(row.estimate_1), number(row.estimate_2), *_difference_cells(row)]
            cells += words.p_cells(row, raw=row.family is not None)
            if isinstance(row, DifferenceRow):
                cells += [words.YES_OR_NO[row.robust]] if is_checked else []
                cells += [row.conclusion or ""] if margin else []
            lines.append(cells)
    names = [group.name for group in study.groups]
    are_short = len(names) == 2 and max(map(len, names)) <= LONGEST_COLUMN_NAME
    columns = [
        ("pooled slopes" if test == "moderation" else "estimates", names if are_short else ["first", "second"]),
        (f"{confidence(study.spec.alpha)} interval" if interval else "", ["diff.", *interval]),
        ("", words.p_columns(raw=True) if rows[0].family else ["differs?"]),
        *([("", ["robust"])] if is_checked else []),
        *([(f"within ±{margin:g}?", ["conclusion"])] if margin else []),
    ]
    more = f"diff. is {order_of_difference(study.pairs)}{', and its interval is not adjusted' if interval else ''}."
    note = words.note_on(study, rows, more, "adj. p", not_invariant=affects(rows))
    title = f"{KIND_TITLES[kind]}: how large is each difference? ({test} test)"
    return Section(title, [""], columns, lines, note, ("differences",))


def _overview(run: Run, kind: str, rows: Sequence[PairRow]) -> Section:
    """One line for each parameter, with its clearest pair and its tests across all groups."""
    study, test, affects, lines = run.study, rows[0].test, run.once(non_invariance).affects, []
    omnibus = [row for row in run.shown[OmnibusRow] if row.kind == kind]
    across, interval = grouped(omnibus, lambda row: row.parameter), ["lower", "upper"] if test == "jackknife" else []
    for parameter, pairs in grouped(rows, lambda row: row.parameter).items():
        clearest = min(pairs, key=lambda row: (row.p is None, row.p, -abs(row.difference or 0)))
        label = words.marked(with_levels_in_sd(kind, parameter), pairs, not_invariant=affects(pairs))
        cells = [pair_name(clearest.pair), *_difference_cells(clearest), words.decision_cell(clearest)]
        differing = sum(bool(row.significant) for row in pairs)
        lines.append([label, *cells, str(differing), *map(words.decision_cell, across.get(parameter, []))])
    columns = [
        ("the pair with the smallest p", ["pair", "diff.", *interval, "adj. p "]),
        ("pairs that", ["differ"]),
        *((name, ["adj. p "]) for name in dict.fromkeys(row.test for row in omnibus)),
    ]
    more = f"The {confidence(study.spec.alpha)} interval is not adjusted." if interval else ""
    note = words.note_on(study, [*rows, *omnibus], more, "adj. p", not_invariant=affects(rows))
    title = f"{KIND_TITLES[kind]}: do they differ between the groups? ({test} test)"
    return Section(title, [""], columns, lines, note, ("differences", "omnibus"))
