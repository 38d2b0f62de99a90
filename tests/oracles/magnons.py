"""Two flipped spins on a long ring, in NumPy alone. Nothing here is shared with the solver."""

import numpy as np


def two_magnon_levels(length, k):
    """The highest weights of H = Σ (1 − P) with two spins down at momentum k, in the basis of their distance."""
    turn = np.exp(2j * np.pi * k / length)
    distances = np.arange(1, length)
    # ψ(x, x + r) = turn^x f(r), and the ring demands f(L − r) = turn^(−r) f(r).
    hopping = np.diag(np.full(length - 2, -1 - turn), -1)
    neighbours = 1 * (distances == 1) + 1 * (distances == length - 1)
    hamiltonian = np.diag(4.0 - 2 * neighbours) + hopping + hopping.conj().T
    exchange = np.diag(turn**distances)[:, ::-1]
    signs, vectors = np.linalg.eigh(exchange)
    basis = vectors[:, signs > 0]
    levels = np.linalg.eigvalsh(basis.conj().T @ hamiltonian @ basis)
    descendant = np.argmin(np.abs(levels - (2 - 2 * turn.real)))
    return np.delete(levels, descendant)
