"""The quotient algebra of a polynomial ideal: its dimension, multiplicities and radical."""

import operator
import secrets
from collections.abc import Sequence
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_poly, nmod, nmod_mat

from .._algebra.rings import Element, random_prime
from .msolve import PositiveDimensionError, groebner_basis

Monomial = tuple[int, ...]  # the exponents
Matrix = Any  # fmpq_mat or nmod_mat


def _times(monomial: Monomial, variable: int, power: int = 1) -> Monomial:
    return (*monomial[:variable], monomial[variable] + power, *monomial[variable + 1 :])


def _divides(divisor: Monomial, monomial: Monomial) -> bool:
    return all(map(operator.le, divisor, monomial))


def _degrevlex(monomial: Monomial) -> tuple[int, list[int]]:
    """Sorts as the Gröbner basis does: by degree, and then reverse lexicographically."""
    return sum(monomial), [-exponent for exponent in reversed(monomial)]


class Quotient:
    """K[x]/(polynomials), for K = Q or Z/prime. Raises PositiveDimensionError unless it is finite."""

    def __init__(self, polynomials: Sequence[fmpq_mpoly], prime: int = 0) -> None:
        self.prime = prime
        self.variables = range(polynomials[0].context().nvars())
        self._by_leading_term = {tuple(map(int, g.monomial(0))): g for g in groebner_basis(polynomials, prime)}
        if not all(map(self._has_leading_power, self.variables)):
            raise PositiveDimensionError
        self._staircase = self._find_staircase()
        self.dimension = len(self._staircase)

    def _has_leading_power(self, variable: int) -> bool:
        return any(sum(leading) == leading[variable] for leading in self._by_leading_term)

    def _find_staircase(self) -> dict[Monomial, int]:
        """The monomials that no leading term divides, numbered. They are a basis of the quotient."""
        staircase: dict[Monomial, int] = {}
        pending = [(0,) * len(self.variables)]
        while pending:
            monomial = pending.pop()
            if monomial in staircase or any(_divides(leading, monomial) for leading in self._by_leading_term):
                continue
            staircase[monomial] = len(staircase)
            pending += [_times(monomial, n) for n in self.variables]
        return staircase

    def _matrix(self, rows: int, entries: list[Element]) -> Matrix:
        if self.prime:
            return nmod_mat(rows, self.dimension, entries, self.prime)
        return fmpq_mat(rows, self.dimension, entries)

    def _coordinates(self, terms: dict[Monomial, fmpq]) -> list[Element]:
        """The coordinates of a polynomial whose terms lie on the staircase."""
        row: list[Element] = [0] * self.dimension
        for monomial, c in terms.items():
            row[self._staircase[monomial]] = nmod(c, self.prime) if self.prime else c
        return row

    def _reduced(self, leading_term: Monomial) -> dict[Monomial, fmpq]:
        """What it equals, by its polynomial in the Gröbner basis."""
        (_, leading), *rest = self._by_leading_term[leading_term].terms()
        return {tuple(map(int, monomial)): -c / leading for monomial, c in rest}

    def multiplications(self) -> list[Matrix]:
        """The matrix of each variable, from the normal forms of the border in increasing order (FGLM)."""
        staircase = self._staircase
        matrices = [self._matrix(self.dimension, [0] * self.dimension**2) for _ in self.variables]
        products = {_times(monomial, n) for monomial in staircase for n in self.variables}
        normal_forms: dict[Monomial, Matrix] = {}  # of the border: the products beyond the staircase
        for monomial in sorted(products, key=_degrevlex):
            if monomial in staircase:
                row = self._coordinates({monomial: fmpq(1)})
            elif monomial in self._by_leading_term:
                row = self._coordinates(self._reduced(monomial))
            else:
                n = next(n for n in self.variables if _times(monomial, n, -1) in normal_forms)
                row = (normal_forms[_times(monomial, n, -1)] * matrices[n]).entries()
            if monomial not in staircase:
                normal_forms[monomial] = self._matrix(1, row)
            for n in self.variables:
                source = staircase.get(_times(monomial, n, -1))
                if source is not None:
                    for column, value in enumerate(row):
                        matrices[n][source, column] = value
        return matrices


def random_spectrum(polynomials: Sequence[fmpq_mpoly]) -> tuple[list[int], Element]:
    """A random linear form, and its characteristic polynomial modulo a random prime.

    Unless one of them is unlucky, that has one root for each solution, with its multiplicity.
    """
    quotient = Quotient(polynomials, random_prime(31))
    form = [secrets.randbelow(quotient.prime) for _ in quotient.variables]
    first, *rest = (matrix * weight for matrix, weight in zip(quotient.multiplications(), form))
    return form, sum(rest, first).charpoly()


def count_points(polynomials: Sequence[fmpq_mpoly]) -> tuple[int, int]:
    """Distinct, and with multiplicity, modulo a random prime."""
    _, p = random_spectrum(polynomials)
    repeated = p.gcd(p.derivative())
    return p.degree() - repeated.degree(), p.degree()


def radical(polynomials: Sequence[fmpq_mpoly]) -> list[fmpq_mpoly]:
    """Equations with the same solutions, all simple: add a square-free polynomial in each variable (Seidenberg)."""
    context = polynomials[0].context()
    equations = list(polynomials)
    for x, matrix in zip(context.gens(), Quotient(polynomials).multiplications()):
        p: fmpq_poly = matrix.charpoly()
        square_free = p // p.gcd(p.derivative())
        terms = (x**power * c for power, c in enumerate(square_free.numer().coeffs()))
        equations.append(sum(terms, context.from_dict({})))
    return equations
