"""The homogeneous chain against exact diagonalisation and published values."""

import pickle
import random
from fractions import Fraction
from math import comb

import numpy as np
import oracles
import pytest
from flint import acb, acb_poly, arb, fmpq_poly
from helpers import assert_same_levels, assert_same_points, high_precision, levels, same, slow, solved, tiny

import betheq


@pytest.mark.parametrize("length", [*range(1, 9), *slow([9, 10])])
def test_energies_and_momenta_match_diagonalisation(length):
    for diagram in oracles.partitions(length):
        assert_same_levels(levels(solved(diagram)), oracles.permutation_spectrum(diagram))
        if length > 1:  # a single site has P = 1, whatever its grading
            mirrored = 2 * length - solved(oracles.conjugate(diagram)).energies[::-1]
            np.testing.assert_allclose(solved(diagram).energies, mirrored, atol=1e-12)


@pytest.mark.parametrize("diagram", [*oracles.diagrams([7]), (6, 6), *slow([(8, 8), (10, 6), (9, 7)])], ids=str)
def test_the_energies_add_up_exactly(diagram):
    solutions, length = solved(diagram), sum(diagram)
    contents = sum(s - a for a, row in enumerate(diagram) for s in range(row))
    total = solutions.sum(lambda orbit: orbit.energy)
    assert Fraction(int(total.p), int(total.q)) == len(solutions) * length * (1 - Fraction(contents, comb(length, 2)))


def test_the_papers_table():
    """Marboe and Volin, arXiv:1608.06504; singular states from gaolichen/bethesolver and arXiv:1408.7030."""
    table = [solved((12 - magnons, magnons)) for magnons in range(7)]
    assert [sum(orbit.degree for orbit in row.orbits) for row in table] == [1, 11, 54, 154, 275, 297, 132]
    assert list(map(len, table)) == [1, 11, 54, 154, 275, 297, 132]
    assert [sum(state.singular for state in row) for row in table[2:]] == [1, 1, 5, 5, 10]


@pytest.mark.parametrize("exact", [True, False])
def test_singular_and_nearly_singular_states(exact):
    """Values from gaolichen/bethesolver."""
    singular = [state for state in solved((6, 3), exact=exact) if state.singular]
    roots = [[complex(z) for z in state.roots()] for state in singular]
    assert_same_points(roots, [[-(0.75**0.5), -0.5j, 0.5j], [-0.5j, 0.5j, 0.75**0.5]])
    near = [s for s in solved((6, 5), exact=exact) if any(abs(abs(z.real) - 0.00070347) < 1e-8 for z in s.roots())]
    assert [state.singular for state in near] == [False, False]


@pytest.mark.parametrize(
    ("diagram", "energy"),
    [
        ((8, 8), "22.2845927212336"),  # Karbach, Hu and Müller, cond-mat/9809163
        ((10, 10), "27.8087730597529"),  # VarBench
        ((3, 3, 3), "15.57943576"),  # liyang2019/VMC-ISGO
        pytest.param((30, 30), "83.2051463312", marks=pytest.mark.slow),  # the same
    ],
)
def test_published_ground_states(diagram, energy):
    assert betheq.ground_state(diagram).energy.str(len(energy) - 1, radius=False) == energy


@pytest.mark.parametrize("length", [*range(1, 9), *slow([9])])
def test_the_ground_state_has_the_largest_energy(length):
    for diagram in oracles.partitions(length):
        largest = max(energy for _, energy in oracles.permutation_spectrum(diagram))
        assert float(betheq.ground_state(diagram).energy) == pytest.approx(largest, abs=1e-9)


def test_a_ground_state_that_no_rule_names_is_found_or_refused():
    assert betheq.ground_state((8, 3, 1), digits=40).energy.str(11, radius=False) == "14.254175680"
    with pytest.raises(betheq.InputError, match="the likely one, 1,2,3,4,5,6,8,"):
        betheq.ground_state((20, 10, 5))


@pytest.mark.parametrize("digits", [1, 30])
def test_the_ground_state_is_told_from_a_close_rival(digits):
    """The mirror images k = 2, 8 tie at E = 13.4425, just above k = 1, 9 at E = 13.4227."""
    state = betheq.verify(betheq.ground_state((6, 3, 1), digits=digits))
    assert (state.momentum, state.digits, state.orbit) == (8, digits, None)
    assert state.refine(12).energy.str(10, radius=False) == "13.44249570"


def test_published_exact_energies():
    """Uni20-dev/bethe, and Gromov, Hegedus, Julius and Sokolova, arXiv:2306.12379."""
    top = solved((3, 1, 1))[-1]
    assert top.orbit.energy.minimal_polynomial().coeffs() == [20, -10, 1] and top.energy > 7
    assert solved((4, 2), momentum=0).energy_polynomial() == fmpq_poly([20, -10, 1])
    assert solved((4, 4), momentum=0).energy_polynomial() == fmpq_poly([-200, 116, -20, 1])
    assert abs(solved((8, 8), exact=False).energies[-1] - 22.2845927212336) < 1e-13


@pytest.mark.parametrize("diagram", [(5, 3), (4, 2, 1), (2, 2, 1, 1)], ids=str)
def test_regular_roots_give_the_energy_and_the_momentum(diagram):
    for state in solved(diagram):
        u = np.array([complex(z) for z in state.roots()])
        assert state.singular == bool(np.any(abs(u - 0.5j) < 1e-12))
        if not state.singular:
            assert np.isclose(np.sum(1 / (u**2 + 0.25)), float(state.energy))
            assert np.isclose(np.prod((u - 0.5j) / (u + 0.5j)), np.exp(2j * np.pi * state.momentum / sum(diagram)))


@pytest.mark.parametrize("diagram", [(5, 3), (3, 2, 1)], ids=str)
def test_the_exact_numbers_at_theta_are_the_balls(diagram):
    with high_precision():
        for state in solved(diagram, digits=80):
            for vertex in [(0, 1), (1, 0), (1, 1), (0, 2)]:
                for exact, ball in zip(state.orbit.q(*vertex), state.q(*vertex).coeffs(), strict=True):
                    assert tiny(acb_poly(exact.power_basis())(state.theta) - ball)
            assert tiny(acb_poly(state.orbit.energy.power_basis())(state.theta) - state.energy)


@pytest.mark.parametrize("diagram", [(5, 3), (6, 3), (3, 2, 1)], ids=str)
def test_a_sector_is_its_part_of_the_whole(diagram):
    for k in range(sum(diagram)):
        wanted = [state.tableau for state in solved(diagram) if state.momentum == k]
        for exact in (True, False):
            assert [state.tableau for state in betheq.solve(diagram, momentum=k, exact=exact)] == wanted


def test_an_empty_sector():
    empty = betheq.solve((5, 1), momentum=0)
    assert (len(empty), empty.expected, empty.energy_polynomial(), empty.orbits) == (0, 0, 1, ())
    assert repr(betheq.verify(empty)).startswith("0 of 0")


@pytest.mark.parametrize("diagram", [(4, 3), (3, 2, 1)], ids=str)
def test_each_tableau_leads_to_its_state(diagram):
    """Half of the states come from the mirror symmetry, and get their tableau by evacuation."""
    for state in solved(diagram):
        assert same(betheq.state(state.tableau).q().coeffs()[0], state.q().coeffs()[0])
        assert same(betheq.state(state.tableau).q().coeffs()[-2], state.q().coeffs()[-2])


def test_the_order_is_energy_then_momentum_then_tableau():
    keys = [(round(float(state.energy), 9), state.momentum, state.tableau) for state in solved((4, 2, 2))]
    assert keys == sorted(keys)


def test_any_number_of_digits():
    with high_precision():
        for solutions in (betheq.solve((4, 2), digits=150), solved((4, 2), exact=False).refine(150)):
            assert tiny(solutions[-1].energy - 5 - arb(5).sqrt(), 149)
            assert all(z.rad() < 1e-150 for z in solutions[-1].roots())


@pytest.mark.parametrize("length", [26, *slow([40])])
def test_a_random_long_state_satisfies_the_bethe_equations(length):
    chance, rows = random.Random(length), [[]]
    for n in range(1, length + 1):
        rows[chance.choice([a for a in range(len(rows)) if not a or len(rows[a]) < len(rows[a - 1])])].append(n)
        rows += [[]] * bool(rows[-1])
    levels_on_path = betheq.state(rows[:-1]).bethe_roots()
    assert all(tiny(x) for level in levels_on_path for x in level.residuals) and levels_on_path[0].residuals


def test_one_magnon_on_a_long_chain():
    solutions = betheq.solve((99, 1))
    with high_precision():
        assert sorted(state.momentum for state in solutions) == list(range(1, 100))
        assert all(tiny(s.energy - 2 + 2 * (acb(s.momentum) / 50).cos_pi(), 29) for s in solutions)


def test_results_can_be_pickled():
    solutions = solved((3, 2))
    assert solutions.orbits[0].q(0, 1) and solutions[0].roots()
    assert pickle.loads(pickle.dumps(solutions)).export("json") == solutions.export("json")


@pytest.mark.slow
def test_the_published_ground_state_of_the_t_j_model():
    """From Uni20-dev/bethe."""
    assert float(betheq.ground_state((7, 7, 1, 1), force=True).energy) == pytest.approx(24.987871264556087, abs=1e-13)
