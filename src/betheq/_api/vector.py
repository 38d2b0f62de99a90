"""The eigenvector of a state, as users get it."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .._combinatorics.superalgebra import Algebra
from .._errors import InputError
from .._lattice.words import Amplitudes, Counts, words_of
from .._reading.text import join

MOST_DENSE = 2**27  # numbers, or 2 GB


class Vector:
    """A normalised eigenvector in double precision, on the words of its sector. It is tested, and not certified."""

    def __init__(self, algebra: Algebra, particles: Counts, amplitudes: Amplitudes) -> None:
        self._algebra, self._particles, self._amplitudes = algebra, particles, amplitudes

    @property
    def amplitudes(self) -> Amplitudes:
        """One for each word."""
        return self._amplitudes

    @cached_property
    def words(self) -> NDArray[np.signedinteger]:
        """A row of flavours for each basis state, in lexicographic order. Flavours count from 0, bosons first."""
        return words_of(self._particles, self._algebra.bosons).letters()

    def dense(self) -> Amplitudes:
        """All (N + M)^L components, in the order of `numpy.kron`: the first site varies most slowly."""
        flavours, length = self._algebra.flavours, sum(self._particles)
        if flavours**length > MOST_DENSE:
            raise InputError(
                f"the dense vector has {flavours}^{length} components, and the limit is {MOST_DENSE:,}; "
                "use .words and .amplitudes, which hold all that are not zero"
            )
        places = np.zeros(len(self.amplitudes), np.intp)
        for letters in self.words.T:
            places = flavours * places + letters
        dense = np.zeros(flavours**length, np.complex128)
        dense[places] = self.amplitudes
        return dense

    def __repr__(self) -> str:
        return f"<Vector of {self._algebra}, particles {join(self._particles)}: {len(self.amplitudes):,} components>"
