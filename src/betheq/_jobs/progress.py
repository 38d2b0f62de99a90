"""The progress bar."""

import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Self, TypeVar

T = TypeVar("T")
_SECONDS_PER_STATE = 2e-3  # roughly, to find its roots


class Bar:
    """A progress bar that appears after one second, and moves also during a long task. `seconds` is an estimate."""

    def __init__(self, name: str, seconds: float, wanted: bool) -> None:
        self._name, self._total = name, seconds
        self._done, self._last_news = 0.0, time.monotonic()
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._draw, daemon=True) if wanted and seconds else None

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
        self._last_news = time.monotonic()

    def share(self) -> float:
        """Without news it goes on by the clock, ever more slowly, so that only finished work can fill it."""
        left, waited = self._total - self._done, time.monotonic() - self._last_news
        if left <= 0:
            return 1.0
        return (self._done + left * waited / (left + waited)) / self._total

    def _draw(self) -> None:
        if self._stop.wait(0.7):
            return
        from tqdm import tqdm

        layout = "{desc:<9} {percentage:3.0f}%|{bar}| {elapsed}, {remaining} left"
        options = {"desc": self._name, "total": 1.0, "bar_format": layout, "leave": False, "smoothing": 0}
        with suppress(OSError), tqdm(initial=self.share(), file=sys.stderr, **options) as bar:
            while not self._stop.wait(0.2):
                bar.n = max(bar.n, self.share())
                bar.refresh()


_STATE_BAR: ContextVar[Bar | None] = ContextVar("state_bar", default=None)


@contextmanager
def going_through(name: str, states: int, wanted: bool) -> Iterator[None]:
    """A bar for a step that visits so many states. Its loops, however deep they lie, report through `counted`."""
    with Bar(name, states * _SECONDS_PER_STATE, wanted) as bar:
        token = _STATE_BAR.set(bar)
        try:
            yield
        finally:
            _STATE_BAR.reset(token)


def counted(states: Iterable[T]) -> Iterator[T]:
    bar = _STATE_BAR.get()
    for state in states:
        yield state
        if bar is not None:
            bar.advance(_SECONDS_PER_STATE)
