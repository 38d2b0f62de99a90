"""An open chain of fundamental sites."""

from dataclasses import dataclass

from .._errors import InputError
from .chain import BOX, Problem
from .diagram import Diagram, diagram_text, read_diagram
from .numbers import Point, read_points
from .spin_half import chain_with_fields
from .text import integers


@dataclass(frozen=True, repr=False)
class FreeEndProblem(Problem):
    """The multiplets of one Young diagram, on a chain with free ends."""

    diagram: Diagram

    def __post_init__(self) -> None:
        if set(self.inhomogeneities) != {Point()}:
            raise InputError("an open chain with inhomogeneities is not built; leave them out, or close the chain")

    def __str__(self) -> str:
        return f"diagram {diagram_text(self.diagram)} with free ends"


def are_free(fields: object) -> bool:
    return read_points(fields, "the fields") == (Point(), Point())


def open_chain(diagram: object, *, fields: object = None) -> Problem:
    """The open chain H = Σ_{j<L} (1 − P_{j,j+1}), in the multiplets of a Young diagram. It has no momentum.

    fields: (h_1, h_L) adds h_1 n_1 + h_L n_L to the SU(2) chain, with n = (1 − σᶻ)/2. In place of a diagram, give the
    numbers of spins up and down; the solutions are all such states. If both fields are 0, they are the highest weights.
    """
    if fields is None:
        rows = read_diagram(diagram)
    elif are_free(fields):
        rows = read_diagram(sorted(integers(diagram, "the particle numbers", "5,3"), reverse=True))
    else:
        return chain_with_fields(diagram, fields)
    return FreeEndProblem(rows, (BOX,) * sum(rows), (Point(),) * sum(rows))
