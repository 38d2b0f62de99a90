"""The commands that start from a chain."""

import click
from flint import fmpz

from .._api import solving
from .._elimination.formats import WRITERS
from .._families.options import Deformation
from .._families.spaces import read_space
from .._jobs.files import bytes_writer
from .._jobs.progress import Bar
from . import examples, output
from .chain_options import ChainOptions, chain_options, deformation_options
from .choosing import ChoiceOptions, choice_options
from .layout import Subcommand
from .options import extension_option, force_option, momentum_option, path_option
from .presentation import OutputOptions, output_options
from .rescue import rescuing
from .run_options import RunOptions, run_options, shows_progress

_SOME_SECONDS = 20  # for the bar of a step whose length cannot be estimated
_strings_option = click.option(
    "--strings", metavar="N:M", help="Only the states with M strings of each length N, such as 1:29,2:1."
)
_spinons_option = click.option("--spinons", type=int, metavar="N", help="Only the states with N spinons.")


@click.command(cls=Subcommand, epilog=examples.SOLVE)
@chain_options
@run_options
@_strings_option
@_spinons_option
@click.option(
    "--method",
    default="auto",
    type=click.Choice(solving.METHODS, case_sensitive=False),
    metavar="NAME",
    help="continuation, roots, elimination or 'closed form' [default: auto].",
)
@path_option
@extension_option
@click.option("--split-momentum/--no-split-momentum", default=None, help="Eliminate one cyclotomic factor at a time.")
@choice_options
@output_options
def solve(
    chain: ChainOptions,
    run: RunOptions,
    strings: str | None,
    spinons: int | None,
    method: str,
    path: str | None,
    extension: str | None,
    split_momentum: bool | None,
    choice: ChoiceOptions,
    showing: OutputOptions,
) -> None:
    """Find every solution for a Young diagram, such as 4,2,1."""
    problem = chain.problem()
    presentation = showing.presentation(run.digits)
    output.protect_input(presentation.target, chain.input_file())
    output.protect_checkpoint(presentation.target, run.checkpoint)
    criteria = choice.choosing()
    presentation.check(problem, criteria)
    with run.arguments() as arguments:
        solutions = solving.solve(
            problem,
            strings=strings,
            spinons=spinons,
            method=method,
            path=path,
            extension=extension,
            split_momentum=split_momentum,
            **arguments,
        )
        presentation.emit(solutions, criteria)


@click.command(cls=Subcommand, epilog=examples.SPECTRUM)
@click.option("-L", "--length", type=int, required=True, metavar="L", help="The number of sites.")
@click.option("--algebra", default="su(2)", metavar="NAME", help="Such as 'su(3)' or 'gl(2|1)' [default: su(2)].")
@click.option("--particles", metavar="N", help="Particle numbers, bosons first: every diagram with this weight.")
@deformation_options
@run_options
@choice_options
@output_options
def spectrum(
    length: int,
    algebra: str,
    particles: str | None,
    deformation: Deformation,
    run: RunOptions,
    choice: ChoiceOptions,
    showing: OutputOptions,
) -> None:
    """Solve the whole Hilbert space of a length and an algebra."""
    presentation = showing.presentation(run.digits)
    output.protect_checkpoint(presentation.target, run.checkpoint)
    criteria = choice.choosing()
    presentation.check_spectrum(read_space(length, algebra, particles, deformation), criteria)
    with run.arguments() as arguments:
        result = solving.spectrum(length, algebra, particles=particles, **vars(deformation), **arguments)
        presentation.emit(result, criteria)


@click.command(cls=Subcommand, epilog=examples.COUNT)
@chain_options
@momentum_option
@_strings_option
@_spinons_option
def count(chain: ChainOptions, momentum: int | None, strings: str | None, spinons: int | None) -> None:
    """Print the number of solutions, at once."""
    number = solving.count(chain.problem(), momentum=momentum, strings=strings, spinons=spinons)
    click.echo(fmpz(number))  # Python prints no integer of more than 4,300 digits


@click.command(cls=Subcommand, epilog=examples.EQUATIONS)
@chain_options
@path_option
@extension_option
@click.option(
    "--format", default="text", type=click.Choice(list(WRITERS), case_sensitive=False), help="[default: text]"
)
@click.option("--census", is_flag=True, help="Count the solutions of the equations, physical or not.")
@click.option("-o", "--output", "name", metavar="FILE", help="Write to this file. - is standard output.")
@force_option
def equations(
    chain: ChainOptions,
    path: str | None,
    extension: str | None,
    format: str,
    census: bool,
    name: str | None,
    force: bool,
) -> None:
    """Write the paper's zero-remainder equations."""
    problem = chain.problem()
    target = output.read_target(name)
    output.protect_input(target, chain.input_file())
    with Bar("equations", _SOME_SECONDS, shows_progress()):
        system = solving.equations(problem, path=path, extension=extension, force=force)
        text = system.export(format) if target is not None or not census else None
    if text is not None:
        write = bytes_writer(text.encode())
        with rescuing(write, ".txt"):
            if target is None:
                click.echo(text, nl=False)
            else:
                output.deliver(target, write, format)
    if census:
        with Bar("census", _SOME_SECONDS, shows_progress()):
            numbers = system.census()
        click.echo(numbers, err=output.takes_standard_output(target))
