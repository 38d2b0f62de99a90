"""Gathers the states of one chain as they are proved, in whatever order, with their mirror images."""

from dataclasses import replace

import numpy as np

from .._algebra.decimals import Decimals
from .border import Labels, Sectors, Trackable
from .states import StateArrays, label_keys


class Collector:
    """It has one row for each label. A row is open until it holds a state that no other row may hold."""

    def __init__(self, solver: Trackable, sectors: Sectors) -> None:
        self.solver, self._sectors = solver, sectors
        self._labels = solver.labels(sectors)
        self._keys = label_keys(self._labels)
        self._open = np.ones(len(self._labels), np.bool_)
        self._states: StateArrays | None = None

    @property
    def missing(self) -> int:
        return int(self._open.sum())

    def to_track(self) -> Labels:
        """The labels whose paths give the open rows."""
        labels, mirror = self._labels[self._open], self.solver.mirror
        if mirror is None:
            return labels
        is_tracked = mirror.is_tracked(labels)
        both = np.concatenate([labels[is_tracked], mirror.labels(labels[~is_tracked])])
        _, firsts = np.unique(label_keys(both), return_index=True)
        return both[firsts]

    def add(self, states: StateArrays) -> None:
        """Only open rows change, and labels that were not asked for are passed over."""
        self._fill(states)
        if self.solver.mirror is not None:
            self._fill(states.mirrored(self.solver.mirror))

    def reopen_coinciding(self) -> None:
        """If two paths end on one solution, either may have jumped, so both are tracked again."""
        if self._states is None:
            return
        filled = np.flatnonzero(~self._open)
        points = self._states.points if len(filled) == len(self._open) else self._states.points[filled]
        for pair in self.solver.coinciding(points):
            self._open[filled[list(pair)]] = True

    def states(self) -> StateArrays:
        assert not self.missing
        if self._states is None:
            return StateArrays.empty()
        if self._sectors is None:
            return self._states
        return self._states[np.isin(self._states.momentum, list(self._sectors))]

    def _fill(self, states: StateArrays) -> None:
        if not len(states) or not len(self._keys):
            return
        keys = label_keys(states.labels)
        rows = np.minimum(np.searchsorted(self._keys, keys), len(self._keys) - 1)
        wanted = (self._keys[rows] == keys) & self._open[rows]
        rows, new = rows[wanted], states[wanted]
        table = self._blank(states) if self._states is None else self._states
        table.momentum[rows] = new.momentum
        table.singular[rows] = new.singular
        points, energy = table.points.with_rows(rows, new.points), table.energy.with_rows(rows, new.energy)
        self._states = replace(table, points=points, energy=energy)
        self._open[rows] = False

    def _blank(self, sample: StateArrays) -> StateArrays:
        count = len(self._labels)
        return StateArrays.numeric(
            self._labels,
            Decimals.zeros(count, sample.points.columns, sample.points.width),
            Decimals.zeros(count, sample.energy.columns, sample.energy.width),
            np.zeros(count, np.int32),
            np.zeros(count, np.bool_),
        )
