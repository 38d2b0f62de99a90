"""Exact numbers g(θ)/f'(θ) in the field of an irreducible integer polynomial f."""

from collections.abc import Callable
from fractions import Fraction
from math import isqrt
from numbers import Rational
from typing import Any

from flint import acb, acb_poly, arb, arb_poly, fmpq, fmpq_poly, fmpz, fmpz_mat, fmpz_poly

from .._balls import Ball, precision, rational
from .._errors import InputError
from .reconstruction import reconstruct
from .rings import Element, ResidueRing


def height(g: fmpq_poly) -> int:
    return int(g.numer().height_bits() + g.denom().bit_length())


def derive(f: fmpz_poly, compute: Callable[[ResidueRing], list[Element]], bits: int) -> list["ExactNumber"]:
    """The exact numbers whose residues `compute` gives; `bits` is a guess of their height."""
    numerators = reconstruct(f, lambda ring: [ring.reduce(x * ring.derivative) for x in compute(ring)], bits)
    return [ExactNumber(f, g) for g in numerators]


class ExactNumber:
    """numerator(θ)/polynomial'(θ), where θ is any root of `polynomial`.

    This form is about deg f times shorter than the power basis. Numbers of one orbit add, multiply
    and divide, also with integers and fractions.
    """

    __slots__ = ("numerator", "polynomial")

    def __init__(self, polynomial: fmpz_poly, numerator: fmpq_poly) -> None:
        self.polynomial, self.numerator = polynomial, numerator

    def __reduce__(self) -> tuple[Any, ...]:
        g = self.numerator
        return _unpickle, (self.polynomial.coeffs(), g.numer().coeffs(), g.denom())

    def power_basis(self) -> fmpq_poly:
        """q_0 + q_1 θ + …, the paper's form. Long, and slow to find, in a field of high degree."""
        value = rational_value(self)
        if value is not None:
            return fmpq_poly([value])
        f = fmpq_poly(self.polynomial)
        _, inverse, _ = f.derivative().xgcd(f)
        return self.numerator * inverse % f

    def minimal_polynomial(self) -> fmpz_poly:
        """The irreducible, primitive integer polynomial that has this number as a root."""
        full = characteristic_polynomial(self).numer()
        return full // full.gcd(full.derivative())

    def trace(self) -> fmpq:
        """The sum of the values at all roots θ."""
        # Σ θ^k/f'(θ) is 0 for k < n − 1 and 1/leading coefficient for k = n − 1 (Euler).
        return self.numerator[self.polynomial.degree() - 1] / self.polynomial.leading_coefficient()

    def _coerce(self, other: object) -> "ExactNumber":
        if isinstance(other, ExactNumber):
            if other.polynomial != self.polynomial:
                raise InputError("these exact numbers lie in different fields; combine numbers of one orbit")
            return other
        if isinstance(other, Rational):
            other = rational(Fraction(int(other.numerator), int(other.denominator)))
        if not isinstance(other, fmpq | fmpz):
            raise InputError(
                f"an exact number cannot be combined with a {type(other).__name__}; use integers or Fraction"
            )
        return ExactNumber(self.polynomial, fmpq_poly(self.polynomial.derivative()) * other)

    def _combine(self, other: "ExactNumber", operation: Callable[..., Element]) -> "ExactNumber":
        def compute(ring: ResidueRing) -> list[Element]:
            return [ring.reduce(operation(ring, ring.fraction(self.numerator), ring.fraction(other.numerator)))]

        return derive(self.polynomial, compute, max(height(self.numerator), height(other.numerator)))[0]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ExactNumber | Rational | fmpq | fmpz):
            return NotImplemented
        if not isinstance(other, ExactNumber) or other.polynomial == self.polynomial:
            return bool(self.numerator == self._coerce(other).numerator)
        if hash(self) != hash(other) or (minimal := self.minimal_polynomial()) != other.minimal_polynomial():
            return False
        if minimal.degree() > 1:
            raise InputError(
                "these exact numbers are conjugates in different fields, so whether they are equal depends on the "
                "states; compare their minimal_polynomial(), or the states' decimals"
            )
        return True

    def __hash__(self) -> int:
        return hash(self.trace() / self.polynomial.degree())

    def __bool__(self) -> bool:
        return not self.numerator.is_zero()

    def __float__(self) -> float:
        if (value := rational_value(self)) is None:
            raise InputError("this number has one value for each state of its orbit; use state.energy or state.q()")
        return float(Fraction(int(value.p), int(value.q)))

    def __neg__(self) -> "ExactNumber":
        return ExactNumber(self.polynomial, -self.numerator)

    def __add__(self, other: object) -> "ExactNumber":
        return ExactNumber(self.polynomial, self.numerator + self._coerce(other).numerator)

    def __sub__(self, other: object) -> "ExactNumber":
        return self + -self._coerce(other)

    def __rsub__(self, other: object) -> "ExactNumber":
        return -self + other

    def __mul__(self, other: object) -> "ExactNumber":
        factor = self._coerce(other)
        for x, y in ((self, factor), (factor, self)):
            if (value := rational_value(y)) is not None:
                return ExactNumber(self.polynomial, x.numerator * value)
        return self._combine(factor, lambda ring, x, y: x * y)

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: object) -> "ExactNumber":
        divisor = self._coerce(other)
        if not divisor:
            raise ZeroDivisionError("division by an exact number that is zero")
        if (value := rational_value(divisor)) is not None:
            return self * (1 / value)
        return self._combine(divisor, lambda ring, x, y: x * ring.inverse(y))

    def __rtruediv__(self, other: object) -> "ExactNumber":
        return self._coerce(other) / self

    def __pow__(self, exponent: int) -> "ExactNumber":
        if not hasattr(exponent, "__index__"):
            raise InputError(f"an exact number has integer powers only, not {exponent!r}")
        if exponent < 0:
            return (1 / self) ** -exponent
        if exponent < 2:
            return self if exponent else self._coerce(1)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def __repr__(self) -> str:
        value, degree = rational_value(self), self.polynomial.degree()
        if value is not None:
            return str(value)
        if degree <= 4:
            return str(self.power_basis().str(ascending=True, var="theta"))
        return f"<exact number in a field of degree {degree}>"


def exact_one(f: fmpz_poly) -> ExactNumber:
    return ExactNumber(f, fmpq_poly(f.derivative()))


def value_at(number: ExactNumber, theta: Ball) -> Ball:
    """The value at a ball around one root, in the current precision."""
    kind: Any = acb_poly if isinstance(theta, acb) else arb_poly
    top = kind(number.numerator.numer())(theta) / number.numerator.denom()
    return top / kind(number.polynomial.derivative())(theta)


def rational_value(number: ExactNumber) -> fmpq | None:
    """None unless the number is rational."""
    mean = number.trace() / number.polynomial.degree()
    return mean if number == mean else None


def characteristic_polynomial(number: ExactNumber) -> fmpq_poly:
    """Π (x − value) over all roots θ."""
    f, value = number.polynomial, rational_value(number)
    if value is not None:
        return fmpq_poly([-value, 1]) ** f.degree()
    theta = ExactNumber(f, fmpq_poly(f.derivative().left_shift(1) - f.degree() * f))
    offset = rational_value(number - theta)
    if offset is not None:
        return fmpq_poly(f)(fmpq_poly([-offset, 1])) / f.leading_coefficient()
    guess = height(number.numerator) + f.degree()
    return reconstruct(f, lambda ring: [_from_power_sums(ring, ring.fraction(number.numerator))], guess)[0]


def _unpickle(f: list[fmpz], g: list[fmpz], denominator: fmpz) -> ExactNumber:
    return ExactNumber(fmpz_poly(f), fmpq_poly(fmpz_poly(g), denominator))


def _from_power_sums(ring: ResidueRing, x: Element) -> Element:
    """The characteristic polynomial of x, from Tr x^k by baby steps and giant steps (Shoup)."""
    n = ring.f.degree()
    stride = isqrt(n) + 1

    def row(polynomial: Element) -> list[int]:
        return [int(polynomial[k]) for k in range(n)]

    def powers(start: Element, step: Element, count: int) -> list[Element]:
        found = [start]
        for _ in range(count - 1):
            found.append(ring.reduce(found[-1] * step))
        return found

    *babies, leap = powers(ring.one, x, stride + 1)
    # Σ Tr(y θ^j) t^j = reverse(y f' mod f)/reverse(f), for monic f.
    series = ring.make(ring.f.coeffs()[::-1]).inverse_series_trunc(n)
    giants = [row(ring.make(row(y)[::-1]).mul_low(series, n)) for y in powers(ring.f.derivative(), leap, stride)]
    traces = (fmpz_mat(giants) * fmpz_mat([row(y) for y in babies]).transpose()).entries()
    sums = [ring.scalar(fmpq(trace)) for trace in traces]
    coefficients = [ring.scalar(fmpq(1))]
    for k in range(1, n + 1):  # Newton's identities
        total = sum(c * sums[k - j] for j, c in enumerate(coefficients))
        coefficients.append(total * ring.scalar(fmpq(-1, k)))
    return ring.make(coefficients[::-1])


def radical(number: ExactNumber, value: arb) -> str | None:
    """The conjugate of the number that `value` encloses, as a + b*sqrt(d); None above degree 2 or for a wide ball."""
    p = number.minimal_polynomial()
    if p.degree() == 1:
        return str(fmpq(-p[0], p[1]))
    if p.degree() > 2:
        return None
    centre, square = fmpq(-p[1], 2 * p[2]), p[1] ** 2 - 4 * p[0] * p[2]
    factor = fmpq(1, 2 * abs(p[2]))
    for prime, power in square.factor_smooth(16):
        factor, square = factor * prime ** (power // 2), square // prime ** (power // 2 * 2)
    with precision(value.bits() + 64):
        if not (value > centre or value < centre):  # the ball does not tell the two conjugates apart
            return None
        sign = "+" if value > centre else "-"
    root = f"sqrt({square})" if factor.p == 1 else f"{factor.p}*sqrt({square})"
    root += f"/{factor.q}" if factor.q != 1 else ""
    return f"{centre} {sign} {root}" if centre else sign.strip("+") + root
