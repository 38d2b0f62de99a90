"""Real roots of closed rational chains of fundamental sites: SU(N), and SU(2) with a twist."""

from flint import arb

from ..._algebra.rings import ball_ring
from ..._combinatorics.strings import level_sizes, quantum_numbers, word_of
from ..._qsystem.diagram_system import GridFunctions
from ..._qsystem.problem import DiagramProblem, Problem
from ..._qsystem.qq_relations import Grid
from ..._systems.logarithmic.equations import HALF, Equations, Numbers, Source
from ..._systems.logarithmic.functions import CompletedFunctions, RealFunctions
from ..._systems.logarithmic.solver import RealRootFamily
from .homogeneous import HomogeneousChain


class RealPeriodic(RealRootFamily):
    """A tableau has real roots if all its strings have the length 1."""

    problem: DiagramProblem

    @staticmethod
    def includes(problem: Problem) -> bool:
        return HomogeneousChain.includes(problem) and problem.diagram is not None and len(problem.diagram) > 1

    def build_equations(self) -> Equations:
        return Equations(level_sizes(self.problem.diagram), Source(0, self.problem.length, HALF))

    def numbers_of(self, label: list[int]) -> Numbers | None:
        levels = quantum_numbers(label)
        return tuple(level[1] for level in levels) if all(set(level) == {1} for level in levels) else None

    def label_of(self, numbers: Numbers) -> list[int]:
        return word_of(self.problem.diagram, tuple({1: level} for level in numbers))

    def ground_numbers(self) -> Numbers | None:
        label = self.whole.ground_label()
        return None if label is None else self.numbers_of(label)

    def functions_at(self, point: list[arb]) -> RealFunctions:
        return _PeriodicFunctions(self, point)


class _PeriodicFunctions(CompletedFunctions):
    family: RealPeriodic

    def complete(self) -> GridFunctions:
        problem = self.family.problem
        path = tuple((a, 0) for a in range(len(problem.diagram) + 1))
        given = {vertex: self.q(vertex) for vertex in self.levels}
        return GridFunctions(Grid(problem, ball_ring(real=True), path, given))
