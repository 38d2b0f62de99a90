"""Open chains: T(u) = str K⁺ R_L … R_1 K⁻ R_1 … R_L, after Sklyanin."""

from collections.abc import Sequence

from flint import acb, acb_poly

from .._algebra.balls import rational
from .._problem.algebra import Algebra
from .._problem.diagram import Diagram
from .._problem.spin_half import FieldsProblem
from .border import Solution
from .gates import Gate
from .lattice import Lattice, Level, carry_left, carry_right, creation_point, rational_gates
from .numbers import Numbers, times
from .rapidities import Rational, are_spins_flipped, field_couplings, one_of_each_pair
from .sparse import Sparse
from .words import Indices, Words, words_of


class OpenChain(Lattice):
    """The ends are free, unless a subclass says otherwise."""

    def reflect(self, words: Words, array: Numbers, u: acb) -> None:
        """K⁻, on the first letter."""

    def distinct_roots(self, roots: Sequence[acb]) -> list[acb]:
        return one_of_each_pair(roots)

    def hamiltonian(self) -> Sparse:
        return self.open_bonds()

    def transfer_gates(self, u: acb) -> list[Gate]:
        return 2 * rational_gates(u, self.inhomogeneities())

    def trace_weight(self, flavour: int, u: acb) -> acb:
        return acb(self.words.grade_of(flavour))

    def carry(self, words: Words, array: Numbers, u: acb) -> None:
        self._there_and_back(words, array, u, self.inhomogeneities())

    def create(self, words: Words, array: Numbers, level: Level, root: acb) -> None:
        self._there_and_back(words, array, creation_point(words, level, root), level.sites)

    def leaving(self, words: Words, flavour: int) -> Indices:
        return words.ending(flavour)

    def _there_and_back(self, words: Words, array: Numbers, u: acb, sites: Sequence[acb]) -> None:
        carry_left(words, array, rational_gates(u, sites))
        self.reflect(words, array, u)
        carry_right(words, array, rational_gates(u, [-theta for theta in sites]))


class FreeEnds(OpenChain):
    def __init__(self, diagram: Diagram, algebra: Algebra) -> None:
        self.take_highest_weight(diagram, algebra)

    def transfer_polynomial(self, state: Solution) -> acb_poly:
        return state.transfer(*self.words.ranks)


class FieldsOnEnds(OpenChain):
    """K⁻ = 1 + i h_1 u σᶻ and K⁺ = 1 + i h_L (u − i) σᶻ."""

    def __init__(self, problem: FieldsProblem) -> None:
        self.problem, self.words = problem, words_of(problem.particles, 2)

    @property
    def nesting(self) -> list[int]:
        return [1, 0] if are_spins_flipped(self.problem) else [0, 1]

    @property
    def traced_flavours(self) -> list[int]:
        return [0, 1]

    def poles_of_ends(self) -> list[acb]:
        return [sign * rational(n) * Rational.half for n in field_couplings(self.problem) for sign in (1, -1)]

    def is_delicate(self, root: acb) -> bool:
        """Magnons bound to the two ends mix, into states whose eigenvalues differ by exponentially little."""
        return abs(float(root.real)) < 1e-2 * abs(float(root.imag))

    def hamiltonian(self) -> Sparse:
        matrix, (first, last) = self.open_bonds(), self.problem.fields
        if self.problem.magnons:
            matrix.diagonal[self.words.starting(1)] += float(first)
            matrix.diagonal[self.words.ending(1)] += float(last)
        return matrix

    def reflect(self, words: Words, array: Numbers, u: acb) -> None:
        for flavour in words.flavours:
            rows = words.starting(flavour)
            array[rows] = times(array[rows], _reflection(flavour, rational(self.problem.fields[0]) * u))

    def trace_weight(self, flavour: int, u: acb) -> acb:
        return _reflection(flavour, rational(self.problem.fields[1]) * (u - acb(0, 1)))

    def transfer_polynomial(self, state: Solution) -> acb_poly:
        """That of the state is the odd T of Baxter's equation. The eigenvalue is T(u)/u, at u − i/2."""
        even = acb_poly(state.transfer().coeffs()[1:])
        polynomial: acb_poly = even(acb_poly([-Rational.half, 1]))
        return polynomial


def _reflection(flavour: int, x: acb) -> acb:
    """1 + i x σᶻ."""
    weight: acb = 1 + acb(0, -1 if flavour else 1) * x
    return weight
