"""More digits for states that are proved already. No path is tracked again."""

from dataclasses import dataclass, replace

import numpy as np
from flint import arb

from .._algebra.decimals import Decimals
from .._balls import digits_for, right_bits
from .._errors import ComputationError
from .._jobs.runner import Runner
from .border import Demand, Provable
from .certify import Certifier
from .roots import states_at_roots
from .solve import seconds_per_state, task_size
from .states import StateArrays


@dataclass(frozen=True)
class RefineTask:
    solver: Provable
    states: StateArrays
    digits: int

    @property
    def seconds(self) -> float:
        return len(self.states) * seconds_per_state(self.solver, self.digits)

    def run(self) -> StateArrays:
        finer = Certifier(self.solver, self.digits, within_guess=True).certify(self.states.labels, self.states.points)
        if len(finer) < len(self.states):
            raise ComputationError("a state's balls hold no solution of the Q-system; check the result with verify")
        return finer


def refine_points(solver: Provable, states: StateArrays, digits: int, runner: Runner) -> StateArrays:
    size, numeric = task_size(solver, digits), states.without_orbits()
    tasks = [RefineTask(solver, numeric[start : start + size], digits) for start in range(0, len(states), size)]
    finer = StateArrays.concatenate(runner.results("refine", tasks))
    if solver.coinciding(finer.points):
        raise ComputationError("two states are the same solution; check the result with verify")
    singular = states.singular if states.orbits else finer.singular  # an exact flag stays
    return replace(states, points=finer.points, energy=finer.energy, singular=singular)


def refine_roots(states: StateArrays, digits: int) -> StateArrays:
    energy = Decimals.zeros(len(states), states.energy.columns)
    for index, orbit in enumerate(states.orbits):
        rows = states.rows_of(index)
        finer = states_at_roots(orbit, states.theta[rows], digits)
        if len(finer) < len(rows):
            raise ComputationError("a state's θ belongs to the conjugate chain; check the result with verify")
        energy = energy.with_rows(rows, finer.energy)
    return replace(states, energy=energy)


def sharp_point(solver: Provable, points: Decimals, row: int, bits: int, in_arb: bool = False) -> list[arb]:
    """Balls with so many bits, proved to hold the solution that lies in those of this row."""
    stored = points.balls(row)
    if all(right_bits(x) >= bits for x in stored):
        return stored
    demand = Demand(digits_for(bits), value_digits=None, within_guess=True, in_arb=in_arb)
    proved = solver.proof().prove(points[np.array([row])], demand)
    if not proved.holds[0]:
        raise ComputationError("a state's balls hold no solution of the Q-system")
    return proved.points.balls(0)
