"""The logarithmic Bethe equations. For the root u_k of each level:

Σ_sources copies·ϑ(u_k) + Σ_couplings sign·Σ_j ϑ(u_k ∓ v_j) − φ/2 = π I_k
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple, TypeVar

import numpy as np
from flint import arb

from ..._algebra.circuits import Irrational
from ..._algebra.decimals import Floats, Rows
from ..._algebra.double_balls import DoubleBalls
from ..._balls import Ball, precision
from ..._qsystem.bethe_equations import BetheEquations, TwistAngle
from .geometry import RATIONAL, Geometry, Pole

BetheNumbers = tuple[tuple[Fraction, ...], ...]  # the increasing I_k of each level
Doubles = TypeVar("Doubles", Floats, list[arb])
HALF, ONE = Pole(Fraction(1, 2)), Pole(Fraction(1))
_ROWS = 32  # of a matrix at a time, so that they stay in the cache


class SiteTerm(NamedTuple):
    """Sites, or a boundary."""

    level: int
    copies: int
    pole: Pole


class Coupling(NamedTuple):
    """The roots of a level scatter on those of the other level: on v, or for direction −1 on the image −v."""

    level: int
    other: int
    sign: int
    pole: Pole
    direction: int


@dataclass(frozen=True)
class LogarithmicEquations:
    sizes: tuple[int, ...]  # the number of roots on each level
    sites: SiteTerm  # of the first level
    geometry: Geometry = RATIONAL
    self_sign: int = -1  # of the scattering within a level: +1 for sl(2)
    is_open: bool = False  # if so, the roots are positive, and scatter on their images too
    fields: tuple[Pole, ...] = ()
    twist: Irrational | None = None  # φ
    half_turns: int = 0  # ⌈φ/π⌉, decided exactly

    @cached_property
    def size(self) -> int:
        return sum(self.sizes)

    @cached_property
    def spans(self) -> list[slice]:
        return [slice(*ends) for ends in pairwise(accumulate(self.sizes, initial=0))]

    def split(self, vector: Doubles) -> list[Doubles]:
        return [vector[span] for span in self.spans]

    @cached_property
    def sources(self) -> list[SiteTerm]:
        found = [self.sites, *(SiteTerm(0, 1, pole) for pole in self.fields)]
        if self.is_open:  # a root does not scatter on its own image: this cancels atan 2u
            found += [SiteTerm(level, 1, HALF) for level in range(len(self.sizes))]
        return found

    @cached_property
    def couplings(self) -> list[Coupling]:
        levels = range(len(self.sizes))
        direct = [Coupling(a, a, self.self_sign, ONE, 1) for a in levels]
        direct += [Coupling(a, b, 1, HALF, 1) for a in levels for b in (a - 1, a + 1) if b in levels]
        return direct + [coupling._replace(direction=-1) for coupling in direct if self.is_open]

    def has_half_integers(self, level: int) -> bool:
        """Each scattering of a closed chain brings a sign into the exponential form."""
        neighbours = (self.sites.copies, *self.sizes, 0)[level : level + 3]
        return not self.is_open and sum(neighbours) % 2 == 0

    @property
    def whole_turns(self) -> int:
        """They only shift all the I_k. Doubles are spared them, and hold I_k + whole_turns."""
        return self.half_turns // 2

    @cached_property
    def _last_turn(self) -> float:
        """φ/2π − whole_turns."""
        if self.twist is None:
            return 0.0
        with precision(128 + self.half_turns.bit_length()):
            return float(self.twist.ball() / (2 * arb.pi()) - self.whole_turns)

    def energy(self, roots: list[Ball]) -> Ball:
        """2σ Σ ϑ′(u_k) over the first level, with the σ of the scattering and the ϑ of a site."""
        sigma, chi = self.geometry.width(self.sites.pole)
        slopes = sum((sigma * chi / (sigma * sigma + u.s * u.s) for u in self.geometry.sines(roots)), arb(0))
        return 2 * self.geometry.width(ONE).sigma * slopes

    def counting_function(self, roots: Floats) -> Floats:
        """The left sides over π, in doubles. At a solution they are the I_k + whole_turns."""
        total, levels = np.zeros(self.size), self.split(roots)
        totals = self.split(total)
        for level, copies, pole in self.sources:
            totals[level] += copies * self.geometry.phase(pole, levels[level])
        for level, other, sign, pole, direction in self.couplings:
            for rows in self._row_blocks(level):
                differences = levels[level][rows, None] - direction * levels[other]
                totals[level][rows] += sign * self.geometry.phase(pole, differences).sum(axis=1)
        return total / np.pi - self._last_turn

    def numbers_at(self, roots: Floats) -> BetheNumbers:
        """The nearest of the right parity."""
        nearest = self.split(self._nearest_numbers(self.counting_function(roots)))
        return tuple(tuple(Fraction(x) - self.whole_turns for x in level.tolist()) for level in nearest)

    def fixes_numbers(self, roots: Floats, errors: Floats) -> bool:
        """Whether roots within these errors can have no other numbers than the nearest, to first order."""
        values = self.counting_function(roots)
        with np.errstate(all="ignore"):
            spread = np.abs(self.jacobian(list(map(arb, roots.tolist()))).mid) @ errors / np.pi
        return bool((np.abs(values - self._nearest_numbers(values)) + spread < 1).all())

    def _nearest_numbers(self, values: Floats) -> Floats:
        halves = np.repeat([self.has_half_integers(level) / 2 for level in range(len(self.sizes))], self.sizes)
        nearest: Floats = np.rint(values - halves) + halves
        return nearest

    def window(self, level: int) -> tuple[float, float]:
        """The I + whole_turns of a root that goes to either end of its range, while the others stay put."""

        def number_at(u: float) -> float:
            def phase(pole: Pole) -> float:
                geometry = self.geometry if self.geometry.delta < 1 else RATIONAL  # above 1, the range is a period
                return float(geometry.phase(pole, np.array([u]))[0])

            total = sum(source.copies * phase(source.pole) for source in self.sources if source.level == level)
            for coupling in self.couplings:
                is_own = coupling.other == level and coupling.direction == 1
                if coupling.level == level:
                    total += coupling.sign * (self.sizes[coupling.other] - is_own) * phase(coupling.pole)
            return total / np.pi - self._last_turn

        return number_at(1e-100 if self.is_open else -1e100), number_at(1e100)

    def jacobian(self, roots: list[arb]) -> DoubleBalls:
        """The Jacobian of the left sides, for all points of these balls."""
        with precision(96 + self.geometry.input_bits):
            sines = [self.geometry.sines(level) for level in self.split(roots)]
            s = [DoubleBalls.of([x.s for x in level]) for level in sines]
            c = [DoubleBalls.of([x.c for x in level]) for level in sines]
        matrix = DoubleBalls(np.zeros((self.size, self.size)), np.zeros((self.size, self.size)))
        indices = [np.arange(span.start, span.stop) for span in self.spans]
        for level, copies, pole in self.sources:
            _add(matrix, (indices[level], indices[level]), self._slope(pole, copies)(s[level]))
        for level, other, sign, pole, direction in self.couplings:
            slope, other_s = self._slope(pole, sign), s[other] if direction > 0 else -s[other]
            for rows in self._row_blocks(level):
                own = indices[level][rows]
                if self.geometry.delta == 1:
                    slopes = slope(s[level].column(rows) - other_s)
                else:
                    slopes = slope(s[level].column(rows) * c[other] - c[level].column(rows) * other_s)
                _add(matrix, (own, own), slopes.row_sums())
                block = slice(own[0], own[-1] + 1), self.spans[other]
                _add(matrix, block, -slopes if direction > 0 else slopes)
        return matrix

    def _slope(self, pole: Pole, factor: int) -> "_Slope":
        with precision(96 + self.geometry.input_bits):
            sigma, chi = self.geometry.width(pole)
            stiffness = chi * chi + self.geometry.curvature() * sigma * sigma
            parts = factor * sigma * chi / stiffness, sigma * sigma / stiffness
        return _Slope(*(DoubleBalls.of([part]) for part in parts))

    def _row_blocks(self, level: int) -> Iterator[slice]:
        return (slice(start, start + _ROWS) for start in range(0, self.sizes[level], _ROWS))


@dataclass(frozen=True)
class _Slope:
    """A multiple of ϑ′, as a function of S."""

    top: DoubleBalls
    offset: DoubleBalls

    def __call__(self, s: DoubleBalls) -> DoubleBalls:
        return self.top * (self.offset + s * s).reciprocal()


def _add(matrix: DoubleBalls, place: tuple[Rows, Rows] | tuple[slice, slice], terms: DoubleBalls) -> None:
    total = DoubleBalls(matrix.mid[place], matrix.radius[place]) + terms
    matrix.mid[place], matrix.radius[place] = total.mid, total.radius


@dataclass(frozen=True)
class _RealPart:
    twist: TwistAngle

    def ball(self) -> arb:
        angle: arb = self.twist.ball().real
        return angle


def logarithmic_form(equations: BetheEquations, half_turns: int) -> LogarithmicEquations:
    """The logarithms of the equations of a homogeneous Hermitian chain, on a path without fermions."""
    first = equations.levels[0]
    (sites,) = first.sources
    return LogarithmicEquations(
        sizes=tuple(level.size // (2 if equations.is_open else 1) for level in equations.levels),
        sites=SiteTerm(0, sites.copies, Pole(sites.n / 2)),
        geometry=Geometry(equations.rapidities.delta),
        self_sign=-first.to_itself // 2,
        is_open=equations.is_open,
        fields=tuple(Pole(1 - field / 2, field) for field in equations.fields),
        twist=None if first.twist is None else _RealPart(first.twist),
        half_turns=half_turns,
    )
