"""What real roots of the XXZ chain and of the chain with fields share. No rule gives them the labels of the engine."""

from functools import cached_property

from .._algebra.polynomials import Poly
from .._algebra.rings import ball_ring
from .._problem.diagram import Vertex
from .._qsystem.full import Key
from .._qsystem.pair import AT_TARGET, power
from .._qsystem.pair_system import PairFunctions, PairSystem
from .pair_chain import PairChain
from .real_family import RealRootFamily
from .real_functions import RealFunctions, combination


class RealPair(RealRootFamily):
    whole: PairChain
    keeps_labels = False

    @cached_property
    def q_system(self) -> PairSystem:
        """At a hard resonance these states have their Q, though others have none."""
        return self.whole.q_system.of_regular_states()


class RealPairFunctions(RealFunctions):
    family: RealPair

    def elsewhere(self, vertex: Vertex) -> Poly:
        return power(ball_ring(real=True), self.family.q_system.degree(vertex))  # u^L or 1

    def form(self) -> Poly:
        """Q in the variable of the model."""
        return self.q((1, 0))

    def whole_system(self, n: int, m: int) -> dict[Key, Poly]:
        """W(P, Q) = y^L is linear in P."""
        model, ring, q = self.family.whole.model, ball_ring(real=True), self.form()
        bilinear, degree = model.bilinear(ring, model.chart, AT_TARGET), model.length - model.magnons
        shifted = bilinear.shifted(q, model.magnons)
        columns = [bilinear.wronskian(power(ring, k), degree, shifted, pi=[]) for k in range(degree + 1)]
        p = combination(columns, power(ring, model.length))
        return PairFunctions(model, ring, [*p, *q[:-1]]).whole_system(n, m)
