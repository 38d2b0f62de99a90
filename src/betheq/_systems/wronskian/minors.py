"""Chains whose Q-functions are read from the determinant directly, as its minors. An exact solution is its point."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import log2, sqrt

from flint import fmpq

from ..._algebra.polynomials import Poly, embed, gaussian_product
from ..._algebra.reconstruction import holds
from ..._algebra.rings import Complex, ComplexRing, Element, ResidueRing, Ring
from ..._combinatorics.diagram import Vertex
from ..._engine.border import ExactRow
from ..._interface.chain import Chain
from ..._qsystem.base import ExactSolution, QFunctions, QSystem, residues
from ..._qsystem.full import Key
from ..._qsystem.observables import singular_value
from ..._qsystem.paths import Path
from ..._qsystem.problem import Problem
from ..._reading.numbers import Point
from ..grid.exact_form import DiagramForm
from .determinant import Shape, Wronskian, layout_of
from .shifts import Shifts
from .solver import DeterminantSolver


def logarithmic_slope(ring: ComplexRing, t: Poly) -> Complex:
    """i t'(0)/t(0)."""
    slope: Complex = ring.reduce(ring.i * t[1] * ring.inverse(t[0])) if len(t) > 1 else ring.zero
    return slope


class MinorSystem(QSystem):
    needs_i = False

    def __init__(self, problem: Problem, shape: Shape, shifts: Shifts) -> None:
        self.problem, self.shape, self.shifts, self.stride = problem, shape, shifts, 4 * problem.length
        self.has_levels = set(problem.inhomogeneities) == {Point()}
        self.has_real_points = shifts.is_real and not any(theta.im for theta in problem.inhomogeneities)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.problem,)

    def __str__(self) -> str:
        return str(self.problem)

    def wronskian(self, ring: Ring, unknowns: list[Element]) -> Wronskian:
        layout = layout_of(self.shape)
        return Wronskian(layout, self.shifts, ring, layout.expand(ring, unknowns))

    @abstractmethod
    def energy(self, ring: ComplexRing, t: Poly) -> Complex:
        """The energy, from the first two terms of `Wronskian.transfer`."""

    @abstractmethod
    def removed(self, vertex: Vertex) -> list[Vertex]:
        """The rows and columns that each diagram has lost at this vertex."""

    @abstractmethod
    def transfer(self, point: Wronskian, ring: ComplexRing, excess: int) -> Poly:
        """The eigenvalue of the transfer matrix."""

    @abstractmethod
    def whole_system(self, point: Wronskian, n: int, m: int) -> dict[Key, Poly]: ...

    def singular_points(self) -> list[Point]:
        """θ ± i/2."""
        return sorted({theta.shifted(sign) for theta in self.problem.inhomogeneities for sign in (1, -1)})

    def coefficient_count(self, path: Path) -> int:
        return self.problem.length

    def functions(self, ring: Ring, coefficients: list[Element]) -> "MinorFunctions":
        return MinorFunctions(self, ring, coefficients)

    def identities(self, solution: ExactSolution) -> Callable[[ResidueRing], bool]:
        def hold(ring: ResidueRing) -> bool:
            point = self.wronskian(ring, residues(solution, ring))
            if any(x != 0 for x in point.residuals(self.problem.inhomogeneities)):
                return False
            if solution.energy is None:
                return True
            with_i = ComplexRing(ring)
            energy = self.energy(with_i, point.transfer(with_i, 2))
            return bool(energy.re == ring.fraction(solution.energy.numerator))

        return hold

    def is_singular(self, solution: ExactSolution) -> bool:
        """False is a proof. True holds modulo random primes, as the equations of the orbit do."""

        def vanishes(ring: ResidueRing) -> bool:
            q = self.functions(ring, residues(solution, ring)).q(self.carrier)
            return any(singular_value(ring, q, z) == 0 for z in self.singular_points())

        return holds(solution.polynomial, vanishes, self.stride)


def monic_minor(point: Wronskian, removed: list[Vertex]) -> Poly:
    """As a polynomial in u. The leading coefficient of the minor depends on the twists alone, and is not 0."""
    ring = point.ring
    *lower, leading = point.minor(removed)
    inverse = ring.inverse(leading)
    return point.shifts.in_u(ring, [*(ring.reduce(c * inverse) for c in lower), ring.one])


@dataclass(frozen=True)
class MinorFunctions(QFunctions):
    system: MinorSystem
    ring: Ring
    unknowns: list[Element]

    @cached_property
    def _point(self) -> Wronskian:
        return self.system.wronskian(self.ring, self.unknowns)

    def coefficients(self) -> list[Element]:
        return self.unknowns

    def q(self, vertex: Vertex) -> Poly:
        if vertex == (0, 0):
            known = embed(self.ring, gaussian_product(Counter(self.system.problem.inhomogeneities)))
            return self._point.shifts.in_u(self.ring, known)
        return monic_minor(self._point, self.system.removed(vertex))

    def unknown(self, vertex: Vertex) -> Poly:
        return [self.ring.one] if vertex == (0, 0) else self.q(vertex)

    def whole_system(self, n: int, m: int) -> dict[Key, Poly]:
        return self.system.whole_system(self._point, n, m)

    def transfer(self, excess: int) -> tuple[Poly, Poly]:
        t = self.system.transfer(self._point, ComplexRing(self.ring), excess)
        return [c.re for c in t], [c.im for c in t]


class MinorSolver(DeterminantSolver):
    q_system: MinorSystem

    def __init__(self, chain: Chain) -> None:
        super().__init__(chain)
        system = self.q_system
        self.shape, self.shifts, self.real_points = system.shape, system.shifts, system.has_real_points
        self.unknowns = self.problem.length

    def wronskian(self, ring: Ring, unknowns: list[Element]) -> Wronskian:
        return self.q_system.wronskian(ring, unknowns)

    def functions_in(self, ring: Ring, unknowns: list[Element]) -> QFunctions:
        return self.q_system.functions(ring, unknowns)

    def exact_form(self) -> "MinorForm":
        return MinorForm(self)


class MinorForm(DiagramForm):
    """The numbers of a row are the point, and the energy if there is one."""

    solver: MinorSolver
    twist_denominator = 1

    def bits_per_state(self) -> float:
        """With an energy, θ begins with it, and spreads as √L."""
        return log2(2 + sqrt(self.length)) if self.chain.has_energy else super().bits_per_state()

    def row(self, charges: int) -> ExactRow:
        return _row(self.solver, self.twist_denominator, self.theta_denominator, charges)


@lru_cache(maxsize=64)
def _row(solver: MinorSolver, twist_denominator: int, theta_denominator: int, most_charges: int) -> ExactRow:
    """The charges are eigenvalues of matrices of Gaussian integers, and so algebraic integers."""
    trace, point = solver.traced()
    ring, with_i = trace.ring, ComplexRing(trace.ring)
    t = point.transfer(with_i, most_charges + 1)
    charges = []
    for power, c in enumerate(t):
        scale = 2 * twist_denominator * theta_denominator ** max(0, solver.problem.length - power)
        charges.append(ring.combine([c.re, c.im], [ring.scalar(fmpq(scale)), ring.scalar(fmpq(2 * scale))]))
    numbers = point.unknowns()
    if solver.chain.has_energy:
        energy = solver.q_system.energy(with_i, t).re
        numbers.append(energy)
        scaled_energy, t0, higher = energy * ring.scalar(fmpq(twist_denominator)), charges[0], charges[2:]
        charges = [scaled_energy, t0, *higher]  # t'(0) says no more than the first two
    charges = charges[:most_charges]
    return ExactRow(
        trace.circuit(charges + numbers), len(charges), real=solver.real_points, odd=[], fractional=len(numbers)
    )
