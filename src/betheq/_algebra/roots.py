"""Certified roots: of a polynomial with ball coefficients, and one root of an integer polynomial."""

from math import tau
from typing import Any

from flint import acb, acb_poly, arb, arb_poly, ctx, fmpz_poly

from .._balls import Ball, inside, precision, widen
from .._errors import ComputationError
from .real_roots import isolate_real_roots


def enclose_roots(coefficients: list[Ball]) -> list[acb] | None:
    """Balls around all roots of a monic polynomial, repeated by multiplicity; None if precision is short.

    With W_k = p(z_k)/Π (z_k − z_j), the discs of radius n|W_k| around any distinct z_k hold all
    roots, and m discs that are joined hold m of them (Braess and Hadeler). So multiple roots are
    enclosed too, with fewer digits.
    """
    n, p = len(coefficients) - 1, acb_poly(coefficients)
    if n == 0:
        return []
    centres = _approximate_roots(coefficients)
    discs = []
    for k, z in enumerate(centres):
        weierstrass = p(z)
        for other in centres[:k] + centres[k + 1 :]:
            weierstrass /= z - other
        discs.append(widen(z, (n * weierstrass).abs_upper()))
    if not all(disc.is_finite() for disc in discs):
        return None
    joined: list[tuple[acb, int]] = []
    for disc in discs:
        count = 1
        while touching := [part for part in joined if part[0].overlaps(disc)]:
            joined = [part for part in joined if not any(part is other for other in touching)]
            for other, members in touching:
                disc, count = disc.union(other), count + members
        joined.append((disc, count))
    roots = []
    for disc, count in joined:
        # A single root of a real polynomial is real if its conjugate can be no other root.
        mirror = acb(disc.real, disc.imag.neg(exact=True))
        alone = count == 1 and [other is disc for other, _ in joined if other.overlaps(mirror)] == [True]
        roots += [acb(disc.real) if alone and isinstance(coefficients[-1], arb) else disc] * count
    return sort_roots(roots)


def _approximate_roots(coefficients: list[Ball]) -> list[acb]:
    unit = arb((1, -ctx.prec))
    # The nudge splits a multiple root about as widely as the radii of the coefficients blur it.
    nudge = acb(3, 1) * (256 * unit * (unit + coefficients[0].abs_upper()) + max(c.rad() for c in coefficients))
    nudged = [c.mid() for c in (coefficients[0] + nudge, *coefficients[1:])]
    try:
        found: list[Any] = acb_poly(nudged).roots(tol=unit, maxprec=4 * ctx.prec)
    except ValueError:  # FLINT gives up on clusters, where convergence is only linear
        found = _aberth(acb_poly(nudged), unit)
    return [z.mid() for z in found]


def _aberth(p: acb_poly, tolerance: arb) -> list[acb]:
    n, slope = p.degree(), p.derivative()
    z = [(p.root_bound() * acb(0, 0.4 + tau * k / n).exp()).mid() for k in range(n)]
    with precision(2 * ctx.prec):
        for _ in range(ctx.prec):
            moved = False
            for k in range(n):
                value = p(z[k]).mid()
                step = (value / (slope(z[k]) - value * sum(1 / (z[k] - w) for w in z[:k] + z[k + 1 :]))).mid()
                if step.is_finite():
                    z[k], moved = (z[k] - step).mid(), moved or step.abs_upper() > tolerance
            if not moved:
                break
    return z


def real_where_proved(roots: list[acb]) -> list[acb]:
    """Takes balls around all roots of a real polynomial. A root is real if its conjugate can be no other root."""
    sharpened = list(roots)
    for index, root in enumerate(roots):
        if root.imag.contains(0):
            mirror = acb(root.real, root.imag.neg(exact=True))
            if sum(map(mirror.overlaps, roots)) == 1:
                sharpened[index] = acb(root.real)
    return sharpened


def sort_roots(roots: list[acb]) -> list[acb]:
    return sorted(roots, key=root_order)


def root_order(z: acb) -> tuple[float, float]:
    return round(float(z.real), 11), round(float(z.imag), 11)


def isolate_roots(f: fmpz_poly, bits: int) -> list[Ball]:
    """All roots of a square-free integer polynomial; the real ones as arb."""
    if f.degree() > 20 and (real := isolate_real_roots(f, bits)):
        return real
    with precision(bits):
        roots: list[Any] = f.complex_roots()
    return [z.real if z.imag.is_zero() else z for z, _ in roots]


def irreducible_factors(f: fmpz_poly) -> list[fmpz_poly]:
    """Each once, by degree."""
    return sorted((factor for factor, _ in f.factor()[1]), key=lambda p: (p.degree(), p.coeffs()))


def refine_root(f: fmpz_poly, ball: Ball, bits: int) -> tuple[Ball, int]:
    """A root of f inside the ball, proved by interval Newton, and a working precision.

    In that precision g(θ)/f'(θ) keeps about `bits` bits, although both nearly cancel.
    """
    kind: Any = acb_poly if isinstance(ball, acb) else arb_poly
    with precision(f.height_bits() + 64):  # the conversion rounds
        p, slope = kind(f), kind(f.derivative())
    x = ball.mid()
    with precision(64):
        size = arb_poly([abs(c) for c in f.coeffs()])(1 + x.abs_upper()) * f.degree() ** 2
    with precision(_log2(size) + 64):
        lost = max(0, _log2(size) - _log2(slope(x))) + 16
    goal = max(bits + lost, *(16 - _log2(part.rad()) for part in (ball.real, ball.imag)))
    reached = max(16, -_log2(ball.rad()))
    for _ in range(goal.bit_length() + 8):
        reached = min(2 * reached, goal + 16)
        with precision(reached + lost + abs(_log2(1 + x.abs_upper())) + 16):
            box = widen(x, arb((1, -goal)))
            value = p(x)
            if reached > goal and inside(x - value / slope(box), box):
                if inside(box, ball):
                    return box, ctx.prec
                break
            x = (x - value / slope(x)).mid()
    raise ComputationError("a state's θ is not a root of its orbit's polynomial")


def _log2(x: Ball) -> int:
    size = x.abs_upper()
    if not size.is_finite() or size.is_zero():
        return 0
    mantissa, exponent = size.man_exp()
    return int(mantissa.bit_length() + exponent)
