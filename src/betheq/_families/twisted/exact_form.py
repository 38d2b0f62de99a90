"""The exact form of a twisted chain, whose ratios of twists lie in Q(i) and have modulus 1."""

from functools import cached_property
from itertools import combinations, count
from math import lcm

from flint import arb, arb_poly

from ..._algebra.rings import Complex
from ..._algebra.roots import irreducible_factors
from ..._balls import coinciding, may_vanish, precision, with_rising_precision
from ..._systems.wronskian.minors import MinorForm, MinorSolver
from .phases import MeanPhase
from .q_system import TwistedSystem
from .shifts import TwistedShifts


def _ratios(shifts: TwistedShifts) -> list[Complex]:
    """The ratios of all pairs of twists."""
    assert shifts.ratios is not None
    return [x * y.conjugate() for x, y in combinations(shifts.ratios, 2)]


def _twist_denominator(shifts: TwistedShifts) -> int:
    return lcm(*(int(part.q) for z in _ratios(shifts) for part in (z.re, z.im)))


class TwistedForm(MinorForm):
    def __init__(self, solver: MinorSolver) -> None:
        super().__init__(solver)
        assert isinstance(solver.shifts, TwistedShifts)
        self._ratios, self.twist_denominator = _ratios(solver.shifts), _twist_denominator(solver.shifts)

    def denominator(self) -> int:
        """Ψ divides by 1 − z for each ratio z, once for each power of u."""
        gaps = lcm(*(int((2 - 2 * z.re).p) for z in self._ratios))
        return int(super().denominator() * gaps**self.length * self.twist_denominator)

    def bits_per_state(self) -> float:
        return super().bits_per_state() + self.twist_denominator.bit_length() - 1


class ConjugateSectors:
    """Each sector has a number, and these are the roots of one integer polynomial. Its factors are the classes."""

    def __init__(self, system: TwistedSystem) -> None:
        self._phase = MeanPhase(system.problem, system.shifts.twists[0])
        self._length, self._denominator = system.problem.length, _twist_denominator(system.shifts)

    def number(self, momentum: int) -> arb:
        return self._number(momentum, self._sine_weight)

    def class_of(self, momentum: int) -> frozenset[int]:
        return next(sectors for sectors in self._classes if momentum in sectors)

    def _number(self, momentum: int, sine_weight: int) -> arb:
        """The L-th power of e^(ip)/z_0 is a product of L ratios, so their denominator makes it an algebraic integer."""
        shift = self._phase.shift_eigenvalue(momentum)
        number: arb = 2 * self._denominator * (shift.real + sine_weight * shift.imag)
        return number

    @cached_property
    def _sine_weight(self) -> int:
        """The first that is proved to tell all sectors apart."""
        for weight in count(2):
            with precision(64 * weight):
                if not coinciding([self._number(k, weight) for k in range(self._length)]):
                    break
        return weight

    @cached_property
    def _classes(self) -> list[frozenset[int]]:
        def classes_in(bits: int) -> list[frozenset[int]] | None:
            with precision(bits):
                numbers = list(map(self.number, range(self._length)))
                polynomial = arb_poly.from_roots(numbers).unique_fmpz_poly()
                factors = [] if polynomial is None else irreducible_factors(polynomial)
                classes = [frozenset(k for k, x in enumerate(numbers) if may_vanish(f(x))) for f in factors]
            return classes if sum(map(len, classes)) == self._length else None

        height = (8 * self._denominator * self._sine_weight).bit_length()
        return with_rising_precision(classes_in, 64 + self._length * height)
