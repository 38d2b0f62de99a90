"""Where twists lie on the circle, decided exactly, and the phase that they add to the momentum."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cmp_to_key

from flint import acb, arb, fmpq

from ..._algebra.constants import ComplexConstant
from ..._balls import rational
from ..._reading.angles import Angle
from ..._reading.numbers import Point
from .problem import Twist, TwistClass, TwistedProblem


def whole_turns(twist: Twist) -> int:
    """⌊Re φ/2π⌋. The φ of an eigenvalue is taken to have none."""
    return 0 if isinstance(twist, Point) else twist.whole_turns()


def half_turns_between(first: Twist, second: Twist) -> int:
    """⌈(φ_2 − φ_1)/π⌉, for two different twists on the unit circle."""
    if isinstance(first, Angle) and isinstance(second, Angle):
        return -whole_turns((first - second) * 2)
    assert isinstance(first, Point) and isinstance(second, Point)
    sine = second.im * first.re - second.re * first.im  # of φ_2 − φ_1
    within_turn = 1 if sine >= 0 else 2
    return within_turn if _comes_before(first, second) else within_turn - 2


def around_the_circle(classes: Sequence[TwistClass]) -> list[TwistClass]:
    """By Re φ in [0, 2π), and then by |z|."""

    def compare(first: TwistClass, second: TwistClass) -> int:
        return -1 if _comes_before(first.twist, second.twist) else 1

    return sorted(classes, key=cmp_to_key(compare))


def _comes_before(twist: Twist, other: Twist) -> bool:
    if isinstance(twist, Point) and isinstance(other, Point):
        return _place(twist) < _place(other)
    assert isinstance(twist, Angle) and isinstance(other, Angle)
    return whole_turns(twist - other) < whole_turns(twist) - whole_turns(other)


def _place(z: Point) -> tuple[bool, Fraction, Fraction]:
    """It rises with the argument: the cosine falls in the upper half plane, and rises in the lower."""
    norm = z.re**2 + z.im**2
    signed_square_cosine = z.re * abs(z.re) / norm
    return z.im < 0, signed_square_cosine if z.im < 0 else -signed_square_cosine, norm


def angle_of(twist: Twist) -> acb:
    """φ in the current precision: as it was typed, or with Re φ in [0, 2π) for an eigenvalue."""
    if isinstance(twist, Angle):
        return acb(twist.ball())
    angle: acb = acb(rational(twist.re), rational(twist.im)).log() * acb(0, -1)
    return angle + 2 * arb.pi() if twist.im < 0 else angle


@dataclass(frozen=True)
class MeanPhase:
    """Σ n_c φ_c/L, less the φ_0 that the determinant's transfer matrix leaves out."""

    problem: TwistedProblem
    reference: Twist

    def ball(self) -> acb:
        problem = self.problem
        total = sum((n * angle_of(twist) for n, twist in zip(problem.particles, problem.twists)), acb(0))
        mean: acb = total / problem.length - angle_of(self.reference)
        return mean

    def shift_eigenvalue(self, momentum: int) -> acb:
        """e^(ip)/z_0."""
        phase: acb = (self.ball() * acb(0, 1)).exp() * acb(fmpq(2 * momentum, self.problem.length)).exp_pi_i()
        return phase

    def to_sector(self) -> ComplexConstant:
        """The factor that takes t(0) = (−i)^L e^(ip)/z_0 to e^(2πik/L)."""
        return _SectorFactor(self, is_imaginary=False), _SectorFactor(self, is_imaginary=True)


@dataclass(frozen=True)
class _SectorFactor:
    phase: MeanPhase
    is_imaginary: bool

    def ball(self) -> arb:
        factor = acb(0, 1) ** (self.phase.problem.length % 4) / self.phase.shift_eigenvalue(0)
        part: arb = factor.imag if self.is_imaginary else factor.real
        return part


@dataclass(frozen=True)
class RelativeTwist:
    first: Twist
    second: Twist

    def ball(self) -> acb:
        angle: acb = angle_of(self.second) - angle_of(self.first)
        return angle
