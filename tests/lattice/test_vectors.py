"""Eigenvectors, against explicit operators."""

import subprocess
import sys
import time
from fractions import Fraction
from functools import reduce
from itertools import permutations

import numpy as np
import pytest
from flint import acb
from helpers import high_precision, slow
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import diagrams
from oracles import tensors as explicit

import betheq
from betheq import ComputationError, InputError
from betheq._lattice.numbers import in_twofold
from betheq._results import eigenvector as finding
from betheq._results.state import StateView

POINTS = (0.7, -0.2 + 0.4j)


def states(problem, **options):
    return betheq.solve(problem, exact=False, workers=1, **options)


def assert_eigenvector(image, eigenvalue, tensor):
    assert np.linalg.norm(image - complex(eigenvalue) * tensor) < 1e-10 * max(1, abs(complex(eigenvalue)))


def assert_orthonormal(vectors):
    rows = np.array([vector.amplitudes for vector in vectors])
    assert np.abs(rows.conj() @ rows.T - np.eye(len(rows))).max() < 1e-10


def check_closed(state, algebra=None, bosons=None, angles=None):
    vector = state.vector(algebra)
    tensor = explicit.tensor_of(vector)
    flavours, length = len(tensor), tensor.ndim
    bosons = flavours if bosons is None else bosons
    transfer = state.transfer() if state.problem.diagram is None else state.transfer(bosons, flavours - bosons)
    angles = np.zeros(flavours) if angles is None else np.array(angles)
    twists = np.exp(1j * angles)
    thetas = [complex(theta.re, theta.im) for theta in state.problem.inhomogeneities]
    for u in POINTS:
        assert_eigenvector(explicit.closed_transfer(tensor, u, thetas, twists, bosons), transfer(u), tensor)
    if state.energy is not None:
        momentum = (2 * np.pi * state.momentum + angles[vector.words[0]].sum()) / length
        assert_eigenvector(explicit.shifted(tensor, twists, bosons), np.exp(1j * momentum), tensor)
        assert (
            np.linalg.norm(explicit.closed_hamiltonian(tensor, twists, bosons) - complex(state.energy) * tensor) < 1e-10
        )
    assert np.linalg.norm(tensor) == pytest.approx(1, abs=1e-13)
    return vector


@pytest.fixture(params=["roots", "charges"])
def method(request, monkeypatch):
    """Each of the two methods alone."""
    if request.param == "charges":
        monkeypatch.setattr(finding, "vector_from_roots", lambda *_: None)
    else:
        monkeypatch.setattr(finding, "Search", None)


@pytest.mark.parametrize("diagram", [*diagrams(range(1, 6)), (2, 2, 2), (4, 4), *slow(diagrams([6, 7, 8]))], ids=str)
def test_every_diagram_has_orthonormal_vectors(diagram):
    assert_orthonormal([state.vector() for state in states(diagram)])


@pytest.mark.parametrize(
    ("diagram", "algebra", "bosons"),
    [
        ((1, 1), None, 2),
        ((3,), None, 2),
        ((3, 3), None, 2),
        ((3, 2, 1), None, 3),
        ((3, 1, 1), "su(4)", 4),
        ((3, 1, 1), "t-J", 2),
        ((2, 1, 1), "gl(1|2)", 1),
        ((3, 1, 1), "gl(1|1)", 1),
        ((2, 2, 1, 1), "gl(0|2)", 0),
        ((3, 2), "su(2|2)", 2),
    ],
    ids=str,
)
def test_periodic_highest_weights(diagram, algebra, bosons, method):
    vectors = [check_closed(state, algebra, bosons) for state in states(diagram)]
    assert_orthonormal(vectors)
    for tensor in map(explicit.tensor_of, vectors):
        assert all(np.linalg.norm(explicit.raised(tensor, a, bosons)) < 1e-10 for a in range(len(tensor) - 1))


def test_states_of_one_energy_and_momentum_are_told_apart(method):
    pair = [state for state in states((4, 3), momentum=0) if abs(float(state.energy) - 5) < 1e-9]
    assert len(pair) == 2
    assert_orthonormal([check_closed(state) for state in pair])


@pytest.mark.parametrize(
    ("diagram", "algebra", "bosons"), [((4, 2, 2), "su(3)", 3), ((2, 2, 2), "su(3)", 3), ((4, 2), "gl(1|2)", 1)]
)
def test_singular_nested_states(diagram, algebra, bosons):
    singular = [state for state in states(diagram) if state.singular]
    assert_orthonormal([check_closed(state, algebra, bosons) for state in singular])


def test_the_singular_state_of_four_sites():
    (state,) = [state for state in states((2, 2)) if state.singular]
    assert state.vector().words.tolist() == sorted(map(list, set(permutations([0, 0, 1, 1]))))
    np.testing.assert_allclose(state.vector().amplitudes, [0.5, 0, -0.5, -0.5, 0, 0.5], atol=1e-13)


def test_a_magnon_is_a_plane_wave():
    for state in states((6, 1)):
        vector = state.vector()
        wave = np.exp(2j * np.pi * state.momentum * vector.words.argmax(axis=1) / 7)
        assert abs(np.vdot(wave, vector.amplitudes)) == pytest.approx(7**0.5)


def test_dense_is_in_the_order_of_kron():
    vector = states((2, 1, 1))[0].vector()
    terms = [x * reduce(np.kron, np.eye(3)[word]) for word, x in zip(vector.words, vector.amplitudes)]
    assert np.array_equal(vector.dense(), sum(terms))
    assert isinstance(vector, betheq.Vector)
    assert repr(vector) == "<Vector of su(3), particles 2,1,1: 12 components>"


def test_strings_that_doubles_cannot_hold(monkeypatch):
    monkeypatch.setattr(finding, "Search", None)
    check_closed(betheq.state("1,2,3,4,7,8,9,13/5,6,10,11,12,14,15,16"))
    check_closed(betheq.state("1,2,3,4,5,6,7/8,9,10,11,12,13,14"))


def test_sums_of_two_doubles_have_thirty_digits():
    with high_precision():
        x, y, z = acb(2, 3).sqrt(), acb(-5, 1).log(), acb(1, 7).exp()
        first, second = (in_twofold(np.array([value], object)) for value in (x, y))
        result = (first - second).times(z) + first
        assert abs(acb(result.high[0]) + acb(result.low[0]) - ((x - y) * z + x)) < 1e-30


@pytest.mark.parametrize(
    ("diagram", "thetas"),
    [
        ((3, 3), [-1, 0, 1, -1, 0, 1]),
        ((2, 2, 1), [0, 0.3, 1, 2, -1]),
        ((3, 2), [0, "i/3", 1, 2, -1]),
        ((2, 2), [0, "i", 1, 2]),
        ((2, 2), ["i", "i", 0, 0]),
    ],
    ids=str,
)
def test_inhomogeneous_chains(diagram, thetas):
    vectors = [check_closed(state) for state in states(diagram, inhomogeneities=thetas)]
    assert np.linalg.matrix_rank([vector.amplitudes for vector in vectors], tol=1e-3) == len(vectors)


@settings(max_examples=4)
@given(st.sampled_from(diagrams([4])), st.lists(st.fractions(-3, 3, max_denominator=4), min_size=4, max_size=4))
def test_random_inhomogeneities(diagram, thetas):
    assert_orthonormal([check_closed(state, "gl(2|1)", 2) for state in states(diagram, inhomogeneities=thetas)])


@pytest.mark.parametrize(
    ("particles", "bosons", "angles"),
    [
        ((2, 3), 2, [0.5, 9]),
        ((2, 1, 1), 2, [0, 1, 2.5]),
        ((1, 1, 2), 1, [0, 1, 2.5]),
        ((1, 2, 2), 3, [0, 0, 1]),
        ((2, 1, 1), 2, [1, 0, 1]),
        ((0, 2, 2), 3, [0.5, 1, 2]),
    ],
    ids=str,
)
def test_twisted_chains(particles, bosons, angles, method):
    problem = betheq.twisted(particles, angles=angles, algebra=f"gl({bosons}|{len(particles) - bosons})")
    assert_orthonormal([check_closed(state, None, bosons, angles) for state in states(problem)])


def test_a_twisted_multiplet_with_an_empty_flavour():
    problem = betheq.twisted((2, 0, 3), angles=[0, 1, 1], algebra="gl(2|1)")
    assert_orthonormal([check_closed(state, "su(2|1)", 2, [0, 1, 1]) for state in states(problem)])


def test_twists_that_are_not_hermitian(method):
    for state in states(betheq.twisted((2, 1, 1), eigenvalues=[1, "-2i", "1/3"], algebra="gl(2|1)")):
        check_closed(state, None, 2, [0, 1.5 * np.pi - 1j * np.log(2), 1j * np.log(3)])


def test_twists_with_inhomogeneities(method):
    found = states(betheq.twisted((2, 2), angles=1), inhomogeneities=[0, 1, 1, 3])
    assert_orthonormal([check_closed(state, None, 2, [0, 1]) for state in found])


@pytest.mark.parametrize(
    ("diagram", "bosons", "fermions"),
    [((4, 2), 2, 0), ((2, 2, 1), 3, 0), ((3, 1, 1), 2, 1), ((2, 2, 1), 1, 2)],
    ids=str,
)
def test_free_ends(diagram, bosons, fermions, method):
    found = states(betheq.open_chain(diagram))
    vectors = [state.vector(f"gl({bosons}|{fermions})") for state in found]
    assert_orthonormal(vectors)
    for state, tensor in zip(found, map(explicit.tensor_of, vectors)):
        assert_eigenvector(explicit.open_hamiltonian(tensor, bosons), state.energy, tensor)
        for u in POINTS:
            eigenvalue = state.transfer(bosons, fermions)(u)
            assert_eigenvector(explicit.double_row_transfer(tensor, u, bosons), eigenvalue, tensor)


def check_energy_in_fields(state, fields):
    vector = state.vector()
    tensor = explicit.tensor_of(vector)
    ends = sum(explicit.along([0, h], site, tensor) for h, site in zip(fields, (0, tensor.ndim - 1)))
    assert_eigenvector(explicit.open_hamiltonian(tensor, 2) + ends * tensor, state.energy, tensor)
    return vector


@pytest.mark.parametrize(
    ("particles", "fields"),
    [((3, 2), (0.7, 0.45)), ((2, 3), (3, -0.4)), ((2, 2), (0.5, -0.5)), ((3, 1), (0, 2))],
    ids=str,
)
def test_fields(particles, fields, method):
    found = states(betheq.open_chain(particles, fields=fields))
    vectors = [check_energy_in_fields(state, fields) for state in found]
    assert_orthonormal(vectors)
    spin = np.array([1, -1])
    for state, tensor in zip(found, map(explicit.tensor_of, vectors)):
        for u in POINTS:
            inner, outer = 1 + 1j * fields[0] * u * spin, 1 + 1j * fields[1] * (u - 1j) * spin
            eigenvalue = state.transfer()(u - 0.5j) / (u - 0.5j)
            assert_eigenvector(explicit.double_row_transfer(tensor, u, 2, inner, outer), eigenvalue, tensor)


@pytest.mark.parametrize(("particles", "field"), [((1, 4), 10**6), ((7, 1), 1000), ((3, 2), 10**4)], ids=str)
def test_magnons_on_the_two_ends_keep_their_parity(particles, field):
    """The even and the odd state have the same eigenvalues to more digits than a double has."""
    vectors = [state.vector() for state in states(betheq.open_chain(particles, fields=(field, field)))]
    assert_orthonormal(vectors)
    for tensor in map(explicit.tensor_of, vectors):
        assert abs(np.vdot(tensor, tensor.transpose())) == pytest.approx(1, abs=1e-10)


def check_xxz_level(state, delta, angle):
    vector = state.vector()
    tensor, twists = explicit.tensor_of(vector), [1, np.exp(1j * angle)]
    momentum = (2 * np.pi * state.momentum + vector.words[0].sum() * angle) / tensor.ndim
    assert_eigenvector(explicit.closed_hamiltonian(tensor, twists, 2, delta), state.energy, tensor)
    assert_eigenvector(explicit.shifted(tensor, twists, 2), np.exp(1j * momentum), tensor)
    return vector


def check_xxz(length, magnons, delta, angle):
    found = states(betheq.xxz(length, magnons, delta, angle))
    delta, angle = float(delta), float(angle)
    vectors = [check_xxz_level(state, delta, angle) for state in found]
    assert_orthonormal(vectors)
    # The transfer matrix belongs to the chain with M ≤ L/2 and Δ ≥ 0.
    tensors = list(map(explicit.tensor_of, vectors))
    if 2 * magnons > length:
        tensors, angle = list(map(np.flip, tensors)), -angle
    if delta < 0:
        signs = reduce(np.multiply, [explicit.along([1, (-1) ** site], site, tensors[0]) for site in range(length)])
        tensors, angle = [signs * tensor for tensor in tensors], angle + np.pi * length
    t = (1 - abs(delta)) / (1 + abs(delta))
    for state, tensor in zip(found, tensors):
        for x in POINTS:
            weights = (1 - t) * x - 1j, (1 + t) * x, np.sqrt(complex(4 * t * x * x - 1))
            image = explicit.six_vertex_transfer(tensor, *weights, np.exp(1j * angle))
            assert_eigenvector(image, state.transfer()(x), tensor)


@pytest.mark.parametrize(
    "chain", [(6, 2, 0.3, 0), (4, 2, -0.3, 0), (5, 3, -0.6, 0.4), (4, 2, 2, 0), (5, 4, -2, 1), (4, 2, -1, 0.3)], ids=str
)
def test_xxz(chain, method):
    check_xxz(*chain)


@settings(max_examples=6)
@given(st.integers(0, 4), st.fractions(-3, 3, max_denominator=5), st.fractions(Fraction(1, 7), 6, max_denominator=7))
def test_random_xxz(magnons, delta, angle):
    check_xxz(4, magnons, delta, angle)


def test_a_hard_resonance_has_vectors_for_its_simple_levels():
    found, vectors = states(betheq.xxz(6, 3, 0)), []
    for state in found:
        copies = (np.abs(found.energies - float(state.energy)) < 1e-9) & (found.momenta == state.momentum)
        if copies.sum() == 1:
            vectors.append(check_xxz_level(state, 0, 0))
        else:
            with pytest.raises(InputError, match="degenerate"):
                state.vector()
    assert len(vectors) == 8
    assert_orthonormal(vectors)


def test_a_hard_resonance_of_fields():
    found = states(betheq.open_chain((3, 2), fields=(1, 1)))
    assert found.method == "diagonalisation"
    assert_orthonormal([check_energy_in_fields(state, (1, 1)) for state in found])


@pytest.mark.parametrize("length", [24, *slow([150, 700])])
def test_closed_forms(length):
    """H on the amplitudes ψ(x, y) of two magnons, which vanish for x = y."""
    sector = states((length - 2, 2), momentum=length // 2)
    assert sector.method == "closed form" and sector[0].singular
    for state in (sector[0], sector[5], states((length - 2, 2), momentum=length // 2 - 1)[0]):
        vector = state.vector()
        x, y = np.nonzero(vector.words)[1].reshape(-1, 2).T
        wave = np.zeros((length, length), complex)
        wave[x, y] = wave[y, x] = vector.amplitudes
        moves = [(step, axis) for step in (1, -1) for axis in (0, 1)]
        free = 1 - np.eye(length)
        image = free * sum(np.roll(free, *move) * wave - np.roll(wave, *move) for move in moves)
        assert_eigenvector(image, state.energy, wave)


def test_free_fermions_in_closed_form():
    found = states((3, 1, 1, 1), method="closed form")
    assert_orthonormal([check_closed(state, "gl(1|1)", 1) for state in found])


def test_a_saved_state_has_the_same_vector(tmp_path):
    found = betheq.solve((3, 3), digits=5, workers=1)
    found.save(tmp_path / "states.json")
    for first, second in zip(betheq.load(tmp_path / "states.json"), states((3, 3))):
        np.testing.assert_allclose(first.vector().amplitudes, second.vector().amplitudes, atol=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("tableau", [None, "1,2,3,4,8,10,12,14,15,16/5,6,7,9,11,13,17,18,19,20"])
def test_twenty_sites(tableau):
    state = betheq.ground_state((10, 10)) if tableau is None else betheq.state(tableau)
    assert state.singular == (tableau is not None)
    start = time.process_time()
    state.vector()
    assert time.process_time() - start < 30
    check_closed(state)


def test_a_vector_that_fails_its_test_is_not_returned(monkeypatch):
    state, wrong = states((4, 2))[0], states((4, 2))[-1].transfer(2, 0)
    monkeypatch.setattr(StateView, "transfer", lambda *_: wrong)
    with pytest.raises(ComputationError, match="found no vector"):
        state.vector()


def test_solutions_that_collide_may_share_their_vectors():
    (state,) = states((2, 2), inhomogeneities=["-i", 0, "i", 0])
    with pytest.raises(ComputationError, match="do not fix one vector"):
        state.vector()


@pytest.mark.parametrize(
    ("problem", "algebra", "words"),
    [
        (betheq.spin_chain(1, 3, 1), None, "fundamental sites only"),
        (betheq.sl2(3, 2), None, "fundamental sites only"),
        (betheq.sl2(3, 1), None, "fundamental sites only"),
        (betheq.spin_chain(-1, 3, 1), None, "fundamental sites only"),
        ((2, 1, 1), "su(2)", r"such as su\(3\)"),
        ((2, 1), "so(3)", "unknown algebra"),
        (betheq.xxz(3, 1, 0.3), "gl(1|1)", r"belongs to su\(2\)"),
        (betheq.twisted((1, 1), angles=1, algebra="gl(1|1)"), "su(2)", "leave the algebra out"),
        ((1,) * 10, None, "3,628,800 components.*with fermions"),
        ((1,) * 30, None, r"more than 10\^15"),
    ],
    ids=str,
)
def test_refusals(problem, algebra, words):
    state = states(problem)[0]
    with pytest.raises(InputError, match=words):
        state.vector(algebra)


def test_a_dense_vector_that_is_too_long_is_refused():
    vector = states((39, 1))[0].vector()
    assert vector.words.shape == (40, 40)
    with pytest.raises(InputError, match=r"2\^40 components"):
        vector.dense()


def test_the_methods_are_loaded_on_request():
    script = "import betheq, sys; assert 'betheq._results.eigenvector' not in sys.modules"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
