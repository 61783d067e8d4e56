"""Where tasks run: in this process or in a pool of local ones. Results always arrive in order."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from functools import cache, partial
from itertools import chain, islice
from typing import Protocol, TypeVar

import numpy as np
from threadpoolctl import ThreadpoolController

from plsmga.errors import InputError
from plsmga.resampling.pool import Pool

T = TypeVar("T")

# Twice the work at which two workers make up for their start.
SECONDS_WORTH_A_POOL = 1.5


class Workers(Protocol):
    @property
    def count(self) -> int:
        """How many tasks can run at once."""

    def map(self, tasks: Iterable[Callable[[], T]], seconds: float, *, uneven: bool = False) -> Iterator[T]:
        """Call each task, perhaps at once. `seconds` is a rough guess at all work ahead on one core.

        `uneven` tasks differ much in length, and cost no memory while they wait.
        """

    def close(self) -> None: ...


@contextmanager
def open_workers(jobs: int | None = None, scheduler: str | None = None) -> Iterator[Workers]:
    workers: Workers
    if scheduler:
        from plsmga.resampling.cluster import Cluster

        workers = Cluster(scheduler)
    else:
        workers = LocalWorkers(jobs)
    try:
        yield workers
    finally:
        workers.close()


@contextmanager
def one_thread() -> Iterator[None]:
    """Hold BLAS to one thread: its sums, and so the last digits, depend on the thread count."""
    with _prepare_process().limit(limits=1):
        yield


def perform(task: Callable[[], T]) -> T:
    """Run a task in a worker. Other threads of a Dask worker rely on the limit too, so it stays."""
    _prepare_process().limit(limits=1)
    return task()


@cache
def _prepare_process() -> ThreadpoolController:
    # Freeing one large block teaches glibc to keep such blocks, not fault in fresh pages for each.
    np.empty(30 << 20, dtype=np.uint8)
    return ThreadpoolController()


class LocalWorkers:
    """Starts its pool on the first job that is worth it, and keeps it for all later ones."""

    def __init__(self, jobs: int | None = None) -> None:
        if jobs is None:
            from loky import cpu_count

            jobs = int(cpu_count())
        if jobs < 1:
            raise InputError.of(f"jobs must be at least 1, but is {jobs}.")
        self.count = jobs
        self._pool: Pool | None = None

    def map(self, tasks: Iterable[Callable[[], T]], seconds: float, *, uneven: bool = False) -> Iterator[T]:
        if self.count == 1 or (self._pool is None and seconds < SECONDS_WORTH_A_POOL):
            return map(_perform_here, tasks)
        rest = iter(tasks)
        first = list(islice(rest, 2))
        if len(first) < 2:
            return map(_perform_here, first)
        pool = self._pool = self._pool or Pool(self.count)
        futures = (pool.submit(partial(perform, task)) for task in chain(first, rest))
        # While one long task is awaited, the other workers need many short ones.
        return map(Future.result, ahead(futures, lambda: (16 if uneven else 4) * self.count))

    def close(self) -> None:
        if self._pool is not None:
            self._pool.close()
            self._pool = None


def ahead(futures: Iterator[T], window: Callable[[], int]) -> Iterator[T]:
    """In order, with `window()` submitted ahead from now on: memory stays flat however many follow."""
    pending = deque(islice(futures, window()))

    def in_order() -> Iterator[T]:
        while pending:
            yield pending.popleft()
            pending.extend(islice(futures, max(0, window() - len(pending))))

    return in_order()


def _perform_here(task: Callable[[], T]) -> T:
    with one_thread():
        return task()
