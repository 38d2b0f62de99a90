"""The variable in which a chain's Bethe roots are given. All balls have the current precision."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from flint import acb, arb

from .._balls import agree, rational
from .._reading.numbers import Point

HALF_I = acb(0, 0.5)


def ball_of(point: Point) -> acb:
    return acb(rational(point.re), rational(point.im))


def one_of_each_pair(roots: Iterable[acb]) -> list[acb]:
    """From the roots ±u of an open chain, takes those on the right or on the upper half of the imaginary axis."""
    return [u for u in roots if u.real > 0 or (u.real.contains(0) and u.imag > 0)]


def has_repeated(roots: Iterable[acb]) -> bool:
    """They come sorted, so equal ones are neighbours."""
    return any(agree(u, v) for u, v in pairwise(roots))


class Rapidities(ABC):
    """The function s of the Bethe equations, in which f_n(λ) = s(λ − n·half)/s(λ + n·half)."""

    symbol: str  # of a root, in LaTeX
    delta: Fraction  # the anisotropy that goes with s
    period: complex = 0  # in units of π, if roots that differ by some number are equal

    @property
    @abstractmethod
    def half(self) -> acb:
        """Half the spacing of a string."""

    @property
    def unit_of_energy(self) -> arb:
        """A magnon of spin 1/2 has the energy K_1 times this."""
        return abs(self.s(2 * self.half))

    @abstractmethod
    def s(self, x: acb) -> acb: ...

    @abstractmethod
    def log_slope(self, x: acb) -> acb:
        """s′/s."""

    @abstractmethod
    def kernel(self, n: Fraction | int, x: acb) -> acb:
        """K_n = −i ∂ log f_n, in a form that keeps real arguments real."""

    def place(self, z: Point) -> acb:
        """The rapidity of a point whose imaginary part counts in spacings of a string."""
        place: acb = rational(z.re) + self.half * rational(2 * z.im)
        return place


@dataclass(frozen=True)
class RationalRapidities(Rapidities):
    symbol: str = "u"
    delta = Fraction(1)

    @property
    def half(self) -> acb:
        return HALF_I

    def s(self, x: acb) -> acb:
        return x

    def log_slope(self, x: acb) -> acb:
        slope: acb = 1 / x
        return slope

    def kernel(self, n: Fraction | int, x: acb) -> acb:
        value: acb = rational(n) / (x * x + rational(n * n) / 4)
        return value
