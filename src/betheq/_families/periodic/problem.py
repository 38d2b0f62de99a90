"""The Hilbert space of fundamental sites. Each of its problems is a `DiagramProblem`."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..._combinatorics.diagram import Diagram
from ..._interface.space import Part, Space
from ..._qsystem.problem import Problem, read_problem


@dataclass(frozen=True)
class PeriodicSpace(Space):
    """Fundamental sites."""

    def problem(self, diagram: Diagram) -> Problem:
        return read_problem(diagram)

    def all_parts(self) -> Iterator[Part]:
        for diagram in self.few(self.algebra.diagrams(self.length)):
            dimension = self.algebra.dimension(diagram)
            degeneracy = dimension if self.particles is None else self.algebra.weight_count(diagram, self.particles)
            yield Part(diagram, self.problem(diagram), dimension, degeneracy)
