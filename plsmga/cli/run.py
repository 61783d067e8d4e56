"""`plsmga run`: one analysis, or a batch."""

from collections.abc import Sequence
from pathlib import Path

from plsmga.api import ReadyRun, open_spec
from plsmga.batch import Entry, Rendered, expand, is_pattern, make_entries, run_entries
from plsmga.cli.session import Session
from plsmga.errors import PlsmgaError
from plsmga.report.batch_document import BatchRun, batch_document
from plsmga.report.document import Document
from plsmga.report.folder import publish
from plsmga.resampling.workers import open_workers


def run_command(session: Session, specs: Sequence[Path], patterns: Sequence[str]) -> int:
    data, out = expand(patterns), session.folder(specs)
    # A pattern makes a batch even if one file matches, so that the layout does not change with the matches.
    if len(set(specs)) > 1 or len(data) > 1 or any(map(is_pattern, patterns)):
        return _run_batch(session, make_entries(specs, data, session.overrides), out, [*specs, *data])
    file = data[0] if data else None
    ready = ReadyRun.of(open_spec(specs[0], session.overrides, file), file)
    tables = ready.plan.tables + ["checks"] * bool(ready.loaded.spec.checks)
    session.check_destination(out, tables, [*specs, *ready.dataset.paths])
    with (
        open_workers(session.jobs, session.scheduler) as workers,
        session.stderr.progress(wanted=not session.quiet) as progress,
    ):
        results = ready.finish(workers, progress)
    return session.deliver(out, results.document)


def _run_batch(session: Session, entries: Sequence[Entry], out: Path, inputs: Sequence[Path]) -> int:
    session.check_destination(out, ["estimates"], inputs)
    runs = []
    with (
        open_workers(session.jobs, session.scheduler) as workers,
        session.stderr.progress(wanted=not session.quiet) as progress,
    ):
        for entry, result in zip(entries, run_entries(entries, session.reports, workers, progress), strict=True):
            runs.append(
                BatchRun(
                    entry.spec_name,
                    entry.dataset_name,
                    entry.folder,
                    _save(out / entry.folder, result, inputs),
                )
            )
    # A faulty spec fails all its runs with one and the same error, which is said once.
    failed = {id(run.outcome): run for run in reversed(runs) if isinstance(run.outcome, PlsmgaError)}
    errors = [
        finding.about(run.folder.as_posix())
        for run in reversed(failed.values())
        if isinstance(run.outcome, PlsmgaError)
        for finding in run.outcome.diagnostics
    ]
    document, code = batch_document(runs), max(run.outcome.exit_code for run in runs)
    if not document.tables:
        everything_failed = PlsmgaError(*errors)
        everything_failed.exit_code = code
        raise everything_failed
    session.save(out, document, reports=(), errors=errors)
    session.announce(document, errors, code, out)
    return code


def _save(folder: Path, result: Rendered | PlsmgaError, inputs: Sequence[Path]) -> Document | PlsmgaError:
    if isinstance(result, PlsmgaError):
        return result
    try:
        publish(folder, result.files, [*inputs, *result.document.inputs])
    except PlsmgaError as error:
        return error
    return result.document
