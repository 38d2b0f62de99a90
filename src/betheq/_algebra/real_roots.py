"""All roots of an integer polynomial whose roots are real. FLINT's general routine takes minutes at degree 700."""

from itertools import pairwise

import numpy as np
from flint import arb, arb_poly, fmpz_poly

from .._balls import precision


def isolate_real_roots(f: fmpz_poly, bits: int) -> list[arb] | None:
    """deg f disjoint balls of radius about 2^−bits, each with a change of sign; None proves nothing."""
    first = f.height_bits() + 4 * f.degree() + 2 * bits
    for working in (first, 3 * first):
        with precision(working):
            p, slope = arb_poly(f), arb_poly(f.derivative())
            balls = [_polish(p, slope, guess, bits) for guess in _eigenvalues(p, slope)]
            ends = [end for ball in balls for end in (ball.lower(), ball.upper())]
            if len(balls) == f.degree() and all(x < y for x, y in pairwise(ends)):
                signs = list(map(p, ends))
                if all(x * y < 0 for x, y in zip(signs[::2], signs[1::2])):
                    return balls
    return None


def _eigenvalues(p: arb_poly, slope: arb_poly) -> list[float]:
    """Euclid's algorithm on p and p' gives a Jacobi matrix, whose eigenvalues doubles find well."""

    def monic(q: arb_poly, degree: int) -> arb_poly:
        return arb_poly([c.mid() for c in (q.truncate(degree) * (1 / q[degree])).coeffs()]) + one.left_shift(degree)

    n, one = p.degree(), arb_poly([1])
    matrix, high, low = np.zeros((n, n)), monic(p, n), monic(slope, n - 1)
    for k in reversed(range(n)):  # high = (x − a)·low − b²·next, with low of degree k
        a = (low[k - 1] if k else 0) - high[k]
        rest = low.left_shift(1) - low * a - high
        matrix[k, k] = float(a)
        if k:
            if not rest[k - 1] > 0:
                return []
            matrix[k, k - 1], high, low = float(rest[k - 1].sqrt()), low, monic(rest, k - 1)
    return list(np.linalg.eigvalsh(matrix).tolist()) if np.isfinite(matrix).all() else []


def _polish(p: arb_poly, slope: arb_poly, guess: float, bits: int) -> arb:
    x = arb(guess)
    radius = (1 + abs(x)) * arb((1, -bits))
    for _ in range(bits.bit_length()):
        step = p(x) / slope(x)
        with precision(bits + 32):  # a short x keeps the evaluations cheap
            x = (x - step).mid()
        if abs(step) < radius.sqrt() / 2**20:
            break
    return arb(x, radius)
