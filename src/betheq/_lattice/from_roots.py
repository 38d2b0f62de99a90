"""The eigenvector from the Bethe roots, for regular states and for those with just the singular pair θ ± i/2."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from flint import acb, arb

from .._balls import agree, bits_for, precision
from .._qsystem.bethe_equations import BetheLevel
from .._qsystem.rapidities import has_repeated
from .ansatz import LostDigits, bethe_vectors, steps_of
from .border import Solution
from .charges import TOLERANCE, Charges, normalised
from .lattice import Lattice, Nesting
from .words import Amplitudes

_LARGEST_STEP, _MOST_GROWTH = 2 * 10**7, 300  # in numbers, and in lengths of the finished vector
_MOST_BITS, _MOST_ROOT_DIGITS = 10_000, 1200
_MARGIN_BITS = 64  # of the errors of the roots, and of ε, below the smallest factor of a Bethe equation
Roots = list[list[acb]]  # for each level


def vector_from_roots(lattice: Lattice, state: Solution, charges: Charges) -> Amplitudes | None:
    """A unit vector that the charges accept, or None if the Bethe ansatz gives none."""
    found = _sharp_levels(lattice, state) if _is_affordable(lattice) else None
    if found is None:
        return None
    levels, root_bits = found
    roots = [_strings_first(lattice.distinct_roots(level.roots)) for level in levels]
    if list(map(len, roots)) != _root_counts(lattice):
        return None  # the roots belong to another weight of the multiplet, or one of an open chain is 0
    undefined = [u for level in levels for u, residual in zip(level.roots, level.residuals) if residual is None]
    cancelled = root_bits * lattice.words.length if undefined else 0
    spare = 128 + root_bits + 2 * lattice.words.length * sum(map(len, roots))  # each gate widens the balls
    for bits in (cancelled + spare, cancelled + 4 * spare):
        if bits <= _MOST_BITS:
            with precision(bits), suppress(LostDigits):
                variants = _regularised(lattice, roots, undefined, arb((1, -root_bits))) if undefined else [roots]
                return _first_accepted(lattice, variants, charges, bits)
    return None


def _sharp_levels(lattice: Lattice, state: Solution) -> tuple[list[BetheLevel], int] | None:
    """With enough digits for the deviations of the strings; and the bits that these need."""
    digits = 40
    while digits <= _MOST_ROOT_DIGITS:
        levels = state.refine(digits).bethe_roots(lattice.path)
        with precision(bits_for(digits) + 32):
            factors = [x for pair in zip([None, *levels], levels) for x in _factors(lattice, *pair)]
            if all(x.rad() * 2**_MARGIN_BITS < x.abs_lower() for x in factors):
                smallest = min([arb(1), *(x.abs_lower() for x in factors)])
                return levels, _MARGIN_BITS - int(float(smallest.log_base(2)))
        if any(has_repeated(level.roots) for level in levels):  # they are slow to refine, and may make a factor 0
            break
        digits *= 3
    return None


def _factors(lattice: Lattice, before: BetheLevel | None, level: BetheLevel) -> list[acb]:
    """Those of the defined Bethe equations that join a level to itself, to the one before and to the ends."""
    rapidities = lattice.rapidities()
    sources = lattice.inhomogeneities() if before is None else before.roots
    shifted = [v + sign * rapidities.half for v in sources for sign in (1, -1)]
    shifted += lattice.poles_of_ends()
    if level.kind == "bosonic":
        shifted += [v + sign * 2 * rapidities.half for v in level.roots for sign in (1, -1)]
    defined = [u for u, residual in zip(level.roots, level.residuals) if residual is not None]
    return [rapidities.s(u - v) for u in defined for v in shifted]


def _strings_first(roots: Sequence[acb]) -> list[acb]:
    """The midpoints. A string cancels the more digits, the nearer it is to the imaginary axis."""
    return sorted((u.mid() for u in roots), key=lambda u: (abs(float(u.imag)) < 1e-9, abs(float(u.real))))


def _root_counts(lattice: Lattice) -> list[int]:
    counts = [lattice.words.counts[flavour] for flavour in lattice.nesting]
    left = [sum(counts[depth:]) for depth in range(1, len(counts))]
    return [number for number in left if number]


def _is_affordable(lattice: Lattice) -> bool:
    """With more magnons than half the sites, the middle steps outgrow the vector."""
    steps = steps_of(lattice, _levels(lattice, [[acb(0)] * count for count in _root_counts(lattice)]))
    return all(step.size <= min(_LARGEST_STEP, _MOST_GROWTH * lattice.words.size) for step in steps)


def _regularised(lattice: Lattice, roots: Roots, undefined: list[acb], epsilon: arb) -> list[Roots]:
    """Two sets of roots whose Bethe vectors span the limit; none unless the singular pair is the only trouble.

    With the pair at θ + i/2 + ε + δ and θ − i/2 + ε, the vector is δ v + ε^L w to leading order.
    """
    half = lattice.rapidities().half
    for theta in lattice.inhomogeneities():
        pair = [theta + half, theta - half]
        others = [u for u in roots[0] if all(abs(u - v) > epsilon for v in pair)]
        is_the_pair = len(undefined) == 2 and all(any(agree(u, v) for u in undefined) for v in pair)
        if is_the_pair and len(others) == len(roots[0]) - 2:
            return [[[pair[0] + epsilon + split, pair[1] + epsilon, *others], *roots[1:]] for split in (0, epsilon)]
    return []


def _first_accepted(lattice: Lattice, variants: list[Roots], charges: Charges, bits: int) -> Amplitudes | None:
    plans = [steps_of(lattice, _levels(lattice, roots)) for roots in variants]
    vector = None
    for vectors in zip(*(bethe_vectors(lattice, steps, bits) for steps in plans)):
        vector = _best_combination(list(map(normalised, vectors)), charges)
        if charges.accept(vector, TOLERANCE / 20):
            return vector
    return vector if vector is not None and charges.accept(vector) else None


def _levels(lattice: Lattice, roots: Roots) -> list[Nesting]:
    return list(map(Nesting, lattice.nesting, [lattice.inhomogeneities(), *roots], roots))


def _best_combination(vectors: list[Amplitudes], charges: Charges) -> Amplitudes:
    """The unit vector in their span with the least residual for the first two charges."""
    if len(vectors) == 1 or not np.isfinite(vectors).all():
        return vectors[0]
    basis, _ = np.linalg.qr(np.transpose(vectors))
    defects = [np.concatenate([charge.defect(column) for charge in charges.all[:2]]) for column in basis.T]
    weights = np.linalg.svd(np.transpose(defects), full_matrices=False)[2][-1].conj()
    return normalised(basis @ weights)
