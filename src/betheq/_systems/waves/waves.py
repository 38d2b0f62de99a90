"""No magnon or one: the state is a plane wave, and one number fixes it on a chain of any length.

Each formula holds over any ring. The coordinates of a wave are real, and ε is its energy on the Heisenberg chain.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from math import lcm

from flint import arb, fmpq, fmpq_poly

from ..._algebra.constants import ComplexConstant, element
from ..._algebra.polynomials import Poly
from ..._algebra.rings import Complex, ComplexRing, Element, Ring, complex_power
from ..._algebra.roots import isolate_roots
from ..._balls import rational
from ..._qsystem.bethe_equations import TwistAngle


class Wave(ABC):
    size: int = 1  # the number of its coordinates

    @abstractmethod
    def equations(self, ring: Ring, coordinates: list[Element]) -> list[Element]: ...

    @abstractmethod
    def guesses(self, modes: list[int], bits: int) -> list[list[arb]]:
        """The coordinates of the waves with these numbers, in the current precision."""

    @abstractmethod
    def energy(self, ring: Ring, coordinates: list[Element]) -> Element:
        """ε."""

    @abstractmethod
    def q(self, ring: Ring, coordinates: list[Element]) -> Poly:
        """The monic Q-function of the magnon."""

    def shift(self, ring: Ring, coordinates: list[Element]) -> Complex:
        """e^(2πik/L), on a closed chain."""
        return Complex(ring.one, ring.zero)

    @property
    def denominator(self) -> int:
        """Times this, the coordinates and ε are algebraic integers."""
        return 1


@dataclass(frozen=True)
class Vacuum(Wave):
    """The engine needs a coordinate, so it has one that is 0."""

    def equations(self, ring: Ring, coordinates: list[Element]) -> list[Element]:
        return coordinates

    def guesses(self, modes: list[int], bits: int) -> list[list[arb]]:
        return [[arb(0)] for _ in modes]

    def energy(self, ring: Ring, coordinates: list[Element]) -> Element:
        return ring.zero

    def q(self, ring: Ring, coordinates: list[Element]) -> Poly:
        return [ring.one]


@dataclass(frozen=True)
class _PartOfPhase:
    """The real or the imaginary part of e^(i·share·angle)."""

    angle: TwistAngle
    share: Fraction
    is_imaginary: bool

    def ball(self) -> arb:
        sine, cosine = (self.angle.ball().real * rational(self.share)).sin_cos()
        part: arb = sine if self.is_imaginary else cosine
        return part


def _phase(angle: TwistAngle, share: Fraction) -> ComplexConstant:
    return _PartOfPhase(angle, share, is_imaginary=False), _PartOfPhase(angle, share, is_imaginary=True)


@dataclass(frozen=True)
class RunningWave(Wave):
    """On a ring with the twist φ, z = e^(ip) solves z^L = e^(iφ). The coordinates are its two parts.

    The mode k has p = (2πk + φ)/L. Its root is x = (i·width/2)(1 + z)/(1 − z), and Q is written in x/(1 − chart·x).
    """

    length: int
    twist: TwistAngle  # φ
    rational_turn: tuple[fmpq, fmpq] | None  # e^(iφ), if it is a complex rational
    width: int = 1
    chart: fmpq = fmpq(0)  # noqa: RUF009
    size = 2

    def equations(self, ring: Ring, coordinates: list[Element]) -> list[Element]:
        with_i = ComplexRing(ring)
        turn = element(with_i, self.rational_turn or _phase(self.twist, Fraction(1)))
        defect = with_i.reduce(complex_power(with_i, Complex(*coordinates), self.length) - turn)
        return [defect.re, defect.im]

    def guesses(self, modes: list[int], bits: int) -> list[list[arb]]:
        momenta = ((2 * arb.pi() * k + self.twist.ball().real) / self.length for k in modes)
        return [[p.cos(), p.sin()] for p in momenta]

    def energy(self, ring: Ring, coordinates: list[Element]) -> Element:
        cosine, _ = coordinates
        return (ring.one - cosine) * ring.scalar(fmpq(2))

    def q(self, ring: Ring, coordinates: list[Element]) -> Poly:
        with_i, z = ComplexRing(ring), Complex(*coordinates)
        top = (with_i.one + z) * with_i.number(fmpq(0), fmpq(self.width, 2))
        bottom = with_i.one - z - top * ring.scalar(self.chart)
        root = with_i.reduce(top * with_i.inverse(bottom))
        return [-root.re, ring.one]

    def shift(self, ring: Ring, coordinates: list[Element]) -> Complex:
        untwist: Complex = element(ComplexRing(ring), _phase(self.twist, Fraction(-1, self.length)))
        return Complex(*coordinates) * untwist

    @property
    def denominator(self) -> int:
        assert self.rational_turn is not None
        return 2 * lcm(*(int(part.q) for part in self.rational_turn))


@dataclass(frozen=True)
class StandingWave(Wave):
    """On an open chain the coordinate is ε = 1/(u² + 1/4), and Q is written in y = u².

    H is tridiagonal, so det(H − ε) follows from Chebyshev's polynomials U_n at 1 − ε/2. The modes count from 0 in the
    order of y.
    """

    length: int
    fields: tuple[Fraction, Fraction]

    def equations(self, ring: Ring, coordinates: list[Element]) -> list[Element]:
        diagonal = ring.number(fmpq(2)) - coordinates[0]
        last, before_last = _chebyshev(ring, diagonal, self.length - 1)
        if not any(self.fields):  # the determinant is −ε U_(L−1), and ε = 0 is a descendant of the vacuum
            return [last]
        first_end, last_end = (ring.number(rational(field - 1)) for field in self.fields)
        return [ring.reduce(last * (diagonal + first_end + last_end) + before_last * (first_end * last_end - ring.one))]

    def guesses(self, modes: list[int], bits: int) -> list[list[arb]]:
        if not any(self.fields):
            return [[2 + 2 * arb.cos_pi_fmpq(fmpq(mode + 1, self.length))] for mode in modes]
        (determinant,) = self.equations(Ring(fmpq_poly([1])), [fmpq_poly([0, 1])])
        energies = sorted(isolate_roots(determinant.numer(), bits), key=lambda energy: (1 / energy).mid())
        return [[energies[mode]] for mode in modes]

    def energy(self, ring: Ring, coordinates: list[Element]) -> Element:
        return coordinates[0]

    def q(self, ring: Ring, coordinates: list[Element]) -> Poly:
        return [ring.number(fmpq(1, 4)) - ring.inverse(coordinates[0]), ring.one]

    @property
    def denominator(self) -> int:
        return lcm(*(field.denominator for field in self.fields))


def _chebyshev(ring: Ring, diagonal: Element, n: int) -> tuple[Element, Element]:
    """U_n and U_(n−1) at half the diagonal, by doubling the index."""
    current, before = ring.one, ring.zero
    for bit in f"{n:b}":
        doubled = ring.reduce((current - before) * (current + before))
        current, before = doubled, ring.reduce(before * (current + current - diagonal * before))
        if bit == "1":
            current, before = ring.reduce(diagonal * current - before), current
    return current, before
