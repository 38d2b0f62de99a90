"""The rapidities of the XXZ chain, in the current precision."""

from fractions import Fraction

from flint import acb, arb

from ..._algebra.balls import rational
from ..._qsystem.rapidities import Rapidities, Rational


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
