"""A spectrum for reading, with one line for each diagram."""

from .._interface.space import Space
from .._results.collection import Member, Multiplets
from .conventions import Conventions
from .decimals import complex_text, energy_of
from .layout import COLUMN_SEPARATOR, GAP, Layout, Table, shorten
from .listing import ConventionNames, spectrum_census


def spectrum_table(multiplets: Multiplets, names: ConventionNames, layout: Layout) -> Table:
    space, members = multiplets.space, multiplets.members
    conventions = names.read(members[0].part.problem)
    ends = _end_titles(conventions)
    columns = [space.key_name, "multiplets", "dimension", "degeneracy", *ends]
    if space.particles is None:  # the degeneracy is then the dimension
        columns.remove("degeneracy")
    rows = [
        {space.key_name: GAP} if member is None else _cells(space, member, names.read(member.part.problem), layout)
        for member in shorten(members, layout.rows)
    ]
    beneath = []
    if layout.width is not None and _width(columns, rows) > layout.width:
        columns = [name for name in columns if name not in ends]
        beneath = [" to ".join(row[name] for name in ends if name in row) for row in rows]
        beneath = [f"{conventions.energy_name} from {span}" if span else "" for span in beneath]
    notes = [f"{layout.hints.levels} lists the levels with their multiplets."]
    if layout.rows is not None and len(members) > layout.rows:
        notes.append(f"Not all lines are shown; {layout.hints.all_rows} shows all.")
    heading = [layout.named(spectrum_census(multiplets)).claim(), str(conventions)]
    body = [[row.get(name, "") for name in columns] for row in rows]
    return Table(heading, columns, body, notes if layout.width is not None else notes[1:], layout.width, beneath)


def _end_titles(conventions: Conventions) -> tuple[str, str]:
    return f"lowest {conventions.energy_name}", f"highest {conventions.energy_name}"


def _width(columns: list[str], rows: list[dict[str, str]]) -> int:
    widths = [max(len(name), *(len(row.get(name, "")) for row in rows)) for name in columns]
    return sum(widths) + len(COLUMN_SEPARATOR) * (len(columns) - 1)


def _cells(space: Space, member: Member, conventions: Conventions, layout: Layout) -> dict[str, str]:
    states = member.states
    cells = {
        space.key_name: space.key_text(member.part.key),
        "multiplets": str(len(states)),
        "dimension": str(member.part.dimension),
        "degeneracy": str(member.part.degeneracy),
    }
    if len(states) and conventions.chain.has_energy:
        # Another Hamiltonian may reverse the order of the states.
        ends = [energy_of(states[0], conventions), energy_of(states[-1], conventions)]
        for name, energy in zip(_end_titles(conventions), sorted(ends, key=lambda energy: complex(energy).real)):
            cells[name] = complex_text(energy, layout.digits_of(states.digits))
    return cells
