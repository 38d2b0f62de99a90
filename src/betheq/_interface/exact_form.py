"""What the exact forms of all solvers with a square system share."""

from flint import arb, fmpz_poly

from .._algebra.circuits import Circuit
from .._algebra.exact import ExactNumber
from .._engine.border import ExactForm
from .._qsystem.base import ExactSolution
from .._qsystem.orbit import ExactOrbit
from .solver import SystemSolver


class SystemForm(ExactForm):
    """The numbers of a row are the coefficients of an orbit, then its energy if it has one, and i if it needs that."""

    def __init__(self, solver: SystemSolver) -> None:
        self.solver, self.chain, self.length = solver, solver.chain, solver.problem.length
        self.stride, self.most_charges = solver.q_system.stride, 2 * self.length

    @property
    def system(self) -> Circuit:
        return self.solver.system

    def conjugate_sectors(self, momentum: int) -> frozenset[int]:
        return self.chain.conjugate_sectors(momentum)

    def sector_number(self, momentum: int) -> arb:
        return self.chain.sector_number(momentum) if self.chain.has_momentum else arb(1)

    def orbit(self, polynomial: fmpz_poly, numbers: list[ExactNumber]) -> ExactOrbit:
        system, coefficients = self.solver.q_system, list(numbers)
        i = coefficients.pop() if system.needs_i else None
        energy = coefficients.pop() if system.has_levels else None
        return ExactOrbit(system, ExactSolution(polynomial, coefficients, energy, i))

    def sector_size(self, momentum: int) -> int:
        """The number of roots that one sector gives to the polynomials."""
        count = self.chain.count(momentum if self.chain.has_momentum else None)
        return 2 * count if self.solver.q_system.needs_i else count
