"""Fillings of a diagram by the rows of its sites, one for each multiplet in their tensor product.

Each row of a site adds a horizontal strip, and the rows of one site obey the rule of Littlewood and Richardson.
A filling is a word with the row of each box; within a strip the boxes come from left to right.
"""

from itertools import accumulate
from math import comb

import numpy as np
from numpy.typing import NDArray

from .counting import horizontal_strips
from .diagram import Diagram
from .tableau import Tableau, Words

Partial = tuple[Diagram, Diagram | None]  # a shape, and what the rule allows the next row of the same site


def fillings(diagram: Diagram, sites: list[Diagram]) -> Words:
    """In no particular order."""
    levels: list[dict[Partial, list[tuple[Diagram, Partial]]]] = []
    reached: dict[Partial, None] = {((0,) * len(diagram), None): None}
    for site in sites:
        for index, width in enumerate(site, 1):
            level = {partial: _continuations(partial, diagram, width, index < len(site)) for partial in reached}
            reached = {after: None for ways in level.values() for _, after in ways}
            levels.append(level)
    endings: dict[Partial, Words] = {(diagram, None): np.zeros((1, 0), np.uint16)}
    for level in reversed(levels):
        longer = {
            partial: [_prefixed(strip, endings[after]) for strip, after in ways if after in endings]
            for partial, ways in level.items()
        }
        endings = {partial: np.vstack(parts) for partial, parts in longer.items() if parts}
    (found,) = endings.values()
    return found


def _continuations(partial: Partial, outer: Diagram, width: int, site_goes_on: bool) -> list[tuple[Diagram, Partial]]:
    shape, allowed = partial
    found = []
    for strip in horizontal_strips(shape, outer, width, allowed):
        larger = tuple(row + added for row, added in zip(shape, strip))
        found.append((strip, (larger, (0, *accumulate(strip[:-1])) if site_goes_on else None)))
    return found


def _prefixed(strip: Diagram, endings: Words) -> Words:
    letters = np.repeat(np.arange(len(strip), dtype=np.uint16), strip)[::-1]
    return np.hstack([np.tile(letters, (len(endings), 1)), endings])


def strip_count(width: int, rows: int) -> int:
    return comb(width + rows - 1, width)


def strip_numbers(strips: Words) -> NDArray[np.int64]:
    """The place of each strip among all of its width, in the combinatorial number system."""
    numbers = np.zeros(len(strips), np.int64)
    for k, rows in enumerate(strips.T[::-1]):
        numbers += np.array([comb(row + k, k + 1) for row in range(int(rows.max(initial=0)) + 1)])[rows]
    return numbers


def numbered_strip(number: int, width: int, rows: int) -> Diagram:
    """The inverse of `strip_numbers`, as the number of boxes in each row."""
    strip = [0] * rows
    for k in reversed(range(width)):
        row = max(row for row in range(rows) if comb(row + k, k + 1) <= number)
        number -= comb(row + k, k + 1)
        strip[row] += 1
    return tuple(strip)


def overlaps(first: Words, second: Words, rows: int) -> NDArray[np.int32]:
    """The most disjoint pairs of a box of the first strip and a box of the second in a lower row."""
    waiting, pairs = np.zeros((2, len(first)), np.int32)
    for row in range(rows):
        paired = np.minimum(waiting, (second == row).sum(axis=1, dtype=np.int32))
        pairs += paired
        waiting += (first == row).sum(axis=1, dtype=np.int32) - paired
    return np.asarray(pairs)


def semistandard_tableau(word: list[int], widths: list[int]) -> Tableau:
    """Each box holds the number of its strip."""
    entries = [n for n, width in enumerate(widths, 1) for _ in range(width)]
    return tuple(tuple(n for n, letter in zip(entries, word) if letter == row) for row in range(max(word) + 1))


def filling_of(tableau: Tableau) -> list[int]:
    """The inverse of `semistandard_tableau`."""
    boxes = sorted((entry, -row) for row, entries in enumerate(tableau) for entry in entries)
    return [-minus_row for _, minus_row in boxes]


def transposed_tableau(tableau: Tableau) -> Tableau:
    return tuple(tuple(row[s] for row in tableau if s < len(row)) for s in range(len(tableau[0])))
