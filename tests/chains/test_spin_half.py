"""The XXZ chain and the open chain with fields, against explicit matrices and published values."""

import json
import pickle
from fractions import Fraction
from math import acos, acosh, comb, pi

import numpy as np
import pytest
from flint import arb, arb_mat, fmpq
from helpers import (
    FIXTURES,
    assert_same_levels,
    assert_same_points,
    high_precision,
    levels,
    same,
    slow,
    solved,
    tiny,
    tracker,
)
from hypothesis import given
from hypothesis import strategies as st
from spin_half_matrices import field_levels, six_vertex_eigenvalues, xxz_levels

import betheq
from betheq import BetheWarning, ComputationError, InputError, xxz
from betheq._algebra.eigenvalues import eigenvalues
from betheq._api.covers import uncovered
from betheq._api.proof import prove
from betheq._engine.solve import solve_label
from betheq._families.fields.problem import chain_with_fields
from betheq._jobs.runner import Runner
from betheq._results.certified import Certified
from betheq._results.state import StateView

ANGLES = {0: 0, "pi": pi, "pi/2": pi / 2, "-2*pi/3": -2 * pi / 3, "2*pi": 2 * pi, 1: 1, -7.5: -7.5}
DELTAS = [0, 0.5, -0.5, 1, -1, 0.3, -0.7, 2, -1.5]
FIELDS = [(0.7, 0.45), (1, -1), (0, 2), (-1, 0), (1, 1), (-1, -1), (2, 2), (-2, -2), (0.5, -1), (-3, 0.2)]
SAMPLES = {
    "twisted": xxz(5, 2, 0.3, 1),
    "mild": xxz(6, 2, 0.3),
    "gapped": xxz(5, 3, -2, "pi/2"),
    "hard": xxz(6, 3, 0.5),
    "vacuum": xxz(4, 4, 0.3),
    "fields": chain_with_fields((2, 3), (0.7, 0.45)),
    "cancelling": chain_with_fields((3, 2), (1, -1)),
    "hard-fields": chain_with_fields((3, 2), (1, 1)),
}
samples = pytest.mark.parametrize("name", SAMPLES)
pytestmark = pytest.mark.filterwarnings("ignore::betheq.BetheWarning")


def numeric(problem, **options):
    return solved(problem, exact=False, workers=1, **options)


def sample(name):
    return solved(SAMPLES[name], workers=1)


def check_xxz(length, magnons, delta, angle):
    if (delta, angle) != (1, 0):
        found = betheq.solve(xxz(length, magnons, delta, angle), exact=False, workers=1)
        assert_same_levels(levels(found), xxz_levels(length, magnons, float(delta), ANGLES.get(angle, angle)))


def check_fields(length, magnons, fields):
    found = betheq.solve(chain_with_fields((length - magnons, magnons), fields), exact=False, workers=1)
    np.testing.assert_allclose(found.energies, field_levels(length, magnons, *map(float, fields)), atol=1e-9)


@pytest.mark.parametrize("delta", DELTAS)
def test_xxz_at_special_values(delta):
    for length, magnons, angle in [(6, 3, 0), (6, 4, 0), (5, 2, "pi"), (5, 3, 0), (4, 1, "-2*pi/3"), (2, 1, "2*pi")]:
        check_xxz(length, magnons, delta, angle)


@pytest.mark.parametrize("fields", FIELDS)
def test_fields_at_special_values(fields):
    for length, magnons in [(6, 3), (5, 1), (5, 4), (2, 1), (3, 0), (1, 1)]:
        check_fields(length, magnons, fields)


@pytest.mark.parametrize("length", slow(range(1, 11)))
def test_every_sector(length):
    chance = np.random.default_rng(length)
    parameters = [(delta, angle) for delta in DELTAS for angle in ANGLES]
    parameters += chance.uniform(-3, 3, (4, 2)).round(3).tolist()
    for magnons in range(length + 1):
        for delta, angle in parameters:
            check_xxz(length, magnons, delta, angle)
        for fields in FIELDS + chance.uniform(-3, 3, (4, 2)).round(3).tolist():
            check_fields(length, magnons, fields)


numbers = st.fractions(-3, 3, max_denominator=6)
sectors = st.integers(1, 5).flatmap(lambda length: st.tuples(st.just(length), st.integers(0, length)))


@given(sectors, numbers, st.sampled_from(list(ANGLES)))
def test_any_xxz_chain(sector, delta, angle):
    check_xxz(*sector, delta, angle)


@given(sectors, st.tuples(numbers, numbers).filter(any))
def test_any_fields(sector, fields):
    check_fields(*sector, fields)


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


def test_a_hard_resonance_is_the_limit_of_bethe_states():
    """By Weyl's inequality no level moves by more than the field does."""
    near, hard = numeric(chain_with_fields((3, 2), (1, "1.000000000001"))), sample("hard-fields")
    assert near.method == "continuation"
    with high_precision():
        assert all(tiny(x.energy - y.energy, 12) for x, y in zip(near, hard, strict=True))


def test_eigenvalues_that_doubles_cannot_tell_apart():
    wanted = [1 + fmpq(2) ** -power for power in (200, 200, 130, 70, 45, 30, 0)]
    with high_precision():
        normal = arb_mat(7, 1, range(1, 8))
        mirror = arb_mat(7, 7) ** 0 - normal * normal.transpose() / 70
        matrix = mirror * arb_mat(np.diag(wanted).tolist()) * mirror
        found = eigenvalues({place: matrix[place] for place in np.ndindex(7, 7)}, 7, 300)
        assert all(x.contains(arb(y)) and x.rad() < 1e-89 for x, y in zip(found, wanted, strict=True))


@pytest.mark.parametrize("name", ["hard", "hard-fields"])
def test_a_hard_resonance_says_why_it_has_no_q_functions(name):
    found = sample(name)
    assert sum("no Q-functions" in line for line in found.table().splitlines()) == 1
    for ask in (found[0].q, found[0].roots, found[0].bethe_roots, found[0].transfer, lambda: found[0].q_system(2, 0)):
        with pytest.raises(InputError, match="no Q-functions: at this resonance"):
            ask()
    with pytest.warns(BetheWarning, match="resonance"):
        assert not betheq.solve(SAMPLES[name], workers=1).exact


@pytest.mark.parametrize("name", ["twisted", "hard", "hard-fields"])
def test_verify_rejects_swapped_energies(name):
    found = pickle.loads(pickle.dumps(sample(name)))
    words = uncovered(found).source.arrays.energy.words
    words[[0, -1]] = words[[-1, 0]]
    with pytest.raises(ComputationError, match="energy is wrong"):
        prove(uncovered(found), Runner(1))


@pytest.mark.parametrize("name", ["twisted", "mild", "gapped", "hard"])
def test_momentum_sectors(name):
    problem, whole = SAMPLES[name], levels(sample(name))
    for k in range(problem.length):
        assert betheq.count(problem, momentum=k) == sum(momentum == k for momentum, _ in whole)
    sector = betheq.solve(problem, momentum=1, workers=1)
    assert_same_levels(levels(sector), [level for level in whole if level[0] == 1])
    betheq.verify(sector, workers=1)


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


def test_counts_at_any_size():
    assert betheq.count(xxz(2000, 700, 0)) == betheq.count(chain_with_fields((1300, 700), (1, 1))) == comb(2000, 700)
    assert betheq.count(xxz(1999, 700, 0.3), momentum=5) == comb(1999, 700) // 1999
    with pytest.raises(InputError, match="would take"):
        betheq.solve(xxz(60, 30, 0.3))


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


def test_roots_with_fields_solve_the_textbook_equations():
    for state in numeric(chain_with_fields((3, 2), (0.7, 0.45))):
        u = np.array([complex(root) for root in state.roots()])
        ends = np.prod([(1 - 1j * h * (u - 0.5j)) / (1 + 1j * h * (u + 0.5j)) for h in (0.7, 0.45)], axis=0)
        scattering = -((u[:, None] - u + 1j) / (u[:, None] - u - 1j)).prod(axis=1)
        np.testing.assert_allclose(ends * ((u + 0.5j) / (u - 0.5j)) ** 11, scattering, rtol=1e-6)
        np.testing.assert_allclose((0.5 / (u**2 + 0.25)).sum(), float(state.energy), atol=1e-8)
        t, q = (np.polynomial.Polynomial([complex(c) for c in f.coeffs()]) for f in (state.transfer(), state.q()))
        x = 0.3
        terms = (1 - 0.7j * (x - 0.5j)) * (1 - 0.45j * (x - 0.5j)) * (x + 0.5j) ** 11 * q(x - 1j)
        np.testing.assert_allclose(t(x) * q(x), 2 * terms.real)


@pytest.mark.parametrize("name", [name for name in SAMPLES if "hard" not in name])
def test_residuals(name):
    for state in sample(name):
        (level,) = state.bethe_roots()
        assert all(map(same, level.roots, state.roots()))
        assert all(tiny(residual) for residual in level.residuals if residual is not None)
        assert state.singular == (None in level.residuals)


def test_singular_states():
    """The pair of roots ±iγ/2 has k = L/2 and E = 2Δ."""
    for found in (sample("mild"), numeric(SAMPLES["mild"])):
        ((momentum, energy),) = [(state.momentum, float(state.energy)) for state in found if state.singular]
        assert (momentum, energy) == (3, pytest.approx(0.6))


@pytest.mark.parametrize(("length", "delta", "angle"), [(5, 0.3, 1), (6, 0.3, 0), (5, 2, "pi/2")])
def test_the_six_vertex_transfer_matrix(length, delta, angle):
    found = [complex(state.transfer()(fmpq(2, 5))) for state in numeric(xxz(length, 2, delta, angle))]
    assert_same_points(found, six_vertex_eigenvalues(length, 2, delta, ANGLES[angle], 0.4))


def test_the_dual_q_function():
    system = sample("twisted")[0].q_system(2, 0)
    assert {key: q.degree() for key, q in system.items()} == {
        ((), ()): 5,
        ((1,), ()): 2,
        ((2,), ()): 3,
        ((1, 2), ()): 0,
    }
    with pytest.raises(InputError, match="no polynomial"):
        sample("mild")[0].q_system(2, 0)


@pytest.mark.parametrize("name", ["mild", "gapped", "vacuum", "fields", "cancelling"])
def test_exact_orbits(name):
    found, problem = sample(name), SAMPLES[name]
    assert found.exact and sum(orbit.degree for orbit in found.orbits) == betheq.count(problem)
    coefficients = [float(c) for c in reversed(found.energy_polynomial().coeffs())]
    np.testing.assert_allclose(coefficients, np.poly(found.energies), rtol=1e-7, atol=1e-6)
    for row, state in zip(found.to_sympy()[:2], found):
        value = complex(row["Q[1,0]"].subs("u", 1).evalf(30))
        assert value == pytest.approx(complex(state.q()(1)))


def test_other_twists_give_a_notice():
    with pytest.warns(BetheWarning, match="no multiple of pi/2"):
        assert not betheq.solve(xxz(3, 1, 0.3, "pi/3"), workers=1).exact


def test_spin_hamiltonians():
    """Two spins in closed form: the ring has two bonds, and the open chain one."""
    ring = numeric(xxz(2, 1, 0.3)).to_numpy(hamiltonian="S.S")["energy"]
    np.testing.assert_allclose(ring, [1 - 0.15, -1 - 0.15])
    ends = numeric(chain_with_fields((1, 1), (0.7, 0.45)))
    paulis = [-1 + np.hypot(2, 0.25), -1 - np.hypot(2, 0.25)]
    np.testing.assert_allclose(ends.to_numpy(hamiltonian="sigma.sigma")["energy"], paulis)
    np.testing.assert_allclose(4 * ends.to_numpy(hamiltonian="S.S")["energy"], paulis)


@samples
def test_a_result_does_all_that_others_do(name, tmp_path):
    found = sample(name)
    assert str(SAMPLES[name]) in repr(found) and "E=" in repr(found[0])
    for format in ("table", "json", "csv", "mathematica", "latex", "sympy"):
        assert len(found.export(format, hamiltonian="1-P")) > 100
    assert len(found.to_numpy()) == len(found)
    for file in (tmp_path / "result.json", tmp_path / "result.h5"):
        found.save(file)
        assert betheq.verify(file, workers=1).table() == betheq.load(file).table() == found.table()
    betheq.save(found[-1], tmp_path / "state.json")
    assert same(betheq.verify(tmp_path / "state.json").energy, found[-1].energy)
    finer = pickle.loads(pickle.dumps(found)).refine(60, workers=1)
    assert all(same(x.energy, y.energy) and y.energy.rad() < 1e-60 for x, y in zip(found, finer))
    betheq.verify(finer, workers=1)


@pytest.mark.parametrize("name", ["gapped", "cancelling"])
def test_plots_of_roots(name):
    (points,) = betheq.plot(sample(name), "roots").axes[0].collections
    np.testing.assert_allclose(points.get_offsets()[:, 0], [float(u.real) for u in sample(name)[-1].roots()], atol=1e-9)


@pytest.mark.parametrize("name", ["mild", "hard"])
def test_checkpoints(name, tmp_path, monkeypatch):
    first = betheq.solve(SAMPLES[name], checkpoint=tmp_path, workers=1)
    monkeypatch.delattr("betheq._engine.solve.track")
    assert betheq.solve(SAMPLES[name], checkpoint=tmp_path, workers=1).export("json") == first.export("json")


@pytest.mark.parametrize("name", ["gapped", "hard", "cancelling"])
def test_saved_samples(name):
    file = FIXTURES / "v3" / f"spin-half-{name}.json"
    assert json.loads(file.read_text())["version"] == 3
    np.testing.assert_allclose(betheq.verify(file, workers=1).energies, sample(name).energies)


def test_the_isotropic_chain_is_its_diagram():
    assert xxz(6, 4, Fraction(1)).diagram == (4, 2)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: xxz(4, 5, 0.3), "at most 4"),
        (lambda: xxz(4, 2, "1+i"), "Delta must be real"),
        (lambda: xxz(4, 2, 0.3, "i"), "twist angle"),
        (lambda: chain_with_fields((2, 1, 1), (1, 2)), "SU\\(2\\)"),
        (lambda: chain_with_fields((2, 1), (1,)), "two fields"),
        (lambda: chain_with_fields((2, 1), (0, 0)), "free"),
        (lambda: betheq.solve(SAMPLES["fields"], momentum=0), "no momentum"),
        (lambda: betheq.solve(SAMPLES["twisted"], inhomogeneities=[1, 0, 0, 0, 0]), "inhomogeneities"),
        (lambda: betheq.solve(SAMPLES["mild"], method="elimination"), "recipe"),
        (lambda: betheq.equations(SAMPLES["mild"]), "recipe"),
        (lambda: betheq.solve(xxz(20, 10, 0), exact=False, force=True), "shorter chain"),
        (lambda: betheq.state("1,2,3/4,5,6", problem=SAMPLES["hard"]), "no tableaux"),
        (lambda: sample("mild")[0].q(0, 1), "only Q"),
        (lambda: sample("mild")[0].bethe_roots("as"), "path aa"),
        (lambda: sample("mild")[0].transfer(3, 0), "own transfer matrix"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(InputError, match=words):
        call()
