"""Options that several commands share. A group of them reaches its command as one dataclass."""

import os
import re
from collections.abc import Callable
from functools import wraps
from inspect import signature

import click

from .._display.listing import ConventionNames
from .._errors import InputError

Command = Callable[..., None]
Decorator = Callable[[Command], Command]


def group(argument: str, kind: type, *options: Decorator) -> Decorator:
    """The options fill the fields of `kind` that have their names, and the command gets that as `argument`."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def gather(**values: object) -> None:
            own = {name: values.pop(name) for name in signature(kind).parameters}
            values[argument] = kind(**own)
            command(**values)

        decorated: Command = gather
        for option in reversed(options):
            decorated = option(decorated)
        return decorated

    return decorate


force_option = click.option("--force", is_flag=True, help="Lift the limit on the size of the job.")
momentum_option = click.option("--momentum", type=int, metavar="K", help="Only the sector p = 2 pi K/L.")
workers_option = click.option(
    "--workers", type=int, metavar="N", help="Processes to use [default: all cores for a large job]."
)
digits_option = click.option(
    "--digits", type=int, metavar="N", help="To certify and to show [default: 30, of which a table shows 12]."
)
path_option = click.option(
    "--path", metavar="STEPS", help="A Kac-Dynkin path, such as asa: a removes a row, s a column."
)
extension_option = click.option("--extension", metavar="N,M", help="N,M, minimal or whole [default: whole].")
convention_options = group(
    "names",
    ConventionNames,
    click.option("--hbar", default="i", metavar="i|1", help="For roots and Q-functions [default: i]."),
    click.option(
        "--hamiltonian", default="1-P", metavar="NAME", help="1-P, P, S.S, sigma.sigma or gamma1 [default: 1-P]."
    ),
)


def _check_saved_name(_: click.Context, __: click.Parameter, name: str) -> str:
    if re.fullmatch(r"[0-9]+(,[0-9]+)+", name) and not os.path.exists(name):
        raise InputError(f"this command reads a saved result; first run betheq solve {name} -o FILE")
    return name


saved_file_argument = click.argument("file", callback=_check_saved_name)
