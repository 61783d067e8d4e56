"""`plsmga validate`: everything up to the resampling, and how long that would take."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from time import time

import psutil

from plsmga.analyses.interface import Plan
from plsmga.analyses.sample.analysis import rows_section
from plsmga.batch.entries import Entry, expand, make_entries
from plsmga.batch.run_steps import ReadyRun
from plsmga.cli.session import Session
from plsmga.document.caveat import messages
from plsmga.document.section import Section
from plsmga.document.text import duration
from plsmga.errors import PlsmgaError
from plsmga.runner.timing import Stopwatch
from plsmga.simulation.monte_carlo import MonteCarlo
from plsmga.spec.load import LoadedSpec
from plsmga.summary.findings import caveats_before_resampling
from plsmga.summary.severity import warnings_and_notes
from plsmga.tables import Tables, grouped
from plsmga.workers.local import LocalWorkers


def validate_command(session: Session, specs: Sequence[Path], patterns: Sequence[str]) -> int:
    start_up = time() - psutil.Process().create_time()
    entries = make_entries(expand(specs, ""), expand(patterns), session.overrides)
    stopwatch = Stopwatch(LocalWorkers(session.jobs).count)
    reported: list[PlsmgaError] = []
    for entry in entries:
        name = f"{entry.spec_name} on {entry.dataset_name}" if patterns else entry.spec_name
        try:
            _validate(session, entry, name, stopwatch)
        except PlsmgaError as error:
            for finding in error.diagnostics if error not in reported else ():
                session.stderr.diagnostic(finding.about(name) if len(entries) > 1 else finding)
            reported.append(error)
    if len(reported) < len(entries):
        session.stdout.write("\n")
        seconds = duration(min(start_up, 2) + stopwatch.seconds)
        session.stdout.prose(f"Estimated time: about {seconds} with {stopwatch.workers} worker(s).")
    return max((error.exit_code for error in reported), default=0)


def _validate(session: Session, entry: Entry, name: str, stopwatch: Stopwatch) -> None:
    if isinstance(entry.loaded, LoadedSpec) and entry.loaded.spec.simulation:
        study = MonteCarlo(entry.loaded)
        fits = study.runs * sum(pilot.fits for pilot in study.pilots)
        session.stdout.heading(f"{name} is valid: {len(study.cells):,} cells of {study.runs:,} runs, {fits:,} fits.")
        for trials in study.trials:
            stopwatch.add_repeated(partial(trials.run, range(1)), study.runs)
        return
    ready = entry.ready()
    if not isinstance(ready, ReadyRun):
        raise ready
    model = ready.plan.study.model
    size = f"{len(model.constructs)} constructs, {len(model.indicators)} indicators, {len(model.paths)} paths"
    session.stdout.heading(f"{name} is valid: {size}.")
    session.stdout.section(rows_section(ready.dataset))
    session.stdout.section(_fits_section(ready.plan))
    caveats = caveats_before_resampling(ready.plan, ready.dataset)
    warnings, notes = warnings_and_notes(caveats, ready.plan.study, Tables(), [], None)
    for note in messages(notes):
        session.stdout.prose(note, lead="Note: ", indent=2)
    session.stderr.warnings(messages(warnings))
    stopwatch.add(ready.plan, ready.seconds)


def _fits_section(plan: Plan) -> Section:
    rows = [
        [procedure, f"{sum(job.count for job in jobs):,}", f"{sum(job.count * job.fits_each for job in jobs):,.0f}"]
        for procedure, jobs in grouped(plan.jobs, lambda job: job.procedure).items()
    ]
    tests = f"Tests: {', '.join(plan.tests) or 'none'}."
    return Section("Planned fits", [""], [("", ["resamples", "fits"])], [*rows, ["total", "", f"{plan.fits:,}"]], tests)
