"""The eigenvector from its eigenvalues alone, for states whose Bethe vector vanishes or is not defined.

A random vector loses its parts with another momentum, then another energy, then another transfer matrix.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .._combinatorics.counting import pooled_dimension
from .._combinatorics.diagram import transpose
from .charges import TOLERANCE, Charge, Charges, normalised, random_vector
from .krylov import hermitian_null_part, null_part
from .lattice import Lattice
from .sparse import MomentumSector
from .words import Amplitudes, Words, branches

_GOAL = TOLERANCE / 20
_ROUNDS = 8
_STEPS_PER_LEVEL = 60  # without a stored basis, Lanczos finds the outer levels many times over


class Search:
    def __init__(self, lattice: Lattice, charges: Charges, is_hermitian: bool) -> None:
        self._lattice, self._charges, self._is_hermitian = lattice, charges, is_hermitian
        self._sector: MomentumSector | None = None
        self._energy = charges.energy
        if charges.shift and charges.momentum and charges.energy and charges.hamiltonian:
            self._sector = MomentumSector(charges.shift, charges.momentum.eigenvalue)
            self._energy = replace(charges.energy, operator=self._sector.restrict(charges.hamiltonian))

    def vector(self, seed: int) -> Amplitudes | None:
        """A unit vector that the charges accept, or None."""
        vector = _start(self._lattice, seed)
        for _ in range(_ROUNDS):
            if self._energy is not None:
                vector = self._with_energy(self._energy, vector)
            for charge in self._charges.transfers:
                vector = normalised(null_part(charge.defect, vector, _GOAL / 2))
            if self._charges.accept(vector, _GOAL):
                return vector
        return vector if self._charges.accept(vector) else None

    def _with_energy(self, energy: Charge, vector: Amplitudes) -> Amplitudes:
        vector = normalised(vector if self._sector is None else self._sector.project(vector))
        for _ in range(3):
            if energy.residual(vector) <= _GOAL / 2:
                break
            if self._is_hermitian:
                vector = normalised(hermitian_null_part(energy.defect, vector, _STEPS_PER_LEVEL * len(vector)))
            else:
                vector = normalised(null_part(energy.defect, vector, _GOAL / 20))
        return vector if self._sector is None else self._sector.expand(vector)


def _start(lattice: Lattice, seed: int) -> Amplitudes:
    """A random vector. Where most of the sector belongs to other multiplets, a highest weight saves many steps."""
    words, diagrams = lattice.words, tuple(multiplet.diagram for multiplet in lattice.multiplets)
    if not diagrams or 2 * pooled_dimension(diagrams) > words.size:
        return random_vector(words.size, seed)
    vector, angles = _highest_weight(lattice), np.random.default_rng(seed)
    for _ in range(words.length):
        for site, angle in enumerate(angles.uniform(0.5, 1.5, words.length - 1)):
            vector = np.cos(angle) * vector + 1j * np.sin(angle) * words.permuted(site, vector)
    return normalised(vector)


def _highest_weight(lattice: Lattice) -> Amplitudes:
    """The columns of the diagrams lie side by side on the chain, and each is made antisymmetric."""
    words, columns = lattice.words, list(_columns(lattice))
    vector = np.zeros(words.size, np.complex128)
    vector[_index(words, [letter for column in columns for letter in column])] = 1
    top = 0
    for column in columns:
        for newest in range(top + 1, top + len(column)):
            term = vector
            for site in reversed(range(top, newest)):
                term = -words.permuted(site, term)
                vector = vector + term
            vector = normalised(vector)
        top += len(column)
    return vector


def _columns(lattice: Lattice) -> Iterator[list[int]]:
    """Bosons fill the first rows, and fermions the columns below them."""
    for diagram, flavours in lattice.multiplets:
        rows = sum(flavour < lattice.words.bosons for flavour in flavours)
        for column, height in enumerate(transpose(diagram)):
            yield [flavours[row if row < rows else rows + column] for row in range(height)]


def _index(words: Words, word: list[int]) -> int:
    index, rest = 0, words.counts
    for letter in word:
        span, rest = branches(rest)[letter]
        index += span.start
    return index
