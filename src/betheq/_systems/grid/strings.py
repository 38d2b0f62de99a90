"""The solver in the Bethe roots, for periodic chains whose sites are rows of one length."""

from functools import cached_property

from ..._algebra.polynomials import Poly
from ..._algebra.rings import ball_ring
from ..._combinatorics.diagram import Vertex
from ..._combinatorics.strings import StringRule, rule_of
from ..._qsystem.base import QFunctions
from ..._qsystem.diagram_system import GridFunctions
from ..._qsystem.problem import DiagramProblem
from ..._qsystem.qq_relations import Grid
from ..strings.solver import RootSolver


class DiagramRoots(RootSolver):
    problem: DiagramProblem

    @cached_property
    def rule(self) -> StringRule:
        return rule_of(self.problem.diagram, width=self.problem.sites[0][0])

    def completed(self, polynomials: dict[Vertex, Poly]) -> QFunctions:
        path = tuple((a, 0) for a in range(len(self.problem.diagram) + 1))
        return GridFunctions(Grid(self.problem, ball_ring(self.has_real_functions), path, polynomials))
