"""The Q-system of fundamental sites as L equations in L unknowns, over any ring.

    G[a,j] = Ψ(B_a F_j) + C[a,j]        det G = κ Q[0,0]

B_a and F_j are monic, with the arms and legs of the diagram as degrees (Chernyak, Leurent and
Volin, arXiv:2004.02865). With twists there is one diagram for each class of equal ones. Their B and F are pooled,
and C and the gauge exist only within a class.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate, combinations
from math import prod

from flint import fmpq, fmpq_mat

from ..._algebra.polynomials import (
    Poly,
    determinant,
    embed,
    gaussian_product,
    laplace_terms,
    multiply,
    negate,
    normalise,
    scale,
    sum_of_products,
    taylor,
)
from ..._algebra.rings import Complex, ComplexRing, Element, Ring
from ..._combinatorics.diagram import Diagram, Vertex, degree, frobenius
from ..._qsystem.problem import DiagramProblem
from ..._qsystem.qq_relations import Grid
from ..._reading.numbers import Point
from .shifts import Block, Shifts

Shape = tuple[Diagram, ...]  # one diagram, perhaps an empty one, for each class
GaugePair = tuple[int, int]  # the polynomial p, to which a multiple of the lower polynomial q may be added


class Arrangement:
    """Coordinates: the coefficients of B_1..B_r, then those of F_1..F_r, then C by rows.

    The polynomials are numbered in that order, from 0.
    """

    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        hooks = [frobenius(diagram) for diagram in shape]
        self.arms = tuple(arm for arms, _ in hooks for arm in arms)
        self.legs = tuple(leg for _, legs in hooks for leg in legs)
        self.rank = r = len(self.arms)
        self.degrees = self.arms + self.legs
        self.class_of = [c for c, (arms, _) in enumerate(hooks) for _ in arms]  # for each row, and each column, of G
        self.members = [[a for a in range(r) if self.class_of[a] == c] for c in range(len(shape))]
        *self.starts, first_constant = accumulate((d + 1 for d in self.degrees), initial=0)
        entries = [(a, j) for members in self.members for a in members for j in members]
        self.constants = {entry: index for index, entry in enumerate(entries, first_constant)}
        self.size = first_constant + len(entries)
        self.leading = [start + d for start, d in zip(self.starts, self.degrees)]
        # The gauge: no polynomial has a term in the leading power of a lower one of its kind and class.
        pairs = [pair for members in self.members for pair in combinations(members, 2)]
        self.gauge = pairs + [(r + p, r + q) for p, q in pairs]
        fixed = {*self.leading, *map(self.gauge_coordinate, self.gauge)}
        self.free = [index for index in range(self.size) if index not in fixed]
        self.kappa = prod((fmpq_mat(_cauchy(arms, legs)).det() for arms, legs in hooks if arms), start=fmpq(1))

    def block(self, p: int) -> range:
        return range(self.starts[p], self.leading[p] + 1)

    def line(self, p: int) -> list[int]:
        """The row of C that goes with a B, or the column that goes with an F."""
        members = self.members[self.class_of[p % self.rank]]
        if p < self.rank:
            return [self.constants[p, j] for j in members]
        return [self.constants[a, p - self.rank] for a in members]

    def gauge_coordinate(self, pair: GaugePair) -> int:
        p, q = pair
        return self.starts[p] + self.degrees[q]

    def odd_unknowns(self) -> list[bool]:
        """Which unknowns change sign under u → −u."""
        signs = [(d - power) % 2 == 1 for d in self.degrees for power in range(d + 1)]
        signs += [(self.arms[a] + self.legs[j]) % 2 == 0 for a, j in self.constants]
        return [signs[index] for index in self.free]

    def right_side(self, ring: Ring, thetas: Iterable[Point]) -> Poly:
        """κ Q[0,0]."""
        return scale(ring, embed(ring, gaussian_product(Counter(thetas))), self.kappa)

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


def _cauchy(arms: Sequence[int], legs: Sequence[int]) -> list[list[fmpq]]:
    """The leading coefficients of G within one class."""
    return [[fmpq(1, arm + leg + 1) for leg in legs] for arm in arms]


@lru_cache(maxsize=4096)
def layout_of(shape: Shape) -> Arrangement:
    return Arrangement(shape)


@dataclass(frozen=True)
class _Line:
    """A B with its row of G, or an F with its column."""

    polynomial: Poly
    twist_class: int
    index: int | None  # None for a power that only fills the place of a removed flavour


class Wronskian:
    """G and what follows from it, at given coordinates."""

    def __init__(self, layout: Arrangement, shifts: Shifts, ring: Ring, z: list[Element]) -> None:
        self.layout, self.shifts, self.ring = layout, shifts, ring
        self._z = z
        polynomials = [[z[index] for index in layout.block(p)] for p in range(2 * layout.rank)]
        self.b, self.f = polynomials[: layout.rank], polynomials[layout.rank :]
        self._rows = [_Line(b, layout.class_of[a], a) for a, b in enumerate(self.b)]
        self._columns = [_Line(f, layout.class_of[j], j) for j, f in enumerate(self.f)]
        self.g = [[self._new_entry(row, column) for column in self._columns] for row in self._rows]

    def _new_entry(self, row: _Line, column: _Line) -> Poly:
        product = multiply(self.ring, row.polynomial, column.polynomial)
        entry = self.shifts.psi(self.ring, product, (row.twist_class, column.twist_class))
        if row.index is not None and column.index is not None and row.twist_class == column.twist_class:
            entry[0] = self._z[self.layout.constants[row.index, column.index]]
        return entry

    def _entry(self, row: _Line, column: _Line) -> Poly:
        if row.index is None or column.index is None:
            return self._new_entry(row, column)
        return self.g[row.index][column.index]

    def unknowns(self) -> list[Element]:
        return [self._z[index] for index in self.layout.free]

    def equations(self, right_side: list[tuple[Poly, Poly]]) -> list[Element]:
        """det G minus a sum of products, without the leading power, which agrees by construction."""
        pairs = laplace_terms(self.ring, self.g) + [(negate(x), y) for x, y in right_side]
        return sum_of_products(self.ring, pairs, len(self.layout.free))

    def residuals(self, thetas: Iterable[Point]) -> list[Element]:
        """The equations for sites at these places."""
        return self.equations([(self.layout.right_side(self.ring, thetas), [self.ring.one])])

    def transfer(self, complex_ring: ComplexRing, terms: int, sign: int = 1) -> Poly:
        """The first terms of t(u) = (i/κ) det [[G, B⁻], [F⁺, 0]]; with sign −1, the same for −i."""
        ring = complex_ring

        def lifted(p: Poly) -> Poly:
            return p if self.ring is ring else list(map(ring.real, p))

        def shifted(p: Poly, halves: int, weight: Complex) -> Poly:
            p = self.shifts.in_u(self.ring, p)
            x, y = taylor(self.ring, p, Fraction(0), Fraction(halves, 2), min(terms, len(p)))
            return [(re + ring.i * im) * weight for re, im in zip(lifted(x), lifted(y))]

        matrix, last_row = [], []
        for b, f, entries, twist_class in zip(self.b, self.f, self.g, self.layout.class_of):
            b_weight, f_weight = self.shifts.weights(ring, twist_class)
            row = [lifted(self.shifts.in_u(self.ring, entry)[:terms]) for entry in entries]
            matrix.append([*row, shifted(b, -sign, b_weight)])
            last_row.append(shifted(f, sign, f_weight))
        factor = ring.number(fmpq(0), sign / self.layout.kappa)
        return [c * factor for c in determinant(ring, [*matrix, [*last_row, []]], terms)]

    def minor(self, removed: Sequence[Vertex]) -> Poly:
        """A multiple of the Q-function that lacks (a, s) rows and columns of each diagram.

        With d more columns than rows left, it is the determinant of A^d G below the rows A^(d−1−n) D^n F. These real
        combinations of averages and differences stand in for shifts. With more rows, B and F change places.
        """
        rows, columns = self._lines_left(removed)
        excess = abs(len(columns) - len(rows))
        entries = [
            [self._apply(self._entry(b, f), (b.twist_class, f.twist_class), excess, 0) for f in columns] for b in rows
        ]
        singles: list[tuple[Poly, Block]]
        if len(columns) >= len(rows):
            singles = [(f.polynomial, (None, f.twist_class)) for f in columns]
        else:
            singles = [(b.polynomial, (b.twist_class, None)) for b in rows]
            entries = list(map(list, zip(*entries)))
        border = [[self._apply(p, block, excess - 1 - n, n) for p, block in singles] for n in range(excess)]
        # Any higher powers cancel.
        terms = sum(map(degree, self.layout.shape, removed)) + 1
        return determinant(self.ring, border + entries, terms) if singles else [self.ring.one]

    def _lines_left(self, removed: Sequence[Vertex]) -> tuple[list[_Line], list[_Line]]:
        """Each class has a − s more columns than rows. Past the diagonal of its diagram, 1, u, u², … make that up."""
        layout, rows, columns = self.layout, [], []
        for c, (a, s) in enumerate(removed):
            members = list(enumerate(layout.members[c]))
            own_rows = [self._rows[p] for n, p in members[a:] if layout.arms[p] + n >= s]
            own_columns = [self._columns[p] for n, p in members[s:] if layout.legs[p] + n >= a]
            lacking = (a - s) - (len(own_columns) - len(own_rows))
            powers = [_Line([self.ring.zero] * n + [self.ring.one], c, None) for n in range(abs(lacking))]
            rows += own_rows + powers if lacking < 0 else own_rows
            columns += own_columns + powers if lacking > 0 else own_columns
        return rows, columns

    def _apply(self, p: Poly, block: Block, averages: int, differences: int) -> Poly:
        for operation in [self.shifts.difference] * differences + [self.shifts.average] * averages:
            p = operation(self.ring, p, block)
        return p

    def staircase(self, vertex: Vertex) -> Poly:
        """The monic Q[a,a] or Q[a+1,a] of a single diagram, for a below the rank. It takes no division."""
        a, s = vertex
        leading = _cauchy(self.layout.arms[s:], self.layout.legs[s:])
        if a > s:
            leading[0] = [fmpq(1)] * len(leading)
        q = self.minor([vertex])
        return normalise(self.ring, q, len(q) - 1, fmpq_mat(leading).det())

    def grid(self, problem: DiagramProblem) -> Grid:
        stairs = [(s + step, s) for s in range(self.layout.rank + 1) for step in (0, 1)]
        inner = [vertex for vertex in stairs if degree(problem.diagram, vertex)]
        given = {vertex: self.staircase(vertex) for vertex in inner[1:]}
        return Grid(problem, self.ring, tuple(stairs[: len(inner) + 1]), given)
