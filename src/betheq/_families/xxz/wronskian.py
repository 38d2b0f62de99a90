"""The XXZ chain with Δ ≥ 0 as a pair of real forms in x, where a magnon has e^(ip) = (x − i/2)/(x + i/2).

With t = (1 − Δ)/(1 + Δ), the shift is x⁺ = (x + i/2)/(1 + 2itx), and the twist is z = e^(iφ/2). Both signs of t give
real equations. The shift has the fixed points x = ±1/(2√t), which are real for |Δ| < 1.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property, lru_cache, partial
from math import isqrt, log, pi, sqrt, tan

from flint import acb, arb, fmpq

from ..._algebra.circuits import Constant, Tracer
from ..._algebra.polynomials import Poly, add, multiply
from ..._algebra.rings import Complex, ComplexRing, Element, Ring
from ..._balls import precision, rational, with_rising_precision
from ..._reading.angles import Angle
from ..._systems.pair.model import Bilinear, Halves, Pair, PairModel, Place, Side, decades, monomials, substitute

# A root can lie at x = ∞, and at simple numbers such as 0 and 1/2. None is expected at 253/7, and few near it.
CHART = fmpq(7, 253)
# Δ = cos γ. By Niven's theorem, no other rational Δ ≥ 0 has a rational γ/π.
ROOTS_OF_UNITY = {Fraction(1): Fraction(0), Fraction(1, 2): Fraction(1, 3), Fraction(0): Fraction(1, 2)}
_RATIONAL_TWISTS = ((1, 0), (1, 1), (0, 1), (-1, 1))  # multiples of e^(iφ/2), for φ = 0, π/2, π, 3π/2


@dataclass(frozen=True)
class Cosine:
    angle: Angle

    def ball(self) -> arb:
        cosine: arb = self.angle.ball().cos()
        return cosine


def phase(ring: Ring, angle: Angle) -> Complex:
    """e^(i·angle), in a ring of balls or in a circuit."""
    return Complex(_constant(ring, Cosine(angle)), _constant(ring, Cosine(angle - Angle(half_turns=Fraction(1, 2)))))


def _constant(ring: Ring, value: Constant) -> Element:
    if isinstance(value, fmpq):
        return ring.number(value)
    return ring.scalar(value) if isinstance(ring, Tracer) else value.ball()


@dataclass(frozen=True)
class Anisotropic(PairModel):
    """For Δ > 1 the detour starts at Δ = 1. The detour also turns the twist, away from any resonance."""

    delta: Fraction
    angle: Angle
    stands_for_negative_delta: bool  # which only the rapidities notice

    @property
    def parameters(self) -> list[Fraction]:
        return [self.delta, self.angle.radians, self.angle.half_turns]

    @cached_property
    def t(self) -> fmpq:
        return rational((1 - self.delta) / (1 + self.delta))

    @cached_property
    def resonant_integers(self) -> list[int]:
        """φ + γ (2n + 2M − L) ≡ 0 mod 2π. Otherwise e^(iφ) is transcendental, or e^(iγ) no root of unity."""
        gamma = ROOTS_OF_UNITY.get(self.delta)
        found = []
        for n in range(-self.magnons, self.length - self.magnons + 1):
            multiple = 2 * n + 2 * self.magnons - self.length
            if gamma is None:
                resonates = multiple == 0 and self.angle.is_whole_turns
            else:
                resonates = (self.angle + Angle(half_turns=gamma * multiple)).is_whole_turns
            if resonates:
                found.append(n)
        return found

    @property
    def chart(self) -> fmpq:
        return fmpq(0) if self.delta == 1 else CHART

    @cached_property
    def growth_chart(self) -> fmpq:
        """2√t, which puts a fixed point at infinity. It is rounded, for paths give only guesses."""
        if self.t <= 0:
            return fmpq(0)
        return fmpq(2 * isqrt(int((self.t * 4**self._guess_bits).floor())), 2**self._guess_bits)

    @cached_property
    def _guess_bits(self) -> int:
        """Far more than tell the parameters from the nearest resonance."""
        return 128 + 4 * sum(int(rational(x).height_bits()) for x in self.parameters)

    @property
    def has_winding_roots(self) -> bool:
        return self.delta > 1

    @property
    def has_mirror(self) -> bool:
        return 2 * self.magnons == self.length

    @cached_property
    def cancelled_digits(self) -> float:
        """The sites divide by the gaps |1 − e^(iφ + imγ)|. For a large Δ, strings are exact to powers of 1/Δ."""
        losses = []
        with precision(self._guess_bits):
            gamma = acb(rational(self.delta)).acos()
            for n in set(range(-self.magnons, self.length - self.magnons + 1)) - set(self.resonant_integers):
                gap = 2 * abs(((gamma * (2 * n + 2 * self.magnons - self.length) + self.angle.ball()) / 2).sin())
                losses.append(max(0.0, -float(gap.upper().log()) / log(10)))
        of_resonances = max(2 * max(losses, default=0), sum(losses) / 2)
        return max(of_resonances, decades(max(self.delta, Fraction(1))) * self.length * self.magnons / 10)

    def bilinear(self, ring: Ring, chart: fmpq, to_go: Element) -> Bilinear:
        is_fixed = isinstance(to_go, fmpq)
        share = ring.number(to_go) if is_fixed else to_go
        z = self._twist(ring) * Complex(ring.one, share * ring.scalar(self._tilt))
        shifts: Callable[[int, int], Halves]
        if self.has_winding_roots and not is_fixed:
            shifts = _moving_shifts(ring, (ring.one - share) * ring.scalar(self.t), chart)
        elif self.has_winding_roots:
            shifts = partial(_constant_shifts, ring, (1 - to_go) * self.t, chart)
        else:
            shifts = partial(_constant_shifts, ring, chart**2 / 4 if chart == self.growth_chart else self.t, chart)
        return Bilinear(ring, shifts, Halves([z.re], [z.im]), [ring.one])

    def arrival(self, site: int) -> fmpq:
        return fmpq(round(45 * sqrt(site)), 64)

    def _twist(self, ring: Ring) -> Complex:
        if not self.is_rational:
            return phase(ring, self.angle / 2)
        re, im = _RATIONAL_TWISTS[int(2 * self.angle.half_turns) % 4]
        return Complex(ring.number(fmpq(re)), ring.number(fmpq(im)))

    @cached_property
    def _tilt(self) -> fmpq:
        """The detour starts at the twist z (1 + i·tilt), and meets no resonance before its end."""
        if self.has_winding_roots:
            with precision(self._guess_bits):
                turns = _fraction_of(self.angle.ball() / (2 * arb.pi()))
            return fmpq(round(8 * tan(0.8 * pi * (0.5 - turns))), 8)  # near φ = π, chains grow best
        if not self.resonant_integers:
            return fmpq(0)
        others = set(range(-self.magnons, self.length - self.magnons + 1)) - set(self.resonant_integers)
        with precision(self._guess_bits):
            step = arb(rational(self.delta)).acos() / arb.pi()
            distances = [_fraction_of((self.resonant_integers[0] - n) * step) for n in others]
        # In turns of φ: half the way to the next resonance, on the side where that is farther.
        above, below = min([0.5, *distances]), min([0.5, *(1 - distance for distance in distances)])
        turn = above / 2 if above >= below else -below / 2
        return rational(Fraction(f"{tan(pi * turn):.2e}"))

    @cached_property
    def whole_turns(self) -> list[int]:
        """⌊(φ + γ (2n + 2M − L))/2π⌋ for n from −M to L − M, at the start of the detour. No quotient is an integer."""
        multiples = range(-self.length, self.length + 1, 2)

        def turns_in(bits: int) -> list[int] | None:
            with precision(bits):
                angle = self.angle.ball() + 2 * arb(self._tilt).atan()
                gamma = arb(rational(self.delta)).acos() if self.delta < 1 else arb(0)
                turns = [((angle + gamma * m) / (2 * arb.pi())).floor().unique_fmpz() for m in multiples]
            decided = [int(m) for m in turns if m is not None]
            return decided if len(decided) == len(turns) else None

        return with_rising_precision(turns_in, self._guess_bits)

    def moved(self, ring: ComplexRing, place: Place, sign: int) -> Place:
        half, turn = ring.number(fmpq(0), fmpq(sign, 2)), ring.number(fmpq(0), 2 * sign * self.t)
        top = add(ring, place.top, multiply(ring, [half], place.bottom))
        return Place(top, add(ring, place.bottom, multiply(ring, [turn], place.top)))

    def in_chart(self, ring: ComplexRing, place: Place) -> Place:
        return Place(place.top, add(ring, place.bottom, multiply(ring, [ring.number(-self.chart)], place.top)))

    def side(self, ring: ComplexRing, place: Place, sign: int) -> Side:
        z = self._twist(ring.base) if sign > 0 else self._twist(ring.base).conjugate()
        return Side([z * z], [z])

    def transfer(self, ring: ComplexRing, pair: Pair, terms: int | None = None) -> Poly:
        """e^(iφ/2) T⁻, which is (−i)^L U at x = 0."""
        place = self.moved(ring, Place([ring.zero, ring.one], [ring.one]), -1)
        factor = ring.inverse(self._twist(ring.base).conjugate())
        return multiply(ring, [factor], self.baxter_quotient(ring, pair, place, terms))

    def level(self, ring: ComplexRing, pair: Pair) -> tuple[Element, list[Complex]]:
        """E = ΔL + i (1 + Δ) T′/2T at 0, where |T| = 1."""
        base, (shift, slope) = ring.base, self.transfer(ring, pair, 2)
        derivative = (slope * shift.conjugate()).im * base.scalar(rational(1 + self.delta) / 2)
        energy = base.number(rational(self.delta) * self.length) - derivative
        for _ in range(self.length % 4):
            shift = shift * ring.i
        return energy if self.magnons else base.zero, [shift]  # at L = 1 the formula misses that there is no bond

    @property
    def notes(self) -> tuple[str, ...]:
        if self.delta == 1:
            return ()
        wave = "-e^(ip)" if self.stands_for_negative_delta else "e^(ip)"
        return (
            f"roots are rapidities; exports give Q as a polynomial in u = x/(1 - {CHART.p}x/{CHART.q}), "
            f"where a magnon has {wave} = (x - i/2)/(x + i/2)",
        )

    def shown(self, ring: Ring, form: Poly) -> Poly:
        return form

    def rapidity(self, root: acb) -> acb:
        """tanh λ = 2x tan(γ/2) for Δ = cos γ, and tan λ = 2x tanh(η/2) for Δ = cosh η."""
        if self.delta == 1:
            return root
        top, bottom = 2 * acb(self.t).sqrt() * root, 1 + root * self.chart
        ratio = (bottom + top) / (bottom - top)
        if self.delta < 1:  # γ → π − γ takes λ to iπ/2 − λ
            return _logarithm(-1 / ratio if self.stands_for_negative_delta else ratio) / 2
        rapidity: acb = _logarithm(ratio) / acb(0, 2)
        return acb(rapidity.real) if root.imag.is_zero() else rapidity

    @property
    def is_rational(self) -> bool:
        return self.angle.rational_phase() is not None

    @property
    def denominator(self) -> int:
        return self.delta.denominator

    def divisors(self) -> list[int]:
        """The norms of 1 − e^(iφ + imγ) are 2 cos mγ − 2 cos φ, up to their signs."""
        cosines = [Fraction(1), self.delta]
        while len(cosines) <= self.length:
            cosines.append(2 * self.delta * cosines[-1] - cosines[-2])
        twist = (1, 0, -1, 0)[int(2 * self.angle.half_turns) % 4]
        norms = [(cosine - twist).numerator for cosine in cosines[self.length % 2 :: 2]]
        of_each_site = 2 * self.chart.q * self.t.q * max(1, abs(int(self.t.p))) * self.denominator
        return [*filter(None, norms), int(of_each_site) ** self.length]

    def higher_charges(self, ring: ComplexRing, pair: Pair) -> list[Element]:
        """2 Im T_n/T_0. Each power of x brings one denominator of t into the transfer matrix."""
        first, _, *higher = self.transfer(ring, pair)
        return [(c * first.conjugate()).im * ring.scalar(fmpq(2 * self.t.q**n)) for n, c in enumerate(higher, 2)]

    def integral_factor(self, ring: Ring, q: Poly) -> Element:
        """1 over the product of Q at the two fixed points. Divided by either value, Q is integral."""
        place = Place([ring.one], [ring.number(-self.chart), ring.one])
        values = substitute(ring, q, self.magnons, place)  # as a polynomial in s, where the fixed points have s² = 4t
        even, odd = (
            ring.combine(part, [ring.scalar((4 * self.t) ** n) for n in range(len(part))])
            for part in (values[::2], values[1::2])
        )
        return ring.inverse(ring.reduce(even * even - odd * odd * ring.scalar(4 * self.t)))


def _fraction_of(x: arb) -> float:
    return float(x.mid() - x.mid().floor())


def _logarithm(z: acb) -> acb:
    """With the imaginary part near π, not −π, for a ball that meets the negative axis."""
    meets_cut = z.real < 0 and z.imag.contains(0)
    logarithm: acb = (-z).log() + acb(0, arb.pi()) if meets_cut else z.log()
    return logarithm


def _shifts(base: Ring, t: Element, chart: fmpq, degree: int) -> list[Halves]:
    """The shifts of all the powers in a form of this degree."""
    ring = ComplexRing(base)
    top = [ring.number(fmpq(0), fmpq(1, 2)), ring.number(fmpq(1), chart / 2)]
    bottom = [ring.number(fmpq(1), -chart / 2), Complex(base.zero, t + t - base.number(chart**2 / 2))]
    rows = [multiply(ring, *factors) for factors in monomials(ring, degree, Place(top, bottom))]
    return [Halves([c.re for c in row], [c.im for c in row]) for row in rows]


def _moving_shifts(ring: Ring, t: Element, chart: fmpq) -> Callable[[int, int], Halves]:
    table = cache(partial(_shifts, ring, t, chart))
    return lambda degree, n: table(degree)[n]


@lru_cache(maxsize=256)
def _rational_shifts(t: fmpq, chart: fmpq, degree: int) -> list[Halves]:
    return _shifts(Ring(fmpq(1)), t, chart, degree)


def _constant_shifts(ring: Ring, t: fmpq, chart: fmpq, degree: int, n: int) -> Halves:
    return _rational_shifts(t, chart, degree)[n].as_scalars(ring)
