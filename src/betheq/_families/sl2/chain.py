"""The periodic sl(2) chain of spin −s: H = Σ_j 2(ψ(2s + n) − ψ(2s)), with sites j and j + 1 in their n-th multiplet.

At spin −1/2 a chain on a Young diagram stands in for it. That gives the Q-functions their names, and elimination
its equations.
"""

from collections.abc import Mapping
from functools import cached_property

from flint import fmpq

from ..._combinatorics.counting import sl2_multiplicity
from ..._combinatorics.diagram import Vertex
from ..._errors import InputError
from ..._interface.chain import DEFAULT_HAMILTONIAN, Family, Hamiltonian, TrackedFamily, member
from ..._qsystem.diagram_system import DiagramSystem, diagram_system
from ..._qsystem.problem import DiagramProblem, Problem, placed, sl2_magnons
from ..._systems.grid.chain import DILATATION, NO_HAMILTONIAN, DiagramChain, plain_conventions, roots_hamiltonian
from ..constructors import spin_chain
from .equivalent_chain import StandInSystem
from .problem import NegativeSpinProblem, Sl2, has_plain_thetas, sl2_of
from .q_system import BaxterSystem
from .solver import Sl2Chain

_NO_HAMILTONIAN = Hamiltonian(
    "no local Hamiltonian; transfer matrix with $R = u - theta - i/2 - i S_j.sigma$", fmpq(1), fmpq(0), names_roots=True
)


class NegativeSpinChain(Sl2Chain):
    """Any spin but −1/2."""

    name = "sl2"

    @staticmethod
    def includes(problem: Problem) -> bool:
        return isinstance(problem, NegativeSpinProblem)

    @cached_property
    def q_system(self) -> BaxterSystem:
        return BaxterSystem(self.problem)

    def key(self) -> dict[str, object]:
        return {
            "family": self.name,
            "spin": str(-self.chain.s),
            "length": self.chain.length,
            "magnons": self.chain.magnons,
            "inhomogeneities": list(map(str, self.problem.inhomogeneities)),
        }

    @staticmethod
    def read_saved_problem(data: Mapping[str, object]) -> Problem:
        length, magnons, thetas = data.get("length"), data.get("magnons"), data.get("inhomogeneities")
        if not (isinstance(length, int) and isinstance(magnons, int) and isinstance(thetas, list)):
            raise InputError("one of the fields 'length', 'magnons' and 'inhomogeneities' is missing or impossible")
        return placed(spin_chain(data.get("spin"), length, magnons), thetas)

    def hamiltonians(self) -> dict[str, Hamiltonian]:
        if not self.has_energy:
            return {DEFAULT_HAMILTONIAN: _NO_HAMILTONIAN}
        return {DEFAULT_HAMILTONIAN: roots_hamiltonian(2 * self.chain.s, self.q_system.carrier)}

    def saved_conventions(self) -> dict[str, str]:
        return plain_conventions(self)


class StandInChain(DiagramChain):
    """Spin −1/2, as elimination and its saved files know it: with the Q-system of the whole diagram."""

    eliminates_on_wing = True
    is_named_by_diagram = False

    def __init__(self, problem: DiagramProblem) -> None:
        Family.__init__(self, problem)  # the Q-system can wait, for a count does not need it
        self._chain: Sl2 = sl2_of(problem)
        self.has_energy = self.has_momentum = self._chain.is_homogeneous
        self.is_rational = True

    @staticmethod
    def includes(problem: Problem) -> bool:
        """With fewer than two magnons the sites that stand in are fundamental."""
        magnons = sl2_magnons(problem.weights)
        return magnons is not None and magnons >= 2 and has_plain_thetas(problem)

    @property
    def q_system(self) -> DiagramSystem:
        return diagram_system(self.problem)

    def count(self, momentum: int | None) -> int:
        return sl2_multiplicity(self._chain.length, self._chain.magnons, momentum)

    def hamiltonians(self) -> dict[str, Hamiltonian]:
        if not self.has_energy:
            return {DEFAULT_HAMILTONIAN: NO_HAMILTONIAN}
        (carrier,) = self.plotted_vertices()
        return {DEFAULT_HAMILTONIAN: roots_hamiltonian(2 * self._chain.s, carrier), "gamma1": DILATATION}

    def prefers_elimination(self, has_msolve: bool) -> bool:
        return False

    def tracked(self) -> TrackedFamily | None:
        return member(SpinHalfChain, self.problem).tracked()

    def plotted_vertices(self) -> tuple[Vertex, ...]:
        return ((self._chain.magnons, 0),)


class SpinHalfChain(Sl2Chain):
    """Spin −1/2, as the engine knows it: with one Q. It is reached through `StandInChain`, and has its names."""

    problem: DiagramProblem
    includes = staticmethod(StandInChain.includes)
    read_saved_problem = staticmethod(StandInChain.read_saved_problem)

    @cached_property
    def q_system(self) -> StandInSystem:
        return StandInSystem(self.problem)

    @property
    def _stand_in(self) -> Family:
        return member(StandInChain, self.problem)

    def key(self) -> dict[str, object]:
        return self._stand_in.key()

    def hamiltonians(self) -> dict[str, Hamiltonian]:
        return self._stand_in.hamiltonians()

    def saved_conventions(self) -> dict[str, str]:
        return self._stand_in.saved_conventions()

    def plotted_vertices(self) -> tuple[Vertex, ...]:
        return self._stand_in.plotted_vertices()
