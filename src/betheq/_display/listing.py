"""The states that a table, an export or a plot holds: a complete result, a choice from one, or a single state."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._interface.chain import DEFAULT_HAMILTONIAN
from .._interface.space import Part, Space
from .._jobs.progress import counted
from .._qsystem.problem import Problem
from .._reading.text import amount, brief
from .._results.choice import Choice, energy_name
from .._results.collection import Contents, Multiplets, StateSet, sets_in
from .._results.state import StateView
from .._systems.logarithmic.solver import RealRoots
from .conventions import Conventions, read_conventions

Shown = Contents | Choice | StateView


@dataclass(frozen=True)
class ConventionNames:
    """As the user gave them. Whether they apply depends on the problem."""

    hbar: object = "i"
    hamiltonian: str = DEFAULT_HAMILTONIAN

    def read(self, problem: Problem) -> Conventions:
        return read_conventions(problem, self.hbar, self.hamiltonian)


@dataclass(frozen=True)
class Entry:
    number: int  # in the complete result
    state: StateView
    conventions: Conventions
    among: StateSet | None = None  # the complete set that holds the state
    part: Part | None = None  # if that set belongs to a spectrum


@dataclass(frozen=True)
class Headline:
    """What the states are, and what is guaranteed of them."""

    count: str
    chain: str
    qualifier: str
    guarantee: str
    method: str | None = None

    def claim(self) -> str:
        return f"{self.count} for {self.chain}{self.qualifier}: {self.guarantee}"

    def shortened(self) -> "Headline":
        return replace(self, chain=brief(self.chain))

    def __str__(self) -> str:
        return self.claim() if self.method is None else f"{self.claim()} ({self.method})"


@dataclass(frozen=True)
class Listing:
    headline: Headline
    conventions: Conventions  # of the first problem, if there are several
    numbers: Sequence[int]
    entry: Callable[[int], Entry]  # of a number
    selection: str | None = None  # how the states were chosen from a complete result
    space: Space | None = None  # if they are of several problems
    part: Part | None = None  # if they are those of one part of a spectrum
    notes: tuple[str, ...] = ()  # on what the headline rests

    def entries(self) -> Iterator[Entry]:
        return map(self.entry, counted(self.numbers))


def size_of(shown: Shown) -> int:
    if isinstance(shown, StateView):
        return 1
    return sum(map(len, sets_in(shown))) if isinstance(shown, Multiplets) else len(shown)


def problems_of(shown: Shown) -> list[Problem]:
    if isinstance(shown, StateView):
        return [shown.problem]
    sets = shown.catalogue.sets if isinstance(shown, Choice) else sets_in(shown)
    return [states.problem for states in sets]


def listings(shown: Shown, names: ConventionNames) -> list[Listing]:
    """One for each part of a whole spectrum; otherwise a single one."""
    if isinstance(shown, Multiplets):
        return [_of_set(member.states, names, member.part) for member in shown.members]
    return [listing(shown, names)]


def listing(shown: StateSet | Choice | StateView, names: ConventionNames) -> Listing:
    if isinstance(shown, StateSet):
        return _of_set(shown, names)
    if isinstance(shown, Choice):
        return _of_choice(shown, names)
    conventions = names.read(shown.problem)
    if isinstance(shown.solver, RealRoots):
        conventions = replace(conventions, real_roots=shown.solver)
    headline = Headline("One solution", str(shown.problem), "", guarantee(shown.orbit is not None, shown.digits))
    return Listing(headline, conventions, [0], lambda number: Entry(number, shown, conventions))


def listings_by_problem(shown: Shown, names: ConventionNames) -> list[Listing]:
    """As `listings`, but a choice from a spectrum also falls into its parts."""
    if not isinstance(shown, Choice) or shown.catalogue.space is None:
        return listings(shown, names)
    whole, catalogue = _of_choice(shown, names), shown.catalogue
    members = catalogue.members[shown.numbers]
    return [
        replace(
            whole,
            conventions=names.read(catalogue.sets[member].problem),
            numbers=shown.numbers[members == member].tolist(),
            space=None,
            part=catalogue.part(member),
        )
        for member in (np.unique(members).tolist() if len(shown) else [0])
    ]


def _of_set(states: StateSet, names: ConventionNames, part: Part | None = None) -> Listing:
    conventions = names.read(states.problem)

    def entry(number: int) -> Entry:
        return Entry(number, states[number], conventions, states, part)

    return Listing(census(states), conventions, range(len(states)), entry, part=part, notes=_grounds(states))


def _of_choice(choice: Choice, names: ConventionNames) -> Listing:
    catalogue, first = choice.catalogue, choice.catalogue.sets[0]
    conventions = [names.read(states.problem) for states in catalogue.sets]

    def entry(number: int) -> Entry:
        member = int(catalogue.members[number])
        return Entry(number, choice.state(number), conventions[member], catalogue.sets[member], catalogue.part(member))

    words = "; ".join(choice.words) if choice.words else f"all, in the order of {energy_name(choice.hamiltonian)}"
    noun, chain = ("solution", first.problem) if catalogue.space is None else ("multiplet", catalogue.space)
    count = f"A selection of {len(choice)} from the {amount(len(catalogue), noun)}"
    headline = Headline(count, str(chain), f"{_sector(first)} ({words})", guarantee(first.exact, choice.digits))
    return Listing(
        headline, conventions[0], choice.numbers.tolist(), entry, words, catalogue.space, notes=_grounds(first)
    )


def _grounds(states: StateSet) -> tuple[str, ...]:
    if states.source.solver.contents is None:
        return ()
    return (
        "Note: each state is proved, and they are distinct and as many as these strings have quantum numbers. "
        "That they are the states of those numbers rests on their paths, each tracked twice, and is not proved.",
    )


def guarantee(exact: bool, digits: int) -> str:
    certified = f"certified to {amount(digits, 'digit')}"
    return f"exact, and {certified}" if exact else certified


def census(states: StateSet) -> Headline:
    found = int(states.source.arrays.multiplicity.sum(dtype=np.int64))
    count = f"{found} of {amount(states.expected, 'solution')}"
    if found != len(states):
        count += f" ({len(states)} distinct)"
    return Headline(count, str(states.problem), _sector(states), guarantee(states.exact, states.digits), states.method)


def spectrum_census(multiplets: Multiplets) -> Headline:
    members = multiplets.members
    found = sum(len(member.states) for member in members)
    wanted = sum(member.states.expected for member in members)
    levels = sum(len(member.states) * member.part.degeneracy for member in members)
    count = f"{found} of {amount(wanted, 'multiplet')}, {amount(levels, 'level')},"
    first = members[0].states  # all have the same sector and guarantees
    return Headline(count, str(multiplets.space), _sector(first), guarantee(first.exact, first.digits))


def _sector(states: StateSet) -> str:
    contents = states.source.solver.contents
    part = "" if contents is None else f" with {contents}"
    return part if states.momentum is None else f"{part} at momentum k={states.momentum}"
