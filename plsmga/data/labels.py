"""The cells of a column as labels, of groups or of categories."""

from numbers import Real
from typing import Any

from plsmga.arrays import Ints
from plsmga.data.codes import looks_like_no_answer
from plsmga.data.numbers import MISSING_SPELLINGS, distinct_cells
from plsmga.data.table import Table
from plsmga.errors import listing, quoted
from plsmga.spec.data_section import Data
from plsmga.spec.spelling import NUMBER, folded, group_label, sorted_labels


def column_labels(table: Table, column: str, chosen: set[str], options: Data) -> tuple[Ints, list[str], list[str]]:
    """Each row's position among the labels, the labels, and warnings. An unlabelled row has the empty label."""
    rows, cells = distinct_cells(table.columns[column])
    labels = [_cell_label(cell, column, table, chosen, options) for cell in cells]
    codes: dict[str, set[str]] = {}
    for cell, label in zip(cells, labels, strict=True):
        codes.setdefault(label, set()).add(spelled(cell))
    shared = {label: sorted_labels(values) for label, values in codes.items() if label and len(values) > 1}
    warnings = [
        f"In {column}, the codes {listing(values)} share the label {quoted(label)}. "
        + ("They are merged, as the spec names it." if label in chosen else "They are kept apart.")
        for label, values in shared.items()
    ]
    apart = shared.keys() - chosen
    return rows, [f"{x} ({spelled(c)})" if x in apart else x for c, x in zip(cells, labels, strict=True)], warnings


def spelled(cell: Any) -> str:
    """The cell as a label, without the escaped carriage return of workbooks and of CSV files made from them."""
    if cell is None or cell != cell:
        return ""
    is_integer = isinstance(cell, Real) and not isinstance(cell, bool) and cell % 1 == 0
    return group_label(str(int(cell) if is_integer else cell).replace("_x000D_", " "))


def _cell_label(cell: Any, column: str, table: Table, chosen: set[str], options: Data) -> str:
    """A cell's label, empty if it is missing. The spec may name a labelled value by its code or its label."""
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
    """The labels that may stand for no answer."""
    return [label for label in labels if label.casefold() in MISSING_SPELLINGS or looks_like_no_answer(label)]
