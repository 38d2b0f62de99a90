"""Exact angles a + bπ, and how to read them."""

import math
import numbers
import warnings
from dataclasses import dataclass
from fractions import Fraction

from flint import arb, fmpq, fmpz

from .._balls import precision, with_rising_precision
from .._errors import BetheWarning, InputError
from .expression import MAX_DIGITS, Expression, ExpressionError, Name, parse, too_many_digits
from .text import clean, quote, sequence, unwrap

_PI_NAMES = ("pi", "π")
_TOO_LARGE = 10**MAX_DIGITS
# A decimal is taken for a rounded bπ if b has at most this denominator, and they agree to this relative error.
_SIMPLE_DENOMINATOR = 360
_ROUNDING = Fraction(1, 10**15)


@dataclass(frozen=True)
class Angle:
    """radians + half_turns·π. As π is irrational, two angles are equal only if both parts are."""

    radians: Fraction = Fraction(0)
    half_turns: Fraction = Fraction(0)

    def __add__(self, other: "Angle") -> "Angle":
        return Angle(self.radians + other.radians, self.half_turns + other.half_turns)

    def __neg__(self) -> "Angle":
        return Angle(-self.radians, -self.half_turns)

    def __sub__(self, other: "Angle") -> "Angle":
        return self + -other

    def __mul__(self, factor: Fraction | int) -> "Angle":
        return Angle(self.radians * factor, self.half_turns * factor)

    def __truediv__(self, divisor: Fraction | int) -> "Angle":
        return Angle(self.radians / divisor, self.half_turns / divisor)

    @property
    def is_whole_turns(self) -> bool:
        """Whether the angle is 0 mod 2π."""
        return self.radians == 0 and self.half_turns % 2 == 0

    def rational_phase(self) -> tuple[fmpq, fmpq] | None:
        """The two parts of e^(iφ), if they are rational. That is so at the multiples of π/2 alone."""
        quarter_turns = 2 * self.half_turns
        if self.radians or quarter_turns.denominator != 1:
            return None
        re, im = ((1, 0), (0, 1), (-1, 0), (0, -1))[quarter_turns.numerator % 4]
        return fmpq(re), fmpq(im)

    def whole_turns(self) -> int:
        """⌊φ/2π⌋. As π is irrational, the quotient is no integer unless the radians are 0."""
        if not self.radians:
            return self.half_turns // 2

        def floor_in(bits: int) -> fmpz | None:
            with precision(bits):
                return (self.ball() / (2 * arb.pi())).floor().unique_fmpz()

        return int(with_rising_precision(floor_in, 64))

    def ball(self) -> arb:
        """In the current precision."""
        return _ball(self.radians) + _ball(self.half_turns) * arb.pi()

    def __str__(self) -> str:
        """A text that `read_angle` reads back, such as 3/10, -pi/3 or 1+2*pi/5."""
        if not self.half_turns:
            return str(self.radians)
        size = abs(self.half_turns)
        multiple = "pi" if size.numerator == 1 else f"{size.numerator}*pi"
        if size.denominator != 1:
            multiple += f"/{size.denominator}"
        if self.radians:
            sign = "+" if self.half_turns > 0 else "-"
            return f"{self.radians}{sign}{multiple}"
        return multiple if self.half_turns > 0 else f"-{multiple}"


def read_angle(value: object, name: str) -> Angle:
    """A rational plus a rational multiple of π, in radians. A float means its shortest decimal: 0.3 is 3/10."""
    if isinstance(value, Angle):
        return value
    try:
        angle = _evaluate(parse(_as_text(value)))
    except ExpressionError as reason:
        raise InputError(
            f"cannot read {name} {quote(value)}: {reason}. Write a real angle in radians, like 0.3, pi/3 or 2*pi/5"
        ) from None
    if not isinstance(value, str | numbers.Rational):
        _warn_if_rounded(angle, value, name)
    return angle


def read_angles(value: object, name: str) -> tuple[Angle, ...]:
    """A list of angles. In text they stand between commas."""
    if isinstance(value, str):
        value = unwrap(clean(value)).rstrip(",").split(",")
    entries = sequence(value, name, "0,pi/3,2.5")
    return tuple(read_angle(entry, f"entry {place} of {name},") for place, entry in enumerate(entries, 1))


def _ball(number: Fraction) -> arb:
    return arb(fmpq(number.numerator, number.denominator))


def _as_text(value: object) -> str:
    try:
        return unwrap(clean(str(value)))
    except ValueError:  # an integer too long to print
        raise too_many_digits() from None


def _warn_if_rounded(angle: Angle, value: object, name: str) -> None:
    if angle.half_turns:
        return
    ratio = angle.radians / Fraction(math.pi)
    simple = ratio.limit_denominator(_SIMPLE_DENOMINATOR)
    if 0 < abs(simple) <= _SIMPLE_DENOMINATOR and abs(ratio - simple) <= _ROUNDING * abs(simple):
        meant = Angle(half_turns=simple)
        message = f'{name} {value} is taken as that decimal, which is not exactly {meant}; write "{meant}" for that'
        warnings.warn(message, BetheWarning, stacklevel=3)


def _evaluate(tree: Expression) -> Angle:
    if isinstance(tree, Fraction):
        return _bounded(Angle(tree))
    if isinstance(tree, Name):
        if tree.text.lower() not in _PI_NAMES:
            raise ExpressionError(f"{quote(tree.text)} is neither a real number nor pi")
        return Angle(half_turns=Fraction(1))
    x, y = _evaluate(tree.left), _evaluate(tree.right)
    match tree.operator:
        case "+":
            return _bounded(x + y)
        case "-":
            return _bounded(x - y)
        case "*":
            return _bounded(y * _rational(x) if y.half_turns else x * _rational(y))
        case "/":
            return _bounded(x / _divisor(y))
        case _:
            return _bounded(_power(x, _rational(y)))


def _rational(angle: Angle) -> Fraction:
    if angle.half_turns:
        raise ExpressionError("pi can only be multiplied or divided by a rational number")
    return angle.radians


def _divisor(angle: Angle) -> Fraction:
    if angle == Angle():
        raise ExpressionError("it divides by zero")
    return _rational(angle)


def _power(base: Angle, exponent: Fraction) -> Angle:
    if exponent.denominator != 1:
        raise ExpressionError("a power need not be rational unless its exponent is an integer")
    number = _divisor(base) if exponent < 0 else _rational(base)
    bits = max(abs(number.numerator), number.denominator).bit_length() - 1
    if bits * abs(exponent) > _TOO_LARGE.bit_length():
        raise too_many_digits()
    return Angle(number**exponent.numerator)


def _bounded(angle: Angle) -> Angle:
    if any(max(abs(part.numerator), part.denominator) >= _TOO_LARGE for part in (angle.radians, angle.half_turns)):
        raise too_many_digits()
    return angle
