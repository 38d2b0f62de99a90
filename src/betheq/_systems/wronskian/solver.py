"""Continuation for chains of fundamental sites with any boundary, on the system det G = κ Q[0,0]."""

import numpy as np

from ..._algebra.circuits import Circuit, Trace
from ..._algebra.rings import Element, Ring
from ..._balls import digits_for
from ..._engine.border import Labels, Stage
from ..._interface.solver import SystemSolver
from .determinant import Arrangement, Shape, Wronskian, layout_of
from .detour import arrivals_at, with_detour
from .growth import letter_of
from .shifts import Shifts


class DeterminantSolver(SystemSolver):
    """The sites arrive one at a time, and each adds a box to one of the diagrams."""

    shape: Shape
    shifts: Shifts

    @property
    def layout(self) -> Arrangement:
        return layout_of(self.shape)

    def start(self) -> Stage:
        return arrivals_at(self.problem.inhomogeneities, self.shifts).start()

    def routes(self, labels: Labels) -> Labels:
        """The rows of all diagrams are numbered through in a label, and a leg takes the diagram with its row."""
        letters = [letter_of(c, row, self.shifts) for c, rows in enumerate(self.shape) for row in range(len(rows))]
        routes = labels if len(self.shape) == 1 else np.array(letters, np.uint16)[labels]
        return routes if self.real_points else with_detour(routes)

    def wronskian(self, ring: Ring, unknowns: list[Element]) -> Wronskian:
        return Wronskian(self.layout, self.shifts, ring, self.layout.expand(ring, unknowns))

    def traced(self) -> tuple[Trace, Wronskian]:
        """A new circuit, with the unknowns as its inputs."""
        trace = Trace(self.real_points)
        return trace, self.wronskian(trace.ring, trace.inputs(self.unknowns))

    def build_system(self) -> Circuit:
        trace, point = self.traced()
        return trace.circuit(point.residuals(self.problem.inhomogeneities))

    def point_digits(self, digits: int) -> int:
        """Newton's method needs about three bits for each site to find its way back from the midpoints."""
        length = self.problem.length
        periodic = max(digits + digits_for(length + 24), digits_for(3 * length + 24))
        return periodic + self.shifts.cancelled_digits(length)
