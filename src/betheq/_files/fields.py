"""Reading the fields of a saved file, which may hold anything."""

import re
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from flint import fmpq_poly, fmpz, fmpz_poly

from .._algebra.exact import ExactNumber
from .._errors import ComputationError
from .._reading.text import quote

Json = dict[str, Any]
T = TypeVar("T")
_INTEGER = re.compile(r"-?[0-9]+")


def _anything(_: object) -> bool:
    return True


def _lookup(data: object, key: str) -> object:
    if not isinstance(data, dict) or key not in data:
        raise ComputationError(f"the field {key!r} is missing")
    return data[key]


def impossible(key: str, value: object) -> ComputationError:
    return ComputationError(f"the field {key!r} has the impossible value {quote(value)}")


def field(data: object, key: str, kind: type[T], valid: Callable[[T], object] = _anything) -> T:
    """data[key], if it has exactly this type and passes the test."""
    value = _lookup(data, key)
    if not (isinstance(value, kind) and type(value) is kind and valid(value)):
        raise impossible(key, value)
    return value


def optional_field(data: object, key: str, kind: type[T], valid: Callable[[T], object] = _anything) -> T | None:
    return None if _lookup(data, key) is None else field(data, key, kind, valid)


def absent_field(data: object, key: str) -> None:
    value = _lookup(data, key)
    if value is not None:
        raise impossible(key, value)


def require_fields(data: object, wanted: Mapping[str, object]) -> None:
    for key, value in wanted.items():
        found = _lookup(data, key)
        if found != value:
            raise ComputationError(f"the field {key!r} is {quote(found)}, but must be {quote(value)}")


def _are_integers(entries: list[object]) -> bool:
    return all(isinstance(x, str) and _INTEGER.fullmatch(x) for x in entries)


def polynomial_field(data: object, key: str) -> fmpz_poly:
    """The polynomial must have a degree of 1 or more."""
    texts = field(data, key, list, lambda f: len(f) > 1 and _are_integers(f) and f[-1].strip("-0"))
    return fmpz_poly(list(map(fmpz, texts)))


def read_number(data: object, f: fmpz_poly) -> ExactNumber:
    top = field(data, "numerator", list, lambda g: len(g) <= f.degree() and _are_integers(g))
    bottom = field(data, "denominator", str, lambda d: _are_integers([d]) and d.strip("-0"))
    return ExactNumber(f, fmpq_poly(fmpz_poly(list(map(fmpz, top))), fmpz(bottom)))


def number_to_json(x: ExactNumber | None) -> Json | None:
    if x is None:
        return None
    return {"numerator": list(map(str, x.numerator.numer().coeffs())), "denominator": str(x.numerator.denom())}
