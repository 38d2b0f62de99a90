"""Closed chains: T(u) = str Z R_1 … R_L, so that T(0) is a multiple of the shift U."""

from abc import abstractmethod
from fractions import Fraction
from math import prod

from flint import acb, acb_poly

from .._algebra.balls import rational
from .._chains.twist_phases import angle_of
from .._problem.algebra import Algebra
from .._problem.chain import Problem
from .._problem.diagram import Diagram
from .._problem.spin_half import XXZProblem
from .._problem.twists import TwistedProblem
from .border import Solution
from .gates import Gate, SixVertexGate
from .lattice import Lattice, Level, Multiplet, carry_left, creation_point, rational_gates
from .numbers import Numbers
from .rapidities import Rapidities, are_spins_flipped, ball_of, rapidities_of
from .sparse import Shift, Sparse, bond_sum
from .words import Words, words_of


class ClosedChain(Lattice):
    delta = Fraction(1)

    @abstractmethod
    def angle(self, flavour: int) -> acb:
        """φ, as the momentum counts it."""

    def twist(self, flavour: int) -> acb:
        z: acb = (acb(0, 1) * self.angle(flavour)).exp()
        return z

    def shift(self) -> Shift:
        return Shift(self.words, [complex(self.twist(flavour)) for flavour in range(len(self.words.counts))])

    def shift_eigenvalue(self, momentum: int) -> acb:
        angles = sum(count * self.angle(flavour) for flavour, count in enumerate(self.words.counts))
        eigenvalue: acb = (acb(0, 1) * (2 * acb.pi() * momentum + angles) / self.words.length).exp()
        return eigenvalue

    def hamiltonian(self) -> Sparse:
        """The closing bond is U h_12 U⁻¹."""
        inner = self.open_bonds(float(self.delta))
        if self.words.length == 1:
            return inner
        return inner + self.shift().conjugated(bond_sum(self.words, [0], float(self.delta)))

    def trace_weight(self, flavour: int, u: acb) -> acb:
        weight: acb = self.words.wrapping_sign(flavour) * self.twist(flavour)
        return weight

    def carry(self, words: Words, array: Numbers, u: acb) -> None:
        carry_left(words, array, self.transfer_gates(u))

    def leaving(self, words: Words, flavour: int) -> slice:
        return words.starting(flavour)


class RationalChain(ClosedChain):
    problem: Problem

    def inhomogeneities(self) -> list[acb]:
        return list(map(ball_of, self.problem.inhomogeneities))

    def transfer_gates(self, u: acb) -> list[Gate]:
        return rational_gates(u, self.inhomogeneities())

    def create(self, words: Words, array: Numbers, level: Level, root: acb) -> None:
        carry_left(words, array, rational_gates(creation_point(words, level, root), level.sites))


class PeriodicChain(RationalChain):
    def __init__(self, problem: Problem, diagram: Diagram, algebra: Algebra) -> None:
        self.problem = problem
        self.take_highest_weight(diagram, algebra)

    def angle(self, flavour: int) -> acb:
        return acb(0)

    def transfer_polynomial(self, state: Solution) -> acb_poly:
        return state.transfer(*self.words.ranks)


class TwistedChain(RationalChain):
    problem: TwistedProblem

    def __init__(self, problem: TwistedProblem) -> None:
        self.problem, self.words = problem, words_of(problem.particles, problem.bosons)
        self.multiplets = [
            Multiplet(group.diagram, [f for f in self._fullest_first(group.flavours) if problem.particles[f]])
            for group in problem.classes
        ]

    def _fullest_first(self, flavours: tuple[int, ...]) -> list[int]:
        """The bosons, and then the fermions."""
        return sorted(flavours, key=lambda f: (f >= self.problem.bosons, -self.problem.particles[f]))

    @property
    def nesting(self) -> list[int]:
        order: dict[int, int] = {}
        for group in self.problem.classes:
            order.update(zip(group.flavours, self._fullest_first(group.flavours)))
        return [order[place] for place in sorted(order)]

    def angle(self, flavour: int) -> acb:
        return acb(angle_of(self.problem.twists[flavour]))

    def transfer_polynomial(self, state: Solution) -> acb_poly:
        """An auxiliary flavour that the chain lacks passes all sites unchanged."""
        absent = [flavour for flavour, count in enumerate(self.words.counts) if not count]
        supertrace = sum(self.words.grade_of(flavour) * self.twist(flavour) for flavour in absent)
        sites = prod(acb_poly([-theta, 1]) for theta in self.inhomogeneities())
        polynomial: acb_poly = state.transfer() - supertrace * sites
        return polynomial


class XXZChain(ClosedChain):
    """The six-vertex weights have a² + b² − c² = 2Δab. So b → −b takes those of −Δ to those of Δ."""

    def __init__(self, problem: XXZProblem) -> None:
        self.problem, self.delta, self.words = problem, problem.delta, words_of(problem.particles, 2)

    @property
    def nesting(self) -> list[int]:
        return [1, 0] if are_spins_flipped(self.problem) else [0, 1]

    def rapidities(self) -> Rapidities:
        return rapidities_of(self.delta)

    def angle(self, flavour: int) -> acb:
        return acb(flavour * self.problem.angle.ball())

    def transfer_gates(self, u: acb) -> list[Gate]:
        t = rational((1 - abs(self.delta)) / (1 + abs(self.delta)))
        b = (1 + t) * u if self.delta >= 0 else -(1 + t) * u
        c = acb(0, -1) * (1 - 4 * t * u * u).sqrt()
        return [SixVertexGate((1 - t) * u - acb(0, 1), b, c)] * self.words.length

    def transfer_polynomial(self, state: Solution) -> acb_poly:
        """That of the state belongs to a chain with Δ ≥ 0, whose vacuum has no twist."""
        vacuum, magnon = self.nesting
        sign = (-1) ** self.words.counts[magnon] if self.delta < 0 else 1
        polynomial: acb_poly = sign * self.twist(vacuum) * state.transfer()
        return polynomial

    def create(self, words: Words, array: Numbers, level: Level, root: acb) -> None:
        """a/b = e^(ip), and c = sin γ up to a sign that all amplitudes share."""
        rapidities = self.rapidities()
        a, b = rapidities.s(root - rapidities.half), rapidities.s(root + rapidities.half)
        gate = SixVertexGate(a, -b if self.delta <= -1 else b, rapidities.s(2 * rapidities.half))
        carry_left(words, array, [gate] * self.words.length)
