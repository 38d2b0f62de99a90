"""The operators of the chain with fields, for its eigenvectors."""

from flint import acb, acb_poly

from ..._balls import rational
from ..._combinatorics.superalgebra import SU2
from ..._lattice.border import Solution
from ..._lattice.numbers import Numbers, times
from ..._lattice.open_chains import OpenLattice
from ..._lattice.sparse import Sparse
from ..._lattice.words import Words, words_of
from ..._qsystem.rapidities import HALF_I
from ..._systems.pair.problem import are_spins_flipped
from .problem import FieldsProblem


class FieldsLattice(OpenLattice):
    """K⁻ = 1 + i h_1 u σᶻ and K⁺ = 1 + i h_L (u − i) σᶻ."""

    def __init__(self, problem: FieldsProblem, algebra: object) -> None:
        self.keep_own_algebra(SU2, algebra)
        self.problem, self.words = problem, words_of(problem.particles, 2)

    @property
    def nesting(self) -> list[int]:
        return [1, 0] if are_spins_flipped(self.problem) else [0, 1]

    @property
    def traced_flavours(self) -> list[int]:
        return [0, 1]

    def poles_of_ends(self) -> list[acb]:
        heights = (2 / field - 1 for field in self.problem.fields_on_magnons if field)
        return [sign * rational(height) * HALF_I for height in heights for sign in (1, -1)]

    def needs_extra_precision(self, root: acb) -> bool:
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
        polynomial: acb_poly = even(acb_poly([-HALF_I, 1]))
        return polynomial


def _reflection(flavour: int, x: acb) -> acb:
    """1 + i x σᶻ."""
    weight: acb = 1 + acb(0, -1 if flavour else 1) * x
    return weight
