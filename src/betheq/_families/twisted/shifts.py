"""The shifts of a twisted chain, and the exact constants in them.

In truth B goes with e^(−φu), F with e^(φu), and G with both. For the polynomials that are left, a shift by ±i/2
brings a factor. With z_c/z_0 = h_c/k_c, it is a = k_c/k_d for g⁺ and b = h_c/h_d for g⁻, in the row of class c and the
column of class d. Any such h and k give the same determinant, so they can be rational whenever the ratios are.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from math import log, sqrt

from flint import arb, fmpq

from ..._algebra.constants import ComplexConstant, element
from ..._algebra.polynomials import Poly, average, difference, psi, sum_of_products, weighted_psi
from ..._algebra.rings import Complex, ComplexRing, Element, Ring, ball_ring
from ..._balls import precision, rational, with_rising_precision
from ..._reading.angles import Angle
from ..._reading.numbers import Point
from ..._systems.wronskian.shifts import Block, Shifts
from .problem import Twist

_QUARTER_TURN = Angle(half_turns=Fraction(1, 2))
_GAUSSIAN = ComplexRing(Ring(fmpq(1)))
_ZERO = fmpq(0)


@dataclass(frozen=True)
class _Sine:
    """factor·sin(angle)^power, with all its digits even if the angle is close to a multiple of π."""

    angle: Angle
    power: int = 1
    factor: Fraction = Fraction(1)

    def ball(self) -> arb:
        sine, cosine = arb(rational(self.angle.radians)).sin_cos()
        sine_pi, cosine_pi = arb.sin_cos_pi_fmpq(rational(self.angle.half_turns))
        ball: arb = (sine * cosine_pi + cosine * sine_pi) ** self.power * rational(self.factor)
        return ball


def as_gaussian(twist: Twist) -> Complex | None:
    """z, if it lies in Q(i)."""
    if isinstance(twist, Point):
        return Complex(rational(twist.re), rational(twist.im))
    parts = twist.rational_phase()
    return None if parts is None else Complex(*parts)


def gaussian_ratio(twist: Twist, other: Twist) -> Complex | None:
    """z/z', if it lies in Q(i)."""
    if isinstance(twist, Angle) and isinstance(other, Angle):
        return as_gaussian(twist - other)
    z, other_z = as_gaussian(twist), as_gaussian(other)
    return None if z is None or other_z is None else _quotient(z, other_z)


def _quotient(x: Complex, y: Complex) -> Complex:
    return x * _GAUSSIAN.inverse(y)


def eigenvalue(twist: Twist) -> ComplexConstant:
    """z = e^(iφ)."""
    z = as_gaussian(twist)
    if z is not None:
        return z.re, z.im
    assert isinstance(twist, Angle)
    return _Sine(twist + _QUARTER_TURN), _Sine(twist)


@dataclass(frozen=True)
class _Mixing:
    """(a g⁺ − b g⁻)/i = α Dg + β Ag, and (a g⁺ + b g⁻)/2 = α Ag − β Dg/4."""

    alpha: ComplexConstant
    beta: ComplexConstant
    inverse_beta: ComplexConstant  # 0 where β is


@dataclass(frozen=True)
class TwistedShifts(Shifts):
    twists: tuple[Twist, ...]  # one for each class

    @property
    def classes(self) -> int:
        return len(self.twists)

    @cached_property
    def ratios(self) -> list[Complex] | None:
        """The z_c/z_0, if all lie in Q(i)."""
        ratios = [gaussian_ratio(twist, self.twists[0]) for twist in self.twists]
        known = [ratio for ratio in ratios if ratio is not None]
        return known if len(known) == len(ratios) else None

    @cached_property
    def is_real(self) -> bool:
        """It is so if the ratios have modulus 1, and then the chain is Hermitian."""
        return self.ratios is None or all(z.re**2 + z.im**2 == 1 for z in self.ratios)

    @cached_property
    def closeness(self) -> float:
        """−log10 |β| for the two closest twists, or 0 if that is negative. |β| is about the angle between them."""
        blocks = list(combinations(range(self.classes), 2))

        def closeness_in(bits: int) -> float | None:
            with precision(bits):
                gaps = [abs(element(ball_ring(real=False), self._mixing(block).beta)) for block in blocks]
                are_sharp = all(gap.rel_accuracy_bits() > 10 for gap in gaps)
                return max([0.0, *(-float(gap.log()) / log(10) for gap in gaps)]) if are_sharp else None

        return with_rising_precision(closeness_in, 64)

    def cancelled_digits(self, length: int) -> int:
        """Ψ divides by β once for each power of u."""
        return int(length * self.closeness)

    def reach(self, site: int) -> float:
        return 0.8 * sqrt(site)

    def average(self, ring: Ring, f: Poly, block: Block) -> Poly:
        alpha, beta = self._alpha_beta(ring, block)
        minus_quarter_beta = beta * ring.scalar(fmpq(-1, 4))
        return sum_of_products(ring, [(average(ring, f), [alpha]), (difference(ring, f), [minus_quarter_beta])])

    def difference(self, ring: Ring, f: Poly, block: Block) -> Poly:
        alpha, beta = self._alpha_beta(ring, block)
        return sum_of_products(ring, [(difference(ring, f), [alpha]), (average(ring, f), [beta])])

    def psi(self, ring: Ring, f: Poly, block: tuple[int, int]) -> Poly:
        if block[0] == block[1]:
            return psi(ring, f)
        mixing = self._mixing(block)
        return weighted_psi(ring, f, element(ring, mixing.alpha), element(ring, mixing.inverse_beta))

    def weights(self, ring: ComplexRing, twist_class: int) -> tuple[Complex, Complex]:
        """1/k and h. The transfer matrix is then that of the twists z_c/z_0."""
        if self.ratios is None:
            h = element(ring, eigenvalue(self._half_angle(twist_class)))
            return h, h
        h, k = self._factors(twist_class)
        inverse_k = _GAUSSIAN.inverse(k)
        return element(ring, (inverse_k.re, inverse_k.im)), element(ring, (h.re, h.im))

    def _alpha_beta(self, ring: Ring, block: Block) -> tuple[Element, Element]:
        mixing = self._mixing(block)
        return element(ring, mixing.alpha), element(ring, mixing.beta)

    def _mixing(self, block: Block) -> _Mixing:
        """Class 0 has h = k = 1, and so serves where there is no row or no column."""
        row, column = (0 if twist_class is None else twist_class for twist_class in block)
        if row == column:
            return _Mixing((fmpq(1), _ZERO), (_ZERO, _ZERO), (_ZERO, _ZERO))
        if self.ratios is None:
            half = self._half_angle(column) - self._half_angle(row)
            parts = _Sine(half + _QUARTER_TURN), _Sine(half, 1, Fraction(2)), _Sine(half, -1, Fraction(1, 2))
            return _Mixing(*((part, _ZERO) for part in parts))
        b, a = map(_quotient, self._factors(row), self._factors(column))
        alpha, beta = (a + b) * fmpq(1, 2), (b - a) * _GAUSSIAN.i
        return _Mixing(*((z.re, z.im) for z in (alpha, beta, _GAUSSIAN.inverse(beta))))

    def _half_angle(self, twist_class: int) -> Angle:
        """Where the ratios are not rational, h and k are e^(±i·this)."""
        twist, first = self.twists[twist_class], self.twists[0]
        assert isinstance(twist, Angle) and isinstance(first, Angle)
        return (twist - first) / 2

    def _factors(self, twist_class: int) -> tuple[Complex, Complex]:
        """Rational h and k. For a ratio of modulus 1 they are conjugates, which makes α and β real."""
        assert self.ratios is not None
        z = self.ratios[twist_class]
        if not self.is_real:
            return z, _GAUSSIAN.one
        h = Complex(fmpq(1), z.im / (1 + z.re)) if z.re >= 0 else Complex(z.im / (1 - z.re), fmpq(1))
        return h, h.conjugate()
