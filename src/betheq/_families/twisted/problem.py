"""A chain of fundamental sites that is closed with a twist for each flavour."""

import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import prod

from ..._combinatorics.diagram import Diagram, transpose
from ..._combinatorics.superalgebra import Algebra, read_algebra
from ..._errors import BetheWarning, InputError
from ..._interface.space import Part, SectorSpace
from ..._qsystem.problem import BOX, Problem, diagram_problem, with_inhomogeneities
from ..._reading.angles import Angle, read_angles
from ..._reading.numbers import Point, read_points
from ..._reading.text import MAX_ENTRIES, amount, clean, integers, join

Twist = Angle | Point  # φ, or z = e^(iφ). All those of one chain are of one kind.
_ROUNDING = Fraction(1, 10**14)


def equal_twists(twists: tuple[Twist, ...]) -> list[list[int]]:
    """The flavours, in groups that have one twist mod 2π."""
    groups: dict[Twist, list[int]] = defaultdict(list)
    for flavour, twist in enumerate(twists):
        key = Angle(twist.radians, twist.half_turns % 2) if isinstance(twist, Angle) else twist
        groups[key].append(flavour)
    return list(groups.values())


@dataclass(frozen=True)
class TwistClass:
    """The flavours of one twist. They keep their symmetry, and the states are its highest weights."""

    twist: Twist  # of the first of them
    flavours: tuple[int, ...]
    diagram: Diagram


@dataclass(frozen=True, repr=False, kw_only=True)
class TwistedProblem(Problem):
    """The states of gl(N|M) with given particle numbers. Flavours count from 0, and the N bosons come first."""

    particles: tuple[int, ...]
    bosons: int
    twists: tuple[Twist, ...]

    @property
    def fermions(self) -> int:
        return len(self.particles) - self.bosons

    @property
    def algebra(self) -> str:
        return str(Algebra(self.bosons, self.fermions))

    @property
    def twist_kind(self) -> str:
        return "angles" if isinstance(self.twists[0], Angle) else "eigenvalues"

    @cached_property
    def classes(self) -> tuple[TwistClass, ...]:
        """In the order of their first flavours. Raises InputError if one has no highest weight."""
        groups = equal_twists(self.twists)
        return tuple(TwistClass(self.twists[group[0]], tuple(group), self._diagram(group)) for group in groups)

    def _diagram(self, flavours: list[int]) -> Diagram:
        """The bosons are its first rows, and the fermions the columns below them. Empty flavours take no part."""
        occupied = sorted((f for f in flavours if self.particles[f]), key=self.particles.__getitem__, reverse=True)
        rows = tuple(self.particles[f] for f in occupied if f < self.bosons)
        columns = tuple(self.particles[f] for f in occupied if f >= self.bosons)
        if rows and rows[-1] < len(columns):
            raise InputError(
                f"bosons {join(rows)} and fermions {join(columns)} have one twist, but are no highest weight: each of "
                f"these bosons needs at least {len(columns)} particles, one for each fermion. Change the particle "
                "numbers, or give different twists"
            )
        return rows + transpose(columns)

    def __str__(self) -> str:
        text = f"{self.algebra} particles {join(self.particles)} with twist {self.twist_kind} {join(self.twists)}"
        return with_inhomogeneities(text, self)


def twisted(
    particles: object, *, angles: object = None, eigenvalues: object = None, algebra: str | None = None
) -> Problem:
    """The closed chain of fundamental sites with these particle numbers, bosons first, and a twist for each flavour.

    H = Σ_{j<L} (1 − P_{j,j+1}) + U (1 − P_{1,2}) U⁻¹, where U|c_1 … c_L⟩ = ±z_{c_1}|c_2 … c_L c_1⟩.

    angles: the φ of z = e^(iφ), in radians and exact: 0.3 is 3/10, and "pi/3" is a third of π. With two
    flavours, one angle φ stands for (0, φ).
    eigenvalues: the z themselves, in place of angles; any complex rationals but 0.
    algebra: such as "su(2|1)"; by default all flavours are bosons.

    With distinct twists the solutions are all states with these particle numbers. Flavours of equal twist keep their
    symmetry, and the solutions are its highest weights. Without any twist, this is the problem of a Young diagram.
    """
    numbers, bosons = _read_particles(particles, algebra)
    twists = read_twists(angles, eigenvalues, len(numbers))
    length = sum(numbers)
    problem = TwistedProblem(
        None, (BOX,) * length, (Point(),) * length, particles=numbers, bosons=bosons, twists=twists
    )
    first_class = problem.classes[0]
    is_untwisted = set(twists) <= {Angle(), Point(Fraction(1))}
    return diagram_problem(first_class.diagram) if is_untwisted else problem


def _read_particles(value: object, algebra: object) -> tuple[tuple[int, ...], int]:
    """The numbers, and how many of them count bosons. In text a bar may stand before the fermions."""
    parts = clean(value).split("|", 1) if isinstance(value, str) else [value]
    groups = [integers(part, "the particle numbers", "3,2,1") for part in parts]
    numbers, bosons = sum(groups, ()), len(groups[0])
    if any(n < 0 for n in numbers) or not 1 <= sum(numbers) <= MAX_ENTRIES:
        raise InputError(
            f"the particle numbers must not be negative, and must add up to a length from 1 to {MAX_ENTRIES:,}; "
            "write them like 3,2,1"
        )
    if algebra is None:
        return numbers, bosons
    site = read_algebra(algebra)
    if site.flavours != len(numbers) or (len(groups) == 2 and bosons != site.bosons):
        raise InputError(
            f"{algebra} has {amount(site.bosons, 'boson')} and {amount(site.fermions, 'fermion')}, which the "
            f"particle numbers {'|'.join(map(join, groups))} do not fit; give one for each flavour, bosons first"
        )
    return numbers, site.bosons


def read_twists(angles: object, eigenvalues: object, flavours: int) -> tuple[Twist, ...]:
    twists: tuple[Twist, ...]
    if angles is not None and eigenvalues is not None:
        raise InputError("angles and eigenvalues are two ways to give the twist; leave one of them out")
    if eigenvalues is not None:
        twists = _read_eigenvalues(eigenvalues)
    elif angles is not None:
        twists = read_angles(angles if isinstance(angles, Iterable) else [angles], "the twist angles")
        if len(twists) == 1 and flavours == 2:
            twists = (Angle(), *twists)
    else:
        twists = (Angle(),) * flavours
    if len(twists) != flavours:
        raise InputError(
            f"the chain has {amount(flavours, 'flavour')} but {amount(len(twists), 'twist')}; give one for each flavour"
        )
    return twists


def _read_eigenvalues(value: object) -> tuple[Point, ...]:
    eigenvalues = read_points(value, "the twist eigenvalues")
    if Point() in eigenvalues:
        raise InputError("a twist eigenvalue is 0, which no e^(iφ) is; no twist is the eigenvalue 1, or the angle 0")
    is_text = isinstance(value, str)
    if not is_text and any(0 < abs(z.re**2 + z.im**2 - 1) < _ROUNDING for z in eigenvalues):
        warnings.warn(
            "a twist eigenvalue is taken as the decimal it is, just off the unit circle, so the chain is not "
            "Hermitian; give angles to stay on the circle",
            BetheWarning,
            stacklevel=4,
        )
    return eigenvalues


@dataclass(frozen=True)
class _Group:
    """Flavours of one twist, and the symmetry that they keep."""

    flavours: list[int]
    algebra: Algebra


@dataclass(frozen=True)
class TwistedSpace(SectorSpace):
    """A part has one diagram for each group. Its key is their highest weight."""

    twists: tuple[Twist, ...]

    def options(self) -> dict[str, object]:
        return {self._kind: list(map(str, self.twists))}

    def chain_text(self) -> str:
        return f"{super().chain_text()} with twist {self._kind} {join(self.twists)}"

    @property
    def _kind(self) -> str:
        return "angles" if isinstance(self.twists[0], Angle) else "eigenvalues"

    def all_parts(self) -> Iterator[Part]:
        groups = []
        for flavours in equal_twists(self.twists):
            bosons = sum(flavour < self.algebra.bosons for flavour in flavours)
            groups.append(_Group(flavours, Algebra(bosons, len(flavours) - bosons)))
        for diagrams in self.few(self._share_out(self.length, groups)):
            yield self._part(list(zip(groups, diagrams)))

    def _share_out(self, sites: int, groups: list[_Group]) -> Iterator[tuple[Diagram, ...]]:
        """Every way to give each group a diagram, with so many boxes in all."""
        if not groups:
            yield ()
            return
        first, *others = groups
        sizes = range(sites, -1, -1) if others else [sites]
        if self.particles is not None:
            sizes = [sum(self.particles[flavour] for flavour in first.flavours)]
        for size in sizes:
            for diagram in first.algebra.diagrams(size):
                for rest in self._share_out(sites - size, others):
                    yield diagram, *rest

    def _part(self, multiplets: list[tuple[_Group, Diagram]]) -> Part:
        numbers: dict[int, int] = {}
        for group, diagram in multiplets:
            numbers.update(zip(group.flavours, group.algebra.highest_weight(diagram)))
        key = tuple(number for _, number in sorted(numbers.items()))
        occupied = [(group, diagram) for group, diagram in multiplets if diagram]
        dimension = degeneracy = prod(group.algebra.dimension(diagram) for group, diagram in occupied)
        if (wanted := self.particles) is not None:
            degeneracy = prod(
                group.algebra.weight_count(diagram, tuple(wanted[flavour] for flavour in group.flavours))
                for group, diagram in occupied
            )
        return Part(key, twisted(key, algebra=str(self.algebra), **self.options()), dimension, degeneracy)
