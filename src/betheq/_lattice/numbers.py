"""Arrays of complex numbers in three precisions: doubles, sums of two doubles, and FLINT's balls."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import acb
from numpy.typing import NDArray

from .words import Amplitudes

# An array of doubles, an array of balls, or `Twofold`. They share indexing, + and −, and `times`.
Numbers = Any
_SPLITTER = 2.0**27 + 1


@dataclass(frozen=True)
class Twofold:
    """high + low, with about 31 digits, by the exact sums and products of Knuth and Dekker."""

    high: Amplitudes
    low: Amplitudes

    @property
    def shape(self) -> tuple[int, ...]:
        return self.high.shape

    def reshape(self, *shape: int) -> "Twofold":
        return Twofold(self.high.reshape(shape), self.low.reshape(shape))

    def __getitem__(self, index: Any) -> "Twofold":
        return Twofold(self.high[index], self.low[index])

    def __setitem__(self, index: Any, value: "Twofold") -> None:
        self.high[index], self.low[index] = value.high, value.low

    def __add__(self, other: "Twofold") -> "Twofold":
        total, error = _exact_sum(self.high, other.high)
        return _rounded(total, error + self.low + other.low)

    def __sub__(self, other: "Twofold") -> "Twofold":
        return self + Twofold(-other.high, -other.low)

    def times(self, weight: acb) -> "Twofold":
        high = complex(weight)
        halves = _halves(self.high)
        with_real, real_error = _exact_product(self.high, halves, high.real)
        with_imag, imag_error = _exact_product(self.high, halves, high.imag)
        total, error = _exact_sum(with_real, 1j * with_imag)
        small = self.high * complex(weight - high) + self.low * high
        return _rounded(total, error + real_error + 1j * imag_error + small)


def times(array: Numbers, weight: acb) -> Numbers:
    if isinstance(array, Twofold):
        return array.times(weight)
    return array * np.array(weight if array.dtype == object else complex(weight), array.dtype)


def zeros_like(array: Numbers, rows: int) -> Numbers:
    """With the same precision and the same columns."""
    if isinstance(array, Twofold):
        return Twofold(zeros_like(array.high, rows), zeros_like(array.low, rows))
    return np.full((rows, *array.shape[1:]), acb(0) if array.dtype == object else 0, array.dtype)


def in_doubles(array: Numbers) -> Amplitudes:
    doubles: Amplitudes = array.high if isinstance(array, Twofold) else array.astype(np.complex128, copy=False)
    return doubles


def in_twofold(balls: NDArray[np.object_]) -> Twofold:
    high = in_doubles(balls)
    return Twofold(high, in_doubles(balls - high.astype(object)))


def _exact_sum(a: Amplitudes, b: Amplitudes) -> tuple[Amplitudes, Amplitudes]:
    total = a + b
    from_b = total - a
    return total, (a - (total - from_b)) + (b - from_b)


def _rounded(large: Amplitudes, small: Amplitudes) -> Twofold:
    high = large + small
    return Twofold(high, small - (high - large))


def _halves(x: Numbers) -> tuple[Numbers, Numbers]:
    """Splits each number into two parts of 26 bits."""
    spread = _SPLITTER * x
    upper = spread - (spread - x)
    return upper, x - upper


def _exact_product(
    x: Amplitudes, halves: tuple[Amplitudes, Amplitudes], factor: float
) -> tuple[Amplitudes, Amplitudes]:
    (upper, lower), (first, second) = halves, _halves(factor)
    product = x * factor
    return product, ((upper * first - product) + upper * second + lower * first) + lower * second
