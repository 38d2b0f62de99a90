"""The exact form of a chain on a Young diagram: the coefficients of the Q-functions on the stored path."""

from math import lcm

from flint import arb, fmpq, fmpz_poly

from ..._algebra.exact import ExactNumber
from ..._engine.border import ExactForm
from ..._interface.chain import Family
from ..._qsystem.base import ExactSolution
from ..._qsystem.orbit import Orbit


def momentum_number(momentum: int, length: int) -> arb:
    """2 cos p + 4 sin p."""
    sine, cosine = arb.sin_cos_pi_fmpq(fmpq(2 * momentum, length))
    number: arb = 2 * cosine + 4 * sine
    return number


class DiagramForm(ExactForm):
    """After the coefficients come the energy, if there is one, and i, if the known factors need it."""

    def __init__(self, chain: Family) -> None:
        self._chain, self.length = chain, chain.problem.length
        self.stride, self.most_charges = chain.q_system.stride, 2 * self.length
        self.theta_denominator = lcm(*(x.denominator for theta in chain.problem.inhomogeneities for x in theta))

    def conjugate_sectors(self, momentum: int) -> frozenset[int]:
        return self._chain.conjugate_sectors(momentum)

    def sector_number(self, momentum: int) -> arb:
        return momentum_number(momentum, self.length) if self._chain.has_momentum else arb(1)

    def denominator(self) -> int:
        size = self._chain.q_system.size
        from_differences = lcm(*range(1, size + 1)) * lcm(*range(1, size // 2 + 1))
        return int(from_differences * (2 * self.theta_denominator) ** size)

    def bits_per_state(self) -> float:
        """About log2 (1 + |θ|), with the first charge of the transfer matrix for θ."""
        reach = max(abs(theta.re) + abs(theta.im) for theta in self._chain.problem.inhomogeneities)
        charge = (2 * self.theta_denominator * self._chain.q_system.size) ** 3 * int(1 + reach) ** 2
        return charge.bit_length()

    def bits(self, momentum: int) -> int:
        height = int(self._sector_size(momentum) * self.bits_per_state())
        return (
            height + self.denominator().bit_length() + 2 * self.length + 3 * len(self.conjugate_sectors(momentum)) + 24
        )

    def seconds(self, momentum: int) -> float:
        sector, sectors, bits = self._sector_size(momentum), len(self.conjugate_sectors(momentum)), self.bits(momentum)
        size = self._chain.q_system.size
        rows = 1e-4 * (size / 14) ** 2 * (1 + (bits / 700) ** 1.8)
        polynomials = 4e-8 * size * bits * sectors**0.8 * (1 + sector / 1000)
        return float(5e-3 + sector * sectors * (1e-4 + rows + polynomials))

    def orbit(self, polynomial: fmpz_poly, numbers: list[ExactNumber]) -> Orbit:
        system, coefficients = self._chain.q_system, list(numbers)
        i = coefficients.pop() if system.needs_i else None
        energy = coefficients.pop() if system.has_levels else None
        return Orbit(system, ExactSolution(polynomial, coefficients, energy, i))

    def _sector_size(self, momentum: int) -> int:
        count = self._chain.count(momentum if self._chain.has_momentum else None)
        return 2 * count if self._chain.q_system.needs_i else count
