"""Which group each row belongs to."""

from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from plsmga import limits
from plsmga.arrays import Flags, Floats, Ints
from plsmga.data.answers import Coding, read_column
from plsmga.data.codes import blank_codes, looks_like_no_answer
from plsmga.data.numbers import MISSING_SPELLINGS, decimal_mark, distinct_cells
from plsmga.data.table import Table
from plsmga.errors import InputError, listing, quoted, suggestion
from plsmga.spec.schema import Data
from plsmga.spec.source import Source
from plsmga.spec.spelling import NUMBER, folded, group_label, sorted_labels

NO_LABEL, NOT_CHOSEN = -1, -2


@dataclass(frozen=True)
class Membership:
    names: list[str]
    of_row: Ints  # a position in `names`, NO_LABEL or NOT_CHOSEN
    warnings: list[str]


def assign_groups(table: Table, options: Data, source: Source) -> Membership:
    assert options.group is not None
    chosen = {label for merged in options.merged_labels.values() for label in merged}
    codes, labels, warnings = column_labels(table, options.group, chosen, options)
    present = sorted_labels(set(labels) - {""})
    if options.groups is None and len(present) > limits.GROUPS:
        raise InputError.of(
            f"The column {quoted(options.group)} has {len(present):,} labels; the limit is {limits.GROUPS} groups.",
            "Check data.group, or choose labels or ranges with data.groups.",
            file=table.file,
        )
    names, merged = list(options.groups or present), options.merged_labels
    check_chosen_labels(options, present, f"the column {quoted(options.group)} of {table.file}", source)
    position = {label: g for g, name in enumerate(names) for label in merged.get(name, [name] * (not options.groups))}
    of_row = np.array([position.get(label, NOT_CHOSEN if label else NO_LABEL) for label in labels], dtype=np.int8)[
        codes
    ]
    if options.ranges:
        values, notes = numbers_for_range(table, options.group, options, of_row == NOT_CHOSEN, Coding())
        warnings += notes
        of_row[(of_row == NOT_CHOSEN) & np.isnan(values)] = NO_LABEL
        for name, own in options.ranges.items():
            if not own.holds(values).any():
                message = f"The group {quoted(name)} is empty: no {options.group} in {table.file} is {own}."
                raise InputError(source.at(("data", "groups", name), message, "Change its bounds, or remove it."))
            of_row[own.holds(values)] = names.index(name)
    return Membership(names, of_row, warnings + _warnings(table, present if not options.ranges else [], chosen))


def numbers_for_range(
    table: Table, name: str, options: Data, judged: Flags, coding: Coding
) -> tuple[Floats, list[str]]:
    """A column's numbers in the judged rows, and warnings. NaN is in no range."""
    decimal = options.decimal or decimal_mark(table, [name])
    values = np.where(judged, read_column(table, name, decimal, options, coding), np.nan)
    words, warnings = np.flatnonzero(np.isinf(values)), []
    if len(words):
        text = f"{len(words):,} row(s) have no number in {name}, such as {quoted(table.columns[name][words[0]])}"
        if len(words) > judged.sum() / 2:
            raise InputError.of(f"{text}.", "A range needs numbers; list the labels instead.", file=table.file)
        warnings.append(f"{text} in row {table.lines[words[0]]}. They are in no range, and so are left out.")
    values[words] = np.nan
    return values, warnings + blank_codes(table, values[:, None], [name], options)


def check_chosen_labels(options: Data, present: list[str], where: str, source: Source) -> None:
    findings = [
        source.at(
            source.locate(("data", "groups"), label),
            f"The group {quoted(group)} is empty: {where} has no label {quoted(label)}."
            if len(merged) == 1
            else f"The group {quoted(group)} merges {quoted(label)}, but {where} has no such label.",
            suggestion(label, present[:1000]),
        )
        for group, merged in options.merged_labels.items()
        for label in merged
        if label not in present
    ]
    if findings:
        raise InputError(*findings)


def column_labels(table: Table, column: str, chosen: set[str], options: Data) -> tuple[Ints, list[str], list[str]]:
    """Each row's position among the column's labels, those, and warnings. A row without one has the empty label."""
    rows, cells = distinct_cells(table.columns[column])
    labels = [_cell_label(cell, column, table, chosen, options) for cell in cells]
    codes: dict[str, set[str]] = {}
    for cell, label in zip(cells, labels, strict=True):
        codes.setdefault(label, set()).add(spelled(cell))
    shared = {label: sorted_labels(own) for label, own in codes.items() if label and len(own) > 1}
    warnings = [
        f"In {column}, the codes {listing(own)} share the label {quoted(label)}. "
        + ("They are merged, as the spec names it." if label in chosen else "They are kept apart.")
        for label, own in shared.items()
    ]
    apart = shared.keys() - chosen
    return rows, [f"{x} ({spelled(c)})" if x in apart else x for c, x in zip(cells, labels, strict=True)], warnings


def spelled(cell: Any) -> str:
    """A workbook's escaped carriage return also turns up in the CSV files that were made from it."""
    if cell is None or cell != cell:
        return ""
    whole = isinstance(cell, Real) and not isinstance(cell, bool) and cell % 1 == 0
    return group_label(str(int(cell) if whole else cell).replace("_x000D_", " "))


def _cell_label(cell: Any, column: str, table: Table, chosen: set[str], options: Data) -> str:
    """The spec may name a labelled value by its code or its label."""
    if not (label := spelled(cell)) or label in chosen:
        return label
    named = group_label(table.value_labels.get(column, {}).get(cell, ""))
    if named in chosen:
        return named
    if named and folded(named) in options.code_words(column):
        return ""
    if (float(label) if NUMBER.fullmatch(label) else label) in options.codes_of(column):
        return ""
    return named or label


def doubtful_labels(labels: list[str]) -> list[str]:
    """Those that may stand for no answer."""
    return [label for label in labels if label.casefold() in MISSING_SPELLINGS or looks_like_no_answer(label)]


def _warnings(table: Table, present: list[str], chosen: set[str]) -> list[str]:
    warnings = []
    alike: dict[str, list[str]] = {}
    for label in present:
        alike.setdefault("".join(filter(str.isprintable, folded(label))), []).append(label)
    for spellings in alike.values():
        if len(spellings) > 1 and (not chosen or 0 < len(chosen.intersection(spellings)) < len(spellings)):
            warnings.append(
                f"The group labels {listing(map(quoted, spellings))} differ only in case or in unseen characters, and"
                " are kept apart."
                f" To merge them, write data.groups as {{{spellings[0]}: [{', '.join(spellings)}], ...}}."
            )
    for label in doubtful_labels(present) if not chosen else []:
        warnings.append(
            f"The label {quoted(label)} is read as a group. If it marks a missing answer, add it to"
            " data.missing_codes; listing it in data.groups silences this."
        )
    if table.guessed_encoding and (foreign := [label for label in present if not label.isascii()]):
        warnings.append(
            f"{table.file} is not valid UTF-8 and was read as {table.guessed_encoding}, which gives the labels"
            f" {listing(foreign)}. If they look wrong, set data.encoding."
        )
    return warnings
