"""What the Q-functions give: the energy, the momentum, the singular flag and the transfer matrix."""

from cmath import phase
from collections import Counter
from fractions import Fraction
from functools import lru_cache
from math import tau

from flint import acb, arb, fmpq

from .._algebra.polynomials import Poly, add, divide, embed, gaussian_product, multiply, scale, taylor
from .._algebra.rings import Complex, ComplexRing, Element, Ring, ball_ring
from .._balls import Ball, inside, widen
from .._reading.numbers import Point
from .problem import DiagramProblem, carrier, site_kinds
from .qq_relations import Grid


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


def transfer(grid: Grid, rank_difference: int) -> tuple[Poly, Poly]:
    """x and y with x + i·y = (N − M) φ + t, the eigenvalue of str Π (u − θ' − iP).

    θ' = θ − i(μ_1 − μ'_1)/2 on a site μ, φ = Π (u − θ'), and with Q_a = Q[a,0], f^[n] = f(u + ni/2),

        t = φ Σ_a (Q_(a−1)^[−a−1] Q_a^[2−a] / Q_(a−1)^[1−a] Q_a^[−a] − 1).
    """
    problem, ring = grid.problem, ComplexRing(grid.ring)
    corners = Counter(theta.shifted(len(site) - site[0]) for site, theta in zip(problem.sites, problem.inhomogeneities))
    phi = embed(ring, gaussian_product(corners))

    def shifted(a: int, halves: int) -> Poly:
        q = grid.q((a, 0))
        return list(map(Complex, *taylor(grid.ring, q, Fraction(0), Fraction(halves, 2), len(q))))

    rows = len(problem.diagram)
    total = scale(ring, phi, fmpq(rank_difference - rows))
    for a in range(1, rows + 1):
        # The poles cancel in the sum, so each term gives just its polynomial part.
        top = multiply(ring, phi, multiply(ring, shifted(a - 1, -a - 1), shifted(a, 2 - a)))
        total = add(ring, total, divide(ring, top, multiply(ring, shifted(a - 1, 1 - a), shifted(a, -a)))[0])
    total = total if rank_difference else total[:-1]
    return [c.re for c in total], [c.im for c in total]
