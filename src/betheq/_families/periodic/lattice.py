"""The operators of the periodic chain, for its eigenvectors."""

from flint import acb, acb_poly

from ..._combinatorics.diagram import Diagram
from ..._lattice.border import Solution
from ..._lattice.closed_chains import RationalLattice
from ..._qsystem.problem import Problem


class PeriodicLattice(RationalLattice):
    def __init__(self, problem: Problem, diagram: Diagram, algebra: object) -> None:
        self.problem = problem
        self.take_highest_weight(diagram, algebra)

    def angle(self, flavour: int) -> acb:
        return acb(0)

    def transfer_polynomial(self, state: Solution) -> acb_poly:
        return state.transfer(*self.words.ranks)
