"""Reads the data that a spec names and splits it into groups."""

import os
import re
from collections.abc import Iterator
from hashlib import sha256
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Union

import numpy as np

from plsmga import limits
from plsmga.arrays import Floats, Ints
from plsmga.data.codes import blank_codes
from plsmga.data.controls import Categories, choose_dummies, expand, find_categories, with_columns
from plsmga.data.dataset import Dataset, Group
from plsmga.data.files import read_file
from plsmga.data.frames import digest, is_frame, read_frame
from plsmga.data.labels import NO_LABEL, NOT_CHOSEN, assign_groups, check_chosen_labels
from plsmga.data.missing import complete_group, dropped_rows
from plsmga.data.numbers import read_numbers
from plsmga.data.oddities import drop_footnotes, drop_question_row, summary_row
from plsmga.data.table import MissingColumns, Table, too_many_rows
from plsmga.errors import Diagnostic, InputError, PlsmgaError, listing, quoted, suggestion
from plsmga.pls.model import Model
from plsmga.spec.schema import Spec
from plsmga.spec.source import Source
from plsmga.spec.spelling import folded

if TYPE_CHECKING:
    import pandas as pd

DataLike = Union[str, PathLike[str], "pd.DataFrame"]


def load_data(spec: Spec, model: Model, source: Source, folder: Path, replacement: DataLike | None = None) -> Dataset:
    """`replacement` stands in for the spec's data file."""
    reader = _Reader(spec, source)
    if replacement is not None and spec.data.files:
        help = "Use --set data.files.GROUP=PATH, or a spec with data.file and data.group."
        raise InputError(source.at(("data", "files"), "One data set cannot replace a file per group.", help, key=True))
    if spec.data.files:
        parts = reader.group_per_file(folder)
    elif replacement is not None or spec.data.file:
        parts = reader.groups_of(_beside_spec(folder, str(spec.data.file)) if replacement is None else replacement)
    else:
        help = "Add data.file, or give --data."
        raise InputError(source.at(("data", "file"), "The spec names no data file.", help))
    model, groups = reader.complete(parts, model)
    _check_group_count(groups, spec, source)
    warnings = list(dict.fromkeys([*reader.warnings, *_group_warnings(groups)]))
    row_labels = replacement.index if is_frame(replacement) else None
    return Dataset(groups, model, reader.ungrouped, reader.digests, reader.paths, warnings, row_labels)


def column_faults(spec: Spec, source: Source, folder: Path, replacement: DataLike | None) -> list[Diagnostic]:
    """The names in a faulty spec that its data lacks."""
    file = spec.data.file or next(iter((spec.data.files or {}).values()), None)
    data = replacement if replacement is not None else file and folder / file
    reader = _Reader(spec, source)
    if data is None or (isinstance(data, str) and not data) or len(reader.indicators) > limits.INDICATORS:
        return []
    try:
        reader.table(data)
    except MissingColumns as missing:
        return list(reader.describe(missing))
    except PlsmgaError:
        pass  # it may follow from the faulty keys, and shows once they are mended
    return []


class _Part(NamedTuple):
    """A group as read, with its gaps."""

    name: str
    values: Floats  # [row, indicator | control]
    lines: Ints
    file: str


class _Reader:
    def __init__(self, spec: Spec, source: Source) -> None:
        self.options, self.seed, self.source = spec.data, spec.seed, source
        self.indicators, self.controls = spec.model.indicators, spec.model.control_variables
        self.constructs = list(spec.model.constructs)
        self.categories: dict[str, Categories] = {}
        self.ungrouped: dict[str, int] = {}
        self.digests: dict[str, str] = {}
        self.paths: list[Path] = []
        self.warnings: list[str] = []

    def table(self, data: DataLike, label: str = "") -> Table:
        """`label` is the group's, for a file of its own."""
        wanted = list(dict.fromkeys([*self.indicators, *self.controls, *filter(None, [self.options.group])]))
        if is_frame(data):
            table = read_frame(data, "DataFrame", wanted)
            table.sha256 = digest(table)
            return table
        if not isinstance(data, str | PathLike):
            raise InputError.of(f"The data must be a path or a DataFrame, but is of type {type(data).__name__}.")
        if Path(data) not in self.paths:
            self.paths.append(Path(data))
        return read_file(Path(data), wanted, self.options, label)

    def describe(self, missing: MissingColumns) -> Iterator[Diagnostic]:
        unused = [name for name in missing.header if name and name not in self.indicators][:2000]
        known = set(map(folded, missing.header))
        lists = {name: re.split(r"[ ,]+", name) for name in missing.names}
        lists = {name: parts for name, parts in lists.items() if known.issuperset(map(folded, parts))}
        if len(missing.names) > max(3, len(self.indicators) - 1) and not lists:
            yield Diagnostic(
                f"The model's columns ({listing(missing.names, 3)}) are not in this file."
                f" Its header reads: {listing(map(quoted, unused), 5)}.",
                "If the file is the right one, set data.separator, data.encoding or data.sheet.",
                missing.file,
            )
            return
        for name in missing.names:
            place = ("data", "group") if name == self.options.group else ("model", "constructs")
            place = ("model", "controls") if name in self.controls else place
            message = f"{missing.file} has no column {quoted(name)}."
            help = suggestion(name, unused or missing.header)
            if name in self.constructs and name in self.controls:
                help = f"A control is a column. To hold the construct constant, add a path from {name}."
            elif name in self.constructs:
                help = f"If it is a part of a higher-order construct, write that as {{constructs: [{name}, ...]}}."
            if name in lists:
                help = f"Write a list in brackets: [{', '.join(lists[name])}]."
            yield self.source.at(self.source.locate(place, name), message, help)

    def read(self, data: DataLike, label: str = "") -> Table:
        try:
            table = self.table(data, label)
        except MissingColumns as missing:
            raise InputError(*self.describe(missing)) from None
        drop_question_row(table, self.indicators)
        drop_footnotes(table)
        if not len(table.lines):
            raise InputError.of("The data has a header but no rows.", file=table.file)
        self.digests[table.file] = table.sha256
        self.warnings += table.warnings
        return table

    def numbers(self, table: Table) -> Floats:
        values = read_numbers(table, self.indicators, self.options)
        self.warnings += blank_codes(table, values, self.indicators, self.options) + summary_row(table, values)
        # Scores are standardized, so negating an item is the same as reversing its scale.
        values[:, [self.indicators.index(name) for name in self.options.reverse]] *= -1
        return np.hstack([values, self.control_values(table)]) if self.controls else values

    def control_values(self, table: Table) -> Floats:
        numeric = [name for name in self.controls if name not in self.categories]
        numbers = read_numbers(table, numeric, self.options, also=self.indicators)
        self.warnings += blank_codes(table, numbers, numeric, self.options) if numeric else []
        columns = dict(zip(numeric, numbers.T, strict=True))
        columns |= {name: categories.codes(table, self.options) for name, categories in self.categories.items()}
        return np.column_stack([columns[name] for name in self.controls])

    def complete(self, parts: list[_Part], model: Model) -> tuple[Model, list[Group]]:
        items, policy = len(self.indicators), self.options.missing
        if self.controls:
            categorical = np.isin([*self.indicators, *self.controls], list(self.categories))
            # To stop at a gap is for `complete_group`, which names it.
            used = {
                p.name: p.values[~dropped_rows(np.isnan(p.values), items, categorical, policy), items:] for p in parts
            }
            columns = choose_dummies(self.controls, self.categories, used, self.source)
            model = with_columns(model, columns)
            self.warnings += [warning for categories in self.categories.values() for warning in categories.warnings]
        groups = []
        while parts:  # one by one, so that only one group is ever held twice
            name, values, lines, file = parts.pop(0)
            if self.controls:
                controls = expand(values[:, items:], self.controls, self.categories, model.control_terms)
                values = np.hstack([values[:, :items], controls])
            groups.append(complete_group(name, values, lines, model, policy, self.seed, file))
        return model, groups

    def groups_of(self, data: DataLike) -> list[_Part]:
        table = self.read(data)
        names, of_row = ["all"], np.zeros(len(table.lines), dtype=np.int8)
        if self.options.group:
            membership = assign_groups(table, self.options, self.source)
            names, of_row = membership.names, membership.of_row.astype(np.int8)
            self.warnings += membership.warnings
            for code, reason in ((NO_LABEL, "no group label"), (NOT_CHOSEN, "label not in data.groups")):
                if count := int(np.count_nonzero(of_row == code)):
                    self.ungrouped[reason] = count
            if unlabelled := self.ungrouped.get("no group label"):
                first = table.lines[of_row == NO_LABEL][0]
                merged = " A merged cell labels only its first row." * (unlabelled > len(of_row) / 2)
                self.warnings.append(
                    f"{unlabelled:,} row(s) have no group label and are left out, first row {first}.{merged}"
                )
            if self.ungrouped:
                table.keep(of_row >= 0)
                of_row = of_row[of_row >= 0]
        self.categories = find_categories([table], self.controls, self.options)
        values = self.numbers(table)
        table.columns.clear()
        return [_Part(name, values[of_row == g], table.lines[of_row == g], table.file) for g, name in enumerate(names)]

    def group_per_file(self, folder: Path) -> list[_Part]:
        files = self.options.files or {}
        check_chosen_labels(self.options, list(files), "data.files", self.source)
        total, by_group = 0, dict[str, list[Table]]()
        for name, labels in (self.options.groups or {label: (label,) for label in files}).items():
            by_group[name] = [self.read(_beside_spec(folder, files[label]), label) for label in labels]
            if (total := total + sum(len(table.lines) for table in by_group[name])) > limits.ROWS:
                raise too_many_rows(by_group[name][-1].file)
        self.categories = find_categories([t for own in by_group.values() for t in own], self.controls, self.options)
        return [
            _Part(
                name,
                np.concatenate([self.numbers(table) for table in tables]),
                np.concatenate([table.lines for table in tables]),
                " + ".join(table.file for table in tables),
            )
            for name, tables in by_group.items()
        ]


def _beside_spec(folder: Path, file: str) -> Path:
    path = folder / file
    if not os.path.exists(path) and os.path.isfile(file):  # noqa: PTH110, PTH113
        help = f"A spec's paths are relative to the spec. Write {Path(os.path.relpath(file, folder)).as_posix()}."
        raise InputError.of(f"The data file {path} does not exist.", help)
    return path


def _group_warnings(groups: list[Group]) -> Iterator[str]:
    by_content: dict[bytes, str] = {}
    for group in groups:
        twin = by_content.setdefault(sha256(group.rows.ravel().data).digest(), group.name)
        if group.used and twin != group.name:
            yield f"The groups {quoted(twin)} and {quoted(group.name)} hold the very same rows."


def _check_group_count(groups: list[Group], spec: Spec, source: Source) -> None:
    if not spec.data.group and not spec.data.files:
        return
    place = ("data", "groups" if spec.data.groups else "files" if spec.data.files else "group")
    if not groups:
        message = f"The column {quoted(spec.data.group)} is empty, so there are no groups."
        raise InputError(source.at(place, message, "Name the column that holds each row's group."))
    if len(groups) == 1 and spec.tests:
        message = f"There is only one group, {quoted(groups[0].name)}, and so nothing to compare."
        raise InputError(source.at(place, message, "Check the group column, or set tests: [] to analyse it alone."))
