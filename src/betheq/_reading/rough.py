"""Numbers that are known to as many digits as they are written with."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import floor, log10
from typing import NamedTuple

from flint import acb, arb

from .._errors import InputError
from .numbers import Point, read_point, read_points
from .text import clean, quote, sequence, unwrap

_LEAST_DIGITS = 4
_DOUBLE_DIGITS, _DOUBLE_NOISE = 17, Fraction(1, 10**15)
_EXPONENT = r"(?:(?:[eEdD]|\*\^)([-+]?[0-9]{1,3}))?"
_DECIMALS = [re.compile(rf"(?<![0-9])([0-9]{{0,300}}){mark}([0-9]{{1,1000}}){_EXPONENT}") for mark in (r"\.", ",")]
_PAIR = re.compile(
    r"(?:(?<![\w.])([-+]?[0-9.]+(?:[eE][-+]?[0-9]+)?)\s*)?(?:±|\+/?-)\s*([0-9.]+(?:[eE][-+]?[0-9]+)?\s*\*?[ijIJ]?)"
)
_EXAMPLE = "-0.2887,0.2887 or 0.1234+0.5012i"


class Rough(NamedTuple):
    """Each part of the true number lies within its error of the value."""

    value: Point
    error: Point

    def __complex__(self) -> complex:
        return complex(self.value.re, self.value.im)

    def __neg__(self) -> "Rough":
        return Rough(Point(-self.value.re, -self.value.im), self.error)

    def at_least(self, error: Fraction) -> "Rough":
        return Rough(self.value, Point(max(self.error.re, error), max(self.error.im, error)))

    def in_unit(self, hbar: Point) -> "Rough":
        """Times i/ħ, for a real or an imaginary ħ."""
        (x, y), (dx, dy) = self.value, self.error
        if hbar.im:
            return Rough(Point(x / hbar.im, y / hbar.im), Point(dx / abs(hbar.im), dy / abs(hbar.im)))
        return Rough(Point(-y / hbar.re, x / hbar.re), Point(dy / abs(hbar.re), dx / abs(hbar.re)))


def read_hbar(value: object) -> Point:
    hbar = read_point(value, "hbar")
    if bool(hbar.re) == bool(hbar.im):
        raise InputError(f"hbar is the spacing of a string, real or imaginary, such as i, 1 or 2i, not {quote(value)}")
    return hbar


def read_levels(value: object) -> list[list[Rough]]:
    """One list of roots, or a list of such. In text, levels stand between bars, and a±b is two roots."""
    if isinstance(value, str):
        return [_read_text(part) for part in unwrap(clean(value)).split("|")]
    entries = sequence(value, "the roots", _EXAMPLE)
    is_nested = bool(entries) and all(isinstance(entry, Iterable) and not isinstance(entry, str) for entry in entries)
    levels = [sequence(entry, "the roots of a level", _EXAMPLE) for entry in entries] if is_nested else [entries]
    return [[root for entry in level for root in _read_entry(entry)] for level in levels]


def _read_entry(entry: object) -> list[Rough]:
    if isinstance(entry, arb | acb):
        return [_of_ball(acb(entry))]
    if isinstance(entry, str) and _PAIR.search(entry):
        return _read_text(entry)
    return as_written([read_point(entry, "the root")], str(entry))


def _read_text(text: str) -> list[Rough]:
    text = both_signs(clean(text))
    return as_written(read_points(text, "the roots"), text) if text.strip("[](){} ") else []


def both_signs(text: str) -> str:
    """With a+b and a−b in place of each a±b."""
    separator = ";" if ";" in text else "," if "," in text else " "

    def spelled(match: re.Match[str]) -> str:
        centre, offset = match.groups(default="")
        return f"{centre}+{offset}{separator}{centre}-{offset}"

    return _PAIR.sub(spelled, text)


def _of_ball(z: acb) -> Rough:
    if not z.is_finite():
        raise InputError(f"the root {quote(z)} is no finite ball; give its digits")

    def exact(x: arb) -> Fraction:
        mantissa, exponent = x.man_exp()
        return int(mantissa) * Fraction(2) ** int(exponent)

    value, radius = Point(exact(z.real.mid()), exact(z.imag.mid())), Point(exact(z.real.rad()), exact(z.imag.rad()))
    return Rough(value, radius).at_least(max(radius) or _noise(value))


def as_written(points: Sequence[Point], text: str) -> list[Rough]:
    """Each part is good to one unit of its last digit in the text. One with fewer than four is padded with zeros."""
    units: dict[Fraction, Fraction] = {}
    for pattern in _DECIMALS:
        for whole, places, exponent in pattern.findall(clean(text)):
            unit = Fraction(10) ** (int(exponent or 0) - len(places))
            size = int(whole + places) * unit
            units[size] = min(unit, units.get(size, unit))
    return [_rough(point, units) for point in points]


def _rough(point: Point, units: dict[Fraction, Fraction]) -> Rough:
    re_unit, im_unit = (min(_padded_unit(abs(part)), units.get(abs(part), Fraction(1))) for part in point)
    # A part that is far smaller than the last digit of the other is the rounding noise of a solver.
    if 0 < abs(point.re) < im_unit / 1000 and point.im:
        re_unit = max(re_unit, im_unit / 1000)
    if 0 < abs(point.im) < re_unit / 1000 and point.re:
        im_unit = max(im_unit, re_unit / 1000)
    rough = Rough(point, Point(re_unit, im_unit))
    is_double = all(abs(part) < unit * 10**_DOUBLE_DIGITS for part, unit in zip(point, rough.error))
    return rough.at_least(_noise(point)) if is_double else rough


def _noise(point: Point) -> Fraction:
    return _DOUBLE_NOISE * (1 + abs(point.re) + abs(point.im))


def _padded_unit(size: Fraction) -> Fraction:
    """One unit of the fourth significant digit or decimal place, or of the last digit if there are more."""
    place = max(floor(log10(max(int(size * 100), 1))) - 1 - _LEAST_DIGITS, -_LEAST_DIGITS)
    is_decimal = 10 ** size.denominator.bit_length() % size.denominator == 0
    while is_decimal and (size / Fraction(10) ** place).denominator != 1:
        place -= 1
    return Fraction(10) ** place
