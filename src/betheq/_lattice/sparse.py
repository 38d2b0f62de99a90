"""Sparse matrices on the words of a sector, and the part of it that has one momentum."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .words import Amplitudes, Indices, Words


@dataclass(frozen=True)
class Sparse:
    """Entries at one place add up."""

    diagonal: Amplitudes
    rows: Indices
    columns: Indices
    values: Amplitudes

    def __call__(self, amplitudes: Amplitudes) -> Amplitudes:
        result = self.diagonal * amplitudes
        np.add.at(result, self.rows, self.values * amplitudes[self.columns])
        return result

    def __add__(self, other: "Sparse") -> "Sparse":
        rows, columns = np.concatenate([self.rows, other.rows]), np.concatenate([self.columns, other.columns])
        return Sparse(self.diagonal + other.diagonal, rows, columns, np.concatenate([self.values, other.values]))

    def norm_bound(self) -> float:
        """The largest sum of a row."""
        sums = np.bincount(self.rows, np.abs(self.values), len(self.diagonal))
        return float(np.max(np.abs(self.diagonal) + sums))


def bond_sum(words: Words, sites: Sequence[int], delta: float = 1) -> Sparse:
    """Σ (1 − P_{j,j+1}) over these j, with Δ in place of the 1 between different letters."""
    diagonal = np.full(words.size, len(sites) * (1 - words.grade), np.complex128)
    rows, columns, values = [np.zeros(0, np.intp)], [np.zeros(0, np.intp)], [np.zeros(0, np.complex128)]
    for site in sites:
        bond = words.bonds[site]
        diagonal[bond.opposite] += 2 * words.grade
        for first, second, sign in bond.exchanges:
            both = np.concatenate([first, second])
            diagonal[both] += delta - (1 - words.grade)
            rows.append(both)
            columns.append(np.concatenate([second, first]))
            values.append(np.full(len(both), -sign, np.complex128))
    return Sparse(diagonal, np.concatenate(rows), np.concatenate(columns), np.concatenate(values))


class Shift:
    """U|c_1 … c_L⟩ = ±z_{c_1}|c_2 … c_L c_1⟩ takes the word w to factors[w] times the word targets[w]."""

    def __init__(self, words: Words, twists: Sequence[complex]) -> None:
        self.length = words.length
        self.targets = np.concatenate([words.ending(flavour) for flavour in words.flavours])
        self.factors = np.empty(words.size, np.complex128)
        for flavour in words.flavours:
            self.factors[words.starting(flavour)] = words.wrapping_sign(flavour) * twists[flavour]

    def __call__(self, amplitudes: Amplitudes) -> Amplitudes:
        result = np.empty_like(amplitudes)
        result[self.targets] = self.factors * amplitudes
        return result

    def conjugated(self, matrix: Sparse) -> Sparse:
        """U A U⁻¹."""
        diagonal = np.empty_like(matrix.diagonal)
        diagonal[self.targets] = matrix.diagonal
        values = matrix.values * self.factors[matrix.rows] / self.factors[matrix.columns]
        return Sparse(diagonal, self.targets[matrix.rows], self.targets[matrix.columns], values)


class MomentumSector:
    """The vectors with Uψ = λψ. An orthonormal basis has one for each cycle of words that admits λ."""

    def __init__(self, shift: Shift, eigenvalue: complex) -> None:
        size = len(shift.targets)
        heads = _smallest_in_cycles(shift)
        self._cycle = np.empty(size, np.intp)
        self._weights = np.empty(size, np.complex128)  # of each word in the vector of its cycle
        admits = np.zeros(len(heads), np.bool_)
        cycles, word, weight = np.arange(len(heads)), heads, np.ones(len(heads), np.complex128)
        while len(cycles):
            self._cycle[word], self._weights[word] = cycles, weight
            word, weight = shift.targets[word], weight * shift.factors[word] / eigenvalue
            is_open = word != heads[cycles]
            # Around a cycle the weight is a root of unity, of an order that divides L.
            admits[cycles[~is_open]] = np.abs(weight[~is_open] - 1) < 1 / shift.length
            cycles, word, weight = cycles[is_open], word[is_open], weight[is_open]
        norms = np.sqrt(np.bincount(self._cycle, np.abs(self._weights) ** 2))
        self._weights *= (admits / norms)[self._cycle]
        self._heads = heads[admits]
        self._cycle = np.maximum(np.cumsum(admits) - 1, 0)[self._cycle]

    def project(self, amplitudes: Amplitudes) -> Amplitudes:
        result = np.zeros(len(self._heads), np.complex128)
        np.add.at(result, self._cycle, self._weights.conj() * amplitudes)
        return result

    def expand(self, coordinates: Amplitudes) -> Amplitudes:
        return self._weights * coordinates[self._cycle]

    def restrict(self, matrix: Sparse) -> Sparse:
        """Restricts a matrix that commutes with U, for which the row of one word in each cycle is enough."""
        kept = np.isin(matrix.rows, self._heads)
        rows, columns = matrix.rows[kept], matrix.columns[kept]
        values = matrix.values[kept] * self._weights[columns] / self._weights[rows]
        return Sparse(matrix.diagonal[self._heads], self._cycle[rows], self._cycle[columns], values)


def _smallest_in_cycles(shift: Shift) -> Indices:
    """By repeated squaring of the permutation."""
    words = np.arange(len(shift.targets))
    smallest, jump = words, shift.targets
    for _ in range(shift.length.bit_length()):
        smallest, jump = np.minimum(smallest, smallest[jump]), jump[jump]
    return np.flatnonzero(smallest == words)
