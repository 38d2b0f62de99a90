"""A user's roots give their state, or the reason why they have none."""

import random
from fractions import Fraction

import numpy as np
import pytest
from flint import acb, arb
from helpers import same, slow, solved
from hypothesis import given
from hypothesis import strategies as st
from oracles import diagrams

import betheq
from betheq import InputError, identify, open_chain, twisted, xxz
from betheq._qsystem.problem import read_problem
from betheq._results.matching import _perfect_matching

GROUND = "1,2,4,6/3,5"  # of 4,2, with the roots ±0.16245984811645316…
PAIR = "1,2,3,4/5,6"  # 0.554592 ± 0.512465i


def rounded(state, places, path=None):
    levels = [[np.round(complex(u), places) for u in level.roots] for level in state.bethe_roots(path)]
    for level in levels:
        random.Random(len(level)).shuffle(level)
    return levels


def label(state):
    return "/".join(",".join(map(str, row)) for row in state.tableau)


@pytest.mark.parametrize("length", [*range(1, 7), *slow(range(7, 11))])
def test_every_state_is_identified_as_itself(length):
    for diagram in diagrams([length]):
        for state in betheq.solve(diagram, exact=False, workers=1):
            assert identify(diagram, rounded(state, 6)).tableau == state.tableau


@pytest.mark.parametrize(
    "problem",
    [
        open_chain((3, 2, 1)),
        open_chain((3, 2), fields=(3, -0.4)),
        xxz(6, 3, 0.3),
        xxz(6, 4, 2, 1),
        xxz(5, 2, -3, 1),
        twisted((2, 1, 1), angles=[0, 1, 2], algebra="su(2|1)"),
        twisted((2, 2), eigenvalues=[1, 2]),
        betheq.sl2(3, 4),
        betheq.spin_chain(1, 5, 4),
        read_problem((3, 2), inhomogeneities=[0, 1, 2, 0.5, "i"]),
    ],
    ids=str,
)
def test_four_digits_do_in_every_family(problem):
    for state in solved(problem, exact=False, workers=1):
        found = identify(problem, rounded(state, 4))
        assert found.tableau == state.tableau
        assert all(map(same, found.transfer().coeffs(), state.transfer().coeffs()))


@pytest.mark.parametrize(
    ("problem", "numbers"),
    [
        ((150, 150), "-149/2..149/2"),
        ((20, 20, 20), "-39/2..39/2|-19/2..19/2"),
        (open_chain((60, 40)), "2..41"),
        (xxz(200, 100, 2), "-99/2..99/2"),
        (xxz(60, 30, 0.5), "-29/2..29/2"),
        ((19, 11), "-11/2,-5/2,1/2,3/2,2:-5/2,2:3/2,3:2"),
        ((26, 4), "-7/2,9/2,2:11"),
    ],
    ids=str,
)
def test_a_long_chain_is_identified_through_its_quantum_numbers(problem, numbers):
    state = betheq.from_quantum_numbers(problem, numbers)
    assert identify(problem, rounded(state, 4)).quantum_numbers == state.quantum_numbers


def test_a_string_of_a_long_chain_that_is_slightly_off_gets_its_distance():
    roots = betheq.from_quantum_numbers((26, 4), "-7/2,9/2,2:11").roots_float().round(8)
    with pytest.raises(InputError, match="the nearest state is 2e-04 away"):
        identify((26, 4), (roots + 2e-4).round(8))


def test_the_unphysical_solutions_of_the_baxter_equation():
    """Beside ±i/2, the third root has (u + i/2)^5 (u − 3i/2) = (u − i/2)^5 (u + 3i/2). Only u = 0 is a state."""
    thirds = np.roots(np.poly([-0.5j] * 5 + [1.5j]).imag)
    unphysical = [u for u in thirds if abs(u) > 1e-9]
    assert len(unphysical) == 4
    for u in unphysical:
        with pytest.raises(InputError, match=r"solve the Bethe equations .* but are unphysical"):
            identify((3, 3), [0.5j, np.round(u, 6), -0.5j])
    assert identify((3, 3), [0.5j, 0, -0.5j]).singular


@pytest.mark.parametrize(
    ("problem", "roots", "message"),
    [
        ((3, 2), "±0.5i", "unphysical"),
        ((3, 2), [0, 0], "unphysical"),
        (open_chain((3, 1)), [0], "unphysical"),
        ((3, 3), [0.5j, -0.5j, 0.3], "not a solution"),
        ((4, 2), [0.17, -0.17], "not a solution"),
        ((4, 2), [0.16251, -0.16251], "to all the digits given: the nearest state is 5e-05 away"),
        ((4, 2), "0.162500, -0.162500", "to all the digits given"),
        ((4, 2), "±0.162459848116453163077935706207", "to all the digits given"),
        ((4, 2), [0.1625], "has 2 Bethe roots, but 1 were given"),
        ((3, 2, 1), [[1, 2], [3]], r"3 \+ 1 Bethe roots on the path aaa"),
        ((3, 2, 1), [1, 2, 3], "not a solution"),
        ((30, 30), np.linspace(-1, 1, 30).round(6), "not a solution"),
        (xxz(40, 2, 0.3), [0.1, 0.4], "not a solution"),
        (xxz(6, 3, 0.5), [0.1, 0.5j, -0.5j], "not a solution"),
        ((4, 2), [acb(arb(0, 9), arb(0, 9))] * 2, "fit 9 states of diagram 4,2; give more digits"),
        ((4, 2), [0.162, -0.162], "read with zeros added"),
        (xxz(1000, 2, 0.999, 1), [-0.0007, 0.0034], "may fit several states .* give more digits"),
        ((40, 2), [acb(arb(0.3, 0.2), y) for y in (0.5, -0.5)], "fit .* states .* give more digits"),
        (xxz(8, 2, 0), [-0.20159986 + 1.57079633j, -0.80744546], "may be one: at this resonance"),
        ((40, 2), [1e200, -1e200], "not a solution|more digits|unphysical"),
        (xxz(60, 2, 0.3), [1e5, 0.1], "not a solution|more digits|unphysical"),
        ((4, 2), [float("nan"), 1], "cannot read the root"),
        ((4, 2), "__import__('os')", "cannot read"),
    ],
    ids=str,
)
def test_roots_of_no_state_get_the_reason(problem, roots, message):
    with pytest.raises(InputError, match=message):
        identify(problem, roots)


@given(st.integers(4, 25), st.fractions(-3, 3))
def test_a_state_is_never_further_than_the_digits_allow(places, shift):
    exact = Fraction("0.16245984811645316307793570610757")
    units = round(exact * 10**places + shift)
    typed = f"0.{units}"
    error = abs(Fraction(typed) - exact)
    allowed = max(Fraction(1, 10**places), Fraction(117, 10**17) if places <= 17 else 0)  # the noise of a double
    if error < Fraction(1, 10**places):
        assert label(identify((4, 2), [typed, f"-{typed}"])) == GROUND
    elif error > allowed:
        with pytest.raises(InputError, match="not a solution"):
            identify((4, 2), [typed, f"-{typed}"])


@pytest.mark.parametrize(
    ("roots", "hbar"),
    [
        ("0.5546+0.5125i, 0.5546-0.5125i", "i"),
        ("{0.554592 - 0.512465 I, 0.554592 + 0.512465 I}", "i"),
        ("0.5545±0.5124i", "i"),
        (["0.5546+-0.5125i"], "i"),
        (np.array([0.5546 + 0.5125j, 0.5546 - 0.5125j]), 1j),
        ("0.5125-0.5546i -0.5125-0.5546i", "1"),
        ([1.109 + 1.025j, 1.109 - 1.025j], "2i"),
    ],
    ids=str,
)
def test_the_ways_to_write_roots(roots, hbar):
    assert label(identify((4, 2), roots, hbar=hbar)) == PAIR


def test_balls_doubles_and_the_noise_of_a_solver():
    state = betheq.state(GROUND, digits=50)
    for roots in (state.roots(), state.roots_float(), ["0.16246+3.2e-12i", "-0.16246-1.5e-13i"]):
        assert identify((4, 2), roots, digits=50).export("json") == state.export("json")


def test_nested_roots_on_any_path_and_one_of_each_open_pair():
    state = betheq.state("1,3,4/2,5/6/7")
    for path in ("aaaa", "asa", "sss"):
        assert identify((3, 2, 1, 1), rounded(state, 5, path), path=path).tableau == state.tableau
    in_one_list = [u for level in rounded(state, 5, "aaaa") for u in level]
    assert identify((3, 2, 1, 1), in_one_list).tableau == state.tableau
    assert identify(open_chain((1, 1)), [-0.5]).energy_float == 2


def test_rapidities_count_modulo_their_period():
    state = betheq.ground_state(xxz(6, 2, 2))
    assert same(identify(xxz(6, 2, 2), (state.roots_float() + np.pi).round(5)).energy, state.energy)
    edge = betheq.from_quantum_numbers(xxz(40, 10, 5, 1), [n / 2 for n in (-31, -21, -19, -9, -7, 5, 11, 19, 23, 25)])
    for roots in (edge.roots_float().real, edge.roots_float().real % np.pi):
        assert identify(edge.problem, roots.round(6)).quantum_numbers == edge.quantum_numbers


@pytest.mark.parametrize(
    "text",
    [
        "0.5546+0.5125i\n0.5546-0.5125i\n",
        "\ufeffre,im\r\n0.5546,0.5125\r\n0.5546,-0.5125\r\n",
        "k;Re(u);Im(u)\n1;0,5546;0,5125\n2;0,5546;-0,5125\n",
        "# roots\n(0.554592+0.512465j)\n\n(0.554592-0.512465j)\n",
        "{0.5546 + 0.5125*I,\n 0.5546 - 0.5125*I}",
    ],
)
def test_a_file_of_roots(text, tmp_path, cli):
    (tmp_path / "roots.csv").write_text(text, encoding="utf-8")
    assert label(identify((4, 2), tmp_path / "roots.csv")) == PAIR
    status, out, _ = cli("identify", "4,2", "--roots", "roots.csv")
    assert status == 0 and PAIR in out
    assert cli("identify", "4,2", "--roots", "roots.csv", "-o", "roots.csv")[0] == 2


def test_the_zeros_of_a_file_are_digits(tmp_path):
    (tmp_path / "roots.txt").write_text("0.162500\n-0.162500\n")
    with pytest.raises(InputError, match="to all the digits given"):
        identify((4, 2), tmp_path / "roots.txt")


def test_roots_are_matched_one_to_one():
    assert _perfect_matching(np.array([[1, 1, 0], [0, 1, 1], [1, 0, 0]], bool)) == {0: 2, 1: 0, 2: 1}
    assert _perfect_matching(np.array([[1, 1, 1], [1, 0, 0], [1, 0, 0]], bool)) is None


def test_every_reading_of_the_roots_is_tried():
    state = identify(open_chain((2, 1, 1, 1)), "-0.6882,-0.3633,-0.1625,0.1625,0.3633,0.6882")
    assert state.tableau == ((1, 5), (2,), (3,), (4,))


def test_a_level_may_be_empty():
    state = identify((3, 2, 1), "0.2887", sites="1,1/1,1/1,1")
    assert state.roots_float() == pytest.approx([12**-0.5])


@pytest.mark.parametrize("roots", ["1e400,1", "1e-400,1", "1,1e400i", [Fraction(10**500), 1]])
def test_roots_beyond_the_range_of_doubles(roots):
    with pytest.raises(InputError, match=r"at infinity|not a solution"):
        identify((4, 2), roots)


@pytest.mark.parametrize("format", ["csv", "tsv"])
@pytest.mark.parametrize(
    "problem",
    [(3, 2, 1), (3, 3), open_chain((3, 2)), xxz(6, 2, 0.3), betheq.sl2(3, 2), read_problem((3, 2, 1), "2,1/2/1")],
    ids=str,
)
def test_the_export_of_a_state_is_read_back(problem, format, tmp_path):
    for state in solved(problem, exact=False)[:3]:
        for hbar in ("i", "1"):
            state.save(tmp_path / "state", format, hbar=hbar)
            np.testing.assert_allclose(identify(problem, tmp_path / "state").roots_float(), state.roots_float())


def test_an_export_of_another_chain_or_of_several_states(tmp_path):
    solved((4, 2)).save(tmp_path / "all.csv")
    solved((4, 2))[0].save(tmp_path / "one.csv")
    with pytest.raises(InputError, match="holds 9 states"):
        identify((4, 2), tmp_path / "all.csv")
    with pytest.raises(InputError, match="name the chain that the file belongs to"):
        identify((3, 3), tmp_path / "one.csv")


@pytest.mark.parametrize(
    "tableau", ["1,3,5,7,9,11,13,15,17,19,21,23,25,26,28,31/2,4,6,8,10,12,14,16,18,20,22,24,27,29,30,32", "1,2,4,6/3,5"]
)
def test_noisy_roots_get_the_near_state_and_a_tolerance_that_accepts_it(tableau):
    state = betheq.state(tableau)
    roots = state.roots_float()
    noisy = roots + 1e-11 * np.random.default_rng(1).uniform(0.7, 1, len(roots))
    energy = state.energy.str(15, radius=False)
    with pytest.raises(InputError, match=rf"e-1[12] away, and has E = {energy}.* tolerance=1e-10 "):
        identify(state.problem, noisy)
    assert identify(state.problem, noisy, tolerance=1e-10).tableau == state.tableau
    with pytest.raises(InputError, match="the tolerance is how far"):
        identify(state.problem, noisy, tolerance=-1)
