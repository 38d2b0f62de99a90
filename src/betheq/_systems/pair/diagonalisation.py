"""Hard resonances, where the Bethe equations have too few solutions: levels straight from the Hamiltonian.

A state is the pair (k, n): the n-th level of the momentum sector k, counted from 0. It is its own label and point.
"""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np
from flint import acb, arb

from ..._algebra.decimals import Decimal, Decimals, Mask, enclosing
from ..._algebra.eigenvalues import Entries, eigenvalues, working_bits
from ..._balls import bits_for, precision
from ..._engine.border import NO_MOMENTUM, Demand, Guesser, Labels, Observed, Proof, Proved, Sectors
from ..._errors import InputError
from ..._interface.chain import DIAGONALISATION, Chain
from ..._interface.solver import EngineSolver
from ..._qsystem.problem import Problem
from .chain import PairChain

MOST_LEVELS = 4000  # in one sector; the eigenvectors are a dense matrix


@dataclass(frozen=True)
class SectorMatrix:
    """The Hamiltonian on one sector, as a real symmetric matrix."""

    entries: Entries
    copies: int  # of each level: a complex matrix A + iB is [[A, −B], [B, A]], which has each twice

    @classmethod
    def of_complex(cls, entries: Mapping[tuple[int, int], acb], size: int) -> Self:
        real = {}
        for (row, column), z in entries.items():
            real[row, column] = real[row + size, column + size] = z.real
            real[row + size, column], real[row, column + size] = z.imag, -z.imag
        return cls(real, copies=2)


class Diagonalisation(EngineSolver):
    chain: PairChain
    method = DIAGONALISATION
    unknowns = 2

    @classmethod
    def applies(cls, chain: Chain) -> bool:
        return not chain.has_q_functions

    @property
    def labelling(self) -> None:
        return None

    @property
    def input_bits(self) -> int:
        return self.chain.pair_system.input_bits

    def point_digits(self, digits: int) -> int:
        return digits  # a point is exact

    @abstractmethod
    def block(self, sector: int) -> SectorMatrix:
        """In the current precision."""

    @property
    def sectors(self) -> range:
        return range(self.problem.length if self.chain.has_momentum else 1)

    def sector_size(self, sector: int) -> int:
        return self.chain.count(sector if self.chain.has_momentum else None)

    def solves_sectors_apart(self) -> bool:
        return True

    def labels(self, sectors: Sectors) -> Labels:
        if self.sector_size(0) > MOST_LEVELS:
            raise InputError(
                f"{self.chain.why_no_q_functions()}, for up to {MOST_LEVELS:,} states in a sector. "
                "Take a shorter chain, or a slightly different twist or field"
            )
        wanted = [sector for sector in self.sectors if sectors is None or sector in sectors]
        return np.array([(k, n) for k in wanted for n in range(self.sector_size(k))], np.uint16).reshape(-1, 2)

    def start(self) -> Guesser:
        return _OwnLabel(self.problem)

    def proof(self) -> Proof:
        return _LevelProof(self)

    def observe(self, values: Decimals) -> Observed:
        """From the energy and the sector. Without roots, no state is called singular."""
        sectors = np.rint(values.rough()[0][:, 1]).astype(np.int32)
        momenta = sectors if self.chain.has_momentum else np.full(len(values), NO_MOMENTUM, np.int32)
        return Observed(values.select_columns(slice(0, 1)), momenta, np.zeros(len(values), np.bool_))

    def seconds_per_path(self) -> float:
        levels = min(self.sector_size(0), 10**9)
        return 1e-4 + levels * self.problem.length * (5e-6 if self.chain.has_momentum else 1.3e-6)


@dataclass(frozen=True)
class _OwnLabel(Guesser):
    problem: Problem

    def guess(self, routes: Labels, retry_level: int) -> tuple[Decimals, Mask]:
        return Decimals.of([_point(*route) for route in routes.tolist()], 2), np.ones(len(routes), np.bool_)


def _point(sector: int, rank: int) -> list[Decimal]:
    return [Decimal(str(sector), 0), Decimal(str(rank), 0)]


@dataclass(frozen=True)
class _LevelProof(Proof):
    solver: Diagonalisation

    def prove(self, guesses: Decimals, demand: Demand) -> Proved:
        """Points are exact, and different ones name different states."""
        digits = demand.point_digits if demand.value_digits is None else demand.value_digits
        names = {tuple(_point(*label)): label for label in self.solver.labels(None).tolist()}
        labels = [names.get(tuple(guesses.row(row))) for row in range(len(guesses))]
        rows = [_point(0, 0) if label is None else self._level(label, digits) for label in labels]
        return Proved(guesses, Decimals.of(rows, 2), np.array([label is not None for label in labels], np.bool_))

    def _level(self, label: list[int], digits: int) -> list[Decimal]:
        sector, rank = label
        return [enclosing(_levels(self.solver, sector, digits)[rank], digits), Decimal(str(sector), 0)]


@lru_cache(maxsize=64)
def _levels(solver: Diagonalisation, sector: int, digits: int) -> list[arb]:
    size, bits = solver.sector_size(sector), bits_for(digits) + 16
    with precision(working_bits(size, bits) + solver.input_bits + 64):
        block = solver.block(sector)
    return eigenvalues(block.entries, block.copies * size, bits)[:: block.copies]
