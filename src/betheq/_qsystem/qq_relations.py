"""The QQ-relation of Marboe and Volin (arXiv:1608.06504), on each box of a Young diagram:

    Q[a+1,s] Q[a,s+1] ∝ Q[a+1,s+1]⁺ Q[a,s]⁻ − Q[a+1,s+1]⁻ Q[a,s]⁺,        with f^±(u) = f(u ± i/2).

The paper's recipe: all Q[a,s] from those on one path, by quotients, in any ring.
"""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

from flint import fmpq

from .._algebra.polynomials import (
    Gaussian,
    Poly,
    add,
    average,
    difference,
    divide,
    embed,
    gaussian_product,
    multiply,
    normalise,
    scale,
    subtract,
)
from .._algebra.rings import Element, Ring
from .._combinatorics.diagram import Vertex, degree
from .._reading.numbers import Point
from .paths import Path
from .problem import DiagramProblem, known_roots, unknown_degree


def shifted_roots(problem: DiagramProblem, vertex: Vertex, halves: int) -> Counter[Point]:
    """The known roots of Q[vertex](u + halves·i/2)."""
    return Counter({z.shifted(-halves): n for z, n in known_roots(problem, vertex).items()})


@lru_cache(maxsize=4096)
def known_factor(problem: DiagramProblem, vertex: Vertex) -> Gaussian:
    return gaussian_product(known_roots(problem, vertex))


@lru_cache(maxsize=4096)
def _box_roots(problem: DiagramProblem, box: Vertex) -> list[Counter[Point]]:
    """Those of k, P⁺ and P⁻ below."""
    a, s = box
    sides = [shifted_roots(problem, (a + 1, s + 1), h) + shifted_roots(problem, box, -h) for h in (1, -1)]
    left = known_roots(problem, (a + 1, s)) + known_roots(problem, (a, s + 1))
    common = left & sides[0] & sides[1]
    return [roots - common for roots in (left, *sides)]


@lru_cache(maxsize=4096)
def _box_factors(problem: DiagramProblem, box: Vertex) -> tuple[Gaussian, Gaussian, Gaussian]:
    """With common known factors cancelled, the relation on a box reads

        k q[a+1,s] q[a,s+1] ∝ P⁺ q[a+1,s+1]⁺ q[a,s]⁻ − P⁻ q[a+1,s+1]⁻ q[a,s]⁺

    for the unknown parts q. Gives k, (P⁺ + P⁻)/2 and (P⁺ − P⁻)/2i.
    """
    k, (x1, y1), (x2, y2) = map(gaussian_product, _box_roots(problem, box))
    return k, ((x1 + x2) / 2, (y1 + y2) / 2), ((y1 - y2) / 2, (x2 - x1) / 2)


class Grid:
    """Q[a,s] = known factor × unknown monic part, with the unknown parts given along a path."""

    def __init__(self, problem: DiagramProblem, ring: Ring, path: Path, given: dict[Vertex, Poly]) -> None:
        self.problem, self.ring, self._path = problem, ring, path
        self._unknown = {vertex: given.get(vertex, [ring.one]) for vertex in path}
        self._remainders: dict[Vertex, Poly] = {}
        self._parts: dict[Vertex, tuple[Poly, Poly]] = {}

    @classmethod
    def from_coefficients(cls, problem: DiagramProblem, ring: Ring, path: Path, values: Iterable[Element]) -> "Grid":
        """From the coefficients below the leading ones, vertex by vertex, lowest power first."""
        rest = iter(values)
        given = {v: [*(next(rest) for _ in range(unknown_degree(problem, v))), ring.one] for v in path}
        return cls(problem, ring, path, given)

    def coefficients(self, path: Path) -> list[Element]:
        """The inverse of `from_coefficients`, on any path."""
        return [c for vertex in path for c in self.unknown(vertex)[:-1]]

    def q(self, vertex: Vertex) -> Poly:
        return multiply(self.ring, embed(self.ring, known_factor(self.problem, vertex)), self.unknown(vertex))

    def unknown(self, vertex: Vertex) -> Poly:
        # A stack, because the chain of quotients is as long as the diagram.
        pending = [vertex]
        while pending:
            a, s = pending[-1]
            if (a, s) not in self._unknown and not unknown_degree(self.problem, (a, s)):
                self._unknown[a, s] = [self.ring.one]
            if (a, s) in self._unknown:
                pending.pop()
                continue
            box = (a - 1, s) if self._beyond((a, s)) else (a, s - 1)
            missing = [v for v in self._inputs(box) if v not in self._unknown]
            pending += missing
            if not missing:
                self._unknown[a, s] = self._divide(box)
        return self._unknown[vertex]

    def remainder(self, box: Vertex) -> Poly:
        """The coefficients that vanish exactly when the QQ-relation holds on this box."""
        if box not in self._remainders:
            divisor_degree = unknown_degree(self.problem, self._inputs(box)[2])
            if not divisor_degree and not _box_roots(self.problem, box)[0]:
                return []
            self._divide(box)
        return self._remainders[box]

    def _beyond(self, vertex: Vertex) -> bool:
        """Whether the vertex lies on the side of the path with larger a."""
        return vertex[0] > self._path[min(sum(vertex), len(self._path) - 1)][0]

    def _inputs(self, box: Vertex) -> tuple[Vertex, Vertex, Vertex]:
        """The two corners of the Wronskian, and the divisor."""
        a, s = box
        return box, (a + 1, s + 1), (a, s + 1) if self._beyond((a + 1, s)) else (a + 1, s)

    def _shift_parts(self, vertex: Vertex) -> tuple[Poly, Poly]:
        """x and y with q^± = x ± i·y."""
        if vertex not in self._parts:
            ring, q = self.ring, self.unknown(vertex)
            self._parts[vertex] = average(ring, q), scale(ring, difference(ring, q), fmpq(1, 2))
        return self._parts[vertex]

    def _divide(self, box: Vertex) -> Poly:
        ring, diagram = self.ring, self.problem.diagram
        near, far, other = self._inputs(box)
        (x0, y0), (x1, y1) = self._shift_parts(near), self._shift_parts(far)
        k, even, odd = (embed(ring, factor) for factor in _box_factors(self.problem, box))
        # q[far]⁺ q[near]⁻ = re + i·im, and the right-hand side is 2i (even·im + odd·re).
        total = multiply(ring, even, subtract(ring, multiply(ring, y1, x0), multiply(ring, x1, y0)))
        if odd:
            re = add(ring, multiply(ring, x1, x0), multiply(ring, y1, y0))
            total = add(ring, total, multiply(ring, odd, re))
        leading = fmpq(degree(diagram, far) - degree(diagram, near), 2)
        total = normalise(ring, total, len(even) + len(x0) + len(x1) - 4, leading)
        quotient, self._remainders[box] = divide(ring, total, multiply(ring, k, self.unknown(other)))
        return quotient
