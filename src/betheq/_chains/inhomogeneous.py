"""Fundamental sites at any positions θ_l, with the transfer matrix str Π (u − θ_l − iP) and no local Hamiltonian."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from flint import fmpq

from .._algebra.circuits import Circuit, Trace
from .._algebra.decimals import Decimals
from .._algebra.polynomials import add, subtract
from .._engine.border import Labels, Leg, Observed, Row, Stage
from .._problem.chain import BOX, DiagramProblem, Problem
from .._problem.diagram import Diagram
from .._problem.numbers import Point
from .._qsystem.observables import singular_points
from .diagram_chain import NO_HAMILTONIAN
from .diagram_form import DiagramForm
from .family import DEFAULT_HAMILTONIAN, Hamiltonian
from .fundamental import FundamentalChain, right_side
from .growth import Arrivals
from .readouts import observe_singular, values_at
from .wronskian import Wronskian, layout_of

# The corners of the detour, as shares of the way. A straight line would meet branch points.
_DETOUR = ((fmpq(0), fmpq(0)), (fmpq(4713, 10000), fmpq(2791, 10000)), (fmpq(1), fmpq(0)))


class InhomogeneousChain(FundamentalChain):
    @staticmethod
    def includes(problem: Problem) -> bool:
        return isinstance(problem, DiagramProblem) and set(problem.sites) == {BOX}

    def hamiltonians(self) -> dict[str, Hamiltonian]:
        return {DEFAULT_HAMILTONIAN: NO_HAMILTONIAN}

    def root(self) -> Stage:
        thetas = self.problem.inhomogeneities
        real_parts = tuple(theta.re for theta in thetas)
        arrivals = Arrivals(real_parts) if self.real_points else _ArrivalsBeforeDetour(real_parts, thetas)
        return arrivals.stage(())

    def routes(self, labels: Labels) -> Labels:
        if self.real_points:
            return labels
        return np.hstack([labels, np.zeros((len(labels), len(_DETOUR) - 1), np.uint16)])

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


@dataclass(frozen=True)
class _ArrivalsBeforeDetour(Arrivals):
    targets: tuple[Point, ...]

    def stage(self, diagram: Diagram) -> Stage:
        if sum(diagram) < len(self.thetas):
            return super().stage(diagram)
        return _Detour(DiagramProblem(diagram, (BOX,) * len(self.targets), self.targets), corner=0)


@dataclass(frozen=True)
class _Detour(Stage):
    """Q[0,0] moves from the real parts of its roots to its target, through the complex plane."""

    problem: DiagramProblem
    corner: int

    def leg(self, letter: int) -> Leg:
        enter, leave = Trace(real=self.corner == 0), Trace(real=False)
        size = self.problem.length
        return Leg(
            enter.circuit(list(map(enter.as_complex, enter.inputs(size)))),
            self._system(),
            leave.circuit(leave.inputs(size)),
            replace(self, corner=self.corner + 1),
        )

    def _system(self) -> Circuit:
        trace, layout = Trace(real=False), layout_of(self.problem.diagram)
        ring, unknowns, tau = trace.ring, trace.inputs(self.problem.length), trace.tau()
        real_parts = tuple(Point(theta.re) for theta in self.problem.inhomogeneities)
        first = right_side(ring, replace(self.problem, inhomogeneities=real_parts))
        way = subtract(ring, right_side(ring, self.problem), first)
        start, end = (ring.number(*share) for share in _DETOUR[self.corner : self.corner + 2])
        constant = add(ring, first, [c * start for c in way])
        slope = [c * (end - start) for c in way]
        point = Wronskian(layout, ring, layout.expand(ring, unknowns))
        return trace.circuit(point.equations([(constant, [ring.one]), (slope, [tau])]))


class InhomogeneousForm(DiagramForm):
    def __init__(self, chain: InhomogeneousChain) -> None:
        super().__init__(chain)
        self.chain = chain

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
