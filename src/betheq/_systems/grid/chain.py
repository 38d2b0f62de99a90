"""What all periodic, untwisted chains share: their solutions are those of the Q-system on a Young diagram."""

from collections.abc import Mapping
from fractions import Fraction
from math import gcd

from flint import fmpq

from ..._combinatorics.diagram import Vertex
from ..._interface.chain import DEFAULT_HAMILTONIAN, Family, Hamiltonian
from ..._qsystem.diagram_system import DiagramSystem, diagram_system
from ..._qsystem.problem import DiagramProblem, expected
from .codec import problem_from_json, problem_to_json

NO_HAMILTONIAN = Hamiltonian(
    "no local Hamiltonian; transfer matrix with $R = u - theta - iP$", fmpq(1), fmpq(0), names_roots=True
)
DILATATION = Hamiltonian(
    "$H = gamma_1 = 2 sum_k 1/(u_k^2 + 1/4)$, with $g^2 = lambda/(4 pi)^2$", fmpq(2), fmpq(0), names_roots=True
)


def roots_hamiltonian(width: Fraction, carrier: Vertex) -> Hamiltonian:
    """By its energy. The width is that of a rectangular site, or twice the size of a spin."""
    top = str(width) if width.denominator == 1 else f"({width})"
    formula = f"$H$ with $E = sum_k {top}/(u_k^2 + {width**2 / 4})$ over the roots of $Q[{carrier[0]},0]$"
    return Hamiltonian(formula, fmpq(1), fmpq(0), names_roots=True)


def plain_conventions(family: Family) -> dict[str, str]:
    """Those that are saved with a periodic, untwisted chain."""
    formula = family.hamiltonians()[DEFAULT_HAMILTONIAN].formula.replace("$", "")
    return {"hbar": "i", "hamiltonian": formula, "momentum": "p = 2 pi k/L"}


def conjugate_momenta(momentum: int, length: int) -> frozenset[int]:
    """The Galois group keeps cos p and sin p together: k → mk with m prime to L, and m ≡ 1 mod 4 if 4 divides L."""
    units = [m for m in range(1, length + 1) if gcd(m, length) == 1 and (length % 4 or m % 4 == 1)]
    return frozenset(m * momentum % length for m in units)


class DiagramChain(Family):
    problem: DiagramProblem
    eliminates_on_wing = False  # whether the Q[a,0] below the carrier take fewer unknowns as the edge of a wing

    def __init__(self, problem: DiagramProblem) -> None:
        super().__init__(problem)
        self._q_system = diagram_system(problem)
        self.has_energy = self.has_momentum = self.q_system.has_levels
        self.is_rational = self.q_system.is_rational

    @property
    def q_system(self) -> DiagramSystem:
        return self._q_system

    def key(self) -> dict[str, object]:
        return problem_to_json(self.problem)

    @staticmethod
    def read_saved_problem(data: Mapping[str, object]) -> DiagramProblem:
        return problem_from_json(data)

    def why_not_exact(self) -> str:
        return (
            "Q[0,0] does not have rational coefficients, so the solutions form no Galois orbits over the rationals; "
            "the answers are certified decimals. Inhomogeneities in conjugate pairs give exact ones"
        )

    def count(self, momentum: int | None) -> int:
        return expected(self.problem, momentum)

    def saved_conventions(self) -> dict[str, str]:
        return plain_conventions(self)

    def conjugate_sectors(self, momentum: int) -> frozenset[int]:
        return conjugate_momenta(momentum, self.problem.length) if self.has_momentum else frozenset([momentum])
