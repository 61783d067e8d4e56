"""The steps of a run, which `plsmga.run` and the command line share."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from time import perf_counter

from plsmga.analyses.interface import Plan, Run
from plsmga.analyses.sample.findings import data_caveats
from plsmga.data.dataset import Dataset
from plsmga.data.load import column_faults, load_data
from plsmga.data.reader import DataLike
from plsmga.document.caveat import messages
from plsmga.errors import InputError, PlsmgaError
from plsmga.report.document import Document
from plsmga.report.of_run import run_document
from plsmga.runner.computation import compute_tables
from plsmga.runner.execution import Progress, execute
from plsmga.runner.plan import make_plan
from plsmga.spec.hypotheses import resolve_hypotheses
from plsmga.spec.load import LoadedSpec, Override, SpecLike, load_spec
from plsmga.store.catalogue import tables_of
from plsmga.study.preparation import prepare
from plsmga.workers.interface import Workers
from plsmga.workers.threads import one_thread


def open_spec(spec: SpecLike, overrides: Sequence[Override], data: DataLike | None) -> LoadedSpec:
    return load_spec(spec, overrides, partial(column_faults, replacement=data), tables_of)


@dataclass(frozen=True)
class FinishedRun:
    run: Run
    document: Document


@dataclass(frozen=True)
class ReadyRun:
    """A spec and its data, checked and fitted; only the resampling is left."""

    loaded: LoadedSpec
    dataset: Dataset
    plan: Plan
    seconds: float

    @classmethod
    def of(cls, loaded: LoadedSpec, data: DataLike | None) -> "ReadyRun":
        started = perf_counter()
        if loaded.spec.simulation is not None:
            help = "Run it with `plsmga simulate`."
            raise InputError(loaded.source.at(("simulation",), "This spec is a simulation.", help, key=True))
        dataset = load_data(loaded.spec, loaded.parameters.model, loaded.source, loaded.folder, data)
        parameters, groups = loaded.parameters.of(dataset.model), tuple(group.name for group in dataset.groups)
        hypotheses = resolve_hypotheses(loaded.spec, parameters, {None: groups}, loaded.source)
        try:
            with one_thread():
                study = prepare(loaded.spec, parameters, dataset.groups, hypotheses)
        except PlsmgaError as error:
            raise error.with_notes(messages(data_caveats(dataset, loaded.spec.data.missing))) from None
        plan = make_plan(study)
        return cls(loaded, dataset, plan, perf_counter() - started)

    def finish(self, workers: Workers, progress: Progress | None = None) -> FinishedRun:
        started = perf_counter()
        resamples = execute(self.plan, workers, progress)
        resampled = perf_counter()
        run = Run(self.plan, self.dataset, resamples, compute_tables(self.plan, resamples))
        timings = {"reading": self.seconds, "resampling": resampled - started, "tables": perf_counter() - resampled}
        return FinishedRun(run, run_document(self.loaded, run, timings))
