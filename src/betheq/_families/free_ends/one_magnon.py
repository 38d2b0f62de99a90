"""No magnon or one on the chain with free ends."""

from fractions import Fraction

from flint import fmpq

from ..._algebra.polynomials import Poly, divide, monomial, normalise
from ..._algebra.rings import Ring
from ..._engine.border import Labels
from ..._qsystem.base import QFunctions
from ..._qsystem.problem import Problem
from ..._systems.waves.solver import OneMagnon
from ..._systems.waves.waves import StandingWave, Vacuum
from .chain import FreeEndChain
from .problem import FreeEndProblem


class FreeEndMagnon(OneMagnon):
    problem: FreeEndProblem
    whole: FreeEndChain

    @staticmethod
    def includes(problem: Problem) -> bool:
        return isinstance(problem, FreeEndProblem) and problem.diagram[1:] in ((), (1,))

    def describe(self) -> None:
        standing = StandingWave(self.problem.length, (Fraction(0), Fraction(0)))
        self.wave = standing if len(self.problem.diagram) > 1 else Vacuum()

    def modes(self, labels: Labels) -> list[int]:
        """The later the site in the second row, the larger the root."""
        return list((labels.argmax(axis=1) - 1).tolist())

    def shown(self, ring: Ring, q: Poly) -> Poly:
        return self.whole.shifts.in_u(ring, q)

    def completed(self, ring: Ring, q: Poly) -> QFunctions:
        """G is the one entry y^L/L, so that B F is its difference, and F is Q."""
        length = self.problem.length
        slope = self.whole.shifts.difference(ring, monomial(ring, length), (0, 0))
        b, _ = divide(ring, normalise(ring, slope, length - 1, fmpq(length)), q)
        return self.whole.q_system.functions(ring, [*b[:-1], *q[:-1], ring.zero])
