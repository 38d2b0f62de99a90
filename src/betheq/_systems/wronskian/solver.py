"""What chains of fundamental sites share: tableaux as labels, and det G = κ Q[0,0] as the system."""

import numpy as np
from flint import acb, arb, fmpq

from ..._algebra.balls import digits_for
from ..._algebra.circuits import Circuit, Trace
from ..._algebra.rings import Element, Ring, ball_ring
from ..._combinatorics.diagram import diagram_text
from ..._combinatorics.tableau import Tableau, read_tableau, shape, to_tableau, to_word, words
from ..._engine.border import Labels, Sectors
from ..._errors import InputError
from ..._interface.chain import DEFAULT_HAMILTONIAN, Hamiltonian, TrackedFamily
from ..._qsystem.diagram_system import GridFunctions
from ..._qsystem.problem import DiagramProblem
from ..grid.chain import DiagramChain
from .determinant import Layout, Shape, Wronskian, layout_of
from .shifts import PERIODIC, Shifts


def permutation_hamiltonians(summation: str, bonds: int, is_spin_half: bool) -> dict[str, Hamiltonian]:
    """Σ (1 − P) and its other names, on so many bonds."""

    def named(term: str, scale: fmpq, offset: fmpq) -> Hamiltonian:
        return Hamiltonian(f"$H = {summation} {term}$", scale, offset)

    found = {
        DEFAULT_HAMILTONIAN: named("(1 - P_{j,j+1})", fmpq(1), fmpq(0)),
        "P": named("P_{j,j+1}", fmpq(-1), fmpq(bonds)),
    }
    if is_spin_half:
        found["S.S"] = named("S_j.S_{j+1}", fmpq(-1, 2), fmpq(bonds, 4))
        found["sigma.sigma"] = named("sigma_j.sigma_{j+1}", fmpq(-2), fmpq(bonds))
    return found


class DeterminantChain(TrackedFamily):
    """With any boundary. The labels are those of a single diagram, unless a subclass has several."""

    shape: Shape
    shifts: Shifts

    @property
    def layout(self) -> Layout:
        return layout_of(self.shape)

    def all_labels(self) -> Labels:
        (diagram,) = self.shape
        return words(diagram)

    def labels(self, sectors: Sectors) -> Labels:
        labels = self.all_labels()
        momenta = None if sectors is None else self.predicted_momenta(labels)
        return labels if momenta is None or sectors is None else labels[np.isin(momenta, list(sectors))]

    def tableau(self, label: list[int]) -> Tableau:
        return to_tableau(label)

    def read_label(self, value: object) -> list[int]:
        tableau = read_tableau(value)
        (diagram,) = self.shape
        if shape(tableau) != diagram:
            raise InputError(f"a tableau has another shape than the diagram {diagram_text(diagram)}")
        return to_word(tableau)

    def wronskian(self, ring: Ring, unknowns: list[Element]) -> Wronskian:
        return Wronskian(self.layout, self.shifts, ring, self.layout.expand(ring, unknowns))

    def traced(self) -> tuple[Trace, Wronskian]:
        """A new circuit, with the unknowns as its inputs."""
        trace = Trace(self.real_points)
        return trace, self.wronskian(trace.ring, trace.inputs(self.unknowns))

    def build_system(self) -> Circuit:
        trace, point = self.traced()
        return trace.circuit(point.residuals(self.problem.inhomogeneities))

    def unknowns_at(self, point: list[arb]) -> tuple[Ring, list[Element]]:
        unknowns = point if self.real_points else list(map(acb, point[::2], point[1::2]))
        return ball_ring(self.real_points), unknowns

    def point_digits(self, digits: int) -> int:
        """Newton's method needs about three bits for each site to find its way back from the midpoints."""
        length = self.problem.length
        periodic = max(digits + digits_for(length + 24), digits_for(3 * length + 24))
        return periodic + self.shifts.cancelled_digits(length)


class FundamentalChain(DiagramChain, DeterminantChain):
    """The periodic one."""

    json_version = 1
    shifts = PERIODIC

    def __init__(self, problem: DiagramProblem) -> None:
        super().__init__(problem)
        self.shape, self.unknowns = (problem.diagram,), problem.length
        self.real_points = self.keeps_labels = not any(theta.im for theta in problem.inhomogeneities)

    def functions_at(self, point: list[arb]) -> GridFunctions:
        return GridFunctions(self.wronskian(*self.unknowns_at(point)).grid(self.problem))

    def seconds_per_path(self) -> float:
        length = self.problem.length
        seconds = 3e-5 + 2.7e-4 * (length / 20) ** 3 + 5e-5 * (length / 20) ** 9
        return seconds if self.real_points else 4 * seconds

    def prefers_elimination(self, has_msolve: bool) -> bool:
        """Long thin diagrams need wide arithmetic on every path, but one Bethe root is one unknown."""
        length = self.problem.length
        roots = min(length - self.problem.diagram[0], length - len(self.problem.diagram))
        return length > 20 and roots < 2 and (has_msolve or not self.q_system.needs_i)
