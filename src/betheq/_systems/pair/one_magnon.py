"""No magnon or one, for a pair of polynomials: how P follows from Q."""

from dataclasses import dataclass
from functools import cached_property

from flint import acb, arb_mat, fmpq, fmpq_mat

from ..._algebra.polynomials import Poly, add, monomial, multiply
from ..._algebra.rings import Element, Ring, ball_ring
from ..._interface.chain import Chain
from ..._qsystem.base import QFunctions
from ..._qsystem.full import Key
from ..waves.solver import OneMagnon, split_dual
from .chain import PairChain
from .model import AT_TARGET, Pair
from .q_system import PairFunctions


class PairMagnon(OneMagnon):
    chain: PairChain

    @classmethod
    def applies(cls, chain: Chain) -> bool:
        assert isinstance(chain, PairChain)
        return chain.has_q_functions and chain.model.magnons <= 1 and chain.problem.length > 2

    def shown(self, ring: Ring, q: Poly) -> Poly:
        return self.chain.model.shown(ring, q)

    def rapidities(self, roots: list[acb]) -> list[acb]:
        return list(map(self.chain.model.rapidity, roots))

    def completed(self, ring: Ring, q: Poly) -> QFunctions:
        return _PairFunctionsOfQ(self.chain.model, ring, q)


@dataclass(frozen=True)
class _PairFunctionsOfQ(PairFunctions):
    """Here the point is Q alone. The transfer matrix takes any split between π and P, so P is kept short."""

    @cached_property
    def pair(self) -> Pair:
        model, ring, q = self.model, self.ring, self.point
        form = model.bilinear(ring, model.chart, AT_TARGET)
        shifted = form.shifted(q, model.magnons)
        with_one = form.wronskian([ring.one], model.length - model.magnons, shifted, pi=[])
        q_product = form.wronskian([], 0, shifted, pi=[ring.one])
        pi, p = split_dual(ring, model.length, with_one[: model.length + 1], q_product[: 2 * model.magnons + 1])
        return Pair(pi, p, q)

    def whole_system(self, n: int, m: int) -> dict[Key, Poly]:
        """The dual Q is P + pQ, where W(p, 1) = π."""
        model, ring, (pi, p, q) = self.model, self.ring, (self.pair.pi, self.pair.p, self.pair.q)
        constants = Ring(fmpq(1)) if model.is_rational else ball_ring(real=True)
        form, zeros = model.bilinear(constants, model.chart, AT_TARGET), [constants.zero] * len(pi)
        powers = [add(constants, monomial(constants, k), zeros) for k in range(len(pi))]
        images = [add(constants, form.traded(own), zeros) for own in powers]
        matrix: Element = fmpq_mat(images) if model.is_rational else arb_mat(images)
        inverse = matrix.transpose().inv().tolist()
        factor = [ring.combine(pi, map(ring.scalar, row)) for row in inverse]
        dual = add(ring, multiply(ring, factor, q), p)
        return PairFunctions(model, ring, [*dual, *q[:-1]]).whole_system(n, m)
