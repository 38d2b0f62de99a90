"""The solver in the Bethe roots, against continuation, explicit matrices and published values."""

import json
import pickle
import random
from fractions import Fraction
from math import comb, pi

import numpy as np
import pytest
from flint import acb, arb
from helpers import FIXTURES, assert_same_points, high_precision, same, slow, solved
from hypothesis import given
from hypothesis import strategies as st
from oracles import permutation_spectrum

import betheq
from betheq import ComputationError, InputError, from_quantum_numbers, ground_state, open_chain, spin_chain, twisted
from betheq._api.covers import uncovered
from betheq._combinatorics.tableau import to_tableau
from betheq._engine.solve import LostPathsError, solve_label
from betheq._families.registry import chain_of
from betheq._jobs.files import digest
from betheq._qsystem.problem import read_problem
from betheq._systems.strings import solver as root_solver

pytestmark = pytest.mark.filterwarnings("ignore::betheq.BetheWarning")


def both(problem, **options):
    methods = ("roots", "continuation")
    return [betheq.solve(problem, method=method, exact=False, workers=1, **options) for method in methods]


def assert_same_states(problem, **options):
    """With the same labels, in the same order."""
    ours, theirs = both(problem, **options)
    first, second = (uncovered(result).source.arrays for result in (ours, theirs))
    if not first.has_labels:
        assert_same_points(*((1 / (result.roots() - 0.37 - 0.26j)).sum(axis=1) for result in (ours, theirs)))
        return
    for part in ("labels", "momentum", "singular"):
        assert np.array_equal(getattr(first, part), getattr(second, part))
    np.testing.assert_allclose(*(np.sort(result.roots().real) for result in (ours, theirs)), atol=1e-12)
    np.testing.assert_allclose(*(np.sort(result.roots().imag) for result in (ours, theirs)), atol=1e-12)


def random_tableau(first, second, seed):
    """Uniformly, by the hook length formula."""
    chance, word = random.Random(seed), []
    while first + second:
        word.append(int(chance.random() < second * (first - second + 2) / ((first + second) * (first - second + 1))))
        first, second = first - 1 + word[-1], second - word[-1]
    return to_tableau(word[::-1])


def method_of(state):
    return json.loads(state.export("json")).get("method")


@pytest.mark.parametrize("length", [2, 3, 6, 9, 12, *slow(range(13, 21))])
def test_each_tableau_names_the_state_of_continuation(length):
    for magnons in range(1, length // 2 + 1):
        assert_same_states((length - magnons, magnons))


@pytest.mark.parametrize("seed", [*range(4), *slow(range(4, 60))])
def test_the_other_chains_have_the_states_of_continuation(seed):
    chance = random.Random(seed)
    length = chance.randint(4, 9 if seed < 4 else 12)
    magnons, down = chance.randint(1, length // 2), chance.randint(1, length - 1)
    diagram, angles = (length - magnons, magnons), [round(chance.uniform(-9, 9), 2) for _ in range(2)]
    places = [Fraction(chance.randint(-20, 20), chance.choice([1, 7, 40])) for _ in range(length)]
    assert_same_states(open_chain(diagram))
    assert_same_states(twisted((length - down, down), angles=angles))
    assert_same_states(twisted((length - down, down), angles=angles), inhomogeneities=places)
    assert_same_states(diagram, inhomogeneities=places)
    assert_same_states(diagram, inhomogeneities=[f"{place}{chance.randint(-4, 4):+}i/11" for place in places])


@pytest.mark.parametrize("problem", [(4, 3, 2), (3, 2, 2, 1), spin_chain(1, 6, 5), spin_chain("3/2", 4, 5)], ids=str)
def test_single_states_of_more_levels_and_higher_spins(problem):
    states, found = solved(problem, exact=False, workers=1), 0
    solver = chain_of(states.problem).solver("roots")
    for state in states[:: 1 + len(states) // 40]:
        try:
            ours = solve_label(solver, solver.labelling.read_label(state.tableau), 30)
        except LostPathsError:
            assert state.singular or state.momentum in (0, states.problem.length / 2) or len(states.problem.diagram) > 2
            continue
        assert same(ours.energy.number(0), state.energy) and ours.momentum[0] == state.momentum
        found += 1
    assert found > min(len(states), 30) // 2


def test_against_the_explicit_hamiltonian():
    found = betheq.solve((6, 4), method="roots", workers=1)
    assert_same_points([(state.momentum, state.energy_float) for state in found], permutation_spectrum((6, 4)))


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        ((5, 1), {}),
        ((5, 3), {}),
        ((4, 4), {"momentum": 1}),
        ((3, 2), {"inhomogeneities": "0,1/2,1,3,-2"}),
        ((3, 2), {"inhomogeneities": "0,1+i/3,1-i/3,3,-2"}),
        (twisted((2, 3), angles=["pi/2"]), {}),
        (twisted((3, 3), angles=["pi", 0]), {}),
        (open_chain((4, 3)), {}),
        (open_chain((4, 1)), {}),
    ],
    ids=str,
)
def test_the_orbits_are_those_of_continuation(problem, options):
    ours, theirs = (betheq.solve(problem, method=m, workers=1, **options) for m in ("roots", "continuation"))
    assert betheq.verify(ours, workers=1).method == "roots"
    assert sorted(str(orbit.polynomial) for orbit in ours.orbits) == sorted(str(o.polynomial) for o in theirs.orbits)
    if ours[0].tableau is not None:
        assert all(same(x.theta, y.theta) and x.orbit.degree == y.orbit.degree for x, y in zip(ours, theirs))


@pytest.mark.parametrize("diagram", [(37, 3), *slow([(97, 3), (56, 4), (12, 12)])], ids=str)
def test_a_large_set_has_the_trace_of_h_and_the_count_of_each_sector(diagram):
    found, length, magnons = betheq.solve(diagram, exact=False, digits=15), sum(diagram), diagram[1]
    assert found.method == "roots"
    # On M spins down, 1 − P has the trace 2 C(L − 2, M − 1).
    trace = 2 * length * (comb(length - 2, magnons - 1) - comb(length - 2, magnons - 2))
    assert found.energies.sum() == pytest.approx(trace, rel=1e-12)
    assert np.bincount(found.momenta).tolist() == [betheq.count(diagram, momentum=k) for k in range(length)]


def test_published_string_deviations():
    """From Uni20-dev/bethe, and robhagemans/bethe-solver."""
    state = from_quantum_numbers((9, 7), {1: [-4, -3, -2, 1, 4], 2: [0]})
    (deviation,) = state.deviations()
    assert complex(deviation) == pytest.approx(2j * -7.5631828203834194e-12, rel=1e-14)
    reals = [Fraction(n, 2) for n in range(-63, 64, 2) if n not in (55, 61)]
    state = from_quantum_numbers((64, 64), {1: reals, 2: [0]})
    assert state.energy_float == pytest.approx(176.5391019013, abs=1e-9)
    assert state.roots_float()[state.roots_float().imag > 0].real == pytest.approx([0.8910079], abs=1e-7)


@pytest.mark.parametrize(("spin", "central_charge"), [(1, 3 / 2), (Fraction(3, 2), 9 / 5)], ids=str)
def test_the_central_charges_of_higher_spins(spin, central_charge):
    """E/L = e + (π c v/6)/L², and the magnons of this Hamiltonian have v = π at every spin."""
    lengths = np.array([64, 128])
    densities = [ground_state(spin_chain(spin, n, int(spin * n))).energy_float / n for n in lengths.tolist()]
    slope = np.diff(densities)[0] / np.diff(1.0 / lengths**2)[0]
    assert 6 * slope / (pi * pi) == pytest.approx(central_charge, rel=0.01)


@pytest.mark.parametrize(("spin", "length"), [(1, 2), (1, 4), (1, 6), ("3/2", 4), (2, 4)], ids=str)
def test_the_rule_for_the_lowest_triplet(spin, length):
    problem = spin_chain(spin, length, int(Fraction(spin) * length) - 1)
    labelling = chain_of(problem).labelling
    assert solved(problem, exact=False)[-1].tableau == labelling.tableau(labelling.ground_label())


@pytest.mark.parametrize(
    ("diagram", "numbers", "energy"),
    [((96, 4), "0,3:0", 16 / 3), ((196, 4), "0,3:0", 16 / 3), ((54, 6), "2:0,4:0", 3), ((91, 9), "0,3:0,5:0", 92 / 15)],
)
def test_strings_with_a_common_centre(diagram, numbers, energy, tmp_path):
    """An exact string of length n at 0 has E = 4/n."""
    state = from_quantum_numbers(diagram, numbers)
    state.save(tmp_path / "state.json")
    assert betheq.verify(tmp_path / "state.json").refine(60).energy_float == pytest.approx(energy, abs=1e-12)


@pytest.mark.parametrize("half", [50, *slow([200, 500])])
def test_a_random_tableau_of_a_long_chain(half):
    tableau = random_tableau(half, half, seed=half)
    state = betheq.verify(betheq.state(tableau))
    roots = state.roots_float()
    assert method_of(state) == "roots" and state.tableau == tableau
    assert (1 / (roots**2 + 0.25)).sum() == pytest.approx(state.energy_float, rel=1e-7)


def test_deviations_are_those_of_the_roots_at_many_digits():
    state = from_quantum_numbers((95, 5), {2: [2], 3: [-5]})
    deviations, roots = state.deviations(), state.refine(200).roots()
    assert len(deviations) == 3 and min(abs(complex(d)) for d in deviations) < 1e-80
    with high_precision():
        differences = [u - v - acb(0, 1) for u in roots for v in roots]
        assert all(any(d.overlaps(x) for x in differences) and d.rad() < abs(d) * arb(10) ** -30 for d in deviations)
    assert "Deviations of the strings" in state.table()


@pytest.mark.parametrize(
    "problem",
    [
        (4, 4),
        (3, 2, 1),
        spin_chain(1, 4, 4),
        open_chain((3, 3)),
        open_chain((2, 3), fields=(3, -2)),
        twisted((2, 3), angles=1),
    ],
    ids=str,
)
def test_deviations_of_every_state(problem):
    for state in solved(problem, exact=False, workers=1):
        roots = state.roots_float()
        differences = (roots[:, None] - roots - 1j).ravel()
        assert all(np.abs(differences - complex(d)).min() < 1e-12 for d in state.deviations())
        assert bool(state.deviations()) == (np.abs(differences) < 0.5).any()


@pytest.mark.parametrize(
    ("problem", "numbers"),
    [
        ((30, 10), {1: [-3, 0, 2, 5, 7], 2: [3], 3: [-4]}),
        (twisted((20, 5), angles=[7]), {1: [-3, 2], 3: [-2.5]}),
        (open_chain((20, 6)), {1: [2, 5, 9], 3: [4]}),
        (spin_chain(1, 20, 6), {1: [3], 2: [-4], 3: [5]}),
        ((16, 6, 2), [{1: [-3.5, 0.5, 1.5, 2.5, 4.5, 5.5], 2: [2]}, {1: [-1, 2]}]),
    ],
    ids=str,
)
def test_a_state_with_strings_is_identified_from_its_rough_roots(problem, numbers):
    state = from_quantum_numbers(problem, numbers)
    levels = [state.roots_float(a) for a in range(1, len(state.quantum_numbers) + 1)]
    found = betheq.identify(problem, [[f"{u.real:.6f}{u.imag:+.6f}i" for u in level] for level in levels])
    assert method_of(state) == "roots" and found.tableau == state.tableau and same(found.energy, state.energy)


@given(st.integers(2, 5), st.integers(0, 3), st.booleans())
def test_the_parts_of_a_spectrum_make_up_the_whole(magnons, excess, is_open):
    diagram = (magnons + excess, magnons)
    problem, length = open_chain(diagram) if is_open else diagram, sum(diagram)
    whole = {state.tableau: state for state in solved(problem, exact=False, workers=1)}
    for spinons in range(excess, length - 1, 2):
        part = betheq.solve(problem, spinons=spinons, exact=False, workers=1)
        assert all(sum(map(len, state.quantum_numbers[0].values())) == (length - spinons) // 2 for state in part)
        assert all(same(state.energy, whole.pop(state.tableau).energy) for state in part)
        if not is_open:
            counts = [betheq.count(problem, spinons=spinons, momentum=k) for k in range(length)]
            assert counts == np.bincount(part.momenta, minlength=length).tolist()
    assert not whole


def test_a_part_says_what_it_is_complete_for(cli, tmp_path):
    part = betheq.solve((12, 12), strings={1: 10, 2: 1}, momentum=0)
    assert part.table().startswith(f"{len(part)} of {len(part)} solutions for diagram 12,12 with the strings 1:10,2:1")
    assert "tracked twice" in part.export("table") and not part.make_exact().exact
    for name in ("part.json", "part.h5"):
        part.save(tmp_path / name)
        assert betheq.verify(tmp_path / name).table() == pickle.loads(pickle.dumps(part)).table()
    assert cli("count", "33,31", "--spinons", "2")[1] == cli("count", "33,31", "--strings", "1:31")[1] == "528\n"
    assert cli("solve", "5,5", "--spinons", "2", "--numeric")[1].startswith("10 of 10 solutions for diagram 5,5 with 2")


@pytest.mark.parametrize(
    ("problem", "options", "words"),
    [
        ((6, 4), {"spinons": 3}, "from 2 to 8 spinons, in steps of 2"),
        ((6, 4), {"strings": {1: 3}}, "hold 3 roots, but these states have 4"),
        ((6, 4), {"strings": "1,2"}, "cannot be read"),
        ((6, 4), {"strings": "1:2,1:2"}, "a length twice"),
        ((6, 4), {"strings": "1:4", "spinons": 2}, "do not go together"),
        ((6, 4), {"spinons": 2, "method": "elimination"}, "found in their roots"),
        ((50, 50), {"spinons": 12}, "solutions with 12 spinons, which would take"),
        ((3, 2, 1), {"spinons": 2}, "cannot be chosen by their strings"),
        (betheq.xxz(6, 3, 0.3), {"spinons": 2}, "cannot be chosen by their strings"),
        ((3, 2, 1), {"method": "roots"}, "does not find all states of diagram 3,2,1"),
        (twisted((3, 2), eigenvalues=[1, 2]), {"method": "roots"}, "twisted by an angle"),
    ],
)
def test_refusals(problem, options, words):
    with pytest.raises(InputError, match=words):
        betheq.solve(problem, **options)


def test_a_lost_path_is_found_by_continuation(monkeypatch):
    track = root_solver.RootSolver.track

    def losing(solver, labels, steering):
        roots, arrived = track(solver, labels, steering)
        return roots, arrived & (labels[:, 1] == 0)

    monkeypatch.setattr(root_solver.RootSolver, "track", losing)
    assert_same_states((4, 4))
    assert_same_states(open_chain((3, 3)))


def test_auto_falls_back_where_a_state_has_no_proof_in_the_roots(monkeypatch):
    """These sites have singular states away from 0."""
    monkeypatch.setattr(root_solver.RootSolver, "is_quick", lambda *_: True)
    options = {"inhomogeneities": [1] * 6, "exact": False, "workers": 1}
    assert betheq.solve((4, 2), **options).method == "continuation"
    with pytest.raises(ComputationError, match="could not separate and prove"):
        betheq.solve((4, 2), method="roots", **options)


def test_two_paths_that_disagree_give_no_state(monkeypatch):
    solver, track = chain_of(read_problem((12, 8))).solver("roots"), root_solver.RootSolver.track
    first, other = solver.labels(None)[[1000, 1001]]

    def jumping(solver, labels, steering):
        return track(solver, other[None] if steering.twist.real < 0 else labels, steering)

    monkeypatch.setattr(root_solver.RootSolver, "track", jumping)
    with pytest.raises(LostPathsError):
        solve_label(solver, first.tolist(), 30)


def test_checkpoints_resume_with_the_method_that_began_them(tmp_path, monkeypatch):
    options = {"exact": False, "workers": 1, "checkpoint": tmp_path}
    assert betheq.solve((21, 3), **options).method == "roots"
    monkeypatch.setattr(root_solver.RootSolver, "track", lambda *_: pytest.fail("tracked again"))
    assert len(betheq.solve((21, 3), **options)) == 1748
    betheq.solve((21, 3), method="continuation", **options)
    assert betheq.solve((21, 3), **options).method == "continuation"


def test_workers_give_the_identical_result():
    first, second = (betheq.solve((10, 8), method="roots", exact=False, digits=15, workers=n) for n in (1, 2))
    assert np.array_equal(*(uncovered(result).source.arrays.points.words for result in (first, second)))


def test_without_the_kernel(monkeypatch):
    monkeypatch.setenv("BETHEQ_KERNEL", "python")
    assert_same_states((2, 2))


@pytest.mark.parametrize("name", ["roots.json", "roots.h5", "part.json", "state.json", "continuation.h5"])
def test_files_of_format_version_4_open(name):
    result = betheq.verify(FIXTURES / "v4" / name, workers=1).refine(40)
    state = result if name == "state.json" else result[-1]
    assert same(state.energy, betheq.state(state.tableau).energy)


def test_verify_knows_a_state_whose_roots_stand_in_another_order(tmp_path):
    content = json.loads(betheq.solve((4, 2), method="roots", exact=False).export("json"))
    first, second = (state for state in content["states"] if state["momentum"] == 0 and not state["singular"])
    second |= {"point": first["point"][2:] + first["point"][:2], "energy": first["energy"]}
    del content["sha256"]
    (tmp_path / "twice.json").write_text(json.dumps(content | {"sha256": digest(content)}))
    with pytest.raises(ComputationError, match="two states are the same solution"):
        betheq.verify(tmp_path / "twice.json")
