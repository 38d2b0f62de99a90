"""The command `betheq`, with all that it can be asked."""

import click

from .._elimination.msolve import find_program
from .._engine.kernel import kernel_name
from .._version import __version__
from .plot_command import plot
from .saved_commands import show, verify
from .solving_commands import count, equations, solve, spectrum
from .state_commands import identify, state

_SETTINGS = {"help_option_names": ["-h", "--help"], "max_content_width": 100}


def _print_version(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        program = find_program()
        msolve = "not found" if program is None else program
        click.echo(f"betheq {__version__}\nkernel: {kernel_name()}\nmsolve: {msolve}")
        context.exit()


@click.group(
    context_settings=_SETTINGS, commands=[solve, spectrum, count, state, identify, equations, show, verify, plot]
)
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_print_version,
    help="Show the version, the kernel and msolve.",
)
def betheq() -> None:
    """Every solution of the Bethe equations of rational GL(N|M) spin chains. Try: betheq solve 4,2,1"""
