"""Whole spectra of every family, against explicit matrices."""

import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from oracles.boundaries import Sector
from oracles.spin_half import field_levels, xxz_levels

import betheq


def spin_hamiltonian(width, length):
    """Σ 2(h(2j) − h(J)) over the bonds, where J is the spin of the pair (Babujian 1982), and the magnon numbers."""
    spin, size = width / 2, width + 1
    z = spin - np.arange(size)
    up = np.diag(np.sqrt(spin * (spin + 1) - z[1:] * (z[1:] + 1)), 1)
    product = np.kron(np.diag(z), np.diag(z)) + (np.kron(up, up.T) + np.kron(up.T, up)) / 2
    values, vectors = np.linalg.eigh(2 * product + 2 * spin * (spin + 1) * np.eye(size**2))
    pair_spins = np.rint(np.sqrt(values + 0.25) - 0.5).astype(int)
    bond = vectors * [sum(2 / n for n in range(J + 1, width + 1)) for J in pair_spins] @ vectors.T
    first = np.kron(bond, np.eye(size ** (length - 2))).reshape((size,) * (2 * length))
    total = 0
    for j in range(length):
        order = np.roll(np.arange(length), j)
        total = total + first.transpose([*order, *(order + length)]).reshape(size**length, -1)
    return total, np.indices((size,) * length).sum(axis=0).ravel()


@pytest.mark.parametrize(("spin", "width", "length"), [(1, 2, 5), ("3/2", 3, 4), (2, 4, 3), (0.5, 1, 5)])
def test_a_spin_gives_the_levels_of_its_hamiltonian(spin, width, length):
    matrix, magnons = spin_hamiltonian(width, length)
    assert betheq.spectrum(length, spin=spin).levels() == pytest.approx(np.linalg.eigvalsh(matrix), abs=1e-9)
    sector = betheq.spectrum(length, spin=spin, particles=(2, width * length - 2), exact=False)
    inside = np.ix_(magnons == 2, magnons == 2)
    assert sector.levels() == pytest.approx(np.linalg.eigvalsh(matrix[inside]), abs=1e-9)


def sectors(length, flavours):
    return [numbers for numbers in product(range(length + 1), repeat=flavours) if sum(numbers) == length]


def twisted_levels(particles, bosons, eigenvalues):
    sector = Sector(particles, bosons)
    shift = sector.shift(eigenvalues)
    closing = sector.one - shift @ sector.swap(0) @ np.linalg.inv(shift)
    return np.linalg.eigvals(sector.open_hamiltonian() + closing)


def assert_same_numbers(found, expected):
    found, expected = (np.sort_complex(np.round(np.asarray(x, complex), 7) + 0) for x in (found, expected))
    assert found == pytest.approx(expected, abs=2e-7)


@pytest.mark.parametrize(
    ("algebra", "bosons", "turns"),
    [
        ("su(2)", 2, ["0", "1/3"]),
        ("su(2)", 2, ["0", "0"]),
        ("su(3)", 3, ["1/5", "1", "1/5"]),
        ("gl(2|1)", 2, ["0", "1/2", "2"]),
        ("gl(1|2)", 1, ["1/3", "1/3", "1/3"]),
        ("gl(2|2)", 2, ["0", "1", "1", "0"]),
    ],
)
def test_a_twisted_spectrum_has_the_levels_of_every_sector(algebra, bosons, turns):
    angles, eigenvalues = [f"{x}*pi" for x in turns], [np.exp(1j * np.pi * float(Fraction(x))) for x in turns]
    expected = {numbers: twisted_levels(numbers, bosons, eigenvalues) for numbers in sectors(4, len(turns))}
    whole = betheq.spectrum(4, algebra, angles=angles, exact=False)
    assert_same_numbers(whole.levels(), np.concatenate(list(expected.values())))
    for numbers in random.Random(1).sample(list(expected), 3):
        sector = betheq.spectrum(4, algebra, angles=angles, particles=numbers, exact=False)
        assert_same_numbers(sector.levels(), expected[numbers])


def test_a_spectrum_off_the_unit_circle_is_complex():
    expected = np.concatenate([twisted_levels(numbers, 2, [1, 2]) for numbers in sectors(5, 2)])
    assert_same_numbers(betheq.spectrum(5, eigenvalues=[1, 2], exact=False).levels(), expected)


@pytest.mark.parametrize("delta", [-1, -0.5, 0, 0.3, 0.5, 1, 2])
@pytest.mark.parametrize("angle", [None, 1])
def test_an_xxz_spectrum(delta, angle):
    expected = [energy for m in range(7) for _, energy in xxz_levels(6, m, delta, angle or 0)]
    assert_same_numbers(betheq.spectrum(6, delta=delta, angles=angle, exact=False).levels(), expected)
    sector = betheq.spectrum(6, delta=delta, angles=angle, particles=(2, 4), momentum=1, exact=False)
    assert_same_numbers(sector.levels(), [energy for k, energy in xxz_levels(6, 4, delta, angle or 0) if k == 1])


@pytest.mark.parametrize("fields", [None, (0, 0), (0.7, 0.45), (1, 1), (0.5, -0.5), (0, 2)], ids=str)
def test_an_open_spectrum(fields):
    expected = np.concatenate([field_levels(5, m, *(fields or (0, 0))) for m in range(6)])
    assert_same_numbers(betheq.spectrum(5, open=True, fields=fields, exact=False).levels(), expected)


def test_free_ends_with_fermions():
    expected = [np.linalg.eigvalsh(Sector(numbers, 2).open_hamiltonian()) for numbers in sectors(4, 3)]
    assert_same_numbers(betheq.spectrum(4, "gl(2|1)", open=True).levels(), np.concatenate(expected))


def test_a_spectrum_is_exact_as_a_whole_or_not_at_all():
    assert all(solutions.exact for solutions in betheq.spectrum(4, angles="pi").values())
    with pytest.warns(betheq.BetheWarning) as notices:
        resonant = betheq.spectrum(4, delta=0)
    assert len(notices) == 1 and not any(solutions.exact for solutions in resonant.values())
    assert len(resonant[4, 0]) == 1 and len(resonant["1,3"]) == 4


@pytest.mark.parametrize(
    ("problem", "levels"),
    [
        (betheq.xxz(6, 3, 0.3), [energy for _, energy in xxz_levels(6, 3, 0.3, 0)]),
        (betheq.xxz(7, 3, 0), [energy for _, energy in xxz_levels(7, 3, 0, 0)]),
        (betheq.open_chain((2, 4), fields=(0.7, 0.45)), field_levels(6, 4, 0.7, 0.45)),
        (betheq.twisted((3, 2), eigenvalues=[1, 2]), twisted_levels((3, 2), 2, [1, 2]).real),
        (betheq.spin_chain(1, 4, 4), np.linalg.eigvalsh(spin_hamiltonian(2, 4)[0])),
        (betheq.spin_chain("1/2", 6, 3), [5 + 13**0.5]),
    ],
    ids=lambda value: str(value) if isinstance(value, betheq.Problem) else "",
)
def test_the_ground_state_of_any_problem_has_the_largest_energy(problem, levels, tmp_path):
    state = betheq.ground_state(problem)
    assert float(state.energy.real) == pytest.approx(max(levels)) and state.digits == 30
    betheq.save(state, tmp_path / "state.json")
    assert betheq.verify(tmp_path / "state.json").energy.overlaps(state.energy)


SPACES = [
    {"spin": 1},
    {"algebra": "gl(2|1)", "angles": [0, "pi/3", 0]},
    {"eigenvalues": [1, "2+i"], "particles": (3, 1)},
    {"delta": "1/2", "angles": "pi"},
    {"open": True},
    {"open": True, "fields": (1, 1)},
]


@pytest.mark.parametrize("suffix", ["json", "h5"])
@pytest.mark.parametrize("options", SPACES, ids=str)
def test_a_spectrum_is_saved_with_its_chain(tmp_path, options, suffix):
    spectrum = betheq.spectrum(4, exact=False, **options)
    spectrum.save(tmp_path / f"s.{suffix}")
    again = betheq.verify(tmp_path / f"s.{suffix}")
    assert again.table() == spectrum.table()
    assert np.array_equal(again.levels(), spectrum.levels())
    assert all(spectrum.export(format) for format in ("csv", "latex", "mathematica", "sympy"))
    assert betheq.plot(again).axes
    assert all(again[key].problem == spectrum[key].problem for key in spectrum)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"spin": -1}, "infinitely many levels"),
        ({"spin": "1/3"}, "needs a spin 1/2, 1"),
        ({"spin": 1, "algebra": "su(3)"}, "belongs to su.2."),
        ({"spin": 1, "particles": (2, 2)}, "2jL = 8"),
        ({"open": True, "angles": [0, 1]}, "--twist.*--open.*no closing bond"),
        ({"open": True, "delta": 2}, "open XXZ chain is not built"),
        ({"spin": 1, "delta": 2}, "spin 1/2 only"),
        ({"fields": (1, 2)}, "add open=True"),
        ({"delta": 2, "angles": [1, 2]}, "one twist angle"),
        ({"delta": 2, "algebra": "su(3)"}, "belongs to su.2."),
        ({"open": True, "momentum": 0}, "no momentum"),
    ],
)
def test_a_spectrum_that_does_not_exist_is_refused(options, cause):
    with pytest.raises(betheq.InputError, match=cause):
        betheq.spectrum(4, **options)
