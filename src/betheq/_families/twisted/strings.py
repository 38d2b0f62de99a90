"""The twisted SU(2) chain, solved in its Bethe roots."""

from functools import cached_property

from ..._algebra.polynomials import Poly
from ..._algebra.rings import Element, ball_ring
from ..._combinatorics.diagram import Vertex
from ..._combinatorics.strings import StringRule
from ..._interface.chain import Chain
from ..._qsystem.base import QFunctions
from ..._systems.strings.solver import RootSolver
from ..._systems.wronskian.from_q import dual_function, twisted_point
from .q_system import TwistedSystem, string_rule
from .solver import TwistedContinuation


class TwistedRoots(RootSolver):
    q_system: TwistedSystem
    continuation: TwistedContinuation

    @classmethod
    def applies(cls, chain: Chain) -> bool:
        assert isinstance(chain.q_system, TwistedSystem)
        return chain.q_system.shifts.is_real and string_rule(chain.q_system, 1) is not None

    @cached_property
    def rule(self) -> StringRule:
        rule = string_rule(self.q_system, 1)
        assert rule is not None
        return rule

    def coefficients_at(self, q: Poly) -> list[Element]:
        dual = dual_function(q, self.problem, self.equations.angle())
        return twisted_point(self.continuation, [q, dual] if self.rule.is_flipped else [dual, q])

    def completed(self, polynomials: dict[Vertex, Poly]) -> QFunctions:
        return self.q_system.functions(ball_ring(self.has_real_functions), self.coefficients_at(polynomials[1, 0]))
