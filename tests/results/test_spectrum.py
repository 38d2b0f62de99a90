"""Whole spectra, and exact sums over them."""

from fractions import Fraction

import numpy as np
import oracles
import pytest
from flint import fmpq
from helpers import solved

import betheq


@pytest.mark.parametrize(
    ("algebra", "n", "m", "length"),
    [
        ("su(2)", 2, 0, 8),
        ("SU(3)", 3, 0, 6),
        ("gl(1|1)", 1, 1, 7),
        ("gl(2|1)", 2, 1, 5),
        ("gl(2|2)", 2, 2, 4),
        ("su(2|3)", 2, 3, 4),
        ("su2", 2, 0, 2),
    ],
)
def test_the_multiplets_rebuild_the_whole_spectrum(algebra, n, m, length):
    spectrum = betheq.spectrum(length, algebra)
    assert sum(len(spectrum[d]) * spectrum.dimensions[d] for d in spectrum) == (n + m) ** length
    np.testing.assert_allclose(
        spectrum.levels(), np.linalg.eigvalsh(oracles.graded_hamiltonian(length, n, m)), atol=1e-10
    )


@pytest.mark.parametrize(
    ("n", "m", "particles"), [(2, 0, (2, 4)), (3, 0, (2, 2, 2)), (2, 1, (2, 1, 3)), (1, 2, (0, 3, 2))]
)
def test_particle_numbers_select_every_diagram_with_that_weight(n, m, particles):
    spectrum = betheq.spectrum(sum(particles), f"gl({n}|{m})", particles=particles, exact=False)
    wanted = np.linalg.eigvalsh(oracles.graded_hamiltonian(sum(particles), n, m, particles))
    np.testing.assert_allclose(spectrum.levels(), wanted, atol=1e-10)


def test_exact_traces_of_powers_of_h():
    spectrum, matrix = betheq.spectrum(8), oracles.graded_hamiltonian(8, 2, 0)
    for n in range(5):
        total = sum(spectrum.dimensions[d] * spectrum[d].sum(lambda orbit, n=n: orbit.energy**n) for d in spectrum)
        assert total == int(np.trace(np.linalg.matrix_power(matrix, n)))


def test_a_rational_function_of_energy_and_coefficients():
    total = solved((5, 3)).sum(lambda orbit: (orbit.q()[1] + Fraction(1, 2)) / orbit.energy + orbit.q(0, 1)[2] ** 2)
    wanted = sum((s.q()[1] + 0.5) / s.energy + s.q(0, 1)[2] * s.q(0, 1)[2] for s in solved((5, 3)))
    assert isinstance(total, fmpq) and wanted.contains(total) and wanted.rad() < 1e-10
    with pytest.raises(betheq.InputError, match="pole"):
        solved((3, 1)).sum(lambda orbit: 1 / (orbit.energy - 4))
    with pytest.raises(betheq.InputError, match="exact"):
        solved((3, 1), exact=False).sum(lambda orbit: 1)


def test_a_spectrum_holds_the_solutions_of_its_diagrams():
    spectrum = betheq.spectrum(6, "su(3)")
    assert spectrum["3,2,1"].export("json") == solved((3, 2, 1)).export("json")
    assert (2, 2, 1, 1) not in spectrum and len(spectrum) == 7


def test_sl_is_not_taken_for_a_compact_algebra():
    with pytest.raises(betheq.InputError, match="non-compact"):
        betheq.spectrum(4, "sl(2)")


def test_exact_answers_in_one_sector():
    one, two = (betheq.solve((4, 2), momentum=k) for k in (1, 2))
    assert one.sum(lambda orbit: orbit.energy) == 5 and two.energy_polynomial().coeffs() == [8, -7, 1]
    with pytest.raises(betheq.InputError, match="need not be rational"):
        betheq.solve((4, 1), momentum=1).energy_polynomial()


def test_states_are_chosen_by_a_mask():
    solutions = betheq.solve((4, 2))
    assert solutions[solutions.energies > 5.5] == solutions[[6, 7, 8]] == solutions[6:]


def test_momenta_stand_beside_the_energies():
    solutions = solved((4, 2))
    assert solutions.momenta.dtype == np.int64 and solutions.momenta.tolist() == [s.momentum for s in solutions]
    assert solutions.energies[solutions.momenta == 0].tolist() == solved((4, 2), momentum=0).energies.tolist()
    solutions.momenta[:] = 5  # a copy
    assert solutions.momenta[-1] == 0
    assert solved((5, 1), momentum=0).momenta.shape == (0,)
    assert solved((2, 1), inhomogeneities="0,1,3").momenta is None
