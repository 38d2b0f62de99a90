"""The Hilbert space of a whole spectrum, and the problems into which it falls."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import ClassVar, TypeVar

from .._errors import InputError
from .algebra import Algebra
from .chain import Problem, read_problem
from .diagram import Diagram, diagram_text, read_diagram
from .free_ends import open_chain
from .named import spin_chain
from .text import join

MAX_PARTS = 2000
Key = tuple[int, ...]  # a diagram, or particle numbers
Item = TypeVar("Item")


@dataclass(frozen=True)
class Part:
    """One problem of a spectrum. Each of its solutions stands for a multiplet."""

    key: Key
    problem: Problem
    dimension: int  # of one multiplet
    degeneracy: int  # the states of one multiplet that lie in the space


@dataclass(frozen=True)
class Space(ABC):
    """All states of a chain; with `particles`, those with these particle numbers."""

    length: int
    algebra: Algebra
    particles: tuple[int, ...] | None
    key_name: ClassVar[str] = "diagram"

    @abstractmethod
    def all_parts(self) -> Iterator[Part]:
        """It may include those that have no state with the particle numbers."""

    def options(self) -> dict[str, object]:
        """The further arguments of `spectrum` that give this space, as JSON values."""
        return {}

    def chain_text(self) -> str:
        return f"{self.algebra} at L={self.length}"

    def read_key(self, value: object) -> Key:
        return read_diagram(value)

    def key_text(self, key: Key) -> str:
        return diagram_text(key)

    def parts(self) -> list[Part]:
        return [part for part in self.all_parts() if part.degeneracy]

    def few(self, items: Iterable[Item]) -> list[Item]:
        """Refuses a space of too many parts before any is built."""
        found = list(islice(items, MAX_PARTS + 1))
        if len(found) > MAX_PARTS:
            raise InputError(
                f"{self} has more than {MAX_PARTS:,} diagrams or sectors, the limit; "
                "take a shorter chain or a smaller algebra, or solve single ones"
            )
        return found

    def __str__(self) -> str:
        if self.particles is None:
            return self.chain_text()
        return f"{self.chain_text()} with particles {join(self.particles)}"


@dataclass(frozen=True)
class PeriodicSpace(Space):
    """Fundamental sites."""

    def problem(self, diagram: Diagram) -> Problem:
        return read_problem(diagram)

    def all_parts(self) -> Iterator[Part]:
        for diagram in self.few(self.algebra.diagrams(self.length)):
            dimension = self.algebra.dimension(diagram)
            degeneracy = dimension if self.particles is None else self.algebra.weight_count(diagram, self.particles)
            yield Part(diagram, self.problem(diagram), dimension, degeneracy)


@dataclass(frozen=True)
class FreeEndSpace(PeriodicSpace):
    def problem(self, diagram: Diagram) -> Problem:
        return open_chain(diagram)

    def options(self) -> dict[str, object]:
        return {"open": True}

    def chain_text(self) -> str:
        return f"{super().chain_text()} with free ends"


@dataclass(frozen=True)
class SpinSpace(Space):
    """Sites of spin width/2. Its particles are the 2j·L constituent spins 1/2, up and down."""

    width: int

    def all_parts(self) -> Iterator[Part]:
        total = self.width * self.length
        most_magnons = total // 2 if self.length > 1 else 0
        for magnons in self.few(range(most_magnons + 1)):
            problem = spin_chain(f"{self.width}/2", self.length, magnons)
            dimension = total - 2 * magnons + 1
            degeneracy = dimension if self.particles is None else int(magnons <= min(self.particles))
            yield Part(read_diagram((total - magnons, magnons)), problem, dimension, degeneracy)

    def options(self) -> dict[str, object]:
        return {"spin": str(Fraction(self.width, 2))}

    def chain_text(self) -> str:
        return f"spin {Fraction(self.width, 2)} at L={self.length}"
