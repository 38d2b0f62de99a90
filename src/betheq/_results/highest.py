"""Which states have the largest energy."""

from collections.abc import Sequence
from functools import reduce

from flint import arb, arb_poly, fmpz_poly

from .._algebra.decimals import Decimal
from .._balls import bits_for, may_vanish, precision
from .._engine.border import Mirror
from .state import StateView


def _energy(state: StateView) -> arb:
    """Its real part, if it is complex."""
    assert state.energy is not None
    real: arb = state.energy.real
    return real


def contenders(states: Sequence[StateView]) -> list[StateView]:
    """The states whose energy is not proved to lie below another's. One of them has the largest."""
    with precision(bits_for(states[0].digits) + 64):
        floor = max(_energy(state).lower() for state in states)
    return [state for state in states if not _energy(state) < floor]


def without_mirror_images(states: list[StateView], mirror: Mirror) -> list[StateView]:
    """Keeps the later of two states that u → −u exchanges, for their energies are equal.

    A point's balls hold one solution only, so mirrored balls prove mirrored solutions.
    """
    kept: dict[tuple[Decimal, ...], StateView] = {}
    for state in states:
        point = state.alone().arrays.points
        kept.pop(tuple(point.negated(mirror.odd).row(0)), None)
        kept[tuple(point.row(0))] = state
    return list(kept.values())


def highest_exact(states: list[StateView]) -> StateView:
    """One of these exact states with the largest energy. Refining ends in a single contender or in a tie."""
    states = contenders(states)
    while len(states) > 1 and not _tied(states):
        states = contenders([state.refine(2 * state.digits) for state in states])
    return states[-1]


def _tied(states: list[StateView]) -> bool:
    """True proves equal energies: all are roots of one polynomial, which is monotonic across their balls."""
    polynomial = fmpz_poly([1])
    for orbit in {state.orbit for state in states}:
        assert orbit and orbit.energy is not None
        minimal = orbit.energy.minimal_polynomial()
        polynomial *= minimal // minimal.gcd(polynomial)  # square-free, so that the slope at a root is not 0
    with precision(bits_for(states[0].digits) + 64):
        hull = reduce(arb.union, map(_energy, states))
        return not may_vanish(arb_poly(polynomial.derivative())(hull))
