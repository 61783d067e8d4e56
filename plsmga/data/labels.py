"""The cells of a column as labels, of groups or of categories."""

from datetime import date
from numbers import Real
from typing import Any

import numpy as np

from plsmga.arrays import Ints
from plsmga.data.codes import looks_like_no_answer
from plsmga.data.numbers import MISSING_SPELLINGS, distinct_cells
from plsmga.data.table import Table
from plsmga.errors import listing, quoted
from plsmga.spec.data_section import Data
from plsmga.spec.spelling import NUMBER, folded, group_label, plain_date, sorted_labels
from plsmga.tables import grouped


def column_labels(table: Table, column: str, chosen: set[str], options: Data) -> tuple[Ints, list[str], list[str]]:
    """Each row's position among the labels, the labels, and warnings. An unlabelled row has the empty label."""
    rows, cells = distinct_cells(table.columns[column])
    texts = _with_dates_alike([spelled(cell) for cell in cells], chosen, column, options)
    labels = [_cell_label(cell, text, column, table, chosen, options) for cell, text in zip(cells, texts, strict=True)]
    codes: dict[str, set[str]] = {}
    for text, label in zip(texts, labels, strict=True):
        codes.setdefault(label, set()).add(text)
    shared = {label: sorted_labels(values) for label, values in codes.items() if label and len(values) > 1}
    warnings = [
        f"In {column}, the codes {listing(values)} share the label {quoted(label)}. "
        + ("They are merged, as the spec names it." if label in chosen else "They are kept apart.")
        for label, values in shared.items()
    ]
    apart = shared.keys() - chosen
    return rows, [f"{x} ({text})" if x in apart else x for text, x in zip(texts, labels, strict=True)], warnings


def spelled(cell: Any) -> str:
    """The cell as a label, without the escaped carriage return of workbooks and of CSV files made from them."""
    if cell is None or cell != cell:
        return ""
    if isinstance(cell, date | np.datetime64):
        return plain_date(str(cell))
    is_integer = isinstance(cell, Real) and not isinstance(cell, bool) and cell % 1 == 0
    return group_label(str(int(cell) if is_integer else cell).replace("_x000D_", " "))


def _with_dates_alike(texts: list[str], chosen: set[str], column: str, options: Data) -> list[str]:
    """Gives a date one spelling: the spec's, else the plain one.

    A group's name keys its random numbers. So a group that the file spells only with 00:00:00 keeps that name."""
    named = chosen | ({options.reference[column]} if column in options.reference else set())
    in_spec = {plain_date(label): label for label in sorted(named, reverse=True)}
    spellings = grouped(dict.fromkeys(texts), plain_date)

    def spelling(text: str) -> str:
        plain = plain_date(text)
        names_group = column == options.group and len(spellings[plain]) == 1
        return text if text in chosen else in_spec.get(plain, text if names_group else plain)

    return list(map(spelling, texts))


def _cell_label(cell: Any, label: str, column: str, table: Table, chosen: set[str], options: Data) -> str:
    """A cell's label, empty if it is missing. The spec may name a labelled value by its code or its label."""
    if not label or label in chosen:
        return label
    named = group_label(table.value_labels.get(column, {}).get(cell, ""))
    if named in chosen:
        return named
    if named and folded(named) in options.code_words(column):
        return ""
    codes = [plain_date(code) if isinstance(code, str) else code for code in options.codes_of(column)]
    if (float(label) if NUMBER.fullmatch(label) else plain_date(label)) in codes:
        return ""
    return named or label


def doubtful_labels(labels: list[str]) -> list[str]:
    """The labels that may stand for no answer."""
    return [label for label in labels if label.casefold() in MISSING_SPELLINGS or looks_like_no_answer(label)]
