"""Constants that may be irrational, as elements of a ring of balls or of a circuit."""

from flint import fmpq

from .._errors import InputError
from .circuits import Constant, Tracer
from .rings import ComplexRing, Element, ResidueRing, Ring

ComplexConstant = tuple[Constant, Constant]  # a real and an imaginary part


_ZERO = fmpq(0)


def element(ring: Ring, number: ComplexConstant) -> Element:
    """In a ring of balls, it has the current precision."""
    re, im = (_scalar(ring, part) for part in number)
    return ring.one * re if number[1] == _ZERO else ring.one * re + ring.i * im


def _scalar(ring: Ring, value: Constant) -> Element:
    if isinstance(ring, ComplexRing):
        return _scalar(ring.base, value)
    if isinstance(ring, Tracer):
        return ring.scalar(value)
    if isinstance(value, fmpq):
        return ring.scalar(value)
    if isinstance(ring, ResidueRing):
        raise InputError(
            "this quantity holds a common phase of the twists, which is not rational; "
            "use the state's decimals, or subtract one angle from all"
        )
    return value.ball()
