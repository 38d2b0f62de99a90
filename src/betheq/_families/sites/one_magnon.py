"""No magnon or one on the chain of spin j."""

from flint import fmpq

from ..._algebra.polynomials import Poly
from ..._algebra.rings import Ring
from ..._qsystem.base import QFunctions
from ..._qsystem.problem import BOX, DiagramProblem, Problem
from ..._reading.angles import Angle
from ..._reading.numbers import Point
from ..._systems.waves.solver import OneMagnon
from ..._systems.waves.waves import RunningWave, Vacuum


class SpinMagnon(OneMagnon):
    """Spin j, where E = ε/2j."""

    problem: DiagramProblem

    @staticmethod
    def includes(problem: Problem) -> bool:
        if not isinstance(problem, DiagramProblem) or problem.weights is not None:
            return False
        is_spin = len(set(problem.sites)) == len(problem.sites[0]) == 1 and problem.sites[0] != BOX
        return is_spin and set(problem.inhomogeneities) == {Point()} and problem.diagram[1:] in ((), (1,))

    def describe(self) -> None:
        (width,) = self.problem.sites[0]
        self.scale = fmpq(1, width)
        running = RunningWave(self.problem.length, Angle(), (fmpq(1), fmpq(0)), width)
        self.wave = running if len(self.problem.diagram) > 1 else Vacuum()

    def completed(self, ring: Ring, q: Poly) -> QFunctions:
        return self.whole.q_system.functions(ring, q[:-1])
