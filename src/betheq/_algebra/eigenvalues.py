"""Proved balls around all eigenvalues of a sparse real symmetric matrix, however degenerate they are.

For any invertible X and diagonal D, the sorted eigenvalues of A differ from the sorted entries of D by at most
√2 ‖AX − XD‖/σ_min(X) (Kahan, 1967). X and D come from doubles, and Newton's method improves them in integers.
"""

from collections.abc import Mapping
from fractions import Fraction
from itertools import pairwise

import numpy as np
from flint import arb
from numpy.typing import NDArray

from .._balls import agree, precision
from .._errors import ComputationError
from .decimals import Floats

Entries = Mapping[tuple[int, int], arb]  # by row and column; the others are 0
Integers = NDArray[np.object_]
_COLUMNS = 128  # at a time, for each entry of them is a Python object
_APART_BITS = 20  # by which a gap must exceed the residual, for Newton's method to use it
_DOUBLE_BITS = 60


def working_bits(size: int, bits: int) -> int:
    """The entries must be known to 2^−working_bits."""
    return bits + 3 * size.bit_length() + 24


def eigenvalues(entries: Entries, size: int, bits: int) -> list[arb]:
    """In increasing order, with multiplicity: the n-th ball holds the n-th eigenvalue, and its radius is about 2^−bits.

    The balls of the entries must hold a symmetric matrix. Raises ComputationError if they cannot, or if nothing could
    be proved.
    """
    for (row, column), x in entries.items():
        if not agree(x, entries.get((column, row), arb(0))):
            raise ComputationError("the matrix is not symmetric, and only the levels of a Hermitian one are certified")
    largest = max((_floor(x.abs_upper()) for x in entries.values()), default=1)
    matrix = _FixedPoint(entries, size, working_bits(size, bits) + largest.bit_length())
    values, vectors = np.linalg.eigh(matrix.doubles())
    refined: list[int] = []
    for columns in _groups(values):
        pairs = _Eigenpairs(matrix, values, vectors, columns)
        pairs.refine(bits + size.bit_length() + 2)
        refined += list(pairs.d)
    # The doubles are X, rounded. This test gives σ_min(X) > 1/2, with far more room than their errors need.
    if not np.linalg.norm(vectors.T @ vectors - np.eye(size)) < 0.5:
        raise ComputationError("the eigenvectors of the Hamiltonian could not be proved independent")
    # The norm of the residual is below 2^−bits/4. By Weyl's inequality, the rounded entries add their own error.
    with precision(matrix.bits + 64 + largest.bit_length() + size.bit_length()):
        radius = arb((1, -bits)) + matrix.error
        return [arb((value, -matrix.bits)) + arb(0, radius) for value in sorted(refined)]


class _FixedPoint:
    """A symmetric matrix of integers in units of 2^−bits, within `error` of the true one in the spectral norm."""

    def __init__(self, entries: Entries, size: int, bits: int) -> None:
        self.size, self.bits = size, bits
        self.entries: dict[tuple[int, int], int] = {}
        errors = [arb(0)] * size
        with precision(2 * bits + 64):
            for (row, column), x in entries.items():
                if row <= column:
                    rounded = _floor(x.mid() * arb((1, bits)))
                    self.entries[row, column] = self.entries[column, row] = rounded
                    for line in {row, column}:
                        errors[line] += abs(x - arb((rounded, -bits)))
            self.error = max(error.abs_upper() for error in errors)

    def doubles(self) -> Floats:
        matrix = np.zeros((self.size, self.size))
        for place, entry in self.entries.items():
            matrix[place] = entry / (1 << self.bits)
        return matrix

    def residual(self, vectors: Integers, values: Integers) -> Integers:
        """AX − XD, exactly, in units of 2^(−2·bits)."""
        total: Integers = vectors * -values
        for (row, column), entry in self.entries.items():
            total[row] += vectors[column] * entry
        return total


class _Eigenpairs:
    """Some neighbouring columns of X and entries of D, as integers. The doubles of all columns follow them."""

    def __init__(self, matrix: _FixedPoint, values: Floats, vectors: Floats, columns: slice) -> None:
        self._matrix, self._values, self._vectors, self._columns = matrix, values, vectors, columns
        self.x, self.d = _integers(vectors[:, columns], matrix.bits), _integers(values[columns], matrix.bits)

    def refine(self, goal: int) -> None:
        """Until no entry of the residual is above 2^−goal."""
        bits = self._matrix.bits
        size = 4 * bits
        for _ in range(bits):
            self._vectors[:, self._columns] = self.x / (1 << bits)
            residual = self._matrix.residual(self.x, self.d)
            previous, size = size, int(np.abs(residual).max()).bit_length()
            if size <= 2 * bits - goal:
                return
            dropped = max(0, size - _DOUBLE_BITS)
            overlaps = self._vectors.T @ (residual >> dropped).astype(np.float64)
            resolution = 1 << max(0, size - bits + _APART_BITS)
            self._newton_step(overlaps, dropped - bits, resolution)
            if size > previous - 8:
                self._split_clusters(overlaps[self._columns], dropped - bits, resolution)
        raise ComputationError("the eigenvectors of the Hamiltonian could not be refined")

    def _newton_step(self, overlaps: Floats, exponent: int, resolution: int) -> None:
        """Levels that are nearer than the resolution are taken for equal. Overlaps count in units of 2^exponent."""
        gaps = self._values[self._columns] - self._values[:, None]
        is_narrow = np.abs(gaps[self._columns]) <= _wide_gap(self._values)
        gaps[self._columns][is_narrow] = np.inf
        change = _integers(self._vectors @ (overlaps / gaps), exponent)
        # Across a narrow gap the step is long, and the doubles of its direction would spoil the residual.
        for source, target in np.argwhere(is_narrow).tolist():
            gap = self.d[target] - self.d[source]
            if abs(gap) > resolution:
                share = Fraction(overlaps[self._columns][source, target]) * Fraction(2) ** exponent / gap
                change[:, target] += self.x[:, source] * share.numerator // share.denominator
        self.x += change
        self.d += _integers(np.diag(overlaps[self._columns]), exponent)

    def _split_clusters(self, overlaps: Floats, exponent: int, resolution: int) -> None:
        """Where such levels are not equal, Newton's method stalls. The matrix on their span tells them apart."""
        order = np.argsort(self.d)
        for cluster in np.split(order, np.flatnonzero(np.diff(self.d[order]) > resolution) + 1):
            lowest, block = self.d[cluster[0]], overlaps[np.ix_(cluster, cluster)]
            np.fill_diagonal(block, [float(Fraction(2) ** -exponent * (d - lowest)) for d in self.d[cluster]])
            values, rotation = np.linalg.eigh(block)
            self.x[:, cluster] = self.x[:, cluster] @ _integers(rotation, _DOUBLE_BITS) >> _DOUBLE_BITS
            self.d[cluster] = _integers(values, exponent) + lowest


def _wide_gap(values: Floats) -> float:
    """Doubles tell levels this far apart with ease."""
    return float(1e-6 * np.abs(values).max())


def _groups(values: Floats) -> list[slice]:
    """Groups of neighbouring levels, cut only at wide gaps."""
    cuts = [0]
    for index in np.flatnonzero(np.diff(values) > _wide_gap(values)).tolist():
        if index + 1 - cuts[-1] >= _COLUMNS:
            cuts.append(index + 1)
    return [slice(start, end) for start, end in pairwise([*cuts, len(values)])]


def _integers(doubles: Floats, exponent: int) -> Integers:
    """About doubles·2^exponent."""
    kept = _DOUBLE_BITS - int(np.frexp(np.abs(doubles).max())[1])
    integers: Integers = np.rint(np.ldexp(doubles, kept)).astype(np.int64).astype(object)
    scaled: Integers = integers << (exponent - kept) if exponent >= kept else integers >> (kept - exponent)
    return scaled


def _floor(x: arb) -> int:
    """The floor of the midpoint."""
    mantissa, exponent = map(int, x.mid().man_exp())
    return mantissa << exponent if exponent >= 0 else mantissa >> -exponent
