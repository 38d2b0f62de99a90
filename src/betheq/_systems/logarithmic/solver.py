"""Single states whose Bethe roots are all real, at any length. A point is the roots, level by level and increasing."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import ceil, floor
from typing import TypeVar

import numpy as np
from flint import acb, arb

from ..._algebra.decimals import Decimal, Decimals, Floats, enclosing
from ..._balls import bits_for, precision, rational, right_bits
from ..._combinatorics.diagram import Vertex
from ..._engine.border import Demand, Observed, Proof, Proved
from ..._engine.certify import Certifier
from ..._engine.readouts import observe
from ..._engine.states import StateArrays
from ..._interface.chain import LOGARITHMIC, Chain
from ..._interface.solver import PointSolver
from ..._qsystem.bethe_equations import BetheEquations
from ..._reading.rough import Rough
from .equations import ONE, BetheNumbers, LogarithmicEquations, logarithmic_form
from .guess import guess_roots
from .proof import enclose_real_roots
from .residuals import phases

Root = TypeVar("Root", float, Rough)
_SPARE_DIGITS = 19  # of a point, so that roots and Q-functions seldom need a second proof
_GUESS_DIGITS = 17
_EDGE = 1e-9  # a quantum number this near the end of its window would have its root at infinity


class RealRoots(PointSolver):
    method = LOGARITHMIC
    gives_all_states = False

    def bethe_equations(self) -> BetheEquations:
        """The equations whose roots are real. Their path has no fermions."""
        return self.chain.bethe_equations()

    def half_turns(self) -> int:
        """⌈φ/π⌉ for the twist of those equations, decided exactly."""
        return 0

    @cached_property
    def _bethe_equations(self) -> BetheEquations:
        return self.bethe_equations()

    @cached_property
    def equations(self) -> LogarithmicEquations:
        return logarithmic_form(self._bethe_equations, self.half_turns())

    @property
    def unknowns(self) -> int:  # type: ignore[override]
        return self.equations.size

    def level_vertices(self) -> tuple[Vertex, ...]:
        """The Q-functions whose zeros are the roots of each level of the equations."""
        return tuple(level.vertex for level in self._bethe_equations.levels)

    def plotted_vertices(self) -> tuple[Vertex, ...]:
        """The vertices whose roots a report shows."""
        return self.level_vertices()

    def numbers_of(self, label: list[int]) -> BetheNumbers | None:
        """The quantum numbers of the state with this label. It is None unless they are those of real roots."""
        return None

    def label_of(self, numbers: BetheNumbers) -> list[int]:
        """The inverse; no letters where no rule is known."""
        return []

    def ground_numbers(self) -> BetheNumbers | None:
        """Those that have the largest energy, by a rule that is tested on short chains: a sea without holes."""
        if self.equations.is_open:
            return tuple(tuple(map(Fraction, range(1, size + 1))) for size in self.equations.sizes)
        return tuple(self._centred(level, size) for level, size in enumerate(self.equations.sizes))

    def has_sea(self) -> bool:
        """Whether the rule for the ground state names quantum numbers that real roots can have."""
        numbers = self.ground_numbers()
        return numbers is not None and self.allows(numbers)

    def sea_reaches_infinity(self) -> bool:
        """Whether the sea of the ground state ends at the very edge of the range, where a root is infinite."""
        for level, numbers in enumerate(self.ground_numbers() or ()):
            low, high = self.equations.window(level)
            first, last = (float(number + self.equations.whole_turns) for number in (numbers[0], numbers[-1]))
            # The range of an open chain begins at u = 0.
            if abs(last - high) < _EDGE or (abs(first - low) < _EDGE and not self.equations.is_open):
                return True
        return False

    def _centred(self, level: int, size: int) -> tuple[Fraction, ...]:
        """As near to −φ/2π as their parity allows. The choice changes only where φ is a multiple of π."""
        half = Fraction(self.equations.has_half_integers(level), 2)
        centre = Fraction(-self.equations.half_turns, 2)
        first = floor(centre - Fraction(size - 1, 2) - half + Fraction(1, 2)) + half
        return tuple(first + k for k in range(size))

    def number_range(self, level: int) -> tuple[Fraction, Fraction]:
        """The lowest and the highest quantum number."""
        half = Fraction(self.equations.has_half_integers(level), 2)
        low, high = self.equations.window(level)
        margin = -_EDGE if self.equations.geometry.delta > 1 else _EDGE  # periodic roots may lie at the very end
        offset = half - self.equations.whole_turns
        return ceil(low + margin - half) + offset, floor(high - margin - half) + offset

    def allows(self, numbers: BetheNumbers) -> bool:
        """Whether those of each level increase within their range."""
        for level, own in enumerate(numbers):
            low, high = self.number_range(level)
            if not all(first < second for first, second in pairwise([low - 1, *own, high + 1])):
                return False
        return True

    def solve(self, numbers: BetheNumbers, digits: int) -> StateArrays | None:
        """The proved state, or None if no real roots were found."""
        roots = guess_roots(self.equations, numbers) if self.allows(numbers) else None
        if roots is None:
            return None
        if self.equations.geometry.delta > 1:  # two sets of numbers can name one state, and one of them is reported
            if np.ptp(roots) * self._scale > np.pi - _EDGE:  # these have passed each other on the circle
                return None
            roots = self._unrolled(roots)
            numbers = self.equations.numbers_at(roots)
        return self.certify(roots, numbers, digits)

    def certify(self, roots: Floats, numbers: BetheNumbers, digits: int) -> StateArrays | None:
        guess = Decimals.of([[enclosing(arb(u), _GUESS_DIGITS) for u in roots.tolist()]], self.unknowns)
        states = Certifier(self, digits).certify(np.array([self.label_of(numbers)], np.uint16), guess)
        return states if len(states) and self.numbers_at(states.points, 0) == numbers else None

    def point_of(self, levels: list[list[complex]]) -> Floats | None:
        """From the roots as users see them. None unless all are real."""
        if any(u.imag for level in levels for u in level):
            return None
        roots = [self._independent(sorted(u.real for u in level)) for level in levels]
        point: Floats = np.concatenate(roots) / self._scale
        return self._unrolled(point) if self.equations.geometry.delta > 1 else point

    def fixes_numbers(self, levels: list[list[Rough]]) -> bool:
        """Whether the digits of these real roots leave no doubt about their quantum numbers."""
        roots = [root for level in levels for root in self._independent(sorted(level))]
        values = np.array([root.value.re for root in roots], np.float64)
        errors = np.array([root.error.re for root in roots], np.float64)
        return self.equations.fixes_numbers(values / self._scale, errors / self._scale)

    def _independent(self, increasing: list[Root]) -> list[Root]:
        return increasing[len(increasing) // 2 :] if self.equations.is_open else increasing

    @property
    def _scale(self) -> float:
        """A user's rapidity over the root of a point."""
        geometry = self.equations.geometry
        return 1 if geometry.delta == 1 else geometry.doubles(ONE)[2]

    def _unrolled(self, roots: Floats) -> Floats:
        """Above Δ = 1 the roots lie on a circle. It is cut as near to π/2 as keeps their numbers in range."""
        period, (low, high) = np.pi / self._scale, self.number_range(0)
        roots = np.sort(roots - period * np.ceil(roots / period - 0.5 - _EDGE))
        for _ in range(len(roots)):
            (numbers,) = self.equations.numbers_at(roots)
            if numbers[0] < low and numbers[-1] < high:
                roots = np.array([*roots[1:], roots[0] + period])
            elif numbers[0] > low and numbers[-1] > high:
                roots = np.array([roots[-1] - period, *roots[:-1]])
            else:
                break
        return roots

    def numbers_at(self, points: Decimals, row: int) -> BetheNumbers:
        roots = points[np.array([row])].nearest_doubles()[0]
        return self.equations.numbers_at(self._unrolled(roots) if self.equations.geometry.delta > 1 else roots)

    # The proof

    def proof(self) -> Proof:
        return _RealRootProof(self)

    def readout(self, roots: list[arb]) -> list[arb]:
        """E, and then e^(2πik/L), where a magnon has e^(ip) = −e^(2iϑ)."""
        equations, geometry = self.equations, self.equations.geometry
        magnons = equations.split(roots)[0]
        dispersion = self._bethe_equations.dispersion
        assert dispersion is not None  # the chain is homogeneous
        energy = equations.energy(magnons) + rational(dispersion.offset)
        if not self.chain.has_momentum:
            return [energy]
        twist = arb(0) if equations.twist is None else equations.twist.ball()
        momentum = 2 * sum(phases(geometry, equations.sites.pole, geometry.sines(magnons)), arb(0))
        shift = acb(0, momentum + len(magnons) * (arb.pi() - twist / self.problem.length)).exp()
        return [energy, shift.real, shift.imag]

    def observe(self, values: Decimals) -> Observed:
        """Real roots are never singular."""
        return observe(values, 1, self.problem.length if self.chain.has_momentum else None)

    def labels_fit(self, states: StateArrays) -> bool:
        labels = [self.label_of(self.numbers_at(states.points, row)) for row in range(len(states))]
        return np.array_equal(labels, states.labels)

    def point_digits(self, digits: int) -> int:
        return digits + _SPARE_DIGITS

    def function_bits(self, digits: int) -> int:
        return bits_for(digits) + 48

    def seconds_per_path(self) -> float:
        return 0.01 + 2.5e-6 * self.unknowns**2 + 3e-10 * self.unknowns**3


@dataclass(frozen=True)
class _RealRootProof(Proof):
    solver: RealRoots

    def prove(self, guesses: Decimals, demand: Demand) -> Proved:
        columns = 0 if demand.value_digits is None else 3 if self.solver.chain.has_momentum else 1
        found = [self._prove_one(guesses.row(row), demand) for row in range(len(guesses))]
        return Proved.of(found, guesses.columns, columns)

    def _prove_one(self, guess: list[Decimal], demand: Demand) -> tuple[list[Decimal], list[Decimal]] | None:
        equations, start = self.solver.equations, [decimal.ball() for decimal in guess]
        bits = bits_for(demand.point_digits) + 8
        if demand.value_digits is not None:
            bits = max(bits, bits_for(demand.value_digits) + equations.size.bit_length() + 12)
        if demand.within_guess:
            bits = max(bits, 8 + max(map(right_bits, start)))
        roots = enclose_real_roots(equations, start, bits)
        if roots is None or (demand.within_guess and not all(map(Decimal.holds, guess, roots))):
            return None
        point = [enclosing(u, demand.point_digits) for u in roots]
        if demand.value_digits is None:
            return point, []
        with precision(bits + 64 + equations.geometry.input_bits):
            return point, [enclosing(value, demand.value_digits) for value in self.solver.readout(roots)]


def real_roots_of(chain: Chain) -> RealRoots | None:
    """The solver of the chain's states with real roots, if the logarithmic equations cover it."""
    return next((solver for solver in chain.solvers if isinstance(solver, RealRoots)), None)
