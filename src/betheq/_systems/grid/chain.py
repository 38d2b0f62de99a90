"""What all periodic, untwisted chains share: their solutions are those of the Q-system on a Young diagram."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from math import gcd
from typing import TYPE_CHECKING

from flint import arb, fmpq

from ..._combinatorics.diagram import Vertex
from ..._errors import InputError
from ..._interface.chain import DEFAULT_HAMILTONIAN, Chain, Hamiltonian
from ..._qsystem.bethe_equations import BetheEquations, Dispersion, LevelEquations, Source, nested_levels
from ..._qsystem.diagram_system import DiagramSystem, diagram_system
from ..._qsystem.paths import Path
from ..._qsystem.problem import (
    DiagramProblem,
    Problem,
    diagram_problem,
    expected,
    has_local_hamiltonian,
    placed,
    sl2_magnons,
)
from ..._qsystem.rapidities import RationalRapidities
from ..._reading.numbers import Point
from .noncompact import noncompact, oscillators

if TYPE_CHECKING:
    from ..._lattice.lattice import Lattice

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


def conjugate_momenta(momentum: int, length: int) -> frozenset[int]:
    """The Galois group keeps cos p and sin p together: k → mk with m prime to L, and m ≡ 1 mod 4 if 4 divides L."""
    units = [m for m in range(1, length + 1) if gcd(m, length) == 1 and (length % 4 or m % 4 == 1)]
    return frozenset(m * momentum % length for m in units)


def permutation_hamiltonians(summation: str, bonds: int, is_spin_half: bool) -> dict[str, Hamiltonian]:
    """Σ (1 − P) and its other names, on so many bonds."""

    def named(term: str, scale: fmpq, offset: fmpq) -> Hamiltonian:
        return Hamiltonian(f"$H = {summation} {term}$", scale, offset)

    found = {
        DEFAULT_HAMILTONIAN: named("(1 - P_{j,j+1})", fmpq(1), fmpq(0)),
        "P": named("P_{j,j+1}", fmpq(-1), fmpq(bonds)),
    }
    if is_spin_half:
        found["S.S"] = named("S_j.S_{j+1}", fmpq(-1, 2), fmpq(bonds, 4))
        found["sigma.sigma"] = named("sigma_j.sigma_{j+1}", fmpq(-2), fmpq(bonds))
    return found


def momentum_number(momentum: int, length: int) -> arb:
    """2 cos p + 4 sin p."""
    sine, cosine = arb.sin_cos_pi_fmpq(fmpq(2 * momentum, length))
    number: arb = 2 * cosine + 4 * sine
    return number


def sl2_equations(problem: Problem, spin: Fraction, vertex: Vertex, magnons: int) -> BetheEquations:
    """The one level of a chain of negative spin. Its magnons repel, where those of SU(2) attract."""
    sources = tuple(Source(theta, -2 * spin, copies) for theta, copies in Counter(problem.inhomogeneities).items())
    dispersion = Dispersion(vertex, -2 * spin) if set(problem.inhomogeneities) == {Point()} else None
    level = LevelEquations(vertex, magnons, sources, to_itself=-2)
    return BetheEquations((level,), RationalRapidities(), is_open=False, dispersion=dispersion)


class UntwistedChain(Chain):
    """A closed rational chain without a twist, so that p = 2πk/L."""

    boundary = "periodic"

    def saved_conventions(self) -> dict[str, str]:
        return super().saved_conventions() | {"momentum": self.momentum_formula}

    def conjugate_sectors(self, momentum: int) -> frozenset[int]:
        return conjugate_momenta(momentum, self.problem.length) if self.has_momentum else frozenset([momentum])

    def sector_number(self, momentum: int) -> arb:
        return momentum_number(momentum, self.problem.length)

    def lattice(self, algebra: object) -> "Lattice":
        raise InputError(
            f"eigenvectors are built for compact chains of fundamental sites only, and not for {self}; "
            "its states have roots(), transfer() and gaudin()"
        )


class DiagramChain(UntwistedChain):
    """Its solutions are those of the Q-system on a Young diagram, so elimination applies to it."""

    problem: DiagramProblem
    q_system: DiagramSystem
    name = None
    eliminates_on_wing = False  # whether the Q[a,0] below the carrier take fewer unknowns as the edge of a wing

    def __init__(self, problem: DiagramProblem) -> None:
        super().__init__(problem)
        self.has_energy = self.has_momentum = has_local_hamiltonian(problem)

    def build_q_system(self) -> DiagramSystem:
        return diagram_system(self.problem)

    def key(self) -> dict[str, object]:
        return problem_to_json(self.problem)

    @staticmethod
    def read_saved_problem(data: Mapping[str, object]) -> DiagramProblem:
        return problem_from_json(data)

    def count(self, momentum: int | None) -> int:
        return expected(self.problem, momentum)

    def why_not_exact(self) -> str | None:
        if self.q_system.is_rational:
            return None
        return (
            "Q[0,0] does not have rational coefficients, so the solutions form no Galois orbits over the rationals; "
            "the answers are certified decimals. Inhomogeneities in conjugate pairs give exact ones"
        )

    def bethe_equations(self, path: Path | None = None) -> BetheEquations:
        system, magnons = self.q_system, sl2_magnons(self.problem.weights)
        if path is None and magnons is not None and magnons > 1:  # the other levels are those of the compact chain
            return sl2_equations(self.problem, Fraction(-1, 2), system.carrier, magnons)
        dispersion = Dispersion(system.carrier, Fraction(self.problem.sites[0][0])) if self.has_energy else None
        levels = nested_levels(system, system.path if path is None else path)
        return BetheEquations(levels, RationalRapidities(), is_open=False, dispersion=dispersion)

    def prefers_elimination(self, has_msolve: bool) -> bool:
        """Whether elimination is likely to be quicker than continuation."""
        return False

    def placed_at(self, places: tuple[Point, ...]) -> Chain:
        """The same chain with other inhomogeneities."""
        return type(self)(replace(self.problem, inhomogeneities=places))


def problem_to_json(problem: DiagramProblem) -> dict[str, object]:
    return {
        "diagram": list(problem.diagram),
        "sites": list(map(list, problem.sites)),
        "inhomogeneities": list(map(str, problem.inhomogeneities)),
        "weights": None if problem.weights is None else list(problem.weights),
        "oscillators": None if problem.oscillators is None else list(map(list, problem.oscillators)),
    }


def problem_from_json(data: Mapping[str, object]) -> DiagramProblem:
    """Raises InputError unless the fields make a problem."""
    for key in ("diagram", "sites", "inhomogeneities"):
        if not isinstance(data.get(key), list):
            raise InputError(f"the field {key!r} is missing, or has an impossible value")
    weights, numbers = data.get("weights"), data.get("oscillators")
    if isinstance(numbers, list) and len(numbers) == 3:
        named = oscillators(*numbers)
    elif weights is not None:
        named = noncompact(weights)
    else:
        return diagram_problem(data["diagram"], data["sites"], data["inhomogeneities"])
    if any(data.get(key) != value for key, value in problem_to_json(named).items() if key != "inhomogeneities"):
        raise InputError("the weights do not fit the diagram")
    return placed(named, data["inhomogeneities"])
