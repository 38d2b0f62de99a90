"""Bethe–Takahashi quantum numbers of the periodic SU(N) chain, to and from tableaux.

This is the bijection of Kerov, Kirillov and Reshetikhin. The strings of one level and length have riggings between 0
and their vacancy number P. For m such strings, in increasing order, I_j = rigging_j + j − (P + m − 1)/2 with j from 0.
"""

from bisect import insort
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from math import inf

from .._errors import InputError
from .diagram import Diagram, diagram_text

Strings = dict[int, tuple[Fraction, ...]]  # from the length of a string to the increasing numbers of all such
QuantumNumbers = tuple[Strings, ...]  # for each level


class _Configuration:
    """A rigged configuration. A string is full if its rigging is its vacancy number."""

    def __init__(self, length: int, levels: int) -> None:
        self.length = length
        self.riggings: list[dict[int, list[int]]] = [{} for _ in range(levels)]  # by level and length, increasing

    def vacancy(self, level: int, size: int) -> int:
        def boxes(other: int) -> int:
            if other < 0:
                return self.length
            strings = self.riggings[other].items() if other < len(self.riggings) else ()
            return sum(min(size, n) * len(riggings) for n, riggings in strings)

        return boxes(level - 1) - 2 * boxes(level) + boxes(level + 1)

    def full_sizes(self, level: int) -> list[int]:
        return [n for n, riggings in self.riggings[level].items() if riggings[-1] == self.vacancy(level, n)]

    def change_length(self, sizes: dict[int, int], change: int) -> None:
        """Adds or removes one site. The full string of this size on each level does the same, and stays full."""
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


def quantum_numbers(word: Sequence[int]) -> QuantumNumbers:
    """The quantum numbers of the tableau whose n-th entry stands in the row word[n]."""
    found = _Configuration(0, max(word))
    for row in word:
        sizes, longest = {}, inf
        for level in reversed(range(row)):
            sizes[level] = max((n for n in found.full_sizes(level) if n <= longest), default=0)
            longest = sizes[level]
        found.change_length(sizes, 1)
    return tuple(
        {size: _numbers(strings[size], found.offset(level, size)) for size in sorted(strings)}
        for level, strings in enumerate(found.riggings)
    )


def _numbers(riggings: list[int], offset: Fraction) -> tuple[Fraction, ...]:
    return tuple(rigging + j - offset for j, rigging in enumerate(riggings))


def word_of(diagram: Diagram, numbers: QuantumNumbers) -> list[int]:
    """The inverse of `quantum_numbers`. Raises InputError unless they are those of a state of this diagram."""
    found = _configuration(diagram, numbers)
    word = []
    while found.length:
        sizes, shortest = {}, 1
        for level in range(len(numbers)):
            candidates = [n for n in found.full_sizes(level) if n >= shortest]
            if not candidates:
                break
            sizes[level] = shortest = min(candidates)
        found.change_length(sizes, -1)
        word.append(len(sizes))
    return word[::-1]


def largest_numbers(diagram: Diagram, counts: Sequence[dict[int, int]]) -> list[dict[int, Fraction]]:
    """For so many strings of each length on each level. Their numbers run from minus this to this, in steps of 1."""
    found = _Configuration(sum(diagram), len(counts))
    found.riggings = [{size: [0] * count for size, count in level.items()} for level in counts]
    return [{size: found.offset(level, size) for size in strings} for level, strings in enumerate(counts)]


def _configuration(diagram: Diagram, numbers: QuantumNumbers) -> _Configuration:
    check_root_counts(f"the diagram {diagram_text(diagram)}", level_sizes(diagram), numbers)
    found = _Configuration(sum(diagram), len(numbers))
    largest = largest_numbers(diagram, [{size: len(own) for size, own in level.items()} for level in numbers])
    for level, strings in enumerate(numbers):
        for size, own in strings.items():
            top, name = largest[level][size], strings_name(size, level, len(numbers))
            if 2 * top + 1 < len(own):
                raise InputError(
                    f"the diagram {diagram_text(diagram)} has no state with these strings: "
                    f"there is no room for {len(own)} {name}. Choose other lengths"
                )
            check_range(name, own, -top, top)
            found.riggings[level][size] = [int(number + top - j) for j, number in enumerate(own)]
    return found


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
