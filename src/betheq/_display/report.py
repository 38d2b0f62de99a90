"""One state in full, for reading."""

from .._combinatorics.tableau import short_tableau_text, tableau_text
from .._combinatorics.typed_numbers import numbers_text
from .._interface.chain import DEFAULT_HAMILTONIAN
from .._results.certified import PROVED, TESTED
from .._results.deviations import deviations_of, has_deviations
from .columns import energy_in_radicals
from .conventions import q_name
from .decimals import complex_text, energy_text
from .layout import GAP, Layout, shorten, wrapped
from .listing import Entry, Listing

_NAME_WIDTH = 13
_GROUNDS = {
    PROVED: "proved: no other state has a larger E",
    TESTED: "the largest E, by a rule that is tested on short chains, not proved",
}


def state_report(listing: Listing, layout: Layout) -> str:
    """By default with all its digits. `layout.rows` limits each list of roots."""
    entry = listing.entry(0)
    state, conventions = entry.state, entry.conventions
    digits = layout.digits_of(state.digits, usual=state.digits)
    headline = layout.named(listing.headline)
    lines, notes = [headline.claim(), str(conventions), ""], []
    if headline != listing.headline:
        notes.append(f"The chain's name is shortened; {layout.hints.wide} shows it whole.")
    if state.tableau is not None:
        shown = whole = tableau_text(state.tableau)
        if layout.width is not None:
            shown = short_tableau_text(state.tableau, layout.width - _NAME_WIDTH)
        lines.append("tableau".ljust(_NAME_WIDTH) + shown)
        if shown != whole:
            notes.append(f"The tableau is shortened; {layout.hints.wide} shows it whole.")
    lines += [f"{name:<{_NAME_WIDTH - 1}} {value}" for name, value in _facts(entry, digits).items()]
    lines += conventions.notes
    for vertex in conventions.plotted_vertices:
        roots = state.free_roots(vertex)
        if roots:
            lines += ["", f"Bethe roots of {q_name(vertex)}"]
        for root in shorten(roots, layout.rows):
            lines.append(f"  {GAP if root is None else complex_text(conventions.root(root), digits)}")
        if layout.rows is not None and len(roots) > layout.rows:
            notes.append(f"{q_name(vertex)} has {len(roots)} roots; {layout.hints.all_rows} shows all.")
    if has_deviations(state) and (deviations := deviations_of(state)):
        lines += ["", "Deviations of the strings, u_j - u_{j+1} - " + conventions.hbar]
        for d in shorten(deviations, layout.rows):
            lines.append(f"  {GAP if d is None else complex_text(conventions.root(d), digits)}")
    if not conventions.chain.has_energy:
        lines += ["", "t(u), at hbar = i"]
        lines += [f"  u^{power}: {complex_text(c, digits)}" for power, c in enumerate(state.transfer().coeffs())]
    if notes:
        lines += ["", *notes]
    return "\n".join(wrapped(lines, layout.width))


def _facts(entry: Entry, digits: int) -> dict[str, str]:
    state, conventions, facts = entry.state, entry.conventions, {}
    name = "energy" if conventions.name == DEFAULT_HAMILTONIAN else conventions.energy_name
    if conventions.chain.has_energy:
        facts[name] = energy_text(state, conventions, digits)
    if radicals := energy_in_radicals(entry):
        facts[f"exact {name}"] = radicals
    if conventions.chain.has_momentum:
        facts["momentum"] = f"k={state.momentum}"
    if numbers := state.quantum_numbers:
        facts["numbers I"] = numbers_text(numbers).replace(",", ", ")
    if conventions.has_q_functions:
        facts["singular"] = "yes" if state.singular else "no"
    if state.multiplicity > 1:
        facts["multiplicity"] = str(state.multiplicity)
    if state.ground is not None:
        facts["ground state"] = _GROUNDS[state.ground]
    return facts
