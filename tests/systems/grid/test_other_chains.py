"""Inhomogeneous, higher-spin and non-compact chains."""

import warnings
from fractions import Fraction

import oracles
import pytest
from flint import acb, fmpq, fmpq_poly
from helpers import assert_same_levels, assert_same_points, fingerprints, levels, solved
from hypothesis import given, settings
from hypothesis import strategies as st

import betheq


def quietly(*arguments, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", betheq.BetheWarning)
        return betheq.solve(*arguments, **options)


def assert_transfer_matrix(solutions, tolerance=1e-9):
    problem = solutions.problem
    thetas = [complex(*theta) for theta in problem.inhomogeneities]
    for u in (0.37 + 0.21j, -1.3):
        wanted, rank = oracles.transfer_eigenvalues(problem.diagram, problem.sites, thetas, u)
        found = [complex(state.transfer(rank)(acb(u))) for state in solutions for _ in range(state.multiplicity)]
        assert_same_points(found, wanted, tolerance)


@pytest.mark.parametrize(("width", "length"), [*((2, n) for n in range(2, 7)), *((3, n) for n in range(2, 6))])
def test_higher_spin_matches_diagonalisation(width, length):
    for magnons in range(width * length // 2 + 1):
        problem = betheq.spin_chain(Fraction(width, 2), length, magnons)
        wanted = oracles.site_spectrum(problem.diagram, (width,), length, 2)
        assert_same_levels(levels(solved(problem)), wanted)
        assert [betheq.count(problem, momentum=k) for k in range(length)] == [
            sum(k == level[0] for level in wanted) for k in range(length)
        ]


def formed_by(sites, rank):
    for diagram in oracles.partitions(sum(map(sum, sites))):
        try:
            if len(diagram) <= rank and betheq.count(diagram, sites=sites):
                yield diagram
        except betheq.InputError:
            continue


@pytest.mark.parametrize(
    ("site", "length", "rank"),
    [((1, 1), 5, 3), ((2,), 4, 3), pytest.param((1, 1), 4, 4, marks=pytest.mark.slow)],
    ids=str,
)
def test_other_rectangular_sites_match_diagonalisation(site, length, rank):
    dimension = 0
    for diagram in formed_by([site] * length, rank):
        solutions = betheq.solve(diagram, sites=[site] * length)
        assert_same_levels(levels(solutions), oracles.site_spectrum(diagram, site, length, rank))
        dimension += len(solutions) * weyl_dimension(diagram, rank)
    assert dimension == weyl_dimension(site, rank) ** length


def weyl_dimension(diagram, rank):
    rows, dimension = (*diagram, *[0] * rank), Fraction(1)
    for b in range(rank):
        for a in range(b):
            dimension *= Fraction(rows[a] - rows[b] + b - a, b - a)
    return dimension


def test_the_diagram_alone_overcounts_for_these_sites():
    """Two solutions of the QQ-relations with the known factors are not states; the wings exclude them."""
    options = {"sites": [(1, 1)] * 5, "path": "assa"}
    assert betheq.equations((3, 3, 2, 2), extension=(4, 3), **options).census().distinct == 16
    states = levels(solved(betheq.noncompact((2, 2, 0, -2, -2))))
    assert_same_levels(levels(betheq.solve((3, 3, 2, 2), **options)), states)
    assert_same_levels(levels(betheq.solve((3, 3, 2, 2), extension=(4, 2), **options)), states)
    assert len(betheq.solve((4, 4, 2), sites=[(2,)] * 5)) == 16


@pytest.mark.parametrize("length", range(2, 6))
def test_sl2_matches_diagonalisation(length):
    primaries = []
    for spin in range(6):
        primaries += levels(solved(betheq.sl2(length, spin)))
        assert_same_levels(primaries, oracles.sl2_spectrum(length, spin))


def test_published_values():
    """Uni20-dev/bethe; Gromov, Hegedus, Julius and Sokolova, arXiv:2306.12379."""
    assert solved(betheq.spin_chain(1, 4, 4)).energies[-1] == pytest.approx((11 + 41**0.5) / 2, abs=1e-14)
    for spin, gamma in [(2, fmpq(12)), (4, fmpq(50, 3)), (6, fmpq(98, 5))]:
        assert solved(betheq.sl2(2, spin), momentum=0).energy_polynomial() == fmpq_poly([-gamma / 2, 1])
    for numbers, gammas in [
        (((0, 0), (1, 1, 1, 1), (0, 0)), [12]),
        (((0, 0), (2, 2, 2, 2), (0, 0)), [6.59687576256715, 19.4031242374329]),
        (((1, 1), (2, 2, 2, 2), (2, 0)), [11.5474800831047, 23.7858532502286]),
        (((0, 4), (3, 3, 3, 3), (0, 0)), [24]),
    ]:
        assert 2 * solved(betheq.oscillators(*numbers), momentum=0).energies == pytest.approx(gammas, abs=1e-13)


def test_both_orientations_of_a_non_compact_chain_agree():
    compact = betheq.solve((3, 3, 3, 2, 1), sites=[(1, 1, 1)] * 4)  # weights 2,1,0,−3 as they stand
    assert_same_levels(levels(solved(betheq.noncompact((2, 1, 0, -3)))), levels(compact))


@pytest.mark.parametrize("method", ["continuation", "elimination"])
@pytest.mark.parametrize(
    ("diagram", "thetas", "exact"),
    [
        ((4, 2), "0, 1/2, -1, 0.3, 2, 2", True),
        ((3, 2, 1), "1, 2, 3, 4, 5, 6", True),
        ((3, 3), "1+2i, 1-2i, i/3, -i/3, 0, 1", True),
        ((2, 2, 1), "0.5+0.2i, 1, -i/3, 2+2i, 0", False),
        ((2, 1, 1), "1000, 1001, -5000, 0.001", True),
    ],
)
def test_inhomogeneous_transfer_matrices(diagram, thetas, exact, method):
    solutions = betheq.verify(quietly(diagram, inhomogeneities=thetas, method=method))
    assert_transfer_matrix(solutions, 1e-7)
    assert (solutions.exact, solutions[0].orbit is not None, solutions.method) == (exact, exact, method)
    assert solutions.energies is solutions[0].energy is solutions[0].momentum is None


@settings(max_examples=12)
@given(
    st.sampled_from(oracles.diagrams([3, 4, 5])),
    st.lists(st.fractions(-3, 3, max_denominator=4), min_size=5, max_size=5),
)
def test_both_methods_agree_on_random_inhomogeneities(diagram, thetas):
    first, second = (
        betheq.solve(diagram, inhomogeneities=thetas[: sum(diagram)], method=m) for m in ("continuation", "elimination")
    )
    assert_same_points(fingerprints(first), fingerprints(second), 1e-13)
    assert first.sum(lambda orbit: orbit.q()[0] ** 2) == second.sum(lambda orbit: orbit.q()[0] ** 2)


def test_decimals_come_with_a_reason():
    with pytest.warns(betheq.BetheWarning, match="does not have rational coefficients"):
        assert not betheq.solve((2, 1), inhomogeneities=[0, 1, 0.3j]).exact


@pytest.mark.parametrize(
    ("diagram", "thetas", "multiplicities"),
    [((4, 2), "i/2,i/2,i/2,-i/2,-i/2,-i/2", None), ((2, 1), "0,0,i", None), ((2, 1), "0,i/2,-i/2", [2])],
)
def test_collisions_have_multiplicities(diagram, thetas, multiplicities):
    solutions = betheq.verify(quietly(diagram, inhomogeneities=thetas))
    found = [state.multiplicity for state in solutions]
    assert sum(found) == solutions.expected == betheq.count(diagram) and found == (multiplicities or found)
    assert solutions.method == "elimination"
    assert_transfer_matrix(solutions, 1e-3)  # a Jordan block of size n leaves the oracle 16/n digits


@pytest.mark.parametrize(
    ("sites", "thetas", "rank"),
    [
        ([(1,), (2,), (1,), (2,), (2,), (1,)], None, 2),
        ([(1,), (2,), (1,), (2,)], "0, 1/2, 1+i/3, -2", 2),
        ([(2, 1), (2, 1)], None, 3),
        ([(2, 1), (1, 1), (2,)], "0, 1, 1/3", 3),
        ([(1, 1), (1,), (2,), (1,)], None, 3),
    ],
    ids=str,
)
def test_mixed_sites_match_the_transfer_matrix(sites, thetas, rank):
    for diagram in formed_by(sites, rank):
        solutions = betheq.verify(quietly(diagram, sites=sites, inhomogeneities=thetas))
        assert_transfer_matrix(solutions, 1e-9 if len(solutions) == solutions.expected else 1e-4)


def test_two_adjoint_sites():
    solutions = betheq.solve((3, 2, 1), sites=[(2, 1), (2, 1)])
    assert len(solutions) == 2 and solutions.exact and solutions[0].orbit.i ** 2 == -1


@pytest.mark.slow
def test_a_collision_among_many_solutions():
    solutions = betheq.solve((5, 4, 3), sites=[(2, 1)] * 4)
    assert (len(solutions), solutions.expected) == (31, 32)
