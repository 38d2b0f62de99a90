"""The closed XXZ chain: H = Σ_j [Δ (1 − σᶻσᶻ) − σˣσˣ − σʸσʸ]/2, where a spin down gains e^(iφ) around the ring."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import gcd
from typing import TYPE_CHECKING

import numpy as np
from flint import arb, fmpq

from ..._balls import rational
from ..._combinatorics.counting import pooled_cyclic_multiplicity
from ..._engine.border import Labels, Momenta
from ..._interface.chain import DEFAULT_HAMILTONIAN, Hamiltonian, Solver
from ..._interface.labelling import Labelling
from ..._qsystem.bethe_equations import BetheEquations, Dispersion, LevelEquations, Source
from ..._qsystem.paths import Path
from ..._qsystem.problem import BOX, Problem
from ..._reading.angles import Angle
from ..._reading.numbers import Point
from ..._systems.pair.chain import PairChain, SpinWords
from ..._systems.pair.model import P_GROWS
from ..._systems.pair.q_system import EnergyScale
from .problem import XXZProblem, anisotropic_problem
from .rapidities import rapidities_of
from .wronskian import Anisotropic

if TYPE_CHECKING:
    from ..._lattice.lattice import Lattice


def model_of(problem: XXZProblem) -> Anisotropic:
    """A chain with Δ ≥ 0 and M ≤ L/2 whose sectors k have the same levels, or for Δ < 0 their negatives.

    Flipping all spins reverses φ. Turning every other spin by π reverses Δ and H, and adds πL to φ.
    """
    length, magnons, delta, angle = problem.length, min(problem.particles), problem.delta, problem.angle_of_magnons
    if delta < 0:
        delta, angle = -delta, angle + Angle(half_turns=Fraction(length))
    return Anisotropic(length, magnons, delta, angle, stands_for_negative_delta=problem.delta < 0)


class XXZWords(SpinWords):
    model: Anisotropic

    def predicted_momenta(self, labels: Labels) -> Momenta | None:
        """The major index, as for a twisted rational chain, but each pair of unlike letters sees a twist of its own.

        Letters s and s + 1 add s (m + 1) if they are PQ, and −s m if they are QP. The twist has m whole turns at
        n = deg P − deg Q before them. This rule was found by experiment; each state's own k is compared with it.
        """
        length = self.model.length
        turns = np.array([m % length for m in self.model.whole_turns], np.int32)
        momenta = np.zeros(len(labels), np.int32)
        place = np.full(len(labels), self.model.magnons)  # of n among the turns
        for site, (letter, following) in enumerate(pairwise(labels.T), 1):
            is_p = letter == P_GROWS
            weight = np.where(is_p, turns[place] + 1, -turns[place])
            momenta = (momenta + np.where(letter == following, 0, site * weight)) % length
            place += np.where(is_p, 1, -1)
        return momenta


class XXZChain(PairChain):
    problem: XXZProblem
    model: Anisotropic
    name = "xxz"
    boundary = "periodic"
    has_momentum = True

    def __init__(self, problem: XXZProblem) -> None:
        super().__init__(problem, model_of(problem), EnergyScale(-1 if problem.delta < 0 else 1, fmpq(0)))
        if problem.angle != Angle():
            self.boundary = f"closed with the twist $phi = {problem.angle}$ for spin down"
            self.momentum_formula = "p = (2 pi k + M phi)/L"

    @cached_property
    def labelling(self) -> Labelling:
        return XXZWords(self.model, str(self))

    def bethe_equations(self, path: Path | None = None) -> BetheEquations:
        """f_1(λ)^L = e^(iφ) Π f_2(λ − λ′), and a magnon has the energy 2Δ − 2 cos p, where e^(ip) = f_1(λ)."""
        problem = self.problem
        is_reversed = problem.delta <= -1  # the roots are then those of the chain with −Δ
        angle = self.model.angle if is_reversed else problem.angle_of_magnons
        sites, twist = Source(Point(), Fraction(1), problem.length), None if angle == Angle() else angle
        level = LevelEquations((1, 0), self.model.magnons, (sites,), to_itself=2, twist=twist)
        dispersion = Dispersion(level.vertex, sign=-1 if is_reversed else 1)
        return BetheEquations((level,), rapidities_of(problem.delta), is_open=False, dispersion=dispersion)

    def solver_types(self) -> list[type[Solver]]:
        from .real_roots import RealXXZ
        from .solvers import XXZContinuation, XXZDiagonalisation, XXZMagnon

        return [XXZMagnon, XXZContinuation, XXZDiagonalisation, RealXXZ]

    def lattice(self, algebra: object) -> "Lattice":
        from .lattice import XXZLattice

        return XXZLattice(self.problem, algebra)

    @staticmethod
    def includes(problem: Problem) -> bool:
        return isinstance(problem, XXZProblem)

    def key(self) -> dict[str, object]:
        problem = self.problem
        sector = {"family": self.name, "length": problem.length, "magnons": problem.magnons}
        return sector | {"delta": str(problem.delta), "angle": str(problem.angle)}

    @staticmethod
    def read_saved_problem(data: Mapping[str, object]) -> XXZProblem:
        return anisotropic_problem(data.get("length"), data.get("magnons"), data.get("delta"), data.get("angle"))

    def count(self, momentum: int | None) -> int:
        if momentum is None:
            return super().count(None)
        rows = tuple((number,) for number in self.problem.particles if number)
        return pooled_cyclic_multiplicity(rows, BOX, self.problem.length, momentum)

    def hamiltonians(self) -> dict[str, Hamiltonian]:
        def bond(spin: str, axis: str) -> str:
            return f"{spin}^{axis}_j {spin}^{axis}_{{j+1}}"

        def heisenberg(spin: str) -> str:
            return f"$H = sum_j ({bond(spin, 'x')} + {bond(spin, 'y')} + Delta {bond(spin, 'z')})$"

        own = f"$H = sum_j [Delta (1 - {bond('sigma', 'z')}) - {bond('sigma', 'x')} - {bond('sigma', 'y')}]/2$"
        found = {DEFAULT_HAMILTONIAN: Hamiltonian(own, fmpq(1), fmpq(0))}
        if self.problem.length > 1:
            aligned = rational(self.problem.delta) * self.problem.length
            found["S.S"] = Hamiltonian(heisenberg("S"), fmpq(-1, 2), aligned / 4)
            found["sigma.sigma"] = Hamiltonian(heisenberg("sigma"), fmpq(-2), aligned)
        return found

    def saved_conventions(self) -> dict[str, str]:
        return super().saved_conventions() | {"momentum": "p = (2 pi k + M phi)/L"}

    def conjugate_sectors(self, momentum: int) -> frozenset[int]:
        """The Galois group keeps cos p and sin p together: p → mp, with m ≡ 1 mod 4 and prime to L."""
        if not self.is_rational:
            return frozenset([momentum])
        length, turns = self.model.length, self.model.magnons * self.model.angle.half_turns / 2
        units = [m for m in range(1, 4 * length, 4) if gcd(m, length) == 1]
        return frozenset(int(m * momentum + (m - 1) * turns) % length for m in units)

    def sector_number(self, momentum: int) -> arb:
        p = (Angle(half_turns=Fraction(2 * momentum)) + self.model.angle * self.model.magnons) / self.model.length
        sine, cosine = p.ball().sin_cos()
        number: arb = 2 * cosine + 4 * sine
        return number
