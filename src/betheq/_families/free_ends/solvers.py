"""The solvers that find all states of the chain with free ends: in coefficients, in closed form, and in the roots."""

from fractions import Fraction
from functools import cached_property

from flint import fmpq

from ..._algebra.circuits import Circuit
from ..._algebra.polynomials import Poly, divide, monomial, normalise
from ..._algebra.rings import Element, Ring, ball_ring
from ..._combinatorics.diagram import Vertex
from ..._combinatorics.strings import StringRule, rule_of
from ..._engine.border import Labels
from ..._engine.readouts import values_at
from ..._interface.chain import Chain
from ..._qsystem.base import QFunctions
from ..._qsystem.problem import rows_of
from ..._reading.numbers import Point
from ..._systems.strings.solver import RootSolver
from ..._systems.waves.solver import OneMagnon
from ..._systems.waves.waves import StandingWave, Vacuum
from ..._systems.wronskian.from_q import dual_function, untwisted_point
from ..._systems.wronskian.minors import MinorSolver, monic_minor
from .q_system import EvenShifts


class FreeEndContinuation(MinorSolver):
    def build_readout(self) -> Circuit:
        trace, point = self.traced()
        energy = self.q_system.energy(trace.complex, point.transfer(trace.complex, 2))
        carrier = monic_minor(point, [self.q_system.carrier])
        return trace.circuit([energy.re, *values_at(trace, carrier, [Point().shifted(1)])])

    def seconds_per_path(self) -> float:
        length = self.problem.length
        return 5e-5 + 1e-3 * (length / 16) ** 5 + 2e-4 * (length / 16) ** 9


class FreeEndMagnon(OneMagnon):
    def __init__(self, chain: Chain) -> None:
        standing = StandingWave(chain.problem.length, (Fraction(0), Fraction(0)))
        super().__init__(chain, standing if len(rows_of(chain.problem)) > 1 else Vacuum())

    @classmethod
    def applies(cls, chain: Chain) -> bool:
        return rows_of(chain.problem)[1:] in ((), (1,))

    def modes(self, labels: Labels) -> list[int]:
        """The later the site in the second row, the larger the root."""
        return list((labels.argmax(axis=1) - 1).tolist())

    def shown(self, ring: Ring, q: Poly) -> Poly:
        return EvenShifts().in_u(ring, q)

    def completed(self, ring: Ring, q: Poly) -> QFunctions:
        """G is the one entry y^L/L, so that B F is its difference, and F is Q."""
        length = self.problem.length
        slope = EvenShifts().difference(ring, monomial(ring, length), (0, 0))
        b, _ = divide(ring, normalise(ring, slope, length - 1, fmpq(length)), q)
        return self.chain.q_system.functions(ring, [*b[:-1], *q[:-1], ring.zero])


class FreeEndRoots(RootSolver):
    continuation: FreeEndContinuation

    @classmethod
    def applies(cls, chain: Chain) -> bool:
        return len(rows_of(chain.problem)) == 2

    @cached_property
    def rule(self) -> StringRule:
        return rule_of(rows_of(self.problem), is_open=True)

    def coefficients_at(self, q: Poly) -> list[Element]:
        dual = dual_function(q, self.problem, None, is_open=True)
        return untwisted_point(self.continuation, dual[::2], q[::2])

    def completed(self, polynomials: dict[Vertex, Poly]) -> QFunctions:
        return self.q_system.functions(ball_ring(real=True), self.coefficients_at(polynomials[1, 0]))
