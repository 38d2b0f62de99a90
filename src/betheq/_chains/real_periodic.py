"""Real roots of closed rational chains of fundamental sites: SU(N), and SU(2) with a twist."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from flint import acb, arb

from .._algebra.polynomials import Poly
from .._algebra.rings import ball_ring
from .._logarithmic.equations import HALF, Equations, Numbers, Source
from .._problem.angles import Angle
from .._problem.chain import DiagramProblem, Problem
from .._problem.diagram import Vertex
from .._problem.numbers import Point
from .._problem.strings import level_sizes, quantum_numbers, word_of
from .._problem.twists import Twist, TwistedProblem
from .._qsystem.base import Corner
from .._qsystem.bethe import BetheLevel
from .._qsystem.diagram_system import GridFunctions
from .._qsystem.full import Key
from .._qsystem.grid import Grid
from .homogeneous import HomogeneousChain
from .minors import minor_level
from .real_family import RealRootFamily
from .real_functions import (
    CompletedFunctions,
    RealFunctions,
    U,
    check_gl2,
    monic,
    moved,
    parts,
    quotient,
    triangular_combination,
)
from .twist_phases import angle_of, around_the_circle, half_turns_between, whole_turns
from .twisted import TwistedChain

_CARRIER = (1, 0)
_DUAL = (0, 1)  # stands for the second Q-function of twisted SU(2), which has no vertex of its own


class RealPeriodic(RealRootFamily):
    """A tableau has real roots if all its strings have the length 1."""

    problem: DiagramProblem

    @staticmethod
    def includes(problem: Problem) -> bool:
        return HomogeneousChain.includes(problem) and problem.diagram is not None and len(problem.diagram) > 1

    def build_equations(self) -> Equations:
        return Equations(level_sizes(self.problem.diagram), Source(0, self.problem.length, HALF))

    def numbers_of(self, label: list[int]) -> Numbers | None:
        levels = quantum_numbers(label)
        return tuple(level[1] for level in levels) if all(set(level) == {1} for level in levels) else None

    def label_of(self, numbers: Numbers) -> list[int]:
        return word_of(self.problem.diagram, tuple({1: level} for level in numbers))

    def ground_numbers(self) -> Numbers | None:
        label = self.whole.ground_label()
        return None if label is None else self.numbers_of(label)

    def functions_at(self, point: list[arb]) -> RealFunctions:
        return _PeriodicFunctions(self, point)


class _PeriodicFunctions(CompletedFunctions):
    family: RealPeriodic

    def complete(self) -> GridFunctions:
        problem = self.family.problem
        path = tuple((a, 0) for a in range(len(problem.diagram) + 1))
        given = {vertex: self.q(vertex) for vertex in self.levels}
        return GridFunctions(Grid(problem, ball_ring(real=True), path, given))


def lone_sites(word: Sequence[int], letter: int) -> list[int] | None:
    """The n_j − j of the sites n_1 < n_2 < … that hold this letter. None if two are neighbours, and so a string."""
    sites = [n for n, own in enumerate(word, 1) if own == letter]
    if any(second == first + 1 for first, second in pairwise(sites)):
        return None
    return [n - j for j, n in enumerate(sites, 1)]


def word_with(length: int, places: Sequence[Fraction], letter: int) -> list[int]:
    """The inverse of `lone_sites`, in the letters 0 and 1."""
    sites = {int(place) + j for j, place in enumerate(places, 1)}
    return [letter if n in sites else 1 - letter for n in range(1, length + 1)]


@dataclass(frozen=True)
class RelativeTwist:
    first: Twist
    second: Twist

    def ball(self) -> arb:
        angle: arb = (angle_of(self.second) - angle_of(self.first)).real
        return angle


class RealTwisted(RealRootFamily):
    """With φ = φ_2 − φ_1 between 0 and 2π, the sites n_j of the second flavour have I_j = n_j − j − (L − M + 1)/2.

    If the second flavour is the fuller one, the two change places. The real roots are then those of the dual Q.
    """

    problem: TwistedProblem
    whole: TwistedChain

    @staticmethod
    def includes(problem: Problem) -> bool:
        if not isinstance(problem, TwistedProblem) or set(problem.inhomogeneities) != {Point()}:
            return False
        is_su2 = problem.bosons == len(problem.particles) == len(problem.classes) == 2
        is_hermitian = all(isinstance(z, Angle) or z.re**2 + z.im**2 == 1 for z in problem.twists)
        return is_su2 and is_hermitian and min(problem.particles) >= 1

    @property
    def is_flipped(self) -> bool:
        return self.problem.particles[1] > self.problem.particles[0]

    @property
    def twists(self) -> tuple[Twist, ...]:
        """That of the fuller flavour, and then that of the magnons."""
        return self.problem.twists[::-1] if self.is_flipped else self.problem.twists

    def level_vertices(self) -> tuple[Vertex, ...]:
        return (_DUAL if self.is_flipped else _CARRIER,)

    def build_equations(self) -> Equations:
        twist, half_turns = RelativeTwist(*self.twists), half_turns_between(*self.twists)
        sites = Source(0, self.problem.length, HALF)
        return Equations((min(self.problem.particles),), sites, twist=twist, half_turns=half_turns)

    @cached_property
    def _letter(self) -> int:
        """Of the magnons."""
        flavours = [twist_class.flavours for twist_class in around_the_circle(self.problem.classes)]
        return flavours.index((0 if self.is_flipped else 1,))

    @cached_property
    def _offset(self) -> Fraction:
        first, second = self.twists
        turns = whole_turns(second) - whole_turns(first) - (1 - self._letter)  # ⌊φ/2π⌋
        return Fraction(max(self.problem.particles) + 1, 2) + turns

    def numbers_of(self, label: list[int]) -> Numbers | None:
        places = lone_sites(label, self._letter)
        return None if places is None else (tuple(place - self._offset for place in places),)

    def label_of(self, numbers: Numbers) -> list[int]:
        return word_with(self.problem.length, [number + self._offset for number in numbers[0]], self._letter)

    def functions_at(self, point: list[arb]) -> RealFunctions:
        return _TwistedFunctions(self, point)


class _TwistedFunctions(RealFunctions):
    family: RealTwisted

    def elsewhere(self, vertex: Vertex) -> Poly:
        if vertex == _CARRIER:
            return self._partner
        return [*[arb(0)] * self.family.q_system.degree(vertex), arb(1)]  # u^L or 1

    @cached_property
    def _partner(self) -> Poly:
        """The P with Im(e^(iφ/2) P⁺Q⁻) = u^L, where Q has the real roots."""
        twist, (level,) = self.family.equations.twist, self.levels
        assert twist is not None
        column, columns = self.shifted(level, -1) * acb(0, twist.ball() / 2).exp(), []
        for _ in range(max(self.family.problem.particles) + 1):
            columns.append(parts(column)[1])
            column *= moved(1)
        return monic(triangular_combination(columns, self.q((0, 0))))

    def whole_system(self, n: int, m: int) -> dict[Key, Poly]:
        dual = self.q(_DUAL) if self.family.is_flipped else self._partner
        return {((), ()): self.q((0, 0)), ((1,), ()): self.q(_CARRIER), ((2,), ()): dual, ((1, 2), ()): [arb(1)]}

    def transfer(self, excess: int) -> tuple[Poly, Poly]:
        """T Q⁻ = z_1 (u − i)^L Q⁺ + z_2 u^L Q⁻⁻⁻. The dual Q has the same T, with the twists exchanged."""
        length, (level,) = self.family.problem.length, self.levels
        check_gl2(excess)
        first, second = ((angle_of(twist) * acb(0, 1)).exp() for twist in self.family.twists)
        total = moved(-2) ** length * self.shifted(level, 1) * first
        total += U**length * self.shifted(level, -3) * second
        return parts(quotient(total, self.shifted(level, -1)))

    def bethe_level(self, corner: Corner, roots: list[acb]) -> BetheLevel:
        return minor_level(self.family.whole.q_system, self, corner, roots)
