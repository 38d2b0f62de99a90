"""Solvers whose states are points: balls that are proved to hold one solution of some system of equations."""

from abc import abstractmethod
from functools import cached_property, lru_cache

import numpy as np
from flint import acb, arb

from .._algebra.circuits import Circuit, Trace
from .._algebra.decimals import Decimals, Mask
from .._algebra.rings import Element, Ring, ball_ring
from .._balls import bits_for, digits_for, precision
from .._combinatorics.diagram import Vertex
from .._engine.border import Demand, Labels, Momenta, Observed, Proof, Provable, Sectors, Trackable
from .._engine.kernel import MOST_DIGITS, has_kernel
from .._engine.proof import SystemProof
from .._engine.readouts import observe
from .._engine.refine import refine_points, sharp_point
from .._engine.root_kernel import find_zeros
from .._engine.roots import working_bits
from .._engine.solve import seconds_per_state
from .._engine.states import StateArrays
from .._errors import InputError
from .._jobs.runner import Runner
from .._qsystem.base import QFunctions
from .chain import CLOSED_FORM, CONTINUATION, DIAGONALISATION, Chain, Solver
from .cost import HOPELESS, YEAR, Cost, Goal, bytes_for
from .labelling import Labelling

LONG_CHAIN = 16  # sites; on shorter chains continuation is as quick as any other method
_DIGITS_FOR_CLOSE_ROOTS = 12


class PointSolver(Solver, Provable):
    unknowns: int  # of a point
    real_points = True  # if not, each unknown is two real ones

    @property
    def labelling(self) -> Labelling | None:
        return self.chain.labelling if self.chain.labelling.names_states else None

    @property
    def has_real_functions(self) -> bool:
        return self.real_points

    def functions_in(self, ring: Ring, unknowns: list[Element]) -> QFunctions:
        """The Q-functions at the unknowns of a point, over any ring."""
        raise InputError(self.chain.why_no_q_functions())

    def functions_at(self, point: list[arb]) -> QFunctions:
        """The same at the balls of a point, in the current precision."""
        unknowns = point if self.real_points else list(map(acb, point[::2], point[1::2]))
        return self.functions_in(ball_ring(self.real_points), unknowns)

    def functions_of(self, states: StateArrays, row: int, bits: int) -> QFunctions:
        point = sharp_point(self, states.points, row, bits)
        with precision(2 * bits):
            return self.functions_at(point)

    def predicted_momenta(self, labels: Labels) -> Momenta | None:
        return None if self.labelling is None else self.labelling.predicted_momenta(labels)

    def labels_fit(self, states: StateArrays) -> bool:
        """It is False if the points show that the labels are not theirs. A point seldom tells."""
        return True

    def singular_digits(self) -> int:
        return digits_for(512 + self.input_bits)

    def refined(self, states: StateArrays, digits: int, runner: Runner) -> StateArrays:
        return refine_points(self, states, digits, runner)

    def refining_cost(self, states: int, digits: int) -> Cost:
        numbers = 1 + self.unknowns * (1 if self.real_points else 2)
        seconds = max(1, states) * seconds_per_state(self, digits)
        return Cost(seconds, bytes_for(states * numbers, self.point_digits(digits)))

    def cost(self, goal: Goal) -> Cost:
        return self.refining_cost(1, goal.digits)


class EngineSolver(PointSolver, Trackable):
    """It finds all states on the engine, one for each label."""

    def key(self) -> dict[str, object]:
        """One checkpoint can hold the points of a closed form beside those of continuation."""
        return self.chain.key() | ({"method": CLOSED_FORM} if self.method == CLOSED_FORM else {})

    def labels(self, sectors: Sectors) -> Labels:
        labelling = self.chain.labelling
        return labelling.among(labelling.all_labels(), sectors)

    def solves_sectors_apart(self) -> bool:
        """Whether `labels` can pick one momentum sector, which then costs only its share."""
        return self.labelling is not None

    def cost(self, goal: Goal) -> Cost:
        total = states = self.count(None)
        if total >= HOPELESS:
            return Cost(HOPELESS, HOPELESS)
        if goal.momentum is not None and self.solves_sectors_apart():
            sectors = len(self.chain.conjugate_sectors(goal.momentum)) if goal.exact else 1
            states = total * sectors // self.problem.length
        paths = states if self.mirror is None else min(states, total // 2)
        cost = Cost(2e-6 * total, 2 * total * self.problem.length)  # the labels
        cost += Cost(self.refining_cost(paths, goal.digits).seconds, self.refining_cost(states, goal.digits).memory)
        # The size of an exact form is itself slow to estimate on a very long chain.
        return cost + self.lifting_cost(goal.momentum) if goal.exact and cost.seconds < YEAR else cost

    def lifting_cost(self, momentum: int | None) -> Cost:
        """What it takes to find the exact form of proved states."""
        chain, form, cost = self.chain, self.exact_form(), Cost()
        unlifted = set(range(self.problem.length if chain.has_momentum else 1)) if momentum is None else {momentum}
        while unlifted:
            first = min(unlifted)
            sectors = chain.conjugate_sectors(first)
            degree = len(sectors) * chain.count(first if chain.has_momentum else None)
            height = len(sectors) * form.bits(first) // 8
            cost += Cost(form.seconds(first), min(degree * height * (self.q_system.size + 1), HOPELESS))
            unlifted -= sectors
        return cost


class SystemSolver(EngineSolver):
    """Its states are the simple zeros of a square system, which the Krawczyk test proves."""

    method = CONTINUATION

    @abstractmethod
    def build_system(self) -> Circuit:
        """A polynomial circuit from the unknowns to as many equations."""

    @abstractmethod
    def build_readout(self) -> Circuit:
        """A circuit from the unknowns to the energy, e^(2πik/L), and the complex values that vanish if it is singular.

        What the chain does not have is left out. A solver whose readout holds more overrides `observe`.
        """

    def observe(self, values: Decimals) -> Observed:
        chain = self.chain
        energy_columns = chain.has_energy + chain.has_complex_energy
        return observe(values, energy_columns, self.problem.length if chain.has_momentum else None)

    @cached_property
    def system(self) -> Circuit:
        return self.build_system()

    @cached_property
    def readout(self) -> Circuit:
        return self.build_readout()

    def proof(self) -> Proof:
        return SystemProof(self.system, lambda: self.readout)

    def all_roots(self, states: StateArrays, vertex: Vertex, digits: int) -> tuple[Decimals, Mask] | None:
        polynomial = _polynomial(self, vertex) if has_kernel() and digits < MOST_DIGITS else None
        if polynomial is None:
            return None
        bits = working_bits(self.q_system, digits)
        zeros, is_proved = find_zeros(polynomial, states.points, bits, digits)
        failed = np.flatnonzero(~is_proved)
        if len(failed):  # close roots magnify the radii of the points
            demand = Demand(self.point_digits(digits + _DIGITS_FOR_CLOSE_ROOTS), None, within_guess=True)
            finer = self.proof().prove(states.points[failed], demand)
            again, holds = find_zeros(polynomial, finer.points, bits + bits_for(_DIGITS_FOR_CLOSE_ROOTS), digits)
            zeros, is_proved[failed] = zeros.with_rows(failed, again), holds & finer.holds
        return zeros, is_proved


@lru_cache(maxsize=64)
def _polynomial(solver: SystemSolver, vertex: Vertex) -> Circuit | None:
    """From the point to the coefficients of an unknown Q-function. It is None if that has no zeros."""
    trace = Trace(solver.real_points)
    coefficients = solver.functions_in(trace.ring, trace.inputs(solver.unknowns)).unknown(vertex)
    return trace.circuit(list(map(trace.as_complex, coefficients))) if len(coefficients) > 1 else None


def tracking_solver(chain: Chain) -> EngineSolver | None:
    """The solver of the method "continuation". Where there are no Q-functions to continue, it diagonalises."""
    solver = chain.solver(CONTINUATION) or chain.solver(DIAGONALISATION)
    return solver if isinstance(solver, EngineSolver) else None
