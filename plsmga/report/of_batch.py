"""Puts together the document of a batch: its runs' tables stacked, and how each run ended."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from plsmga.document.section import Section
from plsmga.errors import PlsmgaError, listing
from plsmga.report.document import Document
from plsmga.runner.checks import CheckResult
from plsmga.store.record import record_header
from plsmga.summary.findings import Findings
from plsmga.tables import BATCH_COLUMNS, Cells


@dataclass(frozen=True)
class BatchRun:
    spec: str
    dataset: str
    folder: Path
    outcome: Document | PlsmgaError


def batch_document(runs: Sequence[BatchRun]) -> Document:
    done = [(run, run.outcome) for run in runs if isinstance(run.outcome, Document)]
    names = dict.fromkeys(name for _, document in done for name in document.tables)
    tables = {name: _stacked([(run, d.tables[name]) for run, d in done if name in d.tables]) for name in names}
    warnings = _by_place([(run, document.warnings) for run, document in done], len(runs))
    notes = _by_place([(run, document.notes) for run, document in done], len(runs))
    listed = [
        {"spec": r.spec, "dataset": r.dataset, "folder": r.folder.as_posix(), "exit_code": r.outcome.exit_code}
        for r in runs
    ]
    record = {**record_header(), "runs": listed, "warnings": warnings, "notes": notes}
    checks = [_named_after(run.folder.as_posix(), check) for run, document in done for check in document.checks]
    failed_checks = sum(document.exit_code != 0 for _, document in done)
    summary = f"{len(done)} of {len(runs)} finished."
    summary += f" {len(runs) - len(done)} ended in an error." if len(done) < len(runs) else ""
    summary += f" In {failed_checks}, a check failed." if failed_checks else ""
    note = "The column 'significant' counts the single effects that the summary's lead test finds to differ."
    columns = [("", ["groups", "rows", "significant", "robust", "warnings", "result"])]
    return Document(
        title="batch",
        tables=tables,
        record=record,
        inputs=list(dict.fromkeys(path for _, document in done for path in document.inputs)),
        sections=[Section("Runs", [""], columns, list(map(_line, runs)), note)],
        summary=[("Runs", summary)],
        warnings=warnings,
        checks=checks,
    )


def _stacked(tables: Sequence[tuple[BatchRun, Cells]]) -> Cells:
    """The scores of different models have different columns. A run leaves those empty that it lacks."""
    header = tuple(dict.fromkeys(name for _, cells in tables for name in cells.header))
    stacked = Cells((*BATCH_COLUMNS, *header), [])
    for run, cells in tables:
        rows = cells.rows
        if cells.header != header:
            rows = [tuple(map(dict(zip(cells.header, row, strict=True)).get, header)) for row in rows]
        stacked.rows.extend((run.spec, run.dataset, *row) for row in rows)
    return stacked


def _named_after(run: str, check: CheckResult) -> CheckResult:
    return replace(check, name=f"{run}: {check.name}", failure=check.failure and check.failure.about(run))


def _by_place(remarks: list[tuple[BatchRun, list[str]]], runs: int) -> list[str]:
    """Each text once, after the runs that it is about."""
    places: dict[str, list[str]] = {}
    for run, texts in remarks:
        for text in texts:
            places.setdefault(text, []).append(run.folder.as_posix())
    return [f"{'all runs' if len(names) == runs > 1 else listing(names, 3)}: {text}" for text, names in places.items()]


def _line(run: BatchRun) -> list[str]:
    name, document = run.folder.as_posix(), run.outcome
    if isinstance(document, PlsmgaError):
        return [name, "", "", "", "", "", f"error {document.exit_code}"]
    assert isinstance(document.findings, Findings)
    groups, effects = document.record["groups"], document.findings.effects
    decided = [c for c in effects.comparisons if c.significant is not None] if effects else []
    significant = f"{sum(c.differs for c in decided)} of {len(decided)}"
    robust = sum(c.differs and bool(c.robust) for c in decided)
    rows = sum(group["rows_used"] for group in groups)
    of_robust = str(robust) if effects and effects.lead == "jackknife" else ""
    result = "check failed" if document.exit_code else "ok"
    return [name, str(len(groups)), f"{rows:,}", significant, of_robust, str(len(document.warnings)), result]
