"""The entry point: messages and exit statuses."""

import gc
import os
import sys
import warnings

import click

from .._errors import BetheError, InputError
from .commands import betheq
from .interrupts import INTERRUPTED, stop_on_signals
from .wording import for_command_line


def run(arguments: list[str] | None = None) -> int:
    """0 done, 1 a failed computation or check, 2 bad input or a refused size, 130 interrupted."""

    def show_warning(message: object, *_: object) -> None:
        click.echo(f"note: {for_command_line(message)}", err=True)

    try:
        with warnings.catch_warnings():
            warnings.showwarning = show_warning  # type: ignore[assignment]
            early_status = betheq.main(arguments, "betheq", standalone_mode=False)  # as after --help
            return 0 if early_status is None else int(early_status)
    except click.ClickException as error:
        error.show()
        return 2
    except (click.Abort, KeyboardInterrupt):
        click.echo("interrupted", err=True)
        return INTERRUPTED
    except BetheError as error:
        click.echo(f"error: {for_command_line(error)}", err=True)
        return 2 if isinstance(error, InputError) else 1
    except MemoryError:
        click.echo("error: out of memory; try --numeric or --momentum", err=True)
        return 1
    except OSError as error:
        cause = error if error.strerror is None else error.strerror
        click.echo(f"error: {cause}", err=True)
        return 1


def main() -> None:
    gc.freeze()  # the modules live to the end, so no collection need look at them
    stop_on_signals()
    status = run()
    if status != 0:
        _drop_unprintable_output()
    sys.exit(status)


def _drop_unprintable_output() -> None:
    """Python would try it again on leaving, complain, and change the exit status."""
    try:
        print(end="", flush=True)
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
