"""The complete results: Solutions for one problem, and Spectrum for a whole Hilbert space."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Self, TypeVar, overload

import numpy as np
from flint import fmpq, fmpq_poly
from numpy.typing import NDArray

from .._display import numpy_array, sympy_objects
from .._display.listing import ConventionNames, listing
from .._errors import InputError
from .._interface.space import Key
from .._jobs.runner import Runner
from .._qsystem.problem import Problem
from .._results.certified import Certified, read_digits
from .._results.collection import Contents, Indices, Multiplets, StateSet, multiplets_of, sets_in
from .._results.state import roots_of_all
from . import limits
from .covers import covered, uncovered
from .methods import made_exact, may_be_exact
from .selection import Selectable
from .state import Orbit, State

Contents_co = TypeVar("Contents_co", bound=Contents, covariant=True)


class Result(Selectable[Contents_co]):
    """What Solutions and Spectrum share."""

    def refine(self, digits: int, *, workers: int | None = None, progress: bool = False, force: bool = False) -> Self:
        """The same solutions with at least this many digits; no path is tracked again."""
        digits = read_digits(digits)
        if not force:
            limits.refuse_costly_refinement([(states, len(states)) for states in sets_in(uncovered(self))], digits)
        with Runner(workers, progress=progress) as runner:
            sources = [states.source.refined(digits, runner) for states in sets_in(uncovered(self))]
        return self._with_sources(sources)

    def make_exact(self, *, workers: int | None = None, progress: bool = False, force: bool = False) -> Self:
        """The same solutions with their Galois orbits. Only a single sector needs new paths, for its conjugates."""
        sets = sets_in(uncovered(self))
        if not may_be_exact([states.source.chain for states in sets], sets[0].source.solver.contents):
            return self
        if not force:
            limits.refuse_costly_lift(sets)
        with Runner(workers, progress=progress) as runner:
            sources = [made_exact(states.source, states.momentum, runner) for states in sets]
        return self._with_sources(sources)

    def _with_sources(self, sources: list[Certified]) -> Self:
        """The same result, with these better states for each of its sets."""
        contents: Contents = uncovered(self)
        pairs = zip(sets_in(contents), sources)
        sets = [states if source is states.source else StateSet(source, states.momentum) for states, source in pairs]
        return covered(type(self), sets[0] if isinstance(contents, StateSet) else multiplets_of(contents.space, sets))


class Solutions(Sequence[State], Result[StateSet]):
    """Every solution of a problem, or of one momentum sector: a sequence of `State`.

    `expected` is the number that representation theory demands, and the multiplicities add up to it.
    """

    def __len__(self) -> int:
        return len(uncovered(self))

    def __iter__(self) -> Iterator[State]:
        return (covered(State, state) for state in uncovered(self))

    @overload
    def __getitem__(self, index: int) -> State: ...

    @overload
    def __getitem__(self, index: Indices) -> list[State]: ...

    def __getitem__(self, index: int | Indices) -> State | list[State]:
        found = uncovered(self)[index]
        return [covered(State, state) for state in found] if isinstance(found, list) else covered(State, found)

    @property
    def problem(self) -> Problem:
        """What was solved."""
        return uncovered(self).problem

    @property
    def expected(self) -> int:
        """The number of solutions that representation theory demands."""
        return uncovered(self).expected

    @property
    def momentum(self) -> int | None:
        """The k of the sector that was solved; None for all."""
        return uncovered(self).momentum

    @property
    def method(self) -> str:
        """The method that found the states."""
        return uncovered(self).method

    @property
    def digits(self) -> int:
        """The number of certified digits."""
        return uncovered(self).digits

    @property
    def exact(self) -> bool:
        """Whether the states have their Galois orbits."""
        return uncovered(self).exact

    @property
    def energies(self) -> NDArray[Any] | None:
        """The energies as doubles, real or complex, in the order of the states; None without a local Hamiltonian."""
        return uncovered(self).energies

    @property
    def momenta(self) -> NDArray[np.int64] | None:
        """The integers k, in the order of the states; None if the chain has no momentum."""
        return uncovered(self).momenta

    @property
    def orbits(self) -> tuple[Orbit, ...]:
        """The Galois orbits, in the order of their first states; empty for a numeric result."""
        return tuple(covered(Orbit, orbit) for orbit in uncovered(self).orbits)

    def roots(self, a: int | None = None, s: int = 0) -> NDArray[np.complex128]:
        """The roots of Q[a,s] as doubles, with a row for each state; by default the momentum-carrying ones."""
        return roots_of_all(uncovered(self).source, a, s)

    def energy_polynomial(self) -> fmpq_poly:
        """The monic Π (x − E) over the states."""
        return uncovered(self).energy_polynomial()

    def sum(self, function: Callable[[Orbit], object]) -> fmpq:
        """The exact sum over all states of a rational function of `orbit.energy` and `orbit.q(a, s)`.

        For example `sum(lambda orbit: orbit.energy**2)`. Each orbit gives a trace in its field.
        """
        return uncovered(self).sum(lambda orbit: function(covered(Orbit, orbit)))

    def to_numpy(self, *, hbar: object = "i", hamiltonian: str = "1-P") -> NDArray[np.void]:
        """A structured array with one row for each state, in double precision."""
        return numpy_array.to_numpy(listing(uncovered(self), ConventionNames(hbar, hamiltonian)))

    def to_sympy(self, *, hbar: object = "i", hamiltonian: str = "1-P") -> list[dict[str, Any]]:
        """For each state a dict with "energy", "Q[1,0]" and so on as SymPy expressions, exact if the result is."""
        return sympy_objects.to_sympy(listing(uncovered(self), ConventionNames(hbar, hamiltonian)))


class Spectrum(Mapping[Key, Solutions], Result[Multiplets]):
    """The Solutions of each diagram in a chain's Hilbert space; with a twist, Δ or fields, of each particle content.

    `dimensions[diagram]` is the dimension of each of its multiplets. `degeneracies[diagram]` counts
    the states of one multiplet that have the given particle numbers, or all of them if none were given.
    """

    def __init__(self, multiplets: Multiplets) -> None:
        super().__init__(multiplets)
        members = multiplets.members
        self._results = {member.part.key: covered(Solutions, member.states) for member in members}
        self.dimensions = {member.part.key: member.part.dimension for member in members}
        self.degeneracies = {member.part.key: member.part.degeneracy for member in members}

    def __getitem__(self, diagram: object) -> Solutions:
        try:
            return self._results[uncovered(self).space.read_key(diagram)]
        except InputError:
            raise KeyError(diagram) from None

    def __iter__(self) -> Iterator[Key]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def levels(self) -> NDArray[np.float64 | np.complex128]:
        """The eigenvalues of H in increasing order, each as often as it occurs. Complex ones go by real parts."""
        parts = []
        for member in uncovered(self).members:
            energies = member.states.energies
            if energies is not None:
                parts.append(np.repeat(energies, member.part.degeneracy))
        return np.sort(np.concatenate(parts))
