"""The exact form of a chain on a Young diagram: the coefficients of the Q-functions on the stored path."""

from math import lcm

from ..._interface.exact_form import SystemForm


class DiagramForm(SystemForm):
    @property
    def theta_denominator(self) -> int:
        return lcm(*(x.denominator for theta in self.chain.problem.inhomogeneities for x in theta))

    def denominator(self) -> int:
        size = self.solver.q_system.size
        from_differences = lcm(*range(1, size + 1)) * lcm(*range(1, size // 2 + 1))
        return int(from_differences * (2 * self.theta_denominator) ** size)

    def bits_per_state(self) -> float:
        """About log2 (1 + |θ|), with the first charge of the transfer matrix for θ."""
        reach = max(abs(theta.re) + abs(theta.im) for theta in self.chain.problem.inhomogeneities)
        charge = (2 * self.theta_denominator * self.solver.q_system.size) ** 3 * int(1 + reach) ** 2
        return charge.bit_length()

    def bits(self, momentum: int) -> int:
        height = int(self.sector_size(momentum) * self.bits_per_state())
        return (
            height + self.denominator().bit_length() + 2 * self.length + 3 * len(self.conjugate_sectors(momentum)) + 24
        )

    def seconds(self, momentum: int) -> float:
        sector, sectors, bits = self.sector_size(momentum), len(self.conjugate_sectors(momentum)), self.bits(momentum)
        size = self.solver.q_system.size
        rows = 1e-4 * (size / 14) ** 2 * (1 + (bits / 700) ** 1.8)
        polynomials = 4e-8 * size * bits * sectors**0.8 * (1 + sector / 1000)
        return float(5e-3 + sector * sectors * (1e-4 + rows + polynomials))
