"""The XXZ chain, against its Hamiltonian and the six-vertex transfer matrix."""

from fractions import Fraction
from math import acos, acosh, comb, pi

import numpy as np
import pytest
from flint import arb, fmpq
from helpers import assert_same_levels, assert_same_points, high_precision, levels, same, slow, solved, tiny, tracker
from hypothesis import given
from hypothesis import strategies as st
from oracles.spin_half import six_vertex_eigenvalues, xxz_levels

import betheq
from betheq import xxz
from betheq._engine.solve import solve_label
from betheq._results.certified import Certified
from betheq._results.state import StateView

pytestmark = pytest.mark.filterwarnings("ignore::betheq.BetheWarning")
numbers = st.fractions(-3, 3, max_denominator=6)
sectors = st.integers(1, 5).flatmap(lambda length: st.tuples(st.just(length), st.integers(0, length)))


def numeric(problem, **options):
    return solved(problem, exact=False, workers=1, **options)


ANGLES = {0: 0, "pi": pi, "pi/2": pi / 2, "-2*pi/3": -2 * pi / 3, "2*pi": 2 * pi, 1: 1, -7.5: -7.5}


DELTAS = [0, 0.5, -0.5, 1, -1, 0.3, -0.7, 2, -1.5]


def check_xxz(length, magnons, delta, angle):
    if (delta, angle) != (1, 0):
        found = betheq.solve(xxz(length, magnons, delta, angle), exact=False, workers=1)
        assert_same_levels(levels(found), xxz_levels(length, magnons, float(delta), ANGLES.get(angle, angle)))


@pytest.mark.parametrize("delta", DELTAS)
def test_xxz_at_special_values(delta):
    for length, magnons, angle in [(6, 3, 0), (6, 4, 0), (5, 2, "pi"), (5, 3, 0), (4, 1, "-2*pi/3"), (2, 1, "2*pi")]:
        check_xxz(length, magnons, delta, angle)


@given(sectors, numbers, st.sampled_from(list(ANGLES)))
def test_any_xxz_chain(sector, delta, angle):
    check_xxz(*sector, delta, angle)


@pytest.mark.parametrize(("delta", "angle"), [(0.5, 1e-9), (2, 1e-9), (1e-8, 0), (-0.999, 0), (1.001, 0), (100, 0)])
def test_near_special_values(delta, angle):
    check_xxz(6, 3, delta, angle)


def test_published_values():
    # Uni20-dev/bethe: the ground state of four sites has Σ S·S = −(Δ + √(Δ² + 8))/2.
    for delta in (fmpq(3, 10), fmpq(2), fmpq(1, 2), fmpq(0)):
        with high_precision():
            assert same(numeric(xxz(4, 2, delta))[-1].energy, 3 * delta + arb(delta**2 + 8).sqrt())
    # Stroganov, cond-mat/0012035.
    for length in (3, 5, 7):
        assert same(numeric(xxz(length, length // 2, "1/2", "pi"))[-1].energy, arb(length))


def test_a_hard_resonance_has_all_its_digits():
    """At Δ = 0 three magnons are free fermions, with E = −2 Σ cos p."""
    found = numeric(xxz(6, 3, 0)).refine(80, workers=1)
    with high_precision():
        cosines = [arb(fmpq(n, 3)).cos_pi() for n in range(6)]
        triples = [(a, b, c) for a in range(6) for b in range(a) for c in range(b)]
        wanted = [(sum(triple) % 6, -2 * sum(cosines[n] for n in triple)) for triple in triples]
        wanted.sort(key=lambda level: (round(float(level[1]), 9), level[0]))
        assert [state.momentum for state in found] == [k for k, _ in wanted]
        assert all(tiny(state.energy - energy, 80) for state, (_, energy) in zip(found, wanted))
    assert found.method == "diagonalisation"


@given(sectors, numbers, st.sampled_from(list(ANGLES)), st.integers(0, 4))
def test_a_sector_has_the_labels_of_its_own_states_only(sector, delta, angle, k):
    problem = xxz(*sector, delta, angle)
    wanted = frozenset([k % problem.length])
    assert len(tracker(problem).labels(wanted)) == betheq.count(problem, momentum=k)


@pytest.mark.parametrize(("delta", "angle"), [(0.3, 0), (-0.9, -7.5), (2, "2*pi")])
def test_one_sector_of_a_longer_chain(delta, angle):
    found = betheq.solve(xxz(9, 4, delta, angle), momentum=3, exact=False, workers=1)
    assert_same_levels(levels(found), [level for level in xxz_levels(9, 4, delta, ANGLES[angle]) if level[0] == 3])


@pytest.mark.parametrize(("delta", "angle"), [(0.3, 0), (-0.7, 1), (2, 0), (2, "pi/2")])
def test_mirror_images_share_their_legs(delta, angle):
    chain = tracker(xxz(6, 3, delta, angle))
    assert len(np.unique(chain.routes(chain.labels(None))[:, :-1], axis=0)) == (comb(6, 3) + 2**3) // 2
    states = {state.tableau: state for state in numeric(chain.problem)}
    for (first, second), state in states.items():
        image = states[tuple(tuple(7 - site for site in reversed(row)) for row in (second, first))]
        assert same(image.energy, state.energy) and (image.momentum + state.momentum) % 6 == 0


@pytest.mark.parametrize(("delta", "angle", "magnons"), [(0.3, 0, 10), (-0.7, 1, 6), (2, 1, 10)])
def test_one_label_of_a_long_chain(delta, angle, magnons):
    """Its roots give its energy and momentum by the textbook formulas."""
    chain = tracker(xxz(20, magnons, delta, angle))
    word = np.random.default_rng(magnons).permutation([0] * (20 - magnons) + [1] * magnons).tolist()
    state = StateView(Certified(chain, solve_label(chain, word, 30), 30, exact=False))
    roots = np.array([complex(root) for root in state.roots()])
    function, shift = (np.sinh, acos(delta)) if delta < 1 else (np.sin, acosh(delta))
    waves = function(roots - 0.5j * shift) / function(roots + 0.5j * shift)
    np.testing.assert_allclose((2 * delta - waves - 1 / waves).sum(), float(state.energy), atol=1e-7)
    np.testing.assert_allclose(waves.prod(), np.exp(1j * (2 * pi * state.momentum + magnons * angle) / 20))


@pytest.mark.parametrize(("delta", "angle"), [(0.3, 1), (-0.7, 1), (2, -7.5), (1, 1), (0.3, 0)])
def test_roots_are_the_usual_rapidities(delta, angle):
    length, magnons = (6, 3) if angle else (7, 3)

    def ratio(x, halves):
        if delta == 1:
            return (x - halves * 0.5j) / (x + halves * 0.5j)
        function, shift = (np.sinh, acos(delta)) if delta < 1 else (np.sin, acosh(delta))
        return function(x - halves * 0.5j * shift) / function(x + halves * 0.5j * shift)

    for state in numeric(xxz(length, magnons, delta, angle))[::2]:
        roots = np.array([complex(root) for root in state.roots()])
        waves = ratio(roots, 1)
        scattering = -ratio(roots[:, None] - roots, 2).prod(axis=1)
        np.testing.assert_allclose(waves**length, np.exp(1j * angle) * scattering, rtol=1e-6)
        np.testing.assert_allclose((2 * delta - waves - 1 / waves).sum(), float(state.energy), atol=1e-8)
        np.testing.assert_allclose(waves.prod(), np.exp(1j * (2 * pi * state.momentum + magnons * angle) / length))


@pytest.mark.parametrize(("length", "delta", "angle"), [(5, 0.3, 1), (6, 0.3, 0), (5, 2, "pi/2")])
def test_the_six_vertex_transfer_matrix(length, delta, angle):
    found = [complex(state.transfer()(fmpq(2, 5))) for state in numeric(xxz(length, 2, delta, angle))]
    assert_same_points(found, six_vertex_eigenvalues(length, 2, delta, ANGLES[angle], 0.4))


def test_the_isotropic_chain_is_its_diagram():
    assert xxz(6, 4, Fraction(1)).diagram == (4, 2)


@pytest.mark.parametrize("length", slow(range(1, 11)))
def test_every_sector(length):
    parameters = [(delta, angle) for delta in DELTAS for angle in ANGLES]
    parameters += np.random.default_rng(length).uniform(-3, 3, (4, 2)).round(3).tolist()
    for magnons in range(length + 1):
        for delta, angle in parameters:
            check_xxz(length, magnons, delta, angle)
