"""NumPy arrays of balls in double precision, for matrices that are too large for Arb.

Each operation encloses its exact results. It assumes only that +, −, × and / round as IEEE 754 says, and that a matrix
product is a sum of products in any order. An overflow gives infinity or NaN, which no test passes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from flint import arb

from .decimals import Floats

ROUNDING = 2.0**-52  # twice the relative error of one operation
_SLACK = 1 + 2.0**-30  # covers the rounding of a radius, even of a sum of 2^20 terms
_UNDERFLOW = 1e-150


def rounded_up(bound: Floats) -> Floats:
    """Allows for the rounding of a bound that was computed from positive numbers without a subtraction."""
    return bound * _SLACK + _UNDERFLOW


@dataclass(frozen=True)
class DoubleBalls:
    mid: Floats
    radius: Floats

    @classmethod
    def of(cls, balls: Sequence[arb]) -> Self:
        mid = np.array([float(x.mid()) for x in balls])
        radius = np.array([float(x.rad()) for x in balls])
        return cls._after_rounding(mid, radius)

    @classmethod
    def _after_rounding(cls, mid: Floats, radius: Floats) -> Self:
        return cls(mid, rounded_up(radius + ROUNDING * np.abs(mid)))

    def column(self, rows: slice) -> "DoubleBalls":
        """Part of a vector, to be broadcast against a whole one."""
        return DoubleBalls(self.mid[rows, None], self.radius[rows, None])

    def __neg__(self) -> "DoubleBalls":
        return DoubleBalls(-self.mid, self.radius)

    def __add__(self, other: "DoubleBalls") -> "DoubleBalls":
        return self._after_rounding(self.mid + other.mid, self.radius + other.radius)

    def __sub__(self, other: "DoubleBalls") -> "DoubleBalls":
        return self._after_rounding(self.mid - other.mid, self.radius + other.radius)

    def __mul__(self, other: "DoubleBalls") -> "DoubleBalls":
        radius = (np.abs(self.mid) + self.radius) * other.radius + self.radius * np.abs(other.mid)
        return self._after_rounding(self.mid * other.mid, radius)

    def reciprocal(self) -> "DoubleBalls":
        """Infinitely wide unless a ball keeps half of its midpoint away from 0."""
        size = np.abs(self.mid)
        radius = np.where(2 * self.radius < size, 2 * self.radius / size / size, np.inf)
        return self._after_rounding(1 / self.mid, radius)

    def row_sums(self) -> "DoubleBalls":
        terms = self.mid.shape[1]
        radius = self.radius.sum(axis=1) + terms * ROUNDING * np.abs(self.mid).sum(axis=1)
        return self._after_rounding(self.mid.sum(axis=1), radius)


def distance_from_identity(inverse: Floats, matrix: DoubleBalls, weights: Floats) -> float:
    """An upper bound on ‖1 − Y J‖ for every J in the balls, in the norm max |v_k|/w_k."""
    size = len(weights)
    defect = inverse @ matrix.mid
    defect[np.diag_indices(size)] -= 1
    # The computed product is off by at most n·ROUNDING·|Y||J|.
    unknown_part = matrix.radius @ weights + size * ROUNDING * (np.abs(matrix.mid) @ weights)
    rows = np.abs(defect) @ weights + np.abs(inverse) @ rounded_up(unknown_part)
    return float(np.max(rounded_up(rows) / weights) * _SLACK)
