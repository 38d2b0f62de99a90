"""Where tasks run. A task is a function of JSON values with a JSON result, so its place cannot matter."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from typing import Any, NamedTuple, Self

from .._errors import ComputationError, InputError
from .._problem.text import integer, quote
from .checkpoint import Checkpoint
from .files import digest

_WORTH_A_POOL = 1.5  # seconds of work; starting the processes takes about 0.3


class Task(NamedTuple):
    arguments: list[Any]
    seconds: float  # a rough guess, for the order of the tasks and the progress bar


class Runner:
    def __init__(
        self, workers: Any = None, executor: Any = None, progress: bool = False, checkpoint: Checkpoint | None = None
    ) -> None:
        self.workers = None if workers is None else integer(workers, "the number of workers", 1, 1024)
        if executor is not None and not hasattr(executor, "submit"):
            raise InputError(f"executor must be a concurrent.futures.Executor or a Dask client, not {quote(executor)}")
        self._executor = executor.get_executor(pure=False) if hasattr(executor, "get_executor") else executor
        self.progress, self.checkpoint = progress, checkpoint
        self._pool: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(kill_workers=True)
            self._pool = None

    def cores(self) -> int:
        if self.workers:
            return self.workers
        from loky import cpu_count  # knows of affinity masks and container limits

        return int(cpu_count())

    def map(self, name: str, function: Callable[..., Any], tasks: Sequence[Task], here: bool = False) -> list[Any]:
        """The results in order. `name` labels the progress bar and the files of a checkpoint."""
        checkpoint = self.checkpoint
        keys = [f"{name}-{digest(task.arguments)[:32]}" for task in tasks] if checkpoint else []
        results = list(map(checkpoint.get, keys)) if checkpoint else [None] * len(tasks)
        waiting = {index: task for index, task in enumerate(tasks) if results[index] is None}
        with _Bar(name, tasks, waiting, self.progress) as bar, closing(self._run(function, waiting, here)) as done:
            for index, result in done:
                results[index] = result
                if checkpoint:
                    checkpoint.put(keys[index], result)
                bar.advance(tasks[index].seconds)
        return results

    def _run(self, function: Callable[..., Any], tasks: dict[int, Task], here: bool) -> Any:
        if not here and self._executor is not None:
            return _submit(self._executor, function, tasks)
        worthwhile = self._pool or sum(task.seconds for task in tasks.values()) > _WORTH_A_POOL
        if not here and len(tasks) > 1 and worthwhile and self.cores() > 1 and _may_have_children():
            return self._run_in_pool(function, tasks)
        return ((index, function(*task.arguments)) for index, task in tasks.items())

    def _run_in_pool(self, function: Callable[..., Any], tasks: dict[int, Task]) -> Iterator[tuple[int, Any]]:
        # loky starts fresh interpreters that do not import the caller's script, so it needs no main guard.
        from loky import ProcessPoolExecutor

        waiting = dict(tasks)
        for retries_left in (2, 1, 0):
            self._pool = self._pool or ProcessPoolExecutor(
                self.cores(), initializer=_start_worker, initargs=(os.getpid(),), env=_worker_environment()
            )
            try:
                for index, result in _submit(self._pool, function, dict(waiting)):
                    del waiting[index]
                    yield index, result
                return
            except _WorkerLostError:
                self.__exit__()
                if not retries_left:
                    raise


class _WorkerLostError(ComputationError):
    pass


def _submit(executor: Any, function: Callable[..., Any], tasks: dict[int, Task]) -> Iterator[tuple[int, Any]]:
    from concurrent.futures import BrokenExecutor, CancelledError, as_completed

    futures: dict[Any, int] = {}
    try:
        for index in sorted(tasks, key=lambda index: -tasks[index].seconds):
            # One opaque argument, or Dask would search the lists for tasks of its own.
            futures[executor.submit(_Call(function, tasks[index].arguments))] = index
        for future in as_completed(list(futures)):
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


class _Call:
    def __init__(self, function: Callable[..., Any], arguments: list[Any]) -> None:
        self.function, self.arguments = function, arguments

    def __call__(self) -> Any:
        return self.function(*self.arguments)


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


class _Bar:
    """A progress bar that appears after one second, and whose clock runs during a long task."""

    def __init__(self, name: str, tasks: Sequence[Task], waiting: dict[int, Task], wanted: bool) -> None:
        self._name, self._total = name, sum(task.seconds for task in tasks)
        self._done = self._total - sum(task.seconds for task in waiting.values())
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._draw, daemon=True) if wanted and waiting else None

    def __enter__(self) -> Self:
        if self._thread:
            self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop.set()
        if self._thread:
            self._thread.join()

    def advance(self, seconds: float) -> None:
        self._done += seconds

    def _draw(self) -> None:
        if self._stop.wait(0.7):
            return
        from tqdm import tqdm

        layout = "{desc:<9} {percentage:3.0f}%|{bar}| {elapsed}, {remaining} left"
        options = {"desc": self._name, "total": 1000, "bar_format": layout, "leave": False, "smoothing": 0}
        with suppress(OSError), tqdm(initial=self._share(), file=sys.stderr, **options) as bar:
            while not self._stop.wait(0.2):
                bar.n = self._share()
                bar.refresh()

    def _share(self) -> int:
        return int(1000 * self._done / self._total)
