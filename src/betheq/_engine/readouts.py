"""The parts of a readout that many families share: an energy, e^(ip), and values that vanish for a singular state."""

from math import tau

import numpy as np

from .._algebra.circuits import Trace
from .._algebra.decimals import Decimals, Mask
from .._algebra.polynomials import Poly, taylor
from .._algebra.rings import Complex
from .._errors import ComputationError
from .._reading.numbers import Point
from .border import NO_MOMENTUM, Momenta, Observed


def values_at(trace: Trace, q: Poly, places: list[Point]) -> list[Complex]:
    values = []
    for place in places:
        (x,), (y,) = taylor(trace.ring, q, place.re, place.im, 1)
        values.append(trace.as_complex(x) + trace.complex.i * trace.as_complex(y))
    return values


def observe(values: Decimals, energy_columns: int, length: int | None) -> Observed:
    """Reads the energy, then e^(2πik/L) unless the length is None, and then complex values."""
    energy, rest = values.select_columns(slice(energy_columns)), values.select_columns(slice(energy_columns, None))
    if length is None:
        return Observed(energy, np.full(len(values), NO_MOMENTUM, np.int32), any_may_vanish(rest))
    shift, rest = rest.select_columns(slice(2)), rest.select_columns(slice(2, None))
    return Observed(energy, read_momenta(shift, length), any_may_vanish(rest))


def any_may_vanish(values: Decimals) -> Mask:
    """Whether one of the complex numbers in a row may vanish."""
    parts = values.may_vanish()
    return np.asarray((parts[:, ::2] & parts[:, 1::2]).any(axis=1))


def read_momenta(shift: Decimals, length: int) -> Momenta:
    """The k with e^(2πik/L) in each complex ball, which must be narrow enough to hold no other."""
    middle, error = shift.rough()
    eigenvalues = middle[:, 0] + 1j * middle[:, 1]
    momenta: Momenta = np.rint(np.angle(eigenvalues) * length / tau).astype(np.int32) % np.int32(length)
    distance = np.abs(eigenvalues - np.exp(1j * tau * momenta / length)) + error.sum(axis=1)
    if not (distance < 1e-9).all():
        raise ComputationError("a solution has no momentum 2πk/L")
    return momenta
