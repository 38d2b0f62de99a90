"""The open chain of fundamental sites with free ends: H = Σ_{j<L} (1 − P_{j,j+1})."""

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING

from ..._combinatorics.diagram import dimension
from ..._combinatorics.strings import rule_of
from ..._interface.chain import Chain, Hamiltonian, Solver
from ..._interface.labelling import Labelling
from ..._qsystem.bethe_equations import BetheEquations, Dispersion, nested_levels
from ..._qsystem.paths import Path
from ..._qsystem.problem import Problem
from ..._qsystem.rapidities import RationalRapidities
from ..._systems.grid.chain import permutation_hamiltonians
from ..._systems.wronskian.tableaux import StandardTableaux
from .problem import FreeEndProblem, free_end_problem
from .q_system import FreeEndSystem

if TYPE_CHECKING:
    from ..._lattice.lattice import Lattice


class FreeEndChain(Chain):
    problem: FreeEndProblem
    name = "free ends"
    boundary = "free ends"
    has_energy, has_momentum = True, False

    @staticmethod
    def includes(problem: Problem) -> bool:
        return isinstance(problem, FreeEndProblem)

    def key(self) -> dict[str, object]:
        return {"family": self.name, "diagram": list(self.problem.diagram)}

    @staticmethod
    def read_saved_problem(data: Mapping[str, object]) -> Problem:
        return free_end_problem(data.get("diagram"))

    def count(self, momentum: int | None) -> int:
        return dimension(self.problem.diagram)

    def hamiltonians(self) -> dict[str, Hamiltonian]:
        return permutation_hamiltonians("sum_{j<L}", self.problem.length - 1, len(self.problem.diagram) <= 2)

    @cached_property
    def labelling(self) -> Labelling:
        diagram = self.problem.diagram
        labelling = StandardTableaux(diagram)
        labelling.strings = rule_of(diagram, is_open=True) if len(diagram) == 2 else None
        return labelling

    def build_q_system(self) -> FreeEndSystem:
        return FreeEndSystem(self.problem)

    def bethe_equations(self, path: Path | None = None) -> BetheEquations:
        system = self.q_system
        levels = nested_levels(system, system.path if path is None else path)
        return BetheEquations(levels, RationalRapidities(), is_open=True, dispersion=Dispersion(system.carrier))

    def why_not_exact(self) -> None:
        return None

    def solver_types(self) -> list[type[Solver]]:
        from .real_roots import RealFreeEnds
        from .solvers import FreeEndContinuation, FreeEndMagnon, FreeEndRoots

        return [FreeEndMagnon, FreeEndRoots, FreeEndContinuation, RealFreeEnds]

    def lattice(self, algebra: object) -> "Lattice":
        from .lattice import FreeEndLattice

        return FreeEndLattice(self.problem.diagram, algebra)

    def why_no_momentum(self) -> str:
        return "an open chain has no momentum"
