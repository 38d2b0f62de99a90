"""Twisted chains against explicit matrices."""

import math
from itertools import product

import numpy as np
import pytest
from helpers import assert_same_points, high_precision, same, slow, tiny, tracker
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles.boundaries import Sector, eigenvalues_on

import betheq
from betheq import InputError, twisted
from betheq._api.covers import uncovered
from betheq._engine.solve import TrackTask, solve_label

ANGLES = [0.3, -1.1, 2.5, 7.9]


def numeric(problem, **options):
    return betheq.solve(problem, exact=False, workers=1, **options)


def chain(particles, bosons, **twists):
    return twisted(particles, algebra=f"gl({bosons}|{len(particles) - bosons})", **twists)


def assert_levels(solutions, particles, bosons, angles):
    wanted = Sector(particles, bosons).twisted_levels(angles)
    assert_same_points([(state.momentum, complex(state.energy)) for state in solutions], wanted)
    for k in range(sum(particles)):
        assert betheq.count(solutions.problem, momentum=k) == sum(level[0] == k for level in wanted)


def residuals(state, path=None):
    return [x for level in state.bethe_roots(path) for x in level.residuals]


SAMPLE = [(2, 0, 1), (2, 0, 2), (2, 0, 7), (1, 1, 6), (0, 2, 4), (3, 0, 4), (2, 1, 4), (2, 2, 3)]
LONGEST = {(2, 0): 10, (1, 1): 10, (3, 0): 7, (2, 1): 7, (2, 2): 6}
WHOLE_RANGE = [(*ranks, length) for ranks, longest in LONGEST.items() for length in range(1, longest + 1)]


@pytest.mark.parametrize("space", [*SAMPLE, *slow(space for space in WHOLE_RANGE if space not in SAMPLE)], ids=str)
def test_every_sector(space):
    bosons, fermions, length = space
    angles = ANGLES[: bosons + fermions]
    for particles in product(range(length + 1), repeat=len(angles)):
        if sum(particles) == length:
            assert_levels(numeric(chain(particles, bosons, angles=angles)), particles, bosons, angles)


@pytest.mark.parametrize(
    ("particles", "bosons", "angles"),
    [
        ((2, 3, 1), 3, [1, 1, 0]),
        ((2, 1, 1, 1), 2, [0, 1, 0, 1]),
        ((3, 0, 2), 2, [2, 2, 2]),
        ((1, 2, 2), 1, [0, 1, 1]),
        ((3, 3), 2, [0, 1e-3]),
        ((2, 2), 2, [0, 1e-12]),
        ((2, 1, 1), 2, [0, 1e-4, -1e-4]),
    ],
)
def test_equal_and_close_twists(particles, bosons, angles):
    solutions = numeric(chain(particles, bosons, angles=angles))
    assert_levels(solutions, particles, bosons, angles)
    assert all(map(tiny, residuals(solutions[-1])))


@settings(max_examples=12)
@given(st.data())
def test_seeded_chains(data):
    particles = data.draw(st.lists(st.integers(0, 2), min_size=2, max_size=3).filter(any))
    bosons = data.draw(st.integers(0, len(particles)))
    sixths = data.draw(
        st.lists(st.integers(-15, 15), min_size=len(particles), max_size=len(particles), unique_by=lambda n: n % 12)
    )
    solutions = numeric(chain(particles, bosons, angles=[f"{n}*pi/6" for n in sixths]))
    assert_levels(solutions, particles, bosons, [n * math.pi / 6 for n in sixths])


@pytest.mark.parametrize(
    ("particles", "bosons", "eigenvalues"),
    [((3, 3), 2, [1, 2]), ((3, 3), 2, [2, 0.5]), ((2, 2, 1), 2, [1, -2 + 1j, -1j]), ((2, 1, 2), 3, [-3, 1, -3])],
)
def test_eigenvalues_off_the_unit_circle(particles, bosons, eigenvalues):
    solutions = numeric(chain(particles, bosons, eigenvalues=eigenvalues))
    angles = np.angle(eigenvalues) % math.tau - 1j * np.log(np.abs(eigenvalues))
    assert_levels(solutions, particles, bosons, angles)
    assert solutions.energies.dtype == complex and solutions[0].tableau is None
    assert (np.diff(solutions.energies.real) > -1e-12).all()
    assert all(map(tiny, residuals(solutions[-1])))


def test_the_published_ground_state_at_twist_pi():
    """From VarBench, whose t-V chain of 32 sites at V = 2 this is."""
    state = solve_label(tracker(twisted((16, 16), angles=[0, "pi"])), [0, 1] * 16, digits=20)
    assert float(state.energy.number(0)) == pytest.approx(44.32869972364372, abs=1e-11)


def test_a_double_solution_gives_no_partial_result():
    with pytest.raises(betheq.ComputationError, match="could not separate"):
        numeric(twisted((2, 2), eigenvalues=[1, 4]))


def test_no_twist_is_the_periodic_chain():
    periodic = betheq.solve((3, 1, 1)).problem
    assert twisted((1, 3, 1)) == twisted("3|2", angles=[0, 0]) == twisted((3, 1, 1), eigenvalues=[1, 1, 1]) == periodic


def test_a_whole_turn_only_renames_the_momenta():
    turned, periodic = betheq.solve(twisted((4, 2), angles=[0, "2*pi"])), betheq.solve((4, 2))
    for state in turned:
        (twin,) = (other for other in periodic if other.tableau == state.tableau)
        assert same(state.energy, twin.energy) and state.momentum == (twin.momentum - 2) % 6
        assert state.singular == twin.singular and all(map(same, state.q().coeffs(), twin.q().coeffs()))


@pytest.mark.parametrize("thetas", [[0, 0, 0, 0], [0, 0.5, -1, 2], [0, 0.25j, 1 - 0.5j, 2]])
@pytest.mark.parametrize(
    ("particles", "bosons", "eigenvalues"), [((2, 2), 2, [1j, -1]), ((2, 1, 1), 2, [2, 1j, 2]), ((0, 4), 1, [1, 3])]
)
def test_the_transfer_matrix(particles, bosons, eigenvalues, thetas):
    solutions = numeric(chain(particles, bosons, eigenvalues=eigenvalues), inhomogeneities=thetas)
    sector, u = Sector(particles, bosons), 0.3 + 0.2j
    basis = sector.highest_weights(sector.symmetric_classes(-1j * np.log(np.array(eigenvalues, complex))))
    matrix = sector.transfer(eigenvalues, [(site, u - theta) for site, theta in enumerate(thetas)])
    assert_same_points([complex(state.transfer()(u)) for state in solutions], eigenvalues_on(basis, matrix))


@pytest.mark.parametrize(
    ("particles", "angles"), [((2, 1, 1, 1), ANGLES), ((0, 2, 0, 2), ANGLES), ((3, 2, 1, 1), [1, 1, 1, 2])]
)
def test_the_nested_equations_hold_on_every_path(particles, angles):
    state = numeric(chain(particles, 2, angles=angles), momentum=1)[-1]
    for path in ("aass", "asas", "assa", "saas", "sasa", "ssaa"):
        found = residuals(state, path)
        assert found and all(map(tiny, found))


def test_the_roots_give_energy_and_momentum():
    for state in numeric(twisted((2, 3), angles=[0.4, 1.5])):
        u = np.array(list(map(complex, state.roots())))
        shift = np.exp(0.4j) * np.prod((u - 0.5j) / (u + 0.5j))
        assert len(u) == 3 and np.sum(1 / (u**2 + 0.25)) == pytest.approx(float(state.energy))
        assert shift == pytest.approx(np.exp(1j * (math.tau * state.momentum + 2 * 0.4 + 3 * 1.5) / 5))


def test_the_two_q_functions_satisfy_the_wronskian_relation():
    system = numeric(twisted((3, 2), angles=[0, 1]))[0].q_system(2, 0)
    q, p = (np.polynomial.Polynomial(list(map(complex, system[(a,), ()].coeffs()))) for a in (1, 2))
    u, w = 0.7, np.exp(0.5j)
    assert w * p(u + 0.5j) * q(u - 0.5j) - p(u - 0.5j) * q(u + 0.5j) / w == pytest.approx((w - 1 / w) * u**5)


def test_one_sector_tracks_its_own_labels_only(monkeypatch):
    problem = twisted((5, 3), angles=[7, -1])
    whole, tracked, track = numeric(problem), [], betheq._engine.solve.track
    monkeypatch.setattr("betheq._engine.solve.track", lambda *args: tracked.append(len(args[1])) or track(*args))
    sector = numeric(problem, momentum=3)
    assert tracked == [len(sector)] == [7]
    np.testing.assert_array_equal(sector.energies, whole.energies[whole.momenta == 3])


@pytest.mark.parametrize(
    ("particles", "twists", "angles"),
    [
        ((4, 2), {"angles": [0, "pi"]}, [0, math.pi]),
        ((2, 2, 1), {"angles": [1, "1+pi/2", "1-pi"]}, [1, 1 + math.pi / 2, 1 - math.pi]),
        ((3, 3), {"eigenvalues": [1, "(3+4i)/5"]}, [0, math.atan2(4, 3)]),
        ((2, 2), {"eigenvalues": ["(-3+4i)/5", "(-3-4i)/5"]}, [math.atan2(4, -3), math.tau - math.atan2(4, -3)]),
    ],
)
def test_exact_orbits(particles, twists, angles):
    problem = twisted(particles, **twists)
    solutions = betheq.solve(problem)
    assert solutions.exact and sum(orbit.degree for orbit in solutions.orbits) == len(solutions)
    assert_levels(solutions, particles, len(particles), angles)
    assert float(sum(orbit.energy.trace() for orbit in solutions.orbits)) == pytest.approx(solutions.energies.sum())
    with high_precision():
        for state in solutions[::4]:
            exact = [c.power_basis() for c in state.orbit.q()]
            values = [sum(x * state.refine(80).theta ** n for n, x in enumerate(c.coeffs())) for c in exact]
            assert all(tiny(x - y, 20) for x, y in zip(values, state.q().coeffs(), strict=True))
    assert betheq.verify(betheq.solve(problem, momentum=1)).exact


@pytest.mark.parametrize("exact", [True, False])
def test_the_singular_flag_at_twist_pi(exact):
    solutions = betheq.solve(twisted((2, 4), angles=[0, "pi"]), exact=exact)
    flags = [any(abs(complex(u) - 0.5j) < 1e-12 for u in state.roots()) for state in solutions]
    assert any(flags) and [state.singular for state in solutions] == flags


@pytest.mark.parametrize(
    ("twists", "thetas", "reason"),
    [
        ({"angles": [0, "2*pi/3"]}, None, "ratios of the twists"),
        ({"eigenvalues": [1, 2]}, None, "ratios of the twists"),
        ({"angles": [0, "pi"]}, "0,i/3,1", "conjugate pairs"),
        ({"angles": [1, "1+pi"]}, "0,2,1", "common phase"),
    ],
)
def test_the_notice_where_there_is_no_exact_form(twists, thetas, reason):
    with pytest.warns(betheq.BetheWarning, match=reason):
        assert not betheq.solve(twisted((2, 1), **twists), inhomogeneities=thetas).exact


def test_counts_come_at_once():
    problem = twisted((600, 400), angles=[0, 1])
    assert betheq.count(problem) == math.comb(1000, 400)
    assert betheq.count(twisted((600, 401), angles=[0, 1]), momentum=5) * 1001 == math.comb(1001, 401)
    with pytest.raises(InputError, match="limit"):
        numeric(problem)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: twisted((2, 1), angles=[0, 1, 2]), "one for each flavour"),
        (lambda: twisted((2, 1), angles=[0, 1], eigenvalues=[1, 2]), "leave one of them out"),
        (lambda: twisted((2, 1), eigenvalues=[1, 0]), "eigenvalue is 0"),
        (lambda: twisted((2, -1), angles=[0, 1]), "must not be negative"),
        (lambda: twisted((0, 0), angles=[0, 1]), "length from 1"),
        (lambda: twisted((2, 1), angles=[0, 1], algebra="su(3)"), "do not fit"),
        (lambda: twisted("2|1", angles=[0, 1], algebra="su(2)"), "do not fit"),
        (lambda: twisted("1|2,2", angles=[1, 1, 1]), "no highest weight"),
        (lambda: betheq.equations(twisted((2, 1), angles=[0, 1])), "does not cover"),
        (lambda: numeric(twisted((2, 1), angles=[0, 1]), method="elimination"), "does not cover"),
        (lambda: numeric(twisted((4, 4), angles=[0, "1e-60"])), "too close"),
        (lambda: numeric(twisted((2, 1), angles=[0, 1]))[0].q(3), "not a vertex"),
        (lambda: numeric(twisted((2, 1), angles=[0, 1]))[0].bethe_roots("a"), "particles are left"),
        (lambda: numeric(twisted((2, 1), angles=[0, 1]))[0].transfer(3), "leave n and m out"),
        (lambda: numeric(twisted((2, 1, 1), angles=[0, 0, 1]))[0].q_system(3, 0), "not worked out"),
        (lambda: betheq.solve(twisted((2, 1), angles=[1, "1+pi"])).orbits[0].transfer(), "common phase"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_a_rounded_phase_gets_a_warning():
    with pytest.warns(betheq.BetheWarning, match="just off the unit circle"):
        twisted((2, 1), eigenvalues=[1, np.exp(1j)])


@pytest.mark.parametrize(("half", "angles"), [(1, [0, 1]), (3, [7, -2]), (4, [0, 1]), (4, [0.5, 5])])
def test_a_mirror_image_is_the_state_of_its_label(half, angles):
    """Half of these states are never tracked."""
    solutions = numeric(twisted((half, half), angles=angles))
    assert_levels(solutions, (half, half), 2, angles)
    family = tracker(solutions.problem)
    arrays = uncovered(solutions).source.arrays
    tracked = TrackTask({family: arrays.labels}, 30, 0).run()[family]
    assert family.mirror is not None and len(tracked) == len(arrays)
    np.testing.assert_allclose(tracked.points.rough()[0], arrays.points.rough()[0], atol=1e-12)
