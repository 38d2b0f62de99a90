"""The basis of a sector: all words with given numbers of each flavour, in lexicographic order.

The words that share a prefix lie together, so tables of indices come from the prefixes alone. No word is spelled out.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import comb
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Counts = tuple[int, ...]  # for each flavour
Indices = NDArray[np.intp]
Amplitudes = NDArray[np.complex128]
_Prefixes = dict[Counts, Indices]  # by the letters that are left: the first word of each such prefix
_KEPT_SIZE, _KEPT_LENGTH = 3000, 32  # smaller bases keep their tables from one vector to the next


def word_count(counts: Counts) -> int:
    total, length = 1, 0
    for count in counts:
        length += count
        total *= comb(length, count)
    return total


def changed(counts: Counts, flavour: int, change: int) -> Counts:
    return (*counts[:flavour], counts[flavour] + change, *counts[flavour + 1 :])


class Branch(NamedTuple):
    """The words that start with one letter."""

    span: slice
    rest: Counts


@lru_cache(maxsize=1 << 14)
def branches(counts: Counts) -> dict[int, Branch]:
    """By the first letter."""
    found, start = {}, 0
    for flavour, count in enumerate(counts):
        if count:
            rest = changed(counts, flavour, -1)
            found[flavour] = Branch(slice(start, start + word_count(rest)), rest)
            start = found[flavour].span.stop
    return found


class Exchange(NamedTuple):
    """Pairs of words that the graded permutation of two neighbours takes into each other, with this sign."""

    first: Indices
    second: Indices
    sign: int


class Bond(NamedTuple):
    """The graded permutation of two neighbours. It multiplies the words that are not listed by `Words.grade`."""

    exchanges: list[Exchange]
    opposite: Indices  # two equal letters of the other grade


@dataclass(frozen=True)
class Words:
    counts: Counts
    bosons: int  # the flavours from this one on are fermions
    grade: int  # ±1, of most letters. Work on a bond leaves out the many words with two such equal letters there.

    @cached_property
    def size(self) -> int:
        return word_count(self.counts)

    @property
    def length(self) -> int:
        return sum(self.counts)

    @property
    def flavours(self) -> list[int]:
        """Those that occur."""
        return list(branches(self.counts))

    @property
    def ranks(self) -> tuple[int, int]:
        """The numbers of bosons and of fermions among the flavours that occur."""
        bosons = sum(flavour < self.bosons for flavour in self.flavours)
        return bosons, len(self.flavours) - bosons

    def grade_of(self, flavour: int) -> int:
        return 1 if flavour < self.bosons else -1

    def recounted(self, counts: Counts) -> "Words":
        is_small = word_count(counts) <= _KEPT_SIZE and sum(counts) <= _KEPT_LENGTH
        return (_kept_words if is_small else Words)(counts, self.bosons, self.grade)

    def starting(self, flavour: int) -> slice:
        return branches(self.counts)[flavour].span

    def ending(self, flavour: int) -> Indices:
        """The words with this last letter, in the order of the rest of them."""
        return np.flatnonzero(self._last_letters == flavour)

    def wrapping_sign(self, flavour: int) -> int:
        """The sign from moving one letter past all the others."""
        other_fermions = sum(self.counts[self.bosons :]) - 1
        return self.grade_of(flavour) if other_fermions % 2 else 1

    def letters(self) -> NDArray[np.signedinteger]:
        """A row for each word."""
        commonest = self.counts.index(max(self.counts))
        table = np.full((self.size, self.length), commonest, np.int8 if len(self.counts) < 128 else np.int16)
        for site, prefixes in enumerate(self._prefixes({commonest})):
            for rest, starts in prefixes.items():
                for flavour, branch in branches(rest).items():
                    if flavour != commonest:
                        table[_spread(starts, branch.span), site] = flavour
        return table

    @cached_property
    def bonds(self) -> list[Bond]:
        """Between the sites j and j + 1."""
        plain = {flavour for flavour in self.flavours if self.grade_of(flavour) == self.grade}
        return [self._bond(prefixes) for prefixes in self._prefixes(plain)][:-1]

    def permuted(self, site: int, amplitudes: Amplitudes) -> Amplitudes:
        """P_{j,j+1} ψ."""
        bond, result = self.bonds[site], self.grade * amplitudes
        result[bond.opposite] *= -1
        for first, second, sign in bond.exchanges:
            result[first], result[second] = sign * amplitudes[second], sign * amplitudes[first]
        return result

    @cached_property
    def _last_letters(self) -> NDArray[np.int16]:
        last = np.full(self.size, self.flavours[0], np.int16)
        for prefixes in self._prefixes(set(self.flavours)):
            for rest, starts in prefixes.items():
                for branch in branches(rest).values():
                    if len(left := branches(branch.rest)) == 1:
                        last[starts + branch.span.start] = min(left)
        return last

    def _prefixes(self, dull: set[int]) -> Iterator[_Prefixes]:
        """The prefixes of each length below L, except those after which one dull flavour fills the word."""
        prefixes: _Prefixes = {self.counts: np.zeros(1, np.intp)}
        for _ in range(self.length):
            yield prefixes
            longer = defaultdict(list)
            for rest, starts in prefixes.items():
                for branch in branches(rest).values():
                    left = branches(branch.rest)
                    if len(left) > 1 or not dull.issuperset(left):
                        longer[branch.rest].append(starts + branch.span.start)
            prefixes = {rest: np.concatenate(parts) for rest, parts in longer.items()}

    def _bond(self, prefixes: _Prefixes) -> Bond:
        firsts, seconds = defaultdict(list), defaultdict(list)  # by the sign
        opposite = [np.zeros(0, np.intp)]
        for rest, starts in prefixes.items():
            for a, branch in branches(rest).items():
                for b in branches(branch.rest):
                    if a < b:
                        sign = self.grade_of(a)  # if a is a fermion, so is b
                        firsts[sign].append(_continued(starts, rest, a, b))
                        seconds[sign].append(_continued(starts, rest, b, a))
                    elif a == b and self.grade_of(a) != self.grade:
                        opposite.append(_continued(starts, rest, a, a))
        exchanges = [Exchange(np.concatenate(firsts[sign]), np.concatenate(seconds[sign]), sign) for sign in firsts]
        return Bond(exchanges, np.concatenate(opposite))


_kept_words = lru_cache(maxsize=512)(Words)


def words_of(counts: Counts, bosons: int) -> Words:
    grade = 1 if counts.index(max(counts)) < bosons else -1
    return Words(counts, bosons, grade).recounted(counts)


def _spread(starts: Indices, span: slice) -> Indices:
    return (starts[:, None] + np.arange(span.start, span.stop)).ravel()


def _continued(starts: Indices, rest: Counts, a: int, b: int) -> Indices:
    """The words in which these prefixes go on with the letters a and b."""
    branch = branches(rest)[a]
    return _spread(starts + branch.span.start, branches(branch.rest)[b].span)
