"""The calls of the compiled kernel that work on Bethe roots. kernel/roots/ has their methods."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._algebra.circuits import Circuit
from .._algebra.decimals import Decimals, Floats, Mask, width_for
from .._balls import digits_for
from .border import Demand, Proved
from .kernel import compiled, kernel_module

Roots = NDArray[np.complex128]  # by state and by root
NO_PINCH = -1
VALUES = 6  # the real and imaginary parts of E, of e^(2πik/L), and of a number that is 0 for a singular state


class RootEquations(NamedTuple):
    """Rational Bethe equations in doubles. The sites and the twist act on the first level only."""

    levels: list[int]  # of each root
    centres: list[complex]  # the places of the sites
    copies: list[int]  # of the site at each place
    width: int  # twice the spin
    is_open: bool
    angle: complex
    pinching: int  # the index of the centre 0, if roots may lie at ±i/2; or else NO_PINCH


class Steering(NamedTuple):
    """How paths are followed."""

    twist: complex  # it takes the roots around each other, and is 0 at the end
    caution: float  # the steps are so many times shorter than usual


def track_roots(equations: RootEquations, strings: Floats, steering: Steering) -> tuple[Roots, Mask]:
    """The roots of each state in the order of its strings, and whether they were found. This proves nothing."""
    roots = np.zeros((len(strings), len(equations.levels)), np.complex128)
    arrived = np.zeros(len(strings), np.bool_)
    kernel_module().track_roots(equations, np.ascontiguousarray(strings), *steering, roots, arrived)
    return roots, arrived


def find_strings(equations: RootEquations, roots: list[complex], error: float, twist: complex) -> list[list[float]]:
    """The level, the length and the quantum number of each string of one state. This proves nothing."""
    strings: list[list[float]] = kernel_module().find_strings(equations, roots, error, twist)
    return strings


def prove_roots(
    equations: RootEquations, constants: Decimals, to_sector: complex, guesses: Decimals, demand: Demand
) -> Proved:
    """The constants are the centres and then e^(iφ), as balls."""
    count, value_digits = len(guesses), demand.value_digits or 1
    points = Decimals.zeros(count, guesses.columns, width_for(demand.point_digits))
    values = Decimals.zeros(count, VALUES if demand.value_digits else 0, width_for(value_digits))
    holds, words = np.zeros(count, np.bool_), np.ascontiguousarray(guesses.words)
    wanted = demand.within_guess, demand.point_digits, value_digits
    kernel_module().prove_roots(
        equations, constants.words, to_sector, words, *wanted, points.words, values.words, holds
    )
    return Proved(points, values, holds)


def find_zeros(polynomial: Circuit, points: Decimals, bits: int, digits: int) -> tuple[Decimals, Mask]:
    """Balls around the zeros of the polynomial at each point, and whether they are proved.

    The outputs of the circuit are complex coefficients, lowest power first. It is evaluated with so many bits.
    """
    zeros = Decimals.zeros(len(points), len(polynomial.outputs) - 2, width_for(digits))
    proved, words = np.zeros(len(points), np.bool_), np.ascontiguousarray(points.words)
    circuit = compiled(polynomial, 36 * (digits_for(bits) // 36 + 2))
    kernel_module().find_zeros(circuit, words, bits, digits, zeros.words, proved)
    return zeros, proved
