"""Real Bethe roots of the open chain with fields."""

from flint import acb, acb_poly, arb

from ..._algebra.polynomials import Poly
from ..._balls import rational
from ..._systems.logarithmic.functions import RealFunctions, check_gl2, moved, parts, quotient
from ..._systems.pair.real_roots import RealPair, RealPairFunctions
from .wronskian import EndFields

_CARRIER = (1, 0)


class RealFields(RealPair):
    """A field h adds the phase of 1 − h/2 + ihu. Above h = 2 it binds a magnon, whose root is then imaginary."""

    def functions_at(self, point: list[arb]) -> RealFunctions:
        return _FieldFunctions(self, point)


class _FieldFunctions(RealPairFunctions):
    def form(self) -> Poly:
        return self.q(_CARRIER)[::2]

    def transfer(self, excess: int) -> tuple[Poly, Poly]:
        """T Q = 2 Re[g⁻ (u⁺)^(2L+1) Q⁻⁻], with g = (1 − ih_1 u)(1 − ih_L u). T is odd."""
        check_gl2(excess)
        model = self.solver.chain.model
        assert isinstance(model, EndFields)
        term = moved(1) ** (2 * model.length + 1) * self.shifted(_CARRIER, -2) * 2
        for field in (model.first, model.last):
            term *= 1 - moved(-1) * acb(0, rational(field))
        eigenvalue = parts(quotient(acb_poly(parts(term)[0]), acb_poly(self.q(_CARRIER))))[0]
        degree = 2 * model.length + (3 if model.first and model.last else 1)
        odd = [c if power % 2 else arb(0) for power, c in enumerate(eigenvalue[: degree + 1])]
        return odd, [arb(0)] * len(odd)
