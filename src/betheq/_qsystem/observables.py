"""Energy, momentum and the singular flag, for H = Σ (1 − P) and its relatives."""

from cmath import phase
from fractions import Fraction
from functools import lru_cache
from math import tau

from flint import acb, arb, fmpq

from .._algebra.polynomials import Poly, taylor
from .._algebra.rings import Element, Ring, ball_ring
from .._balls import Ball, inside, widen
from .._reading.numbers import Point
from .problem import DiagramProblem, carrier, site_kinds


def momentum_of(eigenvalue: acb, length: int) -> int | None:
    """The k with e^(2πik/L) in the ball, which must be narrow enough to hold no other."""
    if not eigenvalue.is_finite():
        return None
    k = round(phase(complex(eigenvalue)) * length / tau) % length
    near = widen(acb(arb(fmpq(2 * k, length))).exp_pi_i(), arb(0.5) / length)
    return k if inside(eigenvalue, near) else None


def carrier_series(problem: DiagramProblem, ring: Ring, q: Poly, terms: int) -> tuple[Poly, Poly]:
    """The Taylor coefficients x + i·y of q at iS/2, where S is the width of a site."""
    return taylor(ring, q, Fraction(0), Fraction(problem.sites[0][0], 2), terms)


def energy_fraction(problem: DiagramProblem, ring: Ring, q: Poly, order: int) -> tuple[Element, Element]:
    return energy_fraction_at(Fraction(problem.sites[0][0], 2), ring, q, order)


def energy_fraction_at(s: Fraction, ring: Ring, q: Poly, order: int) -> tuple[Element, Element]:
    """E = lim i ∂ log q(u + is)/q(u − is) as a fraction, where q has a zero of this order at is."""
    (*_, x0, x1), (*_, y0, y1) = taylor(ring, q, Fraction(0), s, order + 2)
    return ring.reduce((x1 * y0 - y1 * x0) * ring.scalar(fmpq(2))), ring.reduce(x0 * x0 + y0 * y0)


@lru_cache(maxsize=64)
def singular_points(problem: DiagramProblem) -> tuple[Point, ...]:
    """θ ± iS/2: where a momentum-carrying root makes the Bethe equations read 0/0."""
    kinds = [kind for kind in site_kinds(problem) if kind[0].count(kind[0][0]) == carrier(problem)[0]]
    return tuple(sorted({theta.shifted(sign * site[0]) for site, theta in kinds for sign in (1, -1)}))


def singular_value(ring: Ring, q: Poly, point: Point) -> Element:
    """q(point); without i in the ring, its product with the value at the conjugate point."""
    (x,), (y,) = taylor(ring, q, point.re, point.im, 1)
    return ring.reduce(x * x + y * y if ring.i is None else x + ring.i * y)


def from_carrier(problem: DiagramProblem, q: list[Ball], order: int) -> tuple[arb, int | None]:
    """Energy and momentum from the momentum-carrying q; the order of its zero at iS/2 must be known exactly."""
    ring = ball_ring(real=True)
    top, bottom = energy_fraction(problem, ring, q, order)
    (*_, x), (*_, y) = carrier_series(problem, ring, q, order + 1)
    return top / bottom, momentum_of(acb(x, y) / acb(x, -y), problem.length)
