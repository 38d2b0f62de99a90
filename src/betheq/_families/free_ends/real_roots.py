"""Real roots of the open SU(2) chain, with free ends or with a field on each. The roots come with their negatives."""

from fractions import Fraction

from flint import acb, acb_poly, arb

from ..._algebra.polynomials import Poly
from ..._combinatorics.diagram import Vertex
from ..._combinatorics.strings import lone_sites, word_with
from ..._qsystem.base import Corner
from ..._qsystem.bethe import BetheLevel
from ..._qsystem.full import Key
from ..._qsystem.problem import Problem
from ..._systems.logarithmic.equations import HALF, Equations, Numbers, Source
from ..._systems.logarithmic.functions import RealFunctions, U, monic, moved, parts, quotient
from ..._systems.logarithmic.solver import RealRootFamily
from ..._systems.wronskian.minors import minor_level
from .chain import FreeEndChain
from .problem import FreeEndProblem

_CARRIER = (1, 0)


class RealFreeEnds(RealRootFamily):
    """The entries n_j of the second row have I_j = n_j − j."""

    problem: FreeEndProblem
    whole: FreeEndChain

    @staticmethod
    def includes(problem: Problem) -> bool:
        return isinstance(problem, FreeEndProblem) and len(problem.diagram) == 2

    def build_equations(self) -> Equations:
        return Equations(self.problem.diagram[1:], Source(0, 2 * self.problem.length, HALF), is_open=True)

    def numbers_of(self, label: list[int]) -> Numbers | None:
        places = lone_sites(label, 1)
        return None if places is None else (tuple(map(Fraction, places)),)

    def label_of(self, numbers: Numbers) -> list[int]:
        return word_with(self.problem.length, numbers[0], 1)

    def functions_at(self, point: list[arb]) -> RealFunctions:
        return _FreeEndFunctions(self, point)


class _FreeEndFunctions(RealFunctions):
    family: RealFreeEnds

    def elsewhere(self, vertex: Vertex) -> Poly:
        """Column by column, from u Q[a+1,s] Q[a,s+1] ∝ Im(Q[a+1,s+1]⁺ Q[a,s]⁻), with Q[2,s] = 1."""
        degree = self.family.q_system.degree
        if not degree(vertex):
            return [arb(1)]
        upper, lower = U ** degree((0, 0)), acb_poly(self.q(_CARRIER))
        for s in range(1, vertex[1] + 1):
            next_lower = _next_on_box(acb_poly([1]), lower, acb_poly([1]), degree((1, s)))
            upper, lower = _next_on_box(next_lower, upper, lower, degree((0, s))), next_lower
        return parts(lower if vertex[0] else upper)[0]

    def whole_system(self, n: int, m: int) -> dict[Key, Poly]:
        raise self.family.whole.q_system.no_whole_system()

    def transfer(self, excess: int) -> tuple[Poly, Poly]:
        """For gl(2), (u − i/2) Q⁻ T = (u − i)^(2L+1) Q⁺ + u^(2L+1) Q⁻⁻⁻, and T = 2u^2L + 2(u − i) t."""
        size = 2 * self.family.problem.length
        total = moved(-2) ** (size + 1) * self.shifted(_CARRIER, 1) + U ** (size + 1) * self.shifted(_CARRIER, -3)
        half = quotient(total, moved(-1) * self.shifted(_CARRIER, -1) * 2)
        t = quotient(acb_poly(half.coeffs()[:size]), moved(-2))
        return parts(U**size * excess + moved(-excess) * t * 2)

    def bethe_level(self, corner: Corner, roots: list[acb]) -> BetheLevel:
        return minor_level(self.family.whole.q_system, self, corner, roots)


def _next_on_box(far: acb_poly, near: acb_poly, divisor: acb_poly, degree: int) -> acb_poly:
    """The even, monic Im(far⁺ near⁻)/(u·divisor)."""
    if not degree:
        return acb_poly([1])
    odd = parts(far(moved(1)) * near(moved(-1)))[1]
    even = parts(quotient(acb_poly(odd[1:]), divisor))[0][: degree + 1]
    return acb_poly([arb(0) if power % 2 else c for power, c in enumerate(monic(even))])
