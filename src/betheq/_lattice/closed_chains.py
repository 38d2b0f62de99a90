"""Closed chains: T(u) = str Z R_1 … R_L, so that T(0) is a multiple of the shift U."""

from abc import abstractmethod
from fractions import Fraction

from flint import acb

from .._qsystem.problem import Problem
from .._qsystem.rapidities import ball_of
from .gates import Gate
from .lattice import Lattice, Nesting, carry_left, creation_point, rational_gates
from .numbers import Numbers
from .sparse import Shift, Sparse, bond_sum
from .words import Words


class ClosedLattice(Lattice):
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


class RationalLattice(ClosedLattice):
    problem: Problem

    def inhomogeneities(self) -> list[acb]:
        return list(map(ball_of, self.problem.inhomogeneities))

    def transfer_gates(self, u: acb) -> list[Gate]:
        return rational_gates(u, self.inhomogeneities())

    def create(self, words: Words, array: Numbers, level: Nesting, root: acb) -> None:
        carry_left(words, array, rational_gates(creation_point(words, level, root), level.sites))
