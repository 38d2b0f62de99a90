"""Continuation for fundamental sites at any places θ_l. There is a transfer matrix, but no local Hamiltonian."""

from functools import lru_cache

from flint import fmpq

from ..._algebra.circuits import Circuit
from ..._engine.border import Row
from ..._engine.readouts import values_at
from ..._interface.chain import Chain
from ..._qsystem.observables import singular_points
from .continuation import PeriodicContinuation, PeriodicForm


class InhomogeneousContinuation(PeriodicContinuation):
    @classmethod
    def applies(cls, chain: Chain) -> bool:
        return not chain.has_energy

    def build_readout(self) -> Circuit:
        trace, point = self.traced()
        return trace.circuit(values_at(trace, point.staircase((1, 0)), list(singular_points(self.problem))))

    def may_collide(self) -> bool:
        return not self.real_points

    def exact_form(self) -> "InhomogeneousForm":
        return InhomogeneousForm(self)


class InhomogeneousForm(PeriodicForm):
    def row(self, charges: int) -> Row:
        return _row(self.solver, self.theta_denominator, charges)


@lru_cache(maxsize=64)
def _row(solver: PeriodicContinuation, theta_denominator: int, most_charges: int) -> Row:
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
    return Row(circuit, len(charges), real=solver.real_points, odd=[], fractional=len(coefficients))
