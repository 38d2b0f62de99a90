"""What real roots of the XXZ chain and of the chain with fields share. No rule gives them the labels of the engine."""

from ..._algebra.polynomials import Poly, monomial
from ..._algebra.rings import ball_ring
from ..._combinatorics.diagram import Vertex
from ..._interface.chain import Chain
from ..._qsystem.full import Key
from ..logarithmic.functions import RealFunctions, combination
from ..logarithmic.solver import RealRoots
from .chain import PairChain
from .model import AT_TARGET
from .q_system import PairFunctions, PairSystem


class RealPair(RealRoots):
    """Such states have their Q-function at a hard resonance too, where the others have none."""

    chain: PairChain

    @classmethod
    def applies(cls, chain: Chain) -> bool:
        return isinstance(chain, PairChain) and chain.model.magnons > 0

    @property
    def labelling(self) -> None:
        return None

    @property
    def has_q_functions(self) -> bool:
        return True

    @property
    def q_system(self) -> PairSystem:
        return self.chain.pair_system


class RealPairFunctions(RealFunctions):
    solver: RealPair

    def elsewhere(self, vertex: Vertex) -> Poly:
        return monomial(ball_ring(real=True), self.solver.q_system.degree(vertex))  # u^L or 1

    def form(self) -> Poly:
        """Q in the variable of the model."""
        return self.q((1, 0))

    def whole_system(self, n: int, m: int) -> dict[Key, Poly]:
        """W(P, Q) = y^L is linear in P."""
        model, ring, q = self.solver.chain.model, ball_ring(real=True), self.form()
        bilinear, degree = model.bilinear(ring, model.chart, AT_TARGET), model.length - model.magnons
        shifted = bilinear.shifted(q, model.magnons)
        columns = [bilinear.wronskian(monomial(ring, k), degree, shifted, pi=[]) for k in range(degree + 1)]
        p = combination(columns, monomial(ring, model.length))
        return PairFunctions(model, ring, [*p, *q[:-1]]).whole_system(n, m)
