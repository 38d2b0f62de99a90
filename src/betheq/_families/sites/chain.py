"""Periodic chains with any Young diagram at each site, and the non-compact multiplets that chains of columns stand for.

Identical rectangles of height A and width S have a local Hamiltonian, with E = Σ S/(u_k² + S²/4) over the roots
of Q[A,0].
"""

from fractions import Fraction
from functools import cached_property

from ..._combinatorics.diagram import Vertex
from ..._interface.chain import DEFAULT_HAMILTONIAN, Hamiltonian, Solver
from ..._qsystem.problem import DiagramProblem, Problem
from ..._systems.grid.chain import DILATATION, NO_HAMILTONIAN, DiagramChain, roots_hamiltonian
from ..._systems.grid.noncompact import refuse_large_compact_chain
from .labelling import SiteFillings

_LONG = 24  # boxes


class SiteChain(DiagramChain):
    def __init__(self, problem: DiagramProblem) -> None:
        refuse_large_compact_chain(problem)
        super().__init__(problem)
        self.is_named_by_diagram = problem.weights is None
        self.eliminates_on_wing = problem.weights is not None

    @staticmethod
    def includes(problem: Problem) -> bool:
        return isinstance(problem, DiagramProblem)

    def hamiltonians(self) -> dict[str, Hamiltonian]:
        if not self.has_energy:
            return {DEFAULT_HAMILTONIAN: NO_HAMILTONIAN}
        width = self.problem.sites[0][0]
        found = {DEFAULT_HAMILTONIAN: roots_hamiltonian(Fraction(width), self.q_system.carrier)}
        if width == 1:
            found["gamma1"] = DILATATION
        return found

    @cached_property
    def labelling(self) -> SiteFillings:
        return SiteFillings(self.problem)

    def plotted_vertices(self) -> tuple[Vertex, ...]:
        """For a non-compact multiplet, the other levels belong to the equivalent compact chain."""
        return super().plotted_vertices() if self.problem.weights is None else (self.q_system.carrier,)

    def prefers_elimination(self, has_msolve: bool) -> bool:
        """A long chain with one or two magnons has few states, but their paths are ill-conditioned."""
        size = self.q_system.size
        return size >= _LONG and size - self.labelling.shape[0] <= 2 and has_msolve

    def solver_types(self) -> list[type[Solver]]:
        from ..._elimination.solver import Elimination
        from .one_magnon import SpinMagnon
        from .solver import FlagContinuation
        from .strings import SpinRoots

        return [SpinMagnon, Elimination, FlagContinuation, SpinRoots]
