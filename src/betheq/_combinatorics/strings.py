"""Bethe–Takahashi quantum numbers, to and from the words of tableaux.

This is the bijection of Kerov, Kirillov and Reshetikhin. The strings of one level and length have riggings between 0
and their vacancy number P. For m such strings, in increasing order, I_j = rigging_j + j − (P + m − 1)/2 with j from 0.
With a twist the riggings of strings of length n reach down to −n, and on an open chain I_j = rigging_j + j + 1.
"""

from bisect import insort
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from math import inf

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError
from .diagram import Diagram
from .tableau import Words

Strings = dict[int, tuple[Fraction, ...]]  # from the length of a string to the increasing numbers of all such
QuantumNumbers = tuple[Strings, ...]  # for each level
Floats = NDArray[np.float64]
Integers = NDArray[np.signedinteger]


class _Configuration:
    """A rigged configuration. A string is full if its rigging is its vacancy number."""

    def __init__(self, length: int, levels: int, width: int = 1) -> None:
        self.length, self.width = length, width  # the boxes of all sites, and of one; the last may be incomplete
        self.riggings: list[dict[int, list[int]]] = [{} for _ in range(levels)]  # by level and length, increasing

    def vacancy(self, level: int, size: int) -> int:
        def boxes(other: int) -> int:
            if other < 0:
                sites, rest = divmod(self.length, self.width)
                return sites * min(size, self.width) + min(size, rest)
            strings = self.riggings[other].items() if other < len(self.riggings) else ()
            return sum(min(size, n) * len(riggings) for n, riggings in strings)

        return boxes(level - 1) - 2 * boxes(level) + boxes(level + 1)

    def full_sizes(self, level: int) -> list[int]:
        return [n for n, riggings in self.riggings[level].items() if riggings[-1] == self.vacancy(level, n)]

    def change_length(self, sizes: dict[int, int], change: int) -> None:
        """Adds or removes one box. The full string of this size on each level does the same, and stays full."""
        self.length += change
        for level, size in sizes.items():
            strings = self.riggings[level]
            if size:
                strings[size].pop()
                if not strings[size]:
                    del strings[size]
            if size + change:
                strings.setdefault(size + change, []).append(0)
        for level, size in sizes.items():
            if size + change:
                vacancy = self.vacancy(level, size + change)
                riggings = self.riggings[level][size + change]
                riggings.pop()
                insort(riggings, vacancy)

    def offset(self, level: int, size: int) -> Fraction:
        """The largest I of such strings."""
        return Fraction(self.vacancy(level, size) + len(self.riggings[level][size]) - 1, 2)


@dataclass(frozen=True)
class StringRule:
    """How the words of one chain give its strings. The n-th letter of a word is the row that holds the n-th box."""

    boxes: int
    sizes: tuple[int, ...]  # the number of roots on each level
    width: int = 1  # the boxes of one site, which form a row
    is_open: bool = False
    is_twisted: bool = False
    turns: int = 0  # ⌊φ/2π⌋; each turn lowers the number of a string by its length
    is_flipped: bool = False  # whether the magnons of a twisted chain have the letter 0

    def quantum_numbers(self, word: Sequence[int]) -> QuantumNumbers:
        found = _Configuration(0, len(self.sizes), self.width)
        for letter in word:
            sizes, longest = {}, inf
            for level in reversed(range(letter ^ self.is_flipped)):
                sizes[level] = max((n for n in found.full_sizes(level) if n <= longest), default=0)
                longest = sizes[level]
            found.change_length(sizes, 1)
        return tuple(
            {
                size: tuple(self._lowest(found, level, size) + rigging + j for j, rigging in enumerate(strings[size]))
                for size in sorted(strings)
            }
            for level, strings in enumerate(found.riggings)
        )

    def word_of(self, numbers: QuantumNumbers, name: str = "this chain") -> list[int]:
        """The inverse of `quantum_numbers`. Raises InputError unless they are those of a state."""
        found, word = self._configuration(numbers, name), []
        while found.length:
            sizes, shortest = {}, (found.length - 1) % self.width + 1
            for level in range(len(numbers)):
                candidates = [n for n in found.full_sizes(level) if n >= shortest]
                if not candidates:
                    break
                sizes[level] = shortest = min(candidates)
            found.change_length(sizes, -1)
            word.append(len(sizes) ^ self.is_flipped)
        if any(found.riggings):  # with a twist, the ranges of different lengths limit each other
            raise InputError(f"{name} has no state with these quantum numbers; take larger ones for the lowest strings")
        return word[::-1]

    def table(self, words: Words) -> Floats:
        """By word and by string: the level, the length, and the number as it is for a twist between 0 and 2π.

        Rows with fewer strings are filled up with the length 0.
        """
        if len(words) == 1 or len(self.sizes) > 1 or self.width > 1:
            table = np.zeros((len(words), sum(self.sizes), 3))
            for row, word in zip(table, words.tolist()):
                levels = enumerate(replace(self, turns=0).quantum_numbers(word))
                own = [(level, n, number) for level, strings in levels for n in strings for number in strings[n]]
                row[: len(own)] = own
            return table
        lengths, riggings, vacancies = _riggings_of_words(words != self.is_flipped, self.sizes[0])
        numbers = np.zeros(lengths.shape)
        for s in range(self.sizes[0]):
            alike = lengths == lengths[s]
            earlier = (alike & (riggings < riggings[s])).sum(axis=0) + (alike & (riggings == riggings[s]))[:s].sum(
                axis=0
            )
            lowest = 1 if self.is_open else (1 - vacancies[s] - alike.sum(axis=0)) / 2
            numbers[s] = lowest + riggings[s] + earlier
        return np.stack([np.zeros(numbers.T.shape), lengths.T.astype(np.float64), numbers.T], axis=-1)

    def word_of_table(self, strings: list[list[float]]) -> list[int]:
        """The inverse of one row of `table`."""
        numbers: list[dict[int, tuple[Fraction, ...]]] = [{} for _ in self.sizes]
        for level, length, number in sorted(strings):
            own = numbers[int(level)]
            own[int(length)] = (*own.get(int(length), ()), Fraction(number))
        return replace(self, turns=0).word_of(tuple(numbers))

    def _lowest(self, found: _Configuration, level: int, size: int) -> Fraction:
        """The number of the first string, if its rigging is 0."""
        return Fraction(1) if self.is_open else -found.offset(level, size) - size * self.turns

    def _configuration(self, numbers: QuantumNumbers, name: str) -> _Configuration:
        check_root_counts(name, self.sizes, numbers)
        found = _Configuration(self.boxes, len(numbers), self.width)
        found.riggings = [{size: [0] * len(own) for size, own in level.items()} for level in numbers]
        for level, strings in enumerate(numbers):
            for size, own in strings.items():
                kind, lowest = strings_name(size, level, len(numbers)), self._lowest(found, level, size)
                vacancy, least_rigging = found.vacancy(level, size), -size if self.is_twisted else 0
                if vacancy < least_rigging:
                    raise InputError(
                        f"{name} has no state with these strings: "
                        f"there is no room for {len(own)} {kind}. Choose other lengths"
                    )
                check_range(kind, own, lowest + least_rigging, lowest + vacancy + len(own) - 1)
                found.riggings[level][size] = [int(number - lowest - j) for j, number in enumerate(own)]
        return found


def rule_of(diagram: Diagram, width: int = 1, is_open: bool = False) -> StringRule:
    return StringRule(sum(diagram), level_sizes(diagram), width, is_open)


def _riggings_of_words(is_magnon: NDArray[np.bool_], magnons: int) -> tuple[Integers, Integers, Integers]:
    """For many words of SU(2) at once: the lengths, riggings and vacancy numbers, by string and by word.

    Each site raises all vacancy numbers by 1. A magnon lengthens the longest full string, and lowers those of the
    longer strings by 2. A string of length 0 is always full.
    """
    count, length = is_magnon.shape
    lengths, slack = np.zeros((2, magnons, count), np.int16 if length < 2**14 else np.int32)
    for arrives in is_magnon.T:
        longest_full = (lengths * (slack == 0)).max(axis=0)
        is_candidate = (lengths == longest_full) & (slack == 0) & arrives
        slack += 1 - 2 * ((lengths > longest_full) & arrives).astype(slack.dtype)
        words = np.flatnonzero(arrives)
        chosen = is_candidate[:, words].argmax(axis=0)
        lengths[chosen, words] += 1
        slack[chosen, words] = 0
        slack *= lengths > 0
    vacancies = np.array([length - 2 * np.minimum(own, lengths).sum(axis=0) for own in lengths])
    return lengths, vacancies - slack, vacancies


def words_of_riggings(length: int, sizes: list[int], riggings: Integers) -> Words:
    """The inverse, for strings of these lengths and a row of riggings for each word."""
    vacancies = [length - 2 * sum(min(n, m) for m in sizes) for n in sizes]
    lengths, slack = np.tile(np.array(sizes, np.int32), (len(riggings), 1)), vacancies - riggings
    words = np.zeros((len(riggings), length), np.uint16)
    for site in reversed(range(length)):
        full_lengths = np.where((slack == 0) & (lengths > 0), lengths, length + 1)
        shortest = full_lengths.min(axis=1)
        rows = np.flatnonzero(shortest <= length)
        slack += 2 * (lengths >= shortest[:, None]) - 1
        chosen = full_lengths[rows].argmin(axis=1)
        lengths[rows, chosen] -= 1
        slack[rows, chosen] = 0
        words[rows, site] = 1
    return words


def largest_numbers(diagram: Diagram, counts: Sequence[dict[int, int]]) -> list[dict[int, Fraction]]:
    """For so many strings of each length on each level. Their numbers run from minus this to this, in steps of 1."""
    found = _Configuration(sum(diagram), len(counts))
    found.riggings = [{size: [0] * count for size, count in level.items()} for level in counts]
    return [{size: found.offset(level, size) for size in strings} for level, strings in enumerate(counts)]


def level_sizes(diagram: Diagram) -> tuple[int, ...]:
    """The numbers of roots of Q[1,0], Q[2,0], …"""
    return tuple(sum(diagram[a:]) for a in range(1, len(diagram)))


def strings_name(size: int, level: int, levels: int) -> str:
    name = "real roots" if size == 1 else f"strings of length {size}"
    return name if levels == 1 else f"{name} on level {level + 1}"


def check_root_counts(name: str, sizes: tuple[int, ...], numbers: QuantumNumbers) -> None:
    given = tuple(sum(size * len(own) for size, own in level.items()) for level in numbers)
    if given != sizes:
        wanted, found = (" + ".join(map(str, counts or [0])) for counts in (sizes, given))
        raise InputError(
            f"{name} has {wanted} Bethe roots, level by level, but these quantum numbers stand for {found}. "
            "Give one number for each real root, and one for each string"
        )


def check_range(name: str, numbers: Sequence[Fraction], lowest: Fraction, highest: Fraction) -> None:
    if len(set(numbers)) < len(numbers):
        fault = "two of them are equal"
    else:
        outside = [n for n in numbers if not lowest <= n <= highest or (n - lowest).denominator != 1]
        if not outside:
            return
        fault = f"{outside[0]} is not among them"
    raise InputError(
        f"the quantum numbers of the {name} are distinct, and run from {lowest} to {highest} in steps of 1, "
        f"but {fault}; choose {len(numbers)} from that range"
    )


def lone_sites(word: Sequence[int], letter: int) -> list[int] | None:
    """The n_j − j of the sites n_1 < n_2 < … that hold this letter. None if two are neighbours, and so a string."""
    sites = [n for n, own in enumerate(word, 1) if own == letter]
    if any(second == first + 1 for first, second in pairwise(sites)):
        return None
    return [n - j for j, n in enumerate(sites, 1)]


def word_with(length: int, places: Sequence[Fraction], letter: int) -> list[int]:
    """The inverse of `lone_sites`, in the letters 0 and 1."""
    sites = {int(place) + j for j, place in enumerate(places, 1)}
    return [letter if n in sites else 1 - letter for n in range(1, length + 1)]
