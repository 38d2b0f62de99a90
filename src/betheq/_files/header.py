"""What a saved result says about itself, in every format: its kind, its problem, the conventions and the guarantees."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

from .._combinatorics.string_contents import read_contents
from .._engine.states import StateArrays
from .._errors import InputError
from .._families.options import Deformation
from .._families.registry import saved_chain
from .._families.spaces import read_space
from .._interface.chain import CLOSED_FORM, CONTINUATION, LOGARITHMIC, ROOTS, Chain, Solver
from .._interface.solver import PointSolver, tracking_solver
from .._interface.space import Space
from .._qsystem.base import QSystem
from .._reading.text import quote
from .._reading.text_files import FileName
from .._results.certified import MAX_DIGITS, Certified
from .._results.collection import Contents, StateSet
from .._results.state import StateView
from .._version import __version__
from .fields import Json, field, impossible, optional_field, require_fields

FORMAT = "betheq"
_KINDS = ("solutions", "spectrum", "state")
_MOST_COLLIDING = 2**20


@dataclass(frozen=True)
class Header:
    """It settles what the states must have, and which values they may take."""

    solver: Solver
    momentum: int | None
    digits: int
    exact: bool

    @property
    def chain(self) -> Chain:
        return self.solver.chain

    @property
    def point_solver(self) -> PointSolver | None:
        """It is None after elimination, whose states have no points."""
        return self.solver if isinstance(self.solver, PointSolver) else None

    @property
    def q_system(self) -> QSystem:
        return self.solver.q_system

    @property
    def has_labels(self) -> bool:
        return self.solver.labelling is not None

    @property
    def has_orbits(self) -> bool:
        return self.exact or self.point_solver is None

    @property
    def point_columns(self) -> int:
        solver = self.point_solver
        return 0 if solver is None else solver.unknowns * (1 if solver.real_points else 2)

    @property
    def energy_columns(self) -> int:
        if not self.chain.has_energy:
            return 0
        return 2 if self.chain.has_complex_energy else 1

    @property
    def json_version(self) -> int:
        """The oldest that can hold these states, so that older programs read what they can."""
        return self.solver.json_version

    @property
    def theta_columns(self) -> int:
        return 2 if self.has_orbits else 0

    @property
    def momenta(self) -> range:
        return range(self.chain.problem.length)

    @property
    def multiplicities(self) -> range:
        """Continuation finds simple solutions only."""
        most = _MOST_COLLIDING if self.point_solver is None else 1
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
        return Certified(self.header.solver, self.arrays, self.header.digits, self.header.exact)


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
    source = states.source
    return SavedSet(Header(source.solver, states.momentum, states.digits, states.exact), source.arrays)


def saved_state(state: StateView) -> SavedSet:
    """Only its decimals: an orbit is proved together with all its states."""
    source = state.alone()
    return SavedSet(Header(source.solver, None, source.digits, exact=False), source.arrays.without_orbits())


def opening_fields(contents: Contents | StateView) -> Json:
    """All that a file says before its states or its sets."""
    if isinstance(contents, StateView):
        kind, fields = "state", _single_header_to_json(saved_state(contents).header)
    elif isinstance(contents, StateSet):
        kind, fields = "solutions", header_to_json(saved_set(contents).header)
    else:
        kind, fields = "spectrum", _space_to_json(contents.space)
    return {"program": __version__, "kind": kind} | fields


def header_to_json(header: Header) -> Json:
    guarantees = {
        "momentum": header.momentum,
        "method": header.solver.method,
        "digits": header.digits,
        "exact": header.exact,
    }
    contents = header.solver.contents
    return _chain_to_json(header.chain) | guarantees | ({} if contents is None else contents.to_json())


def _single_header_to_json(header: Header) -> Json:
    """Without a method, a single state is one of continuation."""
    method = {} if header.solver.method == CONTINUATION else {"method": header.solver.method}
    return _chain_to_json(header.chain) | method | {"digits": header.digits}


def _chain_to_json(chain: Chain) -> Json:
    return {"problem": chain.key(), "conventions": chain.saved_conventions()}


def _space_to_json(space: Space) -> Json:
    particles = None if space.particles is None else list(space.particles)
    ranks = [space.algebra.bosons, space.algebra.fermions]
    return {"length": space.length, "algebra": ranks, "particles": particles} | space.options()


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


def _read_digits(body: object) -> int:
    return field(body, "digits", int, lambda digits: 1 <= digits <= MAX_DIGITS)


def read_header(body: object) -> Header:
    chain = _read_chain(body)
    solvers = {solver.method: solver for solver in chain.solvers if solver.gives_all_states}
    solver = solvers[field(body, "method", str, lambda name: name in solvers)]
    contents = read_contents(*(body.get(key) if isinstance(body, dict) else None for key in ("strings", "spinons")))
    if contents is not None:
        require_fields(body, contents.to_json())
    return Header(
        solver if contents is None else solver.restricted_to(contents),
        momentum=optional_field(body, "momentum", int, lambda k: chain.has_momentum and 0 <= k < chain.problem.length),
        digits=_read_digits(body),
        exact=field(body, "exact", bool, lambda exact: (chain.is_rational and contents is None) or not exact),
    )


def read_single_header(body: object) -> Header:
    chain, method = _read_chain(body), body.get("method") if isinstance(body, dict) else None
    solver = chain.solver(method) if method in (CLOSED_FORM, LOGARITHMIC, ROOTS) else tracking_solver(chain)
    if solver is None:
        raise impossible("problem", field(body, "problem", dict)) if method is None else impossible("method", method)
    return Header(solver, None, _read_digits(body), exact=False)


def _read_chain(body: object) -> Chain:
    data = field(body, "problem", dict)
    chain = saved_chain(data)
    require_fields(data, chain.key())
    require_fields(field(body, "conventions", dict), chain.saved_conventions())
    return chain
