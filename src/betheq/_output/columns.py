"""One row of decimals for each state: CSV, LaTeX and NumPy."""

import json
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from flint import acb
from numpy.typing import NDArray

from .._problem.chain import Problem
from .._problem.diagram import Vertex, degree
from .._problem.paths import stored_path
from .._results.collection import StateSet
from .._results.state import State
from .conventions import Conventions
from .decimals import energy_of, real_text, roots_text
from .tables import census_line, exact_energy

_LATEX_DIGITS = 10


def exported_vertices(problem: Problem) -> list[Vertex]:
    """The cheapest path through the momentum-carrying vertex; it determines all other Q-functions."""
    return list(stored_path(problem)[1:-1])


def _arrays(state: State, conventions: Conventions) -> dict[str, list[acb]]:
    found = {}
    for a, s in exported_vertices(state.problem):
        found[f"roots_{a}_{s}"] = list(map(conventions.root, state.roots(a, s)))
        found[f"q_{a}_{s}"] = conventions.coefficients(state, a, s)
    if not conventions.family.has_energy:
        found["transfer"] = state.transfer().coeffs()
    return found


def to_csv(results: Sequence[tuple[StateSet, Conventions]], extra: Sequence[dict[str, int]] = ()) -> str:
    rows = []
    for number, (states, conventions) in enumerate(results):
        for state in states:
            # Brackets keep a spreadsheet from reading a tableau as a date or a number.
            row: dict[str, Any] = {"diagram": json.dumps(states.problem.diagram), **(extra[number] if extra else {})}
            row["tableau"] = json.dumps(state.tableau) if state.tableau else ""
            row["momentum"] = state.momentum
            row["energy"] = "" if state.energy is None else real_text(energy_of(state, conventions), state.digits)
            row |= {"singular": int(state.singular), "multiplicity": state.multiplicity}
            row |= {"hamiltonian": conventions.formula(), "hbar": conventions.hbar}
            for name, values in _arrays(state, conventions).items():
                for n, z in enumerate(values):
                    row[f"{name}_{n}_re"], row[f"{name}_{n}_im"] = (
                        real_text(x, state.digits) for x in (z.real, z.imag)
                    )
            rows.append(row)
    names = dict.fromkeys(name for row in rows for name in row) or ["diagram", "tableau", "momentum", "energy"]
    lines = [_csv_line(names)]
    lines += [_csv_line(row.get(name) for name in names) for row in rows]
    return "".join(lines)


def _csv_line(values: Iterable[object]) -> str:
    """Spreadsheets also split at semicolons and tabs, which Python's own writer leaves unquoted."""
    cells = []
    for value in values:
        cell = "" if value is None else str(value)
        if re.search(r'[,;"\t\r\n]', cell):
            cell = '"' + cell.replace('"', '""') + '"'
        cells.append(cell)
    return ",".join(cells) + "\n"


def to_numpy(states: StateSet, conventions: Conventions) -> NDArray[Any]:
    problem, formula = states.problem, conventions.formula()
    fields: list[tuple[Any, ...]] = [("energy", "f8"), ("momentum", "i4")] if conventions.family.has_energy else []
    fields += [("singular", "?"), ("multiplicity", "i4"), ("hamiltonian", f"S{len(formula)}"), ("hbar", "S1")]
    for a, s in exported_vertices(problem):
        size = degree(problem.diagram, (a, s))
        fields += [(f"roots_{a}_{s}", "c16", (size,)), (f"q_{a}_{s}", "c16", (size + 1,))]
    fields += [] if conventions.family.has_energy else [("transfer", "c16", (problem.length,))]
    table = np.zeros(len(states), fields)
    table["hamiltonian"], table["hbar"] = formula, conventions.hbar
    for row, state in zip(table, states):
        row["singular"], row["multiplicity"] = state.singular, state.multiplicity
        if conventions.family.has_energy:
            row["energy"], row["momentum"] = float(energy_of(state, conventions)), state.momentum
        for name, values in _arrays(state, conventions).items():
            row[name] = [complex(*(float(real_text(x, 17)) for x in (z.real, z.imag))) for z in values]
    return table


def _math(text: str) -> str:
    text = re.sub(r"e([+-]?\d+)", lambda match: rf"\cdot10^{{{int(match[1])}}}", text)
    return "$" + re.sub(r"sqrt\((\d+)\)", r"\\sqrt{\1}", text).replace("*", "") + "$" if text else ""


def _escape(text: str) -> str:
    special = {"_": r"\_", "{": r"\{", "}": r"\}", "^": r"\^{}", "|": "$|$"}
    return "".join(special.get(character, character) for character in text)


def to_latex(states: StateSet, conventions: Conventions) -> str:
    """A longtable to paste or to \\input."""
    carrier, digits = conventions.family.q_system.carrier, min(states.digits, _LATEX_DIGITS)
    heads = ["$n$", *["$E$", "exact $E$", "$k$"] * conventions.family.has_energy, f"roots of $Q_{{{carrier[0]},0}}$"]
    lines = [
        r"% Needs \usepackage{longtable}.",
        rf"\begin{{longtable}}{{{'r' * (len(heads) - 1)}p{{0.45\textwidth}}}}",
        rf"\caption{{{_escape(census_line(states))}. {conventions.latex()}. A star marks a singular state.}}\\",
        " & ".join(heads) + r" \\ \hline \endhead",
    ]
    for index, state in enumerate(states):
        cells = [f"${index}{'^*' * state.singular}$" + f" ($\\times{state.multiplicity}$)" * (state.multiplicity > 1)]
        if conventions.family.has_energy:
            energies = (
                real_text(energy_of(state, conventions), digits),
                exact_energy(states, state, conventions) or "",
            )
            cells += [*map(_math, energies), str(state.momentum)]
        roots = roots_text(list(map(conventions.root, state.roots())), min(6, digits), r"\pm ")
        lines.append(" & ".join([*cells, r"\raggedright " + ", ".join(map(_math, roots))]) + r" \tabularnewline")
    return "\n".join([*lines, r"\end{longtable}", ""])
