"""Continuation for the periodic chain of fundamental sites. Each standard tableau labels one path."""

from flint import arb

from ..._interface.chain import Chain
from ..._qsystem.denominators import common_denominator
from ..._qsystem.diagram_system import DiagramSystem, GridFunctions
from ..._qsystem.problem import DiagramProblem
from ..._systems.grid.exact_form import DiagramForm
from ..._systems.wronskian.shifts import PERIODIC
from ..._systems.wronskian.solver import DeterminantSolver


class PeriodicContinuation(DeterminantSolver):
    problem: DiagramProblem
    q_system: DiagramSystem
    json_version = 1
    shifts = PERIODIC

    def __init__(self, chain: Chain) -> None:
        super().__init__(chain)
        self.shape, self.unknowns = (self.problem.diagram,), self.problem.length
        self.real_points = not any(theta.im for theta in self.problem.inhomogeneities)

    def functions_at(self, point: list[arb]) -> GridFunctions:
        return GridFunctions(self.wronskian(*self.unknowns_at(point)).grid(self.problem))

    def seconds_per_path(self) -> float:
        length = self.problem.length
        seconds = 3e-5 + 2.7e-4 * (length / 20) ** 3 + 5e-5 * (length / 20) ** 9
        return seconds if self.real_points else 4 * seconds


class PeriodicForm(DiagramForm):
    solver: PeriodicContinuation

    def proved_denominator(self) -> int:
        return common_denominator(self.solver.problem, self.solver.q_system.path)
