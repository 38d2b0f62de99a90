"""The nested Bethe equations along a path."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from flint import acb, acb_poly

from .._algebra.balls import may_vanish, rational
from .._combinatorics.diagram import Vertex
from .._reading.numbers import Point
from .qq_relations import Grid, shifted_roots


@dataclass(frozen=True)
class BetheLevel:
    """The Bethe roots at one vertex of a path, with left side minus right side of each one's equation.

    With P and N the Q-functions before and after Q on the path, the equations are

        bosonic (the path goes straight):  Q⁺⁺ P⁻ N⁻ / Q⁻⁻ P⁺ N⁺ = −1
        fermionic (the path turns):        P⁺ N⁻ / P⁻ N⁺ = 1

    A residual is None where the equation is ill-defined, because a factor vanishes.
    """

    vertex: Vertex
    kind: Literal["bosonic", "fermionic"]
    roots: tuple[acb, ...]
    residuals: tuple[acb | None, ...]


def equation_factors(before: Vertex, vertex: Vertex, after: Vertex) -> list[tuple[Vertex, int]]:
    """The Q-functions in the numerator, each with its shift in units of i/2. Those below have the opposite shifts."""
    if is_bosonic((before, vertex, after)):
        return [(vertex, 2), (before, -1), (after, -1)]
    return [(before, 1), (after, -1)]


def is_bosonic(corner: tuple[Vertex, Vertex, Vertex]) -> bool:
    """Whether the path goes straight."""
    before, _, after = corner
    return before[0] == after[0] or before[1] == after[1]


def level_from_sides(
    corner: tuple[Vertex, Vertex, Vertex], roots: list[acb], side: Callable[[acb, int], acb]
) -> BetheLevel:
    """side(u, 1) is the numerator of the equation, and side(u, −1) its denominator."""
    vertex, straight = corner[1], is_bosonic(corner)
    residuals: list[acb | None] = []
    for u in roots:
        top, bottom = side(u, 1), side(u, -1)
        residuals.append(None if may_vanish(top) or may_vanish(bottom) else top / bottom + (1 if straight else -1))
    return BetheLevel(vertex, "bosonic" if straight else "fermionic", tuple(roots), tuple(residuals))


def bethe_level(grid: Grid, before: Vertex, vertex: Vertex, after: Vertex, roots: list[acb]) -> BetheLevel:
    factors = equation_factors(before, vertex, after)
    known: list[Counter[Point]] = [
        sum((shifted_roots(grid.problem, v, sign * halves) for v, halves in factors), Counter()) for sign in (1, -1)
    ]
    uncancelled = {1: known[0] - known[1], -1: known[1] - known[0]}

    def side(u: acb, sign: int) -> acb:
        value = acb(1)
        for v, halves in factors:
            value *= acb_poly(grid.unknown(v))(u + acb(0, sign * halves / 2))
        for z in uncancelled[sign].elements():
            value *= u - acb(rational(z.re), rational(z.im))
        return value

    return level_from_sides((before, vertex, after), roots, side)
