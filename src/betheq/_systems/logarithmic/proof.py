"""Refines real roots in Arb, and proves them with a Jacobian in doubles.

Let F be the residuals, Y a rough inverse of their Jacobian J, and λ ≥ ‖1 − Y J‖ on a box around x, in the norm
max |v_k|/w_k with w = 1 + |x|. If λ < 1, then x − Y F(x) contracts, and a zero lies within ‖Y F(x)‖/(1 − λ) of x,
provided that this is inside the box. It is simple, and the only one there.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from flint import arb, arb_mat

from ..._algebra.decimals import Floats
from ..._algebra.double_balls import DoubleBalls, distance_from_identity, rounded_up
from ..._balls import precision
from .equations import LogarithmicEquations
from .residuals import GUARD_BITS, residuals

BOX_BITS = 46  # no other solution lies within 2^−46 (1 + |x|)
_MOST_CONTRACTION = 0.5
_MOST_GUARD_BITS = 16 * GUARD_BITS
_BITS_PER_STEP = 40  # about what an inverse in doubles gains


def enclose_real_roots(equations: LogarithmicEquations, guess: list[arb], bits: int) -> list[arb] | None:
    """Balls of radius 2^−bits (1 + |x|) that hold a simple solution with distinct, increasing roots.

    None proves nothing.
    """
    bits = max(bits, BOX_BITS + 2)
    roots = [x.mid() for x in guess]
    with np.errstate(all="ignore"):
        try:
            inverse = np.asarray(np.linalg.inv(equations.jacobian(roots).mid), np.float64)
        except np.linalg.LinAlgError:
            return None
        if not np.isfinite(inverse).all():
            return None
        chord = _Chord(equations, inverse, 1 + np.abs(DoubleBalls.of(roots).mid))
        if bits > 100 * (equations.size + 8):
            start = chord.refine(roots, 100)
            if start is None:
                return None
            roots = _by_newton(equations, start, bits)
        centre = chord.refine(roots, bits + 1)
        if centre is None or not chord.contracts_around(centre):
            return None
    balls = chord.balls(centre, bits)
    return balls if _are_distinct(equations, balls, bits) else None


@dataclass(frozen=True)
class _Chord:
    """The map x − Y F(x)."""

    equations: LogarithmicEquations
    inverse: Floats
    weights: Floats

    def refine(self, roots: list[arb], bits: int) -> list[arb] | None:
        """An exact point at which ‖Y F‖ ≤ 2^−bits is proved."""
        guard, aim = GUARD_BITS + self.equations.geometry.input_bits, 3 * _BITS_PER_STEP
        magnitudes, previous = np.abs(self.inverse), None
        while guard <= _MOST_GUARD_BITS + self.equations.geometry.input_bits:
            with precision(min(bits, aim) + guard):
                values = residuals(self.equations, roots)
                if not all(x.is_finite() for x in values):
                    guard *= 2
                    continue
                unit = _power_of_two_above(max(x.abs_upper() for x in values), least=-bits - guard)
                scaled = DoubleBalls.of([x / unit for x in values])
                bound = unit * self._norm(magnitudes @ (np.abs(scaled.mid) + scaled.radius))
                if bound < arb((1, -bits)):
                    return roots
                if scaled.radius.max() > 2.0**-10:  # the point is sharper than this precision, or digits cancel
                    aim, guard = (2 * aim, guard) if aim < bits else (aim, 2 * guard)
                    continue
                if previous is not None and not bound < previous / 2:
                    return None
                steps = (self.inverse @ scaled.mid).tolist()
                roots = [(x - unit * step).mid() for x, step in zip(roots, steps)]
                previous, aim = bound, max(0, -_log2(bound)) + 3 * _BITS_PER_STEP
        return None

    def contracts_around(self, centre: list[arb]) -> bool:
        jacobian = self.equations.jacobian(self.balls(centre, BOX_BITS))
        return distance_from_identity(self.inverse, jacobian, self.weights) <= _MOST_CONTRACTION

    def balls(self, centre: list[arb], bits: int) -> list[arb]:
        with precision(64):
            radii = [arb((1, -bits)) * weight for weight in self.weights.tolist()]
        return list(map(arb, centre, radii))

    def _norm(self, sizes: Floats) -> float:
        return float(np.max(rounded_up(sizes / self.weights)))


def _log2(x: arb) -> int:
    """Rounded up."""
    mantissa, exponent = x.abs_upper().man_exp()
    return int(mantissa.bit_length() + exponent)


def _power_of_two_above(x: arb, least: int) -> arb:
    return arb((1, least if x.is_zero() else max(least, _log2(x))))


def _by_newton(equations: LogarithmicEquations, roots: list[arb], bits: int) -> list[arb]:
    """Doubles the digits with each step, from a Jacobian by differences. For few roots and many digits."""
    size, reached = equations.size, 90
    while reached < bits + 16:
        goal = min(2 * reached - 24, bits + 16)
        shift = arb((1, -reached))
        with precision(2 * reached + 2 * GUARD_BITS + equations.geometry.input_bits):
            values = residuals(equations, roots)
            moved = [residuals(equations, [*roots[:k], roots[k] + shift, *roots[k + 1 :]]) for k in range(size)]
            jacobian = arb_mat([[(column[row] - values[row]) / shift for column in moved] for row in range(size)])
            steps = jacobian.solve(arb_mat(size, 1, values), nonstop=True, algorithm="approx").entries()
            roots, reached = [(x - step).mid() for x, step in zip(roots, steps)], goal
    return roots


def _are_distinct(equations: LogarithmicEquations, balls: list[arb], bits: int) -> bool:
    """Also from their images in an open chain, and modulo the period π/η above Δ = 1."""
    with precision(bits + 64 + equations.geometry.input_bits):
        for level in equations.split(balls):
            before = [arb(0)] if equations.is_open else []
            after = [level[0] + arb.pi() / equations.geometry.scale()] if equations.geometry.delta > 1 else []
            if not all(x < y for x, y in pairwise([*before, *level, *after])):
                return False
    return True
