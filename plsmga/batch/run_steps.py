"""The steps of a run, which `plsmga.run` and the command line share."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from time import perf_counter

from plsmga.data.dataset import Dataset
from plsmga.data.load import column_faults, load_data
from plsmga.data.reader import DataLike
from plsmga.errors import InputError, PlsmgaError
from plsmga.findings.data_caveats import data_caveats
from plsmga.report.document import Document
from plsmga.report.sections.analysis import analysis_document
from plsmga.report.sections.warnings import word_all
from plsmga.runner.analysis import analyse
from plsmga.runner.evidence import Evidence
from plsmga.runner.execution import Progress
from plsmga.runner.plan import Plan, make_plan
from plsmga.runner.study import prepare
from plsmga.spec.load import LoadedSpec, Override, SpecLike, load_spec
from plsmga.workers.interface import Workers
from plsmga.workers.threads import one_thread


def open_spec(spec: SpecLike, overrides: Sequence[Override], data: DataLike | None) -> LoadedSpec:
    return load_spec(spec, overrides, partial(column_faults, replacement=data))


@dataclass(frozen=True)
class FinishedRun:
    dataset: Dataset
    evidence: Evidence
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
        try:
            with one_thread():
                study = prepare(loaded.spec, loaded.parameters.of(dataset.model), dataset.groups)
        except PlsmgaError as error:
            raise error.with_notes(word_all(data_caveats(dataset, loaded.spec.data.missing))) from None
        plan = make_plan(study)
        return cls(loaded, dataset, plan, perf_counter() - started)

    def finish(self, workers: Workers, progress: Progress | None = None) -> FinishedRun:
        analysis = analyse(self.plan, workers, progress)
        document = analysis_document(self.loaded, self.dataset, analysis, {"reading": self.seconds, **analysis.timings})
        return FinishedRun(self.dataset, analysis.evidence, document)
