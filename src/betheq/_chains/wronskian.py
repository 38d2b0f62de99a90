"""The Q-system of fundamental sites as L equations in L unknowns, over any ring.

    G[a,j] = Ψ(B_a F_j) + C[a,j]        det G = κ Q[0,0]

B_a and F_j are monic, with the arms and legs of the diagram as degrees (Chernyak, Leurent and
Volin, arXiv:2004.02865).
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate

from flint import fmpq, fmpq_mat

from .._algebra.polynomials import (
    Poly,
    average,
    determinant,
    laplace_terms,
    multiply,
    negate,
    normalise,
    psi,
    sum_of_products,
    taylor,
)
from .._algebra.rings import ComplexRing, Element, Ring
from .._problem.chain import DiagramProblem
from .._problem.diagram import Diagram, Vertex, degree, frobenius
from .._qsystem.grid import Grid

GaugePair = tuple[int, int]  # the polynomial p, to which a multiple of the lower polynomial q may be added


class Layout:
    """Coordinates: the coefficients of B_1..B_r, then those of F_1..F_r, then C by rows.

    The polynomials are numbered in that order, from 0.
    """

    def __init__(self, diagram: Diagram) -> None:
        self.arms, self.legs = frobenius(diagram)
        self.rank = r = len(self.arms)
        self.degrees = self.arms + self.legs
        *self.starts, self.constants = accumulate((d + 1 for d in self.degrees), initial=0)
        self.size = self.constants + r * r
        self.leading = [start + d for start, d in zip(self.starts, self.degrees)]
        # The gauge: no polynomial has a term in the leading power of a lower one of its kind.
        self.gauge = [(p, q) for first in (0, r) for p in range(first, first + r) for q in range(p + 1, first + r)]
        fixed = {*self.leading, *map(self.gauge_coordinate, self.gauge)}
        self.free = [index for index in range(self.size) if index not in fixed]
        cauchy = [fmpq(1, arm + leg + 1) for arm in self.arms for leg in self.legs]
        self.kappa = fmpq_mat(r, r, cauchy).det() if r else fmpq(1)

    def block(self, p: int) -> range:
        return range(self.starts[p], self.leading[p] + 1)

    def line(self, p: int) -> range:
        """The row of C that goes with a B, or the column that goes with an F."""
        r, first = self.rank, self.constants
        return range(first + p * r, first + p * r + r) if p < r else range(first + p - r, self.size, r)

    def gauge_coordinate(self, pair: GaugePair) -> int:
        p, q = pair
        return self.starts[p] + self.degrees[q]

    def odd_unknowns(self) -> list[bool]:
        """Which unknowns change sign under u → −u."""
        signs = [(d - power) % 2 == 1 for d in self.degrees for power in range(d + 1)]
        signs += [(arm + leg) % 2 == 0 for arm in self.arms for leg in self.legs]
        return [signs[index] for index in self.free]

    def expand(self, ring: Ring, unknowns: list[Element]) -> list[Element]:
        z = [ring.zero] * self.size
        for index in self.leading:
            z[index] = ring.one
        for index, x in zip(self.free, unknowns, strict=True):
            z[index] = x
        return z

    def fix_gauge(self, ring: Ring, z: list[Element], pairs: Iterable[GaugePair]) -> list[Element]:
        """The same solution without these terms. Each lower polynomial must be monic."""
        z = list(z)
        for p, q in pairs:
            factor = -z[self.gauge_coordinate((p, q))]
            for target, source in (*zip(self.block(p), self.block(q)), *zip(self.line(p), self.line(q))):
                z[target] = ring.dot([z[target], factor], [ring.one, z[source]])
        return z


@lru_cache(maxsize=4096)
def layout_of(diagram: Diagram) -> Layout:
    return Layout(diagram)


class Wronskian:
    """G and what follows from it, at given coordinates."""

    def __init__(self, layout: Layout, ring: Ring, z: list[Element]) -> None:
        self.layout, self.ring = layout, ring
        polynomials = [[z[index] for index in layout.block(p)] for p in range(2 * layout.rank)]
        self.b, self.f = polynomials[: layout.rank], polynomials[layout.rank :]
        self.g = [
            [[z[index], *psi(ring, multiply(ring, b, f))[1:]] for f, index in zip(self.f, layout.line(a))]
            for a, b in enumerate(self.b)
        ]

    def equations(self, right_side: list[tuple[Poly, Poly]]) -> list[Element]:
        """det G minus a sum of products, without the leading power, which agrees by construction."""
        pairs = laplace_terms(self.ring, self.g) + [(negate(x), y) for x, y in right_side]
        return sum_of_products(self.ring, pairs, len(self.layout.free))

    def transfer(self, complex_ring: ComplexRing, terms: int, sign: int = 1) -> Poly:
        """The first terms of t(u) = (i/κ) det [[G, B⁻], [F⁺, 0]]; with sign −1, the same for −i."""
        ring = complex_ring

        def lifted(p: Poly) -> Poly:
            return p if self.ring is ring else list(map(ring.real, p))

        def shifted(p: Poly, halves: int) -> Poly:
            x, y = taylor(self.ring, p, Fraction(0), Fraction(halves, 2), min(terms, len(p)))
            return [re + ring.i * im for re, im in zip(lifted(x), lifted(y))]

        rows = [[*(lifted(entry[:terms]) for entry in row), shifted(b, -sign)] for row, b in zip(self.g, self.b)]
        rows.append([*(shifted(f, sign) for f in self.f), []])
        factor = ring.number(fmpq(0), sign / self.layout.kappa)
        return [c * factor for c in determinant(ring, rows, terms)]

    def staircase(self, vertex: Vertex) -> Poly:
        """The monic Q[a,a] or Q[a+1,a], for a below the rank."""
        a, s = vertex
        arms, legs = self.layout.arms[s:], self.layout.legs[s:]
        rows = [row[s:] for row in self.g[s:]]
        leading = [[fmpq(1, arm + leg + 1) for leg in legs] for arm in arms]
        if a > s:
            rows = [self.f[s:], *([average(self.ring, entry) for entry in row] for row in rows[1:])]
            leading[0] = [fmpq(1)] * len(legs)
        q = determinant(self.ring, rows)
        return normalise(self.ring, q, len(q) - 1, fmpq_mat(leading).det())

    def grid(self, problem: DiagramProblem) -> Grid:
        stairs = [(s + step, s) for s in range(self.layout.rank + 1) for step in (0, 1)]
        inner = [vertex for vertex in stairs if degree(problem.diagram, vertex)]
        given = {vertex: self.staircase(vertex) for vertex in inner[1:]}
        return Grid(problem, self.ring, tuple(stairs[: len(inner) + 1]), given)
