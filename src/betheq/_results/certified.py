"""Proved states with their guarantees: what every result, selection and single state is a view of."""

from dataclasses import dataclass, field, replace

from flint import acb

from .._combinatorics.diagram import Vertex
from .._engine.states import StateArrays
from .._interface.chain import Chain, Solver
from .._jobs.runner import Runner
from .._reading.text import integer
from .roots import root_balls

MAX_DIGITS = 100_000
_NEIGHBOURS = 32  # states
PROVED, TESTED = "proved", "tested"  # how a ground state is known to be one


def read_digits(value: object) -> int:
    return integer(value, "the number of digits", 1, MAX_DIGITS)


@dataclass(frozen=True, eq=False)
class Certified:
    """Proved states of one problem."""

    solver: Solver  # the one that found them
    arrays: StateArrays
    digits: int
    exact: bool  # whether the orbits are shown; after elimination they also serve a numeric result
    ground: str | None = None  # see `State.ground`
    _latest_roots: dict[Vertex, tuple[int, list[list[acb] | None]]] = field(default_factory=dict, init=False)

    @property
    def chain(self) -> Chain:
        return self.solver.chain

    def __reduce__(self) -> tuple[object, ...]:
        return Certified, (self.solver, self.arrays, self.digits, self.exact, self.ground)

    def quick_roots(self, row: int, vertex: Vertex) -> list[acb] | None:
        """The roots of one state, if the solver has a quick way. Those of its neighbours are found with them."""
        first = row - row % _NEIGHBOURS
        latest = self._latest_roots.get(vertex)
        if latest is None or latest[0] != first:
            states = self.arrays[first : first + _NEIGHBOURS]
            latest = self._latest_roots[vertex] = first, root_balls(self.solver, states, vertex, self.digits)
        return latest[1][row - first]

    def refined(self, digits: int, runner: Runner) -> "Certified":
        if digits <= self.digits:
            return self
        return replace(self, arrays=self.solver.refined(self.arrays, digits, runner), digits=digits)
