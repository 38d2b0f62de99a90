"""Explicit matrices of twisted and open chains, in NumPy alone. Nothing here is shared with the solver."""

from functools import cache
from itertools import pairwise, product

import numpy as np

from oracles import fillings


@cache
def words_with(particles):
    if not any(particles):
        return [()]
    fewer = {c: (*particles[:c], n - 1, *particles[c + 1 :]) for c, n in enumerate(particles) if n}
    return [(c, *rest) for c in fewer for rest in words_with(fewer[c])]


class Sector:
    """The states with these particle numbers. The flavours from `bosons` on are fermions."""

    def __init__(self, particles, bosons):
        self.particles, self.bosons, self.length = tuple(particles), bosons, sum(particles)
        self.words = words_with(self.particles)
        self.index = {word: n for n, word in enumerate(self.words)}
        self.one = np.eye(len(self.words))

    def fermions_in(self, letters):
        return sum(letter >= self.bosons for letter in letters)

    def swap(self, site):
        matrix = np.zeros_like(self.one)
        for word, n in self.index.items():
            x, y = word[site : site + 2]
            matrix[self.index[(*word[:site], y, x, *word[site + 2 :])], n] = -1 if self.fermions_in((x, y)) == 2 else 1
        return matrix

    def shift(self, eigenvalues):
        matrix = np.zeros_like(self.one, complex)
        for (first, *rest), n in self.index.items():
            sign = (-1) ** (self.fermions_in([first]) * self.fermions_in(rest))
            matrix[self.index[(*rest, first)], n] = sign * eigenvalues[first]
        return matrix

    def open_hamiltonian(self):
        return sum((self.one - self.swap(site) for site in range(self.length - 1)), 0 * self.one)

    def highest_weights(self, classes):
        """An orthonormal basis of the vectors in which no flavour can be raised to the one before it in its class."""
        gram = np.zeros_like(self.one)
        for upper, lower in (pair for flavours in classes for pair in pairwise(flavours)):
            images, is_odd = {}, self.fermions_in((upper, lower)) == 1
            for (word, n), site in product(self.index.items(), range(self.length)):
                if word[site] == lower:
                    row = images.setdefault((*word[:site], upper, *word[site + 1 :]), np.zeros(len(self.words)))
                    row[n] += (-1) ** (is_odd * self.fermions_in(word[:site]))
            raising = np.array(list(images.values())).reshape(-1, len(self.words))
            gram += raising.T @ raising
        weights, vectors = np.linalg.eigh(gram)
        return vectors[:, weights < 1e-9]

    def symmetric_classes(self, angles):
        """The occupied flavours of each twist: bosons first, and the fuller before the emptier."""
        order = sorted(np.flatnonzero(self.particles), key=lambda c: (c >= self.bosons, -self.particles[c]))
        classes = {}
        for flavour in order:
            classes.setdefault(complex(np.round(np.exp(1j * angles[flavour]), 13)), []).append(flavour)
        return list(classes.values())

    def twisted_levels(self, angles):
        """Pairs (k, E), with p = (2πk + Σ n φ)/L. The angles may be complex."""
        length, shift = self.length, self.shift(np.exp(1j * np.array(angles)))
        closing = self.one - shift @ self.swap(0) @ np.linalg.inv(shift) if length > 1 else 0
        basis = self.highest_weights(self.symmetric_classes(angles))
        hamiltonian = basis.T @ (self.open_hamiltonian() + closing) @ basis
        turn = basis.T @ shift @ basis * np.exp(-1j * np.dot(self.particles, angles) / length)
        powers = [np.eye(len(turn))]
        for _ in range(length - 1):
            powers.append(powers[-1] @ turn)
        levels = []
        for k, projector in enumerate(np.fft.fft(powers, axis=0) / length):
            vectors = np.linalg.svd(projector)[0][:, : round(np.trace(projector).real)]
            levels += [(k, energy) for energy in np.linalg.eigvals(vectors.conj().T @ hamiltonian @ vectors)]
        return levels

    def transfer(self, eigenvalues, factors):
        """str Z R R …, with R = x − iP for each (site, x) of `factors`. The auxiliary space stands before the sites."""
        matrix = np.zeros_like(self.one, complex)
        for flavour, z in enumerate(eigenvalues):
            larger = Sector([n + (c == flavour) for c, n in enumerate(self.particles)], self.bosons)
            monodromy = larger.one
            for site, x in factors:
                exchange = larger.swap(0)
                for step in range(1, site + 1):
                    exchange = larger.swap(step) @ exchange @ larger.swap(step)
                monodromy = monodromy @ (x * larger.one - 1j * exchange)
            own = [larger.index[(flavour, *word)] for word in self.words]
            matrix += (-1) ** self.fermions_in([flavour]) * z * monodromy[np.ix_(own, own)]
        return matrix


def eigenvalues_on(basis, matrix):
    return np.linalg.eigvals(basis.T @ matrix @ basis)


def free_end_energies(diagram):
    """In Young's orthogonal form of the symmetric group."""
    basis = {filling: n for n, filling in enumerate(fillings(diagram))}
    matrix = (sum(diagram) - 1) * np.eye(len(basis))
    for (filling, n), place in product(basis.items(), range(sum(diagram) - 1)):
        (a, s), (b, t) = filling[place : place + 2]
        inverse_distance = 1 / (t - b - s + a)
        matrix[n, n] -= inverse_distance
        if (other := basis.get((*filling[:place], (b, t), (a, s), *filling[place + 2 :]))) is not None:
            matrix[n, other] -= np.sqrt(1 - inverse_distance**2)
    return np.linalg.eigvalsh(matrix)
