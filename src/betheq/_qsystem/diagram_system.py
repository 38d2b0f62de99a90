"""The Q-system on a Young diagram, for any sites and inhomogeneities."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from flint import fmpq_poly

from .._algebra.exact import ExactNumber, exact_one
from .._algebra.polynomials import Poly
from .._algebra.rings import Element, ResidueRing, Ring
from .._balls import Ball
from .._combinatorics import diagram
from .._combinatorics.diagram import Vertex, boxes
from .._reading.numbers import Point
from . import full, paths
from . import problem as chain
from .base import ExactSolution, QFunctions, QSystem, residues
from .observables import carrier_series, energy_fraction, from_carrier, singular_points, singular_value, transfer
from .paths import Path
from .problem import DiagramProblem, has_local_hamiltonian, self_conjugate, site_kinds, unknown_degree
from .qq_relations import Grid


def satisfies_relations(grid: Grid) -> bool:
    """Whether the QQ-relation holds on every box, in a ring with exact arithmetic."""
    ring = grid.ring
    if ring.i is not None and ring.reduce(ring.i * ring.i + ring.one) != 0:
        return False
    return all(x == 0 for box in boxes(grid.problem.diagram) for x in grid.remainder(box))


@dataclass(frozen=True)
class GridFunctions(QFunctions):
    grid: Grid

    def coefficients(self) -> list[Element]:
        return self.grid.coefficients(paths.stored_path(self.grid.problem))

    def q(self, vertex: Vertex) -> Poly:
        return self.grid.q(vertex)

    def unknown(self, vertex: Vertex) -> Poly:
        return self.grid.unknown(vertex)

    def whole_system(self, n: int, m: int) -> dict[full.Key, Poly]:
        return dict(zip(full.keys(n, m), full.q_system(self.grid, n, m)))

    def transfer(self, excess: int) -> tuple[Poly, Poly]:
        return transfer(self.grid, excess)


class EnergyLevel(NamedTuple):
    energy: Ball
    momentum: int | None  # None if the balls were too wide to tell


class DiagramSystem(QSystem):
    """An exact solution keeps the unknown parts of the Q[a,s] on `path`, lowest power first, without the leading 1."""

    def __init__(self, problem: DiagramProblem) -> None:
        self.problem = problem
        self.carrier = chain.carrier(problem)
        self.size, self.stride = sum(problem.diagram), 4 * problem.length  # the fields hold cos p and sin p
        self.has_levels = has_local_hamiltonian(problem)
        # The known roots of a rectangle at a real place come in conjugate pairs.
        lopsided = {site for site, theta in site_kinds(problem) if theta.im or len(set(site)) > 1}
        corners = {box for site in lopsided for box in boxes(site)}
        has_real_factors = all(self_conjugate(self.known_roots(vertex)) for vertex in corners)
        # A site that is no rectangle differs from its conjugate, even where the known factors happen to be real.
        self.needs_i = not has_real_factors or any(len(set(site)) > 1 for site in lopsided)
        self.may_lack_i = has_real_factors
        self.is_rational = not lopsided or self_conjugate(self.known_roots((0, 0)))
        # Inhomogeneities of h bits can lie 2^−h from a singular state or a collision, and the Bethe equations
        # multiply L such distances. Twice that is a margin, not a proved bound.
        heights = (sum((x.numerator * x.denominator).bit_length() for x in z) for _, z in site_kinds(problem))
        self.input_bits = 2 * problem.length * max(heights)

    @cached_property
    def path(self) -> Path:  # type: ignore[override]
        """It is found on request, for a job that is refused does not need it."""
        return paths.stored_path(self.problem)

    def __reduce__(self) -> tuple[object, ...]:
        return diagram_system, (self.problem,)

    def __str__(self) -> str:
        return str(self.problem)

    def read_vertex(self, a: object, s: object) -> Vertex:
        return chain.read_vertex(self.problem, a, s)

    def read_path(self, value: object) -> Path:
        return paths.read_path(self.problem, value)

    def read_ranks(self, n: object, m: object) -> tuple[int, int]:
        return full.read_ranks(self.problem.diagram, n, m)

    def degree(self, vertex: Vertex) -> int:
        return diagram.degree(self.problem.diagram, vertex)

    def known_roots(self, vertex: Vertex) -> Counter[Point]:
        return chain.known_roots(self.problem, vertex)

    def coefficient_count(self, path: Path) -> int:
        return paths.unknown_count(self.problem, path)

    def functions(self, ring: Ring, coefficients: list[Element]) -> GridFunctions:
        return GridFunctions(Grid.from_coefficients(self.problem, ring, self.path, coefficients))

    def odd_coefficients(self) -> list[bool]:
        """Which of the stored coefficients change sign under u → −u."""
        degrees = [unknown_degree(self.problem, vertex) for vertex in self.path]
        return [(degree - power) % 2 == 1 for degree in degrees for power in range(degree)]

    def stored_q(self, solution: ExactSolution, vertex: Vertex) -> list[ExactNumber] | None:
        if vertex in self.path and not self.known_roots(vertex):
            return self._unknown_part(solution, vertex)
        return None

    def identities(self, solution: ExactSolution) -> Callable[[ResidueRing], bool]:
        order = self._vanishing_order(solution) if self.has_levels else 0

        def hold(ring: ResidueRing) -> bool:
            grid = self.functions(ring, residues(solution, ring)).grid
            if solution.energy is not None:
                top, bottom = energy_fraction(self.problem, ring, grid.unknown(self.carrier), order)
                if ring.reduce(ring.fraction(solution.energy.numerator) * bottom) != top:
                    return False
            return satisfies_relations(grid)

        return hold

    def energy_finder(self, solution: ExactSolution) -> Callable[[ResidueRing], list[Element]]:
        """For a solution that does not know its energy yet."""
        order = self._vanishing_order(solution)

        def energy(ring: ResidueRing) -> list[Element]:
            q = self.functions(ring, residues(solution, ring)).unknown(self.carrier)
            top, bottom = energy_fraction(self.problem, ring, q, order)
            return [ring.reduce(top * ring.inverse(bottom))]

        return energy

    def is_singular(self, solution: ExactSolution) -> bool:
        if self.has_levels:
            return self._vanishing_order(solution) > 0
        one, points = exact_one(solution.polynomial), singular_points(self.problem)
        q = [*self._unknown_part(solution, self.carrier), one]
        if solution.i is not None:
            return not all(singular_value(Ring(one, solution.i), q, z) for z in points)
        # The test is quadratic in the coefficients: with all of them over f', only numerators matter.
        numerators = [c.numerator for c in q]
        return any(singular_value(Ring(one.numerator), numerators, z) % solution.polynomial == 0 for z in points)

    def level_reader(self, solution: ExactSolution) -> Callable[[QFunctions], EnergyLevel]:
        """Reads the energy and the momentum from the balls at one root of a solution that has an energy."""
        order = self._vanishing_order(solution)
        return lambda functions: EnergyLevel(*from_carrier(self.problem, functions.unknown(self.carrier), order))

    def _unknown_part(self, solution: ExactSolution, vertex: Vertex) -> list[ExactNumber]:
        if vertex not in self.path:  # beyond the diagram
            return []
        start = sum(unknown_degree(self.problem, earlier) for earlier in self.path[: self.path.index(vertex)])
        return solution.coefficients[start : start + unknown_degree(self.problem, vertex)]

    def _vanishing_order(self, solution: ExactSolution) -> int:
        """The exact order of the zero of the momentum-carrying q at iS/2."""
        # Taylor coefficients are linear in those of q, so the numerators alone decide.
        ring = Ring(fmpq_poly(solution.polynomial.derivative()))
        q = [*(c.numerator for c in self._unknown_part(solution, self.carrier)), ring.one]
        order = 0
        while all(part[order] == 0 for part in carrier_series(self.problem, ring, q, order + 1)):
            order += 1
        return order


@lru_cache(maxsize=4096)
def diagram_system(problem: DiagramProblem) -> DiagramSystem:
    return DiagramSystem(problem)
