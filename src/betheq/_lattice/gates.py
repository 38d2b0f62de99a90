"""Ř = PR on two neighbours, applied in place to an array with a row for each word.

The weights are found in balls, and are divided by that of two equal letters of the grade `Words.grade`.
"""

from dataclasses import dataclass

from flint import acb

from .numbers import Numbers, times
from .words import Words


@dataclass(frozen=True)
class RationalGate:
    """Ř = uP − i."""

    u: acb

    def divisor(self, words: Words) -> acb:
        weight: acb = words.grade * self.u - acb(0, 1)
        return weight

    def apply(self, words: Words, site: int, array: Numbers) -> None:
        """With g the grade, this is 1 + β (gP − 1)."""
        bond, beta = words.bonds[site], words.grade * self.u / self.divisor(words)
        for first, second, sign in bond.exchanges:
            x, y = array[first], array[second]
            if sign == words.grade:
                moved = times(y - x, beta)
                array[first], array[second] = x + moved, y - moved
            else:
                moved = times(y + x, beta)
                array[first], array[second] = x - moved, y - moved
        if len(bond.opposite):
            array[bond.opposite] = times(array[bond.opposite], 1 - 2 * beta)


@dataclass(frozen=True)
class SixVertexGate:
    """Two different spins change places with the weight b/a, and stay with the weight c/a."""

    a: acb
    b: acb
    c: acb

    def divisor(self, words: Words) -> acb:
        return self.a

    def apply(self, words: Words, site: int, array: Numbers) -> None:
        change, stay = self.b / self.a, self.c / self.a
        for first, second, _ in words.bonds[site].exchanges:
            x, y = array[first], array[second]
            array[first], array[second] = times(x, stay) + times(y, change), times(y, stay) + times(x, change)


Gate = RationalGate | SixVertexGate
