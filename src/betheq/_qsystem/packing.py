"""An exact solution as bytes, for workers, checkpoints and compact files. docs/format.md describes them."""

from collections.abc import Iterator
from itertools import islice

from flint import fmpq_poly, fmpz, fmpz_poly

from .._algebra.exact import ExactNumber
from .base import ExactSolution

_SIZE_BYTES = 4


def pack(solution: ExactSolution) -> bytes:
    extras = [number for number in (solution.energy, solution.i) if number is not None]
    integers: list[int | fmpz] = [len(solution.coefficients), solution.energy is not None, solution.i is not None]
    integers += [solution.polynomial.length(), *solution.polynomial.coeffs()]
    for number in solution.coefficients + extras:
        top = number.numerator.numer()
        integers += [number.numerator.denom(), top.length(), *top.coeffs()]
    pieces = []
    for integer in map(int, integers):
        size = integer.bit_length() // 8 + 1
        pieces += [size.to_bytes(_SIZE_BYTES, "little"), integer.to_bytes(size, "little", signed=True)]
    return b"".join(pieces)


def _integers(data: bytes) -> Iterator[int]:
    view, place = memoryview(data), 0
    while place < len(view):
        start = place + _SIZE_BYTES
        place = start + int.from_bytes(view[place:start], "little")
        if place > len(view):
            raise ValueError("an integer is cut short")
        yield int.from_bytes(view[start:place], "little", signed=True)


def unpack(data: bytes) -> ExactSolution:
    """Raises ValueError unless the bytes hold the numbers of one field."""
    integers = _integers(data)

    def take(count: int) -> list[int]:
        found = list(islice(integers, min(count, len(data))))
        if len(found) != count:
            raise ValueError("integers are missing")
        return found

    def polynomial() -> fmpz_poly:
        (length,) = take(1)
        return fmpz_poly(take(length))

    def number() -> ExactNumber:
        (denominator,) = take(1)
        top = polynomial()
        if denominator == 0 or top.degree() >= f.degree():
            raise ValueError("this is no number of the field")
        return ExactNumber(f, fmpq_poly(top, denominator))

    count, has_energy, has_i = take(3)
    f = polynomial()
    coefficients = [number() for _ in range(count)]
    energy = number() if has_energy else None
    i = number() if has_i else None
    if f.degree() < 1 or next(integers, None) is not None:
        raise ValueError("this is no exact solution")
    return ExactSolution(f, coefficients, energy, i)
