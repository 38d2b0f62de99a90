"""Reading input, and counting."""

from fractions import Fraction
from math import comb

import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st

import betheq
from betheq._combinatorics.diagram import read_diagram
from betheq._combinatorics.tableau import evacuate, read_tableau, words
from betheq._qsystem.problem import read_problem, read_sites
from betheq._reading.numbers import read_point

shapes = st.lists(st.integers(1, 4), min_size=1, max_size=3).map(lambda rows: tuple(sorted(rows, reverse=True)))


@pytest.mark.parametrize(
    "typed",
    [
        *["4,2,1", "4 2 1", "(4, 2, 1)", "{4,2,1}", "[4,2,1,0]", "4,2,1,", "４，２，１", "（４、２、１）", " 4;2;1\n"],
        *["4^1,2,1", "'[4 2 1]'", "\ufeff4,\u00a02,1", np.array([4, 2, 1]), [np.int8(4), 2, np.uint64(1)]],
    ],
)
def test_a_diagram_as_people_type_it(typed):
    assert read_diagram(typed) == (4, 2, 1)


@pytest.mark.parametrize("typed", ["2^3,1", "2³,1", "2^{3} 1", "2**3,1", "2 ^ 3, 1"])
def test_powers_repeat_a_row(typed):
    assert read_diagram(typed) == (2, 2, 2, 1)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("2,4", "Did you mean 4,2"),
        ("4,0,2", "Did you mean 4,2"),
        ("", "no boxes"),
        ("4,,2", "empty"),
        ("4,-2", "negative"),
        ("4.5", "not an integer"),
        ("(4,2", "not an integer"),
        ("__import__('os')", "not an integer"),
        ("1^999999999", "more than 10,000"),
        ("999999999999", "limit"),
        ([4.0, 2], "integer"),
        ([True], "integer"),
        ({4, 2}, "list"),
        (None, "list"),
        (np.ones((2, 2), int), "integer"),
        ([10**5000], "limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_diagram_names_the_cause(typed, cause):
    with pytest.raises(betheq.InputError, match=cause):
        betheq.count(typed)


@given(st.text(max_size=12) | st.text("0123456789,^ ()[]-./ie+", max_size=12))
def test_any_text_is_read_or_refused(text):
    for read in (read_diagram, read_tableau, lambda value: read_point(value, "it")):
        try:
            assert read(text) is not None
        except betheq.InputError as error:
            assert str(error)


@pytest.mark.parametrize(
    ("typed", "re", "im"),
    [
        *[(0.1, "1/10", 0), ("−1/3", "-1/3", 0), ("1e-3", "1/1000", 0), (Fraction(2, 7), "2/7", 0), ("i", 0, 1)],
        *[("-I/2", 0, "-1/2"), (1 - 0.5j, 1, "-1/2"), ("1/2 + 3*I/4", "1/2", "3/4"), ("2j+1", 1, 2)],
        *[(np.float64(0.25), "1/4", 0), (np.complex128(2j), 0, 2), ("1.5*^2", 150, 0), ("1/2i", 0, "1/2")],
    ],
)
def test_numbers_are_read_exactly(typed, re, im):
    assert read_point(typed, "it") == (Fraction(re), Fraction(im))


@pytest.mark.parametrize("typed", ["1 2", "1+", "1/0", "nan", float("inf"), "", "ii", "2i3", None, True, "1e99999"])
def test_a_bad_number_is_refused(typed):
    with pytest.raises(betheq.InputError, match="cannot read"):
        read_point(typed, "it")


@pytest.mark.parametrize(
    "typed", ["1,3/2,4", "1 3 / 2 4", "[[1,3],[2,4]]", "{{1, 3}, {2, 4}}", np.array([[1, 3], [2, 4]])]
)
def test_a_tableau_as_people_type_it(typed):
    assert read_tableau(typed) == ((1, 3), (2, 4))


@pytest.mark.parametrize(("typed", "cause"), [("2,1/3", "not standard"), ("1,2/2", "once"), ("1/2,3", "not increase")])
def test_a_bad_tableau_names_the_cause(typed, cause):
    with pytest.raises(betheq.InputError, match=cause):
        betheq.state(typed)


@given(shapes)
def test_the_counts_are_those_of_tableaux_by_major_index(diagram):
    length, fillings = sum(diagram), oracles.fillings(diagram)
    indices = [sum(n for n in range(1, length) if boxes[n][0] > boxes[n - 1][0]) % length for boxes in fillings]
    assert betheq.count(diagram) == len(fillings) == len(np.unique(words(diagram), axis=0))
    assert [betheq.count(diagram, momentum=k) for k in range(length)] == list(map(indices.count, range(length)))


@given(shapes)
def test_evacuation_is_an_involution(diagram):
    labels = words(diagram)
    images = evacuate(labels)
    assert sorted(images.tolist()) == labels.tolist() == evacuate(images).tolist()


@pytest.mark.parametrize(
    "typed", ["2/2/1,1", "(2)^2 (1,1)", "(2)² (1^2)", "[(2)**2, (1,1)]", "(2)^{2}/1,1", "(2) (2) (1,1)", "(2)/(2)/1^2"]
)
def test_sites_as_people_type_them(typed):
    assert read_sites(typed) == ((2,), (2,), (1, 1))


@pytest.mark.parametrize(("typed", "cause"), [("(2)^999999999", "more than 10,000"), ("(2)^0", "not an integer")])
def test_a_bad_power_of_a_site_is_refused(typed, cause):
    with pytest.raises(betheq.InputError, match=cause):
        read_sites(typed)


@pytest.mark.parametrize("sites", [[(2,)] * 2, [(2, 1)] * 3, [(1,) * 5] * 2, [(2,), (1,) * 5, (2, 1)]])
def test_printed_sites_are_read_back(sites):
    top = [sum(site[a] for site in sites if a < len(site)) for a in range(5)]
    printed = str(read_problem(top, sites)).partition(" of sites ")[2]
    assert read_sites(printed) == tuple(sites)


def test_counts_for_other_sites():
    assert betheq.count((3, 2, 1), sites=[(2, 1), (2, 1)]) == 2
    assert sum(betheq.count(betheq.spin_chain(1, 8, magnons)) for magnons in range(9)) == 1107
    for length, spin in np.ndindex(5, 7):
        assert betheq.count(betheq.sl2(length + 2, spin)) == comb(spin + length, spin)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: betheq.solve((2, 1), inhomogeneities=[0, 1]), "3 sites but 2 inhomogeneities"),
        (lambda: betheq.solve((1, 1, 1, 1), sites=[(2,), (2,)]), "cannot form"),
        (lambda: betheq.solve((3, 2), sites=[(2,), (2,)]), "4 boxes in all"),
        (lambda: betheq.noncompact((2, 0, -1)), "add up to 0"),
        (lambda: betheq.noncompact((0, 1, -1)), "Did you mean 1,0,-1"),
        (lambda: betheq.oscillators((0, 0), (2, 1, 1, 1), (0, 0)), "must be an integer"),
        (lambda: betheq.oscillators((0, 0), (1, 2, 1, 2), (0, 0)), "highest weight"),
        (lambda: betheq.oscillators((0, 0), (1, 1, 1), (0, 0)), "2, 4 and 2"),
        (lambda: betheq.spin_chain("1/3", 4, 1), "spin must be"),
        (lambda: betheq.spin_chain(0.5, 4, 3), "at most 2 magnons"),
        (lambda: betheq.solve((2, 1), inhomogeneities=[0, 1, 2], momentum=1), "no momentum"),
        (lambda: betheq.solve((2, 1), digits=0), "at least 1"),
        (lambda: betheq.solve((2, 1), workers=0), "at least 1"),
        (lambda: betheq.solve((2, 1), exact="no"), "True or False"),
        (lambda: betheq.solve((2, 1), method="magic"), "choose from"),
        (lambda: betheq.solve((2, 1), method="continuation", path="aa"), "belong to elimination"),
        (lambda: betheq.solve((3, 1), sites="3/1", method="continuation"), "share a point"),
        (lambda: betheq.solve((2, 1), executor=4), "Executor"),
        (lambda: betheq.equations((4, 2, 1), path="a"), "stops at"),
        (lambda: betheq.equations((4, 2, 1), path=[(0, 0), (1, 1)]), "jumps"),
        (lambda: betheq.equations((4, 2, 1), extension=(1, 1)), "does not fit"),
        (lambda: betheq.equations((4, 2, 1), path="aaa", extension=(2, 2)), "leaves the extension"),
        (lambda: betheq.state("1,2/3").q(3, 0), "not a vertex"),
        (lambda: betheq.state("1,2/3").q_system(1, 0), "not on the boundary"),
        (lambda: betheq.spectrum(4, "so(3)"), "unknown algebra"),
        (lambda: betheq.spectrum(4, particles=(3, 2)), "add up to"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_impossible_input_names_the_cause(call, cause):
    with pytest.raises(betheq.InputError, match=cause):
        call()


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: betheq.solve((500, 500)), r"5.39e\+296 solutions.*limit is 2 hours.*single states"),
        (lambda: betheq.solve((12, 10)), "certified decimals"),
        (lambda: betheq.solve((9, 8), method="elimination"), "continuation"),
        (lambda: betheq.solve("9999,1"), "limit"),
        (lambda: betheq.solve(betheq.spin_chain(1, 40, 20)), "smaller chain"),
        (lambda: betheq.spectrum(40), "limit"),
        (lambda: betheq.equations((50, 50)), "limit"),
        (lambda: betheq.ground_state((3000, 3000, 3000)), "limit is 5,000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_hopeless_job_is_refused_before_any_work(call, advice, monkeypatch):
    monkeypatch.setattr("betheq._jobs.runner.Runner.map", lambda *_, **__: pytest.fail("work was started"))
    with pytest.raises(betheq.InputError, match=advice):
        call()


def test_force_lifts_the_limit(monkeypatch):
    monkeypatch.setattr("betheq._api.limits.LIMIT_HOURS", 0)
    with pytest.raises(betheq.InputError, match="force"):
        betheq.solve((3, 2))
    assert len(betheq.solve((3, 2), force=True)) == 5
