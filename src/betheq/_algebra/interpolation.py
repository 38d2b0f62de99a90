"""From the values of numbers at all conjugates to integer polynomials.

f = Π (x − θ_i) and g = Σ c_i Π_{j≠i} (x − θ_j), so that c_i = g(θ_i)/f'(θ_i).
"""

from collections.abc import Callable
from itertools import accumulate, islice
from operator import mul
from typing import Any

from flint import acb_mat, acb_poly, arb, arb_mat, arb_poly, fmpz, fmpz_poly, nmod_mat, nmod_poly

from .._balls import Ball, BallPoly, precision, with_rising_precision

_BLOCK = 8  # rows that are cheaper in one matrix product than in a tree
_MANY_SECTORS = 12  # from here on, a tree of products is cheaper than a cofactor for each sector
Row = list[Ball]  # θ, then the numbers c, at one conjugate


class TooCoarseError(ArithmeticError):
    """A ball is too wide to name one integer."""


class NotIntegralError(ArithmeticError):
    """A narrow ball holds no integer."""


class Conjugates:
    """Rows for a set of conjugates, in sectors. θ and the numbers c must be algebraic integers.

    The Galois group must permute the sectors as it permutes the distinct, conjugate algebraic integers
    η = generators(). Then Σ η^j f_sector has integer coefficients, whose height is that of one sector,
    so the rows need only 1/len(sectors) of the bits of f.
    """

    def __init__(self, sectors: list[list[Row]], generators: Callable[[], list[arb]]) -> None:
        parts = [_tree(rows) for rows in sectors]
        self._generators, self._minimal = generators, _round(arb_poly.from_roots(generators()))
        mixed = _mix(_vandermonde(generators()), parts) if len(parts) > 1 else parts
        self._traces = [[_round(p) for p in sums] for sums in mixed]
        self.polynomials = self._polynomials()

    def _polynomials(self) -> list[fmpz_poly]:
        """f and each g: g = Σ g_sector·f/f_sector, and the same sum for f gives f once for each sector."""
        traces = self._traces
        if len(traces) == 1:
            return traces[0]
        if len(traces) >= _MANY_SECTORS:
            return self._product_of_sectors()
        cofactors, discriminant = self._cofactors()
        sums = [sum((t * h for t, h in zip(column, cofactors)), fmpz_poly()) for column in zip(*traces)]
        results = [divmod(p, fmpz_poly([discriminant * (1 if n else len(traces))])) for n, p in enumerate(sums)]
        if any(rest for _, rest in results):
            raise NotIntegralError
        return [p for p, _ in results]

    def _product_of_sectors(self) -> list[fmpz_poly]:
        """The traces are exact, so they give each sector's polynomials in all the bits that the product needs."""
        count, plain_sums = len(self._traces), self._traces[0]
        bits = count * plain_sums[0].height_bits() + max(p.height_bits() for p in plain_sums) + 16 * count + 64
        while True:
            with precision(bits):
                try:
                    unmix = _inverse_vandermonde(self._generators())
                    parts = _mix(unmix, [list(map(arb_poly, sums)) for sums in self._traces])
                    return list(map(_round, _product(parts)))
                except TooCoarseError:
                    bits += bits // 2

    def _cofactors(self) -> tuple[list[fmpz_poly], fmpz]:
        """The integer polynomials H_j with f/f_sector = Σ η^j H_j/D, and the discriminant D of the η."""
        count = len(self._traces)

        def cofactors_in(bits: int) -> tuple[list[fmpz_poly], fmpz] | None:
            with precision(bits):
                try:
                    matrix = _vandermonde(self._generators())
                    unmix, discriminant = matrix.inv(), _round(arb_poly([matrix.det() ** 2]))[0]
                    factors = [f for (f,) in _mix(unmix, [[arb_poly(sums[0])] for sums in self._traces])]
                    before, after = (
                        list(accumulate(fs[:-1], mul, initial=arb_poly([1]))) for fs in (factors, factors[::-1])
                    )
                    others = [[x * y] for x, y in zip(before, after[::-1])]
                    return [_round(h) for (h,) in _mix(unmix.transpose() * discriminant, others)], discriminant
                except (TooCoarseError, ZeroDivisionError):
                    return None

        height = max(sums[0].height_bits() for sums in self._traces)
        return with_rising_precision(cofactors_in, (count - 1) * height + 4 * count**2 + 64)

    def proved_irreducible(self, stride: int) -> bool:
        """A quick proof for square-free f, from a few primes ≡ 1 mod stride; False proves nothing.

        A factor of f takes the same number of roots from each sector. Modulo a prime that splits the η,
        that number is a sum of degrees of factors of each f_sector.
        """
        size = self._traces[0][0].degree()
        primes = (p for p in range(stride + 1, 10**6, stride) if fmpz(p).is_prime())
        possible = (1 << size) - 2  # bit n: a proper factor may take n roots
        for prime in islice(primes, 2 + 16 // len(self._traces)):
            for sector in self.sectors_modulo(prime):
                reachable = 1
                for factor, power in sector.factor()[1]:
                    for _ in range(power):
                        reachable |= reachable << factor.degree()
                if not (possible := possible & reachable):
                    return True
        return False

    def sectors_modulo(self, prime: int) -> list[Any]:
        """Each f_sector modulo the prime; none unless the η are distinct residues."""
        count = len(self._traces)
        etas = [eta for eta, _ in nmod_poly(self._minimal, prime).roots()]
        if len(etas) < count:
            return []
        unmix = nmod_mat([[eta**j for eta in etas] for j in range(count)], prime).inv()
        residues = [nmod_poly(sums[0], prime) for sums in self._traces]
        return [sum(p * x for p, x in zip(residues, row)) for row in unmix.tolist()]


def _vandermonde(values: list[arb]) -> arb_mat:
    rows = [[arb(1)] * len(values)]
    for _ in values[1:]:
        rows.append([x * y for x, y in zip(rows[-1], values)])
    return arb_mat(rows)


def _inverse_vandermonde(values: list[arb]) -> arb_mat:
    """Its rows are Lagrange's polynomials, which cost far less than elimination."""
    whole, rows = arb_poly.from_roots(values), []
    for value in values:
        cofactor = divmod(whole, arb_poly([-value, 1]))[0]
        rows.append((cofactor * (1 / cofactor(value))).coeffs())
    return arb_mat(rows)


def _mix(matrix: arb_mat, parts: list[list[BallPoly]]) -> list[list[BallPoly]]:
    return [
        [sum((part[n] * x for x, part in zip(row, parts)), arb_poly()) for n in range(len(parts[0]))]
        for row in matrix.tolist()
    ]


def _block(rows: list[Row]) -> list[BallPoly]:
    is_real = isinstance(rows[0][0], arb)
    poly: Any = arb_poly if is_real else acb_poly
    matrix: Any = arb_mat if is_real else acb_mat
    thetas = [row[0] for row in rows]
    if len(rows[0]) == 1:
        return [poly.from_roots(thetas)]
    cofactors = matrix([poly.from_roots(thetas[:i] + thetas[i + 1 :]).coeffs() for i in range(len(rows))])
    sums = matrix([row[1:] for row in rows]).transpose() * cofactors
    return [poly.from_roots(thetas), *map(poly, sums.tolist())]


def _tree(rows: list[Row]) -> list[BallPoly]:
    """f and each g."""
    if len(rows) <= _BLOCK:
        return _block(rows)
    return _union(_tree(rows[: len(rows) // 2]), _tree(rows[len(rows) // 2 :]))


def _product(parts: list[list[BallPoly]]) -> list[BallPoly]:
    if len(parts) == 1:
        return parts[0]
    return _union(_product(parts[: len(parts) // 2]), _product(parts[len(parts) // 2 :]))


def _union(first: list[BallPoly], second: list[BallPoly]) -> list[BallPoly]:
    """f and each g of two sets of rows together."""
    (f1, *g1), (f2, *g2) = first, second
    return [f1 * f2, *(x * f2 + y * f1 for x, y in zip(g1, g2))]


def _round(p: BallPoly) -> fmpz_poly:
    coefficients = p.coeffs()
    if not all(c.is_finite() and c.rad() < 2.0**-16 for c in coefficients):
        raise TooCoarseError
    integers = [c.unique_fmpz() for c in coefficients]
    if any(n is None for n in integers):
        raise NotIntegralError
    return fmpz_poly(integers)
