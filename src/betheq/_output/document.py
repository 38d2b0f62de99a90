"""The saved format: JSON, version 1. docs/format.md describes it; every later release must read it."""

import json
import re
from collections.abc import Callable, Iterator
from typing import Any

from flint import fmpq

from .._algebra.balls import BALL_TEXT
from .._errors import ComputationError, InputError
from .._jobs.files import FileName, digest, read_text
from .._problem.chain import Problem, known_roots, self_conjugate, unknown_degree
from .._problem.codec import problem_from_json, problem_to_json
from .._problem.families import noncompact, oscillators
from .._problem.paths import read_path
from .._problem.tableau import read_tableau, shape, to_tableau, to_word
from .._problem.text import quote
from .._results.collection import Entry, StateSet
from .._results.orbit import Orbit
from .._results.record import MAX_DIGITS, Record
from .._results.state import State
from .._version import __version__

FORMAT, VERSION = "betheq", 1
MAX_BYTES = 2**31
_INTEGER = re.compile(r"-?[0-9]+")
Json = dict[str, Any]


def _conventions(problem: Problem) -> Json:
    """The reader demands these very words, so they are part of the format, unlike those of tables and exports."""
    if not problem._local:
        hamiltonian = "no local Hamiltonian; transfer matrix with R = u - theta - iP"
    elif problem._fundamental:
        hamiltonian = "H = sum_j (1 - P_{j,j+1})"
    else:
        width, a = problem.sites[0][0], problem._carrier[0]
        hamiltonian = f"H with E = sum_k {width}/(u_k^2 + {fmpq(width**2, 4)}) over the roots of Q[{a},0]"
    return {"hbar": "i", "hamiltonian": hamiltonian, "momentum": "p = 2 pi k/L"}


def encode_state(state: State, orbit: int | None = None) -> Json:
    record = state._record
    return {
        "tableau": state.tableau and list(map(list, state.tableau)),
        "momentum": record.momentum,
        "energy": record.energy,
        "singular": record.singular,
        "multiplicity": record.multiplicity,
        "orbit": orbit,
        "theta": record.theta,
        "point": record.point and record.point.split(";"),
    }


def encode_single(state: State) -> Json:
    problem = state.problem
    head = {"problem": problem_to_json(problem), "conventions": _conventions(problem), "digits": state.digits}
    return head | {"state": encode_state(state) | {"theta": None}}


def encode_set(states: StateSet) -> Json:
    numbers: dict[Orbit | None, int] = {orbit: n for n, orbit in enumerate(states._members)}
    return {
        "problem": problem_to_json(states.problem),
        "conventions": _conventions(states.problem),
        "momentum": states.momentum,
        "method": states.method,
        "digits": states.digits,
        "exact": states.exact,
        "states": [encode_state(state, numbers.get(state._orbit)) for state in states],
        "orbits": [orbit._to_json() for orbit in states._members],
    }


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


def field(data: Any, key: str, kind: type, valid: Callable[[Any], Any] = lambda _: True, optional: bool = False) -> Any:
    """data[key], if it has this type and passes the test."""
    if not isinstance(data, dict) or key not in data:
        raise ComputationError(f"the field {key!r} is missing")
    value = data[key]
    if not (optional and value is None) and not (type(value) is kind and valid(value)):
        raise ComputationError(f"the field {key!r} has the impossible value {quote(value)}")
    return value


def _problem(body: Json) -> Problem:
    data = field(body, "problem", dict)
    for key in ("diagram", "sites", "inhomogeneities", "weights", "oscillators"):
        field(data, key, list, optional=key in ("weights", "oscillators"))
    numbers = field(data, "oscillators", list, lambda parts: len(parts) == 3, optional=True)
    if data["weights"] is not None or numbers:
        named = oscillators(*numbers) if numbers else noncompact(data["weights"])
        if any(data[key] != value for key, value in problem_to_json(named).items() if key != "inhomogeneities"):
            raise ComputationError("the weights do not fit the diagram")
    problem = problem_from_json(data)
    _require_fields(data, problem_to_json(problem))
    _require_fields(field(body, "conventions", dict), _conventions(problem))
    return problem


def _require_fields(data: Json, wanted: Json) -> None:
    for key, value in wanted.items():
        if key not in data:
            raise ComputationError(f"the field {key!r} is missing")
        if data[key] != value:
            raise ComputationError(f"the field {key!r} is {quote(data[key])}, but must be {quote(value)}")


def _record(data: Any, problem: Problem, digits: int) -> Record:
    def ball(text: Any) -> bool:
        if not isinstance(text, str) or not BALL_TEXT.fullmatch(text):
            return False
        return all(abs(int(power)) < 5000 + 20 * digits for power in re.findall(r"e([+-]?[0-9]+)", text))

    def point(balls: list[Any]) -> bool:
        kinds_fit = all(ball(x) and ("," in x) != problem._hermitian for x in balls)
        return problem._fundamental and len(balls) == problem.length and kinds_fit

    tableau = field(data, "tableau", list, optional=True)
    word = None if tableau is None else to_word(read_tableau(tableau))
    if word and shape(word) != problem.diagram:
        raise ComputationError("a tableau has another shape than the diagram")
    local, balls = problem._local, field(data, "point", list, point, optional=True)
    has_tableau = balls is not None and problem._hermitian
    if has_tableau != (word is not None):
        raise ComputationError("a state has a tableau if and only if it was tracked with real inhomogeneities")
    if word:
        _require_fields(data, {"tableau": list(map(list, to_tableau(word)))})
    return Record(
        word,
        field(data, "momentum", int, lambda k: local and 0 <= k < problem.length, optional=not local),
        field(data, "energy", str, lambda x: local and ball(x) and "," not in x, optional=not local),
        field(data, "singular", bool),
        balls and ";".join(balls),
        field(data, "theta", str, ball, optional=balls is not None),
        field(data, "multiplicity", int, lambda n: n == 1 or (n > 1 and balls is None)),
    )


def _orbit(data: Any, problem: Problem) -> Orbit:
    def integers(entries: list[Any]) -> bool:
        return all(isinstance(x, str) and _INTEGER.fullmatch(x) for x in entries)

    f = field(data, "polynomial", list, lambda f: len(f) > 1 and integers(f) and f[-1].strip("-0"))

    def number(x: Any) -> bool:
        field(x, "numerator", list, lambda g: len(g) < len(f) and integers(g))
        return bool(field(x, "denominator", str, lambda d: integers([d]) and d.strip("-0")))

    path = read_path(problem, field(data, "path", list))
    field(data, "path", list, lambda vertices: vertices == list(map(list, path)))
    size = sum(unknown_degree(problem, vertex) for vertex in path)
    field(data, "coefficients", list, lambda numbers: len(numbers) == size and all(map(number, numbers)))
    field(data, "energy", dict, lambda x: problem._local and number(x), optional=not problem._local)
    field(data, "i", dict, lambda x: not problem._real and number(x), optional=problem._real)
    return Orbit._from_json(problem, data)


def _digits(body: Json) -> int:
    return int(field(body, "digits", int, lambda digits: 1 <= digits <= MAX_DIGITS))


def decode_single(body: Json) -> State:
    problem, digits = _problem(body), _digits(body)
    field(field(body, "state", dict), "point", list)
    _require_fields(body["state"], {"orbit": None, "theta": None})
    return State(problem, _record(body["state"], problem, digits), digits)


def decode_set(body: Json) -> tuple[Problem, list[Entry], Json]:
    """The arguments of a StateSet. Raises ComputationError or InputError on anything impossible."""
    problem, digits = _problem(body), _digits(body)
    orbits = [_orbit(data, problem) for data in field(body, "orbits", list)]
    method = field(body, "method", str, lambda name: name in ("continuation", "elimination"))
    exact = field(body, "exact", bool, lambda exact: not exact or self_conjugate(known_roots(problem, (0, 0))))
    momentum = field(body, "momentum", int, lambda k: problem._local and 0 <= k < problem.length, optional=True)
    has_orbit = exact or method == "elimination"
    entries: list[Entry] = []
    for data in field(body, "states", list):
        record = _record(data, problem, digits)
        index = field(data, "orbit", int, lambda n: has_orbit and 0 <= n < len(orbits), optional=not has_orbit)
        if (record.point is None) != (method == "elimination") or (record.theta is None) == has_orbit:
            raise ComputationError("a state lacks its point or its θ")
        entries.append((record, None if index is None else orbits[index]))
    if not set(orbits) <= {orbit for _, orbit in entries}:
        raise ComputationError("an orbit is listed that no state refers to")
    return problem, entries, {"momentum": momentum, "digits": digits, "method": method, "exact": exact}
