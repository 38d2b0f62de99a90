"""Open chains: T(u) = str K⁺ R_L … R_1 K⁻ R_1 … R_L, after Sklyanin."""

from collections.abc import Sequence

from flint import acb

from .._qsystem.rapidities import one_of_each_pair
from .gates import Gate
from .lattice import Lattice, Nesting, carry_left, carry_right, creation_point, rational_gates
from .numbers import Numbers
from .sparse import Sparse
from .words import Indices, Words


class OpenLattice(Lattice):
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

    def create(self, words: Words, array: Numbers, level: Nesting, root: acb) -> None:
        self._there_and_back(words, array, creation_point(words, level, root), level.sites)

    def leaving(self, words: Words, flavour: int) -> Indices:
        return words.ending(flavour)

    def _there_and_back(self, words: Words, array: Numbers, u: acb, sites: Sequence[acb]) -> None:
        carry_left(words, array, rational_gates(u, sites))
        self.reflect(words, array, u)
        carry_right(words, array, rational_gates(u, [-theta for theta in sites]))
