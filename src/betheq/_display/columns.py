"""What is shown of each state. The table, LaTeX, CSV and NumPy each name the columns that they take from here."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from flint import acb, arb
from numpy.typing import DTypeLike

from .._algebra.exact import radical
from .._balls import Ball, clusters
from .._combinatorics.diagram import Vertex
from .._interface.space import Part
from .._qsystem.problem import BOX
from .._reading.numbers import Point
from .conventions import Conventions, q_name
from .decimals import energy_of
from .listing import Entry, Listing

_QUICK_DEGREE = 64  # of a field in which a minimal polynomial takes no time


Value = int | str | Ball | tuple[Any, ...] | list[acb] | None  # None is an empty cell


@dataclass(frozen=True)
class Column:
    name: str  # in CSV and NumPy; its first word is its kind
    value: Callable[[Entry], Value]
    dtype: DTypeLike | None = None  # in NumPy
    heading: str = ""  # in a table
    latex: str = ""  # the heading in LaTeX
    size: int = 0  # of a list of numbers

    @property
    def kind(self) -> str:
        return self.name.partition("_")[0]


def columns_of(listing: Listing, conventions: Conventions, kinds: Sequence[str]) -> list[Column]:
    """Those of these kinds that the chain has, in this order. The chains of a spectrum differ in their columns."""
    columns = [*_levels(conventions), *_labels(listing), *_carrier(conventions), *list_columns(conventions)]
    columns += _constants(listing, conventions)
    return [column for kind in kinds for column in columns if column.kind == kind]


def with_columns(listing: Listing, kinds: Sequence[str]) -> Iterator[tuple[Entry, list[Column]]]:
    columns = cache(lambda conventions: columns_of(listing, conventions, kinds))
    return ((entry, columns(entry.conventions)) for entry in listing.entries())


def _levels(conventions: Conventions) -> Iterator[Column]:
    chain, name, symbol = conventions.chain, conventions.energy_name, conventions.energy_symbol
    if chain.has_energy:
        dtype = np.complex128 if chain.has_complex_energy else np.float64
        yield Column("energy", lambda entry: energy_of(entry.state, conventions), dtype, name, f"${symbol}$")
        yield Column("exact_energy", energy_in_radicals, None, f"exact {name}", f"exact ${symbol}$")
    else:
        yield Column("t(0)", lambda entry: entry.state.transfer()[0], heading="t(0)")
    if chain.has_momentum:
        yield Column("momentum", lambda entry: entry.state.momentum, np.int32, "k", "$k$")


def _labels(listing: Listing) -> Iterator[Column]:
    yield Column("diagram", lambda entry: entry.state.problem.diagram)
    yield Column("singular", lambda entry: int(entry.state.singular), np.bool_)
    yield Column("multiplicity", lambda entry: entry.state.multiplicity, np.int32)
    yield Column("note", _note, heading="note")
    yield Column("orbit", _orbit_text, heading="orbit")
    yield Column("tableau", lambda entry: entry.state.tableau, heading="tableau")
    if listing.selection is not None:
        yield Column("number", lambda entry: entry.number, np.int64)
    if listing.space is not None or listing.part is not None:
        yield Column("dimension", lambda entry: _part(entry).dimension)
        yield Column("degeneracy", lambda entry: _part(entry).degeneracy)
        if listing.conventions.problem.diagram is None:
            yield Column("particles", lambda entry: _part(entry).key)
    if (space := listing.space) is not None:
        yield Column("key", lambda entry: space.key_text(_part(entry).key), None, space.key_name, space.key_name)
        yield Column("levels", lambda entry: _part(entry).degeneracy, heading="levels")


def _carrier(conventions: Conventions) -> Iterator[Column]:
    """The momentum-carrying roots, which tables show alone."""
    if conventions.has_q_functions:
        vertex = conventions.q_system.carrier
        roots = _roots_column(conventions, vertex)
        yield replace(roots, name="carrier", heading=f"roots of {q_name(vertex)}", latex=roots_in_latex(vertex))


def list_columns(conventions: Conventions) -> list[Column]:
    """The roots and the coefficients of each Q-function, and t(u) where there is no energy."""
    columns = []
    for vertex in conventions.vertices:
        columns += [_roots_column(conventions, vertex), _q_column(conventions, vertex)]
    if not conventions.chain.has_energy:
        size = conventions.problem.length
        columns.append(Column("transfer", lambda entry: entry.state.transfer().coeffs(), np.complex128, size=size))
    return columns


def _roots_column(conventions: Conventions, vertex: Vertex) -> Column:
    name, size = "roots_{}_{}".format(*vertex), conventions.q_system.degree(vertex)
    return Column(name, lambda entry: conventions.roots(entry.state, vertex), np.complex128, size=size)


def _q_column(conventions: Conventions, vertex: Vertex) -> Column:
    name, size = "q_{}_{}".format(*vertex), conventions.q_system.degree(vertex) + 1
    return Column(name, lambda entry: conventions.coefficients(entry.state, vertex), np.complex128, size=size)


def _constants(listing: Listing, conventions: Conventions) -> Iterator[Column]:
    """What is the same in all rows, and lets a row be read without the headline."""
    problem, texts = conventions.problem, {"hamiltonian": conventions.formula(), "hbar": conventions.hbar}
    if listing.selection is not None:
        texts["selection"] = listing.selection
    has_plain_sites = set(problem.sites) == {BOX} and set(problem.inhomogeneities) == {Point()}
    if not (conventions.chain.is_named_by_diagram and has_plain_sites):
        texts["chain"] = str(problem)
    return (_constant(name, text) for name, text in texts.items())


def _constant(name: str, text: str) -> Column:
    return Column(name, lambda _: text, f"S{len(text)}")


def _part(entry: Entry) -> Part:
    assert entry.part is not None  # for the entry belongs to a spectrum
    return entry.part


def _note(entry: Entry) -> str:
    remarks = ["singular"] if entry.state.singular else []
    if entry.state.multiplicity > 1:
        remarks.append(f"x{entry.state.multiplicity}")
    return " ".join(remarks)


def _orbit_text(entry: Entry) -> str | None:
    orbit = entry.state.orbit
    if orbit is None:
        return None
    number = 0 if entry.among is None else entry.among.numbers_of_orbits[orbit]
    return f"{number} (deg {orbit.degree})"


def roots_in_latex(vertex: Vertex) -> str:
    a, s = vertex
    return f"roots of $Q_{{{a},{s}}}$"


def energy_in_radicals(entry: Entry) -> str:
    """Empty unless the energy is exact, real, and of degree 1 or 2."""
    state, orbit, conventions = entry.state, entry.state.orbit, entry.conventions
    if orbit is None or orbit.energy is None or orbit.degree > _QUICK_DEGREE or not isinstance(state.energy, arb):
        return ""
    if entry.among is not None:  # three different energies among the conjugates rule radicals out, cheaply
        conjugates = entry.among.members(orbit)
        lowest, middle, highest = conjugates[0], conjugates[len(conjugates) // 2], conjugates[-1]
        if len(clusters([energy_of(sample, conventions) for sample in (lowest, middle, highest)])) > 2:
            return ""
    text = radical(conventions.exact_energy(orbit.energy), energy_of(state, conventions))
    return "" if text is None else text
