"""Spin-1/2 chains that keep only the number of spins down: closed XXZ, and open SU(2) with a field on each end."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from ..._errors import InputError
from ..._interface.space import Part, SectorSpace
from ..._qsystem.problem import Problem
from ..._reading.numbers import Point


@dataclass(frozen=True, repr=False, kw_only=True)
class SpinHalfProblem(Problem):
    """All states with so many spins down."""

    magnons: int

    @property
    def particles(self) -> tuple[int, int]:
        """The spins up and the spins down."""
        return self.length - self.magnons, self.magnons

    def __post_init__(self) -> None:
        if any(theta != Point() for theta in self.inhomogeneities):
            raise InputError(f"inhomogeneities are not available for the {self}; leave them out")


def real_parameter(number: Point, name: str) -> Fraction:
    if number.im:
        raise InputError(f"{name} must be real, not {number}: only Hermitian chains of this kind are solved")
    return number.re


@dataclass(frozen=True)
class MagnonSpace(SectorSpace):
    """Spins 1/2 that keep only the number of those that are down."""

    @abstractmethod
    def problem(self, magnons: int) -> Problem: ...

    def all_parts(self) -> Iterator[Part]:
        for magnons in range(self.length + 1) if self.particles is None else [self.particles[1]]:
            yield Part((self.length - magnons, magnons), self.problem(magnons), dimension=1, degeneracy=1)


def are_spins_flipped(problem: SpinHalfProblem) -> bool:
    """Whether the roots are those of the spins up."""
    return 2 * problem.magnons > problem.length
