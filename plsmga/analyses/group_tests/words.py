"""The cells, marks and notes that the tables of all tests between groups share."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from plsmga.analyses.group_tests.rows import GroupTestRow
from plsmga.document.text import in_words, p_value
from plsmga.document.words import ADJUSTMENTS, pair_name
from plsmga.study.study import Study
from plsmga.tables import grouped

# Past these, the short page has one row for each construct or parameter in place of one for each pair.
MOST_PAIRS, MOST_ROWS = 3, 18
YES_OR_NO = {True: "yes", False: "no", None: ""}
TestRow = TypeVar("TestRow", bound=GroupTestRow)


def needs_overview(study: Study, rows: int) -> bool:
    return len(study.pairs) > MOST_PAIRS or (len(study.pairs) > 1 and rows > MOST_ROWS)


def applied_adjustment(rows: Iterable[GroupTestRow]) -> str | None:
    """The adjustment of one test's rows. Its families differ only in that a family of one is not adjusted."""
    families = [row.family for row in rows if row.family]
    return max(families, key=lambda family: family.size).adjustment if families else None


def starred(p: float | None, significant: bool | None) -> str:
    if significant is None:
        return "n/a "
    return (YES_OR_NO[significant] if p is None else p_value(p)) + ("*" if significant else " ")


def decision_cell(row: GroupTestRow) -> str:
    text = starred(row.p_adjusted, row.significant)
    return f"{text.rstrip()}?" if _is_powerless(row) else text


def p_cells(row: GroupTestRow, *, raw: bool) -> list[str]:
    """The adjusted p, and with `raw` the unadjusted one before it."""
    return [p_value(row.p), decision_cell(row)] if raw else [decision_cell(row)]


def p_columns(*, raw: bool) -> list[str]:
    return ["p", "adj. p "] if raw else ["p "]


def marked(label: str, rows: Iterable[GroupTestRow], *, not_invariant: bool = False) -> str:
    return f"{label} (!)" if not_invariant or any(row.mirrored for row in rows) else label


def by_pair(study: Study, rows: Iterable[TestRow]) -> Iterator[tuple[list[list[str]], list[TestRow]]]:
    """Each pair's rows, after the lines of its subheading, which a single pair does not get."""
    for pair, of_pair in grouped(rows, lambda row: row.pair).items():
        yield [[pair_name(pair)]] if len(study.pairs) > 1 else [], of_pair


def note_on(
    study: Study, rows: Sequence[GroupTestRow], more: str = "", column: str = "p", *, not_invariant: bool = False
) -> str:
    """The note under a table: `more`, how its p-values are adjusted, and what its marks mean."""
    tests = {test: applied_adjustment(of_test) for test, of_test in grouped(rows, lambda row: row.test).items()}
    by_adjustment = grouped(filter(tests.get, tests), lambda test: str(tests[test]))
    scope = {way: f" for {in_words(names)}" if len(by_adjustment) > 1 else "" for way, names in by_adjustment.items()}
    ways = [ADJUSTMENTS[way] + scope[way] for way in by_adjustment]
    note = f"{more} {column} is {', and '.join(ways)}; * marks p <= {study.spec.alpha:g}." if ways else more
    if any(map(_is_powerless, rows)):
        note += " ? had too few permutations to be significant."
    has_flip = any(row.mirrored for row in rows)
    causes = {"a sign flip": has_flip, "a construct that is measured differently": not_invariant}
    if any(causes.values()):
        note += f" (!) is distorted by {' or '.join(filter(causes.get, causes))}."
    return note.strip()


def _is_powerless(row: GroupTestRow) -> bool:
    return row.significant is not None and not row.is_decided
