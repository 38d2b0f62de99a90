"""The operators of a twisted chain, for its eigenvectors."""

from math import prod

from flint import acb, acb_poly

from ..._combinatorics.superalgebra import Algebra
from ..._lattice.border import Solution
from ..._lattice.closed_chains import RationalLattice
from ..._lattice.lattice import Multiplet
from ..._lattice.words import words_of
from .phases import angle_of
from .problem import TwistedProblem


class TwistedLattice(RationalLattice):
    problem: TwistedProblem

    def __init__(self, problem: TwistedProblem, algebra: object) -> None:
        self.keep_own_algebra(Algebra(problem.bosons, problem.fermions), algebra)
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
