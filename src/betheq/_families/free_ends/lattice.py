"""The operators of the chain with free ends, for its eigenvectors."""

from flint import acb_poly

from ..._combinatorics.diagram import Diagram
from ..._lattice.border import Solution
from ..._lattice.open_chains import OpenLattice


class FreeEndLattice(OpenLattice):
    def __init__(self, diagram: Diagram, algebra: object) -> None:
        self.take_highest_weight(diagram, algebra)

    def transfer_polynomial(self, state: Solution) -> acb_poly:
        return state.transfer(*self.words.ranks)
