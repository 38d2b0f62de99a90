"""Hooks and two magnons, against continuation, explicit matrices and the trace of H."""

import json
import pickle
from fractions import Fraction
from math import comb

import numpy as np
import oracles
import pytest
from helpers import FIXTURES, assert_same_levels, levels, same, slow, solved
from hypothesis import given
from hypothesis import strategies as st
from oracles.magnons import two_magnon_levels

import betheq
from betheq._algebra.decimals import Decimal, Decimals
from betheq._engine.certify import Certifier
from betheq._families.registry import chain_of
from betheq._qsystem.problem import read_problem

CLOSED_FORM = "closed form"


def thin_diagrams(length):
    wide = [(length - m, *[1] * m) for m in range(min(3, length))]
    wide += [(length - 2, 2)] if length > 3 else []
    return sorted({*wide, *map(oracles.conjugate, wide)})


def assert_same_polynomials(found, wanted):
    assert all(same(x, y) for x, y in zip(found.coeffs(), wanted.coeffs(), strict=True))


def energy_sum(diagram):
    length, contents = sum(diagram), sum(s - a for a, row in enumerate(diagram) for s in range(row))
    return betheq.count(diagram) * length * (1 - Fraction(contents, comb(length, 2)))


@pytest.mark.parametrize("length", [*range(1, 8), *slow(range(8, 18))])
def test_the_states_are_those_of_continuation(length):
    for diagram in thin_diagrams(length):
        found, wanted = (solved(diagram, method=method, workers=1) for method in (CLOSED_FORM, "continuation"))
        assert (found.method, wanted.method) == (CLOSED_FORM, "continuation")
        for x, y in zip(found, wanted, strict=True):
            assert (x.tableau, x.momentum, x.singular) == (y.tableau, y.momentum, y.singular)
            assert same(x.energy, y.energy) and x.orbit.degree == y.orbit.degree
            assert_same_polynomials(x.q(), y.q())
        numeric = betheq.solve(diagram, method=CLOSED_FORM, exact=False, workers=1)
        assert [state.singular for state in numeric] == [state.singular for state in wanted]


@pytest.mark.parametrize("diagram", [(4, 2), (2, 2, 1, 1, 1), (5, 1, 1), (2, 1, 1, 1), (4, 1, 1, 1), (5,), (1, 1, 1)])
def test_every_q_function_is_that_of_continuation(diagram):
    found, wanted = (solved(diagram, method=method, workers=1) for method in (CLOSED_FORM, "continuation"))
    for x, y in zip(found, wanted, strict=True):
        for a, row in enumerate(diagram):
            for s in range(row):
                assert_same_polynomials(x.q(a, s), y.q(a, s))
        assert_same_polynomials(x.transfer(), y.transfer())
        rank = 2 if diagram[1:2] == (2,) else 1
        ours, theirs = x.q_system(rank, rank), y.q_system(rank, rank)
        for key, q in theirs.items():
            assert_same_polynomials(ours[key], q)


@pytest.mark.parametrize("length", [23, *slow([22, 28, 33])])
def test_the_tableaux_agree_where_a_bound_state_has_turned_real(length):
    diagram = (length - 2, 2)
    found, wanted = (betheq.solve(diagram, exact=False, method=m, workers=1) for m in ("auto", "continuation"))
    assert [state.tableau for state in found] == [state.tableau for state in wanted]
    (paired,) = [state for state in found if state.tableau[1] == (4, 5)]
    assert all(root.imag == 0 for root in paired.roots())


@pytest.mark.parametrize("diagram", [(6, 2), (7, 2), (2, 2, 1, 1, 1, 1), (4, 1, 1, 1, 1), (5, 1, 1, 1)])
def test_energies_and_momenta_match_diagonalisation(diagram):
    found = solved(diagram, method=CLOSED_FORM, workers=1)
    assert_same_levels(levels(found), oracles.permutation_spectrum(diagram))


@given(st.integers(16, 60), st.integers(0, 59), st.integers(1, 60))
def test_a_sector_of_two_magnons_matches_its_matrix(length, k, digits):
    found = betheq.solve((length - 2, 2), momentum=k, digits=digits, exact=False, workers=1)
    np.testing.assert_allclose(found.energies, two_magnon_levels(length, k), atol=1e-9)
    assert sum(state.singular for state in found) == (2 * (k % length) == length)


@pytest.mark.parametrize("diagram", ["59,2", "98,2", "2,2,1^57", "60,1,1", "511,1", *slow(["510,2", "30,1^4"])])
def test_the_energies_of_a_long_chain_add_up(diagram):
    found = betheq.solve(diagram, exact=False, workers=1)
    assert found.method == CLOSED_FORM
    assert found.energies.sum() == pytest.approx(float(energy_sum(found.problem.diagram)), rel=1e-12)


@pytest.mark.parametrize(
    "diagram", ["27,2", "22,2", "2,2,1^15", "99,1", "66,1", "15,1,1", "1^512", "2000", *slow(["59,2"])]
)
def test_the_exact_energies_of_a_long_chain_add_up(diagram):
    found = betheq.solve(diagram, workers=1)
    total = found.sum(lambda orbit: orbit.energy)
    assert Fraction(int(total.p), int(total.q)) == energy_sum(found.problem.diagram)


@pytest.mark.parametrize("k", [0, 3, 255, 256])
def test_the_roots_of_a_very_long_chain(k):
    found = betheq.solve("510,2", momentum=k, exact=False, workers=1)
    for state in (found[0], found[-1]):
        first, second = map(complex, state.roots())
        if not state.singular:
            shift = (first - 0.5j) / (first + 0.5j) * (second - 0.5j) / (second + 0.5j)
            assert shift == pytest.approx(np.exp(2j * np.pi * k / 512))
            assert sum(1 / (u * u + 0.25) for u in (first, second)) == pytest.approx(float(state.energy))
    assert found[0].singular == (k == 256)


OMEGA = np.exp(3j * np.pi / 8)


@pytest.mark.parametrize(
    ("diagram", "point"),
    [
        ((6, 2), [OMEGA, OMEGA]),  # a descendant
        ((6, 2), [OMEGA, 1]),  # equal roots
        ((6, 2), [-1j, 0]),  # the singular state, in another form
        ((6, 2), [1, np.exp(-2j * np.pi / 7)]),  # 1/ρ
        ((7, 1), [1, 1]),
        ((6, 1, 1), [-1, 1j, 1j]),
        ((6, 1, 1), [1, -1j, 1j]),
    ],
)
def test_a_zero_of_the_system_that_is_no_state_is_refused(diagram, point):
    parts = [part for z in map(complex, point) for part in (z.real, z.imag)]
    guess = Decimals.of([[Decimal(str(round(part * 1e15)), -15) for part in parts]], len(parts))
    with pytest.raises(betheq.ComputationError, match="distinct"):
        Certifier(chain_of(read_problem(diagram)).solver(CLOSED_FORM), 30).certify(np.zeros((1, 8), np.uint16), guess)


def test_the_choice_of_method(monkeypatch):
    monkeypatch.setattr("betheq._elimination.solver.find_program", lambda: None)
    assert solved((13, 2), exact=False).method == "continuation"
    spectrum = betheq.spectrum(16, particles=(13, 3), momentum=0, exact=False, workers=1)
    assert [found.method for found in spectrum.values()] == [CLOSED_FORM] * 3 + ["continuation"]
    for options in ({"diagram": (5, 3)}, {"diagram": (3, 1), "inhomogeneities": range(4)}):
        with pytest.raises(betheq.InputError, match="no closed form"):
            betheq.solve(method=CLOSED_FORM, **options)
    with pytest.raises(betheq.InputError, match="belong to elimination"):
        betheq.solve((4, 2), method=CLOSED_FORM, path="aa")


@pytest.mark.parametrize("diagram", [(4, 2), (2, 2, 1), (3, 1, 1), (4,), (1, 1, 1)])
def test_a_result_does_all_that_others_do(diagram, tmp_path):
    found = solved(diagram, method=CLOSED_FORM, workers=1)
    text = found.export("json")
    assert "(closed form)" in repr(found) and json.loads(text)["version"] == 3
    assert json.loads(text)["problem"] == json.loads(solved(diagram).export("json"))["problem"]
    assert all(found.export(format) for format in ("table", "csv", "mathematica", "latex", "sympy"))
    assert len(found.to_numpy()) == len(found)
    assert pickle.loads(pickle.dumps(found)).export("json") == text
    for name in ("result.json", "result.h5"):
        found.save(tmp_path / name)
        assert betheq.verify(tmp_path / name, workers=1).export("json") == text
        betheq.save(found[-1], tmp_path / name)
        assert same(betheq.verify(tmp_path / name).refine(60).energy, found[-1].energy)
    sector = betheq.solve(diagram, method=CLOSED_FORM, momentum=found[-1].momentum, exact=False, workers=1)
    finer = betheq.verify(sector.refine(80, workers=1).make_exact(workers=1), workers=1)
    assert (finer.method, finer.digits, finer.exact) == (CLOSED_FORM, 80, True)


def test_plots_and_spectra(tmp_path):
    spectrum = betheq.spectrum(16, particles=(13, 3), momentum=8, exact=False, workers=1)
    for name in ("spectrum.json", "spectrum.h5"):
        spectrum.save(tmp_path / name)
        assert betheq.load(tmp_path / name).export("json") == spectrum.export("json")
    assert betheq.plot(spectrum[14, 2]) is not None


def test_a_checkpoint_keeps_the_two_systems_apart(tmp_path, monkeypatch):
    methods = ("continuation", CLOSED_FORM)
    texts = [betheq.solve((5, 2), method=method, checkpoint=tmp_path).export("json") for method in methods]
    assert texts == [solved((5, 2), method=method, workers=1).export("json") for method in methods]
    monkeypatch.setattr("betheq._jobs.checkpoint.Checkpoint.put", lambda *_: pytest.fail("computed again"))
    assert texts == [betheq.solve((5, 2), method=method, checkpoint=tmp_path).export("json") for method in methods]


@pytest.mark.parametrize(
    ("name", "method"),
    [
        ("v1/thin-continuation.json", "continuation"),
        ("v1/thin-elimination.json", "elimination"),
        ("v3/closed-form.json", CLOSED_FORM),
        ("v3/closed-form.h5", CLOSED_FORM),
    ],
)
def test_saved_samples(name, method):
    saved = betheq.verify(betheq.load(FIXTURES / name).refine(40, workers=1), workers=1)
    fresh = betheq.solve(saved.problem, momentum=saved.momentum, workers=1)
    assert (saved.method, fresh.method) == (method, CLOSED_FORM)
    for x, y in zip(saved, fresh, strict=True):
        assert_same_polynomials(x.q(), y.q())


def test_a_single_state_of_the_release():
    saved = betheq.verify(FIXTURES / "v1" / "thin-state.json").refine(40)
    (fresh,) = [state for state in solved((14, 2), exact=False) if state.tableau == saved.tableau]
    assert_same_polynomials(saved.q(), fresh.q())
