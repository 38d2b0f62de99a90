"""Real Bethe roots of the periodic SU(N) chain."""

from flint import arb

from ..._algebra.rings import ball_ring
from ..._combinatorics.strings import rule_of
from ..._interface.chain import Chain
from ..._qsystem.bethe_equations import BetheEquations
from ..._qsystem.diagram_system import GridFunctions
from ..._qsystem.problem import DiagramProblem, rows_of
from ..._qsystem.qq_relations import Grid
from ..._systems.logarithmic.equations import BetheNumbers
from ..._systems.logarithmic.functions import CompletedFunctions, RealFunctions
from ..._systems.logarithmic.solver import RealRoots


class RealPeriodic(RealRoots):
    """A tableau has real roots if all its strings have the length 1."""

    problem: DiagramProblem

    @classmethod
    def applies(cls, chain: Chain) -> bool:
        return chain.has_energy and len(rows_of(chain.problem)) > 1

    def bethe_equations(self) -> BetheEquations:
        return self.chain.bethe_equations(tuple((a, 0) for a in range(len(self.problem.diagram) + 1)))

    def numbers_of(self, label: list[int]) -> BetheNumbers | None:
        levels = rule_of(self.problem.diagram).quantum_numbers(label)
        return tuple(level[1] for level in levels) if all(set(level) == {1} for level in levels) else None

    def label_of(self, numbers: BetheNumbers) -> list[int]:
        return rule_of(self.problem.diagram).word_of(tuple({1: level} for level in numbers))

    def ground_numbers(self) -> BetheNumbers | None:
        label = self.chain.labelling.ground_label()
        return None if label is None else self.numbers_of(label)

    def functions_at(self, point: list[arb]) -> RealFunctions:
        return _PeriodicFunctions(self, point)


class _PeriodicFunctions(CompletedFunctions):
    solver: RealPeriodic

    def complete(self) -> GridFunctions:
        problem = self.solver.problem
        path = tuple((a, 0) for a in range(len(problem.diagram) + 1))
        given = {vertex: self.q(vertex) for vertex in self.levels}
        return GridFunctions(Grid(problem, ball_ring(real=True), path, given))
