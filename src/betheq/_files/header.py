"""What a saved result says about itself, in every format: its kind, its problem, the conventions and the guarantees."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

from .._engine.states import StateArrays
from .._errors import InputError
from .._families.options import Deformation
from .._families.registry import closed_form_of, family_of, real_roots_of, saved_family
from .._families.spaces import read_space
from .._interface.chain import CLOSED_FORM, LOGARITHMIC, Family, PointFamily
from .._interface.space import Space
from .._qsystem.base import QSystem
from .._reading.text import quote
from .._reading.text_files import FileName
from .._results.certified import MAX_DIGITS, Certified
from .._results.collection import StateSet, source_of
from .._results.multiplets import Contents
from .._results.state import State, alone
from .._systems.grid.chain import DiagramChain
from .._version import __version__
from .fields import Json, field, impossible, optional_field, require_fields

FORMAT = "betheq"
_KINDS = ("solutions", "spectrum", "state")
_CONTINUATION, _ELIMINATION = "continuation", "elimination"
_MOST_COLLIDING = 2**20


@dataclass(frozen=True)
class Header:
    """It settles what the states must have, and which values they may take."""

    family: Family
    momentum: int | None
    method: str
    digits: int
    exact: bool

    @property
    def chain(self) -> PointFamily | None:
        """None unless the states are points of a square system."""
        return None if self.method == _ELIMINATION else self.family.with_points()

    @property
    def q_system(self) -> QSystem:
        """That of the orbits. Continuation may keep fewer Q-functions than elimination does."""
        return self.family.q_system if self.chain is None else self.chain.q_system

    @property
    def has_labels(self) -> bool:
        return self.chain is not None and self.chain.keeps_labels

    @property
    def has_orbits(self) -> bool:
        return self.exact or self.chain is None

    @property
    def point_columns(self) -> int:
        if self.chain is None:
            return 0
        return self.chain.unknowns if self.chain.real_points else 2 * self.chain.unknowns

    @property
    def energy_columns(self) -> int:
        if not self.family.has_energy:
            return 0
        return 2 if self.family.has_complex_energy else 1

    @property
    def json_version(self) -> int:
        """The oldest that can hold these states, so that older programs read what they can."""
        return 1 if self.chain is None else self.chain.json_version

    @property
    def theta_columns(self) -> int:
        return 2 if self.has_orbits else 0

    @property
    def momenta(self) -> range:
        return range(self.family.problem.length)

    @property
    def multiplicities(self) -> range:
        """Continuation finds simple solutions only."""
        most = _MOST_COLLIDING if self.chain is None else 1
        return range(1, most + 1)

    @property
    def longest_ball(self) -> int:
        """A bound on the digits of a mantissa and on an exponent. No honest ball is far longer than the digits need."""
        return 5000 + 20 * self.digits


@dataclass(frozen=True)
class SavedSet:
    """States as a file holds them."""

    header: Header
    arrays: StateArrays

    @property
    def source(self) -> Certified:
        return Certified(self.header.family, self.arrays, self.header.digits, self.header.exact)


class SavedFile(Protocol):
    """An open file of either format. Reading raises ComputationError or InputError on anything impossible."""

    @property
    def is_intact(self) -> bool:
        """Whether the checksum fits."""

    @property
    def fields(self) -> Json:
        """Among them the kind, which says which of the three methods applies."""

    def single_state(self) -> SavedSet: ...

    def only_set(self) -> SavedSet: ...

    def sets_of_spectrum(self, space: Space) -> Iterator[SavedSet]: ...


# Writing


def saved_set(states: StateSet) -> SavedSet:
    source = source_of(states)
    return SavedSet(Header(source.family, states.momentum, states.method, states.digits, states.exact), source.arrays)


def saved_state(state: State) -> SavedSet:
    """Only its decimals: an orbit is proved together with all its states."""
    source = alone(state)
    return SavedSet(_single_header(source.family, source.digits), source.arrays.without_orbits())


def opening_fields(contents: Contents | State) -> Json:
    """All that a file says before its states or its sets."""
    if isinstance(contents, State):
        kind, fields = "state", _single_header_to_json(saved_state(contents).header)
    elif isinstance(contents, StateSet):
        kind, fields = "solutions", header_to_json(saved_set(contents).header)
    else:
        kind, fields = "spectrum", _space_to_json(contents.space)
    return {"program": __version__, "kind": kind} | fields


def header_to_json(header: Header) -> Json:
    guarantees = {"momentum": header.momentum, "method": header.method, "digits": header.digits, "exact": header.exact}
    return _chain_to_json(header.family) | guarantees


def _single_header_to_json(header: Header) -> Json:
    """Without a method, a single state is one of continuation."""
    method = {} if header.method == _CONTINUATION else {"method": header.method}
    return _chain_to_json(header.family) | method | {"digits": header.digits}


def _chain_to_json(family: Family) -> Json:
    """A problem is written in the same way whichever method has solved it."""
    return {"problem": family_of(family.problem).key(), "conventions": family.saved_conventions()}


def _space_to_json(space: Space) -> Json:
    particles = None if space.particles is None else list(space.particles)
    ranks = [space.algebra.bosons, space.algebra.fermions]
    return {"length": space.length, "algebra": ranks, "particles": particles} | space.options()


def _single_header(family: Family, digits: int) -> Header:
    chain = family.with_points()
    method = _CONTINUATION if chain is None else chain.method
    return Header(family, momentum=None, method=method, digits=digits, exact=False)


# Reading


def check_format(name: FileName, fields: object, known: tuple[int, ...]) -> None:
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        raise InputError(f'{name} is not a saved betheq result: it lacks "format": "{FORMAT}"')
    version = fields.get("version")
    if type(version) is int and version in known:
        return
    readable = " and ".join(map(str, known))
    is_newer = type(version) is int and version > min(known)
    remedy = "it was written by a newer betheq, so upgrade" if is_newer else "the file is damaged"
    raise InputError(f"{name} has format version {quote(version)}, and this program reads {readable}: {remedy}")


def read_kind(body: object) -> str:
    return field(body, "kind", str, lambda kind: kind in _KINDS)


def read_saved_space(body: Json) -> Space:
    n, m = field(body, "algebra", list, lambda ranks: len(ranks) == 2)
    options = Deformation(**{name: body[name] for name in vars(Deformation()) if name in body})
    space = read_space(field(body, "length", int), f"gl({n}|{m})", optional_field(body, "particles", list), options)
    require_fields(body, space.options())
    return space


def read_header(body: object) -> Header:
    family = _read_chain(body)
    chain = family.tracked()
    methods = [] if chain is None else [chain.method]
    if isinstance(family, DiagramChain):
        methods.append(_ELIMINATION)
    return Header(
        family,
        momentum=optional_field(
            body, "momentum", int, lambda k: family.has_momentum and 0 <= k < family.problem.length
        ),
        method=field(body, "method", str, lambda name: name in methods),
        digits=_read_digits(body),
        exact=field(body, "exact", bool, lambda exact: family.is_rational or not exact),
    )


def read_single_header(body: object) -> Header:
    header = _single_header(_read_chain(body), _read_digits(body))
    if header.chain is None:
        raise impossible("problem", field(body, "problem", dict))
    return header


def _read_digits(body: object) -> int:
    return field(body, "digits", int, lambda digits: 1 <= digits <= MAX_DIGITS)


def _read_chain(body: object) -> Family:
    """With the system that the saved points solve."""
    data = field(body, "problem", dict)
    family = saved_family(data)
    require_fields(data, family.key())
    require_fields(field(body, "conventions", dict), family.saved_conventions())
    method = body.get("method") if isinstance(body, dict) else None
    if method not in (CLOSED_FORM, LOGARITHMIC):
        return family
    chain = closed_form_of(family.problem) if method == CLOSED_FORM else real_roots_of(family.problem)
    if chain is None:
        raise impossible("method", method)
    return chain
