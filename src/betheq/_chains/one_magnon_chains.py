"""No magnon or one, in each family: which wave it is, and how its other Q-functions follow."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from flint import acb, arb_mat, fmpq, fmpq_mat

from .._algebra.balls import rational
from .._algebra.polynomials import Poly, add, average, difference, divide, multiply, negate, normalise, sum_of_products
from .._algebra.rings import Element, Ring, ball_ring
from .._engine.border import Labels
from .._problem.angles import Angle
from .._problem.chain import BOX, DiagramProblem, Problem
from .._problem.free_ends import FreeEndProblem
from .._problem.numbers import Point
from .._problem.spin_half import FieldsProblem, XXZProblem
from .._problem.twists import TwistedProblem
from .._qsystem.base import QFunctions
from .._qsystem.end_fields import EndFields
from .._qsystem.full import Key
from .._qsystem.pair import AT_TARGET, Pair, Resonance, power
from .._qsystem.pair_system import PairFunctions
from .free_ends import FreeEndChain
from .one_magnon import OneMagnon, split_dual
from .pair_chain import PairChain
from .real_periodic import RelativeTwist
from .registry import family_of
from .twist_shifts import as_gaussian, gaussian_ratio
from .twisted import TwistedChain
from .waves import RunningWave, StandingWave, Vacuum
from .xxz import XXZChain


class SpinMagnon(OneMagnon):
    """Spin j, where E = ε/2j."""

    problem: DiagramProblem

    @staticmethod
    def includes(problem: Problem) -> bool:
        if not isinstance(problem, DiagramProblem) or problem.weights is not None:
            return False
        is_spin = len(set(problem.sites)) == len(problem.sites[0]) == 1 and problem.sites[0] != BOX
        return is_spin and set(problem.inhomogeneities) == {Point()} and problem.diagram[1:] in ((), (1,))

    def describe(self) -> None:
        (width,) = self.problem.sites[0]
        self.scale = fmpq(1, width)
        running = RunningWave(self.problem.length, Angle(), (fmpq(1), fmpq(0)), width)
        self.wave = running if len(self.problem.diagram) > 1 else Vacuum()

    def completed(self, ring: Ring, q: Poly) -> QFunctions:
        return self.whole.q_system.functions(ring, q[:-1])


class FreeEndMagnon(OneMagnon):
    problem: FreeEndProblem
    whole: FreeEndChain

    @staticmethod
    def includes(problem: Problem) -> bool:
        return isinstance(problem, FreeEndProblem) and problem.diagram[1:] in ((), (1,))

    def describe(self) -> None:
        standing = StandingWave(self.problem.length, (Fraction(0), Fraction(0)))
        self.wave = standing if len(self.problem.diagram) > 1 else Vacuum()

    def modes(self, labels: Labels) -> list[int]:
        """The later the site in the second row, the larger the root."""
        return list((labels.argmax(axis=1) - 1).tolist())

    def shown(self, ring: Ring, q: Poly) -> Poly:
        return self.whole.shifts.in_u(ring, q)

    def completed(self, ring: Ring, q: Poly) -> QFunctions:
        """G is the one entry y^L/L, so that B F is its difference, and F is Q."""
        length = self.problem.length
        slope = self.whole.shifts.difference(ring, power(ring, length), (0, 0))
        b, _ = divide(ring, normalise(ring, slope, length - 1, fmpq(length)), q)
        return self.whole.q_system.functions(ring, [*b[:-1], *q[:-1], ring.zero])


class TwistedMagnon(OneMagnon):
    """All sites hold one boson, apart from at most one, which holds a flavour of another twist."""

    problem: TwistedProblem
    whole: TwistedChain

    @staticmethod
    def includes(problem: Problem) -> bool:
        chain = family_of(problem)
        if not (isinstance(chain, TwistedChain) and chain.has_energy and chain.real_points and problem.length > 2):
            return False
        return sorted(filter(None, chain.shape)) in ([(problem.length,)], [(1,), (problem.length - 1,)])

    @cached_property
    def _classes(self) -> list[int]:
        """That of the vacuum, and then that of the magnon."""
        shape = self.whole.shape
        return sorted((c for c, diagram in enumerate(shape) if diagram), key=shape.__getitem__, reverse=True)

    def _flavour(self, twist_class: int) -> int:
        return max(self.whole.classes[twist_class].flavours, key=self.problem.particles.__getitem__)

    def describe(self) -> None:
        system = self.whole.q_system
        self.magnon_carries_momentum = system.degree(system.carrier) == len(self._classes) - 1
        self.wave = Vacuum()
        if len(self._classes) > 1:
            vacuum, magnon = (self.problem.twists[self._flavour(c)] for c in self._classes)
            ratio = gaussian_ratio(magnon, vacuum)
            turn = None if ratio is None else (ratio.re, ratio.im)
            self.wave = RunningWave(self.problem.length, RelativeTwist(vacuum, magnon), turn)

    def completed(self, ring: Ring, q: Poly) -> QFunctions:
        """Each class has one entry of G on the diagonal. It is the twisted difference of its own Q-function."""
        entries, shifts = [power(ring, self.problem.length)], self.whole.shifts
        if len(self._classes) > 1:
            vacuum, magnon = self._classes
            of_vacuum = shifts.difference(ring, self._dual(ring, q), (vacuum, magnon))
            entries = [of_vacuum, shifts.difference(ring, q, (magnon, vacuum))]
        for entry in entries:  # its difference is a monic B
            inverse = ring.inverse(entry[-1] * ring.scalar(fmpq(len(entry) - 1)))
            entry[:] = [ring.reduce(c * inverse) for c in entry]
        constants = {twist_class: entry[0] for twist_class, entry in zip(self._classes, entries)}
        point = [*difference(ring, entries[0])[:-1], *(constants[c] for c in sorted(constants))]
        return self.whole.q_system.functions(ring, point)

    def _dual(self, ring: Ring, q: Poly) -> Poly:
        """With W(P, Q) = D P·A Q − A P·D Q, where the shifts of P carry the twist, W(pQ, Q) is Q⁺Q⁻ D p."""
        shifts, (vacuum, magnon) = self.whole.shifts, self._classes
        block, mean, slope = (vacuum, magnon), average(ring, q), difference(ring, q)
        of_one = shifts.difference(ring, [ring.one], block), shifts.average(ring, [ring.one], block)
        with_one = sum_of_products(ring, [(of_one[0], mean), (negate(of_one[1]), slope)])
        q_product = add(ring, multiply(ring, mean, mean), [ring.number(fmpq(1, 4))])
        pi, rest = split_dual(ring, self.problem.length, with_one, q_product)
        return add(ring, multiply(ring, shifts.psi(ring, pi, block), q), rest)


class _PairMagnon(OneMagnon):
    whole: PairChain

    def shown(self, ring: Ring, q: Poly) -> Poly:
        return self.whole.model.shown(ring, q)

    def rapidities(self, roots: list[acb]) -> list[acb]:
        return list(map(self.whole.model.rapidity, roots))

    def completed(self, ring: Ring, q: Poly) -> QFunctions:
        return _PairFunctionsOfQ(self.whole.model, ring, q)


def _has_one_pair_magnon(problem: Problem) -> bool:
    chain = family_of(problem)
    is_regular = isinstance(chain, PairChain) and chain.model.resonance is not Resonance.HARD
    return isinstance(chain, PairChain) and is_regular and chain.model.magnons <= 1 and problem.length > 2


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
        powers = [add(constants, power(constants, k), zeros) for k in range(len(pi))]
        images = [add(constants, form.traded(own), zeros) for own in powers]
        matrix: Element = fmpq_mat(images) if model.is_rational else arb_mat(images)
        inverse = matrix.transpose().inv().tolist()
        factor = [ring.combine(pi, map(ring.scalar, row)) for row in inverse]
        dual = add(ring, multiply(ring, factor, q), p)
        return PairFunctions(model, ring, [*dual, *q[:-1]]).whole_system(n, m)


class XXZMagnon(_PairMagnon):
    """E = 2Δ − 2 cos p in the chain with Δ ≥ 0."""

    whole: XXZChain

    @staticmethod
    def includes(problem: Problem) -> bool:
        return isinstance(problem, XXZProblem) and _has_one_pair_magnon(problem)

    def describe(self) -> None:
        model, turn = self.whole.model, as_gaussian(self.whole.model.angle)
        self.scale = fmpq(self.whole.q_system.scale.sign)
        self.offset = self.scale * rational(2 * model.delta - 2) * model.magnons
        rational_turn = None if turn is None else (turn.re, turn.im)
        running = RunningWave(model.length, model.angle, rational_turn, chart=model.chart)
        self.wave = running if model.magnons else Vacuum()


class FieldsMagnon(_PairMagnon):
    @staticmethod
    def includes(problem: Problem) -> bool:
        return isinstance(problem, FieldsProblem) and _has_one_pair_magnon(problem)

    @property
    def _model(self) -> EndFields:
        assert isinstance(self.whole.model, EndFields)
        return self.whole.model

    def describe(self) -> None:
        model, self.offset = self._model, self.whole.q_system.scale.offset
        self.wave = StandingWave(model.length, (model.first, model.last)) if model.magnons else Vacuum()

    def modes(self, labels: Labels) -> list[int]:
        """Real roots never cross. Each comes in above the earlier ones, except that of at most one site."""
        sites = np.arange(1, self.problem.length + 1)
        from_below = [self._model.root_enters_from_below(site) for site in sites.tolist()]
        ranks = np.argsort(np.argsort(np.where(from_below, -sites, sites)))
        return list(ranks[labels.argmax(axis=1)].tolist())

    def point_digits(self, digits: int) -> int:
        return super().point_digits(digits) + self._model.splitting_digits
