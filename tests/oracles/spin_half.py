"""Explicit spin-1/2 matrices from Pauli matrices, in NumPy alone. Nothing here is shared with the solver."""

from functools import cache, lru_cache, reduce

import numpy as np

from oracles import joint_spectrum

X, Y, Z = np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])


def _on_sites(length, first, operator):
    """An operator on neighbouring sites, from this one on."""
    return np.kron(np.kron(np.eye(2**first), operator), np.eye(2 ** (length - first) // len(operator)))


def _in_sector(matrix, magnons):
    words = [word for word in range(len(matrix)) if word.bit_count() == magnons]
    return matrix[np.ix_(words, words)]


def _bond(delta):
    return (delta * (np.eye(4) - np.kron(Z, Z)) - np.kron(X, X) - np.kron(Y, Y)).real / 2


@lru_cache(maxsize=4)
def _bonds(length, magnons, delta):
    return [_in_sector(_on_sites(length, site, _bond(delta)), magnons) for site in range(length - 1)]


def xxz_levels(length, magnons, delta, angle):
    """Sorted pairs (k, E). U moves the first spin to the end, and gives e^(iφ) if it is down."""
    if length == 1:
        return [(0, 0.0)]
    shift = np.zeros((2**length, 2**length), complex)
    for word in range(2**length):
        first, rest = divmod(word, 2 ** (length - 1))
        shift[2 * rest + first, word] = np.exp(1j * angle * first)
    shift = _in_sector(shift, magnons)
    bonds = _bonds(length, magnons, delta)
    hamiltonian = sum(bonds) + shift @ bonds[0] @ shift.conj().T
    return joint_spectrum(hamiltonian, shift * np.exp(-1j * angle * magnons / length), length)


@cache
def _free_ends(length):
    return sum((_on_sites(length, site, _bond(1)) for site in range(length - 1)), np.zeros((2**length, 2**length)))


def field_levels(length, magnons, first, last):
    down = (np.eye(2) - Z) / 2
    hamiltonian = _free_ends(length) + first * _on_sites(length, 0, down) + last * _on_sites(length, length - 1, down)
    return np.linalg.eigvalsh(_in_sector(hamiltonian, magnons))


def six_vertex_eigenvalues(length, magnons, delta, angle, x):
    """Of the twisted trace of the R-matrices with the weights a, b and c."""
    t = (1 - delta) / (1 + delta)
    a, b, c = (1 - t) * x - 1j, (1 + t) * x, -1j * np.sqrt(1 - 4 * t * x * x + 0j)
    lax = np.array([[[[a, 0], [0, b]], [[0, 0], [c, 0]]], [[[0, c], [0, 0]], [[b, 0], [0, a]]]])

    def append(monodromy, site):
        size = 2 * monodromy.shape[-1]
        return np.einsum("abij,bckl->acikjl", monodromy, site).reshape(2, 2, size, size)

    monodromy = reduce(append, [lax] * length)
    return np.linalg.eigvals(_in_sector(monodromy[0, 0] + np.exp(1j * angle) * monodromy[1, 1], magnons))
