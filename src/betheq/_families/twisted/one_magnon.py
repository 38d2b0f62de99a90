"""No magnon or one on a twisted chain."""

from flint import fmpq

from ..._algebra.polynomials import Poly, add, average, difference, monomial, multiply, negate, sum_of_products
from ..._algebra.rings import Ring
from ..._interface.chain import Chain
from ..._qsystem.base import QFunctions
from ..._systems.waves.solver import OneMagnon, split_dual
from ..._systems.waves.waves import RunningWave, Vacuum
from .phases import RelativeTwist
from .q_system import TwistedSystem
from .shifts import gaussian_ratio


class TwistedMagnon(OneMagnon):
    """All sites hold one boson, apart from at most one, which holds a flavour of another twist."""

    def __init__(self, chain: Chain) -> None:
        system = chain.q_system
        assert isinstance(system, TwistedSystem)
        occupied = (c for c, diagram in enumerate(system.shape) if diagram)
        self._classes = sorted(occupied, key=system.shape.__getitem__, reverse=True)  # the vacuum, and then the magnon
        self._shifts = system.shifts
        super().__init__(chain, self._running_wave(system) if len(self._classes) > 1 else Vacuum())
        self.magnon_carries_momentum = system.degree(system.carrier) == len(self._classes) - 1

    @classmethod
    def applies(cls, chain: Chain) -> bool:
        system, length = chain.q_system, chain.problem.length
        assert isinstance(system, TwistedSystem)
        has_one_magnon = sorted(filter(None, system.shape)) in ([(length,)], [(1,), (length - 1,)])
        return has_one_magnon and chain.has_energy and system.has_real_points and length > 2

    def _running_wave(self, system: TwistedSystem) -> RunningWave:
        problem = system.problem
        flavours = (max(system.classes[c].flavours, key=problem.particles.__getitem__) for c in self._classes)
        vacuum, magnon = (problem.twists[flavour] for flavour in flavours)
        ratio = gaussian_ratio(magnon, vacuum)
        turn = None if ratio is None else (ratio.re, ratio.im)
        return RunningWave(problem.length, RelativeTwist(vacuum, magnon), turn)

    def completed(self, ring: Ring, q: Poly) -> QFunctions:
        """Each class has one entry of G on the diagonal. It is the twisted difference of its own Q-function."""
        entries, shifts = [monomial(ring, self.problem.length)], self._shifts
        if len(self._classes) > 1:
            vacuum, magnon = self._classes
            of_vacuum = shifts.difference(ring, self._dual(ring, q), (vacuum, magnon))
            entries = [of_vacuum, shifts.difference(ring, q, (magnon, vacuum))]
        for entry in entries:  # its difference is a monic B
            inverse = ring.inverse(entry[-1] * ring.scalar(fmpq(len(entry) - 1)))
            entry[:] = [ring.reduce(c * inverse) for c in entry]
        constants = {twist_class: entry[0] for twist_class, entry in zip(self._classes, entries)}
        point = [*difference(ring, entries[0])[:-1], *(constants[c] for c in sorted(constants))]
        return self.chain.q_system.functions(ring, point)

    def _dual(self, ring: Ring, q: Poly) -> Poly:
        """With W(P, Q) = D P·A Q − A P·D Q, where the shifts of P carry the twist, W(pQ, Q) is Q⁺Q⁻ D p."""
        shifts, (vacuum, magnon) = self._shifts, self._classes
        block, mean, slope = (vacuum, magnon), average(ring, q), difference(ring, q)
        of_one = shifts.difference(ring, [ring.one], block), shifts.average(ring, [ring.one], block)
        with_one = sum_of_products(ring, [(of_one[0], mean), (negate(of_one[1]), slope)])
        q_product = add(ring, multiply(ring, mean, mean), [ring.number(fmpq(1, 4))])
        pi, rest = split_dual(ring, self.problem.length, with_one, q_product)
        return add(ring, multiply(ring, shifts.psi(ring, pi, block), q), rest)
