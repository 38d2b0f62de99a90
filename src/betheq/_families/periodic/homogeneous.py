"""Continuation for the homogeneous periodic chain. The mirror u → −u gives half of the states."""

from fractions import Fraction
from functools import cache, lru_cache
from math import log2, sqrt

import numpy as np
from flint import fmpq

from ..._algebra.circuits import Circuit, Trace
from ..._algebra.decimals import Mask
from ..._algebra.polynomials import Poly
from ..._algebra.rings import Complex, Element
from ..._combinatorics.diagram import Diagram
from ..._combinatorics.tableau import descents, evacuate
from ..._engine.border import ExactRow, Guesser, Labels, Mirror, Momenta, Stage
from ..._engine.readouts import values_at
from ..._engine.states import label_keys
from ..._interface.chain import Chain
from ..._qsystem.base import ExactSolution
from ..._qsystem.orbit import ExactOrbit
from ..._reading.numbers import Point
from ..._systems.wronskian.growth import Arrivals
from ..._systems.wronskian.shifts import PERIODIC
from .continuation import PeriodicContinuation, PeriodicForm
from .gathering import spread_arrivals

_GATHERED_FROM = 26  # sites; shorter chains stay in doubles anyway


class HomogeneousContinuation(PeriodicContinuation):
    def __init__(self, chain: Chain) -> None:
        super().__init__(chain)
        self.mirror = Parity(self.problem.diagram, self.layout.odd_unknowns())

    def start(self) -> Stage:
        return _at_origin(self.problem.length).start()

    def single_state_route(self, labels: Labels) -> tuple[Stage | Guesser, Labels]:
        if self.problem.length < _GATHERED_FROM:
            return super().single_state_route(labels)
        return spread_arrivals(self.problem.length), np.pad(labels, ((0, 0), (0, 1)))

    def charges(self, trace: Trace, t: Poly) -> list[Element]:
        """E = L + i t'(0)/t(0), then 2 sin p, and then 2 Im t_n/t_0, which has the parity of n + 1.

        They need no limit for a singular state, and no division either, because |t(0)| = 1.
        """
        ring = trace.ring
        first, *higher = [(c * t[0].conjugate()).im for c in t[1:]] or [ring.zero]
        # One row is the ferromagnetic vacuum; at L = 1 the formula misses that P = 1.
        is_vacuum = len(self.problem.diagram) == 1
        energy = ring.zero if is_vacuum else ring.scalar(fmpq(self.problem.length)) - first
        return [energy, *(half + half for half in (self._shift(trace, t).im, *higher))]

    def _shift(self, trace: Trace, t: Poly) -> Complex:
        """e^(ip) = i^L t(0)."""
        shift: Complex = t[0]
        for _ in range(self.problem.length % 4):
            shift = shift * trace.complex.i
        return shift

    def build_readout(self) -> Circuit:
        trace, point = self.traced()
        t = point.transfer(trace.complex, 2)
        energy = self.charges(trace, t)[0]
        values = values_at(trace, point.staircase((1, 0)), [Point().shifted(1)])
        return trace.circuit([energy, self._shift(trace, t), *values])

    def exact_form(self) -> "HomogeneousForm":
        return HomogeneousForm(self)


@cache
def _at_origin(length: int) -> Arrivals:
    return Arrivals((Fraction(0),) * length, PERIODIC)


class Parity(Mirror):
    """u → −u."""

    def __init__(self, diagram: Diagram, odd: list[bool]) -> None:
        self._length, self._magnons = sum(diagram), sum(diagram[1:])
        self.odd = np.array(odd, np.bool_)

    def labels(self, labels: Labels) -> Labels:
        return evacuate(labels)

    def momenta(self, momenta: Momenta) -> Momenta:
        return -momenta % np.int32(self._length)

    def is_tracked(self, labels: Labels) -> Mask:
        """Evacuation reverses the descents, and those nearest to the middle decide.

        So labels with a long common beginning are tracked together or not at all, and share the most legs. On a long
        thin diagram it is better that the few other boxes come late.
        """
        if self._magnons <= self._length // 6:
            comes_late: Mask = label_keys(labels) <= label_keys(evacuate(labels))
            return comes_late
        is_descent = descents(labels)
        tracked, undecided = np.zeros(len(labels), np.bool_), np.ones(len(labels), np.bool_)
        for n in reversed(range((self._length - 1) // 2)):
            early, late = is_descent[:, n], is_descent[:, -1 - n]
            tracked |= undecided & early & ~late
            undecided &= early == late
        tracked[undecided] = label_keys(labels[undecided]) <= label_keys(evacuate(labels[undecided]))
        return tracked

    def forces_singular(self, momenta: Momenta) -> Mask:
        """Q[1,0] of degree M is then even or odd, so a regular state has e^(ip) = (−1)^M."""
        differs: Mask = 2 * momenta != self._length * (self._magnons % 2)
        return differs


class HomogeneousForm(PeriodicForm):
    solver: HomogeneousContinuation

    def row(self, charges: int) -> ExactRow:
        return _row(self.solver, charges)

    def mirrored(self, orbit: ExactOrbit) -> ExactOrbit:
        system, solution = self.solver.q_system, orbit.solution
        images = [-c if odd else c for c, odd in zip(solution.coefficients, system.odd_coefficients(), strict=True)]
        return ExactOrbit(system, ExactSolution(solution.polynomial, images, solution.energy, None))

    def bits_per_state(self) -> float:
        """θ spreads as √L."""
        return log2(2 + sqrt(self.length))


@lru_cache(maxsize=64)
def _row(solver: HomogeneousContinuation, most_charges: int) -> ExactRow:
    trace, point = solver.traced()
    charges = solver.charges(trace, point.transfer(trace.complex, most_charges))
    coefficients = point.grid(solver.problem).coefficients(solver.q_system.path)
    odd_charges = [False, True, *(n % 2 == 0 for n in range(2, len(charges)))]
    odd = [*odd_charges, *solver.q_system.odd_coefficients(), False]
    circuit = trace.circuit([*charges, *coefficients, charges[0]])
    return ExactRow(circuit, len(charges), real=True, odd=odd, fractional=len(coefficients))
