"""Real Bethe roots of the twisted SU(2) chain."""

from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from flint import acb, arb

from ..._algebra.polynomials import Poly
from ..._combinatorics.diagram import Vertex
from ..._combinatorics.strings import lone_sites, word_with
from ..._interface.chain import Chain
from ..._qsystem.bethe_equations import BetheEquations
from ..._qsystem.full import Key
from ..._reading.angles import Angle
from ..._systems.logarithmic.equations import BetheNumbers
from ..._systems.logarithmic.functions import (
    RealFunctions,
    U,
    check_gl2,
    monic,
    moved,
    parts,
    quotient,
    triangular_combination,
)
from ..._systems.logarithmic.solver import RealRoots
from .phases import angle_of, around_the_circle, half_turns_between, whole_turns
from .problem import Twist, TwistedProblem

_CARRIER = (1, 0)


_DUAL = (0, 1)  # stands for the second Q-function of twisted SU(2), which has no vertex of its own


class RealTwisted(RealRoots):
    """With φ = φ_2 − φ_1 between 0 and 2π, the sites n_j of the second flavour have I_j = n_j − j − (L − M + 1)/2.

    If the second flavour is the fuller one, the two change places. The real roots are then those of the dual Q.
    """

    problem: TwistedProblem

    @classmethod
    def applies(cls, chain: Chain) -> bool:
        problem = chain.problem
        assert isinstance(problem, TwistedProblem)
        is_su2 = problem.bosons == len(problem.particles) == len(problem.classes) == 2
        is_hermitian = all(isinstance(z, Angle) or z.re**2 + z.im**2 == 1 for z in problem.twists)
        return is_su2 and chain.has_energy and is_hermitian and all(problem.particles)

    def bethe_equations(self) -> BetheEquations:
        particles = tuple(sorted(self.problem.particles, reverse=True))
        return type(self.chain)(replace(self.problem, particles=particles, twists=self.twists)).bethe_equations()

    def half_turns(self) -> int:
        return half_turns_between(*self.twists)

    def plotted_vertices(self) -> tuple[Vertex, ...]:
        return (_CARRIER,)

    @property
    def is_flipped(self) -> bool:
        return self.problem.particles[1] > self.problem.particles[0]

    @property
    def twists(self) -> tuple[Twist, ...]:
        """That of the fuller flavour, and then that of the magnons."""
        return self.problem.twists[::-1] if self.is_flipped else self.problem.twists

    def level_vertices(self) -> tuple[Vertex, ...]:
        return (_DUAL if self.is_flipped else _CARRIER,)

    @cached_property
    def _letter(self) -> int:
        """The letter that the magnons have in a label."""
        flavours = [twist_class.flavours for twist_class in around_the_circle(self.problem.classes)]
        return flavours.index((0 if self.is_flipped else 1,))

    @cached_property
    def _offset(self) -> Fraction:
        first, second = self.twists
        turns = whole_turns(second) - whole_turns(first) - (1 - self._letter)  # ⌊φ/2π⌋
        return Fraction(max(self.problem.particles) + 1, 2) + turns

    def numbers_of(self, label: list[int]) -> BetheNumbers | None:
        places = lone_sites(label, self._letter)
        return None if places is None else (tuple(place - self._offset for place in places),)

    def label_of(self, numbers: BetheNumbers) -> list[int]:
        return word_with(self.problem.length, [number + self._offset for number in numbers[0]], self._letter)

    def functions_at(self, point: list[arb]) -> RealFunctions:
        return _TwistedFunctions(self, point)


class _TwistedFunctions(RealFunctions):
    solver: RealTwisted

    def elsewhere(self, vertex: Vertex) -> Poly:
        if vertex == _CARRIER:
            return self._partner
        return [*[arb(0)] * self.solver.q_system.degree(vertex), arb(1)]  # u^L or 1

    @cached_property
    def _partner(self) -> Poly:
        """The P with Im(e^(iφ/2) P⁺Q⁻) = u^L, where Q has the real roots."""
        twist, (level,) = self.solver.equations.twist, self.levels
        assert twist is not None
        column, columns = self.shifted(level, -1) * acb(0, twist.ball() / 2).exp(), []
        for _ in range(max(self.solver.problem.particles) + 1):
            columns.append(parts(column)[1])
            column *= moved(1)
        return monic(triangular_combination(columns, self.q((0, 0))))

    def whole_system(self, n: int, m: int) -> dict[Key, Poly]:
        dual = self.q(_DUAL) if self.solver.is_flipped else self._partner
        return {((), ()): self.q((0, 0)), ((1,), ()): self.q(_CARRIER), ((2,), ()): dual, ((1, 2), ()): [arb(1)]}

    def transfer(self, excess: int) -> tuple[Poly, Poly]:
        """T Q⁻ = z_1 (u − i)^L Q⁺ + z_2 u^L Q⁻⁻⁻. The dual Q has the same T, with the twists exchanged."""
        length, (level,) = self.solver.problem.length, self.levels
        check_gl2(excess)
        first, second = ((angle_of(twist) * acb(0, 1)).exp() for twist in self.solver.twists)
        total = moved(-2) ** length * self.shifted(level, 1) * first
        total += U**length * self.shifted(level, -3) * second
        return parts(quotient(total, self.shifted(level, -1)))
