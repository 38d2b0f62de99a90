"""Results as CSV: one row of decimals for each state."""

import json
import re
from collections.abc import Iterable, Sequence

from flint import acb

from .._qsystem.problem import BOX, Problem
from .._reading.numbers import Point
from .._results.state import StateView
from .conventions import Conventions
from .decimals import energy_of, real_text
from .listing import Entry, Listing

Row = dict[str, object]  # None is an empty cell
_COLUMNS_WITHOUT_STATES = ("energy", "momentum", "diagram", "tableau")
# By the first word of their names: what is plotted, what tells states apart, the long lists, and what never changes.
_ORDER = (
    *("number", "energy", "momentum", "diagram", "particles", "dimension", "degeneracy", "singular", "multiplicity"),
    *("tableau", "roots", "q", "transfer", "selection", "chain", "hamiltonian", "hbar"),
)


def to_csv(listings: Sequence[Listing], separator: str) -> str:
    rows = [_row(entry, listing) for listing in listings for entry in listing.entries()]
    names = _ordered(dict.fromkeys(name for row in rows for name in row)) if rows else _COLUMNS_WITHOUT_STATES
    lines = [names, *([row.get(name) for name in names] for row in rows)]
    return "".join(separator.join(map(_cell, line)) + "\n" for line in lines)


def _ordered(names: Iterable[str]) -> Sequence[str]:
    """Each list stays together, although the diagrams of a spectrum bring its entries one after another."""
    lists: dict[str, list[str]] = {}
    for name in names:
        lists.setdefault(re.sub(r"_[0-9]+_(re|im)$", "", name), []).append(name)
    by_kind = sorted(lists, key=lambda stem: _ORDER.index(stem.partition("_")[0]))
    return [name for stem in by_kind for name in lists[stem]]


def _row(entry: Entry, listing: Listing) -> Row:
    state, conventions = entry.state, entry.conventions
    row: Row = {
        **_energy_cells(state, conventions),
        "momentum": state.momentum,
        "diagram": _bracketed(state.problem.diagram),
        "singular": int(state.singular),
        "multiplicity": state.multiplicity,
        "tableau": _bracketed(state.tableau),
        "hamiltonian": conventions.formula(),
        "hbar": conventions.hbar,
    }
    if not conventions.chain.is_named_by_diagram or not _has_plain_sites(state.problem):
        row["chain"] = str(state.problem)
    if entry.part is not None:
        row |= {"dimension": entry.part.dimension, "degeneracy": entry.part.degeneracy}
        if state.problem.diagram is None:
            row["particles"] = _bracketed(entry.part.key)
    if listing.selection is not None:
        row |= {"number": entry.number, "selection": listing.selection}
    for name, numbers in conventions.number_lists(state).items():
        for index, z in enumerate(numbers):
            row |= _complex_cells(f"{name}_{index}", z, state.digits)
    return row


def _has_plain_sites(problem: Problem) -> bool:
    return set(problem.sites) == {BOX} and set(problem.inhomogeneities) == {Point()}


def _energy_cells(state: StateView, conventions: Conventions) -> Row:
    if not conventions.chain.has_energy:
        return {"energy": None}
    energy = energy_of(state, conventions)
    if isinstance(energy, acb):
        return _complex_cells("energy", energy, state.digits)
    return {"energy": real_text(energy, state.digits)}


def _complex_cells(name: str, z: acb, digits: int) -> Row:
    return {f"{name}_re": real_text(z.real, digits), f"{name}_im": real_text(z.imag, digits)}


def _bracketed(rows: tuple[object, ...] | None) -> str | None:
    """Brackets keep a spreadsheet from reading a diagram or a tableau as a date or a number."""
    return None if rows is None else json.dumps(rows)


def _cell(value: object) -> str:
    """Spreadsheets also split at semicolons and tabs, which Python's own writer leaves unquoted."""
    if value is None:
        return ""
    text = str(value)
    if re.search(r'[,;"\t\r\n]', text):
        return '"' + text.replace('"', '""') + '"'
    return text
