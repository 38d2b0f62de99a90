"""The commands that find one state."""

from dataclasses import replace
from pathlib import Path

import click

from .._api import ground as grounds
from .._api import identify as identifying
from .._api import single
from .._api.covers import uncovered
from .._combinatorics.tableau import read_rows, read_tableau, shape
from .._errors import InputError
from .._reading.text import join
from . import examples, output
from .chain_options import ChainOptions, chain_options, file_in
from .layout import Subcommand
from .options import digits_option, force_option
from .presentation import OutputOptions, output_options
from .run_options import DEFAULT_DIGITS, shows_progress


@click.command(cls=Subcommand, epilog=examples.STATE, options_metavar="[OPTIONS] [TABLEAU] or")
@chain_options
@click.option("--ground", is_flag=True, help="The antiferromagnetic ground state of the chain: that of the largest E.")
@click.option("--tableau", metavar="T", help="The label of the state, as the table of solve lists it.")
@click.option(
    "-I", "--quantum-numbers", metavar="I", help="Such as -1,0,2 or -3/2..3/2; 2:0 is a 2-string, and | ends a level."
)
@digits_option
@output_options
@force_option
def state(
    chain: ChainOptions,
    ground: bool,
    tableau: str | None,
    quantum_numbers: str | None,
    digits: int | None,
    showing: OutputOptions,
    force: bool,
) -> None:
    """Find one solution: of a tableau such as 1,3,5/2,4,6, of quantum numbers, or the ground state.

    Name the chain as for solve. A tableau may also stand in place of the diagram.
    """
    ways = [ground, tableau is not None, quantum_numbers is not None].count(True)
    if ways > 1 or not (ways or chain.diagram):
        raise InputError("name the state in one way: by a tableau, with --quantum-numbers, or with --ground")
    if not ways:
        tableau, chain = " ".join(chain.diagram), replace(chain, diagram=())
    if tableau is not None and not chain.names_multiplet:
        is_standard = chain.sites is None and not chain.deformation.given()
        chain = replace(chain, diagram=(join(shape(read_tableau(tableau) if is_standard else read_rows(tableau))),))
    problem, presentation = chain.problem(), showing.presentation(digits)
    output.protect_input(presentation.target, chain.input_file())
    presentation.check(problem)
    digits, progress = DEFAULT_DIGITS if digits is None else digits, shows_progress()
    if tableau is not None:
        found = single.state(tableau, problem=problem, digits=digits, progress=progress, force=force)
    elif ground:
        found = grounds.ground_state(problem, digits=digits, progress=progress, force=force)
    else:
        found = single.from_quantum_numbers(problem, quantum_numbers, digits=digits, progress=progress, force=force)
    presentation.emit_state(uncovered(found))


@click.command(cls=Subcommand, epilog=examples.IDENTIFY)
@chain_options
@click.option(
    "--roots", required=True, metavar="U", help="To four digits or more, level after level; or a file of them."
)
@click.option("--path", metavar="STEPS", help="The Kac-Dynkin path of nested roots, such as asa.")
@click.option("--tolerance", metavar="EPS", help="How far each root may be off, if that is more than its last digit.")
@digits_option
@output_options
@force_option
def identify(
    chain: ChainOptions,
    roots: str,
    path: str | None,
    tolerance: str | None,
    digits: int | None,
    showing: OutputOptions,
    force: bool,
) -> None:
    """Find the certified state that your own Bethe roots stand for, or why there is none."""
    problem, presentation, file = chain.problem(), showing.presentation(digits), file_in(roots)
    for name in (chain.input_file(), file):
        output.protect_input(presentation.target, name)
    presentation.check(problem)
    found = identifying.identify(
        problem,
        roots if file is None else Path(file),
        digits=DEFAULT_DIGITS if digits is None else digits,
        hbar=showing.names.hbar,
        path=path,
        tolerance=tolerance,
        progress=shows_progress(),
        force=force,
    )
    presentation.emit_state(uncovered(found))
