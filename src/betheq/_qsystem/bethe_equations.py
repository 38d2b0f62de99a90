"""The Bethe equations of every family, in one form. Each root u of a level solves

    Π_sources f_n(u − centre)^copies = e^(iφ) Π_v f_C(u − v),        f_n(x) = s(x − n·i/2)/s(x + n·i/2).

The v are the other roots of its own level and of the neighbouring ones, and C is the symmetric Cartan matrix of the
path. For a rational chain s(x) = x; `Rapidities` has the other cases. The residuals, the Gaudin matrix, `identify` and
the logarithmic equations are all computed from a `BetheEquations`. Its methods work in the current precision.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import Literal, NamedTuple, Protocol

from flint import acb, arb

from .._balls import Ball, agree, may_vanish, rational
from .._combinatorics.diagram import Vertex
from .._reading.numbers import Point
from .base import QSystem
from .paths import Path
from .rapidities import Rapidities

RootsByVertex = dict[Vertex, list[acb]]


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


class Source(NamedTuple):
    """The factor f_n(u − centre)^copies, from sites or from an end of the chain."""

    centre: Point
    n: Fraction
    copies: int


class TwistAngle(Protocol):
    def ball(self) -> Ball:
        """φ in the current precision. It is complex if the chain is not Hermitian."""


@dataclass(frozen=True)
class LevelEquations:
    """The equations of the roots of one Q-function."""

    vertex: Vertex
    size: int  # the number of its roots; an open chain counts both of each pair ±u
    sources: tuple[Source, ...]
    to_itself: int  # the entries of the Cartan matrix: ±2 on a bosonic level, and 0 on a fermionic one
    to_next: int = 0
    twist: TwistAngle | None = None

    @property
    def kind(self) -> Literal["bosonic", "fermionic"]:
        return "bosonic" if self.to_itself else "fermionic"


class Dispersion(NamedTuple):
    """E = offset + sign·Σ K_width(u) over the roots at this vertex, in the unit of energy of the rapidities."""

    vertex: Vertex
    width: Fraction = Fraction(1)
    sign: int = 1
    offset: Fraction = Fraction(0)


@dataclass(frozen=True)
class BetheEquations:
    levels: tuple[LevelEquations, ...]
    rapidities: Rapidities
    is_open: bool  # if so, each root comes with its negative, and scatters on the negatives of the others
    dispersion: Dispersion | None  # None if the roots give no energy
    fields: tuple[Fraction, ...] = ()  # on the ends; a field h is the factor −f_n(u) with n = 2/h − 1

    def sources(self, depth: int) -> list[Source]:
        """The sources of a level, with the fields."""
        of_fields = [Source(Point(), 2 / field - 1, 1) for field in self.fields if depth == 0]
        return [*self.levels[depth].sources, *of_fields]

    def couplings(self, depth: int) -> Iterator[tuple[int, int]]:
        """The levels that this one scatters on, each with its entry of the Cartan matrix."""
        level = self.levels[depth]
        if depth > 0:
            yield depth - 1, self.levels[depth - 1].to_next
        if level.to_itself:
            yield depth, level.to_itself
        if depth + 1 < len(self.levels):
            yield depth + 1, level.to_next

    def sides(self, depth: int, roots: RootsByVertex) -> Iterator[tuple[acb, acb]]:
        """For each root of a level, the two sides of its equation with the denominators cleared."""
        level, s, half = self.levels[depth], self.rapidities.s, self.rapidities.half
        sources = self.sources(depth)
        if self.is_open and level.to_itself:  # a root does not scatter on its own negative, so this cancels f_C(2u)
            sources.append(Source(Point(), Fraction(level.to_itself, 2), 1))
        places = [(self.rapidities.place(z), power) for z, power in zeros_and_poles(sources).items()]
        partners = [(v, half * c) for other, c in self.couplings(depth) for v in roots[self.levels[other].vertex]]
        # The product over v includes u itself, with f_C(0) = −1.
        constant = acb(-1) ** (bool(level.to_itself) + (len(self.fields) if depth == 0 else 0))
        if level.twist is not None:
            constant *= (acb(0, 1) * level.twist.ball()).exp()
        for u in roots[level.vertex]:
            left = [(s(u - z), power) for z, power in places if power > 0]
            right = [(s(u - z), -power) for z, power in places if power < 0]
            left += [(s(u - v + shift), 1) for v, shift in partners]
            right += [(s(u - v - shift), 1) for v, shift in partners]
            yield _product(left), constant * _product(right)

    def residuals(self, depth: int, roots: RootsByVertex) -> list[acb | None]:
        """The ratio of the two sides less 1, for each root of a level. It is None where a side may vanish."""
        sides = self.sides(depth, roots)
        return [None if may_vanish(left) or may_vanish(right) else left / right - 1 for left, right in sides]

    def may_hold(self, roots: RootsByVertex) -> bool:
        """False proves that these balls hold no solution, not even one at which an equation reads 0 = 0."""
        return all(agree(*sides) for depth in range(len(self.levels)) for sides in self.sides(depth, roots))

    def may_be_singular(self, vertex: Vertex, roots: list[acb]) -> bool:
        """Whether one of these roots may lie where a factor of the sites vanishes or is infinite."""
        sources = [source for level in self.levels if level.vertex == vertex for source in level.sources]
        places = [self.rapidities.place(z) for source in sources for z in zeros_and_poles([source])]
        return any(may_vanish(self.rapidities.s(u - z)) for u in roots for z in places)

    def energy(self, roots: RootsByVertex) -> acb | None:
        """It is None if these roots do not give it, and not finite near a singular root."""
        if self.dispersion is None or self.dispersion.vertex not in roots:
            return None
        vertex, width, sign, offset = self.dispersion
        total = sum((self.rapidities.kernel(width, u) for u in roots[vertex]), acb(0))
        energy: acb = rational(offset) + sign * self.rapidities.unit_of_energy * total / (2 if self.is_open else 1)
        return energy


def zeros_and_poles(sources: list[Source]) -> dict[Point, int]:
    """The product of the sources is Π s(u − z)^power. Equal zeros and poles cancel exactly."""
    powers: Counter[Point] = Counter()
    for centre, n, copies in sources:
        powers[Point(centre.re, centre.im + n / 2)] += copies
        powers[Point(centre.re, centre.im - n / 2)] -= copies
    return {z: power for z, power in powers.items() if power}


def nested_levels(
    system: QSystem, path: Path, twist_at: Callable[[Vertex, Vertex, Vertex], TwistAngle] | None = None
) -> tuple[LevelEquations, ...]:
    """The levels of a rational chain on a Kac-Dynkin path. The roots that the sites fix scatter like any others."""
    levels = []
    for before, vertex, after in zip(path, path[1:], path[2:]):
        entering, leaving = _grade(before, vertex), _grade(vertex, after)
        cartan = {before: -entering, vertex: entering + leaving, after: -leaving}
        sources = tuple(
            Source(root, Fraction(-entry), copies)
            for neighbour, entry in cartan.items()
            for root, copies in system.known_roots(neighbour).items()
        )
        size = system.degree(vertex) - system.known_roots(vertex).total()
        twist = None if twist_at is None else twist_at(before, vertex, after)
        levels.append(LevelEquations(vertex, size, sources, cartan[vertex], cartan[after], twist))
    return tuple(levels)


def _grade(before: Vertex, after: Vertex) -> int:
    """1 for a step that removes a row, and −1 for a column."""
    return 1 if after[0] > before[0] else -1


def _product(factors: list[tuple[acb, int]]) -> acb:
    """Π x^power. It goes through logarithms where it can, for a rectangle that is turned many times grows fast."""
    small, logarithm = [], acb(0)
    for x, power in factors:
        if may_vanish(x):
            small.append(x**power)
        else:
            logarithm += power * (x.log() if x.real.mid() > 0 else (-x).log() + acb(0, arb.pi()))
    value: acb = prod(small, start=acb(1)) * logarithm.exp()
    return value
