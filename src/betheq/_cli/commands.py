"""The commands."""

import io
import sys
from typing import Any

import click
from flint import fmpz

from .._api import plotting, saved, single, solving
from .._api.results import PICTURES, Solutions
from .._elimination.formats import WRITERS
from .._elimination.msolve import find_program
from .._engine.kernel import kernel_name
from .._errors import InputError
from .._jobs.files import bytes_writer
from .._output import tables
from .._output.conventions import read_conventions
from .._problem.algebra import read_space
from .._problem.chain import read_problem
from .._problem.diagram import read_diagram
from .._problem.tableau import read_tableau, shape
from .._results.state import State, read_digits
from .._version import __version__
from . import options as shared
from . import output

_SETTINGS = {"help_option_names": ["-h", "--help"], "max_content_width": 100}


def _print_version(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        click.echo(f"betheq {__version__}\nkernel: {kernel_name()}\nmsolve: {find_program() or 'not found'}")
        context.exit()


@click.group(context_settings=_SETTINGS)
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


@betheq.command()
@shared.problem_options
@shared.run_options
@click.option(
    "--method", default="auto", type=click.Choice(solving.METHODS, case_sensitive=False), help="[default: auto]"
)
@shared.recipe_options
@click.option("--split-momentum/--no-split-momentum", default=None, help="Eliminate one cyclotomic factor at a time.")
@shared.output_options
def solve(**options: Any) -> None:
    """Find every solution for a Young diagram, such as 4,2,1."""
    problem = shared.problem_from(options)
    target = shared.target_from(options)
    output.protect_input(target, shared.inhomogeneities_file(options))
    output.protect_checkpoint(target, options["checkpoint"])
    shared.check_presentation(options, [problem])
    recipe = {name: options[name] for name in ("method", "path", "extension", "split_momentum")}
    with shared.run_arguments(options) as arguments:
        shared.emit(solving.solve(problem, **recipe, **arguments), target, options)


@betheq.command()
@click.option("--length", type=int, required=True, metavar="L", help="The number of sites.")
@click.option("--algebra", default="su(2)", metavar="NAME", help="Such as 'su(3)' or 'gl(2|1)' [default: su(2)].")
@click.option("--particles", metavar="N", help="Particle numbers, bosons first: every diagram with this weight.")
@shared.run_options
@shared.output_options
def spectrum(length: int, algebra: str, particles: str | None, **options: Any) -> None:
    """Solve every diagram of a length and an algebra."""
    target = shared.target_from(options)
    output.protect_checkpoint(target, options["checkpoint"])
    shared.check_presentation(options, list(map(read_problem, read_space(length, algebra, particles).diagrams())))
    with shared.run_arguments(options) as arguments:
        shared.emit(solving.spectrum(length, algebra, particles=particles, **arguments), target, options)


@betheq.command()
@shared.problem_options
@shared.momentum_option
def count(**options: Any) -> None:
    """Print the number of solutions, at once."""
    click.echo(fmpz(solving.count(shared.problem_from(options), momentum=options["momentum"])))


def _report(state: State, options: shared.Options) -> None:
    conventions = read_conventions(state.problem, options["hbar"], options["hamiltonian"])
    click.echo(tables.state_report(state, conventions, shared.digits_from(options, state.digits)))


@betheq.command()
@click.argument("tableau", nargs=-1, required=True)
@click.option("--ground", is_flag=True, help="The argument is a diagram: take its antiferromagnetic ground state.")
@shared.digits_option
@click.option("-o", "--output", metavar="FILE", help="Save as JSON. - is standard output.")
@shared.convention_options
@shared.force_option
def state(tableau: tuple[str, ...], ground: bool, force: bool, **options: Any) -> None:
    """Find the one solution of a standard tableau, such as 1,3,5/2,4,6."""
    text = " ".join(tableau)
    diagram = read_diagram(text) if ground else shape(read_tableau(text))
    read_conventions(read_problem(diagram), options["hbar"], options["hamiltonian"])
    target = output.read_target(options["output"])
    if target is not None:
        saved.check_single_name(target.path)
    find = single.ground_state if ground else single.state
    found = find(text, digits=shared.digits_from(options, 30), force=force)
    write = saved.state_writer(found)
    if target is None:
        with output.rescuing(write, ".json"):
            _report(found, options)
        return
    with output.rescuing(write, ".json"):
        output.deliver(target, write, "json")
    if not output.takes_standard_output(target):
        _report(found, options)


@betheq.command()
@shared.problem_options
@shared.recipe_options
@click.option(
    "--format", default="text", type=click.Choice(list(WRITERS), case_sensitive=False), help="[default: text]"
)
@click.option("--census", is_flag=True, help="Count the solutions of the equations, physical or not.")
@click.option("-o", "--output", metavar="FILE", help="Write to this file. - is standard output.")
@shared.force_option
def equations(format: str, census: bool, **options: Any) -> None:
    """Write the paper's zero-remainder equations."""
    problem = shared.problem_from(options)
    target = output.read_target(options["output"])
    output.protect_input(target, shared.inhomogeneities_file(options))
    recipe = {name: options[name] for name in ("path", "extension", "force")}
    system = solving.equations(problem, **recipe)
    if target is not None or not census:
        text = system.export(format)
        write = bytes_writer(text.encode())
        with output.rescuing(write, ".txt"):
            if target is None:
                click.echo(text, nl=False)
            else:
                output.deliver(target, write, format)
    if census:
        click.echo(system.census(), err=output.takes_standard_output(target))


@betheq.command()
@click.argument("file")
@click.option("--state", "index", type=int, metavar="N", help="Show the state with this number in full.")
@click.option("--digits", type=int, metavar="N", help="Show this many digits, refining the result if need be.")
@click.option("--exact", is_flag=True, help="Make a numeric result exact.")
@shared.workers_option
@shared.output_options
@shared.force_option
def show(file: str, index: int | None, exact: bool, workers: int | None, force: bool, **options: Any) -> None:
    """Print, refine or export a saved result."""
    digits = read_digits(shared.digits_from(options, 1))
    exports = options["output"] is not None or options["format"] is not None
    if index is not None and exports:
        raise InputError("--state goes without -o and --format; leave them out")
    target = shared.target_from(options)
    # Saved again as JSON, a result holds all that it held before.
    saves_whole = target is not None and not target.is_stream and options["format"] == "json"
    if not saves_whole:
        output.protect_input(target, file)
    result = saved.load(file, force=force)
    if isinstance(result, State):
        if exact or index is not None or exports:
            raise InputError(f"{file} holds a single state, which takes only --digits and the conventions")
        shared.check_presentation(options, [result.problem])
        refined = result.refine(digits)
        with output.rescuing(saved.state_writer(refined), ".json"):
            _report(refined, options)
        return
    shared.check_presentation(options, [states.problem for states in result._sets()])
    if index is not None:
        if not isinstance(result, Solutions):
            raise InputError(f"--state needs the result of one diagram, and {file} holds a spectrum; leave it out")
        plotting.select(result, index)  # refuses a wrong number before the work
    work = {"workers": workers, "progress": sys.stderr.isatty()}
    result = (result.make_exact(**work) if exact else result).refine(digits, **work)
    if index is None:
        shared.emit(result, target, options)
    else:
        with output.rescuing(result._writer("json"), ".json"):
            _report(plotting.select(result, index)[0], options)


@betheq.command()
@click.argument("file")
@shared.workers_option
@shared.force_option
def verify(file: str, workers: int | None, force: bool) -> None:
    """Prove a saved result again from its contents alone."""
    result = saved.verify(file, workers=workers, progress=sys.stderr.isatty(), force=force)
    lines = (
        [f"one solution for {result.problem}"] if isinstance(result, State) else map(tables.census_line, result._sets())
    )
    for line in lines:
        click.echo(f"verified: {line}")


@betheq.command()
@click.argument("file")
@click.option(
    "-o", "--output", "name", required=True, metavar="FILE", help="The picture: .png, .pdf or .svg; - prints a PNG."
)
@click.option(
    "--kind", type=click.Choice(plotting.KINDS, case_sensitive=False), help="[default: roots; spectrum for a spectrum]"
)
@click.option("--state", "states", metavar="N", help="Whose roots: numbers such as 0,5, or all [default: the last].")
@shared.path_option
@shared.convention_options
@shared.force_option
def plot(file: str, name: str, kind: str | None, force: bool, **options: Any) -> None:
    """Draw a saved result."""
    target = output.target_named(name)
    output.protect_input(target, file)
    suffix = target.path.suffix.lower()
    if target.is_stream and not suffix:
        suffix = ".png"
    if suffix not in PICTURES:
        raise InputError(f"cannot tell the kind of picture from the name {name}; end it in .png, .pdf or .svg")
    format = suffix.removeprefix(".")
    picture = io.BytesIO()
    plotting.plot(saved.load(file, force=force), kind, **options).savefig(picture, format=format, dpi=150)
    write = bytes_writer(picture.getvalue())
    with output.rescuing(write, suffix):
        output.deliver(target, write, format)
