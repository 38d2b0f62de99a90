"""Working precision, and tests on balls that a NaN cannot pass."""

import threading
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import count
from math import ceil, log2, log10
from typing import Any, TypeVar

from flint import acb, arb, ctx, fmpq

from ._errors import ComputationError

Ball = Any  # arb or acb, the same kind throughout one computation
BallPoly = Any  # arb_poly or acb_poly

T = TypeVar("T")

_MOST_DOUBLINGS = 8
_LOCK = threading.RLock()


class precision:
    """FLINT has one precision for the whole process: take turns, and give the caller's back."""

    def __init__(self, bits: int) -> None:
        self._bits = bits

    def __enter__(self) -> None:
        _LOCK.acquire()
        self._before, ctx.prec = ctx.prec, self._bits

    def __exit__(self, *_: object) -> None:
        ctx.prec = self._before
        _LOCK.release()


def with_rising_precision(attempt: Callable[[int], T | None], first: int, failure: str | None = None) -> T:
    """Calls the attempt with `first` bits or digits, and then with twice as many each time, until it gives a result.

    With a message of `failure` it gives up at 256 times the first. Without one, success must be certain in the end.
    """
    for doublings in count():
        result = attempt(first << doublings)
        if result is not None:
            return result
        if failure is not None and doublings == _MOST_DOUBLINGS:
            break
    raise ComputationError(failure)


def bits_for(digits: int) -> int:
    return ceil(digits * log2(10))


def digits_for(bits: int) -> int:
    return ceil(bits * log10(2))


def rational(value: Fraction | int) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def widen(x: Ball, radius: arb) -> Ball:
    """The ball around the midpoint of x with this radius, in each part."""
    if isinstance(x, acb):
        return acb(arb(x.real.mid(), radius), arb(x.imag.mid(), radius))
    return arb(x.mid(), radius)


def negative(z: acb) -> acb:
    """Without rounding. FLINT's own `acb.neg(exact=True)` leaves the sign as it is."""
    return acb(z.real.neg(exact=True), z.imag.neg(exact=True))


def may_vanish(x: Ball) -> bool:
    """False only if x is certainly not zero."""
    return not (x.is_finite() and x.abs_lower() > 0)


def agree(x: Ball, y: Ball) -> bool:
    """Whether two finite balls overlap. A NaN ball overlaps everything, so it agrees with nothing."""
    return bool(x.is_finite() and y.is_finite() and acb(x).overlaps(acb(y)))


def inside(x: Ball, outer: Ball) -> bool:
    if type(x) is not type(outer):
        x, outer = acb(x), acb(outer)
    return bool(x.is_finite() and outer.is_finite() and outer.contains(x))


def accurate(values: Iterable[Ball], bits: int) -> bool:
    """Whether each ball has this many right bits, or else holds 0 and is that small."""
    unit = arb((1, -bits))
    for x in values:
        size = x.abs_lower()
        if not (x.is_finite() and x.rad() <= (unit * size if size > 0 else unit)):
            return False
    return True


def is_narrow(x: Ball, bits: int) -> bool:
    """Whether the radius is at most 2^−bits (1 + |x|)."""
    return bool(x.is_finite() and x.rad() <= arb((1, -bits)) * (1 + x.abs_lower()))


def right_bits(x: Ball) -> int:
    """−log2 of the radius relative to 1 + |x|; 0 for an exact ball."""
    return max(0 if part.is_exact() else part.rel_one_accuracy_bits() for part in (x.real, x.imag))


def clusters(keys: Sequence[arb]) -> list[list[int]]:
    """The indices in increasing order of the balls, grouped so that different groups are disjoint."""
    with precision(max((key.bits() for key in keys), default=0) + 64):
        lows = [key.lower() for key in keys]
        found: list[list[int]] = []
        reach = arb(0)
        for index in sorted(range(len(keys)), key=lows.__getitem__):
            high = keys[index].upper()
            if not found or lows[index] > reach:
                found.append([])
                reach = high
            found[-1].append(index)
            reach = max(reach, high)
    return found


def coinciding(keys: Sequence[Ball]) -> list[tuple[int, int]]:
    """The pairs of balls that are not certainly different."""
    if not all(key.is_finite() for key in keys):
        raise ValueError("a ball is not finite")
    return [
        (i, j)
        for group in clusters([key.real for key in keys])
        for n, i in enumerate(group)
        for j in group[:n]
        if agree(keys[i], keys[j])
    ]
