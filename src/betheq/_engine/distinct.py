"""Which points are proved to be different solutions: those whose balls, from proof.py, do not all overlap."""

from itertools import combinations

import numpy as np

from .._algebra.decimals import Decimals, Floats, Mask, Rows
from .._balls import agree


def overlapping_groups(middle: Floats, error: Floats) -> tuple[Rows, Rows]:
    """The order of the intervals middle ± error, and in that order the number of each one's group.

    Intervals of different groups are disjoint.
    """
    low, high = middle - error, middle + error
    order = np.argsort(low, kind="stable")
    reach = np.maximum.accumulate(high[order])
    starts_group = np.ones(len(order), np.bool_)
    starts_group[1:] = low[order][1:] > reach[:-1]
    return order, np.cumsum(starts_group) - 1


def crowded(order: Rows, groups: Rows) -> list[Rows]:
    """The groups with more than one member."""
    sizes = np.bincount(groups)
    starts = np.cumsum(sizes) - sizes
    return [order[starts[group] : starts[group] + sizes[group]] for group in np.flatnonzero(sizes > 1)]


def coinciding_points(points: Decimals) -> list[tuple[int, int]]:
    """The pairs of rows whose balls all overlap. Any other two rows hold different points."""
    weights = 1 / np.sqrt(np.arange(points.columns) + 2.0)
    middle, error = np.zeros(len(points)), np.zeros(len(points))
    for rows in points.pieces():
        x, dx = points[rows].rough()
        # A sum of n terms rounds by less than n·2^−53 of the sum of their sizes.
        middle[rows] = (x * weights).sum(axis=1)
        error[rows] = ((1.01 * dx + (points.columns + 4) * 2.0**-52 * np.abs(x)) * weights).sum(axis=1)
    pairs = []
    for group in crowded(*overlapping_groups(middle, error)):
        balls = {row: points.balls(row) for row in group.tolist()}
        pairs += [(i, j) for i, j in combinations(balls, 2) if all(map(agree, balls[i], balls[j]))]
    return pairs


def mirror_rows(points: Decimals, among: Decimals, odd: Mask) -> Rows:
    """For each point, the row that holds its very balls with the odd coordinates negated; −1 if none does."""
    rows = {key: row for row, key in enumerate(among.row_keys())}
    return np.array([rows.get(key, -1) for key in points.negated(odd).row_keys()], np.intp)
