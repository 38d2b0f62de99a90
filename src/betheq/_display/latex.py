"""Results as a LaTeX table."""

import re

from .._combinatorics.diagram import Vertex
from .decimals import complex_text, energy_text, roots_text
from .layout import Layout
from .listing import Entry, Listing
from .tables import energy_in_radicals

_ENERGY_DIGITS = 10
_ROOT_DIGITS = 6
_EXACT_PLACE = 2  # of the exact energies, a column that is left out if it is empty
_ESCAPES = str.maketrans({"_": r"\_", "{": r"\{", "}": r"\}", "^": r"\^{}", "|": "$|$"})


def to_latex(listing: Listing, layout: Layout) -> str:
    """A longtable to paste or to \\input."""
    alignments, rows = _alignments(listing), [_cells(entry, listing, layout) for entry in listing.entries()]
    if listing.conventions.chain.has_energy and not any(row[_EXACT_PLACE] for row in rows):
        del alignments[list(alignments)[_EXACT_PLACE]]
        for row in rows:
            del row[_EXACT_PLACE]
    has_stars = any("^*" in row[0] for row in rows)
    return _longtable(listing, "A star marks a singular state." if has_stars else "", alignments, rows)


def state_to_latex(listing: Listing, layout: Layout) -> str:
    """A line for each root and a column for each level, so that a long list breaks across pages."""
    entry = listing.entry(0)
    state, conventions = entry.state, entry.conventions
    digits, facts = layout.digits_of(state.digits, _ENERGY_DIGITS), []
    if conventions.chain.has_energy:
        values = filter(None, (energy_text(state, conventions, digits), energy_in_radicals(entry)))
        facts.append(_math(" = ".join([conventions.energy_symbol, *values])) + ".")
    if conventions.chain.has_momentum:
        facts.append(f"$k = {state.momentum}$.")
    if state.singular:
        facts.append("The state is singular.")
    if state.multiplicity > 1:
        facts.append(f"Its multiplicity is {state.multiplicity}.")
    levels = {}
    for vertex in conventions.plotted_vertices:
        if roots := state.free_roots(vertex):
            levels[_roots_head(vertex)] = [_math(complex_text(conventions.root(u), digits)) for u in roots]
    longest = max(map(len, levels.values()), default=0)
    rows = [[f"${n + 1}$", *(roots[n] if n < len(roots) else "" for roots in levels.values())] for n in range(longest)]
    return _longtable(listing, " ".join(facts), dict.fromkeys(["$j$", *levels], "r"), rows)


def _longtable(listing: Listing, remark: str, alignments: dict[str, str], rows: list[list[str]]) -> str:
    headline = listing.headline.shortened()
    comments = [r"% Needs \usepackage{longtable}."]
    if headline != listing.headline:
        comments.append(f"% {listing.headline}")
    caption = f"{str(headline).translate(_ESCAPES)}. {listing.conventions.latex()}. {remark}"
    lines = [
        *comments,
        r"\begin{longtable}{" + "".join(alignments.values()) + "}",
        r"\caption{" + caption.rstrip() + r"}\\",
        " & ".join(alignments) + r" \\ \hline \endhead",
        *(" & ".join(cells) + r" \tabularnewline" for cells in rows),
        r"\end{longtable}",
    ]
    return "\n".join(lines) + "\n"


def _roots_head(vertex: Vertex) -> str:
    a, s = vertex
    return f"roots of $Q_{{{a},{s}}}$"


def _alignments(listing: Listing) -> dict[str, str]:
    """Of each column, by its head."""
    chain = listing.conventions.chain
    alignments = {"$n$": "r"}
    if chain.has_energy:
        alignments[f"${listing.conventions.energy_symbol}$"] = "r"
        alignments[f"exact ${listing.conventions.energy_symbol}$"] = "r"
    if chain.has_momentum:
        alignments["$k$"] = "r"
    if listing.space is not None:
        alignments[listing.space.key_name] = "l"
        alignments["roots"] = r"p{0.35\textwidth}"
    elif listing.conventions.has_q_functions:
        alignments[_roots_head(listing.conventions.q_system.carrier)] = r"p{0.45\textwidth}"
    return alignments


def _cells(entry: Entry, listing: Listing, layout: Layout) -> list[str]:
    state, conventions, chain = entry.state, entry.conventions, entry.conventions.chain
    number = f"${entry.number}^*$" if state.singular else f"${entry.number}$"
    if state.multiplicity > 1:
        number += rf" ($\times{state.multiplicity}$)"
    cells = [number]
    if chain.has_energy:
        cells.append(_math(energy_text(state, conventions, layout.digits_of(state.digits, _ENERGY_DIGITS))))
        cells.append(_math(energy_in_radicals(entry)))
    if chain.has_momentum:
        cells.append(str(state.momentum))
    if listing.space is not None and entry.part is not None:
        cells.append(listing.space.key_text(entry.part.key).translate(_ESCAPES))
    if conventions.has_q_functions:
        roots = conventions.roots(state, conventions.q_system.carrier)
        texts = roots_text(roots, layout.digits_of(state.digits, _ROOT_DIGITS), plus_minus=r"\pm ")
        cells.append(r"\raggedright " + ", ".join(map(_math, texts)))
    return cells


def _math(text: str) -> str:
    """A decimal or a radical, set as mathematics."""
    if not text:
        return ""
    text = re.sub(r"e([+-]?\d+)", lambda match: rf"\cdot10^{{{int(match[1])}}}", text)
    text = re.sub(r"sqrt\((\d+)\)", r"\\sqrt{\1}", text)
    return "$" + text.replace("*", "") + "$"
