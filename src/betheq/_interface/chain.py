"""What a family of chains tells the rest of the program. A tracked one also answers the engine."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import ClassVar

from flint import arb, fmpq

from .._algebra.balls import digits_for
from .._algebra.circuits import Circuit
from .._combinatorics.diagram import Vertex
from .._combinatorics.tableau import Tableau
from .._engine.border import Proof, Provable, Trackable
from .._engine.proof import SystemProof
from .._engine.roots import working_bits
from .._engine.states import StateArrays
from .._errors import InputError
from .._qsystem.base import QFunctions, QSystem
from .._qsystem.problem import Problem
from .._reading.text import integer

DEFAULT_HAMILTONIAN = "1-P"
CLOSED_FORM, LOGARITHMIC = "closed form", "logarithmic"  # methods


@dataclass(frozen=True)
class Hamiltonian:
    """Its eigenvalue is scale·E + offset. Dollars in the formula mark what LaTeX sets as mathematics."""

    formula: str
    scale: fmpq
    offset: fmpq
    names_roots: bool = False  # whether the formula holds u, and so depends on ħ


class Family(ABC):
    """One problem, as a member of its family."""

    has_energy: bool
    has_momentum: bool
    is_rational: bool  # whether the solutions form Galois orbits over the rationals
    boundary = "periodic"
    momentum_formula = "p = 2 pi k/L"
    has_complex_energy = False
    is_open = False  # if so, each Bethe root comes with its negative
    root_period: complex = 0  # in units of π, if Bethe roots that differ by some number are equal
    is_named_by_diagram = True  # False if it has none, or one that only stands in
    name: ClassVar[str | None] = None  # the "family" of its saved problems; those on a diagram have none

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def __reduce__(self) -> tuple[object, ...]:
        return member, (type(self), self.problem)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Family) and self.problem == other.problem

    def __hash__(self) -> int:
        return hash(self.problem)

    def __str__(self) -> str:
        return str(self.problem)

    @staticmethod
    @abstractmethod
    def includes(problem: Problem) -> bool: ...

    @abstractmethod
    def key(self) -> dict[str, object]:
        """The problem as JSON, for saved files and checkpoints."""

    @staticmethod
    @abstractmethod
    def read_saved_problem(data: Mapping[str, object]) -> Problem:
        """The inverse of `key`. The fields may hold anything; the caller checks that `key` gives them back."""

    @abstractmethod
    def why_not_exact(self) -> str:
        """For the notice that a chain which is not rational gets."""

    @property
    @abstractmethod
    def q_system(self) -> QSystem: ...

    @abstractmethod
    def count(self, momentum: int | None) -> int:
        """The number of solutions with multiplicity, in one sector or in all."""

    @abstractmethod
    def hamiltonians(self) -> dict[str, Hamiltonian]:
        """By name. The default one is E itself, or says that there is none."""

    @abstractmethod
    def saved_conventions(self) -> dict[str, str]:
        """The reader of a saved file demands these very words, so they are part of the format."""

    @abstractmethod
    def conjugate_sectors(self, momentum: int) -> frozenset[int]:
        """The momenta that the Galois group takes this one to."""

    @abstractmethod
    def prefers_elimination(self, has_msolve: bool) -> bool: ...

    def tracked(self) -> "TrackedFamily | None":
        """None if continuation does not apply."""
        return None

    def with_points(self) -> "PointFamily | None":
        """The family that knows what the points of its states mean. None if they can only have orbits."""
        return self.tracked()

    def function_bits(self, digits: int) -> int:
        """The precision in which Q-functions and roots are tried first."""
        return working_bits(self.q_system, digits) + 32

    def plotted_vertices(self) -> tuple[Vertex, ...]:
        """Those that hold the chain's own Bethe roots. Reports show them, and exports put them first."""
        return self.q_system.path[1:-1]

    def lists_anomalous_dimensions(self) -> bool:
        """Whether the states at k=0 are single-trace operators, so that a table ends with their γ₁.

        A multiplet of psu(2,2|4) lies in whichever family its stand-in chain does, which may be a fundamental one.
        """
        return self.problem.oscillators is not None

    def read_momentum(self, value: object) -> int | None:
        if value is None:
            return None
        if not self.has_momentum:
            raise InputError(
                "this chain has no momentum, which needs identical rectangular sites and no inhomogeneities; "
                "leave the momentum out"
            )
        return integer(value, "the momentum") % self.problem.length


class PointFamily(Family, Provable):
    """A family whose states are proved points."""

    unknowns: int  # of a point
    real_points: bool  # if not, each unknown is two real ones
    method = "continuation"  # as results name it
    json_version = 3  # the first that can hold its points
    keeps_labels: bool  # False where a label would depend on the route through the complex plane

    def with_points(self) -> "PointFamily | None":
        return self

    def singular_digits(self) -> int:
        return digits_for(512 + self.q_system.input_bits)

    @abstractmethod
    def functions_at(self, point: list[arb]) -> QFunctions:
        """The Q-functions at the balls of a point, in the current precision."""

    @abstractmethod
    def tableau(self, label: list[int]) -> Tableau:
        """The label as users see it."""

    @abstractmethod
    def read_label(self, value: object) -> list[int]:
        """The inverse of `tableau`. Raises InputError unless it names a state of this problem."""

    def labels_fit(self, states: StateArrays) -> bool:
        """False if their points show that the labels are not theirs. A point seldom tells."""
        return True


class TrackedFamily(PointFamily, Trackable):
    """A family that the engine solves."""

    def with_points(self) -> PointFamily | None:
        return self.tracked()

    def tracked(self) -> "TrackedFamily | None":
        return self

    def foretells_momentum(self) -> bool:
        """Whether `labels` can pick one sector, which then costs only its share."""
        return self.keeps_labels

    def ground_label(self) -> list[int] | None:
        """Of the state with the largest energy, where a rule names it. Such a rule is tested, not proved."""
        return None

    @abstractmethod
    def build_system(self) -> Circuit: ...

    @abstractmethod
    def build_readout(self) -> Circuit: ...

    @cached_property
    def _system(self) -> Circuit:
        return self.build_system()

    @cached_property
    def _readout(self) -> Circuit:
        return self.build_readout()

    def system(self) -> Circuit:
        return self._system

    def readout(self) -> Circuit:
        """From a point to the values that `observe` takes."""
        return self._readout

    def proof(self) -> Proof:
        return SystemProof(self.system(), self.readout)


@lru_cache(maxsize=4096)
def member(family: type[Family], problem: Problem) -> Family:
    """One object for each problem, so that its circuits are built once in each process."""
    return family(problem)
