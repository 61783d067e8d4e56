"""Which group each row belongs to."""

from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from plsmga import limits
from plsmga.arrays import Ints
from plsmga.data.codes import looks_like_no_answer
from plsmga.data.numbers import MISSING_SPELLINGS, distinct_cells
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
    codes, cells = distinct_cells(table.columns[options.group])
    chosen = {label for merged in (options.groups or {}).values() for label in merged}
    labels = [cell_label(cell, options.group, table, chosen, options) for cell in cells]
    present = sorted_labels(set(labels) - {""})
    if options.groups is None and len(present) > limits.GROUPS:
        raise InputError.of(
            f"The column {quoted(options.group)} has {len(present):,} labels; the limit is {limits.GROUPS} groups.",
            "Check data.group, or choose or merge labels with data.groups.",
            file=table.file,
        )
    groups = options.groups or {label: (label,) for label in present}
    check_chosen_labels(options, present, f"the column {quoted(options.group)} of {table.file}", source)
    position = {label: g for g, merged in enumerate(groups.values()) for label in merged} | {"": NO_LABEL}
    of_row = np.array([position.get(label, NOT_CHOSEN) for label in labels], dtype=np.int8)[codes]
    return Membership(list(groups), of_row, _warnings(table, present, chosen))


def check_chosen_labels(options: Data, present: list[str], where: str, source: Source) -> None:
    findings = [
        source.at(
            source.locate(("data", "groups"), label),
            f"The group {quoted(group)} is empty: {where} has no label {quoted(label)}."
            if len(merged) == 1
            else f"The group {quoted(group)} merges {quoted(label)}, but {where} has no such label.",
            suggestion(label, present[:1000]),
        )
        for group, merged in (options.groups or {}).items()
        for label in merged
        if label not in present
    ]
    if findings:
        raise InputError(*findings)


def cell_label(cell: Any, column: str, table: Table, chosen: set[str], options: Data) -> str:
    """Empty for a row without one. The spec may name a labelled value by its code or its label."""
    if cell is None or cell != cell:
        return ""
    whole = isinstance(cell, Real) and not isinstance(cell, bool) and cell % 1 == 0
    label = group_label(str(int(cell) if whole else cell))
    if label in chosen:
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
        alike.setdefault(folded(label), []).append(label)
    for spellings in alike.values():
        if len(spellings) > 1 and (not chosen or 0 < len(chosen.intersection(spellings)) < len(spellings)):
            warnings.append(
                f"The group labels {listing(map(quoted, spellings))} differ only in case, and are kept apart."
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
