"""`plsmga.run`."""

from collections.abc import Mapping
from typing import Any

from plsmga.batch.groupings import make_ready
from plsmga.batch.run_steps import open_spec
from plsmga.data.reader import DataLike
from plsmga.results import Results
from plsmga.runner.execution import Progress
from plsmga.spec.load import SpecLike
from plsmga.workers.choice import open_workers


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
        EstimationError: The model cannot be estimated on this data. If only some of `data.groupings` fail, see
            `Results.errors`.
    """
    changes = {**(overrides or {}), **({} if seed is None else {"seed": seed})}
    loaded = open_spec(spec, [(key, value, f"override {key}") for key, value in changes.items()], data)
    ready = make_ready(loaded, data)
    with open_workers(jobs, scheduler) as workers:
        return Results(ready.finish(workers, progress))
