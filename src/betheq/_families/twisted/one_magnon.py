"""No magnon or one on a twisted chain."""

from functools import cached_property

from flint import fmpq

from ..._algebra.polynomials import Poly, add, average, difference, monomial, multiply, negate, sum_of_products
from ..._algebra.rings import Ring
from ..._qsystem.base import QFunctions
from ..._qsystem.problem import Problem
from ..._systems.waves.solver import OneMagnon, split_dual
from ..._systems.waves.waves import RunningWave, Vacuum
from ..registry import family_of
from .chain import TwistedChain
from .phases import RelativeTwist
from .problem import TwistedProblem
from .shifts import gaussian_ratio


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
        entries, shifts = [monomial(ring, self.problem.length)], self.whole.shifts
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
