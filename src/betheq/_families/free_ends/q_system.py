"""The Q-system with free ends. Its functions are even in u, and its determinant is the periodic one in x = u²."""

from collections import Counter
from dataclasses import dataclass
from functools import cache
from math import comb

from flint import fmpq, fmpq_poly

from ..._algebra.polynomials import Poly, multiply
from ..._algebra.rings import Complex, ComplexRing, Ring
from ..._combinatorics.diagram import Vertex
from ..._errors import InputError
from ..._qsystem.diagram_system import diagram_system
from ..._qsystem.full import Key
from ..._qsystem.paths import Path
from ..._qsystem.problem import diagram_problem
from ..._reading.numbers import Point
from ..._systems.wronskian.determinant import Wronskian
from ..._systems.wronskian.minors import MinorSystem, logarithmic_slope
from ..._systems.wronskian.shifts import Block, Shifts
from .problem import FreeEndProblem


@cache
def _shifted_power(n: int, first: int) -> fmpq_poly:
    """A x^n (first = 0) or D x^n (first = 1), from (u ± i/2)^2n = A x^n ± iu D x^n."""
    terms = [comb(2 * n, 2 * m + first) * fmpq(-1, 4) ** (n - m - first) for m in range(n + 1 - first)]
    return fmpq_poly([term / 2**first for term in terms])


def _shift_row(power: int, first: int, size: int) -> list[fmpq]:
    return [_shifted_power(n, first)[power] for n in range(size)]


def _psi_row(power: int, size: int) -> list[fmpq]:
    """D g = f gives g[power + 1] from f[power] and the higher coefficients of g, with these factors."""
    leading, *higher = _shift_row(power, 1, size)[power + 1 :]
    return [1 / leading, *(-c / leading for c in higher)]


@dataclass(frozen=True)
class EvenShifts(Shifts):
    """On polynomials in x = u²: A f = (f⁺ + f⁻)/2 and D f = (f⁺ − f⁻)/2iu."""

    def reach(self, site: int) -> float:
        return 0.3 * site

    def average(self, ring: Ring, f: Poly, block: Block) -> Poly:
        return [ring.combine(f, ring.scalars(_shift_row, power, 0, len(f))) for power in range(len(f))]

    def difference(self, ring: Ring, f: Poly, block: Block) -> Poly:
        return [ring.combine(f, ring.scalars(_shift_row, power, 1, len(f))) for power in range(len(f) - 1)]

    def psi(self, ring: Ring, f: Poly, block: tuple[int, int]) -> Poly:
        """By substitution, whose rounding errors keep more paths in doubles than those of a table of Ψ x^n."""
        g = [ring.zero] * (len(f) + 1)
        for power in reversed(range(len(f))):
            g[power + 1] = ring.combine([f[power], *g[power + 2 :]], ring.scalars(_psi_row, power, len(g)))
        return g

    def in_u(self, ring: Ring, f: Poly) -> Poly:
        even = [ring.zero] * (2 * len(f) - 1)
        even[::2] = f
        return even


class FreeEndSystem(MinorSystem):
    """The vertices and the paths are those of the periodic chain. Each root u comes with −u."""

    def __init__(self, problem: FreeEndProblem) -> None:
        super().__init__(problem, (problem.diagram,), EvenShifts())
        self._periodic = diagram_system(diagram_problem(problem.diagram))
        self.carrier, self.path = self._periodic.carrier, self._periodic.path
        self.size, self.input_bits = 2 * problem.length, 0

    def read_vertex(self, a: object, s: object) -> Vertex:
        return self._periodic.read_vertex(a, s)

    def read_path(self, value: object) -> Path:
        return self._periodic.read_path(value)

    def read_ranks(self, n: object, m: object) -> tuple[int, int]:
        raise self.no_whole_system()

    def whole_system(self, point: Wronskian, n: int, m: int) -> dict[Key, Poly]:
        raise self.no_whole_system()

    def no_whole_system(self) -> InputError:
        return InputError("q_system is not worked out for an open chain; q(a, s) gives the Q-function of any vertex")

    def degree(self, vertex: Vertex) -> int:
        return 2 * self._periodic.degree(vertex)

    def known_roots(self, vertex: Vertex) -> Counter[Point]:
        roots = self._periodic.known_roots(vertex)
        return roots + roots

    def removed(self, vertex: Vertex) -> list[Vertex]:
        return [vertex]

    def transfer(self, point: Wronskian, ring: ComplexRing, excess: int) -> Poly:
        """(N − M) u^2L + (2u − i(N − M)) t, of the double-row transfer matrix."""
        size = 2 * self.problem.length
        factor = [ring.number(fmpq(0), -excess), ring.number(fmpq(2))]
        total = multiply(ring, factor, point.transfer(ring, size - 1))
        return [*total, ring.number(fmpq(excess))] if excess else total

    def energy(self, ring: ComplexRing, t: Poly) -> Complex:
        """L − 1 + i t'(0)/2t(0)."""
        bonds = ring.number(fmpq(self.problem.length - 1))
        energy: Complex = bonds + logarithmic_slope(ring, t) * ring.scalar(fmpq(1, 2))
        return energy
