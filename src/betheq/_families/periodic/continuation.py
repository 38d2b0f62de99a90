"""Continuation for the periodic chain of fundamental sites. Each standard tableau labels one path.

With inhomogeneities θ_l there is a transfer matrix, but no local Hamiltonian. homogeneous.py has the case θ = 0.
"""

from functools import lru_cache

from flint import fmpq

from ..._algebra.circuits import Circuit
from ..._algebra.rings import Element, Ring
from ..._engine.border import ExactRow
from ..._engine.readouts import values_at
from ..._interface.chain import Chain
from ..._qsystem.denominators import common_denominator
from ..._qsystem.diagram_system import DiagramSystem, GridFunctions
from ..._qsystem.observables import singular_points
from ..._qsystem.problem import DiagramProblem
from ..._systems.grid.exact_form import DiagramForm
from ..._systems.wronskian.shifts import PERIODIC
from ..._systems.wronskian.solver import DeterminantSolver


class PeriodicContinuation(DeterminantSolver):
    problem: DiagramProblem
    q_system: DiagramSystem
    json_version = 1
    shifts = PERIODIC

    def __init__(self, chain: Chain) -> None:
        super().__init__(chain)
        self.shape, self.unknowns = (self.problem.diagram,), self.problem.length
        self.real_points = not any(theta.im for theta in self.problem.inhomogeneities)

    def functions_in(self, ring: Ring, unknowns: list[Element]) -> GridFunctions:
        return GridFunctions(self.wronskian(ring, unknowns).grid(self.problem))

    def seconds_per_path(self) -> float:
        length = self.problem.length
        seconds = 3e-5 + 2.7e-4 * (length / 20) ** 3 + 5e-5 * (length / 20) ** 9
        return seconds if self.real_points else 4 * seconds


class PeriodicForm(DiagramForm):
    solver: PeriodicContinuation

    def proved_denominator(self) -> int:
        return common_denominator(self.solver.problem, self.solver.q_system.path)


class InhomogeneousContinuation(PeriodicContinuation):
    def build_readout(self) -> Circuit:
        trace, point = self.traced()
        return trace.circuit(values_at(trace, point.staircase((1, 0)), list(singular_points(self.problem))))

    def may_collide(self) -> bool:
        return not self.real_points

    def exact_form(self) -> "InhomogeneousForm":
        return InhomogeneousForm(self)


class InhomogeneousForm(PeriodicForm):
    def row(self, charges: int) -> ExactRow:
        return _row(self.solver, self.theta_denominator, charges)


@lru_cache(maxsize=64)
def _row(solver: PeriodicContinuation, theta_denominator: int, most_charges: int) -> ExactRow:
    """The charges are eigenvalues of matrices of Gaussian integers, and so algebraic integers."""
    length = solver.problem.length
    trace, point = solver.traced()
    ring = trace.complex
    plus, minus = point.transfer(ring, length), point.transfer(ring, length, -1)
    charges = []
    for n in range(min(3, length), length + 1):  # the higher powers of u hold Casimirs only
        x, y, scale = plus[length - n], minus[length - n], ring.scalar(fmpq(theta_denominator**n))
        charges += [(x + y) * scale, (x - y) * scale * ring.i]
    charges = [charge.re if solver.real_points else charge for charge in charges[:most_charges]]
    coefficients = point.grid(solver.problem).coefficients(solver.q_system.path)
    circuit = trace.circuit(charges + coefficients)
    return ExactRow(circuit, len(charges), real=solver.real_points, odd=[], fractional=len(coefficients))
