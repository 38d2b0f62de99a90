"""The Hilbert space of a whole spectrum, and the problems into which it falls."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import ClassVar, TypeVar

from .._combinatorics.diagram import diagram_text, read_diagram
from .._combinatorics.superalgebra import Algebra
from .._errors import InputError
from .._qsystem.problem import Problem
from .._reading.text import integers, join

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
class SectorSpace(Space):
    key_name: ClassVar[str] = "particles"

    def read_key(self, value: object) -> Key:
        return integers(value, "the particle numbers", "3,2,1")

    def key_text(self, key: Key) -> str:
        return join(key)
