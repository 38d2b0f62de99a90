"""Explicit matrices, in NumPy alone. Nothing here is shared with the solver."""

from functools import cache, reduce
from itertools import pairwise, product

import numpy as np


def partitions(size, widest=None):
    if size == 0:
        yield ()
    for first in range(min(size, widest or size), 0, -1):
        for rest in partitions(size - first, first):
            yield (first, *rest)


def diagrams(lengths):
    return [diagram for length in lengths for diagram in partitions(length)]


def conjugate(diagram):
    return tuple(sum(row > s for row in diagram) for s in range(diagram[0]))


def fillings(diagram):
    """Standard tableaux, each as the list of the boxes of 1, 2, ..."""
    if not any(diagram):
        return [()]
    corners = [a for a, row in enumerate(diagram) if row > (*diagram, 0)[a + 1]]
    return [
        (*rest, (a, diagram[a] - 1))
        for a in corners
        for rest in fillings((*diagram[:a], diagram[a] - 1, *diagram[a + 1 :]))
    ]


def joint_spectrum(hamiltonian, shift, length):
    """Sorted pairs (k, E) of two commuting matrices."""
    pairs = []
    powers = [np.linalg.matrix_power(shift, n) for n in range(length)]
    for k in range(length):
        projector = sum(np.exp(-2j * np.pi * k * n / length) * powers[n] for n in range(length)) / length
        weights, vectors = np.linalg.eigh(projector)
        basis = vectors[:, weights > 0.5]
        pairs += [(k, energy) for energy in np.linalg.eigvalsh(basis.conj().T @ hamiltonian @ basis)]
    return pairs


def permutation_spectrum(diagram):
    """H = Σ (1 − P) in Young's orthogonal form of the symmetric group."""
    length, basis = sum(diagram), {filling: n for n, filling in enumerate(fillings(diagram))}
    one, swaps = np.eye(len(basis)), []
    for n in range(length - 1):
        swaps.append(np.zeros_like(one))
        for filling, index in basis.items():
            (a, s), (b, t) = filling[n : n + 2]
            inverse_distance = 1 / (t - b - s + a)
            swaps[-1][index, index] = inverse_distance
            if (other := basis.get((*filling[:n], (b, t), (a, s), *filling[n + 2 :]))) is not None:
                swaps[-1][index, other] = np.sqrt(1 - inverse_distance**2)
    shift = reduce(np.matmul, swaps, one)
    closing = [shift.T @ swaps[0] @ shift] if swaps else [one]
    return joint_spectrum(sum(one - swap for swap in swaps + closing), shift, length)


def graded_hamiltonian(length, n, m, particles=None):
    """The integer matrix Σ (1 − P) with the graded permutation; the last m states of a site are fermions."""
    words = list(product(range(n + m), repeat=length))
    words = [w for w in words if particles is None or all(w.count(x) == c for x, c in enumerate(particles))]
    index, matrix = {word: i for i, word in enumerate(words)}, length * np.eye(len(words), dtype=np.int64)
    for word, (i, j) in product(words, [*pairwise(range(length)), (0, length - 1)]):
        swapped = list(word)
        swapped[i], swapped[j] = word[j], word[i]
        x, y, between = word[i] >= n, word[j] >= n, sum(letter >= n for letter in word[i + 1 : j])
        matrix[index[tuple(swapped)], index[word]] -= (-1) ** (x * y + (x + y) * between)
    return matrix


def _null_space(matrix):
    weights, vectors = np.linalg.eigh(matrix.T @ matrix)
    return vectors[:, weights < 1e-9]


def _on_site(operator, site, sizes):
    return reduce(np.kron, [operator if n == site else np.eye(size) for n, size in enumerate(sizes)])


def _total(sites):
    sizes, rank = [site.shape[-1] for site in sites], range(len(sites[0]))
    return np.array([[sum(_on_site(site[a, b], n, sizes) for n, site in enumerate(sites)) for b in rank] for a in rank])


def _highest_weights(generators, diagram):
    """An orthonormal basis of the highest-weight vectors of this weight."""
    rank = len(generators)
    weight = (*diagram, *[0] * rank)
    inside = np.all([np.isclose(np.diag(generators[a, a]), weight[a]) for a in range(rank)], axis=0)
    raising = np.vstack([generators[a, a + 1][:, inside] for a in range(rank - 1)])
    return np.eye(len(inside))[:, inside] @ _null_space(raising)


@cache
def representation(diagram, rank):
    """The generators E[a,b] of gl(rank) on this diagram, in a basis of weight vectors."""
    fundamental = np.eye(rank * rank).reshape(rank, rank, rank, rank)
    generators = _total([fundamental] * sum(diagram))
    basis = [_highest_weights(generators, diagram)[:, 0]]
    for vector in basis:
        for a in range(rank - 1):
            lowered = generators[a + 1, a] @ vector
            lowered -= sum(known * (known @ lowered) for known in basis)
            if np.linalg.norm(lowered) > 1e-8:
                basis.append(lowered / np.linalg.norm(lowered))
    return np.array(basis) @ generators @ np.array(basis).T


def transfer_eigenvalues(diagram, sites, thetas, u):
    matrix, rank = transfer_matrix(diagram, sites, thetas, u)
    return np.linalg.eigvals(matrix), rank


def transfer_matrix(diagram, sites, thetas, u):
    """tr Π (u − θ' − iP) with θ' = θ − i(μ_1 − μ'_1)/2, on the multiplets of the diagram; and the rank."""
    rank = max(2, len(diagram))
    matrices = [representation(site, rank) for site in sites]
    monodromy = np.eye(rank).reshape(rank, rank, 1, 1)
    for site, generators, theta in zip(sites, matrices, thetas):
        scalar = np.multiply.outer(np.eye(rank), np.eye(generators.shape[-1]))
        lax = (u - theta + 0.5j * (site[0] - len(site))) * scalar - 1j * generators.transpose(1, 0, 2, 3)
        size = monodromy.shape[-1] * lax.shape[-1]
        monodromy = np.einsum("abij,bckl->acikjl", monodromy, lax).reshape(rank, rank, size, size)
    basis = _highest_weights(_total(matrices), diagram)
    return basis.T @ np.trace(monodromy) @ basis, rank


def site_spectrum(diagram, site, length, rank):
    """For rows of S boxes the n-th two-site level is Σ 2/(S − m), m < n; for columns it is 2 h(n)."""
    generators = representation(site, rank)
    size = generators.shape[-1]
    values, vectors = np.linalg.eigh(
        sum(np.kron(generators[a, b], generators[b, a]) for a, b in np.ndindex(rank, rank))
    )
    steps = [sorted(set(values.round()), reverse=True).index(value) for value in values.round()]
    levels = [sum(2 / (site[0] - m if len(site) == 1 else m + 1) for m in range(n)) for n in steps]
    basis = _highest_weights(_total([generators] * length), diagram)
    turned = basis.reshape(size, -1, basis.shape[1]).transpose(1, 0, 2).reshape(basis.shape)
    shift = basis.T @ turned
    bond = basis.T @ ((vectors * levels) @ vectors.T @ basis.reshape(size * size, -1)).reshape(basis.shape)
    powers = [np.linalg.matrix_power(shift, n) for n in range(length)]
    return joint_spectrum(sum(power @ bond @ power.T for power in powers), shift, length)


def sl2_spectrum(length, spin):
    """The harmonic action on all states with `spin` derivatives, primaries and descendants."""
    words = [word for word in product(range(spin + 1), repeat=length) if sum(word) == spin]
    index = {word: n for n, word in enumerate(words)}
    bond, shift = np.zeros((2, len(words), len(words)))
    for word in words:
        m, n, *rest = word
        shift[index[(n, *rest, m)], index[word]] = 1
        for k in range(m + n + 1):
            harmonic = sum(1 / j for j in (*range(1, m + 1), *range(1, n + 1)))
            bond[index[(k, m + n - k, *rest)], index[word]] = harmonic if k == m else -1 / abs(m - k)
    powers = [np.linalg.matrix_power(shift, n) for n in range(length)]
    return joint_spectrum(sum(power @ bond @ power.T for power in powers), shift, length)
