"""Where tasks run: in this process or in a pool of local ones. Results always arrive in order."""

import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from multiprocessing import Pipe
from typing import Any, Protocol, TypeVar

import numpy as np
from threadpoolctl import ThreadpoolController

from plsmga.errors import EstimationError, InputError

T = TypeVar("T")

# Starting workers takes most of a second, so less work than this is done sooner without them.
SECONDS_WORTH_A_POOL = 3.0


class Workers(Protocol):
    @property
    def count(self) -> int:
        """How many tasks can run at once."""

    def map(self, tasks: Iterable[Callable[[], T]], seconds: float) -> Iterator[T]:
        """Call each task. `seconds` is a rough guess at all work ahead on one core."""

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
            from joblib import cpu_count

            jobs = int(cpu_count())
        if jobs < 1:
            raise InputError.of(f"jobs must be at least 1, but is {jobs}.")
        self.count = jobs
        self._pool: Any = None

    def map(self, tasks: Iterable[Callable[[], T]], seconds: float) -> Iterator[T]:
        if self.count == 1 or (self._pool is None and seconds < SECONDS_WORTH_A_POOL):
            return map(_perform_here, tasks)
        return self._map_in_pool(tasks)

    def _map_in_pool(self, tasks: Iterable[Callable[[], T]]) -> Iterator[T]:
        from joblib.externals.loky import BrokenProcessPool

        if self._pool is None:
            self._start_pool()
        try:
            for future in ahead((self._pool.submit(perform, task) for task in tasks), lambda: 4 * self.count):
                yield future.result()
        except BrokenProcessPool as error:
            raise EstimationError.of(
                "A worker process was killed, so its resamples are lost.",
                "If the machine ran out of memory, try again with fewer --jobs.",
            ) from error

    def _start_pool(self) -> None:
        """loky starts fresh interpreters on every platform, without importing the caller's script."""
        from joblib.externals.loky import ProcessPoolExecutor

        self._lifeline = Pipe(duplex=False)
        single = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1")
        self._pool = ProcessPoolExecutor(self.count, initializer=_start_worker, initargs=self._lifeline[:1], env=single)
        with _ctrl_c_held():
            self._pool.submit(int)  # the first task starts the processes

    def close(self) -> None:
        if self._pool is not None:
            self._lifeline[1].close()
            self._pool.shutdown()
            self._lifeline[0].close()
            self._pool = None


def ahead(futures: Iterable[T], window: Callable[[], int]) -> Iterator[T]:
    """Yield in order, with at most `window()` submitted ahead: memory stays flat however many follow."""
    pending: deque[T] = deque()
    for future in futures:
        pending.append(future)
        while len(pending) > window():
            yield pending.popleft()
    while pending:
        yield pending.popleft()


def _perform_here(task: Callable[[], T]) -> T:
    with one_thread():
        return task()


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """Processes started meanwhile inherit this, so Ctrl-C cannot catch them in their imports."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker(lifeline: Any) -> None:
    """Leave Ctrl-C to the parent, and end when its end of the pipe closes, even by its being killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()
