"""A Galois orbit of solutions, with exact coefficients."""

from collections.abc import Callable
from functools import cached_property
from itertools import islice

from flint import acb

from .._algebra.exact import ExactNumber, derive, exact_one, height, value_at
from .._algebra.polynomials import Poly
from .._algebra.reconstruction import holds
from .._algebra.rings import Element, ResidueRing, Search, ball_ring
from .._algebra.roots import refine_root
from .._balls import Ball, precision
from .._combinatorics.diagram import Vertex
from .._errors import ComputationError
from .base import ExactSolution, QFunctions, QSystem, residues
from .full import Key, keys
from .packing import pack, unpack


class ExactOrbit:
    """Solutions that are conjugate over the rationals: one for each root θ of its polynomial."""

    def __init__(self, system: QSystem, solution: ExactSolution) -> None:
        self.system, self.solution, self.polynomial = system, solution, solution.polynomial
        self.energy, self.i = solution.energy, solution.i
        self._q: dict[Vertex, list[ExactNumber]] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return unpack_orbit, (self.system, pack(self.solution))

    @property
    def degree(self) -> int:
        return int(self.polynomial.degree())

    @cached_property
    def singular(self) -> bool:
        return self.system.is_singular(self.solution)

    def q(self, a: int | None = None, s: int = 0) -> list[ExactNumber]:
        vertex = self.system.read_vertex(a, s)
        if vertex not in self._q:
            lower = self.system.stored_q(self.solution, vertex)
            if lower is None:
                self._q[vertex] = self._derive(lambda functions: [functions.q(vertex)])[0]
            else:
                self._q[vertex] = [*lower, exact_one(self.polynomial)]
        return list(self._q[vertex])

    def q_system(self, n: int, m: int) -> dict[Key, list[ExactNumber]]:
        n, m = self.system.read_ranks(n, m)
        return dict(zip(keys(n, m), self._derive(lambda functions: list(functions.whole_system(n, m).values()))))

    def transfer(self) -> list[tuple[ExactNumber, ExactNumber]]:
        return list(zip(*self._derive(lambda functions: list(functions.transfer(0)))))

    def __repr__(self) -> str:
        return f"<Orbit of degree {self.degree}, {self.system}>"

    def _derive(self, compute: Callable[[QFunctions], list[Poly]]) -> list[list[ExactNumber]]:
        solution = self.solution
        sizes: list[int] = []

        def flat(ring: ResidueRing) -> list[Element]:
            polys = compute(self.system.functions(ring, residues(solution, ring)))
            sizes[:] = map(len, polys)
            return [c for poly in polys for c in poly]

        numbers = iter(derive(self.polynomial, flat, likely_height(self.system, solution)))
        return [list(islice(numbers, size)) for size in sizes]


def unpack_orbit(system: QSystem, data: bytes) -> ExactOrbit:
    return ExactOrbit(system, unpack(data))


def likely_height(system: QSystem, solution: ExactSolution) -> int:
    """A guess at the bits of a number that is derived from the coefficients."""
    numbers = [exact_one(solution.polynomial), *solution.coefficients]
    return max(height(number.numerator) for number in numbers) + 8 * system.size


def check_orbit(orbit: ExactOrbit, search: Search | None = None) -> None:
    """Substitutes the orbit into its equations and into the formula for the energy, modulo random primes."""
    system = orbit.system
    if not holds(orbit.polynomial, system.identities(orbit.solution), system.stride, search):
        raise ComputationError(
            f"an orbit of degree {orbit.degree} does not satisfy the QQ-relations, or has the wrong energy"
        )


def functions_at_root(orbit: ExactOrbit, theta: Ball, bits: int) -> QFunctions | None:
    """The solution at the root of f inside the ball, in balls; None if it belongs to −i."""
    root, working = refine_root(orbit.polynomial, theta, bits)
    with precision(working):
        if orbit.i is not None and not value_at(orbit.i, root).imag > 0:
            return None
        values = [value_at(c, root) for c in orbit.solution.coefficients]
    return orbit.system.functions(ball_ring(real=not isinstance(root, acb)), values)
