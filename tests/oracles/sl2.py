"""Explicit matrices for the sl(2) chain of spin −s. They share no code with the package."""

from functools import cache
from itertools import combinations_with_replacement

import numpy as np

from oracles import joint_spectrum


@cache
def _basis(length, magnons):
    """The occupation numbers, each with its index."""
    places = combinations_with_replacement(range(length), magnons)
    return {tuple(map(sites.count, range(length))): n for n, sites in enumerate(places)}


def _changed(word, site, change):
    return (*word[:site], word[site] + change, *word[site + 1 :])


def _amplitude(s, n):
    """Of the step between n and n + 1 magnons on a site."""
    return np.sqrt((n + 1) * (n + 2 * s))


def _lowering(s, length, magnons):
    matrix = np.zeros((len(_basis(length, magnons - 1)), len(_basis(length, magnons))))
    for word, row in _basis(length, magnons - 1).items():
        for site in range(length):
            matrix[row, _basis(length, magnons)[_changed(word, site, 1)]] = _amplitude(s, word[site])
    return matrix


def _lowest_weights(s, length, magnons):
    lowering = _lowering(s, length, magnons)
    return np.linalg.svd(lowering)[2][len(lowering) :].T


@cache
def _bond(s, magnons):
    """2(ψ(2s + n) − ψ(2s)) on the n-th multiplet of two sites, where S⁺S⁻ falls as n rises."""
    if not magnons:
        return np.zeros((1, 1))
    lowering = _lowering(s, 2, magnons)
    _, vectors = np.linalg.eigh(lowering.T @ lowering)
    energies = [sum(2 / (2 * s + j) for j in range(n)) for n in range(magnons, -1, -1)]
    return (vectors * energies) @ vectors.T


def hamiltonian_levels(s, length, magnons):
    """The pairs (k, E) of the lowest weights."""
    basis = _basis(length, magnons)
    bond, shift = np.zeros((2, len(basis), len(basis)))
    for (m, n, *rest), column in basis.items():
        shift[basis[(n, *rest, m)], column] = 1
        pairs = _basis(2, m + n)
        for pair, row in pairs.items():
            bond[basis[(*pair, *rest)], column] = _bond(s, m + n)[row, pairs[m, n]]
    powers = [np.linalg.matrix_power(shift, n) for n in range(length)]
    hamiltonian = sum(power @ bond @ power.T for power in powers)
    lowest = _lowest_weights(s, length, magnons)
    return joint_spectrum(lowest.T @ hamiltonian @ lowest, lowest.T @ shift @ lowest, length)


def transfer_eigenvalues(s, thetas, magnons, u):
    """Of tr Π [[u − θ + iSᶻ, iS⁻], [iS⁺, u − θ − iSᶻ]] on the lowest weights."""
    basis = _basis(len(thetas), magnons)
    matrix = np.zeros((len(basis), len(basis)), complex)
    for word, column in basis.items():
        for start in (1, -1):
            terms = [(start, word, 1)]
            for site, theta in enumerate(thetas):
                n, longer = word[site], []
                for sign, image, value in terms:
                    longer.append((sign, image, value * (u - theta + 1j * sign * (s + n))))
                    if sign == 1:
                        longer.append((-1, _changed(image, site, 1), value * 1j * _amplitude(s, n)))
                    elif n:
                        longer.append((1, _changed(image, site, -1), value * -1j * _amplitude(s, n - 1)))
                terms = longer
            for sign, image, value in terms:
                if sign == start:
                    matrix[basis[image], column] += value
    lowest = _lowest_weights(s, len(thetas), magnons)
    return np.linalg.eigvals(lowest.T @ matrix @ lowest)
