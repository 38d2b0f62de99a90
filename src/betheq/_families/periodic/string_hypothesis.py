"""Likely tableaux for given Bethe roots of the periodic SU(N) chain. These are guesses, to be solved and compared.

The roots are grouped into strings in several ways. Each grouping gives approximate quantum numbers by the equations
of Bethe and Takahashi for the centres, and those are rounded in several ways.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from heapq import nsmallest
from math import atan, floor, pi
from typing import NamedTuple, TypeVar

from ..._combinatorics.diagram import Diagram
from ..._combinatorics.strings import largest_numbers, rule_of
from ..._errors import InputError

T = TypeVar("T")
_GROUPINGS, _ROUNDINGS = 24, 300  # that are kept
_COLLAPSE = 0.05  # the penalty for a string of length 2 that consists of two real roots
_DEFORMATION = 0.3  # the weight of a root's squared distance from its place in a string, against that of a number


class String(NamedTuple):
    length: int
    centre: float


class Grouping(NamedTuple):
    """The strings so far, and the roots that are left: real ones, and the upper ones of conjugate pairs."""

    penalty: float
    strings: tuple[String, ...]
    reals: tuple[float, ...]
    pairs: tuple[complex, ...]


def likely_words(diagram: Diagram, levels: list[list[complex]]) -> Iterator[list[int]]:
    """The best first. Real roots must have no imaginary part at all."""
    options = [[(grouping.penalty, grouping.strings) for grouping in _groupings(level)] for level in levels]
    candidates = []
    for penalty, strings in _best_choices(options, _GROUPINGS):
        candidates += [(penalty + more, strings, numbers) for more, numbers in _roundings(diagram, strings)]
    seen = set()
    for _, strings, numbers in sorted(candidates):
        rest = iter(numbers)
        found: list[dict[int, list[Fraction]]] = [defaultdict(list) for _ in strings]
        for level, own in zip(found, strings):
            for string in own:
                level[string.length].append(Fraction(next(rest), 2))
        try:
            word = rule_of(diagram).word_of(
                tuple({n: tuple(sorted(own)) for n, own in level.items()} for level in found)
            )
        except InputError:  # two numbers are equal, or there is no room for these strings
            continue
        if tuple(word) not in seen:
            seen.add(tuple(word))
            yield word


def _best_choices(options: list[list[tuple[float, T]]], kept: int) -> list[tuple[float, tuple[T, ...]]]:
    """One option from each list, with the least sums of penalties."""
    best: list[tuple[float, tuple[T, ...]]] = [(0.0, ())]
    for alternatives in options:
        longer = ((total + penalty, (*chosen, option)) for total, chosen in best for penalty, option in alternatives)
        best = nsmallest(kept, longer, key=lambda choice: choice[0])
    return best


def _groupings(roots: list[complex]) -> list[Grouping]:
    reals = tuple(sorted(u.real for u in roots if not u.imag))
    pairs = tuple(sorted((u for u in roots if u.imag > 0), key=lambda u: -u.imag))
    unfinished, finished = [Grouping(0, (), reals, pairs)], []
    while unfinished:
        finished += [last for grouping in unfinished if not grouping.pairs for last in _with_reals(grouping)]
        longer = [more for grouping in unfinished if grouping.pairs for more in _with_next_string(grouping)]
        unfinished = nsmallest(_GROUPINGS, longer, key=lambda grouping: grouping.penalty)
    return nsmallest(_GROUPINGS, finished, key=lambda grouping: grouping.penalty)


def _with_next_string(grouping: Grouping) -> Iterator[Grouping]:
    """The highest pair ends a string of any length, which takes the nearest of the other roots."""
    top = grouping.pairs[0]
    for length in range(2, round(2 * top.imag) + 4):
        pairs, reals = list(grouping.pairs[1:]), list(grouping.reals)
        if length // 2 - 1 > len(pairs) or length % 2 > len(reals):
            continue
        members = [top]
        for rung in range(1, length // 2):
            members.append(_take_nearest(pairs, complex(top.real, (length - 1) / 2 - rung)))
        if length % 2:
            members.append(_take_nearest(reals, members[-1].real))
        centre = sum(u.real * (2 if u.imag else 1) for u in members) / length
        distance = sum(abs(u - complex(centre, (length - 1) / 2 - rung)) ** 2 for rung, u in enumerate(members))
        penalty = grouping.penalty + _DEFORMATION * distance / (1 + abs(centre))  # outer strings are deformed more
        yield Grouping(penalty, (*grouping.strings, String(length, centre)), tuple(reals), tuple(pairs))


def _take_nearest(roots: list[float] | list[complex], place: complex) -> complex:
    return roots.pop(min(range(len(roots)), key=lambda k: abs(roots[k] - place)))


def _with_reals(grouping: Grouping) -> Iterator[Grouping]:
    """Each is a string of length 1, but the outermost two on either side may be a string that has collapsed."""
    for collapsed in ([], [slice(2)], [slice(-2, None)], [slice(2), slice(-2, None)]):
        reals, strings = list(grouping.reals), list(grouping.strings)
        if len(reals) >= 2 * len(collapsed):
            for outermost in collapsed:
                strings.append(String(2, sum(reals[outermost]) / 2))
                del reals[outermost]
            strings += [String(1, u) for u in reals]
            yield Grouping(grouping.penalty + _COLLAPSE * len(collapsed), tuple(strings), (), ())


def _roundings(diagram: Diagram, levels: tuple[tuple[String, ...], ...]) -> list[tuple[float, tuple[int, ...]]]:
    """Twice the quantum number of each string in turn."""
    largest = largest_numbers(diagram, [Counter(string.length for string in level) for level in levels])
    padded = [(String(1, 0.0),) * sum(diagram), *levels, ()]
    options = []
    for a, level in enumerate(levels):
        for string in level:
            estimate, top = _number(string, level, padded[a] + padded[a + 2]), float(largest[a][string.length])
            below = floor(max(-top, min(top, estimate)) + top) - top
            near = [number for number in (below - 1, below, below + 1, below + 2) if abs(number) <= top]
            options.append([((number - estimate) ** 2, round(2 * number)) for number in near])
    return _best_choices(options, _ROUNDINGS)


def _number(string: String, same_level: tuple[String, ...], neighbours: tuple[String, ...]) -> float:
    def phase(other: String, shift: int) -> float:
        """Σ atan(2x/w) over w = |n − m| + shift, and then in steps of 2, with min(n, m) terms."""
        first = abs(string.length - other.length) + shift
        widths = range(first, first + 2 * min(string.length, other.length), 2)
        return sum(atan(2 * (string.centre - other.centre) / width) for width in widths if width)

    return (sum(phase(other, 1) for other in neighbours) - sum(phase(x, 0) + phase(x, 2) for x in same_level)) / pi
