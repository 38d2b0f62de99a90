"""The eigenvalue of the transfer matrix, from the Q[a,0]."""

from collections import Counter
from fractions import Fraction

from flint import fmpq

from .._algebra.polynomials import Poly, add, divide, embed, gaussian_product, multiply, scale, taylor
from .._algebra.rings import Complex, ComplexRing
from .qq_relations import Grid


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
