"""Where tasks run. A task's result depends on its fields alone, so its place cannot matter."""

import os
import signal
import threading
import time
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from typing import TYPE_CHECKING, Protocol, Self, TypeVar, cast

from .._errors import ComputationError, InputError
from .._reading.text import integer, quote
from .progress import Bar

if TYPE_CHECKING:  # slow to import, and a small job needs neither
    from concurrent.futures import Executor, Future

    from loky import ProcessPoolExecutor

_WORTH_A_POOL = 1.5  # seconds of work; starting the processes takes about 0.3
Result = TypeVar("Result")
Result_co = TypeVar("Result_co", covariant=True)


class Task(Protocol[Result_co]):
    """It must pickle, and so must its result."""

    @property
    def seconds(self) -> float:
        """A rough guess, for the order of the tasks and the progress bar."""

    def run(self) -> Result_co: ...


class Runner:
    def __init__(self, workers: object = None, executor: object = None, progress: bool = False) -> None:
        self._workers = None if workers is None else integer(workers, "the number of workers", 1, 1024)
        if executor is not None and not hasattr(executor, "submit"):
            raise InputError(f"executor must be a concurrent.futures.Executor or a Dask client, not {quote(executor)}")
        if hasattr(executor, "get_executor"):
            executor = executor.get_executor(pure=False)
        self._executor = cast("Executor | None", executor)
        self._progress = progress
        self._pool: ProcessPoolExecutor | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(kill_workers=True)
            self._pool = None

    def cores(self) -> int:
        if self._workers:
            return self._workers
        from loky import cpu_count  # knows of affinity masks and container limits

        return int(cpu_count())

    def map(self, name: str, tasks: Sequence[Task[Result]], *, here: bool = False) -> Iterator[tuple[int, Result]]:
        """The index and the result of each task, as it finishes. `name` labels the progress bar."""
        waiting = dict(enumerate(tasks))
        finished = _run_here(waiting) if here else self._run(waiting)
        with Bar(name, sum(task.seconds for task in tasks), self._progress) as bar, closing(finished):
            for index, result in finished:
                bar.advance(tasks[index].seconds)
                yield index, result

    def results(self, name: str, tasks: Sequence[Task[Result]]) -> list[Result]:
        """In the order of the tasks."""
        found = dict(self.map(name, tasks))
        return [found[index] for index in range(len(tasks))]

    def _run(self, tasks: dict[int, Task[Result]]) -> Generator[tuple[int, Result]]:
        if self._executor is not None:
            return _submit(self._executor, tasks)
        worthwhile = self._pool or sum(task.seconds for task in tasks.values()) > _WORTH_A_POOL
        if len(tasks) > 1 and worthwhile and self.cores() > 1 and _may_have_children():
            return self._run_in_pool(tasks)
        return _run_here(tasks)

    def _run_in_pool(self, tasks: dict[int, Task[Result]]) -> Generator[tuple[int, Result]]:
        # loky starts fresh interpreters that do not import the caller's script, so it needs no main guard.
        from loky import ProcessPoolExecutor

        waiting = dict(tasks)
        for retries_left in (2, 1, 0):
            self._pool = self._pool or ProcessPoolExecutor(
                self.cores(), initializer=_start_worker, initargs=(os.getpid(),), env=_worker_environment()
            )
            try:
                for index, result in _submit(self._pool, dict(waiting)):
                    del waiting[index]
                    yield index, result
                return
            except _WorkerLostError:
                self.__exit__()
                if not retries_left:
                    raise


class _WorkerLostError(ComputationError):
    pass


def _run_here(tasks: dict[int, Task[Result]]) -> Generator[tuple[int, Result]]:
    return ((index, task.run()) for index, task in tasks.items())


def _submit(executor: "Executor", tasks: dict[int, Task[Result]]) -> Generator[tuple[int, Result]]:
    from concurrent.futures import BrokenExecutor, CancelledError, as_completed

    futures: dict[Future[Result], int] = {}
    try:
        for index in sorted(tasks, key=lambda index: -tasks[index].seconds):
            # A method without arguments, or Dask would search the task's fields for tasks of its own.
            futures[executor.submit(tasks[index].run)] = index
        for future in as_completed(futures):
            yield futures.pop(future), future.result()
    except Exception as error:
        if not isinstance(error, BrokenExecutor | CancelledError) and type(error).__name__ != "KilledWorker":
            raise
        raise _WorkerLostError(
            "the workers died or were stopped, perhaps for lack of memory. Use fewer workers; "
            "with a checkpoint, the same call resumes"
        ) from error
    finally:
        if not type(executor).__module__.startswith("loky"):  # our own pool is killed instead
            for future in futures:
                future.cancel()


def _may_have_children() -> bool:
    from multiprocessing import current_process

    return not current_process().daemon


def _worker_environment() -> dict[str, str]:
    # FLINT keeps the memory of a large task for the next one. loky would take that for a leak, restart
    # the worker and warn, so its limit in bytes is put out of reach unless the user has set one.
    leak_limit = os.environ.get("LOKY_MAX_MEMORY_LEAK_SIZE", "1e15")
    return {"OPENBLAS_NUM_THREADS": "1", "LOKY_MAX_MEMORY_LEAK_SIZE": leak_limit}


def _start_worker(parent: int) -> None:
    """Leaves Ctrl-C to the parent, and ends when the parent is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
