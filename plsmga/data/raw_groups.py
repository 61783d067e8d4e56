"""Turns the tables of respondents into groups of numbers, which still have their missing values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plsmga.arrays import Flags, Floats
from plsmga.data.answers import read_answers
from plsmga.data.codings import Coding
from plsmga.data.controls import Categories, find_categories
from plsmga.data.dataset import ALL, Group
from plsmga.data.design import Design
from plsmga.data.design_columns import Candidate, DesignReader
from plsmga.data.labels import spelled
from plsmga.data.membership import NO_LABEL, NOT_CHOSEN, assign_groups
from plsmga.data.numbered_answers import check_numbered_answers
from plsmga.data.numbers import distinct_cells
from plsmga.data.reader import Reader, about_wave
from plsmga.data.summary_rows import suspected_summary_rows
from plsmga.data.table import Table, object_array

NO_GROUP_REASONS = {NO_LABEL: "no group label", NOT_CHOSEN: "label not in data.groups"}


@dataclass(frozen=True)
class RawGroup:
    as_read: Group  # with its missing values, and a column for each control
    file: str
    split_values: Floats | None = None  # of the group column, until the rows are split at its median
    careless: dict[str, Flags] = field(default_factory=dict)  # the rows that data.drop leaves out, by reason


class GroupMaker:
    def __init__(self, reader: Reader) -> None:
        self.spec, self.options, self.source, self.remarks = reader.spec, reader.options, reader.source, reader.remarks
        self.indicators, self.controls = self.spec.model.indicators, self.spec.model.control_variables
        self.codings, self.design = reader.codings, DesignReader(self.options, self.indicators)
        self.categories: dict[str, Categories] = {}
        self.candidates: dict[str, dict[str, Candidate]] = {}
        self.in_no_group: dict[str, NDArray[Any]] = {}  # lines, by reason

    def by_column(self, table: Table) -> list[RawGroup]:
        """The groups of one table. If they are to be split at a median, all rows are one group for now."""
        names, of_row, split_values = [ALL], np.zeros(len(table.lines), dtype=np.int8), None
        if self.options.group:
            membership = assign_groups(table, self.options, self.source, self.codings.get(self.options.group, Coding()))
            names, of_row, split_values = membership.names, membership.of_row.astype(np.int8), membership.split_values
            self.remarks.warnings += membership.warnings
            self._leave_out_rows_without_group(table, of_row)
            split_values = None if split_values is None else split_values[of_row >= 0]
            of_row = of_row[of_row >= 0]
        self._settle([table])
        whole = self._group(ALL, [table], [""])
        rows = {name: np.flatnonzero(of_row == g) for g, name in enumerate(names)}
        self.candidates = {name: self.design.candidates(table, in_group) for name, in_group in rows.items()}
        table.columns.clear()
        return [RawGroup(whole.take(in_group, name), table.file, split_values) for name, in_group in rows.items()]

    def by_table(self, tables: Mapping[str, Table]) -> list[RawGroup]:
        """The groups of several files or waves."""
        self._settle(list(tables.values()))
        raw_groups = []
        for name, labels in (self.options.merged_labels or {label: (label,) for label in tables}).items():
            merged = [tables[label] for label in labels]
            self.candidates[name] = self.design.candidates(merged[0], np.arange(len(merged[0].lines)))
            files = " + ".join(dict.fromkeys(table.file for table in merged))
            raw_groups.append(RawGroup(self._group(name, merged, labels), files))
        return raw_groups

    def _leave_out_rows_without_group(self, table: Table, of_row: NDArray[Any]) -> None:
        self.in_no_group = {reason: table.lines[of_row == code] for code, reason in NO_GROUP_REASONS.items()}
        if len(lines := self.in_no_group[NO_GROUP_REASONS[NO_LABEL]]):
            merged = " A merged cell labels only its first row." if len(lines) > len(of_row) / 2 else ""
            warning = f"{len(lines):,} row(s) have no group label and are left out, first row {lines[0]}.{merged}"
            self.remarks.warnings.append(warning)
        if (of_row < 0).any():
            table.keep(of_row >= 0)

    def _settle(self, tables: Sequence[Table]) -> None:
        """What must be the same for all files: which controls are categories, and what numbered answers mean."""
        uncoded = [name for name in self.controls if name not in self.codings or name in self.options.categorical]
        self.categories = find_categories(tables, uncoded, self.options)
        numeric = [name for name in [*self.indicators, *self.controls] if name not in self.categories]
        check_numbered_answers(tables, numeric, self.codings, self.options)

    def _group(self, name: str, tables: Sequence[Table], labels: Sequence[str]) -> Group:
        values, designs, identifiers = [], [], []
        for table, label in zip(tables, labels, strict=True):
            with about_wave(table):
                values.append(self._numbers(table))
                designs.append(self.design.read(table))
            identifiers.append(self._identifiers(table, label) if self.spec.scores else {})
        lines = [table.lines for table in tables]
        return Group(
            name,
            values[0] if len(values) == 1 else np.concatenate(values),
            np.concatenate(lines),
            design=Design.join(designs, list(map(len, lines))),
            identifiers={key: np.concatenate([of_table[key] for of_table in identifiers]) for key in identifiers[0]},
        )

    def _identifiers(self, table: Table, label: str) -> dict[str, NDArray[Any]]:
        identifiers = {"spreadsheet_row": table.spreadsheet_rows(), "source": np.full(len(table.lines), label, object)}
        if self.options.id:
            rows, cells = distinct_cells(table.columns[self.options.id])
            identifiers["id"] = object_array(list(map(spelled, cells)))[rows]
        return identifiers

    def _numbers(self, table: Table) -> Floats:
        values, warnings = read_answers(table, self.indicators, self.spec, self.codings)
        answered = [k for k, name in enumerate(self.indicators) if name not in self.options.compute]
        as_answered = values if len(answered) == len(self.indicators) else values[:, answered]
        self.remarks.suspect_values += warnings + suspected_summary_rows(table, as_answered, self.options)
        # Scores are standardized, so negating an item is the same as reversing its scale.
        values[:, [self.indicators.index(name) for name in self.options.reverse]] *= -1
        return np.hstack([values, self._control_values(table)]) if self.controls else values

    def _control_values(self, table: Table) -> Floats:
        numeric = [name for name in self.controls if name not in self.categories]
        numbers, warnings = read_answers(table, numeric, self.spec, self.codings)
        columns = dict(zip(numeric, numbers.T, strict=True))
        columns |= {name: categories.codes(table, self.options) for name, categories in self.categories.items()}
        self.remarks.suspect_values += warnings
        self.remarks.warnings += table.warnings
        return np.column_stack([columns[name] for name in self.controls])
