"""Chains whose Q-functions are read from the determinant directly, as its minors. An exact solution is its point."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import log2, sqrt

from flint import acb, acb_poly, arb, fmpq

from ..._algebra.exact import ExactNumber
from ..._algebra.polynomials import Poly, embed, gaussian_product
from ..._algebra.reconstruction import holds
from ..._algebra.rings import Complex, ComplexRing, Element, ResidueRing, Ring
from ..._combinatorics.diagram import Vertex
from ..._engine.border import Row
from ..._errors import ComputationError
from ..._qsystem.base import Corner, ExactSolution, Level, QFunctions, QSystem, residues
from ..._qsystem.bethe import BetheLevel, equation_factors, level_from_sides
from ..._qsystem.full import Key
from ..._qsystem.observables import singular_value
from ..._qsystem.paths import Path
from ..._reading.numbers import Point
from ..grid.exact_form import DiagramForm
from .determinant import Wronskian
from .solver import DeterminantChain


class MinorChain(DeterminantChain):
    @property
    @abstractmethod
    def q_system(self) -> "MinorSystem": ...

    @abstractmethod
    def energy(self, ring: ComplexRing, t: Poly) -> Complex:
        """From the first two terms of `Wronskian.transfer`."""

    def functions_at(self, point: list[arb]) -> QFunctions:
        return self.q_system.functions(*self.unknowns_at(point))

    def prefers_elimination(self, has_msolve: bool) -> bool:
        return False


def logarithmic_slope(ring: ComplexRing, t: Poly) -> Complex:
    """i t'(0)/t(0)."""
    slope: Complex = ring.reduce(ring.i * t[1] * ring.inverse(t[0])) if len(t) > 1 else ring.zero
    return slope


class MinorSystem(QSystem):
    needs_i = False

    def __init__(self, chain: MinorChain) -> None:
        self.chain, self.has_levels, self.stride = chain, chain.has_energy, 4 * chain.problem.length

    def __reduce__(self) -> tuple[object, ...]:
        return getattr, (self.chain, "q_system")

    def __str__(self) -> str:
        return str(self.chain)

    @abstractmethod
    def removed(self, vertex: Vertex) -> list[Vertex]:
        """The rows and columns that each diagram has lost at this vertex."""

    @abstractmethod
    def boundary_factor(self, corner: Corner, u: acb, sign: int) -> acb:
        """What the numerator (sign 1) or the denominator (−1) of a Bethe equation has beyond the periodic one."""

    @abstractmethod
    def transfer(self, point: Wronskian, ring: ComplexRing, excess: int) -> Poly:
        """The eigenvalue of the transfer matrix."""

    @abstractmethod
    def whole_system(self, point: Wronskian, n: int, m: int) -> dict[Key, Poly]: ...

    def singular_points(self) -> list[Point]:
        """θ ± i/2."""
        return sorted({theta.shifted(sign) for theta in self.chain.problem.inhomogeneities for sign in (1, -1)})

    def coefficient_count(self, path: Path) -> int:
        return self.chain.unknowns

    def functions(self, ring: Ring, coefficients: list[Element]) -> "MinorFunctions":
        return MinorFunctions(self, ring, coefficients)

    def stored_q(self, solution: ExactSolution, vertex: Vertex) -> list[ExactNumber] | None:
        return None

    def identities(self, solution: ExactSolution) -> Callable[[ResidueRing], bool]:
        def hold(ring: ResidueRing) -> bool:
            point = self.chain.wronskian(ring, residues(solution, ring))
            if any(x != 0 for x in point.residuals(self.chain.problem.inhomogeneities)):
                return False
            if solution.energy is None:
                return True
            with_i = ComplexRing(ring)
            energy = self.chain.energy(with_i, point.transfer(with_i, 2))
            return bool(energy.re == ring.fraction(solution.energy.numerator))

        return hold

    def is_singular(self, solution: ExactSolution) -> bool:
        """False is a proof. True holds modulo random primes, as the equations of the orbit do."""

        def vanishes(ring: ResidueRing) -> bool:
            q = self.functions(ring, residues(solution, ring)).q(self.carrier)
            return any(singular_value(ring, q, z) == 0 for z in self.singular_points())

        return holds(solution.polynomial, vanishes, self.stride)

    def level_reader(self, solution: ExactSolution) -> Callable[[QFunctions], Level]:
        raise ComputationError(f"a state of {self} lacks its point, which only those found by elimination do")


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
        return self.system.chain.wronskian(self.ring, self.unknowns)

    def coefficients(self) -> list[Element]:
        return self.unknowns

    def q(self, vertex: Vertex) -> Poly:
        if vertex == (0, 0):
            known = embed(self.ring, gaussian_product(Counter(self.system.chain.problem.inhomogeneities)))
            return self._point.shifts.in_u(self.ring, known)
        return monic_minor(self._point, self.system.removed(vertex))

    def unknown(self, vertex: Vertex) -> Poly:
        return [self.ring.one] if vertex == (0, 0) else self.q(vertex)

    def whole_system(self, n: int, m: int) -> dict[Key, Poly]:
        return self.system.whole_system(self._point, n, m)

    def transfer(self, excess: int) -> tuple[Poly, Poly]:
        t = self.system.transfer(self._point, ComplexRing(self.ring), excess)
        return [c.re for c in t], [c.im for c in t]

    def bethe_level(self, corner: Corner, roots: list[acb]) -> BetheLevel:
        return minor_level(self.system, self, corner, roots)


def minor_level(system: MinorSystem, functions: QFunctions, corner: Corner, roots: list[acb]) -> BetheLevel:
    factors = [(acb_poly(functions.q(vertex)), halves) for vertex, halves in equation_factors(*corner)]

    def side(u: acb, sign: int) -> acb:
        value = system.boundary_factor(corner, u, sign)
        for q, halves in factors:
            value *= q(u + acb(0, sign * halves / 2))
        return value

    return level_from_sides(corner, roots, side)


class MinorForm(DiagramForm):
    """The numbers of a row are the point, and the energy if there is one."""

    def __init__(self, chain: MinorChain, twist_denominator: int) -> None:
        super().__init__(chain)
        self.chain, self.twist_denominator = chain, twist_denominator

    def bits_per_state(self) -> float:
        """With an energy, θ begins with it, and spreads as √L."""
        return log2(2 + sqrt(self.length)) if self.chain.has_energy else super().bits_per_state()

    def row(self, charges: int) -> Row:
        return _row(self.chain, self.twist_denominator, self.theta_denominator, charges)


@lru_cache(maxsize=64)
def _row(chain: MinorChain, twist_denominator: int, theta_denominator: int, most_charges: int) -> Row:
    """The charges are eigenvalues of matrices of Gaussian integers, and so algebraic integers."""
    trace, point = chain.traced()
    ring, with_i = trace.ring, ComplexRing(trace.ring)
    t = point.transfer(with_i, most_charges + 1)
    charges = []
    for power, c in enumerate(t):
        scale = 2 * twist_denominator * theta_denominator ** max(0, chain.problem.length - power)
        charges.append(ring.combine([c.re, c.im], [ring.scalar(fmpq(scale)), ring.scalar(fmpq(2 * scale))]))
    numbers = point.unknowns()
    if chain.has_energy:
        numbers.append(chain.energy(with_i, t).re)
        charges[:2] = numbers[-1] * ring.scalar(fmpq(twist_denominator)), charges[0]  # t'(0) says no more than these
    charges = charges[:most_charges]
    return Row(trace.circuit(charges + numbers), len(charges), real=chain.real_points, odd=[], fractional=len(numbers))
