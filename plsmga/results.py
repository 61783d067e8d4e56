"""What `plsmga.run` returns."""

import sys
from collections.abc import Iterable
from functools import cached_property
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from plsmga.batch.run_steps import FinishedRun
from plsmga.findings.analysis import Findings
from plsmga.report.formats.files import render_files, summary_texts
from plsmga.report.formats.terminal import Terminal
from plsmga.store.publishing import publish
from plsmga.tables import COLUMNS, COUNT_COLUMNS, FLAG_COLUMNS, TEXT_COLUMNS


class _Table:
    """A result table as an attribute; it has its columns but no rows if the spec did not ask for it."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, results: "Results", owner: type | None = None) -> pd.DataFrame:
        return self if results is None else results[self.name]


class Results:
    """The tables of one analysis as DataFrames, with the same columns as the CSV files."""

    estimates = _Table()
    intervals = _Table()
    comparisons = _Table()
    differences = _Table()
    sensitivity = _Table()
    omnibus = _Table()
    distances = _Table()
    invariance = _Table()
    quality = _Table()
    slope_regions = _Table()
    fit = _Table()
    validity = _Table()
    assumptions = _Table()
    prediction = _Table()
    resamples = _Table()
    checks = _Table()

    def __init__(self, run: FinishedRun) -> None:
        self._dataset, self._evidence, self.document = run.dataset, run.evidence, run.document

    def __repr__(self) -> str:
        return f"<plsmga results of {self.document.title}: {', '.join(self.document.tables)}>"

    def __getitem__(self, table: str) -> pd.DataFrame:
        """A fresh copy of a table, so that changing it changes nothing that `write` writes."""
        frame = pd.DataFrame(self.document.tables.get(table, []), columns=list(COLUMNS[table]))
        kinds = dict.fromkeys(FLAG_COLUMNS, "boolean") | dict.fromkeys(COUNT_COLUMNS, "int64")
        return frame.astype({name: kinds.get(name, "float64") for name in COLUMNS[table] if name not in TEXT_COLUMNS})

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables that this run filled, by name."""
        return {name: self[name] for name in self.document.tables}

    @property
    def warnings(self) -> list[str]:
        return list(self.document.warnings)

    @property
    def notes(self) -> list[str]:
        """What is good to know, but changes no conclusion."""
        return list(self.document.notes)

    @property
    def findings(self) -> Findings:
        """The verdicts, stops, close calls and warnings as typed values; the summary puts them into words."""
        assert isinstance(self.document.findings, Findings)
        return self.document.findings

    @property
    def summary(self) -> str:
        """The findings in words."""
        return "\n".join(f"{heading}: {text}" for heading, text in summary_texts(self.document).items())

    @property
    def methods(self) -> str:
        """A paragraph for a paper's methods section."""
        return self.document.methods

    @property
    def passed(self) -> bool:
        """Whether every check of severity error holds."""
        return self.document.exit_code == 0

    @cached_property
    def scores(self) -> pd.DataFrame:
        """Construct scores, standardized within each group.

        The index is (group, row): the DataFrame's own label of the row, or its line in the file.
        """
        study, labels, frames = self._evidence.study, self._dataset.row_labels, {}
        for sample, group in zip(study.groups, self._dataset.groups, strict=True):
            order = np.argsort(group.lines, kind="stable")
            scores = sample.scores(study.model)[order]
            index = group.lines[order] if labels is None else labels.to_flat_index()[group.lines[order] - 1]
            frames[group.name] = pd.DataFrame(scores, index=index, columns=list(study.model.constructs))
        return pd.concat(frames, names=["group", "row"])

    @cached_property
    def draws(self) -> dict[str, pd.DataFrame]:
        """Per group, a row for each usable bootstrap sample; the columns are (kind, parameter)."""
        study = self._evidence.study
        rows = np.arange(len(study.parameters))
        columns = pd.MultiIndex.from_frame(pd.DataFrame(study.names(rows)))
        return {
            sample.name: pd.DataFrame(self._evidence.replicates("bootstrap", sample, rows).T, columns=columns)
            for sample in study.reported_groups
            if self._evidence.of("bootstrap", sample)
        }

    def show(self, *, full: bool = False) -> None:
        """Print the main tables, the summary and the warnings, as `plsmga run` does; with `full`, every table."""
        Terminal(sys.stdout).document(self.document, full=full)
        Terminal(sys.stderr).remarks(self.document)

    def write(self, out: str | PathLike[str], *, reports: Iterable[str] = ()) -> list[Path]:
        """Write the CSV files, run.json and any of the reports html, xlsx, md, docx and tex. Returns their paths."""
        files = render_files(self.document, [reports] if isinstance(reports, str) else list(reports))
        return publish(Path(out), files, self.document.inputs)
