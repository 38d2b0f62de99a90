"""The progress bar."""

import sys
import threading
from contextlib import suppress
from typing import Self


class Bar:
    """A progress bar that appears after one second, and whose clock runs during a long task."""

    def __init__(self, name: str, seconds: float, wanted: bool) -> None:
        self._name, self._total = name, seconds
        self._done = 0.0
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
