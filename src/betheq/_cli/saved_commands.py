"""The commands that start from a saved result."""

import io
from dataclasses import dataclass
from typing import TypeVar

import click

from .._api import plotting, saved
from .._api.results import Result, contents_of, sets_of
from .._api.solutions import Solutions
from .._errors import InputError
from .._jobs.files import bytes_writer
from .._output.exports import ConventionNames
from .._output.formats import PICTURES
from .._output.tables import census_line
from .._results.state import State, read_digits
from . import output
from .layout import Subcommand
from .options import convention_options, force_option, group, path_option, workers_option
from .presentation import OutputOptions, output_options, print_state
from .rescue import rescuing, rescuing_result
from .run_options import shows_progress

Complete = TypeVar("Complete", bound=Result)


@dataclass(frozen=True)
class Improvement:
    """What `show` computes before it shows."""

    digits: int | None
    exact: bool
    workers: int | None

    def lifted(self, result: Complete, force: bool) -> Complete:
        if not self.exact:
            return result
        return result.make_exact(workers=self.workers, progress=shows_progress(), force=force)

    def applied(self, result: Complete, force: bool) -> Complete:
        lifted = self.lifted(result, force)
        return lifted.refine(self.least_digits(), workers=self.workers, progress=shows_progress(), force=force)

    def least_digits(self) -> int:
        return 1 if self.digits is None else read_digits(self.digits)


@click.command(cls=Subcommand)
@click.argument("file")
@click.option("--state", "index", type=int, metavar="N", help="Show the state with this number in full.")
@group(
    "improvement",
    Improvement,
    click.option("--digits", type=int, metavar="N", help="Show this many digits, refining the result if need be."),
    click.option("--exact", is_flag=True, help="Make a numeric result exact."),
    workers_option,
)
@output_options
@force_option
def show(file: str, index: int | None, improvement: Improvement, showing: OutputOptions, force: bool) -> None:
    """Print, refine or export a saved result."""
    digits = improvement.least_digits()
    if index is not None and showing.asks_for_export:
        raise InputError("--state goes without -o and --format; leave them out")
    presentation = showing.presentation(improvement.digits)
    if not presentation.saves_whole_result:
        output.protect_input(presentation.target, file)
    result: saved.Saved = saved.load(file, force=force)
    if isinstance(result, State):
        if improvement.exact or index is not None or showing.asks_for_export:
            raise InputError(f"{file} holds a single state, which takes only --digits and the conventions")
        presentation.check(result.problem)
        refined = result.refine(digits)
        with rescuing_result(refined):
            print_state(refined, showing.names, improvement.digits)
    elif isinstance(result, Solutions):
        presentation.check(result.problem)
        if index is None:
            presentation.emit(improvement.applied(result, force))
        else:
            _show_one_of(result, index, improvement, showing.names, force)
    else:
        presentation.check_spectrum([states.problem for states in sets_of(result)])
        if index is not None:
            raise InputError(f"--state needs the result of one diagram, and {file} holds a spectrum; leave it out")
        presentation.emit(contents_of(improvement.applied(result, force)))


def _show_one_of(
    solutions: Solutions, index: int, improvement: Improvement, names: ConventionNames, force: bool
) -> None:
    plotting.select(solutions, index)  # refuses a wrong number before the work
    better = improvement.lifted(solutions, force)
    with rescuing_result(better):
        print_state(better[index].refine(improvement.least_digits()), names, improvement.digits)


@click.command(cls=Subcommand)
@click.argument("file")
@workers_option
@force_option
def verify(file: str, workers: int | None, force: bool) -> None:
    """Prove a saved result again from its contents alone."""
    result: saved.Saved = saved.verify(file, workers=workers, progress=shows_progress(), force=force)
    if isinstance(result, State):
        click.echo(f"verified: one solution for {result.problem}")
        return
    for states in sets_of(result):
        click.echo(f"verified: {census_line(states)}")


@click.command(cls=Subcommand)
@click.argument("file")
@click.option(
    "-o", "--output", "name", required=True, metavar="FILE", help="The picture: .png, .pdf or .svg; - prints a PNG."
)
@click.option(
    "--kind", type=click.Choice(plotting.KINDS, case_sensitive=False), help="[default: roots; spectrum for a spectrum]"
)
@click.option("--state", "states", metavar="N", help="Whose roots: numbers such as 0,5, or all [default: the last].")
@path_option
@convention_options
@force_option
def plot(
    file: str, name: str, kind: str | None, states: str | None, path: str | None, names: ConventionNames, force: bool
) -> None:
    """Draw a saved result."""
    target = output.target_named(name)
    output.protect_input(target, file)
    suffix = target.path.suffix.lower()
    if target.is_stream and not suffix:
        suffix = ".png"
    if suffix not in PICTURES:
        raise InputError(f"cannot tell the kind of picture from the name {name}; end it in .png, .pdf or .svg")
    format = suffix.removeprefix(".")
    result = saved.load(file, force=force)
    figure = plotting.plot(result, kind, states=states, path=path, hbar=names.hbar, hamiltonian=names.hamiltonian)
    picture = io.BytesIO()
    figure.savefig(picture, format=format, dpi=150)
    write = bytes_writer(picture.getvalue())
    with rescuing(write, suffix):
        output.deliver(target, write, format)
