"""The periodic chain of fundamental sites: H = Σ_j (1 − P_{j,j+1}), with P the graded permutation."""

from fractions import Fraction
from functools import cache, lru_cache
from math import log2, sqrt

import numpy as np
from flint import fmpq

from ..._algebra.circuits import Circuit, Trace
from ..._algebra.decimals import Decimals, Mask
from ..._algebra.polynomials import Poly
from ..._algebra.rings import Complex, Element
from ..._combinatorics.tableau import centred_word, descents, evacuate, major_indices
from ..._engine.border import Guesser, Labels, Mirror, Momenta, Observed, Row, Stage
from ..._engine.readouts import observe_levels, values_at
from ..._engine.states import label_keys
from ..._interface.chain import Hamiltonian
from ..._qsystem.base import ExactSolution
from ..._qsystem.denominators import common_denominator
from ..._qsystem.orbit import Orbit, solution_of
from ..._qsystem.problem import BOX, DiagramProblem, Problem
from ..._reading.numbers import Point
from ..._systems.grid.chain import DILATATION
from ..._systems.grid.exact_form import DiagramForm
from ..._systems.wronskian.growth import Arrivals
from ..._systems.wronskian.shifts import PERIODIC
from ..._systems.wronskian.solver import FundamentalChain, permutation_hamiltonians
from .gathering import spread_arrivals

_GATHERED_FROM = 26  # sites; shorter chains stay in doubles anyway


class HomogeneousChain(FundamentalChain):
    def __init__(self, problem: DiagramProblem) -> None:
        super().__init__(problem)
        self.mirror = Parity(self)

    @staticmethod
    def includes(problem: Problem) -> bool:
        is_fundamental = isinstance(problem, DiagramProblem) and set(problem.sites) == {BOX}
        return is_fundamental and set(problem.inhomogeneities) == {Point()}

    def hamiltonians(self) -> dict[str, Hamiltonian]:
        length = self.problem.length
        is_spin_half = len(self.problem.diagram) <= 2 and length > 1
        return permutation_hamiltonians("sum_j", length, is_spin_half) | {"gamma1": DILATATION}

    def root(self) -> Stage:
        return _at_origin(self.problem.length).root()

    def lone_way(self, labels: Labels) -> tuple[Stage | Guesser, Labels]:
        if self.problem.length < _GATHERED_FROM:
            return super().lone_way(labels)
        return spread_arrivals(self.problem.length), np.pad(labels, ((0, 0), (0, 1)))

    def predicted_momenta(self, labels: Labels) -> Momenta:
        return major_indices(labels) % np.int32(self.problem.length)

    def ground_label(self) -> list[int] | None:
        return centred_word(self.problem.diagram)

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

    def observe(self, values: Decimals) -> Observed:
        return observe_levels(values, self.problem.length)

    def exact_form(self) -> "HomogeneousForm":
        return HomogeneousForm(self)


@cache
def _at_origin(length: int) -> Arrivals:
    return Arrivals((Fraction(0),) * length, PERIODIC)


class Parity(Mirror):
    """u → −u."""

    def __init__(self, chain: HomogeneousChain) -> None:
        self._chain, self._length = chain, chain.problem.length
        self.odd = np.array(chain.layout.odd_unknowns(), np.bool_)

    def labels(self, labels: Labels) -> Labels:
        return evacuate(labels)

    def momenta(self, momenta: Momenta) -> Momenta:
        return -momenta % np.int32(self._length)

    def is_tracked(self, labels: Labels) -> Mask:
        """Evacuation reverses the descents, and those nearest to the middle decide.

        So labels with a long common beginning are tracked together or not at all, and share the most legs. On a long
        thin diagram it is better that the few other boxes come late.
        """
        if self._length - self._chain.problem.diagram[0] <= self._length // 6:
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
        magnons = self._length - self._chain.problem.diagram[0]
        differs: Mask = 2 * momenta != self._length * (magnons % 2)
        return differs

    def orbit(self, orbit: Orbit) -> Orbit:
        system, solution = self._chain.q_system, solution_of(orbit)
        images = [-c if odd else c for c, odd in zip(solution.coefficients, system.odd_coefficients(), strict=True)]
        return Orbit(system, ExactSolution(solution.polynomial, images, solution.energy, None))


class HomogeneousForm(DiagramForm):
    def __init__(self, chain: HomogeneousChain) -> None:
        super().__init__(chain)
        self.chain = chain

    def row(self, charges: int) -> Row:
        return _row(self.chain, charges)

    def proved_denominator(self) -> int:
        return common_denominator(self.chain.problem, self.chain.q_system.path)

    def bits_per_state(self) -> float:
        """θ spreads as √L."""
        return log2(2 + sqrt(self.length))


@lru_cache(maxsize=64)
def _row(chain: HomogeneousChain, most_charges: int) -> Row:
    trace, point = chain.traced()
    charges = chain.charges(trace, point.transfer(trace.complex, most_charges))
    coefficients = point.grid(chain.problem).coefficients(chain.q_system.path)
    odd_charges = [False, True, *(n % 2 == 0 for n in range(2, len(charges)))]
    odd = [*odd_charges, *chain.q_system.odd_coefficients(), False]
    circuit = trace.circuit([*charges, *coefficients, charges[0]])
    return Row(circuit, len(charges), real=True, odd=odd, fractional=len(coefficients))
