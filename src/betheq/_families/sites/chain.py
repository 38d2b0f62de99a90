"""Non-compact multiplets, such as those of sl(2) and psu(2,2|4). A compact chain of columns stands in for them."""

from ..._combinatorics.diagram import Vertex
from ..._qsystem.problem import DiagramProblem, Problem
from ..._systems.grid.noncompact import refuse_large_stand_in
from .solver import SiteChain


class NoncompactChain(SiteChain):
    eliminates_on_wing = True
    is_named_by_diagram = False

    def __init__(self, problem: DiagramProblem) -> None:
        refuse_large_stand_in(problem)
        super().__init__(problem)

    @staticmethod
    def includes(problem: Problem) -> bool:
        return problem.weights is not None

    def plotted_vertices(self) -> tuple[Vertex, ...]:
        """The other levels belong to the chain that stands in."""
        return (self.q_system.carrier,)
