"""The options that choose some states of a result."""

from dataclasses import dataclass, replace

import click

from .._api.results import Result
from .._api.selection import Selection
from .._families.registry import chain_of
from .._interface.space import Space
from .._qsystem.problem import Problem
from .._results.choice import Criteria
from .._results.collection import Contents
from .options import group
from .run_options import shows_progress


@dataclass(frozen=True)
class ChoiceOptions:
    lowest: int | None
    highest: int | None
    singular: bool | None
    real_roots: bool | None
    multiplet: str | None
    levels: bool

    def choosing(self, momentum: int | None = None, states: str | None = None) -> Criteria | None:
        """None if the whole result is wanted, in its own order."""
        criteria = Criteria(self.lowest, self.highest, self.singular, self.real_roots, multiplet=self.multiplet)
        criteria = replace(criteria, momentum=momentum, states=states)
        return criteria if self.levels or criteria != Criteria() else None


def check_criteria(criteria: Criteria | None, problems: list[Problem], space: Space | None = None) -> None:
    if criteria is not None:
        criteria.check(list(map(chain_of, problems)), space)


def chosen(result: Result[Contents], criteria: Criteria, hamiltonian: str) -> Selection:
    return result.select(**vars(criteria), hamiltonian=hamiltonian, progress=shows_progress())


choice_options = group(
    "choice",
    ChoiceOptions,
    click.option("--lowest", type=int, metavar="N", help="The N lowest eigenvalues of --hamiltonian."),
    click.option("--highest", type=int, metavar="N", help="The N highest."),
    click.option("--singular/--regular", default=None, help="With or without roots at +-i/2."),
    click.option(
        "--real-roots/--complex-roots", default=None, help="Whether the momentum-carrying roots are all real."
    ),
    click.option("--multiplet", metavar="D", help="Of a spectrum: one diagram, or one set of particle numbers."),
    click.option(
        "--levels",
        "--sort",
        is_flag=True,
        help="List all states, also of a spectrum, from the lowest eigenvalue of --hamiltonian up.",
    ),
)
sector_option = click.option("--momentum", type=int, metavar="K", help="Only the states with p = 2 pi K/L.")
