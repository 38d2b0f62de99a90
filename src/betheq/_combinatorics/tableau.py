"""Standard tableaux. Inside, one is a word whose n-th letter is the row that holds n, counted from 0."""

import string
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError
from .._reading.text import groups, integers, join, sequence
from .diagram import Diagram, read_diagram, row_length, transpose

Tableau = tuple[tuple[int, ...], ...]
Words = NDArray[np.uint16]  # one word in each row
_EXAMPLE = "1,3,5/2,4,6"


def to_word(tableau: Tableau) -> list[int]:
    rows = {entry: a for a, row in enumerate(tableau) for entry in row}
    return [rows[n + 1] for n in range(len(rows))]


def to_tableau(word: Sequence[int]) -> Tableau:
    rows: dict[int, list[int]] = defaultdict(list)
    for n, letter in enumerate(word, 1):
        rows[letter].append(n)
    return tuple(map(tuple, rows.values()))


def shape(tableau: Tableau) -> Diagram:
    return tuple(map(len, tableau))


def tableau_text(tableau: Tableau) -> str:
    return "/".join(map(join, tableau))


def short_tableau_text(tableau: Tableau, width: int) -> str:
    """At most so many characters. A long one keeps its end, with the lower rows that tell the states apart."""
    text = tableau_text(tableau)
    if len(text) <= width:
        return text
    start, end = text[: width // 4].rstrip(string.digits), text[width // 4 + 3 - width :].lstrip(string.digits)
    return f"{start}...{end}"


def read_rows(value: object) -> Tableau:
    """Rows of integers, whatever their entries."""
    parts = groups(value) if isinstance(value, str) else sequence(value, "the tableau", _EXAMPLE)
    return tuple(integers(part, "a row of the tableau", _EXAMPLE) for part in parts)


def read_tableau(value: object) -> Tableau:
    tableau = read_rows(value)
    lengths = tuple(map(len, tableau))
    if read_diagram(lengths, "the tableau's shape") != lengths:
        raise InputError(f"the tableau has an empty row; write it like {_EXAMPLE}")
    if sorted(entry for row in tableau for entry in row) != list(range(1, sum(lengths) + 1)):
        raise InputError(
            f"a tableau with {sum(lengths)} boxes must hold each of 1..{sum(lengths)} once, like {_EXAMPLE}. "
            "For the ground state of a diagram, use ground_state (--ground)"
        )
    along = [pair for row in tableau for pair in pairwise(row)]
    down = [pair for upper, lower in pairwise(tableau) for pair in zip(upper, lower)]
    for first, second in along + down:
        if first > second:
            raise InputError(
                f"the tableau is not standard: {first} comes before {second}. "
                f"Entries must increase along rows and down columns, like {_EXAMPLE}"
            )
    return tableau


def add_box(diagram: Diagram, row: int) -> Diagram:
    return (*diagram[:row], row_length(diagram, row) + 1, *diagram[row + 1 :])


def _remove_box(diagram: Diagram, row: int) -> Diagram:
    rest = (*diagram[:row], diagram[row] - 1, *diagram[row + 1 :])
    return rest if rest[-1] else rest[:-1]


def words(diagram: Diagram) -> Words:
    """All standard tableaux of the diagram, in the order of their words."""
    endings = {diagram: np.zeros((1, 0), np.uint16)}  # the ways from each smaller diagram to this one
    for _ in range(sum(diagram)):
        longer: dict[Diagram, dict[int, Words]] = defaultdict(dict)
        for part, ways in endings.items():
            for row in range(len(part)):
                if part[row] > row_length(part, row + 1):
                    first = np.full((len(ways), 1), row, np.uint16)
                    longer[_remove_box(part, row)][row] = np.hstack([first, ways])
        endings = {part: np.vstack([ways[row] for row in sorted(ways)]) for part, ways in longer.items()}
    return endings[()]


def descents(words: Words) -> NDArray[np.bool_]:
    """For n = 1..L−1, whether n + 1 lies in a lower row than n."""
    return words[:, 1:] > words[:, :-1]


def major_indices(words: Words) -> NDArray[np.int32]:
    """The sum of the descents n."""
    total = np.zeros(len(words), np.int32)
    for n, is_descent in enumerate(descents(words).T, 1):
        total[is_descent] += n
    return total


def evacuate(words: Words) -> Words:
    """Schützenberger's involution, which labels the mirror image u → −u of a state.

    It is a product of the moves that exchange n and n + 1 unless they are neighbours (Bender and Knuth).
    """
    count, length = words.shape
    if words.max(initial=0) <= 1:
        # With two rows, each 1 closes a bracket that a 0 has opened. The word is reversed with its brackets.
        heights = np.cumsum(1 - 2 * words.astype(np.int32), axis=1, dtype=np.int32)[:, ::-1]
        opens_bracket = (words[:, ::-1] == 0) & (np.minimum.accumulate(heights, axis=1) < heights)
        return np.asarray(opens_bracket, np.uint16)
    rows = words.T.astype(np.int32, order="C")
    # A box is its row, and above that its diagonal. Boxes n and n + 1 touch if their diagonals are adjacent.
    diagonal = 2**16
    boxes = np.zeros_like(rows)
    filled = np.zeros((int(rows.max(initial=0)) + 1, count), np.int32)
    for n, row in enumerate(rows):
        boxes[n] = (filled[row, np.arange(count)] - row) * diagonal + row
        filled[row, np.arange(count)] += 1
    for end in range(length - 1, 0, -1):
        for n in range(end):
            gap = boxes[n + 1] - boxes[n]
            gap[np.abs(gap) < 3 * diagonal // 2] = 0
            boxes[n] += gap
            boxes[n + 1] -= gap
    return (boxes.T % diagonal).astype(np.uint16, order="C")


def centred_filling(diagram: Diagram) -> Tableau:
    """Each column's rows in turn, the tallest columns in the middle: real Bethe roots, packed around 0."""
    columns = transpose(diagram)
    rising, falling = columns[::2][::-1], columns[1::2]
    return to_tableau([a for height in rising + falling for a in range(height)])


def centred_word(diagram: Diagram) -> list[int] | None:
    """That of `centred_filling`, for the diagrams whose ground state it has been in every test."""
    is_hook = row_length(diagram, 1) <= 1
    has_rule = len(diagram) <= 2 or diagram[0] - diagram[-1] <= 1 or is_hook
    return to_word(centred_filling(diagram)) if has_rule else None


def flipped_words(words: Words) -> Words:
    """The labels of the mirror images, for words in 0 and 1."""
    return np.uint16(1) - words[:, ::-1]


def leads_its_pair(words: Words) -> NDArray[np.bool_]:
    """True for one of a word and its image. The letters nearest to the middle decide, so that most legs are shared."""
    leads = np.ones(len(words), np.bool_)
    for n in range(words.shape[1] // 2):
        early, late = words[:, n], words[:, -1 - n]
        leads = np.where(early == late, early == 0, leads)
    return leads
