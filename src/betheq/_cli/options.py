"""Groups of options that several commands share, and what each group means."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from .._api.results import FORMATS, Result, format_for
from .._errors import InputError
from .._jobs.files import Target
from .._jobs.number_file import read_number_file
from .._output.conventions import read_conventions
from .._problem.chain import Problem, read_problem
from .._problem.named import noncompact, oscillators, sl2, spin_chain
from .._problem.text import groups
from . import output

Options = dict[str, Any]
Decorator = Callable[[Any], Any]
ROWS = 40
_NUMBER_FILE_SUFFIXES = (".txt", ".csv", ".tsv", ".dat", ".m", ".wl")


def _group(*decorators: Decorator) -> Decorator:
    def apply(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


force_option = click.option("--force", is_flag=True, help="Lift the limit on the size of the job.")
momentum_option = click.option("--momentum", type=int, metavar="K", help="Only the sector p = 2 pi K/L.")
workers_option = click.option(
    "--workers", type=int, metavar="N", help="Processes to use [default: all cores for a large job]."
)
digits_option = click.option(
    "--digits", type=int, metavar="N", help="Certified digits [default: 30, of which a table shows 12]."
)
path_option = click.option(
    "--path", metavar="STEPS", help="A Kac-Dynkin path, such as asa: a removes a row, s a column."
)
problem_options = _group(
    click.argument("diagram", nargs=-1),
    click.option("--length", type=int, metavar="L", help="With --magnons, in place of a diagram."),
    click.option("--magnons", type=int, metavar="M", help="The number of Bethe roots."),
    click.option("--spin", metavar="J", help="The spin of a site, with --length and --magnons [default: 1/2]."),
    click.option("--sl2", is_flag=True, help="The sl(2) chain, with --length and --magnons."),
    click.option("--weights", metavar="W", help="A non-compact multiplet, such as 2,0,-2."),
    click.option("--oscillators", metavar="N", help="A psu(2,2|4) multiplet, such as '0 0|1 1 1 1|0 0'."),
    click.option("--sites", metavar="S", help="The diagram of each site, such as 2/2/1,1."),
    click.option("--inhomogeneities", metavar="T", help="One number for each site, such as 0,1/2,1+2i; or a file."),
)
recipe_options = _group(
    path_option, click.option("--extension", metavar="N,M", help="N,M, minimal or whole [default: whole].")
)
run_options = _group(
    click.option("--numeric", is_flag=True, help="Certified decimals only, which is faster."),
    digits_option,
    momentum_option,
    workers_option,
    click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address."),
    click.option("--checkpoint", metavar="DIR", help="Keep finished work here; the same command resumes."),
    force_option,
)
convention_options = _group(
    click.option("--hbar", default="i", metavar="i|1", help="For roots and Q-functions [default: i]."),
    click.option(
        "--hamiltonian", default="1-P", metavar="NAME", help="1-P, P, S.S, sigma.sigma or gamma1 [default: 1-P]."
    ),
)
output_options = _group(
    click.option(
        "-o",
        "--output",
        metavar="FILE",
        help="Save: as JSON, unless --format or the suffix names an export. - is standard output.",
    ),
    click.option(
        "--format", type=click.Choice(FORMATS, case_sensitive=False), help="Of FILE, or else of what is printed."
    ),
    click.option("--all", "everything", is_flag=True, help="Do not shorten a long table."),
    convention_options,
)


def problem_from(options: Options) -> Problem:
    length, magnons, spin = options["length"], options["magnons"], options["spin"]
    short_form = any(value is not None for value in (length, magnons, spin)) or options["sl2"]
    given = [bool(options["diagram"]), short_form, options["weights"] is not None, options["oscillators"] is not None]
    if sum(given) != 1:
        raise InputError("give one of: a diagram such as 4,2,1; --length with --magnons; --weights; --oscillators")
    chain: Any = " ".join(options["diagram"])
    if short_form:
        if length is None or magnons is None or (options["sl2"] and spin is not None):
            raise InputError("give both --length and --magnons, with at most one of --spin and --sl2")
        chain = sl2(length, magnons) if options["sl2"] else spin_chain(spin or "1/2", length, magnons)
    elif options["weights"] is not None:
        chain = noncompact(options["weights"])
    elif options["oscillators"] is not None:
        parts = groups(options["oscillators"])
        if len(parts) != 3:
            raise InputError("give the oscillator numbers in three groups, in quotes: '0 0|1 1 1 1|0 0'")
        chain = oscillators(*parts)
    file = inhomogeneities_file(options)
    thetas = options["inhomogeneities"] if file is None else read_number_file(file)
    return read_problem(chain, options["sites"], thetas)


def inhomogeneities_file(options: Options) -> str | None:
    """None unless --inhomogeneities names a file."""
    text: str | None = options["inhomogeneities"]
    if text and (os.path.exists(text) or Path(text).suffix.lower() in _NUMBER_FILE_SUFFIXES):
        return text
    return None


def digits_from(options: Options, default: int) -> int:
    return default if options["digits"] is None else int(options["digits"])


@contextmanager
def run_arguments(options: Options) -> Iterator[Options]:
    """The keyword arguments that solve and spectrum share."""
    arguments = {name: options[name] for name in ("momentum", "workers", "checkpoint", "force")}
    arguments |= {"exact": not options["numeric"], "digits": digits_from(options, 30), "progress": sys.stderr.isatty()}
    if options["scheduler"] is None:
        yield arguments
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask; install it with: pip install 'dask[distributed]'") from None
    try:
        client = Client(options["scheduler"], timeout=10, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {options['scheduler']!r} ({error}); check the address"
        ) from None
    with client:
        yield arguments | {"executor": client}


def target_from(options: Options) -> Target | None:
    """Checks -o and, with it, settles the format."""
    target = output.read_target(options["output"])
    if target is not None:
        options["format"] = format_for(target.path, options["format"])
    elif options["format"] == "numpy":
        raise InputError("the numpy format needs a file: -o FILE.npy")
    return target


def check_presentation(options: Options, problems: list[Problem]) -> None:
    """Before the work, whatever could keep its result from being shown or exported."""
    for problem in problems:
        read_conventions(problem, options["hbar"], options["hamiltonian"])
    if options["format"] == "numpy" and len(problems) > 1:
        raise InputError("the numpy format holds one diagram; use csv, or solve each diagram with -o FILE.npy")


def emit(result: Result, target: Target | None, options: Options) -> None:
    format, hbar, hamiltonian = options["format"], options["hbar"], options["hamiltonian"]
    if target is None:
        with output.rescuing(result._writer("json"), ".json"):
            _print(result, format, options)
        return
    with output.rescuing(result._writer("json"), ".json"):
        output.deliver(target, result._writer(format, hbar, hamiltonian), format)
    if not output.takes_standard_output(target):
        _print(result, "table", options)


def _print(result: Result, format: str | None, options: Options) -> None:
    hbar, hamiltonian = options["hbar"], options["hamiltonian"]
    if format is not None and format != "table":
        click.echo(result.export(format, hbar=hbar, hamiltonian=hamiltonian), nl=False)
        return
    rows = None if options["everything"] else ROWS
    hint = "--all shows them, and -o FILE saves them"
    click.echo(result._table(hbar, hamiltonian, rows, digits_from(options, 12), hint))
