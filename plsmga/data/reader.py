"""The steps from a spec's data files to complete groups, with the warnings that they raise."""

import os
from collections import Counter
from dataclasses import replace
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
from plsmga.data.dataset import ALL, Group, drop_unique_ids
from plsmga.data.design import Design
from plsmga.data.design_columns import Candidate, DesignReader
from plsmga.data.files import DataFile
from plsmga.data.formats.frames import digest, is_frame, read_frame
from plsmga.data.header import Request
from plsmga.data.membership import NO_LABEL, NOT_CHOSEN, assign_groups, check_chosen_labels
from plsmga.data.missing import complete_group, dropped_rows
from plsmga.data.selection import select_rows
from plsmga.data.summary_rows import drop_summary_rows, suspected_summary_rows
from plsmga.data.table import MissingColumns, Table, too_many_rows
from plsmga.data.text_rows import drop_footnotes, drop_question_row, drop_repeated_headers
from plsmga.errors import InputError, quoted
from plsmga.pls.model import Model
from plsmga.spec.schema import Spec
from plsmga.spec.source import Source

if TYPE_CHECKING:
    import pandas as pd

DataLike = Union[str, PathLike[str], "pd.DataFrame"]


class RawGroup(NamedTuple):
    as_read: Group  # with its missing values, and a column for each control
    file: str


class Reader:
    def __init__(self, spec: Spec, source: Source) -> None:
        self.spec, self.options, self.source = spec, spec.data, source
        self.indicators, self.controls = spec.model.indicators, spec.model.control_variables
        self.codings = codings_of(spec)
        self.design, self.candidates = DesignReader(spec.data, self.indicators), dict[str, dict[str, Candidate]]()
        self.categories: dict[str, Categories] = {}
        self.ungrouped: Counter[str] = Counter()
        self.digests: dict[str, str] = {}
        self.files: dict[Path, DataFile] = {}
        self.warnings: list[str] = []
        self.suspect_values = list(misordered(self.codings))  # warnings that the numbers may not be the answers

    def table(self, data: DataLike, label: str = "") -> Table:
        """Reads the spec's columns. `label` names the group, if each has its own file."""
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
        values = read_answers(table, self.indicators, self.spec, self.codings)
        self.suspect_values += blank_codes(table, values, self.indicators, self.options)
        self.suspect_values += suspected_summary_rows(table, values)
        # Scores are standardized, so negating an item is the same as reversing its scale.
        values[:, [self.indicators.index(name) for name in self.options.reverse]] *= -1
        return np.hstack([values, self.control_values(table)]) if self.controls else values

    def control_values(self, table: Table) -> Floats:
        numeric = [name for name in self.controls if name not in self.categories]
        numbers = read_answers(table, numeric, self.spec, self.codings, also=self.indicators)
        self.suspect_values += blank_codes(table, numbers, numeric, self.options) if numeric else []
        columns = dict(zip(numeric, numbers.T, strict=True))
        columns |= {name: categories.codes(table, self.options) for name, categories in self.categories.items()}
        self.warnings += table.warnings
        return np.column_stack([columns[name] for name in self.controls])

    def complete(self, raw_groups: list[RawGroup], model: Model) -> tuple[Model, list[Group]]:
        items, policy = len(self.indicators), self.options.missing
        if self.controls:
            categorical = np.isin([*self.indicators, *self.controls], list(self.categories))
            # Under `missing: error`, it is `complete_group` that stops at a missing value and names it.
            used = {
                p.name: p.rows[~dropped_rows(np.isnan(p.rows), items, categorical, policy) & _has_weight(p), items:]
                for p, _ in raw_groups
            }
            columns = choose_dummies(self.controls, self.categories, used, self.options.reference, self.source)
            model = with_columns(model, columns)
            self.warnings += [warning for categories in self.categories.values() for warning in categories.warnings]
        groups = []
        while raw_groups:  # one by one, so that only one group is ever held twice
            group, file = raw_groups.pop(0)
            if self.controls:
                controls = expand(group.rows[:, items:], self.controls, self.categories, model.control_terms)
                group = replace(group, rows=np.hstack([group.rows[:, :items], controls]))
            groups.append(complete_group(group, model, policy, self.spec.seed, file))
        groups = drop_unique_ids(groups)
        if self.options.id and len(groups) > 1 and groups[0].design.ids is None:
            self.warnings.append(
                f"No two rows have the same {quoted(self.options.id)}, so all are taken as independent. If respondents"
                " are in several groups, write their ids alike in each."
            )
        return model, groups

    def groups_of(self, data: DataLike) -> list[RawGroup]:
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
                merged = " A merged cell labels only its first row." if unlabelled > len(of_row) / 2 else ""
                warning = f"{unlabelled:,} row(s) have no group label and are left out, first row {first}.{merged}"
                self.warnings.append(warning)
            if (of_row < 0).any():
                table.keep(of_row >= 0)
                of_row = of_row[of_row >= 0]
        self.find_categories([table])
        values, design = self.numbers(table), self.design.read(table)
        rows = {name: np.flatnonzero(of_row == g) for g, name in enumerate(names)}
        self.candidates = {name: self.design.candidates(table, in_group) for name, in_group in rows.items()}
        table.columns.clear()
        return [
            RawGroup(Group(name, values[in_group], table.lines[in_group], design=design.take(in_group)), table.file)
            for name, in_group in rows.items()
        ]

    def group_per_file(self, folder: Path) -> list[RawGroup]:
        files = self.options.files or {}
        check_chosen_labels(self.options, list(files), "data.files", self.source)
        total, by_group = 0, dict[str, list[Table]]()
        for name, labels in (self.options.merged_labels or {label: (label,) for label in files}).items():
            by_group[name] = [self.read(beside_spec(folder, files[label]), label) for label in labels]
            if (total := total + sum(len(table.lines) for table in by_group[name])) > limits.ROWS:
                raise too_many_rows(by_group[name][-1].file)
        self.find_categories([table for tables in by_group.values() for table in tables])
        raw_groups = []
        for name, tables in by_group.items():
            self.candidates[name] = self.design.candidates(tables[0], np.arange(len(tables[0].lines)))
            values, lines = np.concatenate(list(map(self.numbers, tables))), [table.lines for table in tables]
            design = Design.join(list(map(self.design.read, tables)), list(map(len, lines)))
            group = Group(name, values, np.concatenate(lines), design=design)
            raw_groups.append(RawGroup(group, " + ".join(table.file for table in tables)))
        return raw_groups


def _has_weight(group: Group) -> Flags | bool:
    return group.design.weights is None or group.design.weights > 0


def beside_spec(folder: Path, file: str) -> Path:
    path = folder / file
    if not os.path.exists(path) and os.path.isfile(file):  # noqa: PTH110, PTH113
        help = f"A spec's paths are relative to the spec. Write {Path(os.path.relpath(file, folder)).as_posix()}."
        raise InputError.of(f"The data file {path} does not exist.", help)
    return path
