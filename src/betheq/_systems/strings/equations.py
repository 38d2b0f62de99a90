"""Rational Bethe equations in the form that the solver in the roots takes."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from flint import acb, arb

from ..._algebra.decimals import Decimals, enclosing, width_for
from ..._balls import bits_for, precision, rational
from ..._engine.root_kernel import NO_PINCH, RootEquations
from ..._qsystem.bethe_equations import BetheEquations, TwistAngle, zeros_and_poles
from ..._reading.numbers import Point


@dataclass(frozen=True)
class StringEquations:
    """Π_sites f_width(u − θ)^copies = e^(iφ) Π_v f_C(u − v), on a path without fermions.

    The sites and the twist act on the first level. An open chain has one unknown for each pair ±u.
    """

    sizes: tuple[int, ...]  # the number of unknown roots on each level
    sites: tuple[tuple[Point, int], ...]  # each θ with its copies
    width: int
    is_open: bool
    twist: TwistAngle | None
    length: int

    @cached_property
    def levels(self) -> list[int]:
        return [level for level, size in enumerate(self.sizes) for _ in range(size)]

    @cached_property
    def pinching(self) -> int:
        """The index of the sites at 0, where this solver can prove a singular state. That takes two or more of them."""
        if self.is_open or self.width > 1 or len(self.sizes) > 1:
            return NO_PINCH
        return next((n for n, (theta, copies) in enumerate(self.sites) if theta == Point() and copies > 1), NO_PINCH)

    @property
    def has_parity(self) -> bool:
        """Whether u → −u takes each solution to another. On an open chain it takes it to itself."""
        return self.twist is None and not self.is_open and [theta for theta, _ in self.sites] == [Point()]

    def centres(self) -> list[acb]:
        """In the current precision, as are the next three."""
        return [acb(rational(theta.re), rational(theta.im)) for theta, _ in self.sites]

    def angle(self) -> acb:
        return acb(0) if self.twist is None else acb(self.twist.ball())

    def phase(self) -> acb:
        value: acb = (acb(0, 1) * self.angle()).exp()
        return value

    def to_sector(self) -> acb:
        """The factor that takes Π f_width(u) to e^(2πik/L)."""
        factor: acb = (acb(0, -self.sizes[0]) * self.angle() / self.length).exp()
        return factor

    def constants(self, digits: int) -> Decimals:
        """The centres and the phase, as one row of balls."""
        with precision(bits_for(digits) + self.twist_bits + 64):
            parts = [part for z in (*self.centres(), self.phase()) for part in (z.real, z.imag)]
            return Decimals.of([[enclosing(part, digits) for part in parts]], len(parts)).widened(width_for(digits))

    @cached_property
    def twist_bits(self) -> int:
        """The bits of φ before the point, which its phase loses."""
        with precision(64):
            return int(float((1 + self.angle().abs_upper()).log() / arb(2).log()))

    def in_doubles(self, turns: int) -> RootEquations:
        """With φ less so many whole turns."""
        with precision(self.twist_bits + 128):
            angle, centres = complex(self.angle() - 2 * turns * arb.pi()), list(map(complex, self.centres()))
        copies = [copies for _, copies in self.sites]
        return RootEquations(self.levels, centres, copies, self.width, self.is_open, angle, self.pinching)


def string_form(equations: BetheEquations, length: int) -> StringEquations:
    """The sites must be fundamental, or else identical rows at 0."""
    first, pairs = equations.levels[0], 2 if equations.is_open else 1
    sites: Counter[Point] = Counter()
    if equations.dispersion is None:
        width = 1
        for source in first.sources:
            sites[source.centre] += source.copies
    else:  # the factors of the boxes of a row cancel, but for the outermost two
        width = int(equations.dispersion.width)
        sites[Point()] = zeros_and_poles(list(first.sources))[Point().shifted(width)]
    sizes = tuple(level.size // pairs for level in equations.levels)
    return StringEquations(sizes, tuple(sorted((+sites).items())), width, equations.is_open, first.twist, length)
