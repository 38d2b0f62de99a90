"""What other programs take for the same jobs. Each returns its number of states."""

import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import betheq
from betheq._elimination.msolve import find_program

Terms = list[list[Any]]  # as QuSpin takes them
_QUIET = {"check_herm": False, "check_symm": False, "check_pcon": False}


def msolve(diagram: str) -> int:
    """The parametrisation only: no factoring, no roots, no check."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in").write_text(betheq.equations(diagram).export("msolve"))
        subprocess.run([find_program(), "-P", "2", "-f", "in", "-o", "out"], cwd=folder, check=True)
        return int(Path(folder, "out").read_text().split(",")[3])


def _levels(terms: Terms, length: int, magnons: int, is_real: bool, **blocks: int) -> int:
    from quspin.basis import spin_basis_1d
    from quspin.operators import hamiltonian

    basis = spin_basis_1d(length, Nup=magnons, **blocks)
    matrix = hamiltonian(terms, [], basis=basis, dtype=np.float64 if is_real else np.complex128, **_QUIET)
    return len(matrix.eigvalsh())


def _xxz_terms(bonds: list[tuple[int, int]], delta: float, hop: complex = 1) -> Terms:
    return [
        ["+-", [[hop / 2, *bond] for bond in bonds]],
        ["-+", [[np.conj(hop) / 2, *bond] for bond in bonds]],
        ["zz", [[delta, *bond] for bond in bonds]],
    ]


def _ring(length: int) -> list[tuple[int, int]]:
    return [(j, (j + 1) % length) for j in range(length)]


def _line(length: int) -> list[tuple[int, int]]:
    return _ring(length)[:-1]


def diagonalise(length: int, magnons: int) -> int:
    """The levels with M magnons less those with M − 1. Parity spares the sectors k > L/2."""
    terms, states = _xxz_terms(_ring(length), 1.0), 0
    for k in range(length // 2 + 1):
        is_real = 2 * k % length == 0
        more, fewer = (_levels(terms, length, flips, is_real, kblock=k) for flips in (magnons, magnons - 1))
        states += (more - fewer) * (1 if is_real else 2)
    return states


def diagonalise_twisted(length: int, magnons: int, delta: float, angle: float) -> int:
    """The twist is spread over all bonds, so that each momentum is a sector."""
    terms = _xxz_terms(_ring(length), delta, np.exp(1j * angle / length))
    return sum(_levels(terms, length, magnons, False, kblock=k) for k in range(length))


def _untwisted_blocks(length: int) -> Iterator[dict[str, int]]:
    """With momentum, parity and spin inversion. A block of 0 < k < L/2 holds k and −k, and parity −1 repeats it."""
    for k in range(length // 2 + 1):
        for inversion in (1, -1):
            for parity in (1, -1) if 2 * k % length == 0 else (1,):
                yield {"kblock": k, "pblock": parity, "zblock": inversion}


def diagonalise_xxz(length: int, delta: float) -> int:
    """At M = L/2, in real matrices."""
    terms, states = _xxz_terms(_ring(length), delta), 0
    for blocks in _untwisted_blocks(length):
        copies = 1 if 2 * blocks["kblock"] % length == 0 else 2
        states += copies * _levels(terms, length, length // 2, True, **blocks)
    return states


def diagonalise_free_ends(length: int) -> int:
    """The singlets: the levels at M = L/2 less those at M − 1, with parity and, where it exists, spin inversion."""
    terms, half = _xxz_terms(_line(length), 1.0), length // 2
    more = sum(_levels(terms, length, half, True, pblock=p, zblock=z) for p in (1, -1) for z in (1, -1))
    return more - sum(_levels(terms, length, half - 1, True, pblock=p) for p in (1, -1))


def diagonalise_fields(length: int, magnons: int, left: float, right: float) -> int:
    """Unequal fields leave no symmetry but the number of magnons."""
    terms = [*_xxz_terms(_line(length), 1.0), ["z", [[left / 2, 0], [right / 2, length - 1]]]]
    return _levels(terms, length, magnons, True)


def diagonalise_ground(length: int) -> int:
    """The vector of the ground state by Lanczos, among all words with half of the spins down."""
    from quspin.basis import spin_basis_1d
    from quspin.operators import hamiltonian

    basis = spin_basis_1d(length, Nup=length // 2)
    matrix = hamiltonian(_xxz_terms(_ring(length), 1.0), [], basis=basis, dtype=np.float64, **_QUIET)
    return matrix.eigsh(k=1, which="SA")[1].shape[1]
