"""Polynomials in u as lists of ring elements, lowest power first, and the shifts f^± = f(u ± i/2).

f^± = A f ± (i/2) D f, where the average A and the difference D have rational matrices.
"""

from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import zip_longest
from math import comb

from flint import fmpq, fmpq_poly

from .._balls import rational
from .._reading.numbers import Point
from .rings import Element, Ring

Poly = list[Element]
Gaussian = tuple[fmpq_poly, fmpq_poly]  # real and imaginary part of a polynomial over Q(i)


@cache
def _shift_row(m: int, first: int, terms: int) -> list[fmpq]:
    """The coefficient of u^m in A u^n (first = 0) or D u^n (first = 1), for n = m + first, m + first + 2, …"""
    return [comb(m + first + 2 * k, m) * fmpq(-1, 4) ** k for k in range(terms)]


def _shift_part(ring: Ring, f: Poly, first: int) -> Poly:
    tails = [f[m + first :: 2] for m in range(len(f) - first)]
    return [ring.combine(tail, ring.scalars(_shift_row, m, first, len(tail))) for m, tail in enumerate(tails)]


def average(ring: Ring, f: Poly) -> Poly:
    """(f^+ + f^-)/2."""
    return _shift_part(ring, f, 0)


def difference(ring: Ring, f: Poly) -> Poly:
    """(f^+ − f^-)/i."""
    return _shift_part(ring, f, 1)


@cache
def psi_power(n: int) -> tuple[fmpq, ...]:
    """The coefficients of Ψ(u^n), where D Ψ = 1 and Ψ f vanishes at 0."""
    # 1/D = Σ B_k(1/2) (i∂)^k/k! / ∂, and B_k(1/2) = (2^(1−k) − 1) B_k.
    coefficients = [fmpq(0)] * (n + 2)
    for k in range(0, n + 1, 2):
        bernoulli = (fmpq(2, 2**k) - 1) * fmpq.bernoulli(k)
        coefficients[n + 1 - k] = (-1) ** (k // 2) * comb(n + 1, k) * bernoulli / (n + 1)
    return tuple(coefficients)


@cache
def _psi_row(m: int, terms: int) -> list[fmpq]:
    """The coefficient of u^(m+1) in Ψ(u^n), for n = m, m + 2, …; the other powers give none."""
    return [psi_power(m + 2 * k)[m + 1] for k in range(terms)]


def psi(ring: Ring, f: Poly) -> Poly:
    tails = [f[m::2] for m in range(len(f))]
    return [ring.zero, *(ring.combine(tail, ring.scalars(_psi_row, m, len(tail))) for m, tail in enumerate(tails))]


def weighted_psi(ring: Ring, f: Poly, alpha: Element, inverse_beta: Element) -> Poly:
    """The g with α Dg + β Ag = f, from the highest power down."""
    g, factors = [ring.zero] * len(f), [inverse_beta, -ring.reduce(alpha * inverse_beta), -ring.one]
    for m in reversed(range(len(f))):
        odd, even = g[m + 1 :: 2], g[m::2]  # g[m] is still 0
        from_difference = ring.combine(odd, ring.scalars(_shift_row, m, 1, len(odd)))
        from_average = ring.combine(even, ring.scalars(_shift_row, m, 0, len(even)))
        g[m] = ring.reduce(ring.dot([f[m], from_difference, from_average], factors))
    return g


def add(ring: Ring, f: Poly, g: Poly) -> Poly:
    return [x + y for x, y in zip_longest(f, g, fillvalue=ring.zero)]


def subtract(ring: Ring, f: Poly, g: Poly) -> Poly:
    return [x - y for x, y in zip_longest(f, g, fillvalue=ring.zero)]


def scale(ring: Ring, f: Poly, factor: fmpq) -> Poly:
    scalar = ring.scalar(factor)
    return [x * scalar for x in f]


def negate(f: Poly) -> Poly:
    return [-x for x in f]


def sum_of_products(ring: Ring, pairs: list[tuple[Poly, Poly]], terms: int | None = None) -> Poly:
    """Σ f·g; with `terms`, only so many of its lowest coefficients."""
    size = max((len(f) + len(g) - 1 for f, g in pairs if f and g), default=0)
    return ring.convolve(pairs, size if terms is None else min(size, terms))


def multiply(ring: Ring, f: Poly, g: Poly) -> Poly:
    return sum_of_products(ring, [(f, g)])


def divide(ring: Ring, f: Poly, monic: Poly) -> tuple[Poly, Poly]:
    """Quotient and remainder."""
    degree = len(monic) - 1
    minus_lower = negate(monic[:-1])
    quotient: Poly = []  # the highest power first, until it is complete
    for top in reversed(f[degree:]):
        earlier = quotient[-1 : -degree - 1 : -1]
        quotient.append(ring.reduce(ring.dot([top, *earlier], [ring.one, *reversed(minus_lower)])))
    quotient.reverse()
    return quotient, sum_of_products(ring, [(f, [ring.one]), (quotient, minus_lower)], degree)


def normalise(ring: Ring, f: Poly, degree: int, leading: fmpq) -> Poly:
    """The monic multiple of f, whose degree and leading coefficient are known beforehand."""
    return [*scale(ring, f[:degree], 1 / leading), ring.one]


def taylor(ring: Ring, f: Poly, re: Fraction, im: Fraction, terms: int) -> tuple[Poly, Poly]:
    """The first coefficients x + i·y of f(u + re + i·im), as the lists x and y."""
    a, b = rational(re), rational(im)
    powers = [(fmpq(1), fmpq(0))]
    for _ in f[1:]:
        x, y = powers[-1]
        powers.append((x * a - y * b, x * b + y * a))
    real, imaginary = [], []
    for m in range(terms):
        factors = [(comb(n, m) * x, comb(n, m) * y) for n, (x, y) in zip(range(m, len(f)), powers)]
        real.append(ring.combine(f[m:], [ring.scalar(x) for x, _ in factors]))
        imaginary.append(ring.combine(f[m:], [ring.scalar(y) for _, y in factors]))
    return real, imaginary


def gaussian_product(roots: Counter[Point]) -> Gaussian:
    """Π (u − re − i·im) over pairs (re, im) of fractions."""
    x, y = fmpq_poly([1]), fmpq_poly([])
    for re, im in roots.elements():
        linear, constant = fmpq_poly([-rational(re), 1]), -rational(im)
        x, y = x * linear - y * constant, y * linear + x * constant
    return x, y


def embed(ring: Ring, f: Gaussian) -> Poly:
    return [ring.number(x, y) for x, y in zip_longest(f[0].coeffs(), f[1].coeffs(), fillvalue=fmpq(0))]


def laplace_terms(ring: Ring, matrix: list[list[Poly]], terms: int | None = None) -> list[tuple[Poly, Poly]]:
    """The signed entries of the first row with their minors: the determinant is the sum of their products.

    There is no division, and each set of columns has its minor found once.
    """
    size = len(matrix)

    @cache
    def minor(columns: tuple[int, ...]) -> Poly:
        if len(columns) < 2:
            return matrix[-1][columns[0]] if columns else [ring.one]
        return sum_of_products(ring, expansion(columns), terms)

    @cache
    def negated(row: int, column: int) -> Poly:
        return negate(matrix[row][column])

    def expansion(columns: tuple[int, ...]) -> list[tuple[Poly, Poly]]:
        row = size - len(columns)
        pairs = []
        for place, column in enumerate(columns):
            entry = negated(row, column) if place % 2 else matrix[row][column]
            pairs.append((entry, minor(columns[:place] + columns[place + 1 :])))
        return pairs

    return expansion(tuple(range(size)))


def determinant(ring: Ring, matrix: list[list[Poly]], terms: int | None = None) -> Poly:
    """With `terms`, only so many of its lowest coefficients."""
    return sum_of_products(ring, laplace_terms(ring, matrix, terms), terms)


def monomial(ring: Ring, exponent: int) -> Poly:
    """u^exponent."""
    return [*[ring.zero] * exponent, ring.one]
