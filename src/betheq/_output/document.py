"""The saved format: JSON, version 1. docs/format.md describes it; every later release must read it."""

import json
from collections.abc import Iterator

from .._chains.diagram_chain import DiagramChain
from .._errors import InputError
from .._jobs.files import FileName, digest, read_text
from .._problem.text import quote
from .._results.collection import StateSet, source_of
from .._results.state import Certified, State, alone
from .._version import __version__
from .fields import Json, field, impossible
from .header import Header, chain_to_json, header_to_json, read_chain, read_header, read_saved_digits
from .json_states import StateReader, orbit_to_json, read_orbit, states_to_json

FORMAT, VERSION = "betheq", 1
MAX_BYTES = 2**31


def encode_single(state: State) -> Json:
    source = alone(state)
    (entry,) = states_to_json(source.family, source.arrays.without_orbits())
    return chain_to_json(source.family) | {"digits": state.digits, "state": entry}


def encode_set(states: StateSet) -> Json:
    source = source_of(states)
    entries = list(states_to_json(source.family, source.arrays))
    return header_to_json(states) | {"states": entries, "orbits": list(map(orbit_to_json, source.arrays.orbits))}


def serialise(kind: str, body: Json) -> Iterator[str]:
    """The text of a file, with one line for each field and each state."""
    content = {"format": FORMAT, "version": VERSION, "program": __version__, "kind": kind} | body
    yield "{\n"
    for key, value in content.items():
        if value and isinstance(value, list) and isinstance(value[0], dict):
            yield f'"{key}": [\n'
            for n, item in enumerate(value, 1):
                yield json.dumps(item) + (",\n" if n < len(value) else "\n],\n")
        else:
            yield f'"{key}": {json.dumps(value)},\n'
    yield f'"sha256": "{digest(content)}"\n}}\n'


def read_document(name: FileName, force: bool) -> tuple[Json, bool]:
    """The content of a file, and whether its checksum fits."""
    text = read_text(name, 2**62 if force else MAX_BYTES, "force=True or --force lifts the limit")
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        if FORMAT not in text[:200]:
            raise InputError(
                f"{name} is not a saved betheq result: it is {'not JSON' if text.strip() else 'empty'}"
            ) from None
        raise InputError(
            f"{name} is cut short or damaged at line {error.lineno} ({error.msg}); copy it again, or solve again"
        ) from None
    except (ValueError, RecursionError):
        content = None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError(f'{name} is not a saved betheq result: it lacks "format": "{FORMAT}"')
    version = content.get("version")
    if type(version) is not int or version != VERSION:
        newer = type(version) is int and version > VERSION
        remedy = "it was written by a newer betheq, so upgrade" if newer else "the file is damaged"
        raise InputError(f"{name} has format version {quote(version)}, and this program reads {VERSION}: {remedy}")
    checksum = content.pop("sha256", None)
    return content, checksum == digest(content)


def decode_single(body: Json) -> State:
    header = Header(read_chain(body), None, "continuation", read_saved_digits(body), exact=False)
    if header.family.tracked() is None:
        raise impossible("problem", body["problem"])
    arrays = StateReader(header, []).read([field(body, "state", dict)])
    return State(Certified(header.family, arrays, header.digits, exact=False))


def decode_set(body: object) -> tuple[Header, Certified]:
    """Raises ComputationError or InputError on anything impossible."""
    header = read_header(body)
    family = header.family
    assert isinstance(family, DiagramChain)
    orbits = [read_orbit(data, family.q_system) for data in field(body, "orbits", list)]
    arrays = StateReader(header, orbits).read(field(body, "states", list))
    return header, Certified(family, arrays, header.digits, header.exact)
