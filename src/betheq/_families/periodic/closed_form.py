"""Thin diagrams of the homogeneous chain, whose solutions are known in closed form, so that no path is tracked.

The unknowns are a few phases, and the length enters only as an exponent. A diagram with more rows than columns
has the solutions of its transpose, with Q[a,s] → Q[s,a], E → 2L − E and k → L(L − 1)/2 − k.
"""

from abc import abstractmethod
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from math import log2

import numpy as np
from flint import arb, fmpq
from numpy.typing import NDArray

from ..._algebra.circuits import Circuit, Trace
from ..._algebra.decimals import Decimal, Decimals, Mask
from ..._algebra.polynomials import Poly
from ..._algebra.rings import Complex, ComplexRing, Element, ball_ring
from ..._balls import digits_for
from ..._combinatorics.diagram import Diagram, Vertex, transpose
from ..._combinatorics.tableau import descents
from ..._engine.border import ExactRow, Guesser, Labels, Sectors
from ..._engine.states import StateArrays, label_keys
from ..._interface.chain import CLOSED_FORM, Chain
from ..._interface.cost import Goal
from ..._interface.solver import LONG_CHAIN, SystemSolver
from ..._qsystem.diagram_system import GridFunctions
from ..._qsystem.problem import DiagramProblem
from ..._qsystem.qq_relations import Grid
from ..._systems.grid.exact_form import DiagramForm

Places = NDArray[np.intp]  # for each tableau, the entries outside its first row: increasing, and counted from 0
Phases = NDArray[np.complex128]  # for each state, its unknowns
_GUESS_PLACES = 17


@dataclass(frozen=True)
class FirstCharges:
    energy: Element
    shift: Complex  # e^(ip)
    higher: list[Element]  # real algebraic integers, which tell apart the states that share the two above


def wide_diagram(diagram: Diagram) -> Diagram:
    """The diagram or its transpose, whichever has the longer first row."""
    return transpose(diagram) if len(diagram) > diagram[0] else diagram


def subsets_with_sum(length: int, size: int, total: int) -> Places:
    """The subsets of 1..L−1 of this size whose sum is `total` modulo L."""
    if size == 0:
        return np.zeros((1 if total == 0 else 0, 0), np.intp)
    heads = np.array(list(combinations(range(1, length), size - 1)), np.intp)
    last = (total - heads.sum(axis=1)) % length
    subsets: Places = np.column_stack([heads, last])[last > heads.max(axis=1, initial=0)]
    return subsets


class ClosedForm(SystemSolver):
    """The abstract members speak of the wide diagram only."""

    problem: DiagramProblem
    method = CLOSED_FORM
    real_points = False

    def __init__(self, chain: Chain) -> None:
        super().__init__(chain)
        problem, self.length = self.problem, self.problem.length
        self.wide = wide_diagram(problem.diagram)
        self.is_transposed = self.wide != problem.diagram
        self.magnons = self.length - self.wide[0]

    def is_quick(self, goal: Goal) -> bool:
        return self.length >= LONG_CHAIN

    @abstractmethod
    def places(self, momentum: int) -> Places:
        """The places of the tableaux with this major index modulo L."""

    @abstractmethod
    def phases(self, is_descent: Mask) -> Phases:
        """The unknowns in doubles, for the tableaux with these descents."""

    @abstractmethod
    def equations(self, ring: ComplexRing, point: list[Complex]) -> list[Complex]: ...

    @abstractmethod
    def wide_charges(self, ring: ComplexRing, point: list[Complex]) -> FirstCharges: ...

    @abstractmethod
    def wide_q(self, ring: ComplexRing, point: list[Complex]) -> Poly:
        """Q[1,0], with real coefficients."""

    @abstractmethod
    def odd_denominator(self) -> int:
        """With a factor 2 for each root, it makes algebraic integers of the coefficients of the stored Q-functions."""

    # Labels

    def labels(self, sectors: Sectors) -> Labels:
        momenta = range(self.length) if sectors is None else sectors
        if self.is_transposed:
            momenta = frozenset((self.length * (self.length - 1) // 2 - k) % self.length for k in momenta)
        nothing = np.zeros((0, self.magnons), np.intp)
        labels = self._words(np.concatenate([nothing, *map(self.places, momenta)]))
        return labels[np.argsort(label_keys(labels))]

    def _words(self, places: Places) -> Labels:
        """The entries outside the first row fill the wide diagram row by row. Its transpose lists their columns."""
        words = np.zeros((len(places), self.length), np.uint16)
        tableaux = np.arange(len(places))[:, None]
        lower_boxes = [(a, s) for a, row in enumerate(self.wide) if a > 0 for s in range(row)]
        if self.is_transposed:
            words[:, 1:] = 1
            words[tableaux, places] = 0
            words = words.cumsum(axis=1, dtype=np.uint16)
        words[tableaux, places] = [s if self.is_transposed else a for a, s in lower_boxes]
        return words

    def start(self) -> Guesser:
        return _FromDescents(self)

    # The proof

    def traced(self) -> tuple[Trace, list[Complex]]:
        """A new circuit, with the unknowns as its inputs."""
        trace = Trace(real=False)
        return trace, trace.inputs(self.unknowns)

    def build_system(self) -> Circuit:
        trace, point = self.traced()
        return trace.circuit(self.equations(trace.complex, point))

    def charges(self, ring: ComplexRing, point: list[Complex]) -> FirstCharges:
        wide = self.wide_charges(ring, point)
        if not self.is_transposed:
            return wide
        shift = wide.shift.conjugate() if self.length % 2 else -wide.shift.conjugate()
        return FirstCharges(ring.base.number(fmpq(2 * self.length)) - wide.energy, shift, wide.higher)

    def grid(self, ring: ComplexRing, point: list[Complex]) -> Grid:
        """On the shortest path of the wide diagram, Q[1,0] is the only unknown Q-function."""
        path = [(0, 0), (1, 0)]
        if self.magnons:
            path.append((1, 1) if self.wide[1] == 1 else (2, 0))
        if self.is_transposed:
            path = [(s, a) for a, s in path]
        return Grid(self.problem, ring.base, tuple(path), {path[1]: self.wide_q(ring, point)})

    def functions_at(self, point: list[arb]) -> GridFunctions:
        unknowns = list(map(Complex, point[::2], point[1::2]))
        return GridFunctions(self.grid(ComplexRing(ball_ring(real=True)), unknowns))

    def all_roots(self, states: StateArrays, vertex: Vertex, digits: int) -> None:
        """The polynomials of a long chain would make far larger circuits than the few phases of a state."""

    def point_digits(self, digits: int) -> int:
        """Neighbouring solutions can be as close as a power of 1/L."""
        return max(digits, 12) + digits_for(3 * self.length.bit_length())

    def singular_digits(self) -> int:
        """The readout decides it at any precision."""
        return 0

    def exact_form(self) -> "ThinForm":
        return ThinForm(self)

    def seconds_per_path(self) -> float:
        return 2e-5 * self.unknowns * (1 + self.unknowns / 8) + 3e-8 * self.length


@dataclass(frozen=True)
class _FromDescents(Guesser):
    solver: ClosedForm

    def guess(self, routes: Labels, retry_level: int) -> tuple[Decimals, Mask]:
        is_descent = descents(routes)
        phases = self.solver.phases(~is_descent if self.solver.is_transposed else is_descent)
        parts = np.stack([phases.real, phases.imag], axis=-1).reshape(len(routes), -1)
        mantissas = np.rint(parts * 10.0**_GUESS_PLACES).astype(np.int64).tolist()
        rows = [[Decimal(str(mantissa), -_GUESS_PLACES) for mantissa in row] for row in mantissas]
        return Decimals.of(rows, parts.shape[1]), np.ones(len(routes), np.bool_)


class ThinForm(DiagramForm):
    solver: ClosedForm

    def row(self, charges: int) -> ExactRow:
        return _row(self.solver, charges)

    def denominator(self) -> int:
        return self.solver.odd_denominator() << (self._coefficient_count() + 2)

    def proved_denominator(self) -> int:
        return self.denominator()

    def bits_per_state(self) -> float:
        return log2(2 + 2 * self.solver.magnons)

    def bits(self, momentum: int) -> int:
        height = int(self._mean_sector() * self.bits_per_state())
        return height + 3 * self.denominator().bit_length() + 3 * len(self.conjugate_sectors(momentum)) + 24

    def seconds(self, momentum: int) -> float:
        sectors = len(self.conjugate_sectors(momentum))
        states, polynomials = sectors * self._mean_sector(), 2 + self._coefficient_count()
        interpolation = 1.5e-7 * states**2 * polynomials
        check = 1e-5 * self.length * (1 + self.solver.magnons * self.length / 5)
        return 5e-3 + 1e-4 * states * polynomials + interpolation + check

    def _mean_sector(self) -> float:
        return self.chain.count(None) / self.length

    def _coefficient_count(self) -> int:
        system = self.solver.q_system
        return system.coefficient_count(system.path)


@lru_cache(maxsize=64)
def _row(solver: ClosedForm, most_charges: int) -> ExactRow:
    trace, point = solver.traced()
    level = solver.charges(trace.complex, point)
    charges = [level.energy, level.shift.im + level.shift.im, *level.higher][:most_charges]
    coefficients = solver.grid(trace.complex, point).coefficients(solver.q_system.path)
    circuit = trace.circuit([*charges, *coefficients, level.energy])
    return ExactRow(circuit, len(charges), real=True, odd=[], fractional=len(coefficients))
