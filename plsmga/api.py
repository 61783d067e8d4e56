"""`plsmga.run`, and the steps of a run that the command line shares with it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from time import perf_counter
from typing import Any

from plsmga.data.dataset import Dataset
from plsmga.data.load import DataLike, column_faults, load_data
from plsmga.errors import InputError, PlsmgaError
from plsmga.resampling.workers import Workers, one_thread, open_workers
from plsmga.results import Results
from plsmga.runner.analysis import analyse
from plsmga.runner.execution import Progress
from plsmga.runner.plan import Plan, make_plan
from plsmga.runner.study import prepare
from plsmga.spec.load import LoadedSpec, Override, SpecLike, load_spec


def run(
    spec: SpecLike,
    data: DataLike | None = None,
    *,
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Results:
    """Run a multigroup analysis. Prints and writes nothing; see `Results.show` and `Results.write`.

    Args:
        spec: The path of a YAML spec, or a dict with the same keys.
        data: A DataFrame or a path, in place of the spec's `data.file`.
        seed: In place of the spec's.
        overrides: Values by dotted key, such as `{"bootstrap.samples": 999}`.
        jobs: Worker processes; by default all cores. Never changes a result.
        scheduler: The address of a Dask scheduler. Never changes a result.
        progress: Called with the share of the work done, and a description.

    Raises:
        InputError: The spec or the data is faulty.
        EstimationError: The model cannot be estimated on this data.
    """
    changes = {**(overrides or {}), **({} if seed is None else {"seed": seed})}
    loaded = open_spec(spec, [(key, value, f"override {key}") for key, value in changes.items()], data)
    ready = ReadyRun.of(loaded, data)
    with open_workers(jobs, scheduler) as workers:
        return ready.finish(workers, progress)


def open_spec(spec: SpecLike, overrides: Sequence[Override], data: DataLike | None) -> LoadedSpec:
    return load_spec(spec, overrides, partial(column_faults, replacement=data))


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
        dataset = load_data(loaded.spec, loaded.source, loaded.folder, data)
        try:
            with one_thread():
                study = prepare(loaded.spec, loaded.parameters, dataset.groups)
        except PlsmgaError as error:
            raise error.with_notes(dataset.warnings) from None
        plan = make_plan(study)
        return cls(loaded, dataset, plan, perf_counter() - started)

    def finish(self, workers: Workers, progress: Progress | None = None) -> Results:
        analysis = analyse(self.plan, workers, progress)
        return Results(self.loaded, self.dataset, analysis, {"reading": self.seconds, **analysis.timings})
