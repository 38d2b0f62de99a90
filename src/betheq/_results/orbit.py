"""A Galois orbit of solutions, with exact coefficients."""

from collections.abc import Callable
from functools import cached_property
from itertools import islice
from typing import Any

from flint import acb, fmpq_poly, fmpz, fmpz_poly

from .._algebra.balls import Ball, precision
from .._algebra.exact import ExactNumber, derive, height
from .._algebra.polynomials import Poly
from .._algebra.reconstruction import holds
from .._algebra.rings import Element, ResidueRing, Ring, Search, ball_ring
from .._algebra.roots import refine_root
from .._errors import ComputationError
from .._problem.chain import Problem, read_vertex, unknown_degree
from .._problem.diagram import Vertex, boxes, degree
from .._problem.paths import Path, stored_path
from .._qsystem import full
from .._qsystem.grid import Grid
from .._qsystem.observables import carrier_series, energy_fraction, singular_points, singular_value
from .._qsystem.transfer import transfer
from .._qsystem.wings import wing_remainders


def satisfies_relations(grid: Grid) -> bool:
    """Whether the QQ-relation holds on every box, also of the wings, in a ring with exact arithmetic."""
    ring = grid.ring
    if ring.i is not None and ring.reduce(ring.i * ring.i + ring.one) != 0:
        return False
    on_boxes = all(x == 0 for box in boxes(grid.problem.diagram) for x in grid.remainder(box))
    return on_boxes and all(x == 0 for remainder in wing_remainders(grid) for x in remainder)


def vanishing_order(problem: Problem, f: fmpz_poly, carrier: list[ExactNumber]) -> int:
    """The exact order of the zero of the momentum-carrying q at iS/2, given its lower coefficients."""
    # Taylor coefficients are linear in those of q, so the numerators alone decide.
    ring = Ring(fmpq_poly(f.derivative()))
    q = [*(c.numerator for c in carrier), ring.one]
    return next(n for n in range(len(q)) if any(part[n] != 0 for part in carrier_series(problem, ring, q, n + 1)))


class Orbit:
    """Solutions that are conjugate over the rationals: one for each root θ of `polynomial`.

    Where the sites' own factors are not real, the field also holds `i`, and the solutions are the
    roots at which that number is +i.
    """

    def __init__(
        self,
        problem: Problem,
        polynomial: fmpz_poly,
        path: Path,
        coefficients: list[ExactNumber],
        energy: ExactNumber | None,
        i: ExactNumber | None = None,
    ) -> None:
        self._problem, self._path, self._coefficients = problem, path, coefficients
        self._one = ExactNumber(polynomial, fmpq_poly(polynomial.derivative()))
        self.energy, self.i = energy, i
        self._q: dict[Vertex, list[ExactNumber]] = {}
        self._off_path: dict[Vertex, list[ExactNumber]] = {}

    @property
    def polynomial(self) -> fmpz_poly:
        """The irreducible f."""
        return self._one.polynomial

    @property
    def degree(self) -> int:
        return int(self.polynomial.degree())

    @cached_property
    def singular(self) -> bool:
        """Decided exactly; it is the same for all conjugates."""
        problem, f = self._problem, self.polynomial
        if problem._local:
            return self._order > 0
        # The test is quadratic in the coefficients: with all of them over f', only numerators matter.
        q = [c.numerator for c in (*self._lower(problem._carrier), self._one)]
        if self.i is None:
            return any(singular_value(Ring(q[-1]), q, z) % f == 0 for z in singular_points(problem))
        exact = [*self._lower(problem._carrier), self._one]
        return not all(singular_value(Ring(self._one, self.i), exact, z) for z in singular_points(problem))

    def q(self, a: int | None = None, s: int = 0) -> list[ExactNumber]:
        """The coefficients of the monic Q[a,s], lowest power first; by default the momentum-carrying one."""
        vertex = read_vertex(self._problem, a, s)
        if vertex not in self._q:
            if vertex in self._path and unknown_degree(self._problem, vertex) == degree(self._problem.diagram, vertex):
                self._q[vertex] = [*self._lower(vertex), self._one]
            else:
                self._q[vertex] = self._derive(lambda grid: [grid.q(vertex)])[0]
        return list(self._q[vertex])

    def q_system(self, n: int, m: int) -> dict[full.Key, list[ExactNumber]]:
        """All monic Q_{A|J} of gl(n|m), under keys (A, J) such as ((1,), ()); see `State.q_system`."""
        n, m = full.read_ranks(self._problem.diagram, n, m)
        return dict(zip(full.keys(n, m), self._derive(lambda grid: full.q_system(grid, n, m))))

    def transfer(self) -> list[tuple[ExactNumber, ExactNumber]]:
        """The coefficients x + i·y of t(u) as pairs (x, y), lowest power first; see `State.transfer`."""
        return list(zip(*self._derive(lambda grid: list(transfer(grid, 0)))))

    def __repr__(self) -> str:
        return f"<Orbit of degree {self.degree}, {self._problem}>"

    def _lower(self, vertex: Vertex) -> list[ExactNumber]:
        """The coefficients of the unknown part of Q[vertex], without the leading 1."""
        if vertex not in self._path:
            if vertex not in self._off_path:
                self._off_path[vertex] = self._derive(lambda grid: [grid.unknown(vertex)[:-1]])[0]
            return self._off_path[vertex]
        sizes = [unknown_degree(self._problem, v) for v in self._path[: self._path.index(vertex) + 1]]
        return self._coefficients[sum(sizes[:-1]) : sum(sizes)]

    def _on_stored_path(self) -> list[ExactNumber]:
        """The coefficients on the path that is the same for all orbits, whichever path this one was read on."""
        return [c for vertex in stored_path(self._problem) for c in self._lower(vertex)]

    @cached_property
    def _order(self) -> int:
        return vanishing_order(self._problem, self.polynomial, self._lower(self._problem._carrier))

    def _residues(self, ring: ResidueRing) -> Grid:
        ring.i = None if self.i is None else ring.fraction(self.i.numerator)
        values = (ring.fraction(c.numerator) for c in self._coefficients)
        return Grid.from_coefficients(self._problem, ring, self._path, values)

    def _derive(self, compute: Callable[[Grid], list[Poly]]) -> list[list[ExactNumber]]:
        sizes: list[int] = []

        def flat(ring: ResidueRing) -> list[Element]:
            polys = compute(self._residues(ring))
            sizes[:] = map(len, polys)
            return [c for poly in polys for c in poly]

        guess = max(height(c.numerator) for c in (self._one, *self._coefficients)) + 8 * sum(self._problem.diagram)
        numbers = iter(derive(self.polynomial, flat, guess))
        return [list(islice(numbers, size)) for size in sizes]

    def _check(self, search: Search | None = None) -> None:
        """Substitutes the orbit into the QQ-relation of every box, and into the formula for the energy."""

        def identities(ring: ResidueRing) -> bool:
            grid = self._residues(ring)
            if self.energy is not None:
                top, bottom = energy_fraction(self._problem, ring, grid.unknown(self._problem._carrier), self._order)
                if ring.reduce(ring.fraction(self.energy.numerator) * bottom) != top:
                    return False
            return satisfies_relations(grid)

        # The field holds cos p and sin p, so f has roots mostly modulo primes ≡ 1 mod 4L.
        if not holds(self.polynomial, identities, 4 * self._problem.length, search):
            raise ComputationError(
                f"an orbit of degree {self.degree} does not satisfy the QQ-relations, or has the wrong energy"
            )

    def _balls(self, theta: Ball, bits: int) -> Grid | None:
        """The solution at the root of f inside the ball; None if it belongs to −i."""
        root, working = refine_root(self.polynomial, theta, bits)
        with precision(working):
            if self.i is not None and not self.i._at(root).imag > 0:
                return None
            values = [c._at(root) for c in self._on_stored_path()]
        ring = ball_ring(not isinstance(root, acb))
        return Grid.from_coefficients(self._problem, ring, stored_path(self._problem), values)

    def _mirror(self) -> "Orbit":
        """The image under u → −u."""
        sizes = [unknown_degree(self._problem, vertex) for vertex in self._path]
        odd = [(size - power) % 2 for size in sizes for power in range(size)]
        mirrored = [-c if flip else c for c, flip in zip(self._coefficients, odd)]
        return Orbit(self._problem, self.polynomial, self._path, mirrored, self.energy)

    def _to_json(self) -> dict[str, Any]:
        def number(x: ExactNumber | None) -> dict[str, Any] | None:
            if x is None:
                return None
            return {"numerator": list(map(str, x.numerator.numer().coeffs())), "denominator": str(x.numerator.denom())}

        return {
            "polynomial": list(map(str, self.polynomial.coeffs())),
            "path": list(map(list, self._path)),
            "coefficients": list(map(number, self._coefficients)),
            "energy": number(self.energy),
            "i": number(self.i),
        }

    @classmethod
    def _from_json(cls, problem: Problem, data: dict[str, Any]) -> "Orbit":
        f = fmpz_poly(list(map(fmpz, data["polynomial"])))

        def number(x: dict[str, Any]) -> ExactNumber:
            return ExactNumber(f, fmpq_poly(fmpz_poly(list(map(fmpz, x["numerator"]))), fmpz(x["denominator"])))

        energy, i = (None if data[key] is None else number(data[key]) for key in ("energy", "i"))
        path = tuple((a, s) for a, s in data["path"])
        return cls(problem, f, path, list(map(number, data["coefficients"])), energy, i)
