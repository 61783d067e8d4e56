"""The steps of a run, which `plsmga.run` and the command line share."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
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
from plsmga.runner.execution import Drawn, Progress, execute
from plsmga.runner.plan import make_plan, table_names
from plsmga.spec.hypotheses import StatedHypothesis, resolve_hypotheses
from plsmga.spec.load import LoadedSpec, Override, SpecLike, load_spec
from plsmga.store.catalogue import tables_of
from plsmga.study.preparation import prepare
from plsmga.workers.interface import Workers
from plsmga.workers.threads import one_thread


def open_spec(spec: SpecLike, overrides: Sequence[Override], data: DataLike | None) -> LoadedSpec:
    return load_spec(spec, overrides, partial(column_faults, replacement=data), tables_of)


def refuse_simulation(loaded: LoadedSpec) -> None:
    if loaded.spec.simulation is not None:
        help = "Run it with `plsmga simulate`."
        raise InputError(loaded.source.at(("simulation",), "This spec is a simulation.", help, key=True))


@dataclass(frozen=True)
class FinishedRun:
    run: Run  # with data.groupings, that of the complete sample
    document: Document
    groupings: dict[str, "FinishedRun"] = field(default_factory=dict)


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
        refuse_simulation(loaded)
        dataset = load_data(loaded.spec, loaded.parameters.model, loaded.source, loaded.folder, data)
        parameters, groups = loaded.parameters.of(dataset.model), tuple(group.name for group in dataset.groups)
        hypotheses = resolve_hypotheses(loaded.spec, parameters, {None: groups}, loaded.source)
        return cls.of_dataset(loaded, dataset, hypotheses, started)

    @classmethod
    def of_dataset(
        cls,
        loaded: LoadedSpec,
        dataset: Dataset,
        hypotheses: Sequence[StatedHypothesis],
        started: float,
        grouping: str | None = None,
    ) -> "ReadyRun":
        try:
            with one_thread():
                study = prepare(loaded.spec, loaded.parameters.of(dataset.model), dataset.groups, hypotheses)
        except PlsmgaError as error:
            raise error.with_notes(messages(data_caveats(dataset, loaded.spec.data.missing))) from None
        plan = make_plan(replace(study, grouping=grouping))
        return cls(loaded, dataset, plan, perf_counter() - started)

    @property
    def resampling_seconds(self) -> float:
        return self.plan.seconds

    @property
    def inputs(self) -> list[Path]:
        return self.dataset.paths

    @property
    def table_names(self) -> list[str]:
        return table_names(self.plan) + (["checks"] if self.loaded.spec.checks else [])

    def compute(
        self, workers: Workers, progress: Progress | None, drawn: Drawn | None = None, seconds_after: float = 0
    ) -> tuple[Run, dict[str, float]]:
        """The results, and the seconds that each step took."""
        started = perf_counter()
        resamples = execute(self.plan, workers, progress, drawn, seconds_after)
        resampled = perf_counter()
        run = Run(self.plan, self.dataset, resamples, compute_tables(self.plan, resamples))
        return run, {"reading": self.seconds, "resampling": resampled - started, "tables": perf_counter() - resampled}

    def finish(self, workers: Workers, progress: Progress | None = None) -> FinishedRun:
        run, timings = self.compute(workers, progress)
        return FinishedRun(run, run_document(self.loaded, run, timings))
