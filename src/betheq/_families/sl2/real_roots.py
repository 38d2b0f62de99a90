"""One state of the homogeneous sl(2) chain, with any number of magnons: I_k = n_k − L/2 + k − (M + 1)/2."""

from fractions import Fraction

from flint import arb

from ..._algebra.rings import ball_ring
from ..._combinatorics.diagram import Vertex
from ..._qsystem.base import QFunctions
from ..._qsystem.problem import Problem
from ..._systems.logarithmic.equations import Equations, Numbers, Source
from ..._systems.logarithmic.functions import CompletedFunctions, RealFunctions
from ..._systems.logarithmic.geometry import Pole
from ..._systems.logarithmic.solver import RealRootFamily
from .chain import NegativeSpinChain, StandInChain
from .problem import sl2_of


class RealSl2(RealRootFamily):
    @staticmethod
    def includes(problem: Problem) -> bool:
        is_sl2 = NegativeSpinChain.includes(problem) or StandInChain.includes(problem)
        return is_sl2 and sl2_of(problem).is_homogeneous and sl2_of(problem).magnons > 0

    def build_equations(self) -> Equations:
        chain = sl2_of(self.problem)
        return Equations((chain.magnons,), Source(0, chain.length, Pole(chain.s)), self_sign=1)

    @property
    def _offset(self) -> Fraction:
        return Fraction(self.problem.length + self.unknowns + 1, 2)

    def numbers_of(self, label: list[int]) -> Numbers:
        return (tuple(mode + k - self._offset for k, mode in enumerate(label, 1)),)

    def label_of(self, numbers: Numbers) -> list[int]:
        return [int(number - k + self._offset) for k, number in enumerate(numbers[0], 1)]

    def plotted_vertices(self) -> tuple[Vertex, ...]:
        return self.whole.plotted_vertices()

    def functions_at(self, point: list[arb]) -> RealFunctions:
        return _Sl2Functions(self, point)


class _Sl2Functions(CompletedFunctions):
    def complete(self) -> QFunctions:
        system = self.family.q_system
        return system.functions(ball_ring(real=True), self.q(system.carrier)[:-1])
