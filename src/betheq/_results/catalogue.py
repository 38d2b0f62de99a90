"""One number for each state of a complete result, across all the sets of a spectrum."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .._algebra.decimals import Decimals, Mask, Rows
from .._interface.space import Part, Space
from .collection import Contents, StateSet, sets_in
from .order import energy_levels
from .state import StateView


class Catalogue:
    """The numbers go by energy, then momentum, then set. In a single set they are its own indices."""

    def __init__(self, contents: Contents) -> None:
        self.contents = contents
        self.sets = sets_in(contents)
        self.space: Space | None = None if isinstance(contents, StateSet) else contents.space
        self._arrays = [states.source.arrays for states in self.sets]
        self._starts = np.cumsum([0, *map(len, self.sets)])

    def __len__(self) -> int:
        return int(self._starts[-1])

    def state(self, number: int) -> StateView:
        member = int(self.members[number])
        return self.sets[member][int(self._order[number] - self._starts[member])]

    def rows(self, numbers: Rows) -> Rows:
        """The place of each of these states in its own set."""
        rows: Rows = self._order[numbers] - self._starts[self.members[numbers]]
        return rows

    def part(self, member: int) -> Part | None:
        return None if isinstance(self.contents, StateSet) else self.contents.members[member].part

    @cached_property
    def members(self) -> Rows:
        """For each number, the index of its set."""
        return np.searchsorted(self._starts, self._order, side="right") - 1

    @property
    def levels(self) -> Rows:
        """They rise with the energy, and are equal where the certified digits cannot tell two energies apart."""
        return self._levels_by_set[self._order]

    @property
    def energies(self) -> NDArray[np.inexact]:
        """As doubles. Only for a chain that has them."""
        found = [states.energies for states in self.sets]
        return np.concatenate([energies for energies in found if energies is not None])[self._order]

    @property
    def momenta(self) -> Rows:
        return self._momenta_by_set[self._order]

    @property
    def singular(self) -> Mask:
        return np.concatenate([arrays.singular for arrays in self._arrays])[self._order]

    @cached_property
    def _order(self) -> Rows:
        """For each number, its place when the sets are laid end to end."""
        if self.space is None:
            return np.arange(len(self))
        return np.lexsort((self._momenta_by_set, self._levels_by_set))

    @cached_property
    def _momenta_by_set(self) -> Rows:
        return np.concatenate([arrays.momentum for arrays in self._arrays]).astype(np.intp)

    @cached_property
    def _levels_by_set(self) -> Rows:
        energies = [arrays.energy for arrays in self._arrays if len(arrays)]
        if not energies:
            return np.zeros(0, np.intp)
        parts = range(max(energy.columns for energy in energies))
        columns = [Decimals.concatenate([_part_of(energy, part) for energy in energies]) for part in parts]
        return energy_levels(columns, len(self))


def _part_of(energy: Decimals, part: int) -> Decimals:
    """Some sets of a non-Hermitian chain have real energies."""
    if part < energy.columns:
        return energy.select_columns(slice(part, part + 1))
    return Decimals.zeros(len(energy), 1)
