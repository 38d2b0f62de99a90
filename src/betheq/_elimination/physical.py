"""The last test of a solution of the QQ-relations, for sites of more than one box.

The known factor of Q[a,s] must divide every function of its size, not only those on the diagram or on its wings.
For singular solutions that does not follow: seven sites (1,1) on 5,4,4,1 have 106 solutions but 105 states. The
whole condition is that of the flag system. For each row r of a block of sites, all minors of size N − r̄ + 1 of the
matrix f_a(x + p_j) vanish modulo φ(x). It holds for sites apart, and so in any limit.
"""

import secrets

from flint import fmpq

from .._algebra.polynomials import (
    Poly,
    add,
    average,
    determinant,
    difference,
    multiply,
    negate,
    scale,
    sum_of_products,
    taylor,
)
from .._algebra.reconstruction import holds
from .._algebra.rings import Complex, ComplexRing, ResidueRing, Ring
from .._chains.flags import last_equal_row, site_points
from .._problem.chain import BOX, site_kinds
from .._problem.diagram import Diagram, transpose
from .._problem.numbers import Point
from .._qsystem.base import residues
from .._qsystem.diagram_system import DiagramSystem
from .._qsystem.grid import Grid
from .._qsystem.orbit import Orbit, solution_of
from .._qsystem.wings import wing_remainders


def is_physical(system: DiagramSystem, orbit: Orbit) -> bool:
    """For an orbit that satisfies the QQ-relations, modulo random primes. False is a proof; True is nearly one."""
    if set(system.problem.sites) == {BOX}:
        return True

    def identities(ring: ResidueRing) -> bool:
        grid = system.functions(ring, residues(solution_of(orbit), ring)).grid
        return all(x == 0 for remainder in wing_remainders(grid) for x in remainder) and _has_flags(grid)

    return holds(orbit.polynomial, identities, system.stride)


def _has_flags(grid: Grid) -> bool:
    """In the rows of the diagram, or in its columns if those are fewer; transposing turns i into −i."""
    diagram = grid.problem.diagram
    by_columns = diagram[0] < len(diagram)
    rank = min(diagram[0], len(diagram))
    f = _basis(grid.ring, [grid.q((0, n) if by_columns else (n, 0)) for n in range(rank + 1)])
    for (site, theta), copies in site_kinds(grid.problem).items():
        shape = transpose(site) if by_columns else site
        for row in range(len(shape)):
            heights = [-p.im if by_columns else p.im for p in site_points(shape, row, rank)]
            places = [Point(theta.re, theta.im + height) for height in heights]
            if not _minors_vanish(grid.ring, f, places, _minor_size(shape, row, rank), copies):
                return False
    return True


def _minor_size(site: Diagram, row: int, rank: int) -> int:
    return rank - last_equal_row(site, row) + 1


def _minors_vanish(ring: Ring, f: list[Poly], places: list[Point], size: int, order: int) -> bool:
    """One random combination of the minors stands for all (Cauchy and Binet)."""
    with_i = ComplexRing(ring) if ring.i is None else ring

    def series(p: Poly, place: Point) -> Poly:
        x, y = taylor(ring, p, place.re, place.im, order)
        return list(map(Complex, x, y)) if ring.i is None else [ring.reduce(re + ring.i * im) for re, im in zip(x, y)]

    def mixed(over: Ring, polynomials: list[Poly], weights: list[fmpq]) -> Poly:
        total: Poly = []
        for p, weight in zip(polynomials, weights):
            total = add(over, total, scale(over, p, weight))
        return total

    rows = [mixed(ring, f, _random_weights(len(f))) for _ in range(size)]
    at_places = [[series(row, place) for place in places] for row in rows]
    columns = [_random_weights(len(places)) for _ in range(size)]
    matrix = [[mixed(with_i, values, weights) for weights in columns] for values in at_places]
    return all(x == with_i.zero for x in determinant(with_i, matrix, order))


def _random_weights(count: int) -> list[fmpq]:
    return [fmpq(secrets.randbits(60)) for _ in range(count)]


def _basis(ring: Ring, edge: list[Poly]) -> list[Poly]:
    """f_1..f_N such that edge[a] is the Casoratian of those after the a-th, by Jacobi's identity in reverse."""
    f = []
    for a in range(len(edge) - 1):
        p = edge[a]
        for b in range(a + 1, len(edge) - 1):
            p = _other_solution(ring, multiply(ring, p, edge[b + 1]), edge[b])
        f.append(p)
    return f


def _other_solution(ring: Ring, wronskian: Poly, g: Poly) -> Poly:
    """A polynomial p with (p⁺g⁻ − p⁻g⁺)/i equal to the given one: a triangular system."""
    mean, minus_slope = average(ring, g), negate(difference(ring, g))
    degree = len(g) - 1
    p, rest = [ring.zero] * (len(wronskian) - degree + 1), wronskian
    for power in reversed(range(len(p))):
        if power != degree:
            p[power] = rest[power + degree - 1] * ring.scalar(fmpq(1, power - degree))
            term = [ring.zero] * power + [-p[power]]
            pairs = [(rest, [ring.one]), (difference(ring, term), mean), (average(ring, term), minus_slope)]
            rest = sum_of_products(ring, pairs)
    return p
