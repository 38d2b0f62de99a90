"""Results for reading: in a terminal and in a notebook."""

import html
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from flint import acb

from .._algebra.balls import clusters
from .._algebra.exact import radical
from .._problem.diagram import degree
from .._problem.paths import stored_path
from .._problem.tableau import tableau_text
from .._qsystem.orbit import Orbit
from .._results.collection import StateSet, members
from .._results.state import State, free_roots
from .conventions import Conventions
from .decimals import complex_text, energy_of, real_text, roots_text

T = TypeVar("T")
_MOST_ROOTS = 8
_QUICK_DEGREE = 64  # of a field in which a minimal polynomial takes no time


@dataclass
class Table:
    heading: list[str]
    columns: list[str]
    rows: list[list[str]]
    notes: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        widths = [max(map(len, column)) for column in zip(self.columns, *self.rows)]
        body = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in (self.columns, *self.rows)]
        return "\n\n".join("\n".join(part) for part in (self.heading, body if self.rows else [], self.notes) if part)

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
    return [*items[: (most + 1) // 2], None, *items[len(items) - most // 2 :]]


def guarantee(exact: bool, digits: int) -> str:
    return f"{'exact, and ' if exact else ''}certified to {digits} digits"


def census_line(states: StateSet) -> str:
    found = sum(state.multiplicity for state in states)
    sector = "" if states.momentum is None else f" at momentum k={states.momentum}"
    distinct = "" if found == len(states) else f" ({len(states)} distinct)"
    return (
        f"{found} of {states.expected} solutions{distinct} for {states.problem}{sector}: "
        f"{guarantee(states.exact, states.digits)} ({states.method})"
    )


def exact_energy(states: StateSet, state: State, conventions: Conventions) -> str | None:
    """In radicals, where the energy has degree 1 or 2."""
    orbit = state.orbit
    if orbit is None or orbit.energy is None or orbit.degree > _QUICK_DEGREE:
        return None
    conjugates = members(states, orbit)  # by energy: three different ones rule radicals out, cheaply
    if len(clusters([x for n in (0, len(conjugates) // 2, -1) if (x := conjugates[n].energy) is not None])) > 2:
        return None
    return radical(conventions.energy(orbit.energy), energy_of(state, conventions))


def solutions_table(states: StateSet, conventions: Conventions, most: int | None, digits: int, hint: str) -> Table:
    problem, digits = states.problem, min(digits, states.digits)
    carrier = conventions.family.q_system.carrier
    numbers: dict[Orbit | None, int] = {orbit: n for n, orbit in enumerate(states.orbits)}

    def cells(index: int) -> dict[str, str]:
        state = states[index]
        row = {"#": str(index)}
        if conventions.family.has_energy:
            row |= {"E": real_text(energy_of(state, conventions), digits), "k": str(state.momentum)}
            row["exact E"] = exact_energy(states, state, conventions) or ""
        else:
            row["t(0)"] = complex_text(state.transfer()[0], digits)
        row["orbit"] = f"{numbers[state.orbit]} (deg {state.orbit.degree})" if state.orbit else ""
        row["tableau"] = tableau_text(state.tableau or ())
        row["note"] = " ".join(["singular"] * state.singular + [f"x{state.multiplicity}"] * (state.multiplicity > 1))
        if degree(problem.diagram, carrier) <= _MOST_ROOTS:
            roots = map(conventions.root, state.roots())
            row[f"roots of Q[{carrier[0]},0]"] = " ".join(roots_text(list(roots), min(4, digits)))
        return row

    rows = [{"#": "..."} if index is None else cells(index) for index in shorten(range(len(states)), most)]
    columns = [name for name in max(rows, key=len, default={}) if any(row.get(name) for row in rows)]
    table = Table(
        [census_line(states), str(conventions)], columns, [[row.get(name, "") for name in columns] for row in rows]
    )
    if most is not None and len(states) > most:
        table.notes.append(f"{len(states) - most} more states are not shown; {hint}.")
    if problem.oscillators:
        table.notes += _anomalous_dimensions(states, digits)
    return table


def _anomalous_dimensions(states: StateSet, digits: int) -> list[str]:
    gamma, lines = Conventions(states.problem, name="gamma1"), []
    for state in states:
        if state.momentum == 0:
            line = f"  gamma_1 = {real_text(energy_of(state, gamma), digits)}"
            if exact := exact_energy(states, state, gamma):
                line += f" = {exact}"
            elif state.orbit:
                polynomial = str(gamma.energy(state.orbit.energy).minimal_polynomial())
                line += ", a root of " + re.sub(r"\+ \(-(\d+)\)", r"- \1", polynomial)
            lines.append(line)
    return ["One-loop anomalous dimensions at k=0, gamma_1 = 2E with g^2 = lambda/(4 pi)^2:", *(lines or ["  none"])]


def state_report(state: State, conventions: Conventions, digits: int) -> str:
    """One state in full."""
    problem, digits = state.problem, min(digits, state.digits)
    lines = [f"One solution for {problem}: {guarantee(False, state.digits)}", str(conventions), ""]
    facts = {"tableau": tableau_text(state.tableau or ())}
    if conventions.family.has_energy:
        facts |= {"energy": real_text(energy_of(state, conventions), digits), "momentum": f"k={state.momentum}"}
    facts |= {
        "singular": "yes" if state.singular else "no",
        "multiplicity": str(state.multiplicity) * (state.multiplicity > 1),
    }
    lines += [f"{name:<13}{value}" for name, value in facts.items() if value]
    for a, s in stored_path(problem)[1:-1]:
        if roots := free_roots(state, (a, s)):
            lines += [
                "",
                f"Bethe roots of Q[{a},{s}]",
                *(f"  {complex_text(conventions.root(z), digits)}" for z in roots),
            ]
    if not conventions.family.has_energy:
        coefficients: list[acb] = state.transfer().coeffs()
        lines += ["", "t(u), at hbar = i", *(f"  u^{n}: {complex_text(c, digits)}" for n, c in enumerate(coefficients))]
    return "\n".join(lines)
