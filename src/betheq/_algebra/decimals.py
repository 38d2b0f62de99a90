"""Arrays of real balls in decimal, the form in which the kernel, the results and the files share them.

A ball is  mantissa·10^exponent ± radius·10^(exponent + shift).  It takes one word for the three small
numbers, and then the mantissa in signed limbs of 18 digits, lowest first. So a ball and its text are equal.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import floor, inf, log10, prod
from typing import NamedTuple, Self

import numpy as np
from flint import acb, arb, fmpq, fmpz
from numpy.typing import NDArray

from .._balls import Ball, bits_for, precision

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Rows = NDArray[np.intp]
Selection = Rows | Mask | slice

LIMB_DIGITS = 18
HEAD = np.dtype([("exponent", "i4"), ("radius", "u2"), ("shift", "i2")])
_RADIUS_DIGITS = 4
# Fractions are rounded up from 0.4817. Exact values often end in 1/2, where the last bit would decide the digit.
_ROUNDING_OFFSET = 0.5183
_LARGEST_SHIFT = 30_000
_PIECE = 2**14  # rows at a time, where each ball becomes a Python object
_RANGE = 280  # the powers of ten that doubles hold with room to spare
_POWERS = np.array([0.0, *(float(f"1e{n}") for n in range(1 - _RANGE, _RANGE)), 1e280])
_NUMBER = r"([0-9]+)(?:\.([0-9]*))?(?:e([+-]?[0-9]{1,7}))?"
_PLAIN = re.compile(rf"(-?){_NUMBER}")
_BRACKETED = re.compile(rf"\[(?:(-?[0-9.e+-]+) )?\+/- {_NUMBER}\]")


class Decimal(NamedTuple):
    """One ball."""

    mantissa: str  # digits, with a sign if negative; Python's own integers are slow to print at this length
    exponent: int
    radius: int = 0
    shift: int = 0

    def text(self) -> str:
        """Such as "[1.25 +/- 3e-40]", "[+/- 1e-38]" or "2"."""
        digits = self.mantissa.removeprefix("-")
        sign = self.mantissa.removesuffix(digits)
        if self.exponent < 0:
            digits = digits.rjust(1 - self.exponent, "0")
            middle = f"{sign}{digits[: self.exponent]}.{digits[self.exponent :]}"
        else:
            middle = f"{self.mantissa}e+{self.exponent}" if self.exponent else self.mantissa
        if not self.radius:
            return middle
        reach = f"+/- {self.radius}e{self.exponent + self.shift}"
        return f"[{reach}]" if self.mantissa == "0" else f"[{middle} {reach}]"

    def holds(self, x: arb) -> bool:
        """Whether all of x lies in this ball, in exact arithmetic."""
        if not x.is_finite():
            return False
        middle, radius = (fmpq(m) * fmpq(2) ** int(e) for m, e in (x.mid().man_exp(), x.rad().man_exp()))
        return self._holds(middle, radius)

    def contains(self, other: "Decimal") -> bool:
        return self._holds(*other._fractions())

    def _fractions(self) -> tuple[fmpq, fmpq]:
        unit = fmpq(10) ** self.exponent
        return fmpz(self.mantissa) * unit, self.radius * fmpq(10) ** self.shift * unit

    def _holds(self, middle: fmpq, radius: fmpq) -> bool:
        own_middle, own_radius = self._fractions()
        return bool(abs(middle - own_middle) + radius <= own_radius)

    def ball(self) -> arb:
        """A binary ball that holds this one, and is hardly wider."""
        reach = f"{self.radius}e{self.exponent + self.shift}"
        with precision(4 * (len(self.mantissa) + max(0, -self.shift)) + 32):
            return arb(f"[{self.mantissa}e{self.exponent} +/- {reach}]")


def parse_decimal(text: str) -> Decimal:
    """Raises ValueError unless the text is a ball. A radius of more than four digits is rounded up."""
    bracketed = _BRACKETED.fullmatch(text)
    plain = _PLAIN.fullmatch((bracketed[1] or "0") if bracketed else text)
    if not plain:
        raise ValueError(text)
    digits, exponent = _digits_and_exponent(plain[2], plain[3], plain[4])
    mantissa = digits if digits == "0" else plain[1] + digits
    if not bracketed:
        return Decimal(mantissa, exponent)
    reach, place = _digits_and_exponent(bracketed[2], bracketed[3], bracketed[4])
    radius, dropped = int(reach[:_RADIUS_DIGITS]), reach[_RADIUS_DIGITS:]
    if dropped.strip("0"):
        radius += 1
    place += len(dropped)
    if mantissa == "0":
        return Decimal(mantissa, place, radius)
    if abs(place - exponent) > _LARGEST_SHIFT:
        raise ValueError(text)
    return Decimal(mantissa, exponent, radius, place - exponent)


def _digits_and_exponent(whole: str, fraction: str | None, power: str | None) -> tuple[str, int]:
    if fraction is None:
        fraction = ""
    exponent = 0 if power is None else int(power)
    return (whole + fraction).lstrip("0") or "0", exponent - len(fraction)


def _log10(x: arb) -> float:
    mantissa, exponent = x.man_exp()
    return log10(int(mantissa)) + int(exponent) * log10(2)


def rounded(x: arb) -> fmpz:
    """The integer near the midpoint, by the kernel's rule."""
    integer = (x.mid() + _ROUNDING_OFFSET).mid().floor().unique_fmpz()
    assert integer is not None
    return integer


def enclosing(x: arb, digits: int) -> Decimal:
    """A decimal ball around a finite one, with room at both ends for any tighter ball around the same number.

    Digits count from the first place of the larger of 1 and the number, as in the kernel.
    """
    if x.is_integer():
        return Decimal(str(x.unique_fmpz()), 0)
    size = max(0.0, _log10(x.abs_upper()))
    place = floor(size + log10(1.0373)) + 1 - digits
    if not x.is_exact():
        place = max(place, floor(_log10(x.rad())) - 1)
    with precision(bits_for(digits) + 64):
        scaled = x * arb(10) ** -place
        size_in_units = rounded(abs(scaled.mid()))
        mantissa = -size_in_units if scaled.mid() < 0 else size_in_units
        radius = floor(float((scaled - mantissa).abs_upper()) + 1.2)
    return Decimal(str(mantissa), place, radius)


def rational_decimal(value: fmpq, digits: int) -> Decimal:
    """The number to at least so many significant digits; exactly, if they suffice."""
    place = floor((value.p.bit_length() - value.q.bit_length()) * log10(2)) - 1 - digits
    scaled = value * fmpq(10) ** -place
    if scaled.q != 1:
        return Decimal(str(scaled.floor()), place, 1)
    if not value:
        return Decimal("0", 0)
    text = str(scaled.p)
    mantissa = text.rstrip("0")
    return Decimal(mantissa, place + len(text) - len(mantissa))


def irrational_decimal(ball: Callable[[], arb], digits: int) -> Decimal:
    """ball() encloses a number in the current precision. One that seems to be 0 gets twice as many places."""
    for doublings in range(8):
        with precision((bits_for(digits) + 64) << doublings):
            x = ball()
            if x.is_zero():
                return Decimal("0", 0)
            if x.is_finite() and x.rel_accuracy_bits() > bits_for(digits + 4):
                place = floor(_log10(x.abs_upper()))
                scaled = enclosing(x * arb(10) ** -place, digits + 1)
                return scaled._replace(exponent=scaled.exponent + place)
            if x.is_finite() and x.abs_upper() < arb(10) ** (-2 * digits) and doublings > 1:
                return Decimal("0", -2 * digits, 1)
    raise ArithmeticError("a constant of the equations cannot be computed")


def width_for(digits: int) -> int:
    """The words of a ball whose mantissa has so many digits."""
    return 1 + max(1, -(-digits // LIMB_DIGITS))


def _limbs(mantissa: str, count: int) -> list[int]:
    digits = mantissa.removeprefix("-").rjust(count * LIMB_DIGITS, "0")
    limbs = [int(digits[start : start + LIMB_DIGITS]) for start in range(0, len(digits), LIMB_DIGITS)]
    limbs.reverse()
    return [-limb for limb in limbs] if mantissa.startswith("-") else limbs


def _mantissa(limbs: list[int]) -> str:
    digits = "".join([f"{abs(limb):018}" for limb in reversed(limbs)]).lstrip("0") or "0"
    return f"-{digits}" if min(limbs) < 0 else digits


def _powers_of_ten(exponents: NDArray[np.int32]) -> Floats:
    powers: Floats = _POWERS[np.clip(exponents, -_RANGE, _RANGE) + _RANGE]
    return powers


@lru_cache(maxsize=64)
def _exact_power(exponent: int) -> int:
    return int(10**exponent)


def _nearest_double(mantissa: int, exponent: int) -> float:
    """Python rounds the quotient of two integers correctly."""
    try:
        return mantissa / _exact_power(-exponent) if exponent < 0 else float(mantissa * _exact_power(exponent))
    except OverflowError:
        return inf if mantissa > 0 else -inf


@dataclass(frozen=True, eq=False)
class Decimals:
    """A table of balls, with one row for each state. A complex number takes two columns."""

    words: NDArray[np.int64]  # by row, by column, by word

    @classmethod
    def zeros(cls, rows: int, columns: int, width: int = 2) -> Self:
        return cls(np.zeros((rows, columns, width), np.int64))

    @classmethod
    def of(cls, rows: Sequence[Sequence[Decimal]], columns: int) -> Self:
        balls = [ball for row in rows for ball in row]
        width = width_for(max((len(ball.mantissa.removeprefix("-")) for ball in balls), default=0))
        words = np.zeros((len(balls), width), np.int64)
        if balls:
            words[:, 0] = np.array([ball[1:] for ball in balls], HEAD).view(np.int64)
            words[:, 1:] = [_limbs(ball.mantissa, width - 1) for ball in balls]
        return cls(words.reshape(len(rows), columns, width))

    @classmethod
    def near(cls, numbers: Floats) -> Self:
        """Balls without a radius, within about one rounding of these finite doubles."""
        exponents = np.floor(np.log10(np.maximum(np.abs(numbers), 1))).astype(np.int32) + np.int32(2 - LIMB_DIGITS)
        table = cls.zeros(*numbers.shape)
        table.heads["exponent"] = exponents
        table.words[..., 1] = np.rint(numbers * _powers_of_ten(-exponents))
        return table

    @classmethod
    def concatenate(cls, parts: Sequence["Decimals"]) -> Self:
        width = max(part.width for part in parts)
        return cls(np.concatenate([part.widened(width).words for part in parts]))

    def __len__(self) -> int:
        return len(self.words)

    @property
    def columns(self) -> int:
        return int(self.words.shape[1])

    @property
    def width(self) -> int:
        return int(self.words.shape[2])

    @property
    def heads(self) -> NDArray[np.void]:
        return self.words[..., 0].view(HEAD)

    def __getitem__(self, rows: Selection) -> "Decimals":
        return Decimals(self.words[rows])

    def pieces(self) -> list[slice]:
        """Its rows in runs that keep temporary arrays small."""
        return [slice(start, start + _PIECE) for start in range(0, len(self), _PIECE)]

    def select_columns(self, columns: slice) -> "Decimals":
        return Decimals(self.words[:, columns].copy())

    def widened(self, width: int) -> "Decimals":
        """With room for at least this many words in each ball."""
        if width <= self.width:
            return self
        wider = Decimals.zeros(len(self), self.columns, width)
        wider.words[..., : self.width] = self.words
        return wider

    def with_rows(self, rows: Selection, new: "Decimals") -> "Decimals":
        """These rows replaced: in place, unless the new balls need more words."""
        table = self.widened(new.width)
        table.words[rows] = new.widened(table.width).words
        return table

    def negated(self, columns: Mask) -> "Decimals":
        words = self.words.copy()
        words[:, columns, 1:] *= -1
        return Decimals(words)

    def row(self, index: int) -> list[Decimal]:
        heads, limbs = self.words[index, :, 0].view(HEAD).tolist(), self.words[index, :, 1:].tolist()
        return [Decimal(_mantissa(digits), *head) for head, digits in zip(heads, limbs)]

    def balls(self, index: int) -> list[arb]:
        return [decimal.ball() for decimal in self.row(index)]

    def rounded_balls(self) -> list[list[arb]]:
        """All rows, in the current precision. For many balls it is quicker than `balls`."""
        heads, mantissas = self.heads, self._mantissas()
        units = {exponent: arb(10) ** exponent for exponent in set(heads["exponent"].ravel().tolist())}
        errors = {
            (radius, shift): arb(0, radius * arb(10) ** shift)
            for radius, shift in set(heads[["radius", "shift"]].ravel().tolist())
        }
        return [
            [(errors[radius, shift] + m) * units[exponent] for m, (exponent, radius, shift) in zip(row, its_heads)]
            for row, its_heads in zip(mantissas.tolist(), heads.tolist())
        ]

    def number(self, index: int) -> Ball:
        """A row of one column as a real ball, or one of two as a complex ball."""
        parts = self.balls(index)
        return parts[0] if len(parts) == 1 else acb(*parts)

    def row_keys(self) -> list[bytes]:
        """Equal exactly where the rows are the same balls."""
        size = prod(self.words.shape[1:])
        return [row.tobytes() for row in self.words.reshape(len(self), size)]

    def nearest_doubles(self) -> Floats:
        """The midpoints, correctly rounded."""
        doubles = np.empty((len(self), self.columns))
        for rows in self.pieces():
            piece = self[rows]
            mantissas, exponents = piece._mantissas().ravel().tolist(), piece.heads["exponent"].ravel().tolist()
            doubles[rows].flat[:] = list(map(_nearest_double, mantissas, exponents))
        return doubles

    def plain_doubles(self) -> Floats:
        """The midpoints within one rounding, and 0 for a ball that holds 0. It is quicker than `nearest_doubles`."""
        exponents, total = self.heads["exponent"], np.zeros(self.words.shape[:2], np.longdouble)
        for limb in reversed(range(1, self.width)):
            total = total * 10**LIMB_DIGITS + self.words[..., limb]
        lowest = int(exponents.min(initial=0))
        powers = np.longdouble(10) ** -np.arange(lowest, exponents.max(initial=0) + 1)
        return np.where(self.may_vanish(), 0.0, (total / powers[exponents - lowest]).astype(np.float64))

    def _mantissas(self) -> NDArray[np.object_]:
        """As Python's integers."""
        mantissas = self.words[..., -1].astype(object)
        for limb in range(self.width - 2, 0, -1):
            mantissas = mantissas * 10**LIMB_DIGITS + self.words[..., limb].astype(object)
        return mantissas

    def rough(self) -> tuple[Floats, Floats]:
        """Doubles near the midpoints, and bounds on their distance from every point of the balls. It is quick."""
        heads = self.heads
        exponents = heads["exponent"]
        middle = np.zeros(exponents.shape)
        for limb in range(self.width - 1):
            middle += self.words[..., limb + 1] * _powers_of_ten(exponents + LIMB_DIGITS * limb)
        radius = heads["radius"] * _powers_of_ten(exponents + heads["shift"])
        error = 1.001 * radius + 1e-14 * np.abs(middle) + 1e-250
        beyond_range = np.maximum(np.abs(middle), radius) >= _POWERS[-1]
        return middle, np.where(beyond_range, np.inf, error)

    def may_vanish(self) -> Mask:
        """False only where a ball certainly excludes 0."""
        heads, limbs = self.heads, self.words[..., 1:]
        # In units of the last place, the midpoint is exact if it is small.
        size = np.where(limbs[..., 1:].any(axis=-1), 1e18, np.abs(limbs[..., 0]))
        holds_zero: Mask = size <= 1.001 * heads["radius"] * _powers_of_ten(heads["shift"].astype(np.int32))
        return holds_zero

    def significant_digits(self) -> Floats:
        """About log10 of |midpoint|/radius; infinite for an exact ball."""
        heads, limbs = self.heads, self.words[..., 1:]
        with np.errstate(divide="ignore"):
            places = np.log10(np.abs(limbs)) + LIMB_DIGITS * np.arange(self.width - 1)
            size = places.max(axis=-1, initial=0.0)
            digits: Floats = size - np.log10(heads["radius"].astype(np.float64)) - heads["shift"]
        return digits


def root_decimals(roots: Sequence[Ball], places: int) -> Decimals | None:
    """Real and imaginary parts to so many decimal places, with room for any tighter ball; None if they are too wide.

    A real root keeps an imaginary part of exactly 0.
    """
    rows = []
    with precision(max(root.bits() for root in roots) + bits_for(places) + 64):
        scale = arb(10) ** places
        for root in roots:
            row = [Decimal("0", 0)] * 2
            for n, part in enumerate((root,) if isinstance(root, arb) else (root.real, root.imag)):
                scaled = part * scale
                if not (scaled.is_finite() and scaled.rad() < 0.25):
                    return None
                row[n] = Decimal(str(rounded(scaled)), -places, 1)
            rows.append(row)
    return Decimals.of(rows, 2)
