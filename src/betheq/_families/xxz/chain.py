"""The closed XXZ chain: H = Σ_j [Δ (1 − σᶻσᶻ) − σˣσˣ − σʸσʸ]/2, where a spin down gains e^(iφ) around the ring."""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from itertools import combinations, pairwise
from math import gcd

import numpy as np
from flint import acb, arb, fmpq

from ..._algebra.balls import rational
from ..._algebra.circuits import Trace
from ..._algebra.decimals import Decimals
from ..._algebra.rings import Complex
from ..._combinatorics.counting import pooled_cyclic_multiplicity
from ..._engine.border import Guesser, Labels, Momenta, Observed, Stage
from ..._engine.readouts import observe_levels
from ..._errors import InputError
from ..._interface.chain import DEFAULT_HAMILTONIAN, Hamiltonian
from ..._qsystem.problem import BOX, Problem
from ..._reading.angles import Angle
from ..._systems.pair.diagonalisation import Block, ResonantChain
from ..._systems.pair.legs import P_GROWS
from ..._systems.pair.model import Resonance
from ..._systems.pair.q_system import EnergyScale, PairSystem
from ..._systems.pair.solver import PairChain
from .model import Anisotropic, phase
from .problem import XXZProblem, anisotropic_problem

_LARGEST_DELTA = 10**24


def model_of(problem: XXZProblem) -> Anisotropic:
    """A chain with Δ ≥ 0 and M ≤ L/2 whose sectors k have the same levels, or for Δ < 0 their negatives.

    Flipping all spins reverses φ. Turning every other spin by π reverses Δ and H, and adds πL to φ.
    """
    length, magnons, delta, angle = problem.length, problem.magnons, problem.delta, problem.angle
    if 2 * magnons > length:
        magnons, angle = length - magnons, -angle
    if delta < 0:
        delta, angle = -delta, angle + Angle(half_turns=Fraction(length))
    return Anisotropic(length, magnons, delta, angle, stands_for_negative_delta=problem.delta < 0)


class XXZChain(PairChain):
    problem: XXZProblem
    model: Anisotropic
    name = "xxz"
    has_momentum = True

    def __init__(self, problem: XXZProblem) -> None:
        super().__init__(problem)
        if abs(problem.delta) != 1:
            self.root_period = 1j if abs(problem.delta) < 1 else 1
        if problem.angle != Angle():
            self.boundary = f"closed with the twist $phi = {problem.angle}$ for spin down"
            self.momentum_formula = "p = (2 pi k + M phi)/L"

    @staticmethod
    def includes(problem: Problem) -> bool:
        return isinstance(problem, XXZProblem)

    def build_q_system(self) -> PairSystem:
        problem = self.problem
        scale = EnergyScale(-1 if problem.delta < 0 else 1, fmpq(0))
        return PairSystem(problem, model_of(problem), scale)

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

    def root(self) -> Stage | Guesser:
        if self.model.delta > _LARGEST_DELTA and self.model.magnons > 1:
            raise InputError(
                f"|Delta| may be at most {_LARGEST_DELTA:.0e} with two magnons or more, for beyond that their bound "
                "states cannot be followed. Take a smaller Delta: the levels are those of the Ising chain to 1/Delta"
            )
        return super().root()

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
        formula = self.hamiltonians()[DEFAULT_HAMILTONIAN].formula.replace("$", "")
        return {"hbar": "i", "hamiltonian": formula, "momentum": "p = (2 pi k + M phi)/L"}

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

    def untwisted(self, trace: Trace, shift: Complex) -> Complex:
        return shift * phase(trace.ring, self.model.angle * Fraction(-self.model.magnons, self.model.length))

    def observe(self, values: Decimals) -> Observed:
        return observe_levels(values, self.problem.length)

    def seconds_per_path(self) -> float:
        size = self.problem.length / 18
        seconds = (1e-4 + 3e-4 * size**3) * self.slowdown() + 2e-4 * size**12
        for_winding = 3 if self.model.has_winding_roots else 1
        for_mirror = 0.65 if self.model.has_mirror else 1
        return seconds * for_winding * for_mirror


class ResonantXXZChain(ResonantChain, XXZChain):
    problem: XXZProblem
    model: Anisotropic

    @staticmethod
    def includes(problem: Problem) -> bool:
        return isinstance(problem, XXZProblem) and model_of(problem).resonance is Resonance.HARD

    def block(self, sector: int) -> Block:
        """On the states Σ_l e^(−2πikl/L) U^l |word⟩, with the twist spread evenly over the bonds."""
        length, delta = self.problem.length, rational(self.problem.delta)
        cycles = [cycle for cycle in _cycles(length, self.problem.magnons) if sector * len(cycle) % length == 0]
        places = {word: (index, shifts) for index, cycle in enumerate(cycles) for shifts, word in enumerate(cycle)}
        hop = acb(0, self.problem.angle.ball() / length).exp()
        entries: dict[tuple[int, int], acb] = defaultdict(acb)
        for column, cycle in enumerate(cycles):
            word = cycle[0]
            for site in word:
                for step, amplitude in ((-1, hop), (1, hop.conjugate())):
                    if (target := (site + step) % length) in word:
                        continue
                    entries[column, column] += delta
                    if (moved := word - {site} | {target}) in places:
                        row, shifts = places[moved]
                        turn = acb(fmpq(2 * sector * shifts, length)).exp_pi_i()
                        entries[row, column] -= amplitude * turn * arb(fmpq(len(cycle), len(cycles[row]))).sqrt()
        return Block.of_complex(entries, len(cycles))


def _cycles(length: int, magnons: int) -> list[list[frozenset[int]]]:
    """The orbits of the shift U on the sets of sites with spin down."""
    cycles, seen = [], set()
    for word in map(frozenset, combinations(range(length), magnons)):
        cycle = []
        while word not in seen:
            seen.add(word)
            cycle.append(word)
            word = frozenset((site - 1) % length for site in word)
        if cycle:
            cycles.append(cycle)
    return cycles
