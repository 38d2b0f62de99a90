"""No magnon or one on the XXZ chain."""

from flint import fmpq

from ..._algebra.balls import rational
from ..._qsystem.problem import Problem
from ..._systems.pair.one_magnon import PairMagnon, has_one_pair_magnon
from ..._systems.waves.waves import RunningWave, Vacuum
from ..twisted.shifts import as_gaussian
from .chain import XXZChain
from .problem import XXZProblem


class XXZMagnon(PairMagnon):
    """E = 2Δ − 2 cos p in the chain with Δ ≥ 0."""

    whole: XXZChain

    @staticmethod
    def includes(problem: Problem) -> bool:
        return isinstance(problem, XXZProblem) and has_one_pair_magnon(problem)

    def describe(self) -> None:
        model, turn = self.whole.model, as_gaussian(self.whole.model.angle)
        self.scale = fmpq(self.whole.q_system.scale.sign)
        self.offset = self.scale * rational(2 * model.delta - 2) * model.magnons
        rational_turn = None if turn is None else (turn.re, turn.im)
        running = RunningWave(model.length, model.angle, rational_turn, chart=model.chart)
        self.wave = running if model.magnons else Vacuum()
