"""States for reading, one on each line: in a terminal and in a notebook."""

import re
from dataclasses import replace

from flint import arb

from .._algebra.exact import radical
from .._balls import clusters
from .._combinatorics.tableau import short_tableau_text, tableau_text
from .._interface.chain import DEFAULT_HAMILTONIAN
from .._jobs.progress import counted
from .._reading.text import amount
from .._results.choice import Choice
from .conventions import q_name
from .decimals import complex_text, energy_of, energy_text, roots_text
from .layout import COLUMN_SEPARATOR, GAP, Layout, Table, shorten
from .listing import Entry, Listing

Row = dict[str, str]
_ROOT_DIGITS = 4
_MOST_ROOTS = 24  # of a state; more are slow to find, and only a wide table has them
_LEAST_ROOM = 20  # characters in which some roots are better than none
_QUICK_DEGREE = 64  # of a field in which a minimal polynomial takes no time
_WIDEST_TABLEAU = 60  # characters
_ROOTS = "roots"
_DISPENSABLE = ("exact E", _ROOTS, "tableau", "orbit")  # room goes to the first
_ROOTS_FIRST = (_ROOTS, "exact E", "tableau", "orbit")


def states_table(listing: Listing, layout: Layout, remarks: list[str]) -> Table:
    """A column that would be empty is left out. So is one that does not fit, and a note says so."""
    entries = [None if number is None else listing.entry(number) for number in shorten(listing.numbers, layout.rows)]
    rows = [{"#": GAP} if entry is None else _cells(entry, listing, layout) for entry in counted(entries)]
    names = dict.fromkeys(name for row in rows for name in row)
    filled = [name for name in names if any(row.get(name) for row in rows)]
    energy = listing.conventions.energy_name
    titles = {"E": energy, "exact E": f"exact {energy}", _ROOTS: _roots_title(entries)}
    fit = _Fit(rows, filled, titles, layout)
    notes = []
    if layout.rows is not None and (hidden := len(listing.numbers) - layout.rows) > 0:
        verb = "is" if hidden == 1 else "are"
        notes.append(f"{amount(hidden, 'more state')} {verb} not shown; {layout.hints.all_rows} shows all.")
    headline = layout.named(listing.headline)
    left_out = fit.left_out if headline == listing.headline else [*fit.left_out, "the chain's full name"]
    if left_out:
        notes.append(f"No room for: {', '.join(left_out)}; {layout.hints.wide} shows all.")
    notes += [*remarks, *listing.conventions.notes]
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
        has_few_radicals = 4 * sum(bool(row.get("exact E")) for row in rows) < len(rows)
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
        self.left_out.append(name if name == _ROOTS else self._titles.get(name, name))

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


def _cells(entry: Entry, listing: Listing, layout: Layout) -> Row:
    state, chain = entry.state, entry.conventions.chain
    digits = layout.digits_of(state.digits)
    cells = {"#": str(entry.number)}
    if chain.has_energy:
        cells["E"] = energy_text(state, entry.conventions, digits)
    else:
        cells["t(0)"] = complex_text(state.transfer()[0], digits)
    if chain.has_momentum:
        cells["k"] = str(state.momentum)
    if listing.space is not None and entry.part is not None:
        cells[listing.space.key_name] = listing.space.key_text(entry.part.key)
        cells["levels"] = str(entry.part.degeneracy)
    cells["exact E"] = energy_in_radicals(entry)
    return cells | _label_cells(entry, layout) | {_ROOTS: _roots_cell(entry, layout)}


def _label_cells(entry: Entry, layout: Layout) -> Row:
    state, cells = entry.state, {"orbit": "", "tableau": ""}
    if state.orbit is not None:
        number = 0 if entry.among is None else entry.among.numbers_of_orbits[state.orbit]
        cells["orbit"] = f"{number} (deg {state.orbit.degree})"
    if (tableau := state.tableau) is not None:
        is_whole = layout.width is None
        cells["tableau"] = tableau_text(tableau) if is_whole else short_tableau_text(tableau, _WIDEST_TABLEAU)
    remarks = []
    if state.singular:
        remarks.append("singular")
    if state.multiplicity > 1:
        remarks.append(f"x{state.multiplicity}")
    cells["note"] = " ".join(remarks)
    return cells


def _roots_cell(entry: Entry, layout: Layout) -> str:
    conventions = entry.conventions
    if not conventions.has_q_functions:
        return ""
    system = conventions.q_system
    if layout.width is not None and system.degree(system.carrier) > _MOST_ROOTS:
        return GAP
    roots = conventions.roots(entry.state, system.carrier)
    return " ".join(roots_text(roots, layout.digits_of(entry.state.digits, _ROOT_DIGITS)))


def _roots_title(entries: list[Entry | None]) -> str:
    with_roots = (entry for entry in entries if entry is not None and entry.conventions.has_q_functions)
    carriers = {entry.conventions.q_system.carrier for entry in with_roots}
    return f"roots of {q_name(carriers.pop())}" if len(carriers) == 1 else _ROOTS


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
