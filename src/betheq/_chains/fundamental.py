"""What periodic chains of fundamental sites share: tableaux as labels, and det G = κ Q[0,0] as the system."""

import numpy as np
from flint import acb, arb

from .._algebra.balls import digits_for
from .._algebra.circuits import Circuit, Trace
from .._algebra.polynomials import Poly, embed, scale
from .._algebra.rings import Ring, ball_ring
from .._engine.border import Labels, Sectors
from .._errors import InputError
from .._problem.chain import DiagramProblem
from .._problem.diagram import diagram_text
from .._problem.tableau import Tableau, read_tableau, shape, to_tableau, to_word, words
from .._qsystem.diagram_system import GridFunctions
from .._qsystem.grid import known_factor
from .diagram_chain import DiagramChain
from .family import TrackedFamily
from .wronskian import Wronskian, layout_of


def right_side(ring: Ring, problem: DiagramProblem) -> Poly:
    """κ Q[0,0]."""
    return scale(ring, embed(ring, known_factor(problem, (0, 0))), layout_of(problem.diagram).kappa)


class FundamentalChain(DiagramChain, TrackedFamily):
    json_version = 1

    def __init__(self, problem: DiagramProblem) -> None:
        super().__init__(problem)
        self.layout, self.unknowns = layout_of(problem.diagram), problem.length
        self.real_points = self.keeps_labels = not any(theta.im for theta in problem.inhomogeneities)

    def labels(self, sectors: Sectors) -> Labels:
        labels = words(self.problem.diagram)
        momenta = None if sectors is None else self.predicted_momenta(labels)
        return labels if momenta is None or sectors is None else labels[np.isin(momenta, list(sectors))]

    def tableau(self, label: list[int]) -> Tableau:
        return to_tableau(label)

    def read_label(self, value: object) -> list[int]:
        tableau = read_tableau(value)
        if shape(tableau) != self.problem.diagram:
            raise InputError(f"a tableau has another shape than the diagram {diagram_text(self.problem.diagram)}")
        return to_word(tableau)

    def traced(self) -> tuple[Trace, Wronskian]:
        """A new circuit, with the unknowns as its inputs."""
        trace = Trace(self.real_points)
        z = self.layout.expand(trace.ring, trace.inputs(self.unknowns))
        return trace, Wronskian(self.layout, trace.ring, z)

    def build_system(self) -> Circuit:
        trace, point = self.traced()
        return trace.circuit(point.equations([(right_side(trace.ring, self.problem), [trace.ring.one])]))

    def functions_at(self, point: list[arb]) -> GridFunctions:
        ring = ball_ring(self.real_points)
        unknowns = point if self.real_points else list(map(acb, point[::2], point[1::2]))
        return GridFunctions(Wronskian(self.layout, ring, self.layout.expand(ring, unknowns)).grid(self.problem))

    def point_digits(self, digits: int) -> int:
        """Newton's method needs about three bits for each site to find its way back from the midpoints."""
        length = self.problem.length
        return max(digits + digits_for(length + 24), digits_for(3 * length + 24))

    def seconds_per_path(self) -> float:
        length = self.problem.length
        seconds = 3e-5 + 2.7e-4 * (length / 20) ** 3 + 5e-5 * (length / 20) ** 9
        return seconds if self.real_points else 4 * seconds

    def prefers_elimination(self, has_msolve: bool) -> bool:
        """Long thin diagrams need wide arithmetic on every path, but one Bethe root is one unknown."""
        length = self.problem.length
        roots = min(length - self.problem.diagram[0], length - len(self.problem.diagram))
        return length > 20 and roots < 2 and (has_msolve or not self.q_system.needs_i)
