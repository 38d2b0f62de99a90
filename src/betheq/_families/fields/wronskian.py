"""The open SU(2) chain with a field on each end, as a pair of polynomials in y = u².

The twist is g = (1 − i h_1 u)(1 − i h_L u), and the weight is y: W = (g P⁺Q⁻ − ḡ P⁻Q⁺)/2iu.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from math import comb, lcm, prod

from flint import fmpq

from ..._algebra.polynomials import Poly, add, multiply
from ..._algebra.rings import Complex, ComplexRing, Element, Ring
from ..._balls import rational
from ..._systems.pair.model import Bilinear, Halves, Pair, PairModel, Place, Side, decades, near_singular_root


@dataclass(frozen=True)
class EndFields(PairModel):
    """At a resonance the detour starts at a weaker h_L, half the way to the next resonance."""

    first: Fraction
    last: Fraction

    @property
    def parameters(self) -> list[Fraction]:
        return [self.first, self.last]

    def _leading(self, n: int) -> Fraction:
        """The leading coefficient of W(y^(b + n), y^b)."""
        return -(self.first + self.last + n * self.first * self.last)

    @property
    def resonant_integers(self) -> list[int]:
        if not (self.first and self.last):
            return []
        n = -1 / self.first - 1 / self.last
        return [int(n)] if n.denominator == 1 and -self.magnons <= n <= self.length - self.magnons else []

    @property
    def cancelled_digits(self) -> float:
        """Strong fields bind magnons at both ends, weak ones put roots far out, and so does a near resonance."""
        if not (self.first and self.last):
            return 0
        weaker, stronger = sorted(map(decades, (self.first, self.last)))
        resonant = -1 / self.first - 1 / self.last
        gap = resonant - min(max(round(resonant), -self.magnons), self.length - self.magnons)
        of_strong, of_weak = weaker * self.length * self.magnons / 5, -stronger * self.length / 4
        return max(0, of_strong, of_weak, -decades(gap) if gap else 0)

    @property
    def splitting_digits(self) -> int:
        """A bound magnon tunnels from end to end with an amplitude of about |h − 1|^−L."""
        weaker = min(abs(self.first - 1), abs(self.last - 1))
        return int(self.length * decades(weaker)) if weaker > 1 and self.magnons else 0

    @property
    def _last_at_start(self) -> Fraction:
        return self.last / (1 + abs(self.last) / 2) if self.resonant_integers else self.last

    def root_enters_from_below(self, site: int) -> bool:
        """Whether the first root of Q comes from y = −∞, if it arrives with this site."""
        start = replace(self, last=self._last_at_start)
        return start._leading(site - 1) * start._leading(site - 2) < 0

    def bilinear(self, ring: Ring, chart: fmpq, to_go: Element) -> Bilinear:
        share = ring.number(to_go) if isinstance(to_go, fmpq) else to_go
        first = ring.number(rational(self.first))
        last = ring.number(rational(self.last)) + share * ring.scalar(rational(self._last_at_start - self.last))

        def shifted_power(degree: int, n: int) -> Halves:
            return _shifted_power(n).as_scalars(ring)

        twist = Halves([ring.one, -(first * last)], [-(first + last)])
        return Bilinear(ring, shifted_power, twist, [ring.zero, ring.one])

    def arrival(self, site: int) -> fmpq:
        return fmpq(site, 3)

    def moved(self, ring: ComplexRing, place: Place, sign: int) -> Place:
        return Place(add(ring, place.top, [ring.number(fmpq(0), fmpq(sign, 2))]), place.bottom)

    def in_chart(self, ring: ComplexRing, place: Place) -> Place:
        return Place(multiply(ring, place.top, place.top), place.bottom)

    def side(self, ring: ComplexRing, place: Place, sign: int) -> Side:
        """g⁺g⁻ and g⁻u⁺, or their conjugates."""

        def g(u: Poly) -> Poly:
            slopes = (ring.number(fmpq(0), -sign * rational(field)) for field in (self.first, self.last))
            first, last = (add(ring, [ring.one], multiply(ring, [slope], u)) for slope in slopes)
            return multiply(ring, first, last)

        ahead, behind = self.moved(ring, place, sign).top, self.moved(ring, place, -sign).top
        return Side(multiply(ring, g(ahead), g(behind)), multiply(ring, g(behind), ahead))

    def transfer(self, ring: ComplexRing, pair: Pair) -> Poly:
        """The T of Baxter's equation, which is real and odd."""
        quotient = self.baxter_quotient(ring, pair, Place([ring.zero, ring.one], [ring.one]))
        degree = 2 * self.length + (3 if self.first and self.last else 1)
        return [ring.real(c.re) if n % 2 else ring.zero for n, c in enumerate(quotient[: degree + 1])]

    def level(self, ring: ComplexRing, pair: Pair) -> tuple[Element, list[Complex]]:
        """E = (2L + 1 + h_1 + h_L − iT′/T)/2 at i/2, where |T| = 1."""
        base = ring.base
        value, slope = self.baxter_quotient(ring, pair, near_singular_root(ring), 2)
        constant = base.number(rational(2 * self.length + 1 + self.first + self.last))
        return (constant + (slope * value.conjugate()).im) * base.scalar(fmpq(1, 2)), []

    def shown(self, ring: Ring, form: Poly) -> Poly:
        """As an even polynomial in u."""
        return [c for coefficient in form for c in (ring.zero, coefficient)][1:]

    @property
    def is_rational(self) -> bool:
        return True

    @property
    def denominator(self) -> int:
        return self.first.denominator * self.last.denominator

    def divisors(self) -> list[int]:
        leading = [self._leading(n).numerator for n in range(-self.magnons, self.length - self.magnons + 1)]
        return [*filter(None, leading), 4**self.length * self.denominator]

    def proved_denominator(self) -> int | None:
        """Baxter's equation gives the k-th coefficient of Q after a division by k times the leading term of W at
        n = L − 2M + k. That of P has n = L − 2M − k, and n = L − 2M is the leading coefficient of P itself.
        """
        if self.resonant_integers:
            return None
        excess = self.length - 2 * self.magnons

        def recursion(degree: int, sign: int) -> int:
            # In the variable 2u the equation has integer coefficients, and 64 covers the powers of 2 from that.
            return prod(int(64 * k * self.denominator * self._leading(excess + sign * k)) for k in range(1, degree + 1))

        of_q = recursion(self.magnons, 1)
        of_p = recursion(self.length - self.magnons, -1) * self._leading(excess).numerator
        return lcm(of_q, of_p, self.denominator)


@cache
def _shifted_power(n: int) -> Halves:
    """(u + i/2)^2n."""
    terms = [comb(2 * n, k) * fmpq(1, 2) ** (2 * n - k) * (-1) ** ((2 * n - k) // 2) for k in range(2 * n + 1)]
    return Halves(terms[::2], terms[1::2])
