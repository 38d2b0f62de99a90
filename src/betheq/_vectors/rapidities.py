"""The rapidities of the manual's conventions, in the current precision."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise

from flint import acb, arb

from .._algebra.balls import agree, rational
from .._problem.numbers import Point
from .._problem.spin_half import FieldsProblem, SpinHalfProblem


def ball_of(point: Point) -> acb:
    return acb(rational(point.re), rational(point.im))


def are_spins_flipped(problem: SpinHalfProblem) -> bool:
    """Whether the roots are those of the spins up."""
    return 2 * problem.magnons > problem.length


def field_couplings(problem: FieldsProblem) -> list[Fraction]:
    """In the Bethe equations, a field h acts as a factor f_n with n = 2/h − 1."""
    sign = -1 if are_spins_flipped(problem) else 1
    return [2 / (sign * field) - 1 for field in problem.fields if field]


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


class Gapless(Rapidities):
    """Δ = cos γ."""

    def __init__(self, delta: Fraction) -> None:
        self._gamma = arb(rational(delta)).acos()
        self.half = acb(0, self._gamma / 2)

    def s(self, x: acb) -> acb:
        value: acb = x.sinh()
        return value

    def kernel(self, n: int, x: acb) -> acb:
        sine, cosine = (n * self._gamma).sin_cos()
        value: acb = 2 * sine / ((2 * x).cosh() - cosine)
        return value


class Gapped(Rapidities):
    """|Δ| = cosh η."""

    def __init__(self, delta: Fraction) -> None:
        self._eta = arb(rational(abs(delta))).acosh()
        self.half = acb(0, self._eta / 2)

    def s(self, x: acb) -> acb:
        value: acb = x.sin()
        return value

    def kernel(self, n: int, x: acb) -> acb:
        value: acb = 2 * (n * self._eta).sinh() / ((n * self._eta).cosh() - (2 * x).cos())
        return value


def rapidities_of(delta: Fraction) -> Rapidities:
    """For Δ ≤ −1 they are those of the chain with −Δ."""
    if abs(delta) == 1:
        return Rational()
    return Gapless(delta) if abs(delta) < 1 else Gapped(delta)
