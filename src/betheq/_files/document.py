"""The saved formats in JSON. docs/format.md describes it; every later release must read it."""

import json
from collections.abc import Iterator

from .._errors import InputError
from .._interface.space import Space
from .._jobs.files import digest
from .._reading.text_files import FileName
from .._results.collection import Contents, StateSet, sets_in
from .._results.state import StateView
from .fields import Json, field, require_fields
from .header import (
    FORMAT,
    Header,
    SavedSet,
    check_format,
    header_to_json,
    opening_fields,
    read_header,
    read_single_header,
    saved_set,
    saved_state,
)
from .json_states import StateReader, orbit_to_json, read_orbit, states_to_json

VERSIONS = (1, 3, 4)  # version 2 is the compact file


def json_chunks(contents: Contents | StateView) -> Iterator[str]:
    """The text of a file, with one line for each field and each state."""
    fields = {"format": FORMAT, "version": _version(contents)} | opening_fields(contents) | _body(contents)
    yield "{\n"
    for key, value in fields.items():
        if value and isinstance(value, list) and isinstance(value[0], dict):
            yield f'"{key}": [\n'
            for n, item in enumerate(value, 1):
                yield json.dumps(item) + (",\n" if n < len(value) else "\n],\n")
        else:
            yield f'"{key}": {json.dumps(value)},\n'
    yield f'"sha256": "{digest(fields)}"\n}}\n'


def _version(contents: Contents | StateView) -> int:
    sets = [saved_state(contents)] if isinstance(contents, StateView) else map(saved_set, sets_in(contents))
    return max(saved.header.json_version for saved in sets)


def _body(contents: Contents | StateView) -> Json:
    if isinstance(contents, StateView):
        single = saved_state(contents)
        (entry,) = states_to_json(single.header.solver, single.arrays)
        return {"state": entry}
    if isinstance(contents, StateSet):
        return _states_and_orbits(saved_set(contents))
    sets = map(saved_set, sets_in(contents))
    return {"results": [header_to_json(saved.header) | _states_and_orbits(saved) for saved in sets]}


def _states_and_orbits(saved: SavedSet) -> Json:
    return {
        "states": list(states_to_json(saved.header.solver, saved.arrays)),
        "orbits": list(map(orbit_to_json, saved.arrays.orbits)),
    }


class JsonFile:
    """A `SavedFile`."""

    def __init__(self, name: FileName, text: str) -> None:
        self.fields = _parse(name, text)
        check_format(name, self.fields, VERSIONS)
        checksum = self.fields.pop("sha256", None)
        self.is_intact = checksum == digest(self.fields)

    def single_state(self) -> SavedSet:
        header = read_single_header(self.fields)
        self._check_version([header])
        return SavedSet(header, StateReader(header, []).read([field(self.fields, "state", dict)]))

    def only_set(self) -> SavedSet:
        saved = _read_set(self.fields)
        self._check_version([saved.header])
        return saved

    def sets_of_spectrum(self, space: Space) -> Iterator[SavedSet]:
        sets = list(map(_read_set, field(self.fields, "results", list, bool)))
        self._check_version([saved.header for saved in sets])
        return iter(sets)

    def _check_version(self, headers: list[Header]) -> None:
        require_fields(self.fields, {"version": max(header.json_version for header in headers)})


def _parse(name: FileName, text: str) -> Json:
    """No fields, if the text is JSON of another sort."""
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        if FORMAT not in text[:200]:
            cause = "not JSON, and not HDF5" if text.strip() else "empty"
            raise InputError(f"{name} is not a saved betheq result: it is {cause}") from None
        raise InputError(
            f"{name} is cut short or damaged at line {error.lineno} ({error.msg}); copy it again, or solve again"
        ) from None
    except (ValueError, RecursionError):
        return {}
    return content if isinstance(content, dict) else {}


def _read_set(body: object) -> SavedSet:
    header = read_header(body)
    orbits = [read_orbit(data, header.q_system) for data in field(body, "orbits", list)]
    return SavedSet(header, StateReader(header, orbits).read(field(body, "states", list)))
