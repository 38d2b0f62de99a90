"""The labels of the sl(2) chain: the mode numbers 1 ≤ n_1 ≤ … ≤ n_M ≤ L − 1, whose sum is the momentum."""

from itertools import combinations_with_replacement

import numpy as np

from ..._combinatorics.counting import sl2_multiplicity
from ..._combinatorics.tableau import Tableau, read_rows
from ..._engine.border import Labels, Momenta
from ..._errors import InputError
from ..._interface.labelling import Labelling
from ..._qsystem.problem import Problem
from .problem import sl2_of

_VACUUM = [0]  # the engine needs a label with one letter


class ModeNumbers(Labelling):
    def __init__(self, problem: Problem) -> None:
        self._name, self.sl2 = str(problem), sl2_of(problem)

    def all_labels(self) -> Labels:
        length, magnons = self.sl2.length, self.sl2.magnons
        if not magnons:
            return np.array([_VACUUM], np.uint16)
        modes = combinations_with_replacement(range(1, length), magnons)
        return np.fromiter(modes, np.dtype((np.uint16, (magnons,))), sl2_multiplicity(length, magnons, None))

    def predicted_momenta(self, labels: Labels) -> Momenta | None:
        if not self.sl2.is_homogeneous:
            return None
        momenta: Momenta = labels.sum(axis=1, dtype=np.int32) % np.int32(self.sl2.length)
        return momenta

    def tableau(self, label: list[int]) -> Tableau:
        """One row: the mode numbers, in the order of the roots."""
        return (tuple(label[: self.sl2.magnons]),)

    def read_label(self, value: object) -> list[int]:
        rows, magnons, highest = read_rows(value), self.sl2.magnons, self.sl2.length - 1
        if len(rows) == 1 and len(rows[0]) == magnons:
            modes = list(rows[0])
            if modes == sorted(modes) and all(1 <= n <= highest for n in modes):
                return modes if magnons else list(_VACUUM)
        raise InputError(
            f"this is no tableau of {self._name}: give one row of {magnons} mode numbers from 1 to {highest}, "
            "which do not decrease"
        )
