"""The rapidities of the XXZ chain, in the current precision."""

from dataclasses import dataclass
from fractions import Fraction

from flint import acb, arb

from ..._balls import rational
from ..._qsystem.rapidities import Rapidities, RationalRapidities


@dataclass(frozen=True)
class Gapless(Rapidities):
    """Δ = cos γ, and s = sinh."""

    delta: Fraction
    symbol = r"\lambda"
    period = 1j

    @property
    def half(self) -> acb:
        return acb(0, arb(rational(self.delta)).acos() / 2)

    def s(self, x: acb) -> acb:
        return x.sinh()

    def log_slope(self, x: acb) -> acb:
        return x.coth()

    def kernel(self, n: Fraction | int, x: acb) -> acb:
        width = rational(2 * n) * self.half.imag
        value: acb = 2 * width.sin() / ((2 * x).cosh() - width.cos())
        return value


@dataclass(frozen=True)
class Gapped(Rapidities):
    """Δ = cosh η, and s = sin."""

    delta: Fraction
    symbol = r"\lambda"
    period = 1

    @property
    def half(self) -> acb:
        return acb(0, arb(rational(self.delta)).acosh() / 2)

    def s(self, x: acb) -> acb:
        return x.sin()

    def log_slope(self, x: acb) -> acb:
        return x.cot()

    def kernel(self, n: Fraction | int, x: acb) -> acb:
        width = rational(2 * n) * self.half.imag
        value: acb = 2 * width.sinh() / (width.cosh() - (2 * x).cos())
        return value


def rapidities_of(delta: Fraction) -> Rapidities:
    """For Δ ≤ −1 they are those of the chain with −Δ."""
    if abs(delta) == 1:
        return RationalRapidities(symbol=r"\lambda")
    return Gapless(delta) if abs(delta) < 1 else Gapped(abs(delta))
