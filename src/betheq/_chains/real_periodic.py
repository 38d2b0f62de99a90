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
from .._qsystem.diagram_system import GridFunctions
from .._qsystem.full import Key
from .._qsystem.grid import Grid
from .homogeneous import HomogeneousChain
from .real_family import RealRootFamily
from .real_functions import CompletedFunctions, RealFunctions, U, check_gl2, combination, monic, moved, parts, quotient
from .twist_phases import angle_of, around_the_circle, half_turns_between, whole_turns

_CARRIER = (1, 0)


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
class _RelativeTwist:
    first: Twist
    second: Twist

    def ball(self) -> arb:
        angle: arb = (angle_of(self.second) - angle_of(self.first)).real
        return angle


class RealTwisted(RealRootFamily):
    """With φ = φ_2 − φ_1 between 0 and 2π, the sites n_j of the second flavour have I_j = n_j − j − (L − M + 1)/2."""

    problem: TwistedProblem

    @staticmethod
    def includes(problem: Problem) -> bool:
        if not isinstance(problem, TwistedProblem) or set(problem.inhomogeneities) != {Point()}:
            return False
        is_su2 = problem.bosons == len(problem.particles) == len(problem.classes) == 2
        is_hermitian = all(isinstance(z, Angle) or z.re**2 + z.im**2 == 1 for z in problem.twists)
        return is_su2 and is_hermitian and 1 <= problem.particles[1] <= problem.particles[0]

    def build_equations(self) -> Equations:
        problem = self.problem
        twist, half_turns = _RelativeTwist(*problem.twists), half_turns_between(*problem.twists)
        return Equations(problem.particles[1:], Source(0, problem.length, HALF), twist=twist, half_turns=half_turns)

    @cached_property
    def _letter(self) -> int:
        """Of the second flavour."""
        return [twist_class.flavours for twist_class in around_the_circle(self.problem.classes)].index((1,))

    @cached_property
    def _offset(self) -> Fraction:
        first, second = self.problem.twists
        turns = whole_turns(second) - whole_turns(first) - (1 - self._letter)  # ⌊φ/2π⌋
        return Fraction(self.problem.particles[0] + 1, 2) + turns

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
        return [*[arb(0)] * self.family.q_system.degree(vertex), arb(1)]  # u^L or 1

    def whole_system(self, n: int, m: int) -> dict[Key, Poly]:
        """The dual P has Im(e^(iφ/2) P⁺Q⁻) = u^L."""
        twist, problem = self.family.equations.twist, self.family.problem
        assert twist is not None
        column, columns = self.shifted(_CARRIER, -1) * acb(0, twist.ball() / 2).exp(), []
        for _ in range(problem.particles[0] + 1):
            columns.append(parts(column)[1])
            column *= moved(1)
        dual = monic(combination(columns, self.q((0, 0))))
        return {((), ()): self.q((0, 0)), ((1,), ()): self.q(_CARRIER), ((2,), ()): dual, ((1, 2), ()): [arb(1)]}

    def transfer(self, excess: int) -> tuple[Poly, Poly]:
        """T Q⁻ = z_1 (u − i)^L Q⁺ + z_2 u^L Q⁻⁻⁻."""
        problem = self.family.problem
        check_gl2(excess)
        first, second = ((angle_of(twist) * acb(0, 1)).exp() for twist in problem.twists)
        total = moved(-2) ** problem.length * self.shifted(_CARRIER, 1) * first
        total += U**problem.length * self.shifted(_CARRIER, -3) * second
        return parts(quotient(total, self.shifted(_CARRIER, -1)))
