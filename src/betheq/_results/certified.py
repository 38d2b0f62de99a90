"""Proved states with their guarantees: what every result, selection and single state is a view of."""

from dataclasses import dataclass, replace

from .._engine.states import StateArrays
from .._interface.chain import Chain, Solver
from .._jobs.runner import Runner
from .._reading.text import integer

MAX_DIGITS = 100_000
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

    @property
    def chain(self) -> Chain:
        return self.solver.chain

    def refined(self, digits: int, runner: Runner) -> "Certified":
        if digits <= self.digits:
            return self
        return replace(self, arrays=self.solver.refined(self.arrays, digits, runner), digits=digits)
