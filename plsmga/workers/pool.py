"""Local worker processes, each a fresh interpreter with pipes of its own.

The executors of the standard library and of loky send all results through one pipe, and wait forever
if a worker ends while it writes to it. Here the end of a worker is the end of its pipe.
"""

import os
import pickle
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from queue import SimpleQueue
from typing import IO, Any, TypeVar, cast

import cloudpickle

from plsmga.errors import EstimationError

T = TypeVar("T")

_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1")
# Whatever a Python installation prints as it starts comes before this.
_READY = b"plsmga worker ready\n"
_CLOSED_PIPE = (OSError, EOFError, pickle.UnpicklingError)


class Pool:
    """Starts a worker with each of the first `size` tasks. A thread waits on each busy one."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._workers: list[_Worker] = []
        self._idle: SimpleQueue[_Worker] = SimpleQueue()
        self._threads = ThreadPoolExecutor(size)

    def submit(self, task: Callable[[], T]) -> Future[T]:
        if len(self._workers) < self._size:
            try:
                self._workers.append(_Worker())
            except OSError as error:
                message = f"Cannot start worker process {len(self._workers) + 1}: {error.strerror}."
                raise EstimationError.of(message, "Try again with fewer --jobs.") from error
            self._idle.put(self._workers[-1])
        return self._threads.submit(self._call, task)

    def _call(self, task: Callable[[], T]) -> T:
        worker = self._idle.get()
        try:
            return worker.call(task)
        finally:
            self._idle.put(worker)

    def close(self) -> None:
        """Stops the workers, and gives up unfinished tasks."""
        for worker in self._workers:
            worker.process.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:
            worker.release()


class _Worker:
    def __init__(self) -> None:
        # In a process group of its own, it leaves Ctrl-C to this process.
        self.process = subprocess.Popen(
            [sys.executable, "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ONE_THREAD,
            process_group=0,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._tasks, self._results = cast(IO[bytes], self.process.stdin), cast(IO[bytes], self.process.stdout)
        self._ready = False

    def call(self, task: Callable[[], T]) -> T:
        try:
            self._ready = self._ready or any(line.endswith(_READY) for line in self._results)
            self._tasks.write(_pickled(task))
            self._tasks.flush()
            result, failure = pickle.load(self._results)
        except _CLOSED_PIPE as error:
            self.process.kill()
            help = "If the machine ran out of memory, try again with fewer --jobs."
            raise EstimationError.of("A worker process was killed, so its resamples are lost.", help) from error
        except BaseException:
            self.process.kill()  # half a message is left in a pipe
            raise
        if failure is not None:
            raise failure
        return cast(T, result)

    def release(self) -> None:
        with suppress(OSError):  # part of a task may be left unsent
            self._tasks.close()
        self._results.close()
        self.process.wait()


def _pickled(task: Callable[[], Any]) -> bytes:
    """Pickles a task, retrying if the main thread fills a cached property of the task's model meanwhile."""
    while True:
        try:
            return cast(bytes, cloudpickle.dumps(task))
        except RuntimeError as error:
            if "changed size during iteration" not in str(error):
                raise


def serve() -> None:
    """A worker's main loop. It ends when its input does, even in mid-task and if the parent was killed."""
    results = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    tasks: SimpleQueue[Callable[[], Any]] = SimpleQueue()
    threading.Thread(target=_receive, args=(tasks,), daemon=True).start()
    with _ending_the_process():
        results.write(_READY)
        while True:
            results.flush()
            results.write(_answer(tasks.get()))


def _receive(tasks: SimpleQueue[Callable[[], Any]]) -> None:
    with _ending_the_process():
        while True:
            tasks.put(pickle.load(sys.stdin.buffer))


@contextmanager
def _ending_the_process() -> Iterator[None]:
    try:
        with suppress(*_CLOSED_PIPE):
            yield
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(0)


def _answer(task: Callable[[], Any]) -> bytes:
    try:
        return cast(bytes, cloudpickle.dumps((task(), None)))
    except Exception as failure:
        failure.add_note(f"In a worker:\n{traceback.format_exc()}")
        return cast(bytes, cloudpickle.dumps((None, failure)))
