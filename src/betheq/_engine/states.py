"""A set of states as a few arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from flint import acb
from numpy.typing import NDArray

from .._algebra.decimals import Decimals, Mask, Rows, Selection
from .._balls import Ball
from .._qsystem.orbit import ExactOrbit
from .border import Labels, Mirror, Momenta

NO_ORBIT = -1


@dataclass(frozen=True, eq=False)
class StateArrays:
    """Each array has one row for each state. What the states do not have is an array without columns."""

    labels: Labels
    points: Decimals  # the unknowns of the family's square system; none after elimination
    energy: Decimals
    momentum: Momenta
    singular: Mask
    multiplicity: NDArray[np.int32]
    theta: Decimals  # the real and imaginary part of a root of the orbit's polynomial
    orbit: NDArray[np.int32]  # an index into `orbits`
    orbits: tuple[ExactOrbit, ...] = ()

    @classmethod
    def numeric(cls, labels: Labels, points: Decimals, energy: Decimals, momentum: Momenta, singular: Mask) -> Self:
        count = len(labels)
        no_orbit = np.full(count, NO_ORBIT, np.int32)
        return cls(
            labels, points, energy, momentum, singular, np.ones(count, np.int32), Decimals.zeros(count, 0), no_orbit
        )

    @classmethod
    def empty(cls) -> Self:
        nothing = Decimals.zeros(0, 0)
        return cls.numeric(np.zeros((0, 0), np.uint16), nothing, nothing, np.zeros(0, np.int32), np.zeros(0, np.bool_))

    @classmethod
    def concatenate(cls, parts: Sequence["StateArrays"]) -> "StateArrays":
        """Parts without states need not have the columns of the others."""
        filled = [part for part in parts if len(part)]
        if len(filled) < 2:
            return filled[0] if filled else cls.empty()
        orbits: list[ExactOrbit] = []
        indices = []
        for part in filled:
            indices.append(part.orbit + len(orbits))
            orbits += part.orbits
        return cls(
            labels=np.concatenate([part.labels for part in filled]),
            points=Decimals.concatenate([part.points for part in filled]),
            energy=Decimals.concatenate([part.energy for part in filled]),
            momentum=np.concatenate([part.momentum for part in filled]),
            singular=np.concatenate([part.singular for part in filled]),
            multiplicity=np.concatenate([part.multiplicity for part in filled]),
            theta=Decimals.concatenate([part.theta for part in filled]),
            orbit=np.concatenate(indices),
            orbits=tuple(orbits),
        )

    def __len__(self) -> int:
        return len(self.momentum)

    def __getitem__(self, rows: Selection) -> "StateArrays":
        """Keeps the orbits of these rows only, in the order of their first states."""
        indices, orbits = self.orbit[rows], self.orbits
        if orbits:
            kept = list(dict.fromkeys(indices.tolist()))
            renumbered = np.zeros(len(orbits), np.int32)
            renumbered[kept] = range(len(kept))
            indices, orbits = renumbered[indices], tuple(orbits[index] for index in kept)
        return StateArrays(
            labels=self.labels[rows],
            points=self.points[rows],
            energy=self.energy[rows],
            momentum=self.momentum[rows],
            singular=self.singular[rows],
            multiplicity=self.multiplicity[rows],
            theta=self.theta[rows],
            orbit=indices,
            orbits=orbits,
        )

    @property
    def has_points(self) -> bool:
        return self.points.columns > 0

    @property
    def has_labels(self) -> bool:
        return bool(self.labels.shape[1])

    def one(self, row: int) -> "StateArrays":
        return self[np.array([row])]

    def orbit_of(self, row: int) -> ExactOrbit:
        return self.orbits[int(self.orbit[row])]

    def theta_of(self, row: int) -> Ball:
        """A real ball if the imaginary part is exactly 0."""
        re, im = self.theta.balls(row)
        return re if im.is_zero() else acb(re, im)

    def rows_of(self, orbit: int) -> Rows:
        return np.flatnonzero(self.orbit == orbit)

    def without_labels(self) -> "StateArrays":
        return replace(self, labels=self.labels[:, :0])

    def without_orbits(self) -> "StateArrays":
        return StateArrays.numeric(self.labels, self.points, self.energy, self.momentum, self.singular)

    def mirrored(self, mirror: Mirror) -> "StateArrays":
        """The images of numeric states."""
        return replace(
            self,
            labels=mirror.labels(self.labels),
            points=self.points.negated(mirror.odd),
            momentum=mirror.momenta(self.momentum),
        )


def label_keys(labels: Labels) -> NDArray[np.bytes_]:
    """One string for each label. They sort as the labels do, and NumPy searches them quickly."""
    letters = np.ascontiguousarray(labels, ">u2")
    return letters.view(f"S{2 * labels.shape[1]}").reshape(len(labels))
