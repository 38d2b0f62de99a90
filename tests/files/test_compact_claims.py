"""`verify` refuses every false compact file whose checksum fits. The rules are those of JSON."""

import json
import random
import re
from collections import defaultdict

import h5py
import numpy as np
import pytest
from compact import nodes_of, replace, resealed
from test_claims import RESULTS, UNCHECKED, edited, edits, may_pass, parts, result

import betheq

BALLS = re.compile(r"balls/(energy|point|theta)/")


class Trial:
    """One result in both formats, and edits of its compact file."""

    def __init__(self, name, folder):
        self.folder, self.path = folder, folder / "edited.h5"
        betheq.save(result(name), self.path)
        self.bytes, self.json = self.path.read_bytes(), self.as_json(result(name))
        with h5py.File(self.path) as file:
            nodes = nodes_of(file).items()
            self.datasets = {path: node[:] for path, node in nodes if isinstance(node, h5py.Dataset)}
            self.headers = {path: json.loads(node.attrs["header"]) for path, node in nodes if "header" in node.attrs}

    def as_json(self, found):
        betheq.save(found, self.folder / "copy.json")
        content = json.loads((self.folder / "copy.json").read_text())
        del content["sha256"]
        return content

    def verified(self, edit, *arguments):
        """The JSON of what passes; None if it is refused."""
        self.path.write_bytes(self.bytes)
        with resealed(self.path) as file:
            edit(file, *arguments)
        try:
            return self.as_json(betheq.verify(self.path, workers=1))
        except betheq.BetheError:
            return None

    def place_in_json(self, group):
        if group == "/":
            return ()
        names = ["/" + ",".join(map(str, part["problem"]["diagram"])) for part in self.json["results"]]
        return "results", names.index(group)


def set_attribute(file, group, key, value):
    del file[group].attrs[key]
    if value is not None:
        file[group].attrs[key] = value


def differences(old, new, trail=()):
    if isinstance(old, dict) and isinstance(new, dict):
        keys = old
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        keys = range(len(old))
    else:
        return [] if old == new else [trail]
    return [place for key in keys for place in differences(old[key], new[key], (*trail, key))]


def other_arrays(values, chance):
    """Changes of one entry, small and large, and one of the whole dataset."""
    if not values.size:
        return
    place = tuple(map(chance.randrange, values.shape))
    old = values[place].item()
    if values.dtype.kind == "c":
        yield from (values + change * (np.arange(values.size) == 0).reshape(values.shape) for change in (1e-12, 1j))
        return
    nearby = np.nextafter(old, np.inf) if values.dtype.kind == "f" else old ^ 1
    for new in (nearby, chance.choice([old + 40, -old, 2 * old + 3, 0, chance.choice(values.ravel().tolist())])):
        changed = values.copy()
        changed[place] = np.array(new).astype(values.dtype)
        if (changed != values).any():
            yield changed
    yield chance.choice([None, values[1:], np.concatenate([values, values[-1:]]), values.astype("f4"), values[None]])


def one_of_each_kind(paths, chance):
    kinds = defaultdict(list)
    for path in paths:
        kinds[re.sub(r"[0-9,]+", "*", path)].append(path)
    return [chance.choice(alike) for alike in kinds.values()]


@pytest.mark.parametrize("name", RESULTS)
def test_any_edit_of_a_dataset_is_refused_unless_its_field_is_unchecked(name, tmp_path):
    trial, chance, refused = Trial(name, tmp_path), random.Random(name), 0
    assert trial.verified(lambda file: None) == trial.json
    for path in one_of_each_kind(trial.datasets, chance):
        for values in other_arrays(trial.datasets[path], chance):
            passed = trial.verified(replace, path, values)
            if passed is None:
                refused += 1
                continue
            balls = BALLS.search(path)
            assert (balls and balls[1] in UNCHECKED) or "orbits/" in path, f"{path} = {values!r} passes"
            assert all(is_harmless(trial.json, passed, place) for place in differences(trial.json, passed)), path
    assert refused > 10


def is_harmless(old, new, place):
    """The rules for JSON, in which a real θ has no imaginary part. Here it is a ball around 0 that may change."""
    before, after = old, new
    for key in place:
        before, after = before[key], after[key]
    if place[-1] == "theta" and len(parts(before)) != len(parts(after)):
        real, imaginary = max(parts(before), parts(after), key=len)
        return [real] == min(parts(before), parts(after), key=len) and abs(imaginary[0]) <= imaginary[1]
    return may_pass(old, new, place)


@pytest.mark.parametrize("name", RESULTS)
def test_any_edit_of_a_header_is_refused_unless_its_field_is_unchecked(name, tmp_path):
    trial, chance, refused = Trial(name, tmp_path), random.Random(name), 0
    for group in one_of_each_kind(trial.headers, chance):
        header, start = trial.headers[group], trial.place_in_json(group)
        candidates = list(edits(header, chance))
        for place, value in chance.sample(candidates, min(50, len(candidates))):
            if trial.verified(set_attribute, group, "header", json.dumps(edited(header, place, value))) is None:
                refused += 1
            else:
                place = (*start, *place)
                assert may_pass(trial.json, edited(trial.json, place, value), place), f"{place} = {value!r} passes"
    assert refused > 30


@pytest.mark.parametrize("key", ["format", "version", "header"])
@pytest.mark.parametrize("value", [None, "", "betheq2", "2", "[]", 1, 2.0, [2]], ids=repr)
def test_any_other_attribute_is_refused(key, value, tmp_path):
    assert Trial("state", tmp_path).verified(set_attribute, "/", key, value) is None
