"""One state of the homogeneous sl(2) chain, with any number of magnons: I_k = n_k − L/2 + k − (M + 1)/2."""

from fractions import Fraction

from flint import arb

from .._algebra.rings import ball_ring
from .._logarithmic.equations import Equations, Numbers, Source
from .._logarithmic.geometry import Pole
from .._problem.chain import Problem
from .._problem.diagram import Vertex
from .._problem.sl2 import sl2_of
from .._qsystem.base import QFunctions
from .real_family import RealRootFamily
from .real_functions import CompletedFunctions, RealFunctions
from .sl2 import NegativeSpinChain, StandInChain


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
