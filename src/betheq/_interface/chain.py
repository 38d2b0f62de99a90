"""A chain, and the solvers that it has. These two classes are all that the rest of the package knows of a family.

A chain says what is true of its problem, however that is solved. A solver says how one method finds and proves the
states. Whatever a family leaves out is refused with a message that names it.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, ClassVar, Self

from flint import acb, arb, fmpq

from .._algebra.decimals import Decimals, Mask
from .._combinatorics.diagram import Vertex
from .._combinatorics.string_contents import StringContents
from .._engine.roots import working_bits
from .._engine.states import StateArrays
from .._errors import ComputationError, InputError
from .._jobs.runner import Runner
from .._qsystem.base import QFunctions, QSystem
from .._qsystem.bethe_equations import BetheEquations
from .._qsystem.paths import Path
from .._qsystem.problem import Problem
from .._reading.text import integer
from .cost import Cost, Goal
from .labelling import Labelling

if TYPE_CHECKING:  # only eigenvectors need it, and it is slow to load
    from .._lattice.lattice import Lattice

DEFAULT_HAMILTONIAN = "1-P"

# The methods, as results and files name them.
CONTINUATION, ELIMINATION, CLOSED_FORM = "continuation", "elimination", "closed form"
DIAGONALISATION, LOGARITHMIC, ROOTS = "diagonalisation", "logarithmic", "roots"


@dataclass(frozen=True)
class Hamiltonian:
    """Its eigenvalue is scale·E + offset. Dollars in the formula mark what LaTeX sets as mathematics."""

    formula: str
    scale: fmpq
    offset: fmpq
    names_roots: bool = False  # whether the formula holds u, and so depends on ħ


class Chain(ABC):
    """One problem, as a member of its family. Use `chain_of` in the registry to get one."""

    name: ClassVar[str | None]  # the "family" of its saved problems; those on a Young diagram have none
    has_energy: bool
    has_momentum: bool
    boundary: str  # in words, for the headings of tables
    momentum_formula = "p = 2 pi k/L"
    has_complex_energy = False
    is_named_by_diagram = False  # whether a table may leave out all of its name but the diagram
    breaks_ties_exactly = False  # whether the ground state is chosen among close levels by their exact energies

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def __reduce__(self) -> tuple[object, ...]:
        return shared_chain, (type(self), self.problem)

    def __str__(self) -> str:
        return str(self.problem)

    # What every family provides

    @staticmethod
    @abstractmethod
    def includes(problem: Problem) -> bool:
        """Whether this problem belongs to the family."""

    @abstractmethod
    def key(self) -> dict[str, object]:
        """The problem as JSON, for saved files and checkpoints. Its "family" is `name`."""

    @staticmethod
    @abstractmethod
    def read_saved_problem(data: Mapping[str, object]) -> Problem:
        """The inverse of `key`. The fields may hold anything; the caller checks that `key` gives them back."""

    @abstractmethod
    def count(self, momentum: int | None) -> int:
        """The number of solutions with multiplicity, in one sector or in all."""

    @abstractmethod
    def hamiltonians(self) -> dict[str, Hamiltonian]:
        """The Hamiltonians by name. The default one has the eigenvalue E itself, or says that there is none."""

    @property
    @abstractmethod
    def labelling(self) -> Labelling:
        """The labels of its states."""

    @abstractmethod
    def solver_types(self) -> list[type["Solver"]]:
        """The solvers of the family, the most preferred first. Import them here, so that a count need not load them."""

    # What a family may leave out

    def build_q_system(self) -> QSystem | None:
        """Which Q-functions the states have. It is None if they have none."""
        return None

    def why_no_q_functions(self) -> str:
        return f"the {self} has no Q-functions, and so no Bethe roots"

    def bethe_equations(self, path: Path | None = None) -> BetheEquations:
        """The equations of the roots on this path, or by default of the chain's own Bethe roots."""
        raise InputError(f"the Bethe equations of {self} are not built, and this needs them")

    def lattice(self, algebra: object) -> "Lattice":
        """The operators from which eigenvectors are built, for the algebra that the user has named, if any."""
        raise InputError(f"eigenvectors are not built for {self}")

    def why_not_exact(self) -> str | None:
        """Why the solutions form no Galois orbits over the rationals. It is None if they do."""
        return f"exact forms are not built for {self}; the answers are certified decimals"

    def conjugate_sectors(self, momentum: int) -> frozenset[int]:
        """The momenta that the Galois group takes this one to. A chain with a momentum and exact forms must say."""
        return frozenset([momentum])

    def sector_number(self, momentum: int) -> arb:
        """A real algebraic integer that differs between conjugate sectors, and is permuted as they are."""
        raise ComputationError(f"the momentum sectors of {self} have no exact form")

    def saved_conventions(self) -> dict[str, str]:
        """The reader of a saved file demands these very words, so they are part of the format."""
        return {"hbar": "i", "hamiltonian": self.hamiltonians()[DEFAULT_HAMILTONIAN].formula.replace("$", "")}

    def plotted_vertices(self) -> tuple[Vertex, ...]:
        """The vertices that hold the chain's own Bethe roots. Reports show them, and exports put them first."""
        return self.q_system.path[1:-1]

    # What follows from the above

    @cached_property
    def solvers(self) -> list["Solver"]:
        """Those that apply to this problem."""
        return [kind(self) for kind in self.solver_types() if kind.applies(self)]

    def solver(self, method: str) -> "Solver | None":
        return next((solver for solver in self.solvers if solver.method == method), None)

    @cached_property
    def _q_system(self) -> QSystem | None:
        return self.build_q_system()

    @property
    def has_q_functions(self) -> bool:
        return self._q_system is not None

    @property
    def q_system(self) -> QSystem:
        if self._q_system is None:
            raise InputError(self.why_no_q_functions())
        return self._q_system

    @property
    def is_rational(self) -> bool:
        return self.why_not_exact() is None

    def read_momentum(self, value: object) -> int | None:
        if value is None:
            return None
        if not self.has_momentum:
            raise InputError(f"{self.why_no_momentum()}; leave the momentum out")
        return integer(value, "the momentum") % self.problem.length

    def why_no_momentum(self) -> str:
        return "this chain has no momentum, which needs identical rectangular sites and no inhomogeneities"


@lru_cache(maxsize=4096)
def shared_chain(family: type[Chain], problem: Problem) -> Chain:
    """One object for each problem, so that its circuits are built once in each process."""
    return family(problem)


class Solver(ABC):
    """One method for one chain. It also knows what the states that it has found are made of."""

    method: ClassVar[str]
    gives_all_states = True  # False if it finds single states only
    contents: StringContents | None = None  # if it finds only the states with these strings
    shows_zeros = True  # whether the Bethe roots are the zeros of the Q-functions, and not functions of those
    json_version = 3  # the first that can hold its states

    def __init__(self, chain: Chain) -> None:
        self.chain, self.problem = chain, chain.problem

    def __reduce__(self) -> tuple[object, ...]:
        if self.contents is None:
            return Chain.solver, (self.chain, self.method)
        return type(self).restricted_to, (self.chain.solver(self.method), self.contents)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Solver) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    @property
    def _identity(self) -> tuple[object, ...]:
        return self.method, self.problem, self.contents

    def __str__(self) -> str:
        return str(self.problem)

    @classmethod
    def applies(cls, chain: Chain) -> bool:
        """Whether it can solve this chain of its family."""
        return True

    def restricted_to(self, contents: StringContents) -> Self:
        """The solver of the states with these strings alone."""
        raise InputError(
            f"the states of {self} cannot be chosen by their strings. That is built for the spin-1/2 chain with at "
            "least one magnon: periodic, with real inhomogeneities, or with free ends"
        )

    def count(self, momentum: int | None) -> int:
        """The number of solutions that it finds, with multiplicity."""
        return self.chain.count(momentum)

    def is_quick(self, goal: Goal) -> bool:
        """Whether it should be taken before the less preferred solvers, if the user names no method."""
        return True

    @abstractmethod
    def cost(self, goal: Goal) -> Cost:
        """What it takes to reach this goal, within a small factor."""

    @abstractmethod
    def refining_cost(self, states: int, digits: int) -> Cost:
        """What it takes to give so many of its states these digits."""

    @abstractmethod
    def refined(self, states: StateArrays, digits: int, runner: Runner) -> StateArrays:
        """The same states with more digits."""

    @abstractmethod
    def functions_of(self, states: StateArrays, row: int, bits: int) -> QFunctions:
        """The Q-functions of one state, from numbers with so many bits. They are to be used in twice that precision."""

    def all_roots(self, states: StateArrays, vertex: Vertex, digits: int) -> tuple[Decimals, Mask] | None:
        """Balls around the zeros of a Q-function of many states, in any order, and the rows that are proved.

        It is None if this solver has no such quick way. The Q-functions of each state then give its roots.
        """
        return None

    def rapidities(self, zeros: list[acb]) -> list[acb]:
        """The same zeros as users see them, in the current precision. They differ only where `shows_zeros` is False."""
        return zeros

    @property
    def has_real_functions(self) -> bool:
        """Whether it is known that all its Q-functions are real."""
        return False

    def function_bits(self, digits: int) -> int:
        """The precision in which Q-functions and roots are tried first."""
        return working_bits(self.q_system, digits) + 32

    @property
    def labelling(self) -> Labelling | None:
        """It is None if the states that this solver finds have no labels that users see."""
        return None

    @property
    def has_q_functions(self) -> bool:
        return self.chain.has_q_functions

    @property
    def q_system(self) -> QSystem:
        """The Q-functions of its states, and the numbers that its orbits keep."""
        return self.chain.q_system

    @property
    def input_bits(self) -> int:
        """The further precision that long parameters of the chain call for."""
        return self.q_system.input_bits if self.has_q_functions else 0
