"""`plsmga diff`."""

import sys
from collections.abc import Sequence
from pathlib import Path

from plsmga.document.section import Section
from plsmga.errors import EXIT_CHECK_FAILED
from plsmga.report.formats.terminal import Terminal
from plsmga.spec.spelling import NUMBER
from plsmga.store.diff import Change, compare_folders

SHOWN_PER_TABLE = 10


def diff_command(old: Path, new: Path, tolerance: float, *, everything: bool) -> int:
    diff, terminal = compare_folders(old, new, tolerance), Terminal(sys.stdout)
    most = None if everything else SHOWN_PER_TABLE
    moved = [(c.table, [c.row, c.column, _short(c.old), _short(c.new), _shift(c)]) for c in diff.moved]
    unmatched = [(table, [row, str(old if side == "OLD" else new)]) for table, row, side in diff.unmatched]
    flipped = [(c.table, [c.row, c.column, c.old or "empty", c.new or "empty"]) for c in diff.flipped]
    for section in (
        Section("Values that moved, largest first", ["", ""], [("", ["old", "new", "change"])], _by_table(moved, most)),
        Section("Rows in one folder only", [""], [("", ["only in"])], _by_table(unmatched, most)),
        Section("Decisions that flipped", ["", ""], [("", ["old", "new"])], _by_table(flipped, None)),
    ):
        if section.rows:
            terminal.section(section)
    for rows, table, side in diff.additions:
        has, lacks = (old, new) if side == "OLD" else (new, old)
        what = f"{rows} in " if rows else ""
        terminal.prose(f"Not compared: {what}{has / table}.csv; {lacks} is from a release without it.")
    if not diff:
        terminal.prose(f"No difference: all {diff.compared:,} values agree within {tolerance:g}.")
        return 0
    terminal.write("\n")
    terminal.prose(
        f"{len(diff.moved):,} of {diff.compared:,} values moved by more than {tolerance:g}, {len(diff.flipped):,}"
        f" decision(s) flipped, and {len(diff.unmatched):,} row(s) are in one folder only."
    )
    return EXIT_CHECK_FAILED


def _by_table(lines: Sequence[tuple[str, list[str]]], most: int | None) -> list[list[str]]:
    rows = []
    for table in dict.fromkeys(table for table, _ in lines):
        in_table = [cells for name, cells in lines if name == table]
        cut = f" ({most} of {len(in_table):,}; --all lists them all)" if most and len(in_table) > most else ""
        rows += [[f"{table}.csv{cut}"], *in_table[:most]]
    return rows


def _short(text: str) -> str:
    return f"{float(text):.6g}" if NUMBER.fullmatch(text) else text or "empty"


def _shift(change: Change) -> str:
    return "" if change.shift is None else f"{change.shift:+.3g}"
