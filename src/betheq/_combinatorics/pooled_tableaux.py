"""Standard fillings of several diagrams together. Their rows are counted through, one diagram after another."""

from collections.abc import Sequence
from itertools import chain, combinations, islice

import numpy as np

from .._errors import InputError
from .._reading.text import join
from .diagram import Diagram
from .tableau import Tableau, Words, read_rows, read_tableau, shape, to_word, words


def pooled_words(diagrams: Sequence[Diagram]) -> Words:
    """All of them, in increasing order."""
    pooled, rows = np.zeros((1, 0), np.uint16), 0
    for diagram in filter(None, diagrams):
        pooled = _shuffles(pooled, words(diagram) + np.uint16(rows))
        rows += len(diagram)
    return pooled[np.lexsort(pooled.T[::-1])]


def _shuffles(first: Words, second: Words) -> Words:
    """Each way to interleave a word of the first with a word of the second."""
    pairs = np.hstack([np.repeat(first, len(second), axis=0), np.tile(second, (len(first), 1))])
    length = pairs.shape[1]
    choices = combinations(range(length), second.shape[1])
    places = np.fromiter(chain.from_iterable(choices), np.uint16).reshape(-1, second.shape[1])
    is_second = np.zeros((len(places), length), np.bool_)
    np.put_along_axis(is_second, places, True, axis=1)
    # The column of `pairs` that each place takes its letter from.
    taken = np.cumsum(is_second, axis=1, dtype=np.int16)
    sources = np.where(is_second, first.shape[1] + taken - 1, np.arange(length, dtype=np.int16) - taken)
    return pairs[:, sources].reshape(-1, length)


def to_pooled_tableau(word: Sequence[int]) -> Tableau:
    return tuple(tuple(n for n, letter in enumerate(word, 1) if letter == row) for row in range(max(word) + 1))


def read_pooled_word(value: object, diagrams: Sequence[Diagram]) -> list[int]:
    tableau = read_rows(value)
    lengths = tuple(row for diagram in diagrams for row in diagram)
    entries = sorted(entry for row in tableau for entry in row)
    if shape(tableau) != lengths or entries != list(range(1, sum(lengths) + 1)):
        raise InputError(
            f"a tableau of this chain has rows of lengths {join(lengths)}, with each of 1..{sum(lengths)} once"
        )
    rest = iter(tableau)
    for diagram in filter(None, diagrams):
        own = list(islice(rest, len(diagram)))
        ranks = {entry: rank for rank, entry in enumerate(sorted(entry for row in own for entry in row), 1)}
        read_tableau([[ranks[entry] for entry in row] for row in own])  # raises unless it is standard
    return to_word(tableau)
