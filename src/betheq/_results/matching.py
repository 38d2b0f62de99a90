"""Whether the roots of a state are the rough ones that a user gave, in some order."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import acb, arb
from numpy.typing import NDArray

from .._algebra.decimals import Mask
from .._balls import bits_for, precision, rational
from .._combinatorics.diagram import Vertex
from .._reading.rough import Rough
from .state import StateView

Roots = dict[Vertex, list[Rough]]
LOOSE = Fraction(1, 1000)  # a state this near is worth naming, even if the digits rule it out


def ball_of(root: Rough) -> acb:
    """In the current precision."""
    re, im = (arb(rational(value)) + arb(0, rational(error)) for value, error in zip(root.value, root.error))
    return acb(re, im)


def loosened(roots: Roots) -> Roots:
    return {vertex: [root.at_least(LOOSE) for root in level] for vertex, level in roots.items()}


@dataclass(frozen=True)
class Matcher:
    given: Roots
    period: complex  # in units of π: rapidities that differ by a multiple of it are equal. 0 if there is none.

    def distance(self, state: StateView) -> float | None:
        """About how far the state is. None if it is certainly further than both `LOOSE` and the digits allow."""
        furthest = 0.0
        for vertex, level in loosened(self.given).items():
            differences = self._differences(level, state.free_roots(vertex))
            partners = _perfect_matching(_within_errors(differences, level))
            if partners is None:
                return None
            furthest = max([furthest, *(np.abs(row).min() for row in differences)])
        return furthest

    def fits(self, state: StateView) -> bool:
        """True proves that each root lies within the errors of a given one of its own."""
        errors = [error for level in self.given.values() for root in level for error in root.error]
        places = max((len(str(error.denominator // error.numerator)) for error in errors), default=0)
        sharp = state.refine(places + 8)
        for vertex, level in self.given.items():
            roots = sharp.free_roots(vertex)
            may_fit = _within_errors(self._differences(level, roots), level)
            with precision(bits_for(sharp.digits) + 64):
                for row, column in zip(*np.nonzero(may_fit)):
                    may_fit[row, column] = self._holds(level[row], roots[column])
            if _perfect_matching(may_fit) is None:
                return False
        return True

    def _differences(self, level: list[Rough], roots: list[acb]) -> NDArray[np.complex128]:
        differences = np.array(list(map(complex, roots)))[None, :] - np.array(list(map(complex, level)))[:, None]
        if self.period:
            differences -= np.pi * self.period * np.rint((differences / (np.pi * self.period)).real)
        return np.asarray(differences, np.complex128).reshape(len(level), len(roots))

    def _holds(self, given: Rough, root: acb) -> bool:
        difference = root - acb(rational(given.value.re), rational(given.value.im))
        if self.period:
            difference -= arb.pi() * acb(self.period) * round((complex(difference) / (np.pi * self.period)).real)
        parts = zip((difference.real, difference.imag), given.error)
        return all(abs(part) <= arb(rational(error)) for part, error in parts)


def _within_errors(differences: NDArray[np.complex128], level: list[Rough]) -> Mask:
    """With room for the rounding of doubles."""
    room = np.array([1e-14 * (4 + abs(complex(root))) for root in level])
    re, im = (np.array([float(root.error[part]) for root in level]) + room for part in (0, 1))
    return np.asarray((np.abs(differences.real) <= re[:, None]) & (np.abs(differences.imag) <= im[:, None]))


def _perfect_matching(allowed: Mask) -> dict[int, int] | None:
    """The row of each column, by augmenting paths; None if there is no way."""
    neighbours = [np.flatnonzero(row).tolist() for row in allowed]
    row_of: dict[int, int] = {}
    column_of: dict[int, int] = {}
    for start in range(len(neighbours)):
        reached_from: dict[int, int] = {}
        rows, free = [start], None
        for row in rows:  # it grows, as in a breadth-first search
            new = [column for column in neighbours[row] if column not in reached_from]
            reached_from |= dict.fromkeys(new, row)
            free = next((column for column in new if column not in row_of), None)
            if free is not None:
                break
            rows += [row_of[column] for column in new]
        if free is None:
            return None
        while free is not None:
            row = reached_from[free]
            row_of[free], column_of[row], free = row, free, column_of.get(row)
    return row_of
