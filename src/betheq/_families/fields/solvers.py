"""The solvers that find all states of the chain with fields: continuation, diagonalisation, and one magnon."""

from itertools import combinations

import numpy as np
from flint import arb

from ..._balls import rational
from ..._engine.border import Labels
from ..._systems.pair.chain import PairChain
from ..._systems.pair.diagonalisation import Diagonalisation, SectorMatrix
from ..._systems.pair.one_magnon import PairMagnon
from ..._systems.pair.solver import PairContinuation
from ..._systems.waves.waves import StandingWave, Vacuum
from .problem import FieldsProblem
from .wronskian import EndFields


class FieldsContinuation(PairContinuation):
    def seconds_per_path(self) -> float:
        size = self.problem.length / 16
        return float(1e-4 + 1e-3 * size**4) * self.slowdown() + 3e-4 * size**9


class FieldsDiagonalisation(Diagonalisation):
    problem: FieldsProblem

    def block(self, sector: int) -> SectorMatrix:
        length = self.problem.length
        words = {frozenset(word): n for n, word in enumerate(combinations(range(length), self.problem.magnons))}
        entries = {}
        for word, column in words.items():
            bonds = [{site, site + 1} for site in range(length - 1) if (site in word) != (site + 1 in word)]
            fields = sum(field for field, site in zip(self.problem.fields, (0, length - 1)) if site in word)
            entries[column, column] = arb(rational(len(bonds) + fields))
            for bond in bonds:
                entries[words[word ^ bond], column] = arb(-1)
        return SectorMatrix(entries, copies=1)


class FieldsMagnon(PairMagnon):
    def __init__(self, chain: PairChain) -> None:
        model = chain.model
        assert isinstance(model, EndFields)
        super().__init__(chain, StandingWave(model.length, (model.first, model.last)) if model.magnons else Vacuum())
        self._model, self.offset = model, chain.pair_system.scale.offset

    def modes(self, labels: Labels) -> list[int]:
        """Real roots never cross. Each comes in above the earlier ones, except that of at most one site."""
        sites = np.arange(1, self.problem.length + 1)
        from_below = [self._model.root_enters_from_below(site) for site in sites.tolist()]
        ranks = np.argsort(np.argsort(np.where(from_below, -sites, sites)))
        return list(ranks[labels.argmax(axis=1)].tolist())

    def point_digits(self, digits: int) -> int:
        return super().point_digits(digits) + self._model.splitting_digits
