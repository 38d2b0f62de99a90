"""Conditions that sites of more than one box add to the QQ-relations.

The known factor of Q[a,s] divides every Q_{A|J} of that size, not only the distinguished one. For
singular solutions that does not follow from the diagram: the sites (1,1)^5 and the diagram 3,3,2,2
have 18 solutions of the relations but 16 states. Charge conjugation turns the missing conditions
into remainders. It maps a column of height n to one of height h − n and keeps the unknown parts
q[a,0], so q[h,0], …, q[0,0] are the left edge of a conjugate diagram with h rows: a wing. The same
holds with rows and columns exchanged.
"""

from functools import lru_cache

from .._algebra.polynomials import Poly
from .._combinatorics.diagram import Diagram, boxes, row_length, transpose
from .._reading.numbers import Point
from .paths import Path
from .problem import DiagramProblem
from .qq_relations import Grid


@lru_cache(maxsize=256)
def wing(problem: DiagramProblem, transposed: bool) -> tuple[int, DiagramProblem | None]:
    """h, and the wing as a diagram with sites; None if it has no remainders."""
    sign = -1 if transposed else 1
    columns = [
        (height, theta.shifted(sign * (2 * j - height + 1) - (site[0] - len(site))))
        for site, theta in zip(problem.sites, problem.inhomogeneities)
        for j, height in enumerate(site if transposed else transpose(site))
    ]
    h = max(height for height, _ in columns)
    rows = transpose(problem.diagram) if transposed else problem.diagram
    diagram = tuple(filter(None, (len(columns) - row_length(rows, a) for a in reversed(range(h)))))
    if len(diagram) < 2:
        return h, None
    short = [(height, theta) for height, theta in columns if height < h]
    return h, DiagramProblem(
        diagram, tuple((1,) * (h - height) for height, _ in short), tuple(theta for _, theta in short)
    )


def wing_remainders(grid: Grid) -> list[Poly]:
    """All vanish on a physical solution."""
    remainders: list[Poly] = []
    for transposed in (False, True):
        h, conjugate = wing(grid.problem, transposed)
        if conjugate:
            edge: Path = tuple((b, 0) for b in range(len(conjugate.diagram) + 1))
            given = {(b, 0): grid.unknown((0, h - b) if transposed else (h - b, 0)) for b, _ in edge}
            wing_grid = Grid(conjugate, grid.ring, edge, given)
            remainders += map(wing_grid.remainder, boxes(conjugate.diagram))
    return remainders


def last_equal_row(site: Diagram, row: int) -> int:
    """r̄, counted from 1. α_r is fixed only up to adding multiples of the α_q with q ≤ r̄."""
    return site.index(site[row]) + site.count(site[row])


def site_points(site: Diagram, row: int, rank: int) -> list[Point]:
    """The zeros p_j of π_r."""
    count = site[row] + rank - last_equal_row(site, row)
    return [Point().shifted(2 * j - (rank - 1) - (site[0] - len(site))) for j in range(count)]
