"""`verify` refuses every false file whose checksum fits, and passes every true one."""

import copy
import json
import random
import re
from collections import defaultdict
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cache

import pytest
from helpers import ROOT

import betheq
from betheq._jobs.files import digest

RESULTS = {
    "numeric": lambda: betheq.solve((3, 2), exact=False),
    "exact": lambda: betheq.solve((4, 2)),
    "elimination": lambda: betheq.solve((3, 3), method="elimination"),
    "sector": lambda: betheq.solve((5, 2), momentum=1),
    "numeric sector": lambda: betheq.solve((4, 4), momentum=0, exact=False),
    "spectrum": lambda: betheq.spectrum(4, "su(2)", particles=(2, 2)),
    "roots": lambda: betheq.solve((4, 2), method="roots"),
    "part": lambda: betheq.solve((4, 4), spinons=2, exact=False),
    "state": lambda: betheq.state("1,3,5/2,4,6"),
    "real inhomogeneities": lambda: betheq.solve((2, 2), inhomogeneities=[0, 1, 3, 7], exact=False),
    "complex inhomogeneities": lambda: betheq.solve((2, 2), inhomogeneities="1+i/3,1-i/3,0,2"),
    "collision": lambda: betheq.solve((2, 1), inhomogeneities="0,i/2,-i/2"),
    "field with i": lambda: betheq.solve((3, 2, 1), sites="2,1/2,1"),
    "oscillators": lambda: betheq.solve(betheq.oscillators((0, 0), (2, 2, 2, 2), (0, 0))),
}
result = cache(lambda name: RESULTS[name]())


@pytest.fixture
def saved(tmp_path):
    """The JSON of a result, without its checksum."""

    def content_of(found):
        betheq.save(found, tmp_path / "honest.json")
        content = json.loads((tmp_path / "honest.json").read_text())
        del content["sha256"]
        return content

    return content_of


@pytest.fixture
def verify(tmp_path):
    """Verifies the content under a checksum that fits."""

    def run(content):
        (tmp_path / "edited.json").write_text(json.dumps(content | {"sha256": digest(content)}))
        return betheq.verify(tmp_path / "edited.json", workers=1)

    return run


# Balls as text


BALL = re.compile(r"\[(?:(\S+) )?\+/- (\S+)\]")


def parts(text):
    """The midpoint and the radius of each part of a ball."""
    return [(Decimal(middle or 0), Decimal(radius)) for middle, radius in BALL.findall(text)]


def last_part_changed(text, change):
    """Changes a real ball, or only the imaginary part of a complex one."""
    with localcontext(prec=200):
        middle, radius = change(*parts(text)[-1])
    return f"{text[: text.rindex('[')]}[{middle:e} +/- {radius:e}]"


def widened(text):
    return last_part_changed(text, lambda middle, _: (middle, Decimal("1e-3")))


def shifted(text):
    return last_part_changed(text, lambda middle, radius: (middle + 3 * radius, radius))


def overlap(old, new):
    with localcontext(prec=200):
        return all(abs(x - y) <= r + s for (x, r), (y, s) in zip(parts(old), parts(new), strict=True))


# Any edit of any field


DELETED = object()
JUNK = [DELETED, None, "x", "1", -1, 0, 1.5, True, [], {}]


def places(value, trail=()):
    items = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, item in items:
        yield (*trail, key)
        yield from places(item, (*trail, key))


def value_at(content, place):
    for key in place:
        content = content[key]
    return content


def edited(content, place, value):
    content = copy.deepcopy(content)
    holder = value_at(content, place[:-1])
    if value is DELETED:
        del holder[place[-1]]
    else:
        holder[place[-1]] = value
    return content


def plausible_values(value, chance):
    """Other values of the same type."""
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, int):
        return [value - 1, value + 1, 2 * value + 3]
    if isinstance(value, list) and value:
        return [value[::-1], [*value, chance.choice(value)]]
    if not isinstance(value, str):
        return []
    if BALL.match(value):
        return [shifted(value), widened(value)]
    if re.fullmatch(r"-?\d+", value):
        return [str(int(value) + 1), str(-int(value))]
    return [value + " + 1", "continuation", "elimination", "solutions", "spectrum", "state"]


def edits(content, chance):
    """For each field: plausible values, the value of the same field elsewhere in the file, and junk."""
    fields = defaultdict(list)
    for place in places(content):
        fields[tuple(key if isinstance(key, str) else "*" for key in place)].append(place)
    for occurrences in fields.values():
        place = chance.choice(occurrences)
        old, elsewhere = value_at(content, place), value_at(content, chance.choice(occurrences))
        for new in [*plausible_values(old, chance), elsewhere, *chance.sample(JUNK, 3)]:
            if new != old:
                yield place, new


def reordered(old, new):
    return sorted(map(json.dumps, old)) == sorted(map(json.dumps, new))


def same_narrow_ball(old, new):
    return overlap(old, new) and all(radius < 1e-30 for _, radius in parts(new))


def same_number(old, new):
    def terms(number):
        return {n: Fraction(int(c), int(number["denominator"])) for n, c in enumerate(number["numerator"]) if int(c)}

    return terms(old) == terms(new)


def same_roots(old, new):
    return [Fraction(int(c), int(old[-1])) for c in old] == [Fraction(int(c), int(new[-1])) for c in new]


def digits_are_supported(old, new):
    """Balls have a few digits to spare, and without any the digits are computed on demand."""
    has_balls = re.search(r'"(energy": "\[|point": \[)', json.dumps(old))
    return new["digits"] <= old["digits"] + 2 or not has_balls


# The edits that may pass. Each rule sees the object that holds the field, before and after.
UNCHECKED = {
    "program": lambda old, new: True,
    "states": lambda old, new: reordered(old["states"], new["states"]),
    "digits": digits_are_supported,
    "energy": lambda old, new: same_narrow_ball(old["energy"], new["energy"]),
    "point": lambda old, new: (
        reordered(old["point"], new["point"]) or all(map(same_narrow_ball, old["point"], new["point"]))
    ),
    "theta": lambda old, new: overlap(old["theta"], new["theta"]),
    "polynomial": lambda old, new: same_roots(old["polynomial"], new["polynomial"]),
    "numerator": same_number,
    "denominator": same_number,
    "exact": lambda old, new: old["method"] == "elimination",
    "inhomogeneities": lambda old, new: reordered(old["inhomogeneities"], new["inhomogeneities"]),
    "oscillators": lambda old, new: new["oscillators"] is None,
    "particles": lambda old, new: new["particles"] is None,
}


def may_pass(old, new, place):
    depth = max(n for n, key in enumerate(place) if isinstance(key, str))
    rule = UNCHECKED.get(place[depth])
    return rule is not None and rule(value_at(old, place[:depth]), value_at(new, place[:depth]))


@pytest.mark.parametrize("name", RESULTS)
def test_any_edit_is_refused_unless_its_field_is_unchecked(name, saved, verify):
    honest, refused = saved(result(name)), 0
    verify(honest)
    for place, value in edits(honest, random.Random(name)):
        content = edited(honest, place, value)
        try:
            verify(content)
        except betheq.BetheError:
            refused += 1
        else:
            assert may_pass(honest, content, place), f"{place} = {value!r} passes"
    assert refused > 80


def test_the_manual_names_the_unchecked_fields():
    manual = (ROOT / "docs" / "methods.md").read_text()
    section = manual.split("### Unchecked fields")[1]
    assert [name for name in UNCHECKED if f"`{name}`" not in section] == []


# Forgeries that need more than one edit, or a well-chosen one


@pytest.mark.parametrize("name", ["exact", "spectrum", "state", "oscillators", "collision"])
@pytest.mark.parametrize("key", ["hbar", "hamiltonian", "momentum"])
def test_other_conventions_are_refused(name, key, saved, verify):
    content = saved(result(name))
    content.get("results", [content])[-1]["conventions"][key] = "H = sum_j P_{j,j+1}"
    with pytest.raises(betheq.ComputationError, match=f"'{key}'.*must be"):
        verify(content)


@pytest.mark.parametrize("name", ["numeric", "exact", "state", "complex inhomogeneities"])
def test_a_point_must_have_its_digits(name, saved, verify):
    content = saved(result(name))
    point = (content.get("state") or content["states"][0])["point"]
    point[0] = widened(point[0])
    with pytest.raises(betheq.ComputationError, match="point has fewer digits"):
        verify(content)


@pytest.mark.parametrize("name", ["numeric", "exact", "elimination"])
def test_an_unused_orbit_is_refused(name, saved, verify):
    content = saved(result(name))
    orbit = copy.deepcopy((content["orbits"] or saved(result(name).make_exact())["orbits"])[0])
    orbit["polynomial"][0] = "12345"
    content["orbits"].append(orbit)
    with pytest.raises(betheq.ComputationError, match="no state refers to"):
        verify(content)


@pytest.mark.parametrize("name", ["exact", "elimination", "sector", "complex inhomogeneities"])
def test_states_cannot_be_shared_between_two_copies_of_an_orbit(name, saved, verify):
    content = saved(result(name))
    used = [state["orbit"] for state in content["states"]]
    index = max(used, key=used.count)
    content["states"][used.index(index)]["orbit"] = len(content["orbits"])
    content["orbits"].append(content["orbits"][index])
    with pytest.raises(betheq.ComputationError, match="listed twice"):
        verify(content)


def test_a_theta_cannot_hold_two_states(saved, verify):
    content = saved(result("elimination"))
    state = next(state for state in content["states"] if len(content["orbits"][state["orbit"]]["polynomial"]) > 2)
    state["theta"] = last_part_changed(state["theta"], lambda middle, _: (middle, Decimal("1e9")))
    with pytest.raises(betheq.ComputationError, match="θ"):
        verify(content)


def test_a_single_state_has_no_exact_form(saved, verify):
    content = saved(result("state"))
    content["state"]["theta"] = content["state"]["energy"]
    with pytest.raises(betheq.ComputationError, match="'theta'"):
        verify(content)


def test_a_state_of_elimination_has_no_tableau(saved, verify):
    content = saved(result("collision"))
    content["states"][0]["tableau"] = [[1, 2], [3]]
    with pytest.raises(betheq.ComputationError, match="tableau"):
        verify(content)


def test_a_chain_that_is_not_real_is_not_exact(saved, verify):
    content = saved(betheq.solve((2, 1), inhomogeneities="i/3,0,1", method="elimination", exact=False))
    with pytest.raises(betheq.ComputationError, match="'exact'"):
        verify(content | {"exact": True})


# Orbits on other paths


PATHS_OF_3_3 = [[[0, 0], [1, 0], [1, 1], [2, 1]], [[0, 0], [0, 1], [1, 1], [2, 1]], [[0, 0], [0, 1], [0, 2], [0, 3]]]


def moved(data, orbit, path):
    """The JSON of an orbit of a chain of fundamental sites, on another path."""
    numerators = [c.numerator for vertex in path[1:] for c in orbit.q(*vertex)[:-1]]
    coefficients = [
        {"numerator": list(map(str, g.numer().coeffs())), "denominator": str(g.denom())} for g in numerators
    ]
    return data | {"path": path, "coefficients": coefficients}


@pytest.mark.parametrize("path", PATHS_OF_3_3, ids=str)
@pytest.mark.parametrize("method", ["continuation", "elimination"])
def test_an_orbit_on_another_path_passes_if_it_is_true(method, path, saved, verify):
    solutions = betheq.solve((3, 3), method=method)
    content = saved(solutions)
    content["orbits"] = [moved(data, orbit, path) for data, orbit in zip(content["orbits"], solutions.orbits)]
    assert verify(content).table() == solutions.table()
    content["orbits"][-1]["coefficients"][0] = {"numerator": ["12345"], "denominator": "1"}
    with pytest.raises(betheq.ComputationError, match="QQ-relations"):
        verify(content)


@pytest.mark.parametrize("path", PATHS_OF_3_3, ids=str)
def test_a_copy_on_another_path_cannot_replace_an_orbit(path, saved, verify):
    solutions = result("elimination")
    content = saved(solutions)
    kept, lost = (n for n, orbit in enumerate(solutions.orbits) if orbit.degree == 2)
    content["orbits"][lost] = moved(content["orbits"][kept], solutions.orbits[kept], path)
    states = [state for state in content["states"] if state["orbit"] != lost]
    content["states"] = states + [state | {"orbit": lost} for state in states if state["orbit"] == kept]
    with pytest.raises(betheq.ComputationError, match="same solution"):
        verify(content)


# True files at the extremes


@pytest.mark.parametrize("digits", [1, 2, 9, 300])
@pytest.mark.parametrize("options", [{}, {"exact": False}, {"method": "elimination"}], ids=str)
def test_a_true_file_passes_at_any_number_of_digits(digits, options, saved, verify):
    verify(saved(betheq.solve((3, 2), digits=digits, **options)))


def test_balls_may_have_far_more_digits_than_is_claimed(saved, verify):
    verify(saved(betheq.state("1,3/2,4", digits=9000)) | {"digits": 300})


@pytest.mark.parametrize(
    ("thetas", "singular"),
    [
        (["0", "1e-200", "4e-200", "9e-200"], 0),
        (["0", "0", "1e-250", "4e-250"], 0),
        (["0", "0", "1e-200", "-1e-200"], 1),
    ],
    ids=str,
)
def test_tiny_inhomogeneities_get_the_exact_singular_flags(thetas, singular):
    numeric = betheq.verify(betheq.solve("2,2", inhomogeneities=thetas, exact=False))
    flags = [state.singular for state in numeric]
    assert flags == [state.singular for state in numeric.make_exact()]
    assert sum(flags) == singular


def test_solutions_that_nearly_collide_are_told_apart():
    solutions = betheq.verify(betheq.solve((2, 1), inhomogeneities=["1e-80", "i/2", "-i/2"], method="elimination"))
    assert [state.multiplicity for state in solutions] == [1, 1]


def test_exchanged_thetas_are_refused_where_the_q_functions_cancel_many_digits(saved, verify):
    content = saved(betheq.solve("2,1^100", workers=1))
    one, other = content["states"][93], content["states"][97]
    assert one["orbit"] == other["orbit"]
    one["theta"], other["theta"] = other["theta"], one["theta"]
    with pytest.raises(betheq.ComputationError, match="different solutions"):
        verify(content)
