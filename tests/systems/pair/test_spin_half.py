"""The XXZ chain and the open chain with fields, against explicit matrices and published values."""

import json
import pickle
from math import comb

import numpy as np
import pytest
from flint import arb, arb_mat, fmpq
from helpers import FIXTURES, assert_same_levels, high_precision, levels, same, solved, tiny

import betheq
from betheq import BetheWarning, ComputationError, InputError, xxz
from betheq._algebra.eigenvalues import eigenvalues
from betheq._api.covers import uncovered
from betheq._api.proof import prove
from betheq._families.fields.problem import chain_with_fields
from betheq._jobs.runner import Runner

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


def test_counts_at_any_size():
    assert betheq.count(xxz(2000, 700, 0)) == betheq.count(chain_with_fields((1300, 700), (1, 1))) == comb(2000, 700)
    assert betheq.count(xxz(1999, 700, 0.3), momentum=5) == comb(1999, 700) // 1999
    with pytest.raises(InputError, match="would take"):
        betheq.solve(xxz(60, 30, 0.3))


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
