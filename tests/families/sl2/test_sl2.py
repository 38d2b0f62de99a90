"""The sl(2) chain at any negative spin, against explicit matrices, the other methods and published values."""

import json
import pickle
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from math import comb, pi

import numpy as np
import pytest
from flint import acb, fmpq, fmpq_poly
from helpers import FIXTURES, assert_same_levels, assert_same_points, fingerprints, levels, slow, solved, tiny, tracker
from oracles import sl2 as sl2_oracles

import betheq
from betheq._algebra.decimals import Decimals, parse_decimal
from betheq._api.covers import uncovered
from betheq._engine.certify import Certifier
from betheq._families.registry import chain_of
from betheq._families.sl2.guess import LogarithmicGuesser
from betheq._qsystem.orbit import ExactOrbit, check_orbit
from betheq._qsystem.paths import stored_path

THETAS = ("0", "1/3", "-2", "1/3")
SAMPLES = {
    "half": (betheq.sl2(4, 3), None),
    "fraction": (betheq.spin_chain("-3/10", 4, 2), None),
    "vacuum": (betheq.spin_chain(-1, 3, 0), None),
    "half-inhomogeneous": (betheq.sl2(4, 2), THETAS),
    "inhomogeneous": (betheq.spin_chain(-1, 4, 2), THETAS),
}


def sample(name):
    problem, thetas = SAMPLES[name]
    return solved(problem, inhomogeneities=thetas, workers=1)


@pytest.mark.parametrize("spin", ["-1/2", "-1", "-3/10", "-7/3"])
@pytest.mark.parametrize("size", [(2, 5), (3, 4), (4, 1), (4, 4), (5, 3), (6, 3), *slow([(7, 6)])], ids=str)
def test_each_sector_matches_the_hamiltonian(spin, size):
    problem = betheq.spin_chain(spin, *size)
    wanted = sl2_oracles.hamiltonian_levels(-float(Fraction(spin)), *size)
    assert_same_levels(levels(betheq.solve(problem, workers=1)), wanted)
    sectors = [betheq.solve(problem, momentum=k, exact=False, workers=1) for k in range(problem.length)]
    assert_same_levels([level for sector in sectors for level in levels(sector)], wanted)


@pytest.mark.parametrize("spin", ["-1", "-3/10"])
@pytest.mark.parametrize("thetas", [THETAS, ("5", "5", "5"), ("0", "0", "0")])
def test_transfer_matrix(spin, thetas):
    states = betheq.solve(betheq.spin_chain(spin, len(thetas), 3), inhomogeneities=thetas, workers=1)
    places = [float(Fraction(theta)) for theta in thetas]
    wanted = sl2_oracles.transfer_eigenvalues(-float(Fraction(spin)), places, 3, 0.75 - 0.5j)
    assert_same_points([complex(state.transfer(2, 0)(acb(0.75))) for state in states], wanted)


def test_the_inhomogeneities_of_the_stand_in_are_those_of_spin_minus_half():
    u, places = 0.75, np.array([float(Fraction(theta)) for theta in THETAS])
    found = []
    for state in betheq.solve(betheq.sl2(4, 3), inhomogeneities=THETAS, workers=1):
        q = np.poly([complex(root) for root in state.roots()])
        terms = (np.prod(u - places + shift / 2) * np.polyval(q, u + shift) for shift in (1j, -1j))
        found.append(sum(terms) / np.polyval(q, u))
    assert_same_points(found, sl2_oracles.transfer_eigenvalues(0.5, places, 3, u))


@pytest.mark.parametrize(("length", "spin", "thetas"), [(2, 4, None), (3, 3, None), (4, 2, None), (3, 2, THETAS[:3])])
def test_the_other_methods_give_the_same_q_functions(length, spin, thetas):
    problem = betheq.sl2(length, spin)
    ours = betheq.solve(problem, inhomogeneities=thetas, workers=1)
    eliminated = betheq.solve(problem, inhomogeneities=thetas, method="elimination", workers=1)
    by_flags = betheq.solve(problem.diagram, sites=problem.sites, inhomogeneities=thetas, workers=1)
    assert tracker(problem).q_system.path == stored_path(problem)

    def numbers(states):
        rest = [[complex(c) for c in state.transfer().coeffs()] + [state.momentum or 0] for state in states]
        return [first + second for first, second in zip(fingerprints(states), rest)]

    for other in (eliminated, by_flags):
        assert_same_points(numbers(ours), numbers(other))
        for a in range(1, spin + 1):
            assert ours.sum(lambda orbit, a=a: orbit.q(a)[0] ** 2) == other.sum(lambda orbit, a=a: orbit.q(a)[0] ** 2)
    whole = [
        [complex(c) for q in state.q_system(spin, 1).values() for c in q.coeffs()] for state in (*ours, *eliminated)
    ]
    assert_same_points(whole[: len(ours)], whole[len(ours) :])


def test_complex_and_distant_inhomogeneities_go_to_the_flag_system():
    for thetas in (["i/3", "-i/3", 0], [0, 1, 10**7]):
        states = betheq.solve(betheq.sl2(3, 2), inhomogeneities=thetas, workers=1)
        assert len(states) == 3
        assert betheq.verify(states, workers=1)


@pytest.mark.parametrize("spin", [2, 4, 6, 41, *slow([100])])
def test_twist_two(spin):
    """γ₁ = 8 h(S): 12, 50/3 and 98/5 in Gromov, Hegedus, Julius and Sokolova, arXiv:2306.12379."""
    published = {2: fmpq(12), 4: fmpq(50, 3), 6: fmpq(98, 5)}
    gamma = published.get(spin, 8 * fmpq.harmonic(spin))
    assert betheq.solve(betheq.sl2(2, spin), workers=1).energy_polynomial() == fmpq_poly([-gamma / 2, 1])


def trace_of_h(s, length, magnons):
    """Over all states with so many magnons, less the descendants. Two sites with m magnons hold each n ≤ m once."""

    def over_all(total):
        bonds = [sum(2 * (m - j) / (2 * s + j) for j in range(m)) for m in range(total + 1)]
        return length * sum(bond * comb(total - m + length - 3, length - 3) for m, bond in enumerate(bonds))

    return over_all(magnons) - over_all(magnons - 1)


def test_exact_trace_of_h():
    trace = betheq.solve(betheq.spin_chain("-3/10", 5, 5), workers=1).sum(lambda orbit: orbit.energy)
    assert Fraction(str(trace)) == trace_of_h(Fraction(3, 10), 5, 5)


@pytest.mark.parametrize("size", [(9, 5), (3, 30), (61, 2), *slow([(12, 8)])], ids=str)
def test_trace_of_h_and_sector_sizes(size):
    problem = betheq.sl2(*size)
    states = betheq.solve(problem, exact=False, workers=1)
    assert states.energies.sum() == pytest.approx(trace_of_h(0.5, *size), rel=1e-12)
    assert Counter(states.momenta.tolist()) == {k: betheq.count(problem, momentum=k) for k in range(problem.length)}


def test_random_chains_solve_the_equations_of_their_mode_numbers():
    chance = random.Random(0)
    for _ in range(25):
        length, magnons = chance.randint(2, 4), chance.randint(2, 4)
        s, reach = Fraction(chance.randint(1, 30), chance.choice([1, 2, 7, 100])), chance.choice([0, 3, 1000])
        thetas = [chance.randint(-reach, reach) for _ in range(length)]
        states = betheq.solve(betheq.spin_chain(-s, length, magnons), inhomogeneities=thetas, workers=1)
        assert len(states) == comb(length + magnons - 2, magnons)
        for state in states:
            u = np.array([complex(root).real for root in state.roots()])
            phases = np.arctan((u[:, None] - thetas) / float(s)).sum(axis=1) + np.arctan(u[:, None] - u).sum(axis=1)
            numbers = np.array(state.tableau[0]) - length / 2 + np.arange(magnons) - (magnons - 1) / 2
            np.testing.assert_allclose(phases, pi * numbers, atol=1e-8)
        assert all(tiny(residual) for residual in states[-1].bethe_roots()[-1].residuals)


def test_counts_need_no_diagram():
    assert betheq.count(betheq.sl2(30, 10)) == comb(38, 10)
    for problem in (betheq.sl2(600, 900), betheq.spin_chain(-1, 600, 900)):
        assert sum(betheq.count(problem, momentum=k) for k in range(600)) == comb(1498, 900)


@pytest.mark.parametrize("point", [["0", "-0.2887"], ["0.5", "0"]], ids=["decreasing", "equal"])
def test_other_zeros_of_the_system_are_not_certified(point):
    """Two equal roots solve the polynomial equations where Re (u + i/2)^L = 0."""
    chain = tracker(betheq.sl2(2, 2))
    guess = Decimals.of([list(map(parse_decimal, point))], 2)
    with pytest.raises(betheq.ComputationError, match="distinct and increasing"):
        Certifier(chain, 20).certify(np.array([[1, 1]], np.uint16), guess)


@pytest.mark.parametrize("name", ["half", "inhomogeneous"])
def test_a_wrong_orbit_fails_the_baxter_equation(name):
    orbit = uncovered(sample(name).orbits[0])
    solution = orbit.solution
    first, *others = solution.coefficients
    with pytest.raises(betheq.ComputationError):
        check_orbit(ExactOrbit(orbit.system, replace(solution, coefficients=[first + 1, *others], energy=None)))


@pytest.mark.parametrize("name", SAMPLES)
def test_files_and_copies(name, tmp_path):
    states = sample(name)
    for file in (tmp_path / "result.json", tmp_path / "result.h5"):
        states.save(file)
        assert betheq.load(file).export("json") == states.export("json")
        assert betheq.verify(file, workers=1)
        betheq.save(states[-1], file)
        assert betheq.verify(file, workers=1).tableau == states[-1].tableau
    assert pickle.loads(pickle.dumps(states)).export("json") == states.export("json")
    assert betheq.verify(states.refine(80, workers=1), workers=1).digits == 80


@pytest.mark.parametrize("name", SAMPLES)
def test_exports_and_plots(name):
    from matplotlib.figure import Figure

    states = sample(name)
    for format in ("table", "csv", "mathematica", "latex", "sympy"):
        assert "sl(2)" in states.export(format)
    assert len(states.to_numpy()) == len(states.to_sympy()) == len(states)
    assert "sl(2)" in betheq.plot(states, ax=Figure().subplots()).axes[0].get_title()


def test_output_leads_with_the_bethe_roots():
    states = sample("half")
    assert "for sl(2), L=4, S=3:" in states.table()
    columns = states.export("csv").splitlines()[0].split(",")
    assert next(name for name in columns if name.startswith("roots")) == "roots_3_0_0_re"
    assert "roots_1_0_0_re" in columns
    konishi = betheq.solve(betheq.oscillators((0, 0), (1, 1, 1, 1), (0, 0)), workers=1).table()
    assert "oscillators [0 0|1 1 1 1|0 0]" in konishi
    assert "gamma_1 = 12.0" in konishi


def test_one_sector_becomes_exact():
    sector = betheq.solve(betheq.sl2(5, 3), momentum=2, exact=False, workers=1).make_exact(workers=1)
    assert betheq.verify(sector, workers=1).exact


@pytest.mark.parametrize("name", ["half", "inhomogeneous"])
def test_a_checkpoint_resumes_without_guessing(name, tmp_path, monkeypatch):
    problem, thetas = SAMPLES[name]
    first = betheq.solve(problem, inhomogeneities=thetas, checkpoint=tmp_path, workers=1)
    monkeypatch.setattr(LogarithmicGuesser, "guess", None)
    second = betheq.solve(problem, inhomogeneities=thetas, checkpoint=tmp_path, workers=1)
    assert second.export("json") == first.export("json")


@pytest.mark.parametrize(
    ("file", "name"), [("v3/sl2.json", "half"), ("v3/negative-spin.json", "fraction"), ("v1/sl2.json", "half")]
)
def test_saved_samples(file, name, tmp_path):
    """The last is from elimination, with the coefficients of the whole path."""
    states = betheq.verify(FIXTURES / file, workers=1)
    assert_same_levels(levels(states), levels(sample(name)))
    assert json.loads(states.export("json"))["orbits"] == json.loads((FIXTURES / file).read_text())["orbits"]
    states.save(tmp_path / "copy.h5")
    assert betheq.verify(tmp_path / "copy.h5", workers=1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: betheq.spin_chain(-1, 1, 1), "length of an sl"),
        (lambda: betheq.spin_chain("-1e-30", 3, 1), "must lie between"),
        (lambda: betheq.solve(betheq.spin_chain(-1, 2, 1), inhomogeneities=["i", "-i"]), "need real"),
        (lambda: betheq.solve(betheq.spin_chain(-1, 3, 2), method="elimination"), "does not cover"),
        (lambda: betheq.equations(betheq.spin_chain(-1, 3, 2)), "does not cover"),
        (lambda: betheq.equations(betheq.sl2(900, 900)), "more than 10,000 boxes"),
        (lambda: betheq.solve(betheq.sl2(2, 9000), inhomogeneities=["i", "-i"]), "more than 10,000 boxes"),
        (lambda: betheq.solve(betheq.sl2(40, 20)), "What would work"),
        (lambda: sample("fraction")[0].q(1, 1), "has no Q"),
        (lambda: sample("fraction")[0].q_system(2, 0), "no polynomial"),
        (lambda: sample("fraction")[0].bethe_roots("as"), "one level"),
        (lambda: chain_of(betheq.spin_chain(-1, 3, 2)).labelling.read_label("2,1"), "mode numbers"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(betheq.InputError, match=message):
        call()
