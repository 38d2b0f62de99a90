"""The Hilbert space of a chain of spin j. Each of its problems is a `DiagramProblem`."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from ..._combinatorics.diagram import read_diagram
from ..._interface.space import Part, Space
from ..._qsystem.problem import diagram_problem


@dataclass(frozen=True)
class SpinSpace(Space):
    """Sites of spin width/2. Its particles are the 2j·L constituent spins 1/2, up and down."""

    width: int

    def all_parts(self) -> Iterator[Part]:
        total = self.width * self.length
        most_magnons = total // 2 if self.length > 1 else 0
        for magnons in self.few(range(most_magnons + 1)):
            problem = diagram_problem((total - magnons, magnons), [(self.width,)] * self.length)
            dimension = total - 2 * magnons + 1
            degeneracy = dimension if self.particles is None else int(magnons <= min(self.particles))
            yield Part(read_diagram((total - magnons, magnons)), problem, dimension, degeneracy)

    def options(self) -> dict[str, object]:
        return {"spin": str(Fraction(self.width, 2))}

    def chain_text(self) -> str:
        return f"spin {Fraction(self.width, 2)} at L={self.length}"
