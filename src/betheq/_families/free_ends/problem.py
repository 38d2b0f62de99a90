"""An open chain of fundamental sites."""

from dataclasses import dataclass

from ..._combinatorics.diagram import Diagram, diagram_text, read_diagram
from ..._errors import InputError
from ..._qsystem.problem import BOX, Problem
from ..._reading.numbers import Point
from ..periodic.problem import PeriodicSpace


@dataclass(frozen=True, repr=False)
class FreeEndProblem(Problem):
    """The multiplets of one Young diagram, on a chain with free ends."""

    diagram: Diagram

    def __post_init__(self) -> None:
        if set(self.inhomogeneities) != {Point()}:
            raise InputError("an open chain with inhomogeneities is not built; leave them out, or close the chain")

    def __str__(self) -> str:
        return f"diagram {diagram_text(self.diagram)} with free ends"


@dataclass(frozen=True)
class FreeEndSpace(PeriodicSpace):
    def problem(self, diagram: Diagram) -> Problem:
        return free_end_problem(diagram)

    def options(self) -> dict[str, object]:
        return {"open": True}

    def chain_text(self) -> str:
        return f"{super().chain_text()} with free ends"


def free_end_problem(diagram: object) -> FreeEndProblem:
    rows = read_diagram(diagram)
    return FreeEndProblem(rows, (BOX,) * sum(rows), (Point(),) * sum(rows))
