"""What a saved result says about itself, in every format: the problem, the conventions and the guarantees."""

from dataclasses import dataclass

from .._chains.family import Family
from .._chains.registry import family_of
from .._errors import ComputationError
from .._problem.codec import problem_from_json, problem_to_json
from .._problem.named import noncompact, oscillators
from .._results.collection import StateSet, source_of
from .._results.state import MAX_DIGITS
from .fields import Json, field, optional_field, require_fields

_METHODS = ("continuation", "elimination")


@dataclass(frozen=True)
class Header:
    family: Family
    momentum: int | None
    method: str
    digits: int
    exact: bool

    @property
    def has_points(self) -> bool:
        return self.method == "continuation"

    @property
    def has_orbits(self) -> bool:
        return self.exact or not self.has_points


def chain_to_json(family: Family) -> Json:
    return {"problem": problem_to_json(family.problem), "conventions": family.saved_conventions()}


def header_to_json(states: StateSet) -> Json:
    guarantees = {"momentum": states.momentum, "method": states.method, "digits": states.digits, "exact": states.exact}
    return chain_to_json(source_of(states).family) | guarantees


def read_header(body: object) -> Header:
    """Raises ComputationError or InputError on anything impossible."""
    family = read_chain(body)
    return Header(
        family,
        optional_field(body, "momentum", int, lambda k: family.has_momentum and 0 <= k < family.problem.length),
        field(body, "method", str, lambda name: name in _METHODS and (name != "continuation" or family.tracked())),
        read_saved_digits(body),
        field(body, "exact", bool, lambda exact: family.is_rational or not exact),
    )


def read_saved_digits(body: object) -> int:
    return field(body, "digits", int, lambda digits: 1 <= digits <= MAX_DIGITS)


def read_chain(body: object) -> Family:
    data = field(body, "problem", dict)
    for key in ("diagram", "sites", "inhomogeneities"):
        field(data, key, list)
    weights = optional_field(data, "weights", list)
    numbers = optional_field(data, "oscillators", list, lambda parts: len(parts) == 3)
    if weights is not None or numbers:
        named = oscillators(*numbers) if numbers else noncompact(weights)
        if any(data[key] != value for key, value in problem_to_json(named).items() if key != "inhomogeneities"):
            raise ComputationError("the weights do not fit the diagram")
    family = family_of(problem_from_json(data))
    require_fields(data, problem_to_json(family.problem))
    require_fields(field(body, "conventions", dict), family.saved_conventions())
    return family
