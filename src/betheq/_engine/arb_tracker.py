"""The kernel's tracker in Python and Arb, for an installation without a compiler.

It proves nothing, and uses only the midpoints of its balls.
"""

from collections.abc import Callable
from math import exp, inf, log
from operator import mul

import numpy as np
from flint import arb, arb_mat

from .._algebra.circuit_balls import all_nodes, evaluate, jacobian
from .._algebra.decimals import Decimal, Decimals, Mask, enclosing
from .._balls import digits_for, precision
from .border import Labels, Leg, Stage

Point = list[arb]
_MOST_STEPS = 250


def track_routes(
    root: Stage, routes: Labels, retry_level: int, leg_of: Callable[[Stage, int], Leg]
) -> tuple[Decimals, Mask]:
    reached: dict[tuple[int, ...], tuple[Stage, Point]] = {(): (root, [])}
    wanted = list(map(tuple, routes.tolist()))
    for depth in range(routes.shape[1]):
        grown = {}
        for beginning in dict.fromkeys(route[: depth + 1] for route in wanted):
            if beginning[:-1] in reached:
                stage, start = reached[beginning[:-1]]
                leg = leg_of(stage, beginning[-1])
                end = _track_leg(leg, start, retry_level)
                if end is not None:
                    grown[beginning] = leg.end, end
        reached = grown
    columns = max((len(point) for _, point in reached.values()), default=0)
    rows = [_decimals(reached[route][1]) if route in reached else [Decimal("0", 0)] * columns for route in wanted]
    return Decimals.of(rows, columns), np.array([route in reached for route in wanted], np.bool_)


def _decimals(point: Point) -> list[Decimal]:
    digits = digits_for(max(x.bits() for x in point) + 64)
    return [enclosing(x, digits) for x in point]


def _track_leg(leg: Leg, start: Point, retry_level: int) -> Point | None:
    first_bits = 128 + 8 * len(leg.system.outputs)
    for bits in (first_bits, 2 * first_bits, 4 * first_bits):
        with precision(bits):
            end = _Path(leg, bits, retry_level).follow(_midpoints(evaluate(leg.enter, start)))
            if end is not None:
                return _midpoints(evaluate(leg.leave, end))
    return None


def _midpoints(balls: list[arb]) -> Point:
    return [x.mid() for x in balls]


def _log_size(change: Point, z: Point) -> float:
    """The logarithm of the largest relative change."""
    if not all(dx.is_finite() for dx in change):
        return inf
    largest = max((abs(dx) / (abs(x) + 0.01)).mid() for dx, x in zip(change, z))
    return float(largest.log()) if largest > 0 else -inf


class _Path:
    """Taylor predictor and Newton corrector, in the current precision. Sizes are logarithms."""

    def __init__(self, leg: Leg, bits: int, retry_level: int) -> None:
        self._system, self._rechart = leg.system, leg.rechart
        self._chart: Point = []
        self._order = min(24, 4 + bits // 24)
        self._enough = -0.3 * bits
        self._tolerance = self._order * log(0.3) - 7 * retry_level  # steps of 0.3 of the radius of convergence
        self._inverse = arb_mat(0, 0)  # of the Jacobian at the last corrected point

    def follow(self, start: Point) -> Point | None:
        tau = arb(0)
        z = self._in_new_chart(start, tau)
        for _ in range(_MOST_STEPS):
            if z is None or tau == 1:
                return z
            series = self._expand(z, tau)
            step = min(arb(self._reach(series)), (1 - tau).mid())
            for _ in range(6):
                guess = series[-1]
                for term in reversed(series[:-1]):
                    guess = [(x * step + y).mid() for x, y in zip(guess, term)]
                z = self._correct(guess, (tau + step).mid(), self._tolerance + 5)
                if z is not None:
                    break
                step /= 2
            tau = (tau + step).mid()
            if z is not None and self._rechart is not None:
                z = self._in_new_chart(z, tau)
        return None

    def _in_new_chart(self, z: Point, tau: arb) -> Point | None:
        if self._rechart is not None:
            outputs = _midpoints(evaluate(self._rechart, [*z, tau]))
            z, self._chart = outputs[: len(z)], outputs[2 * len(z) :]
        return self._correct(z, tau, inf)

    def _reach(self, series: list[Point]) -> float:
        """The step at which the last two terms are as small as the tolerance."""
        powers = (self._order - 1, self._order)
        return exp(min(5, *((self._tolerance - _log_size(series[m], series[0])) / m for m in powers)))

    def _correct(self, z: Point, tau: arb, nearby: float) -> Point | None:
        limit = nearby
        for _ in range(10):
            nodes = all_nodes(self._system, [*z, tau, *self._chart])
            matrix = jacobian(self._system, nodes)
            self._inverse = matrix.solve(matrix**0, nonstop=True, algorithm="approx")
            change = self._cancel(nodes)
            size = _log_size(change, z)
            z = [(x + dx).mid() for x, dx in zip(z, change)]
            if size < self._enough:
                return z
            if not size < limit:
                break
            limit = size - 2
        return None

    def _cancel(self, nodes: list[arb]) -> Point:
        """The change of the unknowns that removes the outputs among these nodes, to first order."""
        residual = [nodes[output] for output in self._system.outputs]
        return _midpoints((-self._inverse * arb_mat(len(residual), 1, residual)).entries())

    def _expand(self, z: Point, tau: arb) -> list[Point]:
        """Order m of the system is J z_m plus terms of lower order."""
        system, zero = self._system, arb(0)
        first_input, first_sum = len(system.constants), len(system.constants) + system.inputs
        orders = [[value] for value in all_nodes(system, [*z, tau, *self._chart])]  # by node

        def find_sums(m: int) -> None:
            for node, factors in enumerate(system.sums, first_sum):
                total = zero
                for x, y in zip(factors[::2], factors[1::2]):
                    total = sum(map(mul, orders[x], reversed(orders[y])), total)
                orders[node][m] = total

        series = [z]
        for m in range(1, self._order + 1):
            for values in orders:
                values.append(zero)
            orders[first_input + len(z)][1] = arb(1)  # τ
            find_sums(m)
            series.append(self._cancel([values[m] for values in orders]))
            for node, value in enumerate(series[m], first_input):
                orders[node][m] = value
            find_sums(m)
        return series
