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


def observe_levels(values: Decimals, length: int, energy_columns: int = 1) -> Observed:
    """From the energy, the complex e^(2πik/L), and the complex values."""
    parts = slice(0, energy_columns), slice(energy_columns, energy_columns + 2), slice(energy_columns + 2, None)
    energy, shift, rest = map(values.select_columns, parts)
    return Observed(energy, read_momenta(shift, length), any_may_vanish(rest))


def observe_singular(values: Decimals) -> Observed:
    """From the complex values alone."""
    count = len(values)
    return Observed(Decimals.zeros(count, 0), np.full(count, NO_MOMENTUM, np.int32), any_may_vanish(values))


def any_may_vanish(values: Decimals) -> Mask:
    """Of the complex numbers in each row."""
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
