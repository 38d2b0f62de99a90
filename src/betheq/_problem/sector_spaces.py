"""Spaces with a broken symmetry, whose parts go by particle numbers."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import ClassVar

from .algebra import Algebra
from .angles import Angle
from .chain import Problem
from .diagram import Diagram
from .space import Key, Part, Space
from .spin_half import anisotropic_problem, chain_with_fields
from .text import integers, join
from .twists import Twist, equal_twists, twisted


@dataclass(frozen=True)
class _SectorSpace(Space):
    key_name: ClassVar[str] = "particles"

    def read_key(self, value: object) -> Key:
        return integers(value, "the particle numbers", "3,2,1")

    def key_text(self, key: Key) -> str:
        return join(key)


@dataclass(frozen=True)
class _Group:
    """Flavours of one twist, and the symmetry that they keep."""

    flavours: list[int]
    algebra: Algebra


@dataclass(frozen=True)
class TwistedSpace(_SectorSpace):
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


@dataclass(frozen=True)
class _MagnonSpace(_SectorSpace):
    """Spins 1/2 that keep only the number of those that are down."""

    @abstractmethod
    def problem(self, magnons: int) -> Problem: ...

    def all_parts(self) -> Iterator[Part]:
        for magnons in range(self.length + 1) if self.particles is None else [self.particles[1]]:
            yield Part((self.length - magnons, magnons), self.problem(magnons), dimension=1, degeneracy=1)


@dataclass(frozen=True)
class XXZSpace(_MagnonSpace):
    delta: Fraction
    angle: Angle

    def problem(self, magnons: int) -> Problem:
        return anisotropic_problem(self.length, magnons, self.delta, self.angle)

    def options(self) -> dict[str, object]:
        return {"delta": str(self.delta), "angles": [str(self.angle)]}

    def chain_text(self) -> str:
        text = f"the XXZ chain at L={self.length}, Delta={self.delta}"
        return text if self.angle == Angle() else f"{text}, twist {self.angle}"


@dataclass(frozen=True)
class FieldsSpace(_MagnonSpace):
    fields: tuple[Fraction, Fraction]

    def problem(self, magnons: int) -> Problem:
        return chain_with_fields((self.length - magnons, magnons), self.fields)

    def options(self) -> dict[str, object]:
        return {"open": True, "fields": list(map(str, self.fields))}

    def chain_text(self) -> str:
        return f"the open chain at L={self.length}, fields {join(self.fields)}"
