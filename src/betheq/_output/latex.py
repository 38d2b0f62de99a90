"""Results as a LaTeX table."""

import re

from .._results.collection import StateSet
from .conventions import Conventions
from .decimals import energy_text, roots_text
from .tables import census_line, energy_in_radicals

_ENERGY_DIGITS = 10
_ROOT_DIGITS = 6
_ESCAPES = str.maketrans({"_": r"\_", "{": r"\{", "}": r"\}", "^": r"\^{}", "|": "$|$"})


def to_latex(states: StateSet, conventions: Conventions) -> str:
    """A longtable to paste or to \\input."""
    alignments = _alignments(conventions)
    caption = f"{census_line(states).translate(_ESCAPES)}. {conventions.latex()}. A star marks a singular state."
    lines = [
        r"% Needs \usepackage{longtable}.",
        r"\begin{longtable}{" + "".join(alignments.values()) + "}",
        r"\caption{" + caption + r"}\\",
        " & ".join(alignments) + r" \\ \hline \endhead",
        *(" & ".join(_cells(states, index, conventions)) + r" \tabularnewline" for index in range(len(states))),
        r"\end{longtable}",
    ]
    return "\n".join(lines) + "\n"


def _alignments(conventions: Conventions) -> dict[str, str]:
    """Of each column, by its head."""
    family = conventions.family
    alignments = {"$n$": "r"}
    if family.has_energy:
        alignments["$E$"] = "r"
        alignments["exact $E$"] = "r"
    if family.has_momentum:
        alignments["$k$"] = "r"
    if conventions.has_q_functions:
        a, s = family.q_system.carrier
        alignments[f"roots of $Q_{{{a},{s}}}$"] = r"p{0.45\textwidth}"
    return alignments


def _cells(states: StateSet, index: int, conventions: Conventions) -> list[str]:
    family, state = conventions.family, states[index]
    number = f"${index}^*$" if state.singular else f"${index}$"
    if state.multiplicity > 1:
        number += rf" ($\times{state.multiplicity}$)"
    cells = [number]
    if family.has_energy:
        cells.append(_math(energy_text(state, conventions, min(states.digits, _ENERGY_DIGITS))))
        cells.append(_math(energy_in_radicals(states, state, conventions)))
    if family.has_momentum:
        cells.append(str(state.momentum))
    if conventions.has_q_functions:
        roots = conventions.roots(state, family.q_system.carrier)
        texts = roots_text(roots, min(states.digits, _ROOT_DIGITS), plus_minus=r"\pm ")
        cells.append(r"\raggedright " + ", ".join(map(_math, texts)))
    return cells


def _math(text: str) -> str:
    """A decimal or a radical, set as mathematics."""
    if not text:
        return ""
    text = re.sub(r"e([+-]?\d+)", lambda match: rf"\cdot10^{{{int(match[1])}}}", text)
    text = re.sub(r"sqrt\((\d+)\)", r"\\sqrt{\1}", text)
    return "$" + text.replace("*", "") + "$"
