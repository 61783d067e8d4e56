"""Every task runs on one BLAS thread, wherever it runs."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import TypeVar

import numpy as np
from threadpoolctl import ThreadpoolController

T = TypeVar("T")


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
