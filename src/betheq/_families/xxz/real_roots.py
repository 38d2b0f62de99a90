"""Real rapidities of the closed XXZ chain with Δ > −1. A point holds them divided by |γ|."""

from math import floor, pi

from flint import acb, acb_poly, arb

from ..._algebra.polynomials import Poly
from ..._combinatorics.diagram import Vertex
from ..._interface.chain import Chain
from ..._systems.logarithmic.equations import HALF
from ..._systems.logarithmic.functions import RealFunctions, U, check_gl2, parts, product, quotient
from ..._systems.pair.real_roots import RealPair, RealPairFunctions
from .problem import XXZProblem
from .wronskian import Anisotropic


class RealXXZ(RealPair):
    problem: XXZProblem

    @classmethod
    def applies(cls, chain: Chain) -> bool:
        return super().applies(chain) and isinstance(chain.problem, XXZProblem) and chain.problem.delta > -1

    def half_turns(self) -> int:
        return -(self.problem.angle_of_magnons * -2).whole_turns()

    def functions_at(self, point: list[arb]) -> RealFunctions:
        return _XXZFunctions(self, point)


class _XXZFunctions(RealPairFunctions):
    """Q and T are those of the model, which for Δ < 0 is the chain of −Δ, whose magnons have −e^(ip)."""

    @property
    def _model(self) -> Anisotropic:
        model = self.solver.chain.model
        assert isinstance(model, Anisotropic)
        return model

    def shown(self, vertex: Vertex) -> list[arb]:
        """Above Δ = 1, from −π/2 to π/2."""
        geometry, roots = self.solver.equations.geometry, self.levels[vertex]
        if geometry.delta == 1:
            return roots
        rapidities = [geometry.scale() * u for u in roots]
        if geometry.delta < 1:
            return rapidities
        return [x + arb.pi() * floor(0.5 + 1e-13 - float(x) / pi) for x in rapidities]

    def zeros(self, vertex: Vertex) -> list[arb]:
        """x/(1 − cx) with 2x = tan ϑ, or −cot ϑ."""
        geometry, model = self.solver.equations.geometry, self._model
        sigma, chi = geometry.width(HALF)
        slopes = [(chi * u.s, sigma * u.c) for u in geometry.sines(self.levels[vertex])]
        if model.stands_for_negative_delta:
            slopes = [(-bottom, top) for top, bottom in slopes]
        return [top / (2 * bottom - top * model.chart) for top, bottom in slopes]

    def transfer(self, excess: int) -> tuple[Poly, Poly]:
        """T Q⁻ = a^L Q⁺ + e^(iφ) b^L Q⁻⁻⁻, with Q as a form in the top and the bottom of x."""
        check_gl2(excess)
        model, zeros = self._model, self.zeros((1, 0))

        def q(steps: int) -> acb_poly:
            top, bottom, sign = U, acb_poly([1]), 1 if steps > 0 else -1
            for _ in range(abs(steps)):
                top, bottom = top + bottom * acb(0, sign / 2), bottom + top * acb(0, 2 * sign * model.t)
            return product([top - (bottom - top * acb(model.chart)) * u for u in zeros])

        a, b = acb_poly([acb(0, -1), 1 - model.t]), acb_poly([0, 1 + model.t])
        factor = acb(0, model.angle.ball()).exp() / (1 + model.t) ** model.magnons  # two shifts multiply x by 1 + t
        return parts(quotient(a**model.length * q(1) + b**model.length * q(-3) * factor, q(-1)))
