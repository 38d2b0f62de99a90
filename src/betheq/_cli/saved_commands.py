"""The commands that print and prove a saved result."""

from dataclasses import dataclass
from typing import TypeVar

import click

from .._api import saved
from .._api.covers import uncovered
from .._api.results import Result, Spectrum
from .._api.state import State
from .._display.listing import census, spectrum_census
from .._errors import InputError
from .._jobs.progress import going_through
from .._reading.text import brief
from .._results.catalogue import Catalogue
from .._results.certified import read_digits
from .._results.choice import Criteria, read_numbers
from .._results.collection import Contents, Multiplets, sets_in
from .._results.state import StateView
from . import examples, output
from .choosing import ChoiceOptions, choice_options, chosen, sector_option
from .layout import Subcommand
from .options import force_option, group, saved_file_argument, workers_option
from .presentation import OutputOptions, Presentation, output_options
from .rescue import rescuing_result
from .run_options import shows_progress

Complete = TypeVar("Complete", bound=Result[Contents])


@dataclass(frozen=True)
class Improvement:
    """What `show` computes before it shows."""

    digits: int | None
    exact: bool
    workers: int | None
    force: bool

    def lifted(self, result: Complete) -> Complete:
        if not self.exact:
            return result
        return result.make_exact(workers=self.workers, progress=shows_progress(), force=self.force)

    def applied(self, result: Complete) -> Complete:
        lifted = self.lifted(result)
        return lifted.refine(self.least_digits(), workers=self.workers, progress=shows_progress(), force=self.force)

    def applied_to_state(self, state: StateView) -> StateView:
        with going_through("refine", self.least_digits(), shows_progress()):
            return state.refine(self.least_digits())

    def least_digits(self) -> int:
        return 1 if self.digits is None else read_digits(self.digits)


@click.command(cls=Subcommand, epilog=examples.SHOW)
@saved_file_argument
@click.option("--state", "number", type=int, metavar="N", help="The state with this number, in full; -1 is the last.")
@sector_option
@choice_options
@group(
    "improvement",
    Improvement,
    click.option("--digits", type=int, metavar="N", help="Show this many digits, refining the result if need be."),
    click.option("--exact", is_flag=True, help="Make a numeric result exact."),
    workers_option,
    force_option,
)
@output_options
def show(
    file: str,
    number: int | None,
    momentum: int | None,
    choice: ChoiceOptions,
    improvement: Improvement,
    showing: OutputOptions,
) -> None:
    """Print, refine or export a saved result, or some of its states."""
    improvement.least_digits()
    criteria = choice.choosing(momentum)
    if number is not None and criteria is not None:
        raise InputError("--state names one state by its number; leave the other ways of choosing out")
    presentation = showing.presentation(improvement.digits)
    if number is not None or not presentation.saves_whole_result:
        output.protect_input(presentation.target, file)
    result: saved.Saved = saved.load(file, progress=shows_progress(), force=improvement.force)
    if isinstance(result, State):
        if improvement.exact or number is not None or criteria is not None:
            raise InputError(f"{file} holds a single state, which cannot be made exact or chosen from")
        presentation.check(result.problem)
        presentation.emit_state(improvement.applied_to_state(uncovered(result)))
    elif number is not None:
        _show_one_of(result, number, improvement, presentation)
    else:
        if isinstance(result, Spectrum):
            presentation.check_spectrum(uncovered(result).space, criteria)
        else:
            presentation.check(result.problem, criteria)
        _show_states(result, criteria, improvement, presentation)


def _show_states(
    result: Result[Contents], criteria: Criteria | None, improvement: Improvement, how: Presentation
) -> None:
    if criteria is None or how.writes_saved_format:
        how.emit(improvement.applied(result), criteria)
        return
    selection = chosen(result, criteria, how.names.hamiltonian)  # refuses a wrong choice before the work
    if improvement.exact:
        result = improvement.lifted(result)
        selection = chosen(result, criteria, how.names.hamiltonian)
    shown = uncovered(selection.refine(improvement.least_digits(), progress=shows_progress(), force=improvement.force))
    with rescuing_result(uncovered(result)):
        how.write(shown)
    how.print_beside_file(shown)


def _show_one_of(result: Result[Contents], number: int, improvement: Improvement, presentation: Presentation) -> None:
    catalogue = Catalogue(uncovered(result))
    (number,) = read_numbers(number, len(catalogue))
    presentation.check(catalogue.state(number).problem)
    if improvement.exact:
        catalogue = Catalogue(uncovered(improvement.lifted(result)))
    presentation.emit_state(improvement.applied_to_state(catalogue.state(number)))


@click.command(cls=Subcommand, epilog=examples.VERIFY)
@saved_file_argument
@workers_option
@force_option
def verify(file: str, workers: int | None, force: bool) -> None:
    """Prove a saved result again from its contents alone."""
    result: saved.Saved = saved.verify(file, workers=workers, progress=shows_progress(), force=force)
    if isinstance(result, State):
        click.echo(f"verified: one solution for {brief(result.problem)}")
        return
    complete: Result[Contents] = result
    contents = uncovered(complete)
    for states in sets_in(contents):
        click.echo(f"verified: {census(states).shortened()}")
    if isinstance(contents, Multiplets):
        click.echo(f"verified: {spectrum_census(contents).shortened()}")
