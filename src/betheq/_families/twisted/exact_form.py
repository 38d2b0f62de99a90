"""The exact form of a twisted chain, whose ratios of twists lie in Q(i) and have modulus 1."""

from functools import cached_property
from itertools import combinations, count
from math import lcm

from flint import arb, arb_poly

from ..._algebra.balls import coinciding, may_vanish, precision
from ..._algebra.roots import irreducible_factors
from ..._systems.wronskian.minors import MinorChain, MinorForm
from .phases import MeanPhase
from .shifts import TwistedShifts


class TwistedForm(MinorForm):
    def __init__(self, chain: MinorChain, shifts: TwistedShifts, phase: MeanPhase) -> None:
        assert shifts.ratios is not None
        self._phase = phase
        self._ratios = [x * y.conjugate() for x, y in combinations(shifts.ratios, 2)]
        super().__init__(chain, lcm(*(int(part.q) for z in self._ratios for part in (z.re, z.im))))

    def denominator(self) -> int:
        """Ψ divides by 1 − z for each ratio z, once for each power of u."""
        gaps = lcm(*(int((2 - 2 * z.re).p) for z in self._ratios))
        return int(super().denominator() * gaps**self.length * self.twist_denominator)

    def bits_per_state(self) -> float:
        return super().bits_per_state() + self.twist_denominator.bit_length() - 1

    def sector_number(self, momentum: int) -> arb:
        return self._sector_number(momentum, self._sine_weight) if self.chain.has_momentum else arb(1)

    def conjugate_sectors(self, momentum: int) -> frozenset[int]:
        if not self.chain.has_momentum:
            return frozenset([momentum])
        return next(sectors for sectors in self._classes if momentum in sectors)

    def _sector_number(self, momentum: int, sine_weight: int) -> arb:
        """The L-th power of e^(ip)/z_0 is a product of L ratios, so their denominator makes it an algebraic integer."""
        shift = self._phase.shift_eigenvalue(momentum)
        number: arb = 2 * self.twist_denominator * (shift.real + sine_weight * shift.imag)
        return number

    @cached_property
    def _sine_weight(self) -> int:
        """The first that is proved to tell all sectors apart."""
        for weight in count(2):
            with precision(64 * weight):
                if not coinciding([self._sector_number(k, weight) for k in range(self.length)]):
                    break
        return weight

    @cached_property
    def _classes(self) -> list[frozenset[int]]:
        """The sector numbers are the roots of one integer polynomial. Each of its irreducible factors is a class."""
        bits = 64 + self.length * (8 * self.twist_denominator * self._sine_weight).bit_length()
        while True:
            with precision(bits):
                numbers = list(map(self.sector_number, range(self.length)))
                polynomial = arb_poly.from_roots(numbers).unique_fmpz_poly()
                factors = [] if polynomial is None else irreducible_factors(polynomial)
                classes = [frozenset(k for k, x in enumerate(numbers) if may_vanish(f(x))) for f in factors]
            if sum(map(len, classes)) == self.length:
                return classes
            bits *= 2
