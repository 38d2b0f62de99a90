"""One state of the homogeneous sl(2) chain, with any number of magnons: I_k = n_k − L/2 + k − (M + 1)/2."""

from fractions import Fraction
from functools import cached_property

from flint import arb

from ..._algebra.rings import ball_ring
from ..._interface.chain import Chain
from ..._qsystem.base import QFunctions
from ..._systems.logarithmic.equations import BetheNumbers
from ..._systems.logarithmic.functions import CompletedFunctions, RealFunctions
from ..._systems.logarithmic.solver import RealRoots
from .equivalent_chain import baxter_system
from .problem import sl2_of
from .q_system import BaxterSystem


class RealSl2(RealRoots):
    @classmethod
    def applies(cls, chain: Chain) -> bool:
        return chain.has_energy and sl2_of(chain.problem).magnons > 0

    @cached_property
    def q_system(self) -> BaxterSystem:
        return baxter_system(self.problem)

    @property
    def _offset(self) -> Fraction:
        return Fraction(self.problem.length + self.unknowns + 1, 2)

    def numbers_of(self, label: list[int]) -> BetheNumbers:
        return (tuple(mode + k - self._offset for k, mode in enumerate(label, 1)),)

    def label_of(self, numbers: BetheNumbers) -> list[int]:
        return [int(number - k + self._offset) for k, number in enumerate(numbers[0], 1)]

    def functions_at(self, point: list[arb]) -> RealFunctions:
        return _Sl2Functions(self, point)


class _Sl2Functions(CompletedFunctions):
    def complete(self) -> QFunctions:
        system = self.solver.q_system
        return system.functions(ball_ring(real=True), self.q(system.carrier)[:-1])
