"""Single states from the logarithmic equations: against the engine, explicit matrices and published values."""

import json
import pickle
from contextlib import suppress
from fractions import Fraction
from itertools import combinations
from math import comb, log

import numpy as np
import pytest
from flint import acb, arb, fmpq
from helpers import FIXTURES, high_precision, same, slow, solved, tiny, tracker
from hypothesis import given
from hypothesis import strategies as st
from oracles.spin_half import six_vertex_eigenvalues, xxz_levels

import betheq
from betheq import ComputationError, InputError, from_quantum_numbers, ground_state, open_chain, twisted, xxz
from betheq._api.limits import SingleJob
from betheq._api.single import real_state
from betheq._engine.solve import solve_label
from betheq._families.registry import chain_of
from betheq._jobs.files import digest
from betheq._qsystem.problem import read_problem
from betheq._systems.logarithmic.equations import HALF, LogarithmicEquations, SiteTerm
from betheq._systems.logarithmic.geometry import Geometry
from betheq._systems.logarithmic.proof import enclose_real_roots
from betheq._systems.logarithmic.solver import real_roots_of

pytestmark = pytest.mark.filterwarnings("ignore::betheq.BetheWarning")
JOB = SingleJob(digits=30, progress=False, force=False)
SHORT_CHAINS = [
    (5, 3),
    (4, 3, 2),
    (4, 2, 2, 1),
    twisted((5, 3), angles=1),
    twisted((4, 4), angles=[3, -8]),
    twisted((4, 3), angles=[9, 1]),
    twisted((5, 2), eigenvalues=["i", -1]),
    open_chain((5, 3)),
    open_chain((4, 3), fields=(0.7, 0.45)),
    open_chain((2, 5), fields=(0.7, -1.45)),
    open_chain((5, 2), fields=(3, 0)),
    open_chain((5, 2), fields=(2, -0.3)),
    betheq.sl2(4, 3),
    betheq.spin_chain(-1, 4, 3),
    xxz(8, 5, 0.3, 1),
    xxz(7, 2, -0.7, 1),
    xxz(7, 3, 2, 1),
    xxz(8, 3, 0.3),
    xxz(7, 2, 1, 1),
]
LONG_CHAINS = {
    "periodic": (12, 12),
    "nested": (7, 7, 7),
    "twisted": twisted((11, 10), angles="pi/3"),
    "free-ends": open_chain((12, 9)),
    "fields": open_chain((9, 12), fields=(0.7, -0.45)),
    "resonant": xxz(22, 11, 0.5),
    "gapped": xxz(21, 10, 3, 1),
    "sl2": betheq.sl2(4, 20),
}


def close(first, second):
    np.testing.assert_allclose(list(map(complex, first)), list(map(complex, second)), rtol=1e-12, atol=1e-13)


def answer(ask, state):
    try:
        return ask(state)
    except InputError:
        return None


def check_same_functions(found, wanted):
    questions = [lambda s: s.roots(), lambda s: s.transfer().coeffs(), lambda s: s.transfer(2, 0).coeffs()]
    questions += [lambda s, v=v: s.q(*v).coeffs() for v in [(0, 0), (1, 0), (2, 0), (0, 1), (1, 1), (0, 3)]]
    questions += [lambda s, p=p: [u for level in s.bethe_roots(p) for u in level.roots] for p in (None, "sssaa")]
    questions.append(lambda s: [c for q in s.q_system(2, 0).values() for c in q.coeffs()])
    for ask in questions:
        expected = answer(ask, wanted)
        if expected is None:
            assert answer(ask, found) is None
        else:
            close(ask(found), expected)
    assert all(tiny(x) for level in found.bethe_roots() for x in level.residuals if x is not None)


@pytest.mark.parametrize("problem", SHORT_CHAINS + slow([(8, 6), (5, 4, 3), (5, 3, 2, 1), open_chain((7, 5))]), ids=str)
def test_real_roots_are_the_states_of_the_engine(problem):
    family, pairs = real_roots_of(chain_of(read_problem(problem))), []
    for wanted in solved(problem, exact=False, workers=1):
        numbers = wanted.quantum_numbers
        if numbers is not None and all(set(level) == {1} for level in numbers):
            found = real_state(family, tuple(level[1] for level in numbers), JOB)
            assert same(found.energy, wanted.energy) and found.momentum == wanted.momentum
            assert found.quantum_numbers == numbers and found.tableau in (None, wanted.tableau)
            pairs.append((found, wanted))
    check_same_functions(*pairs[len(pairs) // 3])


@given(st.integers(2, 4), st.integers(0, 4), st.sampled_from([0, 0.5, -0.5, 0.9, 4]), st.sampled_from([0, 1, -2.5]))
def test_real_rapidities_give_levels_of_the_matrix(magnons, excess, delta, angle):
    length = min(2 * magnons + excess, 8)
    problem, levels = xxz(length, magnons, delta, angle), np.array(xxz_levels(length, magnons, delta, angle))
    low, high = real_roots_of(chain_of(problem)).number_range(0)
    for numbers in list(combinations([low + n for n in range(int(high - low) + 1)], magnons))[::3]:
        state = real_state(real_roots_of(chain_of(problem)), (numbers,), JOB)
        if state is not None:
            assert np.abs(levels - [state.momentum, state.energy_float]).max(axis=1).min() < 1e-9


def test_a_regular_state_has_its_transfer_matrix_at_a_hard_resonance():
    value = complex(ground_state(xxz(6, 3, 0.5)).transfer()(acb(0.3)))
    assert np.abs(six_vertex_eigenvalues(6, 3, 0.5, 0, 0.3) - value).min() < 1e-10


def test_published_values():
    # liyang2019/VMC-ISGO.
    assert ground_state((30, 30)).energy_float == pytest.approx(83.2051463312, abs=1e-10)
    # VarBench: a ring by DMRG, free ends, and the t-V chain at V = 2.
    assert 200 - 2 * ground_state((100, 100)).energy_float == pytest.approx(-354.534213002, rel=1e-8)
    assert 19 - 2 * ground_state(open_chain((10, 10))).energy_float == pytest.approx(-34.72989333759587, abs=1e-12)
    assert ground_state(twisted((16, 16), angles="pi")).energy_float == pytest.approx(44.32869972364372, abs=1e-12)
    # Stroganov, cond-mat/0012035.
    assert same(ground_state(xxz(201, 100, "1/2", "pi")).energy, arb(201))


def test_free_fermions_and_the_twist_two_operators():
    with high_precision():
        assert same(ground_state(xxz(102, 51, 0)).energy, 2 / arb(fmpq(1, 102)).sin_pi())
        assert same(ground_state(betheq.sl2(2, 200)).energy, arb(4 * fmpq.harmonic(200)))


@pytest.mark.parametrize("length", [400, *slow([4096])])
def test_a_long_chain_nears_hulthen_and_the_central_charge_one(length):
    excess = ground_state((length // 2,) * 2).energy_float - 2 * length * log(2)
    assert excess * length / (np.pi**2 / 6) == pytest.approx(1, abs=2e-3)


@pytest.mark.parametrize("seed", [0, *slow(range(1, 20))])
@pytest.mark.parametrize("problem", [(17, 7), open_chain((17, 7)), twisted((17, 7), angles=2)], ids=str)
def test_a_long_label_is_the_state_that_the_engine_tracks(problem, seed):
    chance = np.random.default_rng(seed)
    second = np.sort(chance.choice(np.arange(1, 18), 7, replace=False)) + np.arange(1, 8)
    tableau = [sorted(set(range(1, 25)) - set(second)), second]
    found = betheq.state(tableau, problem=problem)
    assert json.loads(found.export("json"))["method"] == "logarithmic"
    chain = tracker(problem)
    assert same(found.energy, solve_label(chain, chain.labelling.read_label(tableau), 30).energy.number(0))


def test_random_numbers_of_a_long_chain_have_their_roots():
    chance = np.random.default_rng(0)
    for magnons in (3, 40, 140):
        top = Fraction(300 - magnons - 1, 2)
        numbers = tuple(sorted(int(n) - top for n in chance.choice(300 - magnons, magnons, replace=False)))
        roots = from_quantum_numbers((300 - magnons, magnons), numbers).roots_float().real
        phases = 300 * np.arctan(2 * roots) - np.arctan(roots[:, None] - roots).sum(axis=1)
        np.testing.assert_allclose(phases / np.pi, np.array(numbers, float), atol=1e-10)


def test_a_string_is_solved_in_its_complex_roots():
    state = from_quantum_numbers((16, 4), {1: [-0.5, 0.5], 2: [3]})
    assert sum(u.imag > 0 for u in state.roots_float()) == 1 and json.loads(state.export("json"))["method"] == "roots"


@pytest.mark.parametrize("name", LONG_CHAINS)
def test_such_a_state_is_saved_verified_exported_and_plotted(name, tmp_path):
    state = ground_state(LONG_CHAINS[name])
    for file in (tmp_path / "state.json", tmp_path / "state.h5"):
        state.save(file)
        loaded = betheq.verify(file)
        assert loaded.export("json") == state.export("json") and loaded.quantum_numbers == state.quantum_numbers
    assert pickle.loads(pickle.dumps(state)).table() == state.table()
    digits = repr(state.energy_float)[:7]
    assert all(digits in state.export(format) for format in ("csv", "mathematica", "latex", "sympy"))
    assert betheq.plot(state, "density").axes[0].lines and betheq.plot(state).axes[0].has_data()
    assert same(betheq.verify(FIXTURES / "v3" / f"real-{name}.json").energy, state.energy)


@pytest.mark.parametrize("digits", [1, 100, 2000])
def test_any_number_of_digits(digits):
    state = betheq.verify(from_quantum_numbers(xxz(5, 2, "1/2", "pi"), [-1, 0]).refine(digits))
    assert state.energy.contains(5) and state.energy.rad() < arb(10) ** -digits


@pytest.mark.parametrize(
    "damage",
    [
        lambda state: state["point"].reverse(),
        lambda state: state["point"].__setitem__(0, state["point"][1]),
        lambda state: state["point"].__setitem__(0, "[-0.8 +/- 1e-49]"),
        lambda state: state["point"].__setitem__(0, state["point"][0].replace("e-", "e-1")),
        lambda state: state.update(energy="[33.3 +/- 1e-40]"),
        lambda state: state.update(momentum=1),
        lambda state: state.update(singular=True),
    ],
)
def test_a_false_state_does_not_verify(damage, tmp_path):
    saved = json.loads(ground_state((12, 12)).export("json"))
    del saved["sha256"]
    damage(saved["state"])
    (tmp_path / "false.json").write_text(json.dumps(saved | {"sha256": digest(saved)}))
    with pytest.raises(ComputationError, match="does not verify"):
        betheq.verify(tmp_path / "false.json")


@pytest.mark.parametrize(
    ("problem", "own", "other"), [((30, 3), "-5/2,1/2,15/2", "-7/2,3/2,15/2"), (open_chain((17, 3)), "1..3", "5,9,14")]
)
def test_the_tableau_of_another_state_does_not_verify(problem, own, other, tmp_path):
    saved = json.loads(from_quantum_numbers(problem, own).export("json"))
    del saved["sha256"]
    saved["state"]["tableau"] = from_quantum_numbers(problem, other).tableau
    (tmp_path / "false.json").write_text(json.dumps(saved | {"sha256": digest(saved)}))
    with pytest.raises(ComputationError, match="does not fit the quantum numbers"):
        betheq.verify(tmp_path / "false.json")


@pytest.mark.parametrize(
    "problem",
    [
        *(
            twisted((10, 10), angles=angles)
            for angles in ([str(np.pi), 0], [0, str(np.pi)], [1, "1+pi+1e-25"], [0, "1e15"])
        ),
        *(twisted((11, 10), eigenvalues=z) for z in ([1, "3/5+4/5*i"], ["-i", 1], ["i", "-i"], [-1, "i"], [1, "-i"])),
        *(xxz(21, 10, "1/3", angle) for angle in ("1e-20", "-1e-20", "2*pi-1e-20", "3e16")),
        xxz(40, 37, "1/3", "-3e16"),
        xxz(200, 60, "1/3", "3.14159265358979324"),
    ],
    ids=str,
)
def test_no_shifted_sea_lies_higher_at_any_twist(problem):
    ground = ground_state(problem, digits=50)
    sea, rivals = ground.quantum_numbers[0][1], []
    for shift in (-1, 1):
        with suppress(InputError):
            rivals.append(from_quantum_numbers(problem, [number + shift for number in sea], digits=50))
    assert rivals
    assert all(rival.energy < ground.energy or (rival.energy - ground.energy).abs_upper() < 1e-45 for rival in rivals)


@pytest.mark.parametrize(("length", "magnons", "angle"), [(8, 3, 1), (7, 2, 0), (9, 4, -2)])
def test_deep_in_the_gap_every_state_without_neighbours_has_numbers(length, magnons, angle):
    numbers = [state.quantum_numbers for state in solved(xxz(length, magnons, 20, angle), exact=False, workers=1)]
    distinct = {own[0][1] for own in numbers if own is not None}
    assert len(distinct) == length * comb(length - magnons, magnons) // (length - magnons)


def test_equal_roots_and_far_guesses_are_not_proved():
    equations = LogarithmicEquations((2,), SiteTerm(0, 5, HALF))
    assert enclose_real_roots(equations, [arb(0), arb(0)], 100) is None  # they solve the equations
    assert enclose_real_roots(equations, [arb(30), arb(90)], 100) is None


@pytest.mark.parametrize("delta", [1, Fraction(1, 3), Fraction(-9, 10), 5])
@pytest.mark.parametrize("is_open", [False, True])
def test_the_jacobian_holds_the_derivatives(delta, is_open):
    equations = LogarithmicEquations((4, 2), SiteTerm(0, 9, HALF), Geometry(Fraction(delta)), is_open=is_open)
    roots = np.random.default_rng(0).uniform(0, 1, 6)
    moved = [equations.counting_function(roots + d) - equations.counting_function(roots - d) for d in 1e-6 * np.eye(6)]
    jacobian = equations.jacobian([arb(x, 1e-4) for x in roots + 5e-5])
    assert (np.abs(np.pi * np.transpose(moved) / 2e-6 - jacobian.mid) <= jacobian.radius + 1e-7).all()
    assert equations.jacobian(list(map(arb, roots))).radius.max() < 1e-10


@pytest.mark.parametrize(("length", "magnons", "angle"), [(9, 3, 0), (8, 2, 0), (8, 3, 1), (7, 3, "pi")])
def test_a_state_above_delta_one_reports_one_set_of_numbers(length, magnons, angle):
    problem, reported = xxz(length, magnons, 2, angle), {}
    for numbers in combinations([Fraction(n, 2) for n in range(-length - 2, length + 2)], magnons):
        with suppress(InputError):
            state = from_quantum_numbers(problem, numbers, digits=12)
            key = state.momentum, round(state.energy_float, 9), round(state.roots_float()[0].real, 6)
            reported.setdefault(key, []).append(state.quantum_numbers)
    assert max(map(len, reported.values())) == (1 if angle else 2)
    assert all(numbers == own[0] is not None for own in reported.values() for numbers in own)
    listed = [state.quantum_numbers for state in betheq.solve(problem, exact=False)]
    assert all(own[0] in listed for own in reported.values())


@pytest.mark.parametrize("angles", [[1], [7, -2], ["pi"]])
def test_the_fuller_flavour_may_come_second(angles):
    problem = twisted((3, 5), angles=angles)
    solutions = {state.tableau: state for state in betheq.solve(problem, exact=False)}
    regular = [state for state in solutions.values() if state.quantum_numbers is not None]
    assert len(regular) > 10
    for wanted in regular:
        state = from_quantum_numbers(problem, wanted.quantum_numbers)
        assert (state.tableau, state.momentum) == (wanted.tableau, wanted.momentum) and same(
            state.energy, wanted.energy
        )
        np.testing.assert_allclose(state.roots_float(), wanted.roots_float(), atol=1e-12)
        assert state.singular == wanted.singular
        assert tiny((state.transfer() - wanted.transfer())(acb(0.3, 0.2)))


def test_the_ground_state_does_not_depend_on_the_order_of_the_flavours():
    first, second = (ground_state(twisted(particles, angles=[1])) for particles in [(51, 49), (49, 51)])
    assert same(first.energy, second.energy) and len(betheq.verify(second).roots()) == 51
