"""Exact complex rationals, and how to read them."""

import numbers
import re
from fractions import Fraction
from typing import NamedTuple

from .._errors import InputError
from .expression import IMAGINARY_UNITS, MAX_DIGITS, Expression, ExpressionError, Name, parse, too_many_digits
from .text import clean, quote, sequence, unwrap

_TOO_LARGE = 10**MAX_DIGITS
_WORDS_IN_NUMBERS = {*IMAGINARY_UNITS, "e", "d", "pi", "π", "sqrt", "nan", "inf"}
# These are valid arithmetic, but their writer hardly meant it.
_LOOKALIKES = {
    "a date": re.compile(r"[0-9]{1,4}([-/])[0-9]{1,2}\1[0-9]{1,4}"),
    "two numbers": re.compile(r"[^ijIJ]*[0-9.)]\s+[-+][0-9.(][^ijIJ]*"),
    "Fortran's exponent without its letter": re.compile(r"[-+]?[0-9]?\.[0-9]+[-+][0-9]{3}"),
}


class Point(NamedTuple):
    """re + i·im."""

    re: Fraction = Fraction(0)
    im: Fraction = Fraction(0)

    def shifted(self, halves: int) -> "Point":
        """The point plus halves·i/2."""
        return Point(self.re, self.im + Fraction(halves, 2))

    def __str__(self) -> str:
        if not self.im:
            return str(self.re)
        if not self.re:
            return f"{self.im}*i"
        sign = "+" if self.im > 0 else "-"
        return f"{self.re}{sign}{abs(self.im)}*i"


def read_point(value: object, name: str, *, decimal_comma: bool = False) -> Point:
    """A complex rational, or arithmetic that gives one. A float means its shortest decimal: 0.1 is 1/10."""
    if isinstance(value, Point):
        return value
    try:
        text = _as_text(value)
        if decimal_comma:
            text = text.replace(",", ".")
        tree = parse(text)
        for meaning, pattern in _LOOKALIKES.items():
            if pattern.fullmatch(text):
                raise ExpressionError(f"it looks like {meaning}")
        return _evaluate(tree)
    except ExpressionError as reason:
        raise InputError(
            f"cannot read {name} {quote(value)}: {reason}. "
            "Write a fraction or a decimal, like 2, -1/3, 0.25 or 1/2+0.3i"
        ) from None


def read_points(value: object, name: str) -> tuple[Point, ...]:
    """A list of numbers. In text they stand between semicolons, or else commas, or else blanks."""
    decimal_comma = False
    if isinstance(value, str):
        text = unwrap(clean(value)).rstrip(",;")
        if ";" in text:
            value = text.split(";")
            decimal_comma = True
        elif "," in text:
            value = text.split(",")
        else:
            value = split_at_blanks(text)
    return tuple(
        read_point(entry, f"entry {place} of {name},", decimal_comma=decimal_comma)
        for place, entry in enumerate(sequence(value, name, "0,1/2,1+2i"), 1)
    )


def looks_like_file_name(text: str) -> bool:
    """Whether it is far more likely a path than an attempt at numbers, such as pi/2 or sqrt(2)."""
    if re.search(r"[,;()\[\]{}*^]", text):
        return False
    if re.match(r"[-+]?\.?[0-9]", text):
        return re.search(r"\.[A-Za-z]{3,}$", text) is not None
    words = {word.lower() for word in re.findall(r"[^\W\d_]+", text)}
    return not words <= _WORDS_IN_NUMBERS


def split_at_blanks(text: str) -> list[str]:
    """The numbers in a text without commas: "1 + 2i" and "1 + 2 I" are one number each, and "1 +2i" is two."""
    entries: list[list[str]] = []
    for word in text.split():
        if entries and _continues(entries[-1], word):
            entries[-1].append(word)
        else:
            entries.append([word])
    return [" ".join(words) for words in entries]


def _continues(words: list[str], word: str) -> bool:
    """Whether `word` belongs to the number that begins with `words`."""
    operators = ("+", "-", "*", "/")
    if words[-1].endswith(operators) or word in operators:
        return True
    lacks_unit = len(words) > 2 and words[-2] in ("+", "-") and not re.search("[ijIJ]", "".join(words[-3:]))
    return lacks_unit and word.lower() in IMAGINARY_UNITS


def from_parts(real: Point, imaginary: Point, name: str) -> Point:
    """real + i·imaginary, within the size that can be saved and read back."""
    try:
        return _bounded(Point(real.re - imaginary.im, real.im + imaginary.re))
    except ExpressionError as reason:
        raise InputError(f"cannot read {name}: {reason}. Round it") from None


def _as_text(value: object) -> str:
    from_flint = type(value).__name__ in ("fmpz", "fmpq")
    from_sympy = getattr(value, "is_number", False) is True
    if not (isinstance(value, str | numbers.Number) or from_flint or from_sympy):
        raise ExpressionError("it is neither a number nor a text")
    try:
        return unwrap(clean(str(value)))
    except ValueError:  # an integer too long to print
        raise too_many_digits() from None


def _evaluate(tree: Expression) -> Point:
    if isinstance(tree, Fraction):
        return _bounded(Point(tree))
    if isinstance(tree, Name):
        if tree.text.lower() not in IMAGINARY_UNITS:
            raise ExpressionError(f"{quote(tree.text)} is not a rational number")
        return Point(im=Fraction(1))
    x, y = _evaluate(tree.left), _evaluate(tree.right)
    match tree.operator:
        case "+":
            return _bounded(Point(x.re + y.re, x.im + y.im))
        case "-":
            return _bounded(Point(x.re - y.re, x.im - y.im))
        case "*":
            return _product(x, y)
        case "/":
            return _product(x, _inverse(y))
        case _:
            return _power(x, y)


def _bounded(z: Point) -> Point:
    if any(max(abs(part.numerator), part.denominator) >= _TOO_LARGE for part in z):
        raise too_many_digits()
    return z


def _product(x: Point, y: Point) -> Point:
    return _bounded(Point(x.re * y.re - x.im * y.im, x.re * y.im + x.im * y.re))


def _inverse(z: Point) -> Point:
    norm = z.re**2 + z.im**2
    if norm == 0:
        raise ExpressionError("it divides by zero")
    return Point(z.re / norm, -z.im / norm)


def _power(base: Point, exponent: Point) -> Point:
    if exponent.im or exponent.re.denominator != 1:
        raise ExpressionError("a power need not be rational unless its exponent is an integer")
    if abs(exponent.re) > MAX_DIGITS:
        raise ExpressionError(f"an exponent is beyond the limit of {MAX_DIGITS:,}")
    if exponent.re < 0:
        base = _inverse(base)
    # By squaring, so that the size is checked before it can grow far.
    result = Point(Fraction(1))
    for bit in f"{abs(exponent.re.numerator):b}":
        result = _product(result, result)
        if bit == "1":
            result = _product(result, base)
    return result
