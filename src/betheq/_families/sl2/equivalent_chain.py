"""The sl(2) chain of spin −1/2, in the names of the equivalent compact chain.

Only Q = Q[S,0] is solved for and kept. The wing of this diagram is one column, so the unknown part of Q[a−1,0]
is the difference of that of Q[a,0]. These and all other Q[a,s] are computed when they are asked for.
"""

from collections import Counter
from functools import cached_property

from flint import fmpq

from ..._algebra.polynomials import Poly, difference, normalise
from ..._algebra.rings import Element, Ring
from ..._combinatorics.diagram import Vertex
from ..._qsystem.base import QFunctions
from ..._qsystem.diagram_system import DiagramSystem, GridFunctions, diagram_system
from ..._qsystem.full import Key
from ..._qsystem.paths import Path
from ..._qsystem.problem import DiagramProblem, Problem
from ..._qsystem.qq_relations import Grid
from ..._reading.numbers import Point
from .q_system import BaxterSystem


class StandInSystem(BaxterSystem):
    problem: DiagramProblem

    def __init__(self, problem: DiagramProblem) -> None:
        super().__init__(problem)
        height = self.chain.magnons
        self.carrier = (height, 0)
        self.path = (*((a, 0) for a in range(height + 1)), (height, 1))

    @property
    def stored_path(self) -> Path:
        return (self.carrier,)

    @property
    def _diagram(self) -> DiagramSystem:
        return diagram_system(self.problem)

    def read_vertex(self, a: object, s: object) -> Vertex:
        return self._diagram.read_vertex(a, s)

    def read_path(self, value: object) -> Path:
        return self._diagram.read_path(value)

    def read_ranks(self, n: object, m: object) -> tuple[int, int]:
        return self._diagram.read_ranks(n, m)

    def degree(self, vertex: Vertex) -> int:
        return self._diagram.degree(vertex)

    def known_roots(self, vertex: Vertex) -> Counter[Point]:
        return self._diagram.known_roots(vertex)

    def functions(self, ring: Ring, coefficients: list[Element]) -> QFunctions:
        return StandInFunctions(self, ring, [*coefficients, ring.one])


class StandInFunctions(QFunctions):
    def __init__(self, system: StandInSystem, ring: Ring, q: Poly) -> None:
        self._system, self._ring, self._q = system, ring, q

    @cached_property
    def _on_diagram(self) -> GridFunctions:
        system, q = self._system, self._q
        given = {system.carrier: q}
        for a in reversed(range(1, system.carrier[0])):
            q = given[a, 0] = normalise(self._ring, difference(self._ring, q), a, fmpq(a + 1))
        return GridFunctions(Grid(system.problem, self._ring, system.path, given))

    def coefficients(self) -> list[Element]:
        return self._q[:-1]

    def q(self, vertex: Vertex) -> Poly:
        return self._q if vertex == self._system.carrier else self._on_diagram.q(vertex)

    def unknown(self, vertex: Vertex) -> Poly:
        return self._q if vertex == self._system.carrier else self._on_diagram.unknown(vertex)

    def whole_system(self, n: int, m: int) -> dict[Key, Poly]:
        return self._on_diagram.whole_system(n, m)

    def transfer(self, excess: int) -> tuple[Poly, Poly]:
        return self._on_diagram.transfer(excess)


def baxter_system(problem: Problem) -> BaxterSystem:
    """At spin −1/2, Q has the name that the equivalent compact chain gives it."""
    return StandInSystem(problem) if isinstance(problem, DiagramProblem) else BaxterSystem(problem)
