"""The exact form of the sl(2) chain: the coefficients of Q, and then the energy if there is one."""

from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from math import factorial, lcm, log2, prod

from flint import fmpq

from ..._engine.border import ExactRow
from ..._interface.exact_form import SystemForm
from ..._interface.solver import SystemSolver
from ..._qsystem.orbit import ExactOrbit
from .circuits import level, q_at, traced
from .problem import Sl2, sl2_of
from .q_system import baxter_division


class Sl2Form(SystemForm):
    def __init__(self, solver: SystemSolver) -> None:
        super().__init__(solver)
        self._sl2, self.most_charges = sl2_of(solver.problem), self.length

    def mirrored(self, orbit: ExactOrbit) -> ExactOrbit:
        solution = orbit.solution
        images = [-c if odd else c for c, odd in zip(solution.coefficients, odd_coefficients(self._sl2.magnons))]
        return ExactOrbit(orbit.system, replace(solution, coefficients=images))

    def row(self, charges: int) -> ExactRow:
        return _row(self._sl2, charges)

    def denominator(self) -> int:
        """Given T, the Baxter equation fixes the coefficient of u^n after a division by (M − n)(M + n − 1 + 2Ls).

        The entries of H are sums of 1/(2s + n).
        """
        chain, unit = self._sl2, _unit(self._sl2)
        powers = range(chain.magnons)
        of_q = prod(int(unit * (chain.magnons + n - 1 + 2 * chain.length * chain.s)) for n in powers)
        of_energy = lcm(*((2 * chain.s + n).numerator for n in powers))
        if chain == Sl2(Fraction(1, 2), (Fraction(0), Fraction(0)), chain.magnons):
            of_q //= factorial(chain.magnons)  # it cancels in the Hahn polynomials of twist two
        else:
            of_q *= factorial(chain.magnons) * unit ** (2 * chain.magnons)
        return lcm(of_q, of_energy)

    def proved_denominator(self) -> int:
        return self.denominator()

    def bits(self, momentum: int) -> int:
        chain = self._sl2
        reach = _unit(chain) * (1 + chain.magnons + chain.s + max(map(abs, chain.thetas)))
        height = int(self.sector_size(momentum) * 3 * log2(int(reach) + 1))
        largest_coefficient = int(chain.magnons * log2(2 + chain.magnons / 8))
        return height + largest_coefficient + self.denominator().bit_length() + 2 * chain.length + 24

    def seconds(self, momentum: int) -> float:
        sector, sectors, bits = self.sector_size(momentum), len(self.conjugate_sectors(momentum)), self.bits(momentum)
        magnons = self._sl2.magnons
        rows = 2e-6 * (magnons + 3) ** 2 * (1 + (bits / 700) ** 1.8)
        polynomials = 4e-8 * (magnons + 2) * bits * sectors**0.8 * (1 + sector / 1000)
        return float(5e-3 + 4e-5 * magnons**2 + sector * sectors * (1e-4 + rows + polynomials))


def _unit(chain: Sl2) -> int:
    """In u times this number, the transfer matrix has Gaussian integers for entries."""
    return lcm(*(x.denominator for x in (chain.s, *chain.thetas)))


def odd_coefficients(magnons: int) -> list[bool]:
    """Which coefficients of the monic Q change sign under u → −u."""
    return [(magnons - power) % 2 == 1 for power in range(magnons)]


@lru_cache(maxsize=64)
def _row(chain: Sl2, most_charges: int) -> ExactRow:
    """The charges are the coefficients of u^(L−n) in T, which determine Q. Up to n = 2 all states share them."""
    trace, point = traced(chain)
    ring, length = trace.ring, chain.length
    q = q_at(ring, point)
    transfer, _ = baxter_division(chain, ring, q)
    orders = range(min(3, length), length + 1)[:most_charges]
    charges = [transfer[length - n] * ring.scalar(fmpq(_unit(chain) ** n)) for n in orders]
    numbers, odd = q[:-1], [n % 2 == 1 for n in orders] + odd_coefficients(chain.magnons)
    if chain.is_homogeneous:
        energy, _ = level(chain, trace, point)
        numbers.append(energy)
        odd.append(False)
    return ExactRow(trace.circuit(charges + numbers), len(charges), real=True, odd=odd, fractional=len(numbers))
