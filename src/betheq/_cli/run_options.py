"""The options that `solve` and `spectrum` share: what is wanted, and where it is computed."""

import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from typing import TypedDict

import click

from .._errors import InputError
from .options import digits_option, force_option, group, momentum_option, workers_option

DEFAULT_DIGITS = 30


class RunArguments(TypedDict):
    exact: bool
    digits: int
    momentum: int | None
    workers: int | None
    progress: bool
    executor: object
    checkpoint: str | None
    force: bool


@dataclass(frozen=True)
class RunOptions:
    numeric: bool
    digits: int | None
    momentum: int | None
    workers: int | None
    scheduler: str | None
    checkpoint: str | None
    force: bool

    @contextmanager
    def arguments(self) -> Iterator[RunArguments]:
        """Their executor is connected within the block."""
        with _executor_at(self.scheduler) as executor:
            yield RunArguments(
                exact=not self.numeric,
                digits=DEFAULT_DIGITS if self.digits is None else self.digits,
                momentum=self.momentum,
                workers=self.workers,
                progress=shows_progress(),
                executor=executor,
                checkpoint=self.checkpoint,
                force=self.force,
            )


def shows_progress() -> bool:
    return sys.stderr.isatty()


def _executor_at(scheduler: str | None) -> AbstractContextManager[object]:
    if scheduler is None:
        return nullcontext()
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask; install it with: pip install 'dask[distributed]'") from None
    try:
        return Client(scheduler, timeout=10, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {scheduler!r} ({error}); check the address") from None


run_options = group(
    "run",
    RunOptions,
    click.option(
        "--numeric/--exact", default=False, help="Certified decimals only, which is faster [default: exact too]."
    ),
    digits_option,
    momentum_option,
    workers_option,
    click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address."),
    click.option("--checkpoint", metavar="DIR", help="Keep finished work here; the same command resumes."),
    force_option,
)
