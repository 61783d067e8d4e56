"""Keeps the rows that meet data.where."""

from typing import Any

import numpy as np

from plsmga.arrays import Flags
from plsmga.data.answers import read_column
from plsmga.data.codings import Coding
from plsmga.data.labels import spelled
from plsmga.data.membership import numbers_for_range
from plsmga.data.numbers import distinct_cells, is_word
from plsmga.data.table import Table
from plsmga.errors import InputError, listing, quoted, suggestion
from plsmga.spec.data_section import Data
from plsmga.spec.data_values import Condition, Exclusion, Range
from plsmga.spec.source import Source
from plsmga.spec.spelling import NUMBER, folded, sorted_labels

_TRUTH = {"false": "0", "true": "1"}


def condition_text(name: str, condition: Condition) -> str:
    return f"{name} is {' or '.join(condition) if isinstance(condition, tuple) else condition}"


def failing(condition: str) -> str:
    """Why a row that does not meet it is left out."""
    return f"failing '{condition}'"


def select_rows(table: Table, name: str, options: Data, source: Source, coding: Coding) -> None:
    """Leaves out the rows that fail the condition of data.where on this column."""
    condition = options.where[name]
    if isinstance(condition, Range):
        values, warnings = numbers_for_range(table, name, options, np.ones(len(table.lines), dtype=bool), coding)
        table.warnings += warnings
        kept = condition.holds(values)
    elif isinstance(condition, Exclusion):
        kept = ~_has_label(table, name, condition.labels, options, coding)
    else:
        kept = _has_label(table, name, condition, options, coding)
    if not kept.any():
        present = sorted_labels(set(map(spelled, distinct_cells(table.columns[name])[1])) - {""})
        help = (
            suggestion(condition[0], present[:1000]) if isinstance(condition, tuple) else f"It has: {listing(present)}."
        )
        message = f"No row of {table.file} is left once {condition_text(name, condition)}."
        raise InputError(source.at(("data", "where", name), message, help))
    table.select(kept, condition_text(name, condition))


def _has_label(table: Table, name: str, labels: tuple[str, ...], options: Data, coding: Coding) -> Flags:
    """The rows with one of the labels, in any case. A code, a value label or a worded answer's number can match."""
    rows, cells = distinct_cells(table.columns[name])
    codes = np.array([_key(spelled(cell)) for cell in cells], dtype=object)
    names = np.array([_key(table.value_labels.get(name, {}).get(cell, "")) for cell in cells], dtype=object)
    matches = {label: codes == _key(label) if _key(label) in codes else names == _key(label) for label in labels}
    numbers = np.empty(len(cells))
    numbers[rows] = read_column(table, name, options.decimal or ".", options, coding)
    for label in filter(NUMBER.fullmatch, labels):
        matches[label] |= (numbers == float(label)) & np.array(list(map(is_word, cells)), dtype=bool)
    if absent := [quoted(label) for label, flags in matches.items() if not flags.any()]:
        table.warnings.append(f"data.where names {listing(absent)}, which no row of {table.file} has as its {name}.")
    return np.asarray(np.any(list(matches.values()), axis=0)[rows])


def _key(label: Any) -> str:
    return _TRUTH.get(folded(label), folded(label))
