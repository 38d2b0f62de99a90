"""Norms and Néel overlaps from the Gaudin matrix, each checked against the eigenvector.

The norm is that of Gaudin and Korepin, and the overlap that of Brockmann, De Nardis, Wouters and Caux.
Strings cancel many digits in both, so the formulas are evaluated in balls.
"""

from itertools import combinations, permutations
from math import isclose, prod

import numpy as np
from flint import acb_mat, ctx

import betheq

LENGTH, MAGNONS = 12, 6
ctx.dps = 60


def bethe_amplitude(roots, places):
    """Of the coordinate Bethe ansatz, with the magnons on these sites."""
    total = 0
    for order in permutations(roots):
        scattering = prod((u - v - 1j) / (u - v) for u, v in combinations(order, 2))
        total += scattering * prod(((u - 0.5j) / (u + 0.5j)) ** x for u, x in zip(order, places))
    return total


def squared_norm(roots, gaudin):
    scattering = prod((u - v + 1j) / (u - v) for u, v in permutations(roots, 2))
    return prod(u * u + 0.25 for u in roots) * scattering * gaudin.det()


def neel_probability(roots, pairs, gaudin):
    """|⟨↑↓↑↓…|ψ⟩|² for roots in pairs ±u. The matrix splits into an even and an odd part."""
    even = acb_mat([[gaudin[j, k] + gaudin[j, mirror] for k, mirror in pairs] for j, _ in pairs])
    odd = acb_mat([[gaudin[j, k] - gaudin[j, mirror] for k, mirror in pairs] for j, _ in pairs])
    return prod((roots[k] ** 2 + 0.25) / (16 * roots[k] ** 2) for k, _ in pairs) * even.det() / odd.det()


neel = np.arange(LENGTH) % 2
print("        E   |Bethe vector|^2   |<Neel|state>|^2")
for state in betheq.solve((LENGTH - MAGNONS, MAGNONS), exact=False, digits=50, momentum=0, workers=1):
    roots = state.roots()
    pairs = [(j, k) for j, k in combinations(range(MAGNONS), 2) if (roots[j] + roots[k]).contains(0)]
    if state.singular or 2 * len(pairs) < MAGNONS:
        continue
    gaudin, vector = state.gaudin(), state.vector()
    norm, probability = float(abs(squared_norm(roots, gaudin))), float(neel_probability(roots, pairs, gaudin).real)

    # The vector has the norm 1, so one amplitude gives the norm of the Bethe vector.
    largest = np.argmax(abs(vector.amplitudes))
    amplitude = complex(bethe_amplitude(roots, np.flatnonzero(vector.words[largest]).tolist()))
    assert isclose(norm, abs(amplitude / vector.amplitudes[largest]) ** 2, rel_tol=1e-9)
    (on_neel,) = vector.amplitudes[(vector.words == neel).all(axis=1)]
    assert isclose(probability, abs(on_neel) ** 2, rel_tol=1e-9)
    print(f"{float(state.energy):9.5f}   {norm:16.6e}   {probability:16.6e}")
print("Both formulas agree with the vectors.")
