"""With as many spins up as down, u → −u and a flip of all spins together keep the twist.

That exchanges the two halves of the unknowns, up to signs. So a point holds their sums and their differences, of
which the first stay and the second change sign.
"""

from dataclasses import dataclass

import numpy as np
from flint import fmpq

from ..._algebra.decimals import Mask
from ..._algebra.rings import Element, Ring
from ..._combinatorics.tableau import flipped_words, leads_its_pair
from ..._engine.border import Labels, Mirror, Momenta
from ..._systems.wronskian.growth import Arrivals


def _signs(ring: Ring, half: int) -> list[Element]:
    """The signs that u → −u gives to the lower coefficients of a B, and then to those of its C."""
    return [ring.scalar(fmpq(-1) ** exponent) for exponent in (*range(half - 1, 0, -1), half)]


def to_sums(ring: Ring, unknowns: list[Element]) -> list[Element]:
    """From the two B and the two C."""
    half = len(unknowns) // 2
    first, second = [*unknowns[: half - 1], unknowns[-2]], [*unknowns[half - 1 : -2], unknowns[-1]]
    images = [x * sign for x, sign in zip(second, _signs(ring, half))]
    return [x + y for x, y in zip(first, images)] + [x - y for x, y in zip(first, images)]


def from_sums(ring: Ring, point: list[Element]) -> list[Element]:
    half, one_half = len(point) // 2, ring.scalar(fmpq(1, 2))
    sums, differences = point[:half], point[half:]
    first = [(x + y) * one_half for x, y in zip(sums, differences)]
    second = [(x - y) * one_half * sign for x, y, sign in zip(sums, differences, _signs(ring, half))]
    return [*first[:-1], *second[:-1], first[-1], second[-1]]


@dataclass(frozen=True)
class ArrivalsInSums(Arrivals):
    def as_point(self, ring: Ring, unknowns: list[Element]) -> list[Element]:
        return to_sums(ring, unknowns) if len(unknowns) == len(self.thetas) else unknowns


class FlippedParity(Mirror):
    def __init__(self, length: int, turns: int) -> None:
        """The major index is k + turns."""
        self._length, self._turns = length, turns
        self.odd = np.arange(length) >= length // 2

    def labels(self, labels: Labels) -> Labels:
        return flipped_words(labels)

    def momenta(self, momenta: Momenta) -> Momenta:
        return (-momenta - np.int32(2 * self._turns)) % np.int32(self._length)

    def is_tracked(self, labels: Labels) -> Mask:
        return leads_its_pair(labels)

    def forces_singular(self, momenta: Momenta) -> Mask:
        return np.zeros(len(momenta), np.bool_)
