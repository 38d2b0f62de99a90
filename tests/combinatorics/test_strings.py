"""Quantum numbers, to and from tableaux, and as users write them."""

from fractions import Fraction

import pytest
from helpers import solved
from hypothesis import given
from hypothesis import strategies as st
from oracles import diagrams

import betheq
from betheq import InputError, from_quantum_numbers
from betheq._combinatorics.strings import rule_of
from betheq._combinatorics.tableau import words
from betheq._combinatorics.typed_numbers import numbers_text, read_quantum_numbers
from betheq._families.registry import chain_of

HALF = Fraction(1, 2)


@pytest.mark.parametrize("length", range(1, 9))
def test_every_tableau_has_numbers_of_its_own(length):
    for diagram in diagrams([length]):
        for word in words(diagram).tolist():
            assert rule_of(diagram).word_of(rule_of(diagram).quantum_numbers(word)) == word


@given(st.lists(st.integers(0, 50), min_size=1, max_size=60))
def test_long_tableaux_come_back_through_text(choices):
    rows, word = [], []
    for choice in choices:
        corners = [a for a in range(len(rows) + 1) if a == 0 or [*rows, 0][a] < rows[a - 1]]
        word.append(corners[choice % len(corners)])
        rows = [word.count(a) for a in range(max(word) + 1)]
    rule = rule_of(tuple(rows))
    assert rule.word_of(read_quantum_numbers(numbers_text(rule.quantum_numbers(word)))) == word


@pytest.mark.parametrize("diagram", [(5, 4), (6, 2), (3, 3, 2), (4, 2, 1, 1)])
def test_the_numbers_add_up_to_the_momentum(diagram):
    """Takahashi's rule: each string of the first level brings π, and each number 2π/L."""
    length = sum(diagram)
    for state in solved(diagram, exact=False):
        levels = state.quantum_numbers
        strings = sum(map(len, levels[0].values()))
        total = sum(sum(numbers) for level in levels for numbers in level.values())
        assert (total + Fraction(length * strings, 2)) % length == state.momentum


def test_the_strings_are_those_of_the_roots():
    state = from_quantum_numbers((12, 6), {3: [0], 2: [0], 1: [0]})
    assert sorted(round(2 * u.imag) for u in state.roots_float()) == [-2, -1, 0, 0, 1, 2]
    assert state.quantum_numbers == ({1: (0,), 2: (0,), 3: (0,)},)


@pytest.mark.parametrize(
    "typed",
    [[-0.5, 1.5], ["3/2", "-1/2"], {1: [-HALF, 3 * HALF]}, [[-0.5, 1.5]], "-1/2, 3/2", "[-0.5 1.5]", "1:-1/2;1:3/2"],
)
def test_the_forms_of_quantum_numbers(typed):
    assert from_quantum_numbers((6, 2), typed).quantum_numbers == ({1: (-HALF, 3 * HALF)},)


def test_levels_runs_and_the_vacuum():
    assert from_quantum_numbers((3, 3, 3), "-5/2..5/2|-1..1").tableau == betheq.ground_state((3, 3, 3)).tableau
    assert from_quantum_numbers((4,), []).quantum_numbers == ()


@pytest.mark.parametrize(
    ("problem", "numbers", "message"),
    [
        ((6, 2), [0.5, 3.5], "run from -5/2 to 5/2 in steps of 1, but 7/2 is not among them"),
        ((6, 2), [0, 1], "run from -5/2 to 5/2 in steps of 1, but 0 is not"),
        ((6, 2), [0.5, 0.5], "two of them are equal"),
        ((6, 2), {2: [3]}, "strings of length 2 are distinct, and run from -2 to 2"),
        ((6, 2), [0.5], "has 2 Bethe roots, level by level, but these quantum numbers stand for 1"),
        ((3, 2, 1), [-1, 0, 1], r"has 3 \+ 1 Bethe roots"),
        ((2, 2, 2), [{2: [-0.5, 0.5]}, {1: [0, 1]}], "no room for 2 real roots on level 2"),
        ((6, 2), [0.3, 1], "an integer or half of one"),
        ((6, 2), "x:1", "the length of a string must be an integer"),
        ((6, 2), "0..1/2", "no run"),
        ((6, 2), "__import__('os')", "cannot read the quantum number"),
        ((6, 2), 5, "must be a list"),
        (betheq.open_chain((5, 2)), [0, 1], "run from 1 to 5"),
        (betheq.xxz(50, 3, 0.3), [1, 2, 30], "run from -14 to 14"),
        (betheq.xxz(8, 2, 0.3), {2: [0]}, "strings are not built for this chain"),
        (betheq.xxz(8, 4, 2), [-2.5, -0.5, 0.5, 2.5], "no distinct real roots"),
        (betheq.xxz(8, 2, -2), [0, 1], "has no quantum numbers"),
    ],
)
def test_wrong_numbers_are_refused_with_their_range(problem, numbers, message):
    with pytest.raises(InputError, match=message):
        from_quantum_numbers(problem, numbers)


def test_other_chains_have_none():
    assert solved((3, 2, 1), sites="1,1/1,1/1,1")[0].quantum_numbers is None
    assert solved(betheq.open_chain((2, 2), fields=(0.7, 0.45)))[0].quantum_numbers is None  # a string


@pytest.mark.parametrize(
    "problem",
    [betheq.spin_chain("3/2", 4, 5), betheq.open_chain((4, 4)), betheq.twisted((5, 3), angles=[9, 1])],
    ids=str,
)
def test_the_numbers_of_other_chains_name_their_states(problem):
    labelling = chain_of(problem).labelling
    rule, words = labelling.strings, labelling.all_labels()
    for word, row in zip(words.tolist(), rule.table(words)):
        assert rule.word_of(rule.quantum_numbers(word)) == word == rule.word_of_table(row[row[:, 1] > 0].tolist())
