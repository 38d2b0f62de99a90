"""The open chain against explicit matrices and published values."""

import numpy as np
import pytest
from helpers import assert_same_points, slow, tiny, tracker
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import diagrams
from oracles.boundaries import Sector, eigenvalues_on, free_end_energies

import betheq
from betheq import InputError, open_chain
from betheq._engine.solve import solve_label


def numeric(diagram):
    return betheq.solve(open_chain(diagram), exact=False, workers=1)


@pytest.mark.parametrize("diagram", [*diagrams(range(1, 7)), (5, 4), *slow(diagrams(range(7, 10)))], ids=str)
def test_every_diagram(diagram):
    solutions, wanted = betheq.solve(open_chain(diagram), workers=1), free_end_energies(diagram)
    assert solutions.exact and solutions.momenta is None
    np.testing.assert_allclose(solutions.energies, wanted, atol=1e-10)
    assert float(sum(orbit.energy.trace() for orbit in solutions.orbits)) == pytest.approx(wanted.sum())


@pytest.mark.parametrize(("diagram", "spin_energy"), [((6, 6), -5.1420906328405334), ((7, 5), -4.8611479370363808)])
def test_published_energies(diagram, spin_energy):
    """The ground state and the lowest triplet of Σ S·S at L = 12, from Uni20-dev/bethe."""
    assert numeric(diagram).energies[-1] == pytest.approx(11 / 2 - 2 * spin_energy, abs=1e-13)


def test_the_published_ground_state_of_twenty_sites():
    """Of Σ σ·σ, from VarBench."""
    state = solve_label(tracker(open_chain((10, 10))), [0, 1] * 10, digits=20)
    assert float(state.energy.number(0)) == pytest.approx((19 + 34.72989333759587) / 2, abs=1e-11)


@pytest.mark.parametrize(
    ("diagram", "particles", "bosons"), [((3, 2), (3, 2), 2), ((2, 1, 1), (2, 1, 1), 3), ((3, 1, 1), (3, 2), 1)]
)
def test_the_double_row_transfer_matrix(diagram, particles, bosons):
    sector, u, sites = Sector(particles, bosons), 0.3 + 0.2j, list(range(sum(diagram)))
    matrix = sector.transfer([1] * len(particles), [(site, u) for site in sites[::-1] + sites])
    wanted = eigenvalues_on(sector.highest_weights([range(len(particles))]), matrix)
    found = [complex(state.transfer(bosons, len(particles) - bosons)(u)) for state in numeric(diagram)]
    assert_same_points(found, wanted)


def test_the_textbook_equations():
    for state in numeric((4, 3)):
        roots = np.array([complex(u) for u in state.roots()])
        u = roots[roots.real + 1e-3 * roots.imag > 0]
        assert len(u) == 3 and not state.singular and np.sum(1 / (u**2 + 0.25)) == pytest.approx(float(state.energy))
        for k, x in enumerate(u):
            others = np.concatenate([np.delete(u, k), -np.delete(u, k)])
            assert ((x + 0.5j) / (x - 0.5j)) ** 14 == pytest.approx(np.prod((x - others + 1j) / (x - others - 1j)))


@settings(max_examples=10)
@given(st.sampled_from(diagrams([5, 6])), st.permutations("as" * 6))
def test_the_nested_equations_hold_on_any_path(diagram, steps):
    levels = numeric(diagram)[-1].bethe_roots("".join(steps))
    assert all(x is None or tiny(x) for level in levels for x in level.residuals)
    assert all(
        len(level.roots) == 2 * sum(max(0, row - level.vertex[1]) for row in diagram[level.vertex[0] :])
        for level in levels
    )


def test_spins_have_one_bond_less():
    """Two spins in a singlet have S·S = −3/4."""
    assert "-0.75" in numeric((1, 1)).table(hamiltonian="S.S")


def test_fields_that_vanish():
    assert open_chain("3,2", fields=(0, 0.0)) == open_chain((3, 2))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: betheq.solve(open_chain((2, 1)), momentum=0), "open chain has no momentum"),
        (lambda: betheq.solve(open_chain((2, 1)), inhomogeneities="0,1,2"), "not built"),
        (lambda: betheq.equations(open_chain((2, 1))), "does not cover"),
        (lambda: open_chain((1, 2)), "must not increase"),
        (lambda: numeric((2, 1))[0].q_system(2, 0), "not worked out"),
        (lambda: numeric((2, 1, 1)).table(hamiltonian="S.S"), "at most two rows"),
        (lambda: numeric((100, 100)), "limit"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()
