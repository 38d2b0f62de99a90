"""Results for reading: in a terminal and in a notebook."""

import html
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np
from flint import arb

from .._algebra.balls import clusters
from .._algebra.exact import radical
from .._problem.tableau import tableau_text
from .._qsystem.orbit import Orbit
from .._results.collection import StateSet, members, source_of
from .._results.state import State, free_roots
from .conventions import Conventions, q_name
from .decimals import complex_text, energy_of, energy_text, roots_text

T = TypeVar("T")
_MOST_ROOTS = 8
_QUICK_DEGREE = 64  # of a field in which a minimal polynomial takes no time
_WIDEST_TABLEAU = 120  # characters


@dataclass
class Table:
    heading: list[str]
    columns: list[str]
    rows: list[list[str]]
    notes: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        paragraphs = (self.heading, self._aligned_lines(), self.notes)
        return "\n\n".join("\n".join(lines) for lines in paragraphs if lines)

    def _aligned_lines(self) -> list[str]:
        if not self.rows:
            return []
        lines = [self.columns, *self.rows]
        widths = [max(map(len, column)) for column in zip(*lines)]
        return ["  ".join(map(str.ljust, cells, widths)).rstrip() for cells in lines]

    def html(self) -> str:
        def line(tag: str, cells: list[str]) -> str:
            return "<tr>" + "".join(f'<{tag} style="text-align:left">{html.escape(x)}</{tag}>' for x in cells) + "</tr>"

        heading, notes = ("<br>".join(map(html.escape, part)) for part in (self.heading, self.notes))
        body = line("th", self.columns) + "".join(line("td", row) for row in self.rows)
        return f"<div><p>{heading}</p><table>{body}</table><p>{notes}</p></div>"


def shorten(items: Sequence[T], most: int | None) -> list[T | None]:
    """The first and the last items, with None for the gap."""
    if most is None or len(items) <= most:
        return list(items)
    first = items[: (most + 1) // 2]
    last = items[len(items) - most // 2 :]
    return [*first, None, *last]


def guarantee(exact: bool, digits: int) -> str:
    certified = f"certified to {digits} digits"
    return f"exact, and {certified}" if exact else certified


def census_line(states: StateSet) -> str:
    found = int(source_of(states).arrays.multiplicity.sum(dtype=np.int64))
    line = f"{found} of {states.expected} solutions"
    if found != len(states):
        line += f" ({len(states)} distinct)"
    line += f" for {states.problem}"
    if states.momentum is not None:
        line += f" at momentum k={states.momentum}"
    return f"{line}: {guarantee(states.exact, states.digits)} ({states.method})"


def energy_in_radicals(states: StateSet, state: State, conventions: Conventions) -> str:
    """Empty unless the energy is exact, real, and of degree 1 or 2."""
    orbit = state.orbit
    if orbit is None or orbit.energy is None or orbit.degree > _QUICK_DEGREE or not isinstance(state.energy, arb):
        return ""
    # Three different energies among the conjugates rule radicals out, cheaply.
    conjugates = members(states, orbit)
    lowest, middle, highest = conjugates[0], conjugates[len(conjugates) // 2], conjugates[-1]
    if len(clusters([energy_of(sample, conventions) for sample in (lowest, middle, highest)])) > 2:
        return ""
    text = radical(conventions.exact_energy(orbit.energy), energy_of(state, conventions))
    return "" if text is None else text


def solutions_table(states: StateSet, conventions: Conventions, most: int | None, digits: int, hint: str) -> Table:
    """At most `most` rows; `hint` says how to see the others. A column that would be empty is left out."""
    digits = min(digits, states.digits)
    orbit_numbers = {orbit: number for number, orbit in enumerate(states.orbits)}

    def cells(index: int) -> dict[str, str]:
        state = states[index]
        return {
            "#": str(index),
            **_level_cells(states, state, conventions, digits),
            **_label_cells(state, orbit_numbers),
            **_root_cells(state, conventions, min(4, digits)),
        }

    rows = [{"#": "..."} if index is None else cells(index) for index in shorten(range(len(states)), most)]
    names = dict.fromkeys(name for row in rows for name in row)
    columns = [name for name in names if any(row.get(name) for row in rows)]
    body = [[row.get(name, "") for name in columns] for row in rows]
    notes = []
    if most is not None and len(states) > most:
        notes.append(f"{len(states) - most} more states are not shown; {hint}.")
    notes += conventions.notes
    if conventions.family.lists_anomalous_dimensions():
        notes += _anomalous_dimensions(states, digits)
    return Table([census_line(states), str(conventions)], columns, body, notes)


def _level_cells(states: StateSet, state: State, conventions: Conventions, digits: int) -> dict[str, str]:
    family = conventions.family
    cells = {}
    if family.has_energy:
        cells["E"] = energy_text(state, conventions, digits)
    else:
        cells["t(0)"] = complex_text(state.transfer()[0], digits)
    if family.has_momentum:
        cells["k"] = str(state.momentum)
    cells["exact E"] = energy_in_radicals(states, state, conventions)
    return cells


def _label_cells(state: State, orbit_numbers: dict[Orbit, int]) -> dict[str, str]:
    cells = {"orbit": "", "tableau": ""}
    if state.orbit is not None:
        cells["orbit"] = f"{orbit_numbers[state.orbit]} (deg {state.orbit.degree})"
    if state.tableau is not None:
        cells["tableau"] = _clipped(tableau_text(state.tableau))
    remarks = []
    if state.singular:
        remarks.append("singular")
    if state.multiplicity > 1:
        remarks.append(f"x{state.multiplicity}")
    cells["note"] = " ".join(remarks)
    return cells


def _root_cells(state: State, conventions: Conventions, digits: int) -> dict[str, str]:
    system = conventions.family.q_system
    if not conventions.has_q_functions or system.degree(system.carrier) > _MOST_ROOTS:
        return {}
    roots = conventions.roots(state, system.carrier)
    return {f"roots of {q_name(system.carrier)}": " ".join(roots_text(roots, digits))}


def _anomalous_dimensions(states: StateSet, digits: int) -> list[str]:
    heading = "One-loop anomalous dimensions at k=0, gamma_1 = 2E with g^2 = lambda/(4 pi)^2:"
    momenta = states.momenta
    cyclic = [] if momenta is None else states[momenta == 0]
    if not cyclic:
        return [heading, "  none"]
    gamma = Conventions(states.problem, name="gamma1")
    return [heading, *(_anomalous_dimension(states, state, gamma, digits) for state in cyclic)]


def _anomalous_dimension(states: StateSet, state: State, gamma: Conventions, digits: int) -> str:
    line = f"  gamma_1 = {energy_text(state, gamma, digits)}"
    if state.orbit is None or state.orbit.energy is None:
        return line
    if radicals := energy_in_radicals(states, state, gamma):
        return f"{line} = {radicals}"
    polynomial = str(gamma.exact_energy(state.orbit.energy).minimal_polynomial())
    polynomial = re.sub(r"\+ \(-(\d+)\)", r"- \1", polynomial)  # FLINT writes "+ (-3)"
    return f"{line}, a root of {polynomial}"


def state_report(state: State, conventions: Conventions, digits: int) -> str:
    """One state in full."""
    digits = min(digits, state.digits)
    lines = [f"One solution for {state.problem}: {guarantee(False, state.digits)}", str(conventions), ""]
    lines += [f"{name:<13}{value}" for name, value in _facts(state, conventions, digits).items()]
    lines += conventions.notes
    for vertex in conventions.family.plotted_vertices():
        if roots := free_roots(state, vertex):
            lines += ["", f"Bethe roots of {q_name(vertex)}"]
            lines += [f"  {complex_text(conventions.root(u), digits)}" for u in roots]
    if not conventions.family.has_energy:
        lines += ["", "t(u), at hbar = i"]
        lines += [f"  u^{power}: {complex_text(c, digits)}" for power, c in enumerate(state.transfer().coeffs())]
    return "\n".join(lines)


def _facts(state: State, conventions: Conventions, digits: int) -> dict[str, str]:
    facts = {}
    if state.tableau is not None:
        facts["tableau"] = tableau_text(state.tableau)
    if conventions.family.has_energy:
        facts["energy"] = energy_text(state, conventions, digits)
    if conventions.family.has_momentum:
        facts["momentum"] = f"k={state.momentum}"
    facts["singular"] = "yes" if state.singular else "no"
    if state.multiplicity > 1:
        facts["multiplicity"] = str(state.multiplicity)
    return facts


def _clipped(text: str) -> str:
    """A tableau of a long chain ends with its lower rows, which tell the states apart."""
    if len(text) <= _WIDEST_TABLEAU:
        return text
    return "..." + text[-_WIDEST_TABLEAU // 2 :].lstrip("0123456789")
