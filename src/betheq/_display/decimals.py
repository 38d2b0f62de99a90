"""Balls as plain decimals. Only earned digits are printed; the last may be off by one."""

from collections.abc import Sequence
from typing import NamedTuple

from flint import acb, arb, fmpz

from .._balls import Ball, bits_for, may_vanish, precision
from .._results.state import StateView
from .conventions import Conventions


def real_text(x: arb, digits: int) -> str:
    """A ball that holds 0 is printed as 0."""
    return "0" if may_vanish(x) else str(x.str(digits, radius=False))


def earned(x: arb, digits: int) -> tuple[str, int]:
    """The text, and how many digits it has: a small part of a complex number has fewer than the whole."""
    text = real_text(x, digits)
    mantissa, _, _ = text.partition("e")
    significant = mantissa.replace(".", "").lstrip("-0")
    if not significant:
        return "0", digits
    return text, len(significant)


def significand_and_exponent(text: str) -> tuple[fmpz, int]:
    """The integers m and e of a decimal m·10^e. Python's own `int` refuses more than 4,300 digits."""
    mantissa, _, exponent = text.partition("e")
    whole, _, fraction = mantissa.partition(".")
    power = int(exponent) if exponent else 0
    return fmpz(whole + fraction), power - len(fraction)


class _ComplexText(NamedTuple):
    re: str
    im: str

    def conjugate(self) -> "_ComplexText":
        opposite = self.im.removeprefix("-") if self.im.startswith("-") else f"-{self.im}"
        return _ComplexText(self.re, opposite)

    def alone(self) -> str:
        if self.im == "0":
            return self.re
        if self.re == "0":
            return f"{self.im}i"
        if self.im.startswith("-"):
            return f"{self.re}{self.im}i"
        return f"{self.re}+{self.im}i"

    def with_conjugate(self, plus_minus: str) -> str:
        imaginary = f"{plus_minus}{self.im.removeprefix('-')}i"
        return imaginary if self.re == "0" else self.re + imaginary


def _rounded(z: acb, digits: int) -> _ComplexText:
    """A part that is far below the last digit of the whole is printed as 0."""
    with precision(64):
        floor = z.abs_upper() * arb(10) ** -(digits + 30)
        re, im = ("0" if part.abs_upper() < floor else real_text(part, digits) for part in (z.real, z.imag))
    return _ComplexText(re, im)


def complex_text(z: acb, digits: int) -> str:
    return _rounded(acb(z), digits).alone()


def ball_text(x: Ball, digits: int) -> str:
    return complex_text(x, digits) if isinstance(x, acb) else real_text(x, digits)


def roots_text(roots: Sequence[acb], digits: int, plus_minus: str = "+-") -> list[str]:
    """With conjugate pairs written once."""
    pending = [_rounded(z, digits) for z in roots]
    texts = []
    while pending:
        root = pending.pop(0)
        if root.conjugate() in pending:
            pending.remove(root.conjugate())
            texts.append(root.with_conjugate(plus_minus))
        else:
            texts.append(root.alone())
    return texts


def energy_of(state: StateView, conventions: Conventions) -> Ball:
    """Real or complex, as the state's own. Only for a family that has an energy."""
    with precision(bits_for(state.digits) + 64):
        return conventions.energy(state.energy)


def energy_text(state: StateView, conventions: Conventions, digits: int) -> str:
    return ball_text(energy_of(state, conventions), digits)
