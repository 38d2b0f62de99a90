"""Saved results: they open again, and `verify` rejects whatever is wrong in them."""

import copy
import json
from dataclasses import replace
from itertools import pairwise

import pytest
from helpers import FIXTURES, same, solved

import betheq
from betheq._api.covers import uncovered
from betheq._jobs.files import digest


def sealed(content, path):
    """Writes the content with a checksum that fits, so that only the mathematics can reject it."""
    content = {key: value for key, value in content.items() if key != "sha256"}
    path.write_text(json.dumps(content | {"sha256": digest(content)}))
    return path


@pytest.mark.parametrize(
    "make",
    [
        lambda: solved((4, 2, 1)),
        lambda: solved((4, 2, 1), exact=False),
        lambda: solved((5, 3), momentum=1),
        lambda: solved((4, 2), method="elimination", exact=False),
        lambda: solved((1,)),
        lambda: solved((3,), method="elimination"),
        lambda: solved(betheq.oscillators((0, 0), (2, 2, 2, 2), (0, 0))),
        lambda: solved((2, 2), inhomogeneities="1+i/3,1-i/3,0,2"),
        lambda: betheq.spectrum(4, "gl(2|1)", particles=(2, 1, 1)),
    ],
)
def test_a_round_trip_changes_nothing(make, tmp_path):
    result = make()
    result.save(tmp_path / "out.json")
    assert betheq.load(tmp_path / "out.json").export("json") == result.export("json")
    assert betheq.verify(tmp_path / "out.json").table() == result.table()


@pytest.mark.parametrize(
    ("name", "size"),
    [("exact", 9), ("numeric-sector", 3), ("oscillators", 3), ("collision", 1), ("adjoint", 2), ("spectrum", 3)],
)
def test_files_of_format_version_1_still_open(name, size):
    assert len(betheq.load(FIXTURES / "v1" / f"{name}.json")) == size
    assert len(betheq.verify(FIXTURES / "v1" / f"{name}.json").refine(40).make_exact()) == size


def test_a_state_of_format_version_1_still_opens():
    assert float(betheq.verify(FIXTURES / "v1" / "state.json").energy) == pytest.approx(5 + 13**0.5)


def bump(text, place):
    return text[:place] + str((int(text[place]) + 1) % 10) + text[place + 1 :]


def twins(content):
    """Two states with the same energy and momentum."""
    states = content["states"]
    return next(pair for pair in pairwise(states) if pair[0]["momentum"] == pair[1]["momentum"] == 0)


def duplicate(content):
    first, second = twins(content)
    second.update(copy.deepcopy(first), tableau=second["tableau"])
    drop_unused_orbits(content)


def drop_unused_orbits(content):
    if content["orbits"]:
        used = sorted({state["orbit"] for state in content["states"]})
        content["orbits"] = [content["orbits"][index] for index in used]
        for state in content["states"]:
            state["orbit"] = used.index(state["orbit"])


def exchange_orbits(content):
    first, second = twins(content)
    for key in ("orbit", "theta"):
        first[key], second[key] = second[key], first[key]


def hide_in_wide_balls(content):
    """A state's decimals are copied over those of a conjugate, and widened until they touch its exact form."""
    first, second = [state for state in content["states"] if (state["orbit"], state["momentum"]) == (0, 1)][:2]
    second.update(energy=first["energy"], point=[x.split("+/-")[0] + "+/- 9]" for x in first["point"]])


def perturb(number):
    number["numerator"][0] = str(int(number["numerator"][0]) + 1)


def state(**changes):
    return lambda content: content["states"][0].update({k: v(content["states"][0][k]) for k, v in changes.items()})


FAULTS = {
    "duplicate": (duplicate, "same solution"),
    "wide duplicate": (hide_in_wide_balls, "fewer digits"),
    "missing": (lambda content: content["states"].pop(), "34 solutions"),
    "coefficient": (lambda content: perturb(content["orbits"][0]["coefficients"][1]), "QQ-relations"),
    "exact energy": (lambda content: perturb(content["orbits"][0]["energy"]), "wrong energy"),
    "polynomial": (lambda content: content["orbits"][0]["polynomial"].__setitem__(0, "1"), "QQ-relations"),
    "nan energy": (state(energy=lambda _: "nan"), "impossible value"),
    "nan point": (state(point=lambda x: ["[nan +/- inf]", *x[1:]]), "impossible value"),
    "point": (state(point=lambda x: [bump(x[0], 20), *x[1:]]), "hold no solution"),
    "wide point": (state(point=lambda x: ["[+/- 1e9]"] * len(x)), "fewer digits"),
    "energy": (state(energy=lambda x: bump(x, 25)), "energy is wrong"),
    "wide energy": (state(energy=lambda _: "[2 +/- 1]"), "fewer digits"),
    "momentum": (state(momentum=lambda _: 0), "momentum"),
    "singular": (state(singular=lambda _: True), "singular"),
    "theta": (state(theta=lambda x: bump(x, 20)), "not a root"),
    "other orbit": (exchange_orbits, "different solutions"),
    "digits": (lambda content: content.update(digits=60), "fewer digits"),
    "problem": (lambda content: content["problem"].update(diagram=[3, 2, 1, 1]), "does not verify"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_the_guards_can_fail(fault, tmp_path):
    damage, cause = FAULTS[fault]
    content = json.loads(solved((4, 2, 1)).export("json"))
    damage(content)
    with pytest.raises(betheq.ComputationError, match=cause):
        betheq.verify(sealed(content, tmp_path / "bad.json"))


@pytest.mark.parametrize("options", [{"exact": False}, {"method": "elimination"}], ids=str)
def test_a_duplicate_is_rejected_in_every_kind_of_result(options, tmp_path):
    content = json.loads(solved((4, 2, 1), **options).export("json"))
    duplicate(content)
    with pytest.raises(betheq.ComputationError, match="same solution"):
        betheq.verify(sealed(content, tmp_path / "bad.json"))


def test_a_multiplicity_cannot_hide_a_missing_state(tmp_path):
    content = json.loads(solved((3, 1), method="elimination").export("json"))
    content["states"].pop()
    content["states"][0]["multiplicity"] = 2
    with pytest.raises(betheq.ComputationError, match="multiplicity"):
        betheq.verify(sealed(content, tmp_path / "bad.json"))


def places(value, trail=()):
    items = value.items() if isinstance(value, dict) else enumerate(value[:1]) if isinstance(value, list) else ()
    for key, item in items:
        yield (*trail, key)
        yield from places(item, (*trail, key))


@pytest.mark.parametrize("name", ["exact", "oscillators", "spectrum"])
def test_no_damaged_field_crashes_the_reader(name, tmp_path):
    original, refused = json.loads((FIXTURES / "v1" / f"{name}.json").read_text()), 0
    for *trail, last in places(original):
        for junk in (None, "x", -1, [], [[]], {}, 1.5, True):
            holder = content = copy.deepcopy(original)
            for key in trail:
                holder = holder[key]
            holder[last] = junk
            try:
                betheq.load(sealed(content, tmp_path / "bad.json"))
            except betheq.InputError:
                refused += 1
    assert refused > 250


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_a_re_encoded_file_opens(encoding, tmp_path):
    text = solved((4, 2)).export("json")
    tidied = json.dumps(json.loads(text), indent=4, sort_keys=True).replace("\n", "\r\n")
    (tmp_path / "out.json").write_bytes(tidied.encode(encoding))
    assert betheq.load(tmp_path / "out.json").export("json") == text


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda text: text[: len(text) // 2], "cut short"),
        (lambda text: "", "empty"),
        (lambda text: "[" * 100000, "not a saved betheq result"),
        (lambda text: text.replace('"singular": true', '"singular": false'), "altered"),
        (lambda text: text.replace('"version": 1', '"version": 2'), "newer betheq"),
        (lambda text: text + " " * 2**21, "larger than the limit"),
    ],
)
def test_a_bad_file_gets_a_clear_message(change, cause, tmp_path, monkeypatch):
    monkeypatch.setattr("betheq._files.opening.MAX_BYTES", 2**20)
    (tmp_path / "bad.json").write_text(change(solved((4, 2)).export("json")))
    with pytest.raises(betheq.InputError, match=cause):
        betheq.load(tmp_path / "bad.json")


def test_a_failed_write_harms_no_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "out.json").write_text("precious")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(betheq.BetheError, match="No space"):
        solved((3, 2)).save(tmp_path / "out.json")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]


def test_a_saved_result_is_refined_and_made_exact_without_tracking(tmp_path, monkeypatch):
    wanted = solved((5, 3)).energy_polynomial()
    solved((5, 3), exact=False).save(tmp_path / "out.json")
    monkeypatch.setattr("betheq._engine.solve.track", lambda *_: pytest.fail("tracked again"))
    better = betheq.verify(betheq.load(tmp_path / "out.json").refine(100).make_exact())
    assert better.energy_polynomial() == wanted and better.digits == 100 and better[0].energy.rad() < 1e-100


def test_the_orbit_of_a_single_state_is_verified():
    state = betheq.verify(betheq.solve((4, 2))[0])
    orbit = uncovered(state.orbit)
    orbit.solution = replace(orbit.solution, energy=orbit.energy + 1)
    with pytest.raises(betheq.ComputationError, match="wrong energy"):
        betheq.verify(state)


def test_flints_unicode_setting_changes_no_file(monkeypatch):
    plain = solved((3, 2)).export("json")
    monkeypatch.setattr("flint.ctx.unicode", True)
    assert betheq.solve((3, 2)).export("json") == plain


@pytest.mark.parametrize("method", ["continuation", "elimination"])
def test_one_state_is_refined(method):
    state = betheq.verify(solved((3, 3), method=method)[-1].refine(80))
    assert state.energy.rad() < 1e-80 and state.orbit is solved((3, 3), method=method)[-1].orbit


def test_one_state_is_saved(tmp_path):
    state = solved((3, 3))[-1]
    betheq.save(state, tmp_path / "state.json")
    assert same(betheq.verify(tmp_path / "state.json").energy, state.energy)
    betheq.save(state, tmp_path / "state.csv")
    assert (tmp_path / "state.csv").read_text() == state.export("csv")
    with pytest.raises(betheq.InputError, match="for a picture"):
        solved((3, 3)).save(tmp_path / "states.pdf")


def test_a_theta_that_cannot_be_complex_is_refused(tmp_path):
    content = json.loads(solved((3, 1), method="elimination").export("json"))
    content["states"][0]["theta"] += ",[+/- 1e-50]"
    with pytest.raises(betheq.ComputationError, match="not real"):
        betheq.verify(sealed(content, tmp_path / "bad.json"))
