"""A spectrum for reading, with one line for each diagram."""

from .._problem.space import Space
from .._results.multiplets import Member, Multiplets
from .conventions import Conventions
from .decimals import complex_text, energy_of
from .tables import Table, guarantee, shorten

_GAP = {"key": "..."}


def spectrum_table(
    multiplets: Multiplets, conventions: list[Conventions], most: int | None, digits: int, hint: str
) -> Table:
    """`conventions` are those of each member."""
    columns = ["key", "multiplets", "dimension", "degeneracy", "lowest E", "highest E"]
    if multiplets.space.particles is None:  # the degeneracy is then the dimension
        columns.remove("degeneracy")
    rows = []
    for index in shorten(range(len(multiplets.members)), most):
        cells = (
            _GAP if index is None else _cells(multiplets.space, multiplets.members[index], conventions[index], digits)
        )
        rows.append([cells.get(name, "") for name in columns])
    notes = []
    if len(rows) < len(multiplets.members):
        notes.append(f"Not all diagrams are shown; {hint}.")
    titles = [multiplets.space.key_name, *columns[1:]]
    return Table([_census_line(multiplets), str(conventions[0])], titles, rows, notes)


def _census_line(multiplets: Multiplets) -> str:
    members = multiplets.members
    found = sum(len(member.states) for member in members)
    wanted = sum(member.states.expected for member in members)
    levels = sum(len(member.states) * member.part.degeneracy for member in members)
    line = f"{found} of {wanted} multiplets, {levels} levels, for {multiplets.space}"
    first = members[0].states  # all have the same sector and guarantees
    if first.momentum is not None:
        line += f" at momentum k={first.momentum}"
    return f"{line}: {guarantee(first.exact, first.digits)}"


def _cells(space: Space, member: Member, conventions: Conventions, digits: int) -> dict[str, str]:
    states = member.states
    cells = {
        "key": space.key_text(member.part.key),
        "multiplets": str(len(states)),
        "dimension": str(member.part.dimension),
        "degeneracy": str(member.part.degeneracy),
    }
    if len(states) and conventions.family.has_energy:
        # Another Hamiltonian may reverse the order of the states.
        ends = [energy_of(states[0], conventions), energy_of(states[-1], conventions)]
        lowest, highest = sorted(ends, key=lambda energy: complex(energy).real)
        cells["lowest E"] = complex_text(lowest, min(digits, states.digits))
        cells["highest E"] = complex_text(highest, min(digits, states.digits))
    return cells
