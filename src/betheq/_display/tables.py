"""States for reading, one on each line: in a terminal and in a notebook."""

import re
from dataclasses import replace

from flint import acb, arb

from .._combinatorics.tableau import short_tableau_text, tableau_text
from .._interface.chain import DEFAULT_HAMILTONIAN
from .._jobs.progress import counted
from .._reading.text import amount
from .._results.choice import Choice
from .columns import Column, columns_of, energy_in_radicals
from .decimals import ball_text, energy_text, roots_text
from .layout import COLUMN_SEPARATOR, GAP, Layout, Table, shorten
from .listing import Entry, Listing

Row = dict[str, str]
_ROOT_DIGITS = 4
_MOST_ROOTS = 24  # of a state; more are slow to find, and only a wide table has them
_LEAST_ROOM = 20  # characters in which some roots are better than none
_WIDEST_TABLEAU = 60  # characters
_ROOTS, _EXACT = "carrier", "exact_energy"
_KINDS = ("energy", "t(0)", "momentum", "key", "levels", "exact", "orbit", "tableau", "note", _ROOTS)
_DISPENSABLE = (_EXACT, _ROOTS, "tableau", "orbit")  # room goes to the first
_ROOTS_FIRST = (_ROOTS, _EXACT, "tableau", "orbit")


def states_table(listing: Listing, layout: Layout, remarks: list[str]) -> Table:
    """A column that would be empty is left out. So is one that does not fit, and a note says so."""
    rows, titles = _rows(listing, layout)
    filled = [name for name in titles if any(row.get(name) for row in rows)]
    fit = _Fit(rows, filled, titles, layout)
    notes = []
    if layout.rows is not None and (hidden := len(listing.numbers) - layout.rows) > 0:
        verb = "is" if hidden == 1 else "are"
        notes.append(f"{amount(hidden, 'more state')} {verb} not shown; {layout.hints.all_rows} shows all.")
    headline = layout.named(listing.headline)
    left_out = fit.left_out if headline == listing.headline else [*fit.left_out, "the chain's full name"]
    if left_out:
        notes.append(f"No room for: {', '.join(left_out)}; {layout.hints.wide} shows all.")
    notes += [*remarks, *listing.notes, *listing.conventions.notes]
    if listing.conventions.problem.oscillators is not None:
        notes += _anomalous_dimensions(listing, layout)
    heading = [str(headline), str(listing.conventions)]
    if layout.width is not None and len(headline.claim()) <= layout.width < len(str(headline)):
        heading = [headline.claim(), f"{listing.conventions} ({headline.method})"]  # or it would be a line to itself
    body = [[row.get(name, "") for name in fit.columns] for row in rows]
    return Table(heading, [titles.get(name, name) for name in fit.columns], body, notes, layout.width, fit.beneath)


def remarks_on(choice: Choice) -> list[str]:
    if not choice.cut_off:
        return []
    return [f"The selection cuts through a degenerate level, which has {amount(choice.cut_off, 'more state')}."]


class _Fit:
    """Chooses the columns for a width, and shortens the roots in the rows."""

    def __init__(self, rows: list[Row], columns: list[str], titles: dict[str, str], layout: Layout) -> None:
        self.rows, self.columns, self._titles = rows, list(columns), titles
        self.left_out: list[str] = []
        self.beneath: list[str] = []
        if layout.width is None:
            return
        needed = [name for name in columns if name not in _DISPENSABLE]
        room = layout.width - sum(self._width(name) + len(COLUMN_SEPARATOR) for name in needed)
        has_few_radicals = 4 * sum(bool(row.get(_EXACT)) for row in rows) < len(rows)
        for name in _ROOTS_FIRST if has_few_radicals else _DISPENSABLE:
            if name not in columns:
                continue
            if name == _ROOTS:
                self._fit_roots(room, every_root=layout.digits is not None)
            elif self._width(name) > room:
                self._leave_out(name)
            if name in self.columns:
                room -= self._width(name) + len(COLUMN_SEPARATOR)

    def _width(self, name: str) -> int:
        title = "roots of Q[1,0]" if name == _ROOTS else self._titles.get(name, name)
        return max(len(title), *(len(row.get(name, "")) for row in self.rows))

    def _leave_out(self, name: str) -> None:
        self.columns.remove(name)
        self.left_out.append("roots" if name == _ROOTS else self._titles.get(name, name))

    def _fit_roots(self, room: int, every_root: bool) -> None:
        """Who asks for digits wants the roots whole, and gets them beneath each row if need be."""
        cells = [row.get(_ROOTS, "") for row in self.rows]
        if set(cells) <= {GAP, ""}:
            self._leave_out(_ROOTS)
        elif self._width(_ROOTS) <= room:
            if GAP in cells:
                self.left_out.append("some roots")
        elif every_root:
            self.columns.remove(_ROOTS)
            self.beneath = [f"roots: {cell}" if cell else "" for cell in cells]
            if GAP in cells:
                self.left_out.append("some roots")
        elif room < _LEAST_ROOM:
            self._leave_out(_ROOTS)
        else:
            for row, cell in zip(self.rows, cells):
                row[_ROOTS] = _first_words(cell, room)
            self.left_out.append("some roots")


def _first_words(text: str, room: int) -> str:
    if len(text) <= room:
        return text
    whole_words = text[: room - len(GAP)].rpartition(" ")[0]
    return f"{whole_words} {GAP}".strip()


def _rows(listing: Listing, layout: Layout) -> tuple[list[Row], dict[str, str]]:
    """The cells of each row and the heading of each column, by the names of the columns."""
    rows, titles = [], {"#": "#"}
    for number in counted(shorten(listing.numbers, layout.rows)):
        if number is None:
            rows.append({"#": GAP})
            continue
        entry, row = listing.entry(number), {"#": str(number)}
        for column in columns_of(listing, entry.conventions, _KINDS):
            row[column.name] = _cell(column, entry, layout)
            if titles.setdefault(column.name, column.heading) != column.heading:
                titles[column.name] = "roots"  # of several vertices
        rows.append(row)
    return rows, titles


def _cell(column: Column, entry: Entry, layout: Layout) -> str:
    if layout.width is not None and column.size > _MOST_ROOTS:
        return GAP
    value, digits = column.value(entry), entry.state.digits
    if isinstance(value, list):
        return " ".join(roots_text(value, layout.digits_of(digits, _ROOT_DIGITS)))
    if isinstance(value, tuple):
        return tableau_text(value) if layout.width is None else short_tableau_text(value, _WIDEST_TABLEAU)
    if isinstance(value, arb | acb):
        return ball_text(value, layout.digits_of(digits))
    return "" if value is None else str(value)


def _anomalous_dimensions(listing: Listing, layout: Layout) -> list[str]:
    relation = "gamma_1 = 2E " if listing.conventions.name == DEFAULT_HAMILTONIAN else ""
    heading = f"One-loop anomalous dimensions at k=0, {relation}with g^2 = lambda/(4 pi)^2:"
    gamma = replace(listing.conventions, name="gamma1")
    entries = map(listing.entry, listing.numbers)
    cyclic = [replace(entry, conventions=gamma) for entry in entries if entry.state.momentum == 0]
    if not cyclic:
        return [heading, "  none"]
    return [heading, *(_anomalous_dimension(entry, layout) for entry in cyclic)]


def _anomalous_dimension(entry: Entry, layout: Layout) -> str:
    state, gamma = entry.state, entry.conventions
    line = f"  gamma_1 = {energy_text(state, gamma, layout.digits_of(state.digits))}"
    if state.orbit is None or state.orbit.energy is None:
        return line
    if radicals := energy_in_radicals(entry):
        return f"{line} = {radicals}"
    polynomial = str(gamma.exact_energy(state.orbit.energy).minimal_polynomial())
    polynomial = re.sub(r"\+ \(-(\d+)\)", r"- \1", polynomial)  # FLINT writes "+ (-3)"
    return f"{line}, a root of {polynomial}"
