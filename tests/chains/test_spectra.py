"""Whole spectra of every family, against explicit matrices."""

import numpy as np
import pytest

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


SPACES = [{"spin": 1}]


@pytest.mark.parametrize("suffix", ["json", "h5"])
@pytest.mark.parametrize("options", SPACES, ids=str)
def test_a_spectrum_is_saved_with_its_chain(tmp_path, options, suffix):
    spectrum = betheq.spectrum(4, exact=False, **options)
    spectrum.save(tmp_path / f"s.{suffix}")
    again = betheq.verify(tmp_path / f"s.{suffix}")
    assert again.table() == spectrum.table()
    assert np.array_equal(again.levels(), spectrum.levels())
    assert all(again[key].problem == spectrum[key].problem for key in spectrum)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"spin": -1}, "infinitely many levels"),
        ({"spin": "1/3"}, "needs a spin 1/2, 1"),
        ({"spin": 1, "algebra": "su(3)"}, "belongs to su.2."),
        ({"spin": 1, "particles": (2, 2)}, "2jL = 8"),
    ],
)
def test_a_spectrum_that_does_not_exist_is_refused(options, cause):
    with pytest.raises(betheq.InputError, match=cause):
        betheq.spectrum(4, **options)
