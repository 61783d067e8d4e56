"""Control variables: numbers stay as they are, and categories become dummies."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from plsmga import limits
from plsmga.arrays import Floats
from plsmga.data.dataset import Group
from plsmga.data.labels import column_labels, doubtful_labels
from plsmga.data.numbers import MISSING_SPELLINGS, distinct_cells, is_word
from plsmga.data.table import Table
from plsmga.errors import Diagnostic, InputError, listing, quoted, suggestion
from plsmga.pls.model import Control, Model
from plsmga.spec.data_section import Data
from plsmga.spec.source import Source
from plsmga.spec.spelling import folded, sorted_labels

# With more distinct numbers than this, a few words in a column are faults, not categories.
FEW_NUMBERS = 10
# With fewer rows in a category, the standard errors of the coefficients that rest on it are too small.
FEW_ROWS_IN_CATEGORY = 10


@dataclass(frozen=True)
class Categories:
    """A categorical control. In a group's rows it is the position of each row's label, or NaN."""

    name: str
    labels: list[str]

    def codes(self, table: Table, options: Data) -> Floats:
        rows, labels, warnings = column_labels(table, self.name, set(), options)
        table.warnings += warnings
        position = {label: float(code) for code, label in enumerate(self.labels)}
        return np.array([position.get(label, np.nan) for label in labels])[rows]

    @property
    def warnings(self) -> list[str]:
        return [
            f"The control {self.name} has the category {quoted(label)}. If it marks a missing answer, add it to"
            " data.missing_codes."
            for label in doubtful_labels(self.labels)
        ]


def find_categories(tables: Sequence[Table], names: Sequence[str], options: Data) -> dict[str, Categories]:
    """The categories of each control that the spec calls categorical, or that holds words."""
    categories = {}
    for name in names:
        cells = {cell for table in tables for cell in distinct_cells(table.columns[name])[1]}
        words = set(filter(is_word, cells))
        words -= {word for word in words if folded(str(word)) in options.code_words(name)}
        if name in options.categorical or (words and len(cells - words) <= FEW_NUMBERS + len(words)):
            labels = {label for table in tables for label in column_labels(table, name, set(), options)[1]} - {""}
            # Among numbers, NA is a missing value. Among words, it may be North America.
            labels -= set() if words else {label for label in labels if label.casefold() in MISSING_SPELLINGS}
            categories[name] = Categories(name, sorted_labels(labels))
    return categories


def choose_dummies(
    names: Sequence[str],
    categories: dict[str, Categories],
    groups: dict[str, Floats],
    references: dict[str, str],
    source: Source,
) -> list[Control]:
    """One column for a numeric control, and dummies for a categorical one. `groups` has the [row, control] values."""
    columns, findings = list[Control](), list[Diagnostic]()
    for k, name in enumerate(names):
        if name not in categories:
            columns.append(Control(name))
            if name in references:
                message = f"The control {quoted(name)} is a number, and so has no reference category."
                help = f"If its numbers are categories, set data.categorical: [{name}]."
                findings.append(source.at(("data", "reference", name), message, help, key=True))
            continue
        by_code = categories[name].labels
        present = {group: {by_code[int(code)] for code in np.unique(rows[:, k])} for group, rows in groups.items()}
        labels = sorted_labels(set().union(*present.values()))
        place = source.locate(("model", "controls"), name)
        findings += [source.at(place, *fault) for fault in _faults(name, labels, present)]
        reference = references.get(name, next(iter(labels), ""))
        if labels and reference not in labels:
            message = f"No row in use has {quoted(reference)} as its {quoted(name)}."
            findings.append(source.at(("data", "reference", name), message, suggestion(reference, labels)))
        columns += [Control(name, label, reference) for label in labels if label != reference]
    if not findings and len(columns) > limits.CONTROL_COLUMNS:
        message = f"The controls make {len(columns):,} columns; the limit is {limits.CONTROL_COLUMNS}."
        findings.append(source.at(("model", "controls"), message, "Use fewer, or merge categories.", key=True))
    if findings:
        raise InputError(*findings)
    return columns


def _faults(name: str, labels: list[str], present: dict[str, set[str]]) -> Iterator[tuple[str, str]]:
    if len(labels) == 1:
        yield f"The control {quoted(name)} is {quoted(labels[0])} in every row.", "Remove it from model.controls."
    for group, in_group in present.items():
        if in_group and (lacking := [quoted(label) for label in labels if label not in in_group]):
            yield (
                f"The control {quoted(name)} has no row with {listing(lacking)} in group {quoted(group)}.",
                "Every group needs every category. Merge rare ones in the data, or leave out their rows with"
                f" data.missing_codes: {{{name}: [...]}}.",
            )


def expand(
    values: Floats, names: Sequence[str], categories: dict[str, Categories], columns: Sequence[Control]
) -> Floats:
    """Turns [row, control] into [row, column]. A row without a category has NaN in all its dummies."""
    expanded = np.empty((len(values), len(columns)))
    for k, (name, category, _) in enumerate(columns):
        control = expanded[:, k] = values[:, names.index(name)]
        if category is not None:
            expanded[:, k] = np.where(np.isnan(control), np.nan, control == categories[name].labels.index(category))
    return expanded


@dataclass(frozen=True)
class RareCategory:
    control: str
    category: str
    group: str
    rows: int
    is_reference: bool
    most_frequent: str  # of the control's categories, over all groups


def rare_categories(groups: Sequence[Group], model: Model) -> Iterator[RareCategory]:
    dummies = [control for control in model.control_terms if control.category is not None]
    for variable, reference in dict.fromkeys((control.variable, str(control.reference)) for control in dummies):
        columns = {str(c.category): model.columns.index(c.name) for c in dummies if c.variable == variable}
        counts = {category: np.array([int(g.rows[:, k].sum()) for g in groups]) for category, k in columns.items()}
        counts[reference] = np.array([group.used for group in groups]) - sum(counts.values())
        most_frequent = max(counts, key=lambda category: counts[category].sum())
        for category, rows in counts.items():
            for g in np.flatnonzero(rows < FEW_ROWS_IN_CATEGORY).tolist():
                is_reference = category == reference
                yield RareCategory(variable, category, groups[g].name, int(rows[g]), is_reference, most_frequent)


def with_columns(model: Model, columns: Sequence[Control]) -> Model:
    """The model with each control replaced by its columns: itself if it is numeric, else its dummies."""
    controls = ((term, j) for control, j in model.controls for term in columns if term.variable == control.variable)
    return replace(model, controls=tuple(controls))
