"""Results as CSV: one row of decimals for each state."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence

from flint import acb

from .._results.collection import StateSet
from .._results.state import State
from .conventions import Conventions
from .decimals import energy_of, real_text

Row = dict[str, object]  # None is an empty cell
_COLUMNS_WITHOUT_STATES = ("diagram", "tableau", "momentum", "energy")


def to_csv(results: Sequence[tuple[StateSet, Conventions]], extra: Sequence[Mapping[str, int]] = ()) -> str:
    """`extra` may give further columns, with their values for each result."""
    rows: list[Row] = []
    for number, (states, conventions) in enumerate(results):
        shared: Row = {"diagram": _bracketed(states.problem.diagram)}
        if not conventions.family.is_named_by_diagram:
            shared["chain"] = str(states.problem)
        if extra:
            shared.update(extra[number])
        rows += [shared | _row(state, conventions) for state in states]
    if not rows:
        return _line(_COLUMNS_WITHOUT_STATES)
    names = dict.fromkeys(name for row in rows for name in row)
    return _line(names) + "".join(_line(row.get(name) for name in names) for row in rows)


def _row(state: State, conventions: Conventions) -> Row:
    row: Row = {
        "tableau": _bracketed(state.tableau),
        "momentum": state.momentum,
        **_energy_cells(state, conventions),
        "singular": int(state.singular),
        "multiplicity": state.multiplicity,
        "hamiltonian": conventions.formula(),
        "hbar": conventions.hbar,
    }
    for name, numbers in conventions.number_lists(state).items():
        for index, z in enumerate(numbers):
            row |= _complex_cells(f"{name}_{index}", z, state.digits)
    return row


def _energy_cells(state: State, conventions: Conventions) -> Row:
    if not conventions.family.has_energy:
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


def _line(values: Iterable[object]) -> str:
    return ",".join(map(_cell, values)) + "\n"


def _cell(value: object) -> str:
    """Spreadsheets also split at semicolons and tabs, which Python's own writer leaves unquoted."""
    if value is None:
        return ""
    text = str(value)
    if re.search(r'[,;"\t\r\n]', text):
        return '"' + text.replace('"', '""') + '"'
    return text
