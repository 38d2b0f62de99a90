"""The rapidities of the manual's conventions, in the current precision."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from itertools import pairwise

from flint import acb

from .._algebra.balls import agree, rational
from .._reading.numbers import Point


def ball_of(point: Point) -> acb:
    return acb(rational(point.re), rational(point.im))


def one_of_each_pair(roots: Iterable[acb]) -> list[acb]:
    """Of the roots ±u of an open chain: those on the right, or on the upper half of the imaginary axis."""
    return [u for u in roots if u.real > 0 or (u.real.contains(0) and u.imag > 0)]


def has_repeated(roots: Iterable[acb]) -> bool:
    """They come sorted, so equal ones are neighbours."""
    return any(agree(u, v) for u, v in pairwise(roots))


class Rapidities(ABC):
    """f_n(λ) = s(λ − n·half)/s(λ + n·half)."""

    half: acb

    @abstractmethod
    def s(self, x: acb) -> acb: ...

    @abstractmethod
    def kernel(self, n: int, x: acb) -> acb:
        """K_n = −i ∂ log f_n, in a form that keeps real arguments real."""


class Rational(Rapidities):
    half = acb(0, 0.5)

    def s(self, x: acb) -> acb:
        return x

    def kernel(self, n: int, x: acb) -> acb:
        value: acb = n / (x * x + n * n / 4)
        return value
