"""The periodic chain of fundamental sites: H = Σ_j (1 − P_{j,j+1}), with P the graded permutation.

With inhomogeneities there is no local Hamiltonian, and the states are those of str Π (u − θ_l − iP).
"""

from functools import cached_property
from typing import TYPE_CHECKING

from ..._combinatorics.strings import rule_of
from ..._interface.chain import DEFAULT_HAMILTONIAN, Hamiltonian, Solver
from ..._interface.labelling import Labelling
from ..._qsystem.problem import BOX, DiagramProblem, Problem
from ..._systems.grid.chain import DILATATION, NO_HAMILTONIAN, DiagramChain, permutation_hamiltonians
from ..._systems.wronskian.tableaux import StandardTableaux
from .labelling import TableauxWithStrings

if TYPE_CHECKING:
    from ..._lattice.lattice import Lattice

_FEW_STATES = 100  # so many are quick to eliminate, also where they collide


class PeriodicChain(DiagramChain):
    is_named_by_diagram = True

    def __init__(self, problem: DiagramProblem) -> None:
        super().__init__(problem)
        self.breaks_ties_exactly = self.has_energy

    @staticmethod
    def includes(problem: Problem) -> bool:
        return isinstance(problem, DiagramProblem) and set(problem.sites) == {BOX}

    def hamiltonians(self) -> dict[str, Hamiltonian]:
        if not self.has_energy:
            return {DEFAULT_HAMILTONIAN: NO_HAMILTONIAN}
        length = self.problem.length
        is_spin_half = len(self.problem.diagram) <= 2 and length > 1
        return permutation_hamiltonians("sum_j", length, is_spin_half) | {"gamma1": DILATATION}

    @cached_property
    def labelling(self) -> Labelling:
        if self.has_energy:
            return TableauxWithStrings(self.problem.diagram)
        labelling = StandardTableaux(self.problem.diagram)
        labelling.names_states = not any(theta.im for theta in self.problem.inhomogeneities)
        labelling.strings = rule_of(self.problem.diagram) if labelling.names_states else None
        return labelling

    def solver_types(self) -> list[type[Solver]]:
        from ..._elimination.solver import Elimination
        from .continuation import InhomogeneousContinuation
        from .homogeneous import HomogeneousContinuation
        from .hooks import Hook
        from .real_roots import RealPeriodic
        from .strings import PeriodicRoots
        from .two_magnons import TwoMagnons

        continuation = HomogeneousContinuation if self.has_energy else InhomogeneousContinuation
        return [Hook, TwoMagnons, Elimination, PeriodicRoots, continuation, RealPeriodic]

    def prefers_elimination(self, has_msolve: bool) -> bool:
        """Long thin diagrams need wide numbers on every path, but one Bethe root is one unknown."""
        problem, thetas = self.problem, set(self.problem.inhomogeneities)
        may_collide = any(theta.shifted(2) in thetas for theta in thetas)
        if may_collide and self.count(None) <= _FEW_STATES and has_msolve:
            return True
        roots = min(problem.length - problem.diagram[0], problem.length - len(problem.diagram))
        return problem.length > 20 and roots < 2 and (has_msolve or not self.q_system.needs_i)

    def lattice(self, algebra: object) -> "Lattice":
        from .lattice import PeriodicLattice

        if self.problem.weights is not None:
            return super().lattice(algebra)
        return PeriodicLattice(self.problem, self.problem.diagram, algebra)
