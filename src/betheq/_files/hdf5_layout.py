"""The names and types in the compact format. docs/format.md describes it; every later release reads it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._algebra.decimals import Decimals
from .._combinatorics.diagram import Diagram
from .._reading.text import join
from .hdf5_file import ROOT, child_path

VERSIONS = (2, 4)
VERSION = 4  # it adds the roots
HEADER = "header"  # the attribute with a group's fields, as JSON


@dataclass(frozen=True)
class Dataset:
    name: str
    dtype: str
    packed: bool = True  # False for digits that look random, on which gzip is slow and gains little

    def within(self, group: str) -> "Dataset":
        return Dataset(f"{group}/{self.name}", self.dtype, self.packed)


ENERGIES = Dataset("energies", "<f8", packed=False)
ROOTS = Dataset("roots", "<c16", packed=False)
MOMENTA = Dataset("momenta", "<i4")
LABELS = Dataset("labels", "<u2")
SINGULAR = Dataset("singular", "u1")
MULTIPLICITY = Dataset("multiplicity", "<i4")
ORBIT = Dataset("orbit", "<i4")

# A table of balls is a group of four datasets. The three small ones are named as in `Decimals.heads`.
ENERGY_BALLS, POINT_BALLS, THETA_BALLS = "balls/energy", "balls/point", "balls/theta"
LIMBS = Dataset("limbs", "<i8", packed=False)
HEADS = (Dataset("exponent", "<i4"), Dataset("radius", "<u2"), Dataset("shift", "<i2"))


def packed_orbit(index: int) -> Dataset:
    return Dataset(f"orbits/{index}", "u1", packed=False)


def group_of(diagram: Diagram) -> str:
    """In a spectrum."""
    return child_path(ROOT, join(diagram))


def limbs_of(balls: Decimals) -> NDArray[np.int64]:
    """A view."""
    return balls.words[..., 1:]


def plain_energies(energy: Decimals) -> NDArray[np.float64]:
    """A list of real energies, or two columns for complex ones."""
    doubles = energy.nearest_doubles()
    return doubles[:, 0] if energy.columns == 1 else doubles
