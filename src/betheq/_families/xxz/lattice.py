"""The operators of the XXZ chain, for its eigenvectors."""

from flint import acb, acb_poly

from ..._balls import rational
from ..._combinatorics.superalgebra import SU2
from ..._lattice.border import Solution
from ..._lattice.closed_chains import ClosedLattice
from ..._lattice.gates import Gate, SixVertexGate
from ..._lattice.lattice import Nesting, carry_left
from ..._lattice.numbers import Numbers
from ..._lattice.words import Words, words_of
from ..._qsystem.rapidities import Rapidities
from ..._systems.pair.problem import are_spins_flipped
from .problem import XXZProblem
from .rapidities import rapidities_of


class XXZLattice(ClosedLattice):
    """The six-vertex weights have a² + b² − c² = 2Δab. So b → −b takes those of −Δ to those of Δ."""

    def __init__(self, problem: XXZProblem, algebra: object) -> None:
        self.keep_own_algebra(SU2, algebra)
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

    def create(self, words: Words, array: Numbers, level: Nesting, root: acb) -> None:
        """a/b = e^(ip), and c = sin γ up to a sign that all amplitudes share."""
        rapidities = self.rapidities()
        a, b = rapidities.s(root - rapidities.half), rapidities.s(root + rapidities.half)
        gate = SixVertexGate(a, -b if self.delta <= -1 else b, rapidities.s(2 * rapidities.half))
        carry_left(words, array, [gate] * self.words.length)
