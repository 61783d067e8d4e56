"""Opens the workers that the options ask for."""

from collections.abc import Iterator
from contextlib import contextmanager

from plsmga.workers.interface import Workers
from plsmga.workers.local import LocalWorkers


@contextmanager
def open_workers(jobs: int | None = None, scheduler: str | None = None) -> Iterator[Workers]:
    workers: Workers
    if scheduler:
        from plsmga.workers.cluster import Cluster

        workers = Cluster(scheduler)
    else:
        workers = LocalWorkers(jobs)
    try:
        yield workers
    finally:
        workers.close()
