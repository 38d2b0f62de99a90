"""Non-compact multiplets, such as those of sl(2) and psu(2,2|4). A compact chain of columns stands in for them."""

from .._problem.chain import Problem
from .._problem.diagram import Vertex
from .sites import SiteChain


class NoncompactChain(SiteChain):
    eliminates_on_wing = True

    @staticmethod
    def includes(problem: Problem) -> bool:
        return problem.weights is not None

    def plotted_vertices(self) -> tuple[Vertex, ...]:
        """The other levels belong to the chain that stands in."""
        return (self.q_system.carrier,)
