"""Periodic chains with any Young diagram at each site.

Identical rectangles of height A and width S have a local Hamiltonian, with E = Σ S/(u_k² + S²/4) over the roots
of Q[A,0].
"""

from flint import fmpq

from .._problem.chain import Problem
from .diagram_chain import DILATATION, NO_HAMILTONIAN, DiagramChain
from .family import DEFAULT_HAMILTONIAN, Hamiltonian


class SiteChain(DiagramChain):
    @staticmethod
    def includes(problem: Problem) -> bool:
        return True

    def hamiltonians(self) -> dict[str, Hamiltonian]:
        if not self.has_energy:
            return {DEFAULT_HAMILTONIAN: NO_HAMILTONIAN}
        width, height = self.problem.sites[0][0], self.q_system.carrier[0]
        formula = f"$H$ with $E = sum_k {width}/(u_k^2 + {fmpq(width**2, 4)})$ over the roots of $Q[{height},0]$"
        found = {DEFAULT_HAMILTONIAN: Hamiltonian(formula, fmpq(1), fmpq(0), names_roots=True)}
        if width == 1:
            found["gamma1"] = DILATATION
        return found

    def prefers_elimination(self, has_msolve: bool) -> bool:
        return True
