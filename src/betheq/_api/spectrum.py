"""Spectrum: the result for a whole Hilbert space."""

from collections.abc import Iterator, Mapping
from typing import Self

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError
from .._interface.space import Key, Space
from .._results.certified import Certified
from .._results.multiplets import Multiplets, multiplets_of
from .results import Result
from .solutions import Solutions, with_source


class Spectrum(Mapping[Key, Solutions], Result):
    """The Solutions of each diagram in a chain's Hilbert space; with a twist, Δ or fields, of each particle content.

    `dimensions[diagram]` is the dimension of each of its multiplets. `degeneracies[diagram]` counts
    the states of one multiplet that have the given particle numbers, or all of them if none were given.
    """

    def __init__(self, space: Space, results: list[Solutions]) -> None:
        self._multiplets = multiplets_of(space, results)
        members = self._multiplets.members
        self._results = {member.part.key: solutions for member, solutions in zip(members, results)}
        self.dimensions = {member.part.key: member.part.dimension for member in members}
        self.degeneracies = {member.part.key: member.part.degeneracy for member in members}

    def __getitem__(self, diagram: object) -> Solutions:
        try:
            return self._results[self._multiplets.space.read_key(diagram)]
        except InputError:
            raise KeyError(diagram) from None

    def __iter__(self) -> Iterator[Key]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def levels(self) -> NDArray[np.float64 | np.complex128]:
        """The eigenvalues of H in increasing order, each as often as it occurs. Complex ones go by real parts."""
        parts = []
        for member in self._multiplets.members:
            energies = member.states.energies
            if energies is not None:
                parts.append(np.repeat(energies, member.part.degeneracy))
        return np.sort(np.concatenate(parts))

    def _contents(self) -> Multiplets:
        return self._multiplets

    def _with_sources(self, sources: list[Certified]) -> Self:
        return type(self)(space_of(self), list(map(with_source, self.values(), sources)))


def space_of(spectrum: Spectrum) -> Space:
    return spectrum._multiplets.space
