"""The kernel's proofs of Bethe roots and of zeros of polynomials, judged by Arb at far more digits."""

import random

import numpy as np
import pytest
from flint import acb_poly, arb, fmpq
from helpers import high_precision

import betheq
from betheq._algebra.circuits import Trace
from betheq._algebra.decimals import Decimal, Decimals
from betheq._engine.border import Demand, Proved
from betheq._engine.root_kernel import find_zeros
from betheq._families.registry import chain_of
from betheq._qsystem.problem import read_problem
from betheq._systems.strings.judge import RootProof

PROBLEMS = [
    read_problem((7, 5)),
    read_problem((58, 2)),
    read_problem((5, 4), None, "0,0,0,1/3,1/3,-2,7+i/5,1e-30,1"),
    betheq.twisted((4, 5), angles=[1, "1e6"]),
    betheq.open_chain((6, 4)),
    read_problem((5, 3, 2)),
    betheq.spin_chain(1, 7, 5),
]


@pytest.fixture
def kernel_alone(monkeypatch):
    """Gives the judge in Arb, and keeps the kernel from falling back on it."""
    in_arb = RootProof._in_arb

    def nothing(_, guesses, demand):
        return Proved.of([None] * len(guesses), guesses.columns, 6)

    monkeypatch.setattr(RootProof, "_in_arb", nothing)
    return in_arb


def sample(problem, count):
    solver = chain_of(problem).solver("roots")
    labels = solver.labels(None)
    guesses, arrived = solver.start().guess(labels[:: 1 + len(labels) // count], 0)
    return solver.proof(), guesses[arrived]


@pytest.mark.parametrize("digits", [18, 40, 200])
@pytest.mark.parametrize("problem", PROBLEMS, ids=str)
def test_proved_balls_hold_arbs_values(problem, digits, build, kernel_alone):
    proof, guesses = sample(problem, 8)
    ours = proof.prove(guesses, Demand(digits, digits, within_guess=False))
    judged = kernel_alone(proof, guesses[ours.holds], Demand(digits + 30, digits + 30, within_guess=False))
    assert ours.holds.mean() > 0.6 and judged.holds.all()
    for row, own in enumerate(np.flatnonzero(ours.holds)):
        assert all(map(Decimal.contains, ours.points.row(own), judged.points.row(row)))
        assert all(map(Decimal.contains, ours.values.row(own), judged.values.row(row)))


def test_a_singular_state_is_a_regular_point(build, kernel_alone):
    proof, _ = sample(read_problem((58, 2)), 1)
    proved = proof.prove(Decimals.near(np.array([[0, 0.5, 0, -0.5]])), Demand(30, 30, within_guess=False))
    assert proved.holds[0] and proved.values.plain_doubles()[0].tolist() == [2, 0, -1, 0, 0, 0]


@pytest.mark.parametrize("in_arb", [False, True])
@pytest.mark.parametrize(
    ("diagram", "roots"),
    [
        ((3, 2), [0.5j, -0.5j]),  # the singular solution that is no state on an odd chain
        ((4, 2), [0.5, 0.5]),  # equal roots, with (u + i/2)^6 = −(u − i/2)^6
        ((4, 2), [0.3, 1.7]),
    ],
)
def test_what_is_no_state_is_not_proved(diagram, roots, in_arb):
    proof, _ = sample(read_problem(diagram), 1)
    guess = Decimals.near(np.array([roots], complex).view(float))
    guess.heads["radius"], guess.heads["shift"] = 1, 10
    assert not proof.prove(guess, Demand(20, 20, within_guess=True, in_arb=in_arb)).holds[0]


@pytest.mark.parametrize("in_arb", [False, True])
def test_a_solution_just_outside_the_guess_is_refused(in_arb):
    proof, guesses = sample(read_problem((7, 5)), 3)
    points = proof.prove(guesses, Demand(30, None, within_guess=False)).points
    demand = Demand(30, None, within_guess=True, in_arb=in_arb)
    assert proof.prove(points, demand).holds.all()
    points.words[:, 3, 1] += 2
    assert not proof.prove(points, demand).holds.any()


def zeros_of(roots):
    trace = Trace(real=False)
    trace.inputs(1)
    with high_precision():
        coefficients = acb_poly.from_roots(roots).coeffs()
    numbers = [
        trace.ring.number(fmpq(int(c.real.unique_fmpz()), 7), fmpq(int(c.imag.unique_fmpz()), 7)) for c in coefficients
    ]
    return find_zeros(trace.circuit(numbers), Decimals.zeros(1, 2), 300, 40)


@pytest.mark.parametrize("seed", range(5))
def test_the_zeros_of_a_polynomial(seed, build):
    chance = random.Random(seed)
    roots = {complex(chance.randint(-9, 9), chance.randint(-2, 2)) for _ in range(3 * seed + 1)}
    zeros, proved = zeros_of(list(roots))
    assert proved[0] and set(zeros.plain_doubles().view(complex)[0]) == roots
    assert all(ball.holds(arb(round(float(ball.ball())))) for ball in zeros.row(0))


def test_a_double_zero_is_not_proved():
    assert not zeros_of([1, 1, 3j])[1][0]
