"""What `plsmga.run` returns."""

import sys
from collections.abc import Iterable
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from plsmga.batch.run_steps import FinishedRun
from plsmga.errors import PlsmgaError
from plsmga.report.formats.files import render_files, whole_summary
from plsmga.report.formats.terminal import Terminal
from plsmga.runner.checks import CheckRow
from plsmga.store.catalogue import ANALYSIS_TABLES, TABLES
from plsmga.store.publishing import publish
from plsmga.summary.findings import Findings
from plsmga.summary.groupings import GroupingRow


class Results:
    """The tables of one analysis as DataFrames, with the same columns as the CSV files."""

    def __init__(self, finished: FinishedRun) -> None:
        self._dataset, self._resamples, self.document = finished.run.dataset, finished.run.resamples, finished.document
        self._groupings = finished.groupings

    if TYPE_CHECKING:  # each table is a property; see the end of this file

        def __getattr__(self, table: str) -> pd.DataFrame: ...

    def __repr__(self) -> str:
        return f"<plsmga results of {self.document.title}: {', '.join(self.document.tables)}>"

    def __getitem__(self, table: str) -> pd.DataFrame:
        """A fresh copy of a table, so that changing it changes nothing that `write` writes."""
        cls, cells = TABLES[table], self.document.tables.get(table)
        columns = {name: cls.column(name) for name in (cells.header if cells else cls.columns)}
        frame = pd.DataFrame(cells.rows if cells else [], columns=list(columns))
        dtypes = {bool: "boolean", int: "int64", float: "float64"}
        return frame.astype({name: dtypes[column.holds] for name, column in columns.items() if column.holds is not str})

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables that this run filled, by name."""
        return {name: self[name] for name in self.document.tables}

    @cached_property
    def by_grouping(self) -> dict[str, "Results"]:
        """With `data.groupings`, the results of each that could be estimated, as it gives them alone."""
        return {name: Results(finished) for name, finished in self._groupings.items()}

    @property
    def errors(self) -> list[PlsmgaError]:
        """With `data.groupings`, why some could not be estimated."""
        return list(self.document.errors)

    @property
    def warnings(self) -> list[str]:
        return self.document.all_warnings

    @property
    def notes(self) -> list[str]:
        """What is good to know, but changes no conclusion."""
        return self.document.all_notes

    @property
    def findings(self) -> Findings:
        """The verdicts, stops, close calls and warnings as typed values; the summary puts them into words."""
        assert isinstance(self.document.findings, Findings)
        return self.document.findings

    @property
    def summary(self) -> str:
        """The findings in words."""
        return "\n".join(f"{heading}: {text}" for heading, text in whole_summary(self.document))

    @property
    def methods(self) -> str:
        """A paragraph for a paper's methods section."""
        return self.document.methods

    @property
    def passed(self) -> bool:
        """Whether every check of severity error holds, and every grouping could be estimated."""
        return self.document.exit_code == 0

    @cached_property
    def scores(self) -> pd.DataFrame:
        """Construct scores, standardized within each group.

        The index is (group, row): the DataFrame's own label of the row, or its line in the file.
        """
        study, labels, frames = self._resamples.study, self._dataset.row_labels, {}
        for group, data in zip(study.groups, self._dataset.groups, strict=True):
            order = np.argsort(data.lines, kind="stable")
            scores = group.scores(study.model)[order]
            index = data.lines[order] if labels is None else labels.to_flat_index()[data.lines[order] - 1]
            frames[data.name] = pd.DataFrame(scores, index=index, columns=list(study.model.constructs))
        return pd.concat(frames, names=["group", "row"])

    @cached_property
    def draws(self) -> dict[str, pd.DataFrame]:
        """Per group, a row for each usable bootstrap sample; the columns are (kind, parameter)."""
        study = self._resamples.study
        rows = np.arange(len(study.parameters))
        names = [(parameter.kind, parameter.label) for parameter in study.parameters.all]
        columns = pd.MultiIndex.from_tuples(names, names=["kind", "parameter"])
        return {
            group.name: pd.DataFrame(self._resamples.replicates("bootstrap", group, rows).T, columns=columns)
            for group in study.reported_groups
            if self._resamples.usable("bootstrap", group)
        }

    def show(self, *, full: bool = False) -> None:
        """Print the main tables, the summary and the warnings, as `plsmga run` does; with `full`, every table."""
        Terminal(sys.stdout).document(self.document, full=full)
        Terminal(sys.stderr).remarks(self.document)
        for finding in self.document.diagnostics:
            Terminal(sys.stderr).diagnostic(finding)

    def write(self, out: str | PathLike[str], *, reports: Iterable[str] = ()) -> list[Path]:
        """Write the CSV files, run.json and any of the reports html, xlsx, md, docx and tex. Returns their paths."""
        files = render_files(self.document, [reports] if isinstance(reports, str) else list(reports))
        return publish(Path(out), files, self.document.inputs)


def _table_property(table: str) -> property:
    return property(lambda results: results[table], doc=f"{table}.csv, without rows if the spec did not ask for it.")


for _table in [*(cls.table for cls in ANALYSIS_TABLES), GroupingRow.table, CheckRow.table]:
    if not hasattr(Results, _table):  # `scores` is there for every run, and has an index
        setattr(Results, _table, _table_property(_table))
