"""One state of any chain: by its label, and as the ground state."""

import pickle

import numpy as np
import pytest
from helpers import assert_same_points, same, slow, solved, tiny, tracker
from hypothesis import given
from hypothesis import strategies as st
from oracles import diagrams
from oracles.spin_half import field_levels, xxz_levels

import betheq
from betheq import BetheWarning, InputError, ground_state, open_chain, spin_chain, twisted, xxz
from betheq._api import ground, single
from betheq._api.limits import SingleJob
from betheq._engine.solve import TrackTask, solve_label
from betheq._families.registry import chain_of
from betheq._qsystem.problem import read_problem

LABELLED = [
    (twisted((2, 2, 1), angles=[2, 1, 0.5], algebra="su(2|1)"), {}),
    (open_chain((3, 2, 1)), {}),
    (open_chain((2, 3), fields=(3, -0.4)), {}),
    (xxz(5, 3, -2, 1), {}),
    (betheq.sl2(3, 3), {}),
    (spin_chain(-1, 3, 2), {"inhomogeneities": [0, 1, 0.5]}),
    ((3, 2), {"inhomogeneities": [0, 3, 0.5, -1, 2]}),
    ((5, 3), {"sites": [(2,)] * 4}),
    (betheq.oscillators((0, 0), (2, 2, 2, 2), (0, 0)), {}),
]


def by_rule(problem):
    """The energy that `ground_state` would give on a chain too long to compare; None without a rule."""
    state = ground._by_rule(chain_of(read_problem(problem)), SingleJob(15, progress=False, force=False))
    return None if state is None else state.energy_float


@pytest.mark.parametrize(("problem", "options"), LABELLED, ids=str)
def test_a_label_gives_the_state_that_solve_lists_under_it(problem, options):
    for wanted in solved(read_problem(problem, **options), exact=False, workers=1)[::4]:
        found = betheq.state(wanted.tableau, problem=problem, **options)
        assert found.tableau == wanted.tableau
        assert_same_points(np.array(found.transfer().coeffs(), complex), np.array(wanted.transfer().coeffs(), complex))


def test_a_tableau_of_other_sites_names_its_diagram():
    assert betheq.state("1,1,3,3/2,2,4,4", sites="(2)^4").energy_float == pytest.approx((11 + 41**0.5) / 2)


@pytest.mark.parametrize("length", [44, *slow([64])])
def test_an_ill_conditioned_label_arrives(length):
    """Its strings are exact to many digits, and its energy is that of its roots."""
    word = [0, 0, 0, 1, 1, 1, 0, 1, 0, 0, 1, 1] * 6
    tableau = [[n for n, row in enumerate(word[:length], 1) if row == a] for a in (0, 1)]
    state = betheq.state(tableau, digits=40)
    assert state.momentum == sum(n for n in range(1, length) if word[n] > word[n - 1]) % length
    assert all(tiny(x) for x in state.bethe_roots()[0].residuals)


@pytest.mark.parametrize("seed", [0, 1, *slow(range(2, 60))])
def test_a_label_alone_is_the_state_that_it_is_among_others(seed):
    """The two take different ways."""
    chance, word = np.random.default_rng(seed), []
    for _ in range(28):
        word.append(chance.choice([a for a in range(2 + seed % 5) if not a or word.count(a) < word.count(a - 1)]))
    chain = tracker([word.count(a) for a in range(max(word) + 1)])
    among = TrackTask({chain: np.array([word], np.uint16)}, 30, retry_level=1).run()[chain]
    assert all(map(same, solve_label(chain, word, 30).points.balls(0), among.points.balls(0)))


def test_thin_diagrams_take_their_closed_form():
    assert ground_state("1^512").energy_float == 1024
    wanted = 4 * np.sin(np.pi * np.arange(499, 502) / 1000) ** 2
    assert ground_state((997, 1, 1, 1)).energy_float == pytest.approx(wanted.sum(), abs=1e-12)


def test_the_limits_of_a_label(monkeypatch):
    def two_rows(half):
        return [range(1, half + 1), range(half + 1, 2 * half + 1)]

    monkeypatch.setattr(single, "_in_roots", lambda *_: None)
    with pytest.raises(InputError, match="202 boxes, and the limit is 200"):
        betheq.state(two_rows(101))
    monkeypatch.setattr(single, "solve_label", lambda *_: pytest.exit("the notice must come first"))
    with pytest.raises(BetheWarning, match="200 boxes, which may take hours"):
        betheq.state(two_rows(100))
    with pytest.raises(InputError, match="Ask for fewer digits"):
        ground_state((2000, 2000), digits=100_000)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"inhomogeneities": [0, 1, "i", 2]}, "have no tableaux"),
        ({"problem": xxz(4, 2, 0)}, "have no tableaux"),
        ({"problem": (3, 1)}, "another shape"),
        ({"problem": xxz(5, 2, 0.3)}, "no label of the XXZ chain"),
    ],
)
def test_a_label_that_names_no_state_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        betheq.state("1,3/2,4", **options)


def test_a_ground_state_says_how_it_is_known():
    assert ground_state((4, 4)).ground == ground_state((5, 2, 1)).ground == ground_state("1^40").ground == "proved"
    likely = ground_state((20, 20))
    assert likely.ground == likely.refine(40).ground == pickle.loads(pickle.dumps(likely)).ground == "tested"
    assert "not proved" in likely.table() and betheq.state(likely.tableau).ground is None


def test_a_rule_that_fails_is_overruled_on_a_short_chain(monkeypatch):
    monkeypatch.setattr(type(chain_of(read_problem((3, 3))).labelling), "ground_label", lambda _: [0, 0, 0, 1, 1, 1])
    assert ground_state((3, 3)).energy_float == pytest.approx(5 + 13**0.5)


def test_a_chain_without_a_rule_is_compared_or_refused():
    assert ground_state(xxz(6, 3, -2)).energy_float == pytest.approx(max(e for _, e in xxz_levels(6, 3, -2, 0)))
    assert ground_state((4, 4), sites="(2)^4").energy_float == pytest.approx((11 + 41**0.5) / 2)
    with pytest.raises(InputError, match="no rule names"):
        ground_state(open_chain((50, 50), fields=(3, 0)))
    with pytest.raises(InputError, match="no local Hamiltonian"):
        ground_state((2, 1), inhomogeneities=[0, 1, 2])


sectors = st.integers(2, 8).flatmap(lambda length: st.tuples(st.just(length), st.integers(1, length - 1)))


@given(sectors, st.fractions("-9/10", 5, max_denominator=10), st.fractions(-7, 7, max_denominator=3))
def test_the_rule_for_xxz_and_twists(sector, delta, angle):
    found = by_rule(xxz(*sector, delta, angle)) if (delta, angle) != (1, 0) else None
    wanted = max(energy for _, energy in xxz_levels(*sector, float(delta), float(angle)))
    assert found is None or found == pytest.approx(wanted, abs=1e-9)
    length, magnons = sector
    if angle and 2 * magnons <= length:
        wanted = max(energy for _, energy in xxz_levels(*sector, 1, float(angle)))
        assert by_rule(twisted((length - magnons, magnons), angles=angle)) == pytest.approx(wanted, abs=1e-9)


@given(sectors, st.tuples(*[st.fractions("-19/10", "19/10", max_denominator=10)] * 2).filter(any))
def test_the_rule_for_fields(sector, fields):
    length, magnons = sector
    found = by_rule(open_chain((length - magnons, magnons), fields=fields))
    assert found is None or found == pytest.approx(max(field_levels(*sector, *map(float, fields))), abs=1e-9)


def chains_with_rules(boxes):
    yield from diagrams([boxes])
    yield from (open_chain((boxes - m, m)) for m in range(1, boxes // 2 + 1))
    for width in (2, 3, 4):
        if boxes % width == 0 and boxes > width:
            yield from (spin_chain(f"{width}/2", boxes // width, m) for m in range(width, boxes // 2 + 1, width))
    yield from (spin_chain(spin, boxes // 2, 5) for spin in ("-1/2", "-3/10", -2))


@pytest.mark.parametrize("boxes", [6, 8, 9, *slow([10, 11, 12, 14, 15, 16])])
def test_the_other_rules_name_the_largest_energy(boxes):
    checked = 0
    for problem in chains_with_rules(boxes):
        found = by_rule(problem) if betheq.count(problem) < 7000 else None
        if found is not None:
            assert found == pytest.approx(betheq.solve(problem, exact=False, digits=12).energies[-1], abs=1e-9), problem
            checked += 1
    assert checked > 10


@pytest.mark.slow
def test_the_ground_state_of_spin_one_is_a_sea_of_pairs():
    state = ground_state(spin_chain(1, 24, 24))
    assert np.abs(np.abs(state.roots_float().imag) - 0.5).max() < 0.1
    # Takhtajan and Babujian: E/L = 2, with a correction of c = 3/2.
    assert (state.energy_float - 48) * 24 / (np.pi**2 / 4) == pytest.approx(1, abs=0.02)
    assert same(state.energy, betheq.verify(state).energy)
