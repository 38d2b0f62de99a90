"""The order of states: by energy, then momentum, then tableau."""

import numpy as np

from .._algebra.decimals import Decimals, Rows
from .._balls import clusters
from .._engine.distinct import overlapping_groups
from .._engine.states import StateArrays


def state_order(states: StateArrays) -> Rows:
    """States that tie in all three keep their order."""
    parts = [states.energy.select_columns(slice(part, part + 1)) for part in range(states.energy.columns)]
    levels = energy_levels(parts, len(states))
    order = np.lexsort((states.momentum, levels))
    if not states.has_labels:
        return order
    ties_with_next = (np.diff(levels[order]) == 0) & (np.diff(states.momentum[order]) == 0)
    is_tied = np.append(ties_with_next, False) | np.insert(ties_with_next, 0, False)
    tied = order[is_tied]
    # The entries of each tableau, row after row.
    entries = np.argsort(states.labels[tied], axis=1, kind="stable")
    order[is_tied] = tied[np.lexsort((*entries.T[::-1], states.momentum[tied], levels[tied]))]
    return order


def energy_levels(parts: list[Decimals], size: int) -> Rows:
    """Numbers that rise with the real part, and then with the imaginary one. All are 0 if there are no parts."""
    levels = np.zeros(size, np.intp)
    for part in parts:
        levels = levels * size + _levels(part)
    return levels


def _levels(energy: Decimals) -> Rows:
    """Numbers that rise with the energy, and are equal where a chain of overlapping balls joins two energies."""
    middle, error = energy.rough()
    order, groups = overlapping_groups(middle[:, 0], error[:, 0])
    firsts = np.searchsorted(groups, groups)
    levels = np.zeros(len(energy), np.intp)
    levels[order] = firsts
    # Doubles settle a group whose balls are all the same. The few others are compared in full.
    differs = (energy.words[order] != energy.words[order[firsts]]).any(axis=(1, 2))
    for group in sorted(set(groups[differs].tolist())):
        start, end = np.searchsorted(groups, [group, group + 1])
        rows = order[start:end]
        for rank, members in enumerate(clusters([energy.number(row) for row in rows])):
            levels[rows[members]] += rank
    return levels
