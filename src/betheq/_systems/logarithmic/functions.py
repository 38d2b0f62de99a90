"""The Q-functions of a state whose real roots are known. Those of its levels are products, and the others follow."""

from abc import abstractmethod
from functools import cached_property
from typing import TypeVar

from flint import acb, acb_poly, arb, arb_mat, arb_poly, fmpq

from ..._algebra.polynomials import Poly
from ..._algebra.rings import Element
from ..._algebra.roots import root_order, sort_roots
from ..._balls import may_vanish
from ..._combinatorics.diagram import Vertex
from ..._errors import InputError
from ..._qsystem.base import QFunctions
from ..._qsystem.full import Key
from .residuals import residuals
from .solver import RealRoots

AnyPoly = TypeVar("AnyPoly", arb_poly, acb_poly)
U = acb_poly([0, 1])


def product(factors: list[AnyPoly]) -> AnyPoly:
    """Multiplies in a balanced tree, because FLINT multiplies long polynomials quickly."""
    if len(factors) == 1:
        return factors[0]
    middle = len(factors) // 2
    return product(factors[:middle]) * product(factors[middle:])


def moved(halves: int) -> acb_poly:
    """u + halves·i/2."""
    return acb_poly([acb(0, fmpq(halves, 2)), 1])


def quotient(top: acb_poly, bottom: acb_poly) -> acb_poly:
    """Where the division leaves no remainder. It is not finite if the leading ball of `bottom` holds 0."""
    if may_vanish(bottom[bottom.degree()]):
        return acb_poly([acb("nan")])
    exact_part: acb_poly = top // bottom
    return exact_part


def parts(p: acb_poly) -> tuple[Poly, Poly]:
    return [c.real for c in p.coeffs()], [c.imag for c in p.coeffs()]


def monic(p: Poly) -> Poly:
    return [*(c / p[-1] for c in p[:-1]), arb(1)]


def combination(columns: list[Poly], target: Poly) -> Poly:
    """The factors with which the columns add up to the target. There are more equations, and they are consistent."""
    rows = len(target)
    transposed = arb_mat([[*column, *[0] * rows][:rows] for column in columns])
    normal = transposed * transposed.transpose()
    return list(normal.solve(transposed * arb_mat(rows, 1, target), nonstop=True).entries())


def triangular_combination(columns: list[Poly], target: Poly) -> Poly:
    """The same where each column has one more power than the one before, and the last has those of the target."""
    rest, factors = arb_poly(target), []
    for power, column in zip(reversed(range(len(target))), reversed(columns)):
        factors.append(rest[power] / column[power])
        rest -= arb_poly(column) * factors[-1]
    return factors[::-1]


def check_gl2(excess: int) -> None:
    if excess not in (0, 2):
        raise InputError("this chain has only its own transfer matrix, of gl(2); leave n and m out")


class RealFunctions(QFunctions):
    def __init__(self, solver: RealRoots, point: list[arb]) -> None:
        self.solver, self.point = solver, point
        self.levels = dict(zip(solver.level_vertices(), solver.equations.split(point)))

    @abstractmethod
    def elsewhere(self, vertex: Vertex) -> Poly:
        """The Q-function of a vertex that is no level."""

    def coefficients(self) -> list[Element]:
        return self.point

    def q(self, vertex: Vertex) -> Poly:
        return self._polynomials[vertex].coeffs() if vertex in self.levels else self.elsewhere(vertex)

    def unknown(self, vertex: Vertex) -> Poly:
        return [arb(1)] if vertex == (0, 0) else self.q(vertex)

    def shifted(self, vertex: Vertex, halves: int) -> acb_poly:
        """Q(u + halves·i/2), from its roots, which cancels fewer digits."""
        factors = [moved(halves) - u for u in self.zeros(vertex)]
        return product(factors)

    def zeros(self, vertex: Vertex) -> list[arb]:
        """The zeros of the polynomial of a level."""
        roots = self.levels[vertex]
        return [*(-u for u in reversed(roots)), *roots] if self.solver.equations.is_open else roots

    def shown(self, vertex: Vertex) -> list[arb]:
        """The same roots as users see them."""
        return self.zeros(vertex)

    def roots(self, vertex: Vertex) -> list[acb] | None:
        return sort_roots(list(map(acb, self.shown(vertex)))) if vertex in self.levels else super().roots(vertex)

    def known_residuals(self, vertex: Vertex) -> list[acb] | None:
        """The two sides of an equation differ by the factor e^(2iF), for the residual F of its logarithm."""
        if vertex not in self.levels:
            return None
        differences = [1 - acb(0, 2 * x).exp() for x in self._residuals[vertex]]
        if self.solver.equations.is_open:
            differences = [*(z.conjugate() for z in reversed(differences)), *differences]
        pairs = sorted(zip(map(acb, self.shown(vertex)), differences), key=lambda pair: root_order(pair[0]))
        return [difference for _, difference in pairs]

    @cached_property
    def _residuals(self) -> dict[Vertex, list[arb]]:
        equations = self.solver.equations
        return dict(zip(self.levels, equations.split(residuals(equations, self.point))))

    @cached_property
    def _polynomials(self) -> dict[Vertex, arb_poly]:
        return {vertex: self._polynomial(self.zeros(vertex)) for vertex in self.levels}

    def _polynomial(self, zeros: list[arb]) -> arb_poly:
        if not self._is_symmetric:
            return product([arb_poly([-u, 1]) for u in zeros])
        # Odd powers would cancel hundreds of digits on a long chain.
        pairs = [arb_poly([-u * u, 0, 1]) for u in zeros[: len(zeros) // 2]]
        return product([*pairs, arb_poly([0, 1] if len(zeros) % 2 else [1])])

    @cached_property
    def _is_symmetric(self) -> bool:
        """Without a twist, u → −u gives a solution. If its balls meet these, it is this one."""
        equations = self.solver.equations
        if equations.is_open:
            return True
        if equations.twist is not None or equations.geometry.delta != 1:
            return False
        return all(u.overlaps(-v) for roots in self.levels.values() for u, v in zip(roots, reversed(roots)))


class CompletedFunctions(RealFunctions):
    """Where the chain's own Q-system builds all the rest from the polynomials of the levels."""

    @abstractmethod
    def complete(self) -> QFunctions: ...

    @cached_property
    def _others(self) -> QFunctions:
        return self.complete()

    def elsewhere(self, vertex: Vertex) -> Poly:
        return self._others.q(vertex)

    def unknown(self, vertex: Vertex) -> Poly:
        return self.q(vertex) if vertex in self.levels else self._others.unknown(vertex)

    def whole_system(self, n: int, m: int) -> dict[Key, Poly]:
        return self._others.whole_system(n, m)

    def transfer(self, excess: int) -> tuple[Poly, Poly]:
        return self._others.transfer(excess)
