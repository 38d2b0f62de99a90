"""The Q-system of the sl(2) chain of spin −s: one polynomial Q, with the Baxter equation

    φ(u + is) Q(u + i) + φ(u − is) Q(u − i) = T(u) Q(u),        φ = Π (u − θ).

For real θ, a polynomial that solves it has real, simple roots, so each one is a physical state.
"""

from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache

from flint import fmpq

from ..._algebra.exact import ExactNumber
from ..._algebra.polynomials import Gaussian, Poly, add, divide, embed, gaussian_product, scale, sum_of_products, taylor
from ..._algebra.rings import Element, ResidueRing, Ring
from ..._combinatorics.diagram import Vertex
from ..._errors import InputError
from ..._qsystem.base import ExactSolution, QFunctions, QSystem, residues
from ..._qsystem.full import Key
from ..._qsystem.observables import energy_fraction_at
from ..._qsystem.paths import Path
from ..._qsystem.problem import Problem
from ..._reading.numbers import Point
from ..._reading.text import integer, quote
from .problem import Sl2, sl2_of

_SOURCE, _CARRIER, _END = (0, 0), (1, 0), (2, 0)
_NO_WHOLE_SYSTEM = "at negative spin the second solution of the Baxter equation is no polynomial; use q() for the first"


@lru_cache(maxsize=64)
def _source(chain: Sl2, shift: Fraction) -> Gaussian:
    """φ(u + i·shift)."""
    return gaussian_product(Counter(Point(theta, -shift) for theta in chain.thetas))


def baxter_division(chain: Sl2, ring: Ring, q: Poly) -> tuple[Poly, Poly]:
    """T, and the remainder that vanishes on a solution. The two terms on the left are complex conjugates."""
    source_re, source_im = _source(chain, chain.s)
    x, y = taylor(ring, q, Fraction(0), Fraction(1), len(q))
    a, b = ([ring.number(c) for c in part.coeffs()] for part in (2 * source_re, -2 * source_im))
    return divide(ring, sum_of_products(ring, [(a, x), (b, y)]), q)


class BaxterFunctions(QFunctions):
    """Q[0,0] = φ, Q[1,0] = Q and Q[2,0] = 1."""

    def __init__(self, chain: Sl2, ring: Ring, q: Poly) -> None:
        self._chain, self._ring, self._q = chain, ring, q

    def coefficients(self) -> list[Element]:
        return self._q[:-1]

    def q(self, vertex: Vertex) -> Poly:
        if vertex == _SOURCE:
            return embed(self._ring, _source(self._chain, Fraction(0)))
        return self.unknown(vertex)

    def unknown(self, vertex: Vertex) -> Poly:
        return self._q if vertex == _CARRIER else [self._ring.one]

    def whole_system(self, n: int, m: int) -> dict[Key, Poly]:
        raise InputError(_NO_WHOLE_SYSTEM)

    def transfer(self, excess: int) -> tuple[Poly, Poly]:
        """As at positive spin, the gl(2) transfer matrix has the eigenvalue T(u − i/2)."""
        ring = self._ring
        symmetric, _ = baxter_division(self._chain, ring, self._q)
        x, y = taylor(ring, symmetric, Fraction(0), Fraction(-1, 2), len(symmetric))
        x = add(ring, x, scale(ring, self.q(_SOURCE), fmpq(excess - 2)))
        return (x, y) if excess else (x[:-1], y[:-1])


class BaxterSystem(QSystem):
    """An exact solution keeps the coefficients of Q, lowest power first, without the leading 1."""

    needs_i = False

    def __init__(self, problem: Problem) -> None:
        self.problem, self.chain = problem, sl2_of(problem)
        self.carrier, self.path = _CARRIER, (_SOURCE, _CARRIER, _END)
        self.has_levels = self.chain.is_homogeneous
        self.size, self.stride = problem.length + 2 * self.chain.magnons, 4 * problem.length
        self.input_bits = 2 * max(
            (x.numerator * x.denominator).bit_length() for x in (self.chain.s, *self.chain.thetas)
        )

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.problem,)

    def __str__(self) -> str:
        return str(self.problem)

    def read_vertex(self, a: object, s: object) -> Vertex:
        vertex = (self.carrier[0] if a is None else integer(a, "a", 0), integer(s, "s", 0))
        if vertex not in self.path:
            raise InputError(f"{self} has no Q[{quote(a)},{quote(s)}]; its Bethe roots are those of Q[1,0]")
        return vertex

    def read_path(self, value: object) -> Path:
        if value is not None and value not in ("aa", self.path, list(map(list, self.path))):
            raise InputError(f"{self} has one level of Bethe roots, and only the path 'aa'; leave the path out")
        return self.path

    def read_ranks(self, n: object, m: object) -> tuple[int, int]:
        raise InputError(_NO_WHOLE_SYSTEM)

    def degree(self, vertex: Vertex) -> int:
        return {_SOURCE: self.chain.length, _CARRIER: self.chain.magnons, _END: 0}[vertex]

    def known_roots(self, vertex: Vertex) -> Counter[Point]:
        return Counter(self.problem.inhomogeneities if vertex == _SOURCE else ())

    def coefficient_count(self, path: Path) -> int:
        return self.chain.magnons

    def functions(self, ring: Ring, coefficients: list[Element]) -> QFunctions:
        return BaxterFunctions(self.chain, ring, [*coefficients, ring.one])

    def stored_q(self, solution: ExactSolution, vertex: Vertex) -> list[ExactNumber] | None:
        return solution.coefficients if vertex == self.carrier else None

    def identities(self, solution: ExactSolution) -> Callable[[ResidueRing], bool]:
        def hold(ring: ResidueRing) -> bool:
            q = [*residues(solution, ring), ring.one]
            if solution.energy is not None:
                top, bottom = energy_fraction_at(self.chain.s, ring, q, order=0)
                if ring.reduce(ring.fraction(solution.energy.numerator) * bottom) != top:
                    return False
            _, remainder = baxter_division(self.chain, ring, q)
            return all(x == 0 for x in remainder)

        return hold

    def is_singular(self, solution: ExactSolution) -> bool:
        return False  # the roots are real
