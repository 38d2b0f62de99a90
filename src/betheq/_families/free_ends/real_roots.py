"""Real Bethe roots of the SU(2) chain with free ends. The roots come with their negatives."""

from fractions import Fraction

from flint import acb_poly, arb

from ..._algebra.polynomials import Poly
from ..._combinatorics.diagram import Vertex
from ..._combinatorics.strings import lone_sites, word_with
from ..._interface.chain import Chain
from ..._qsystem.bethe_equations import BetheEquations
from ..._qsystem.full import Key
from ..._qsystem.problem import rows_of
from ..._systems.logarithmic.equations import BetheNumbers
from ..._systems.logarithmic.functions import RealFunctions, U, monic, moved, parts, quotient
from ..._systems.logarithmic.solver import RealRoots
from .problem import FreeEndProblem
from .q_system import FreeEndSystem

_CARRIER = (1, 0)


class RealFreeEnds(RealRoots):
    """The entries n_j of the second row have I_j = n_j − j."""

    problem: FreeEndProblem
    q_system: FreeEndSystem

    @classmethod
    def applies(cls, chain: Chain) -> bool:
        return len(rows_of(chain.problem)) == 2

    def bethe_equations(self) -> BetheEquations:
        return self.chain.bethe_equations(tuple((a, 0) for a in range(len(self.problem.diagram) + 1)))

    def numbers_of(self, label: list[int]) -> BetheNumbers | None:
        places = lone_sites(label, 1)
        return None if places is None else (tuple(map(Fraction, places)),)

    def label_of(self, numbers: BetheNumbers) -> list[int]:
        return word_with(self.problem.length, numbers[0], 1)

    def functions_at(self, point: list[arb]) -> RealFunctions:
        return _FreeEndFunctions(self, point)


class _FreeEndFunctions(RealFunctions):
    solver: RealFreeEnds

    def elsewhere(self, vertex: Vertex) -> Poly:
        """Column by column, from u Q[a+1,s] Q[a,s+1] ∝ Im(Q[a+1,s+1]⁺ Q[a,s]⁻), with Q[2,s] = 1."""
        degree = self.solver.q_system.degree
        if not degree(vertex):
            return [arb(1)]
        upper, lower = U ** degree((0, 0)), acb_poly(self.q(_CARRIER))
        for s in range(1, vertex[1] + 1):
            next_lower = _next_on_box(acb_poly([1]), lower, acb_poly([1]), degree((1, s)))
            upper, lower = _next_on_box(next_lower, upper, lower, degree((0, s))), next_lower
        return parts(lower if vertex[0] else upper)[0]

    def whole_system(self, n: int, m: int) -> dict[Key, Poly]:
        raise self.solver.q_system.no_whole_system()

    def transfer(self, excess: int) -> tuple[Poly, Poly]:
        """For gl(2), (u − i/2) Q⁻ T = (u − i)^(2L+1) Q⁺ + u^(2L+1) Q⁻⁻⁻, and T = 2u^2L + 2(u − i) t."""
        size = 2 * self.solver.problem.length
        total = moved(-2) ** (size + 1) * self.shifted(_CARRIER, 1) + U ** (size + 1) * self.shifted(_CARRIER, -3)
        half = quotient(total, moved(-1) * self.shifted(_CARRIER, -1) * 2)
        t = quotient(acb_poly(half.coeffs()[:size]), moved(-2))
        return parts(U**size * excess + moved(-excess) * t * 2)


def _next_on_box(far: acb_poly, near: acb_poly, divisor: acb_poly, degree: int) -> acb_poly:
    """The even, monic Im(far⁺ near⁻)/(u·divisor)."""
    if not degree:
        return acb_poly([1])
    odd = parts(far(moved(1)) * near(moved(-1)))[1]
    even = parts(quotient(acb_poly(odd[1:]), divisor))[0][: degree + 1]
    return acb_poly([arb(0) if power % 2 else c for power, c in enumerate(monic(even))])
