"""An open chain of fundamental sites."""

from dataclasses import dataclass

from .._errors import InputError
from .chain import BOX, Problem
from .diagram import Diagram, diagram_text, read_diagram
from .numbers import Point, read_points


@dataclass(frozen=True, repr=False)
class FreeEndProblem(Problem):
    """The multiplets of one Young diagram, on a chain with free ends."""

    diagram: Diagram

    def __post_init__(self) -> None:
        if set(self.inhomogeneities) != {Point()}:
            raise InputError("an open chain with inhomogeneities is not built; leave them out, or close the chain")

    def __str__(self) -> str:
        return f"diagram {diagram_text(self.diagram)} with free ends"


def open_chain(diagram: object, *, fields: object = None) -> Problem:
    """The open chain H = Σ_{j<L} (1 − P_{j,j+1}), in the multiplets of a Young diagram. It has no momentum.

    fields: one for each end. Both must be 0.
    """
    if fields is not None and read_points(fields, "the fields") != (Point(), Point()):
        raise InputError("only free ends are built; give the two fields as 0,0, or leave them out")
    rows = read_diagram(diagram)
    return FreeEndProblem(rows, (BOX,) * sum(rows), (Point(),) * sum(rows))
