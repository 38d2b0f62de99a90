"""Fundamental sites at any positions θ_l, with the transfer matrix str Π (u − θ_l − iP) and no local Hamiltonian."""

from functools import lru_cache

from flint import fmpq

from ..._algebra.circuits import Circuit
from ..._algebra.decimals import Decimals
from ..._engine.border import Labels, Observed, Row, Stage
from ..._engine.readouts import observe_singular, values_at
from ..._interface.chain import DEFAULT_HAMILTONIAN, Hamiltonian
from ..._qsystem.denominators import common_denominator
from ..._qsystem.observables import singular_points
from ..._qsystem.problem import BOX, DiagramProblem, Problem
from ..._systems.grid.chain import NO_HAMILTONIAN
from ..._systems.grid.exact_form import DiagramForm
from ..._systems.wronskian.detour import arrivals_at, with_detour
from ..._systems.wronskian.solver import FundamentalChain


class InhomogeneousChain(FundamentalChain):
    @staticmethod
    def includes(problem: Problem) -> bool:
        return isinstance(problem, DiagramProblem) and set(problem.sites) == {BOX}

    def hamiltonians(self) -> dict[str, Hamiltonian]:
        return {DEFAULT_HAMILTONIAN: NO_HAMILTONIAN}

    def root(self) -> Stage:
        return arrivals_at(self.problem.inhomogeneities, self.shifts).root()

    def routes(self, labels: Labels) -> Labels:
        return labels if self.real_points else with_detour(labels)

    def build_readout(self) -> Circuit:
        trace, point = self.traced()
        return trace.circuit(values_at(trace, point.staircase((1, 0)), list(singular_points(self.problem))))

    def observe(self, values: Decimals) -> Observed:
        return observe_singular(values)

    def may_collide(self) -> bool:
        return not self.real_points

    def prefers_elimination(self, has_msolve: bool) -> bool:
        thetas = set(self.problem.inhomogeneities)
        collisions_likely = any(theta.shifted(2) in thetas for theta in thetas)
        return (collisions_likely and self.count(None) <= 100 and has_msolve) or super().prefers_elimination(has_msolve)

    def exact_form(self) -> "InhomogeneousForm":
        return InhomogeneousForm(self)


class InhomogeneousForm(DiagramForm):
    def __init__(self, chain: InhomogeneousChain) -> None:
        super().__init__(chain)
        self.chain = chain

    def proved_denominator(self) -> int:
        return common_denominator(self.chain.problem, self.chain.q_system.path)

    def row(self, charges: int) -> Row:
        return _row(self.chain, self.theta_denominator, charges)


@lru_cache(maxsize=64)
def _row(chain: FundamentalChain, theta_denominator: int, most_charges: int) -> Row:
    """The charges are eigenvalues of matrices of Gaussian integers, and so algebraic integers."""
    length = chain.problem.length
    trace, point = chain.traced()
    ring = trace.complex
    plus, minus = point.transfer(ring, length), point.transfer(ring, length, -1)
    charges = []
    for n in range(min(3, length), length + 1):  # the higher powers of u hold Casimirs only
        x, y, scale = plus[length - n], minus[length - n], ring.scalar(fmpq(theta_denominator**n))
        charges += [(x + y) * scale, (x - y) * scale * ring.i]
    charges = [charge.re if chain.real_points else charge for charge in charges[:most_charges]]
    coefficients = point.grid(chain.problem).coefficients(chain.q_system.path)
    circuit = trace.circuit(charges + coefficients)
    return Row(circuit, len(charges), real=chain.real_points, odd=[], fractional=len(coefficients))
