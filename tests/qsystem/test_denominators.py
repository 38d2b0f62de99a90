"""The denominators that make the rounding of an exact result a proof, against numbers that were found without them."""

import pytest
from helpers import tracker
from oracles import diagrams

import betheq
from betheq._api.covers import uncovered
from betheq._api.methods import choose_solver
from betheq._families.registry import chain_of


def exact_form(solutions, method="continuation"):
    return choose_solver(chain_of(solutions.problem), method).exact_form()


def assert_integral(numbers, denominator):
    assert numbers
    for number in numbers:
        assert abs((number * denominator).minimal_polynomial().leading_coefficient()) == 1


def stored_numbers(solutions):
    stored = (uncovered(orbit).solution for orbit in solutions.orbits)
    return [x for solution in stored for x in (*solution.coefficients, solution.energy) if x is not None]


@pytest.mark.parametrize(
    ("diagram", "options"),
    [
        *((diagram, {}) for diagram in diagrams([4, 5, 6])),
        ((4, 4), {}),
        ((3, 2, 2), {}),
        ((3, 2), {"inhomogeneities": "1/3+i/5,1/3-i/5,0,2/7,1"}),
        ((2, 2, 1), {"inhomogeneities": "0,1/2,1/3,-3/4,5"}),
        ((4, 2), {"sites": "2/3/1", "inhomogeneities": "1/3,0,5/7"}),
        ((3, 2, 1), {"sites": "1,1/1,1/1,1"}),
        (betheq.spin_chain(1, 4, 4), {}),
        (betheq.spin_chain("3/2", 3, 4), {}),
        (betheq.oscillators((0, 0), (2, 2, 2, 2), (0, 0)), {}),
    ],
)
def test_the_numbers_of_elimination_have_the_proved_denominator(diagram, options):
    solutions = betheq.solve(diagram, method="elimination", **options)
    assert_integral(stored_numbers(solutions), exact_form(solutions).proved_denominator())


@pytest.mark.parametrize("diagram", [(5, 2), (6, 2), (2, 2, 1, 1, 1), (2, 2, 1, 1, 1, 1), (4, 1, 1), (3, 1, 1, 1, 1)])
def test_closed_forms_have_their_own_denominator(diagram):
    solutions = betheq.solve(diagram, method="elimination")
    assert_integral(stored_numbers(solutions), exact_form(solutions, "closed form").proved_denominator())


@pytest.mark.parametrize(
    "problem",
    [
        betheq.sl2(2, 6),
        betheq.sl2(4, 4),
        betheq.spin_chain("-3/10", 3, 5),
        betheq.open_chain((3, 2), fields=(0.7, 0.45)),
        betheq.open_chain((2, 3), fields=(0, "2/3")),
        betheq.open_chain((2, 2), fields=("1/3", "-5/4")),
    ],
    ids=str,
)
def test_a_guessed_denominator_gives_numbers_that_the_proved_one_clears(problem, monkeypatch):
    form = tracker(problem).exact_form()
    proved = form.proved_denominator()
    monkeypatch.setattr(type(form), "proved_denominator", lambda _: None)
    monkeypatch.setattr(type(form), "denominator", lambda _: 510510 * abs(proved))
    assert_integral(stored_numbers(betheq.solve(problem, workers=1)), proved)


def test_a_proved_denominator_is_never_replaced_by_a_guess(monkeypatch):
    form = tracker((5, 3)).exact_form()
    monkeypatch.setattr(type(form), "proved_denominator", lambda _: 2)
    with pytest.raises(betheq.ComputationError, match="no exact form"):
        betheq.solve((5, 3), workers=1)
