"""Whether a solution of the QQ-relations is a state, as far as the solution alone can tell.

The known factor of Q[a,s] must divide every function of its size, not only those on the diagram or on its wings.
For singular solutions that does not follow: seven sites (1,1) on 5,4,4,1 have 106 solutions but 105 states. The
whole condition is that of the flag system. For each row r of a block of sites, all minors of size N − r̄ + 1 of the
matrix f_a(x + p_j) vanish modulo φ(x). That holds for sites apart, and so in any limit: it is necessary.

It is not sufficient where different sites share a point, for one zero can then serve two sites. Nor is it where the
rank of the matrix drops further, for its minors then vanish to a higher order by themselves.
"""

import secrets
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial
from itertools import combinations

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
from .._combinatorics.diagram import Diagram, transpose
from .._qsystem.base import residues
from .._qsystem.diagram_system import DiagramSystem
from .._qsystem.orbit import ExactOrbit
from .._qsystem.problem import BOX, DiagramProblem, site_kinds
from .._qsystem.qq_relations import Grid
from .._qsystem.wings import last_equal_row, site_points, wing_remainders
from .._reading.numbers import Point


class Verdict(Enum):
    STATE = auto()
    NO_STATE = auto()
    UNDECIDED = auto()  # only the chain with its sites apart can tell


def verdict_on(system: DiagramSystem, orbit: ExactOrbit) -> Verdict:
    """For an orbit that satisfies the QQ-relations. NO_STATE is a proof, and STATE holds modulo random primes."""
    if set(system.problem.sites) == {BOX}:
        return Verdict.STATE

    rows = _site_rows(system.problem)

    def has_flags(ring: ResidueRing, of_full_rank: bool) -> bool:
        grid = system.functions(ring, residues(orbit.solution, ring)).grid
        if any(x != 0 for remainder in wing_remainders(grid) for x in remainder):
            return False
        f = _flag_basis(grid)
        if of_full_rank and any(_minors_vanish(ring, f, row.places, row.minor_size - 1, 1) for row in rows):
            return False
        return all(_minors_vanish(ring, f, row.places, row.minor_size, row.copies) for row in rows)

    if not _share_a_point(rows) and holds(orbit.polynomial, partial(has_flags, of_full_rank=True), system.stride):
        return Verdict.STATE
    may_be_state = holds(orbit.polynomial, partial(has_flags, of_full_rank=False), system.stride)
    return Verdict.UNDECIDED if may_be_state else Verdict.NO_STATE


@dataclass(frozen=True)
class _SiteRow:
    """One row of a block of equal sites, with the condition that it puts on the f's."""

    block: int
    places: list[Point]  # θ + p_j
    minor_size: int
    copies: int


def _by_columns(diagram: Diagram) -> bool:
    """The test takes the columns of the diagram if they are fewer than its rows. Transposing turns i into −i."""
    return diagram[0] < len(diagram)


def _site_rows(problem: DiagramProblem) -> list[_SiteRow]:
    by_columns, rank = _by_columns(problem.diagram), min(problem.diagram[0], len(problem.diagram))
    rows = []
    for block, ((site, theta), copies) in enumerate(site_kinds(problem).items()):
        shape = transpose(site) if by_columns else site
        for row in range(len(shape)):
            heights = [-p.im if by_columns else p.im for p in site_points(shape, row, rank)]
            places = [Point(theta.re, theta.im + height) for height in heights]
            rows.append(_SiteRow(block, places, _minor_size(shape, row, rank), copies))
    return rows


def _share_a_point(rows: list[_SiteRow]) -> bool:
    pairs = combinations(rows, 2)
    return any(first.block != second.block and set(first.places) & set(second.places) for first, second in pairs)


def _flag_basis(grid: Grid) -> list[Poly]:
    diagram = grid.problem.diagram
    if _by_columns(diagram):
        return _basis(grid.ring, [grid.q((0, s)) for s in range(diagram[0] + 1)])
    return _basis(grid.ring, [grid.q((a, 0)) for a in range(len(diagram) + 1)])


def _minor_size(site: Diagram, row: int, rank: int) -> int:
    return rank - last_equal_row(site, row) + 1


def _minors_vanish(ring: Ring, f: list[Poly], places: list[Point], size: int, order: int) -> bool:
    """One random combination of the minors stands for all (Cauchy and Binet)."""
    if not size:
        return False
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
