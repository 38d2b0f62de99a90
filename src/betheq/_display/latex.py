"""Results as a LaTeX table."""

import re

from flint import acb, arb

from .columns import Column, columns_of, energy_in_radicals, roots_in_latex, with_columns
from .decimals import ball_text, complex_text, energy_text, roots_text
from .layout import Layout
from .listing import Entry, Listing

_ENERGY_DIGITS = 10
_ROOT_DIGITS = 6
_KINDS = ("energy", "exact", "momentum", "key", "carrier")
_ESCAPES = str.maketrans({"_": r"\_", "{": r"\{", "}": r"\}", "^": r"\^{}", "|": "$|$"})


def to_latex(listing: Listing, layout: Layout) -> str:
    """A longtable to paste or to \\input."""
    rows = [_cells(entry, columns, layout) for entry, columns in with_columns(listing, _KINDS)]
    alignments, names = {"$n$": "r"}, ["number"]
    for column in columns_of(listing, listing.conventions, _KINDS):
        if column.kind == "exact" and not any(row[column.name] for row in rows):
            continue
        if column.kind != "carrier":
            alignments[column.latex] = "l" if column.kind == "key" else "r"
            names.append(column.name)
        elif listing.space is None:
            alignments[column.latex] = r"p{0.45\textwidth}"
    if listing.space is not None:
        alignments["roots"] = r"p{0.35\textwidth}"
    remark = "A star marks a singular state." if any("^*" in row["number"] for row in rows) else ""
    cells = [[row[name] for name in (*names, "carrier") if name in row] for row in rows]
    return _longtable(listing, remark, alignments, cells)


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
            levels[roots_in_latex(vertex)] = [_math(complex_text(conventions.root(u), digits)) for u in roots]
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


def _cells(entry: Entry, columns: list[Column], layout: Layout) -> dict[str, str]:
    state = entry.state
    cells = {"number": f"${entry.number}^*$" if state.singular else f"${entry.number}$"}
    if state.multiplicity > 1:
        cells["number"] += rf" ($\times{state.multiplicity}$)"
    for column in columns:
        value = column.value(entry)
        if isinstance(value, list):
            texts = roots_text(value, layout.digits_of(state.digits, _ROOT_DIGITS), plus_minus=r"\pm ")
            cells[column.name] = r"\raggedright " + ", ".join(map(_math, texts))
        elif isinstance(value, arb | acb):
            cells[column.name] = _math(ball_text(value, layout.digits_of(state.digits, _ENERGY_DIGITS)))
        else:
            cells[column.name] = _math(str(value)) if column.kind == "exact" else str(value).translate(_ESCAPES)
    return cells


def _math(text: str) -> str:
    """A decimal or a radical, set as mathematics."""
    if not text:
        return ""
    text = re.sub(r"e([+-]?\d+)", lambda match: rf"\cdot10^{{{int(match[1])}}}", text)
    text = re.sub(r"sqrt\((\d+)\)", r"\\sqrt{\1}", text)
    return "$" + text.replace("*", "") + "$"
