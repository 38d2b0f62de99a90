"""The closed form for no magnon or one, against continuation on short chains and explicit matrices on long ones."""

import numpy as np
import pytest
from flint import acb
from helpers import same

import betheq
from betheq import open_chain, spin_chain, twisted, xxz

SHORT = [
    *(xxz(6, magnons, delta, angle) for magnons in (0, 1, 5, 6) for delta, angle in [(0.3, 0), (-2, "pi/2")]),
    xxz(5, 1, 0.3),
    xxz(5, 4, -0.6, 7),
    xxz(7, 1, 1, "pi"),
    *(open_chain(spins, fields=(0.7, 0.45)) for spins in [(5, 0), (5, 1), (1, 4), (0, 5)]),
    *(open_chain((6, 1), fields=fields) for fields in [(3, 3), (0.3, -0.3), (-0.4, -5), (0, -2), (-1, -0.5)]),
    open_chain((6,)),
    open_chain((6, 1)),
    spin_chain(1, 5, 0),
    spin_chain("3/2", 5, 1),
    *(twisted(particles, angles=["pi"]) for particles in [(6, 0), (0, 6), (5, 1), (1, 5)]),
    twisted((5, 1), angles=[7, -1]),
    twisted((1, 4), eigenvalues=["i", "(3+4i)/5"]),
    twisted((0, 4, 1), angles=[0, 1, 2.5], algebra="su(2|1)"),
    twisted((4, 0, 1), angles=[0, "2*pi", "pi/2"]),
]


def assert_same_polynomial(found, wanted):
    assert all(same(acb(found[n]), acb(wanted[n])) for n in range(max(found.length(), wanted.length())))


@pytest.mark.filterwarnings("ignore:.*certified decimals")
@pytest.mark.parametrize("problem", SHORT, ids=str)
def test_the_closed_form_is_what_continuation_finds(problem, tmp_path):
    found, wanted = (betheq.solve(problem, method=method) for method in ("closed form", "continuation"))
    assert (found.method, found.exact) == ("closed form", wanted.exact)
    for state, other in zip(found, wanted, strict=True):
        assert (state.tableau, state.momentum, state.singular) == (other.tableau, other.momentum, other.singular)
        assert same(state.energy, other.energy) and state.quantum_numbers == other.quantum_numbers
        np.testing.assert_allclose(state.roots_float(), other.roots_float(), atol=1e-12)
    state, other = found[-1], wanted[-1]
    assert_same_polynomial(state.transfer(), other.transfer())
    assert len(state.bethe_roots()) == len(other.bethe_roots())
    try:
        functions = other.q_system(2, 0)
    except betheq.InputError:
        functions = {}
    for key, q in functions.items():
        assert_same_polynomial(state.q_system(2, 0)[key], q)
    if found.exact:
        assert found.energy_polynomial() == wanted.energy_polynomial()
        assert found.sum(lambda orbit: orbit.q()[0] ** 2) == wanted.sum(lambda orbit: orbit.q()[0] ** 2)
        assert found.sum(lambda orbit: orbit.transfer()[1][0]) == wanted.sum(lambda orbit: orbit.transfer()[1][0])
    for name in ("result.json", "result.h5"):
        found.save(tmp_path / name)
        assert betheq.verify(tmp_path / name).export("json") == found.export("json")


def hopping(length, diagonal, closing=0):
    matrix = np.diag(np.array(diagonal, complex)) - np.eye(length, k=1) - np.eye(length, k=-1)
    matrix[0, -1], matrix[-1, 0] = -closing, -np.conj(closing)
    return np.linalg.eigvalsh(matrix)


@pytest.mark.filterwarnings("ignore:.*certified decimals")
@pytest.mark.parametrize(
    ("problem", "levels"),
    [
        (xxz(60, 1, 0.3), hopping(60, [0.6] * 60, 1)),
        (xxz(101, 100, -2, 1), hopping(101, [-4] * 101, np.exp(1j))),
        (xxz(100, 0, 0.5), [0]),
        (open_chain((99, 1)), hopping(100, [1, *[2] * 98, 1])[1:]),
        (open_chain((79, 1), fields=(3, 3)), hopping(80, [4, *[2] * 78, 4])),
        (open_chain((1, 79), fields=(0.7, -4)), hopping(80, [0.3, *[2] * 78, 5]) - 3.3),
        (open_chain((0, 100), fields=(0.7, 0.45)), [1.15]),
        (twisted((99, 1), angles=[1]), hopping(100, [2] * 100, np.exp(1j))),
        (twisted((1, 59), angles=["pi"]), hopping(60, [2] * 60, -1)),
        (spin_chain(1, 100, 1), hopping(100, [2] * 100, 1)[1:] / 2),
    ],
    ids=lambda value: str(value) if isinstance(value, betheq.Problem) else "",
)
def test_long_chains(problem, levels):
    solutions = betheq.solve(problem)
    assert solutions.method == "closed form"
    np.testing.assert_allclose(solutions.energies, levels, atol=1e-11)
    assert betheq.ground_state(problem).energy_float == pytest.approx(levels[-1])
