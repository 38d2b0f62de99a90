"""The Q-system of two polynomials, over any ring:

    π Q⁺Q⁻ + W(P, Q) = y^L        W(P, Q) = Im(z P⁺ Q⁻)/√w

P and Q are forms of degrees L − M and M in y. A model says what the shift is, and what the twist z and the weight w.
As W(pQ, Q) = W(p, 1) Q⁺Q⁻, one can trade π for a multiple of Q in P. So π is 0, unless W(p, 1) vanishes for some p
of degree L − 2M: a mild resonance. Then π has that degree, and P is its remainder modulo Q.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from itertools import zip_longest
from math import log10
from typing import NamedTuple

from flint import acb, fmpq

from ..._algebra.polynomials import Poly, monomial, multiply, negate, subtract, sum_of_products
from ..._algebra.rings import Complex, ComplexRing, Element, Ring

AT_TARGET, AT_START = fmpq(0), fmpq(1)  # the share of the detour that is still to go


class Resonance(Enum):
    """For which integers n = deg P − deg Q the leading terms of W(P, Q) cancel."""

    NONE = "none from −M to L − M"
    MILD = "only some from 0 to L − 2M"
    HARD = "some other from −M to L − M"


@dataclass(frozen=True)
class Pair:
    pi: Poly
    p: Poly
    q: Poly


class Halves(NamedTuple):
    """re + i √w im, with real polynomials in y."""

    re: Poly
    im: Poly

    def as_scalars(self, ring: Ring) -> "Halves":
        """Takes polynomials with rational coefficients into the ring."""
        nothing = ring.scalar(fmpq(0))
        re, im = ([ring.scalar(c) if c else nothing for c in part] for part in self)
        return Halves(re, im)


class Place(NamedTuple):
    """The spectral parameter top/bottom, as complex polynomials in whatever variable is expanded in."""

    top: Poly
    bottom: Poly


class Side(NamedTuple):
    """The factors that the twist gives to one term of the transfer matrix."""

    of_pair: Poly  # of P⁺⁺Q⁻⁻
    of_sites: Poly  # of (y⁺)^L Q⁻⁻ in Baxter's equation


@dataclass(frozen=True)
class Bilinear:
    """W, in one ring and at one value of the parameters."""

    ring: Ring
    shifted_power: Callable[[int, int], Halves]  # from a degree and n: y^n as a form of that degree, in scalars
    twist: Halves
    weight: Poly

    def shifted(self, form: Poly, degree: int) -> Halves:
        """Coefficients that the form lacks are 0."""
        terms = {n: c for n, c in enumerate(form) if c is not self.ring.zero}
        rows = [self.shifted_power(degree, n) for n in terms]
        nothing = self.ring.scalar(fmpq(0))

        def combined(parts: list[Poly]) -> Poly:
            return [self.ring.combine(terms.values(), column) for column in zip_longest(*parts, fillvalue=nothing)]

        return Halves(combined([row.re for row in rows]), combined([row.im for row in rows]))

    def wronskian(self, p: Poly, p_degree: int, q: Halves, pi: Poly) -> Poly:
        """π Q⁺Q⁻ + W(P, Q) = Im((z P⁺ + i√w π Q⁺) Q⁻)/√w, which takes only one long product."""
        ring, z, plus = self.ring, self.twist, self.shifted(p, p_degree)
        weighted_z, weighted_pi = (multiply(ring, self.weight, f) for f in (z.im, pi))
        minus_re = sum_of_products(ring, [(negate(z.re), plus.re), (weighted_z, plus.im), (weighted_pi, q.im)])
        im = sum_of_products(ring, [(z.re, plus.im), (z.im, plus.re), (pi, q.re)])
        return sum_of_products(ring, [(im, q.re), (minus_re, q.im)])

    def traded(self, p: Poly) -> Poly:
        """W(p, 1): the π that does the work of pQ in P."""
        return self.wronskian(p, len(p) - 1, Halves([self.ring.one], []), pi=[])[: len(p)]

    def equations(self, pair: Pair, length: int) -> Poly:
        ring, magnons = self.ring, len(pair.q) - 1
        left = self.wronskian(pair.p, length - magnons, self.shifted(pair.q, magnons), pair.pi)
        return subtract(ring, left, monomial(ring, length))[: length + 1]


def decades(x: Fraction) -> float:
    """log10 |x|, also beyond the range of doubles."""
    return log10(abs(x.numerator)) - log10(x.denominator)


def monomials(ring: Ring, degree: int, place: Place, terms: int | None = None) -> list[tuple[Poly, Poly]]:
    """top^j and bottom^(degree − j), from j = 0 on; with `terms`, only so many of their lowest coefficients."""
    tops, bottoms = [[ring.one]], [[ring.one]]
    for _ in range(degree):
        tops.append(sum_of_products(ring, [(tops[-1], place.top)], terms))
        bottoms.append(sum_of_products(ring, [(bottoms[-1], place.bottom)], terms))
    return list(zip(tops, reversed(bottoms)))


def substitute(ring: Ring, form: Poly, degree: int, place: Place) -> Poly:
    """Σ c_j top^j bottom^(degree − j)."""
    total: Poly = []
    bottoms = [ring.one]
    for c in reversed([*form, *[ring.zero] * (degree + 1 - len(form))]):
        total = sum_of_products(ring, [(total, place.top), ([c], bottoms)])
        bottoms = multiply(ring, bottoms, place.bottom)
    return total


@dataclass(frozen=True)
class PairModel(ABC):
    """A chain with at most half of its spins down.

    A chart c is the variable y/(1 − cy). Paths start at other parameters if those of the chain do not suit them,
    and reach the chain by a detour.
    """

    length: int
    magnons: int

    @property
    @abstractmethod
    def parameters(self) -> list[Fraction]: ...

    @property
    @abstractmethod
    def resonant_integers(self) -> list[int]:
        """Those n from −M to L − M for which the leading terms of W cancel. They are found exactly."""

    @property
    def resonance(self) -> Resonance:
        if not self.resonant_integers:
            return Resonance.NONE
        is_mild = all(0 <= n <= self.length - 2 * self.magnons for n in self.resonant_integers)
        return Resonance.MILD if is_mild else Resonance.HARD

    @property
    def pi_terms(self) -> int:
        return self.length - 2 * self.magnons + 1 if self.resonant_integers else 0

    def pair_at(self, ring: Ring, point: list[Element]) -> Pair:
        """A point is the coefficients of π, of P, and of the monic Q without its leading 1."""
        q_start = self.length - self.magnons + 1
        return Pair(point[: self.pi_terms], point[self.pi_terms : q_start], [*point[q_start:], ring.one])

    # The equations

    @property
    def chart(self) -> fmpq:
        """The chart in which the points are kept and the Q-functions are shown."""
        return fmpq(0)

    @property
    def growth_chart(self) -> fmpq:
        """One in which the shift keeps the degree of a polynomial, at the start of the detour."""
        return fmpq(0)

    @property
    def has_winding_roots(self) -> bool:
        """Whether real roots can pass through infinity during the detour, in every real chart."""
        return False

    @property
    def has_mirror(self) -> bool:
        """Whether Q(−y) and P(−y) solve the equations in the places of P and Q."""
        return False

    @property
    @abstractmethod
    def cancelled_digits(self) -> float:
        """About how many digits the paths lose to extreme parameters or a near resonance. It is a fit to timings."""

    @property
    def splitting_digits(self) -> int:
        """About how many digits two different solutions may have in common, where that is more than a few."""
        return 0

    @abstractmethod
    def bilinear(self, ring: Ring, chart: fmpq, to_go: Element) -> Bilinear:
        """With this share of the detour still to go: a rational, or an element of the ring."""

    @abstractmethod
    def arrival(self, site: int) -> fmpq:
        """σ: the site with this number, from 1 on, comes in along y = σ (1 − τ)/τ."""

    # The transfer matrix

    @abstractmethod
    def moved(self, ring: ComplexRing, place: Place, sign: int) -> Place:
        """Shifted by sign·i/2."""

    @abstractmethod
    def in_chart(self, ring: ComplexRing, place: Place) -> Place:
        """The variable of the forms at this place."""

    @abstractmethod
    def side(self, ring: ComplexRing, place: Place, sign: int) -> Side: ...

    @abstractmethod
    def transfer(self, ring: ComplexRing, pair: Pair) -> Poly:
        """The eigenvalue in the normalisation that users see."""

    @abstractmethod
    def level(self, ring: ComplexRing, pair: Pair) -> tuple[Element, list[Complex]]:
        """E, and e^(ip) if there is a momentum."""

    def value(self, ring: ComplexRing, form: Poly, degree: int, place: Place, terms: int | None = None) -> Poly:
        """The value of a real form at this place."""
        place = self.in_chart(ring, place)
        if terms is None:
            return substitute(ring, list(map(ring.real, form)), degree, place)
        # In a circuit the powers are constants, so that each coefficient of the form costs one product for each term.
        rows = [sum_of_products(ring, [factors], terms) for factors in monomials(ring, degree, place, terms)]
        columns = zip_longest(*rows[: len(form)], fillvalue=ring.zero)
        return [ring.reduce(ring.combine(column, form)) for column in columns]

    def baxter_quotient(self, ring: ComplexRing, pair: Pair, place: Place, terms: int | None = None) -> Poly:
        """T = (z² P⁺⁺Q⁻⁻ − z̄² P⁻⁻Q⁺⁺)/2i + (z π⁺ + z̄ π⁻) Q⁺⁺Q⁻⁻. It needs no division, and so no limit."""

        def product(*factors: Poly) -> Poly:
            total = [ring.one]
            for factor in factors:
                total = sum_of_products(ring, [(total, factor)], terms)
            return total

        once = {sign: self.moved(ring, place, sign) for sign in (1, -1)}
        twice = {sign: self.moved(ring, once[sign], sign) for sign in (1, -1)}
        q = {sign: self.value(ring, pair.q, self.magnons, twice[sign], terms) for sign in (1, -1)}
        summands = []
        for sign in (1, -1):
            side = self.side(ring, place, sign)
            p = self.value(ring, pair.p, self.length - self.magnons, twice[sign], terms)
            pi = self.value(ring, pair.pi, len(pair.pi) - 1, once[sign], terms)
            summands.append((product([ring.number(fmpq(0), fmpq(-sign, 2))], side.of_pair, p), q[-sign]))
            summands.append((product(side.of_sites, pi, q[sign]), q[-sign]))
        return sum_of_products(ring, summands, terms)

    # What users see

    @property
    def notes(self) -> tuple[str, ...]:
        return ()

    @abstractmethod
    def shown(self, ring: Ring, form: Poly) -> Poly:
        """The polynomial that stands for a monic form."""

    def rapidity(self, root: acb) -> acb:
        return root

    # Exact numbers

    @property
    @abstractmethod
    def is_rational(self) -> bool: ...

    @property
    @abstractmethod
    def denominator(self) -> int:
        """Times this, the entries of the Hamiltonian are algebraic integers."""

    @abstractmethod
    def divisors(self) -> list[int]:
        """What one divides by in solving the equations from their highest power down."""

    def proved_denominator(self) -> int | None:
        """Times this, the coefficients of a point and the energy are algebraic integers. None if no bound is known."""
        return None

    def higher_charges(self, ring: ComplexRing, pair: Pair) -> list[Element]:
        """Algebraic integers that tell apart the states of one energy and momentum, where there are such states."""
        return []

    def integral_factor(self, ring: Ring, q: Poly) -> Element:
        """A number whose powers clear the denominators that the chart gives to a point."""
        return ring.one


def near_singular_root(ring: ComplexRing) -> Place:
    """i/2 + ε."""
    return Place([ring.number(fmpq(0), fmpq(1, 2)), ring.one], [ring.one])


P_GROWS, Q_GROWS = 0, 1
