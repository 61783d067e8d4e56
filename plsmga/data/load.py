"""Reads the data that a spec names and splits it into groups."""

import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from hashlib import sha256
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Union

import numpy as np

from plsmga import limits
from plsmga.arrays import Flags, Floats
from plsmga.data.absent_columns import describe_absent
from plsmga.data.answers import codings_of, misordered, read_answers
from plsmga.data.codes import blank_codes
from plsmga.data.controls import Categories, choose_dummies, expand, find_categories, with_columns
from plsmga.data.dataset import ALL, Dataset, Group
from plsmga.data.design import Design
from plsmga.data.design_columns import Candidate, DesignReader, repeated_ids
from plsmga.data.files import DataFile
from plsmga.data.formats.frames import digest, is_frame, read_frame
from plsmga.data.header import Request
from plsmga.data.labels import NO_LABEL, NOT_CHOSEN, assign_groups, check_chosen_labels
from plsmga.data.missing import complete_group, dropped_rows, settle_units
from plsmga.data.oddities import drop_footnotes, drop_question_row, drop_repeated_headers
from plsmga.data.selection import select_rows
from plsmga.data.summary_rows import drop_summary_rows, suspected_summary_rows
from plsmga.data.table import MissingColumns, Table, too_many_rows
from plsmga.errors import Diagnostic, InputError, PlsmgaError, quoted
from plsmga.pls.model import Model
from plsmga.spec.schema import Spec
from plsmga.spec.source import Source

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
    paths = list(reader.files)
    reader.files.clear()  # their content is as large as the rows
    model, groups = reader.complete(parts, model)
    _check_group_count(groups, spec, source)
    warnings = list(dict.fromkeys([*reader.warnings, *_group_warnings(groups)]))
    row_labels = replacement.index if is_frame(replacement) else None
    return Dataset(
        groups,
        model,
        dict(reader.ungrouped),
        reader.digests,
        paths,
        warnings,
        row_labels,
        list(repeated_ids(reader.candidates)),
    )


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
        return list(describe_absent(missing, spec, source))
    except PlsmgaError:
        pass  # it may follow from the faulty keys, and shows once they are mended
    return []


class _Part(NamedTuple):
    as_read: Group  # with its gaps, and a column for each control
    file: str


class _Reader:
    def __init__(self, spec: Spec, source: Source) -> None:
        self.spec, self.options, self.source = spec, spec.data, source
        self.indicators, self.controls = spec.model.indicators, spec.model.control_variables
        self.codings = codings_of(spec)
        self.design, self.candidates = DesignReader(spec.data, self.indicators), dict[str, dict[str, Candidate]]()
        self.categories: dict[str, Categories] = {}
        self.ungrouped: Counter[str] = Counter()
        self.digests: dict[str, str] = {}
        self.files: dict[Path, DataFile] = {}
        self.warnings = list(misordered(self.codings))

    def table(self, data: DataLike, label: str = "") -> Table:
        """`label` is the group's, for a file of its own."""
        request = Request(self.spec.columns, self.options, label)
        if is_frame(data):
            table = read_frame(data, "DataFrame", request)
            self.digests[table.file] = digest(table)
            return table
        if not isinstance(data, str | PathLike):
            raise InputError.of(f"The data must be a path or a DataFrame, but is of type {type(data).__name__}.")
        if (path := Path(data)) not in self.files:
            self.files[path] = DataFile(path)
        self.digests[str(path)] = self.files[path].sha256
        return self.files[path].read(request)

    def read(self, data: DataLike, label: str = "") -> Table:
        """The respondents that the spec selects."""
        try:
            table = self.table(data, label)
        except MissingColumns as missing:
            raise InputError(*describe_absent(missing, self.spec, self.source)) from None
        drop_repeated_headers(table, Request(self.spec.columns, self.options))
        drop_question_row(table, self.indicators, self.codings)
        drop_footnotes(table)
        drop_summary_rows(table, self.indicators)
        if not len(table.lines):
            raise InputError.of("The data has a header but no rows.", file=table.file)
        self.ungrouped.update(select_rows(table, self.options, self.source, self.codings))
        self.warnings += table.warnings
        return table

    def find_categories(self, tables: list[Table]) -> None:
        uncoded = [name for name in self.controls if name not in self.codings or name in self.options.categorical]
        self.categories = find_categories(tables, uncoded, self.options)

    def numbers(self, table: Table) -> Floats:
        values = read_answers(table, self.indicators, self.options, self.codings)
        self.warnings += blank_codes(table, values, self.indicators, self.options)
        self.warnings += suspected_summary_rows(table, values)
        # Scores are standardized, so negating an item is the same as reversing its scale.
        values[:, [self.indicators.index(name) for name in self.options.reverse]] *= -1
        return np.hstack([values, self.control_values(table)]) if self.controls else values

    def control_values(self, table: Table) -> Floats:
        numeric = [name for name in self.controls if name not in self.categories]
        numbers = read_answers(table, numeric, self.options, self.codings, also=self.indicators)
        self.warnings += blank_codes(table, numbers, numeric, self.options) if numeric else []
        columns = dict(zip(numeric, numbers.T, strict=True))
        columns |= {name: categories.codes(table, self.options) for name, categories in self.categories.items()}
        self.warnings += table.warnings
        return np.column_stack([columns[name] for name in self.controls])

    def complete(self, parts: list[_Part], model: Model) -> tuple[Model, list[Group]]:
        items, policy = len(self.indicators), self.options.missing
        if self.controls:
            categorical = np.isin([*self.indicators, *self.controls], list(self.categories))
            # To stop at a gap is for `complete_group`, which names it.
            used = {
                p.name: p.rows[~dropped_rows(np.isnan(p.rows), items, categorical, policy) & _has_weight(p), items:]
                for p, _ in parts
            }
            columns = choose_dummies(self.controls, self.categories, used, self.source)
            model = with_columns(model, columns)
            self.warnings += [warning for categories in self.categories.values() for warning in categories.warnings]
        groups = []
        while parts:  # one by one, so that only one group is ever held twice
            group, file = parts.pop(0)
            if self.controls:
                controls = expand(group.rows[:, items:], self.controls, self.categories, model.control_terms)
                group = replace(group, rows=np.hstack([group.rows[:, :items], controls]))
            groups.append(complete_group(group, model, policy, self.spec.seed, file))
        groups = settle_units(groups)
        if self.options.id and len(groups) > 1 and groups[0].design.ids is None:
            self.warnings.append(
                f"No two rows have the same {quoted(self.options.id)}, so all are taken as independent. If respondents"
                " are in several groups, write their ids alike in each."
            )
        return model, groups

    def groups_of(self, data: DataLike) -> list[_Part]:
        table = self.read(data)
        names, of_row = [ALL], np.zeros(len(table.lines), dtype=np.int8)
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
            if (of_row < 0).any():
                table.keep(of_row >= 0)
                of_row = of_row[of_row >= 0]
        self.find_categories([table])
        values, design = self.numbers(table), self.design.read(table)
        rows = {name: np.flatnonzero(of_row == g) for g, name in enumerate(names)}
        self.candidates = {name: self.design.candidates(table, own) for name, own in rows.items()}
        table.columns.clear()
        return [
            _Part(Group(name, values[own], table.lines[own], design=design.take(own)), table.file)
            for name, own in rows.items()
        ]

    def group_per_file(self, folder: Path) -> list[_Part]:
        files = self.options.files or {}
        check_chosen_labels(self.options, list(files), "data.files", self.source)
        total, by_group = 0, dict[str, list[Table]]()
        for name, labels in (self.options.merged_labels or {label: (label,) for label in files}).items():
            by_group[name] = [self.read(_beside_spec(folder, files[label]), label) for label in labels]
            if (total := total + sum(len(table.lines) for table in by_group[name])) > limits.ROWS:
                raise too_many_rows(by_group[name][-1].file)
        self.find_categories([table for own in by_group.values() for table in own])
        parts = []
        for name, tables in by_group.items():
            self.candidates[name] = self.design.candidates(tables[0], np.arange(len(tables[0].lines)))
            values, lines = np.concatenate(list(map(self.numbers, tables))), [table.lines for table in tables]
            design = Design.join(list(map(self.design.read, tables)), list(map(len, lines)))
            parts.append(
                _Part(Group(name, values, np.concatenate(lines), design=design), " + ".join(t.file for t in tables))
            )
        return parts


def _has_weight(group: Group) -> Flags | bool:
    return group.design.weights is None or group.design.weights > 0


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
    if spec.pooled and len(groups) > 1 and any(group.name == ALL for group in groups):
        message = f"A group is called '{ALL}', which is the name that pooled: true gives to all rows together."
        raise InputError(source.at(("pooled",), message, f"Rename it in data.groups, as in {{every: [{ALL}], ...}}."))
    if len(groups) == 1 and spec.tests:
        message = f"There is only one group, {quoted(groups[0].name)}, and so nothing to compare."
        raise InputError(source.at(place, message, "Check the group column, or set tests: [] to analyse it alone."))
