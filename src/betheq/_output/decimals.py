"""Balls as plain decimals. Only earned digits are printed; the last may be off by one."""

from collections.abc import Sequence

from flint import acb, arb, fmpz

from .._algebra.balls import bits_for, may_vanish, precision
from .._results.state import State
from .conventions import Conventions


def real_text(x: arb, digits: int) -> str:
    """A ball that holds 0 is printed as 0."""
    return "0" if may_vanish(x) else str(x.str(digits, radius=False))


def earned(x: arb, digits: int) -> tuple[str, int]:
    """The text, and how many digits it has: a small part of a complex number has fewer than the whole."""
    text = real_text(x, digits)
    count = len(text.partition("e")[0].replace(".", "").lstrip("-0"))
    return (text, count) if count else ("0", digits)


def significand_and_exponent(text: str) -> tuple[fmpz, int]:
    """The integers m and e of a decimal m·10^e. Python's own `int` refuses more than 4,300 digits."""
    mantissa, _, exponent = text.partition("e")
    whole, _, fraction = mantissa.partition(".")
    power = int(exponent) if exponent else 0
    return fmpz(whole + fraction), power - len(fraction)


def _parts(z: acb, digits: int) -> tuple[str, str]:
    """A part that is below the last digit of the whole is printed as 0."""
    with precision(64):
        floor = z.abs_upper() * arb(10) ** -(digits + 30)
        re, im = ("0" if part.abs_upper() < floor else real_text(part, digits) for part in (z.real, z.imag))
    return re, im


def complex_text(z: acb, digits: int, unit: str = "i") -> str:
    re, im = _parts(acb(z), digits)
    if im == "0":
        return re
    return f"{im}{unit}" if re == "0" else f"{re}{'' if im[0] == '-' else '+'}{im}{unit}"


def roots_text(roots: Sequence[acb], digits: int, plus_minus: str = "+-") -> list[str]:
    """With conjugate pairs written once."""
    parts, found = [_parts(z, digits) for z in roots], []
    while parts:
        re, im = parts[0]
        opposite = (re, im[1:] if im[0] == "-" else "-" + im)
        if opposite in parts:
            found.append(f"{'' if re == '0' else re}{plus_minus}{im.lstrip('-')}i")
            parts.remove(opposite)
        else:
            found.append(
                re if im == "0" else f"{'' if re == '0' else re}{'' if im[0] == '-' or re == '0' else '+'}{im}i"
            )
        parts.pop(0)
    return found


def energy_of(state: State, conventions: Conventions) -> arb:
    with precision(bits_for(state.digits) + 64):
        energy: arb = conventions.energy(state.energy)
    return energy
