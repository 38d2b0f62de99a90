"""No magnon or one on the chain with fields."""

import numpy as np

from ..._engine.border import Labels
from ..._qsystem.problem import Problem
from ..._systems.pair.one_magnon import PairMagnon, has_one_pair_magnon
from ..._systems.waves.waves import StandingWave, Vacuum
from .model import EndFields
from .problem import FieldsProblem


class FieldsMagnon(PairMagnon):
    @staticmethod
    def includes(problem: Problem) -> bool:
        return isinstance(problem, FieldsProblem) and has_one_pair_magnon(problem)

    @property
    def _model(self) -> EndFields:
        assert isinstance(self.whole.model, EndFields)
        return self.whole.model

    def describe(self) -> None:
        model, self.offset = self._model, self.whole.q_system.scale.offset
        self.wave = StandingWave(model.length, (model.first, model.last)) if model.magnons else Vacuum()

    def modes(self, labels: Labels) -> list[int]:
        """Real roots never cross. Each comes in above the earlier ones, except that of at most one site."""
        sites = np.arange(1, self.problem.length + 1)
        from_below = [self._model.root_enters_from_below(site) for site in sites.tolist()]
        ranks = np.argsort(np.argsort(np.where(from_below, -sites, sites)))
        return list(ranks[labels.argmax(axis=1)].tolist())

    def point_digits(self, digits: int) -> int:
        return super().point_digits(digits) + self._model.splitting_digits
