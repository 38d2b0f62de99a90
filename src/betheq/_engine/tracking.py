"""Tracks many labels at once. Those with a common beginning share its legs. This proves nothing."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from .._algebra.decimals import Decimals, Mask, Rows
from . import arb_tracker, kernel
from .border import Guesser, Labels, Leg, Stage

MOST_RETRIES = 3
_KEPT_SIZE = 10**8  # of all legs that are kept, in products times unknowns: about 200 MB with their Jacobians


class _LegStore:
    """A very large leg takes far longer to track than to build, and is not kept."""

    def __init__(self) -> None:
        self._legs: dict[tuple[Stage, int], Leg] = {}
        self._size = 0

    def get(self, stage: Stage, letter: int) -> Leg:
        leg = self._legs.get((stage, letter))
        if leg is not None:
            return leg
        leg = stage.leg(letter)
        size = 10**4 + leg.system.products * len(leg.system.outputs)
        if self._size + size > _KEPT_SIZE:
            self._legs, self._size = {}, 0
        if size < _KEPT_SIZE / 50:
            self._legs[stage, letter] = leg
            self._size += size
        return leg


leg_of = _LegStore().get


@dataclass(frozen=True)
class _Front:
    """Paths that have reached one stage in one arithmetic."""

    stage: Stage
    rung: int  # of the ladder of arithmetics; a path never goes back to a narrower one
    rows: Rows  # for each path, the first route that takes it
    points: kernel.Points


def track(
    start: Stage | Guesser, routes: Labels, retry_level: int, after_leg: Callable[[int], None] | None = None
) -> tuple[Decimals, Mask]:
    """The end of each route, and whether it was reached. The routes must be distinct and sorted.

    A retry takes shorter steps, and starts in wider numbers. `after_leg` is called with the number of each leg, from 1.
    """
    if isinstance(start, Guesser):
        return start.guess(routes, retry_level)
    if not kernel.has_kernel():
        return arb_tracker.track_routes(start, routes, retry_level, leg_of)
    too_narrow = sum(arithmetic.digits < start.least_digits() for arithmetic in kernel.LADDER)
    first_rung = min(too_narrow + retry_level, len(kernel.LADDER) - 1)
    fronts = [_Front(start, first_rung, np.zeros(1, np.intp), kernel.no_coordinates(1))]
    starts_path = np.arange(len(routes)) == 0
    for number, letters in enumerate(routes.T, 1):
        # Each route follows the path of the last route before it that starts one.
        leader = np.maximum.accumulate(np.where(starts_path, np.arange(len(routes)), 0))
        starts_path[1:] |= letters[1:] != letters[:-1]
        rows = np.flatnonzero(starts_path)
        grown: list[_Front] = []
        for front in fronts:
            place = np.full(len(routes), -1)
            place[front.rows] = np.arange(len(front.rows))
            own = rows[place[leader[rows]] >= 0]
            for letter in sorted(set(letters[own].tolist())):
                chosen = own[letters[own] == letter]
                starts = front.points[place[leader[chosen]]]
                grown += _advance(
                    leg_of(front.stage, letter), _Front(front.stage, front.rung, chosen, starts), retry_level
                )
        fronts = _merge(grown)
        if after_leg is not None:
            after_leg(number)
    return _ends(fronts, len(routes))


def _advance(leg: Leg, front: _Front, retry_level: int) -> Iterator[_Front]:
    """Each path in the narrowest arithmetic that gets it through."""
    rows, starts = front.rows, front.points
    narrowest = max(front.rung, 1) if leg.needs_extra_precision else front.rung
    for rung in range(narrowest, len(kernel.LADDER)):
        ends, arrived, is_hopeless = kernel.track(leg, starts, kernel.LADDER[rung], retry_level)
        if arrived.any():
            yield _Front(leg.end, rung, rows[arrived], ends[arrived])
        again = ~(arrived | is_hopeless)
        if not again.any():
            return
        rows, starts = rows[again], starts[again]


def _merge(fronts: list[_Front]) -> list[_Front]:
    """Larger batches keep the vector lanes busy."""
    alike: dict[tuple[Stage, int], list[_Front]] = defaultdict(list)
    for front in fronts:
        alike[front.stage, front.rung].append(front)
    merged = []
    for (stage, rung), parts in alike.items():
        rows = np.concatenate([part.rows for part in parts])
        merged.append(_Front(stage, rung, rows, np.concatenate([part.points for part in parts])))
    return merged


def _ends(fronts: list[_Front], count: int) -> tuple[Decimals, Mask]:
    ends = Decimals.zeros(count, fronts[0].points.shape[1] if fronts else 0)
    arrived = np.zeros(count, np.bool_)
    for front in fronts:
        ends = ends.with_rows(front.rows, kernel.to_decimals(front.points, kernel.LADDER[front.rung]))
        arrived[front.rows] = True
    return ends, arrived
