"""A chain of fundamental sites as operators on the words of one sector.

The auxiliary site of a monodromy matrix is one more letter. It enters behind site L, and gates carry it along.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from math import prod
from typing import NamedTuple

import numpy as np
from flint import acb, acb_poly

from .._combinatorics.diagram import Diagram, degree, diagram_text
from .._combinatorics.superalgebra import Algebra, read_algebra
from .._errors import InputError
from .._qsystem.rapidities import HALF_I, Rapidities, RationalRapidities
from .._reading.text import quote
from .border import Solution
from .gates import Gate, RationalGate
from .numbers import Numbers
from .sparse import Shift, Sparse, bond_sum
from .words import Amplitudes, Indices, Words, changed, words_of


class Multiplet(NamedTuple):
    """Flavours that a symmetry mixes. The vector is the highest weight of this diagram."""

    diagram: Diagram
    flavours: Sequence[int]  # one for each of the first rows, and then one for each column below them


class Nesting(NamedTuple):
    """One step of the nested Bethe ansatz: a chain that is full of one flavour, and the roots that excite it."""

    vacuum: int
    sites: Sequence[acb]  # the inhomogeneities, or else the roots of the level before
    roots: Sequence[acb]


class Lattice(ABC):
    """Methods that give balls work in the current precision."""

    algebra: Algebra
    words: Words
    multiplets: Sequence[Multiplet] = ()
    path: str | None = None  # of the Bethe roots that build the vector

    def keep_own_algebra(self, own: Algebra, name: object) -> None:
        """For a chain whose problem fixes the algebra. The user may name only that."""
        if name is not None and read_algebra(name) != own:
            raise InputError(f"this chain belongs to {own}, not to {quote(name)}; leave the algebra out")
        self.algebra = own

    def take_highest_weight(self, diagram: Diagram, name: object) -> None:
        """For a chain with the whole symmetry, of the algebra that the user has named or of the least su(N)."""
        self.algebra = algebra = Algebra(max(2, len(diagram)), 0) if name is None else read_algebra(name)
        if degree(diagram, (algebra.bosons, algebra.fermions)):
            raise InputError(
                f"{algebra} has no multiplet with the diagram {diagram_text(diagram)}, which does not fit its "
                f"fat hook; take a larger algebra, such as su({len(diagram)})"
            )
        self.words = words_of(algebra.highest_weight(diagram), algebra.bosons)
        self.multiplets = [Multiplet(diagram, self.words.flavours)]
        self.path = "a" * algebra.bosons + "s" * algebra.fermions

    @property
    def traced_flavours(self) -> list[int]:
        """Those of the auxiliary site."""
        return self.words.flavours

    @property
    def nesting(self) -> list[int]:
        """The flavours in the order in which the path removes them."""
        return list(range(len(self.words.counts)))

    def rapidities(self) -> Rapidities:
        return RationalRapidities()

    def inhomogeneities(self) -> list[acb]:
        return [acb(0)] * self.words.length

    def distinct_roots(self, roots: Sequence[acb]) -> list[acb]:
        """One for each magnon."""
        return list(roots)

    def poles_of_ends(self) -> list[acb]:
        """Where the root of a magnon that is bound to an end lies."""
        return []

    def needs_extra_precision(self, root: acb) -> bool:
        """Whether rounding its B-operator could give the vector of another state with nearly the same roots."""
        return False

    def shift(self) -> Shift | None:
        return None

    def shift_eigenvalue(self, momentum: int) -> acb:
        raise InputError("an open chain has no momentum")

    @abstractmethod
    def hamiltonian(self) -> Sparse:
        """Only of a homogeneous chain."""

    @abstractmethod
    def transfer_polynomial(self, state: Solution) -> acb_poly:
        """The eigenvalue of `transfer` times `transfer_divisor`."""

    @abstractmethod
    def transfer_gates(self, u: acb) -> list[Gate]:
        """In the order of the sites."""

    @abstractmethod
    def trace_weight(self, flavour: int, u: acb) -> acb:
        """The factor of this auxiliary flavour in the transfer matrix."""

    @abstractmethod
    def carry(self, words: Words, array: Numbers, u: acb) -> None:
        """The monodromy matrix of the chain itself, on words with the auxiliary letter."""

    @abstractmethod
    def create(self, words: Words, array: Numbers, level: Nesting, root: acb) -> None:
        """The monodromy matrix of one level, at the point where its B-operators add this root."""

    @abstractmethod
    def leaving(self, words: Words, flavour: int) -> slice | Indices:
        """The words in which the auxiliary site has left the monodromy matrix with this flavour."""

    def transfer_divisor(self, u: acb) -> acb:
        return prod((gate.divisor(self.words) for gate in self.transfer_gates(u)), start=acb(1))

    def transfer(self, u: acb, amplitudes: Amplitudes) -> Amplitudes:
        """Divided by `transfer_divisor`. For real u, its gates are unitary."""
        result = np.zeros_like(amplitudes)
        for flavour, words in self._with_auxiliary_site.items():
            array = np.zeros(words.size, np.complex128)
            array[words.ending(flavour)] = amplitudes
            self.carry(words, array, u)
            result += complex(self.trace_weight(flavour, u)) * array[self.leaving(words, flavour)]
        return result

    @property
    def transfer_size(self) -> int:
        """The numbers that `transfer` works on."""
        words = self.words
        return sum(words.size * (words.length + 1) // (words.counts[flavour] + 1) for flavour in self.traced_flavours)

    @cached_property
    def _with_auxiliary_site(self) -> dict[int, Words]:
        words = self.words
        return {flavour: words.recounted(changed(words.counts, flavour, 1)) for flavour in self.traced_flavours}

    def open_bonds(self, delta: float = 1) -> Sparse:
        return bond_sum(self.words, range(self.words.length - 1), delta)


def carry_left(words: Words, array: Numbers, gates: Sequence[Gate]) -> None:
    for site in reversed(range(len(gates))):
        gates[site].apply(words, site, array)


def carry_right(words: Words, array: Numbers, gates: Sequence[Gate]) -> None:
    for site, gate in enumerate(gates):
        gate.apply(words, site, array)


def rational_gates(u: acb, sites: Sequence[acb]) -> list[Gate]:
    return [RationalGate(u - theta) for theta in sites]


def creation_point(words: Words, level: Nesting, root: acb) -> acb:
    """With R = u − iP, the B-operator of a root stands at u ± i/2, by the grade of the vacuum."""
    point: acb = root + words.grade_of(level.vacuum) * HALF_I
    return point
