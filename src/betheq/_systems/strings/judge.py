"""Proves Bethe roots: in the kernel, and in Arb for a second opinion and for the states that doubles cannot hold.

Success proves that the balls hold a simple zero of the equations in some chart. Its roots are distinct within each
level, and no factor of the equations vanishes there, except those of a pinched link at z = 0. Failure proves nothing.
"""

import random
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations

import numpy as np
from flint import acb, acb_mat, arb

from ..._algebra.decimals import Decimal, Decimals, enclosing
from ..._balls import bits_for, digits_for, is_narrow, may_vanish, precision, right_bits
from ..._engine import kernel
from ..._engine.border import Demand, Proof, Proved
from ..._engine.distinct import mirror_rows
from ..._engine.root_kernel import VALUES, prove_roots
from .chart import Places, StringChart
from .equations import StringEquations

_GUESS_BITS = 44  # that the roots of a guess without radii are taken to have
_MOST_STEPS = 60  # of Newton's method, unless two roots are very close
_MOST_PAIRS = 2_000_000  # that all steps together may go through, where they are
_MOST_STARTS = 24
_CLOSE = 1e-5
_SINE_OF_MOMENTUM = 3  # its column among the values
_DIGITS_OF_GAP = 7  # that a point keeps, so that its closest roots can be told apart again


@dataclass(frozen=True)
class RootProof(Proof):
    equations: StringEquations

    def prove(self, guesses: Decimals, demand: Demand) -> Proved:
        digits = max(demand.point_digits, demand.value_digits or 0, 18 * guesses.width if demand.within_guess else 0)
        if demand.in_arb or not kernel.has_kernel() or digits > kernel.MOST_DIGITS:
            return self._in_arb(guesses, demand)
        equations = self.equations
        with precision(128 + equations.twist_bits):
            to_sector = complex(equations.to_sector())
            turns = (equations.angle().real / (2 * arb.pi())).mid().floor().unique_fmpz()
        constants = equations.constants(digits + 60)
        proved = prove_roots(equations.in_doubles(int(turns or 0)), constants, to_sector, guesses, demand)
        rows = np.flatnonzero(~proved.holds)
        return proved.with_rows(rows, self._in_arb(guesses[rows], demand)) if len(rows) else proved

    def _in_arb(self, guesses: Decimals, demand: Demand) -> Proved:
        """Where u → −u is a symmetry, the very balls of a mirror image need no proof of their own."""
        every_column, images = np.ones(guesses.columns, np.bool_), np.full(len(guesses), -1)
        if self.equations.has_parity:
            images = mirror_rows(guesses, guesses, every_column)
        is_image = (images >= 0) & (images < np.arange(len(guesses)))
        found = [
            None if is_image[row] else _Judge(self.equations, guesses.row(row), demand).prove()
            for row in range(len(guesses))
        ]
        proved = Proved.of(found, guesses.columns, 0 if demand.value_digits is None else VALUES)
        sources, is_sine = images[is_image], np.arange(proved.values.columns) == _SINE_OF_MOMENTUM
        points, values = proved.points[sources].negated(every_column), proved.values[sources].negated(is_sine)
        return proved.with_rows(np.flatnonzero(is_image), Proved(points, values, proved.holds[sources]))


class _Judge:
    """Newton's method in a chart, in which each step is also a Krawczyk test."""

    def __init__(self, equations: StringEquations, guess: list[Decimal], demand: Demand) -> None:
        self._equations, self._guess, self._demand = equations, guess, demand
        parts = [decimal.ball() for decimal in guess]
        known = min(map(right_bits, parts)) if demand.within_guess else 0
        self._noise = arb((1, -max(known - 4, _GUESS_BITS)))
        self._goal = max(bits_for(max(demand.point_digits, demand.value_digits or 0)), known) + 12
        self._spare = (
            64 + len(guess) + equations.length.bit_length() + equations.twist_bits
        )  # rectangles grow in products
        self._roots = [acb(re.mid(), im.mid()) for re, im in zip(parts[::2], parts[1::2])]

    def prove(self) -> tuple[list[Decimal], list[Decimal]] | None:
        """The point and the values."""
        found = self._from_start(0)
        if found is None and self._close_pairs():
            return next(filter(None, map(self._from_start, range(1, _MOST_STARTS))), None)
        return found

    def _from_start(self, start: int) -> tuple[list[Decimal], list[Decimal]] | None:
        with precision(first_bits := self._goal + self._spare + 64):
            chart = StringChart(self._equations, self._roots, 1000 * self._noise)
            unknowns = self._apart(chart, start) if start else chart.start
            gap = self._least_gap(chart.place(unknowns).roots)
            unknowns = self._settled(chart, unknowns) if gap > 0 else unknowns
        reach, bits = self._noise * 2**12, 0
        for step in range(_MOST_STEPS + min(30 * self._equations.length, _MOST_PAIRS // len(unknowns) ** 2)):
            if not gap > 0 or (step > _MOST_STEPS and gap > _CLOSE):
                return None
            # Roots at a distance g make the Jacobian vary on the scale g², and cost its inverse as many digits.
            gap_bits = max(0, -int(float(gap.log() / arb(2).log())))
            point_digits = max(self._demand.point_digits, digits_for(gap_bits) + _DIGITS_OF_GAP)
            needed = self._goal + self._spare + 6 * gap_bits
            with precision(bits := max(bits, needed + (needed if step else 0) // 2)):
                if bits > first_bits:
                    chart.renew_constants()
                floor = arb((1, 32 - bits)) / min(gap, arb(1)) ** 3
                reach = max(min(reach, gap * gap / 2**24), floor).upper()
                change, zero = _krawczyk(chart, unknowns, reach)
                if zero is not None and (sharp := self._sharp(chart, chart.place(zero), point_digits)):
                    return self._written(*sharp, point_digits)
                if not all(x.is_finite() for x in change):
                    return None
                damping = max([arb(1), *(2 * change[upper].abs_upper() for upper in chart.below)])
                unknowns = [(x + dx / damping).mid() for x, dx in zip(unknowns, change)]
                reach = 2**16 * max(dx.abs_upper() for dx in change) ** 2
                gap, previous = self._least_gap(chart.place(unknowns).roots), gap
                if gap < previous / 256:  # it converges to a solution with equal roots, which is no state
                    return None
        return None

    def _close_pairs(self) -> list[tuple[int, int]]:
        rough = list(map(complex, self._roots))
        return [(j, k) for j, k in combinations(range(len(rough)), 2) if abs(rough[j] - rough[k]) < _CLOSE]

    def _apart(self, chart: StringChart, start: int) -> list[acb]:
        """Newton's method may merge the close roots of strings with one centre. Each start parts them anew."""
        unknowns, close = list(chart.start), {j for pair in self._close_pairs() for j in pair}
        chance = random.Random(start)
        for string in chart.strings:
            if close.intersection(string):
                shift = acb(chance.uniform(-1, 1), chance.uniform(-1, 1)) * 100 * self._noise
                unknowns[string[-1]] = (unknowns[string[-1]] + shift).mid()
        return unknowns

    def _settled(self, chart: StringChart, unknowns: list[acb]) -> list[acb]:
        """A small deviation follows from the equations above it far better than from the roots."""
        deviations = chart.place(unknowns).deviations
        small = {upper for upper, d in deviations.items() if d.abs_upper() < 1e-3}
        residuals = chart.residuals(unknowns) if small else []
        for string in chart.strings:
            for place in (place for place, upper in enumerate(string) if upper in small):
                unknowns[string[place]] = (
                    unknowns[string[place]] - sum(residuals[j] for j in string[: place + 1])
                ).mid()
        return unknowns

    def _differences(self, roots: list[acb]) -> list[acb]:
        """The numbers that must not vanish, for the roots to be distinct."""
        levels = self._equations.levels
        pairs = [(roots[j], roots[k]) for j, k in combinations(range(len(roots)), 2) if levels[j] == levels[k]]
        differences = [u - v for u, v in pairs]
        return [*differences, *(u + v for u, v in pairs), *roots] if self._equations.is_open else differences

    def _least_gap(self, roots: list[acb]) -> arb:
        return min((x.abs_lower() for x in self._differences(roots)), default=arb(1))

    def _sharp(self, chart: StringChart, at: Places, point_digits: int) -> tuple[list[arb], list[arb]] | None:
        """The point and the values, if their balls are narrow enough and show that the roots are distinct."""
        readout = [] if self._demand.value_digits is None else chart.readout(at)
        point, values = ([part for x in numbers for part in (x.real, x.imag)] for numbers in (at.roots, readout))
        is_sharp = all(is_narrow(x, max(self._goal, bits_for(point_digits) + 12)) for x in point + values)
        return (point, values) if is_sharp and not any(map(may_vanish, self._differences(at.roots))) else None

    def _written(
        self, point: list[arb], values: list[arb], point_digits: int
    ) -> tuple[list[Decimal], list[Decimal]] | None:
        demand = self._demand
        if demand.within_guess and not all(map(Decimal.holds, self._guess, point)):
            return None
        written_point = [enclosing(x, point_digits) for x in point]
        return written_point, [enclosing(x, demand.value_digits or 0) for x in values]


def _krawczyk(chart: StringChart, centre: list[acb], reach: arb) -> tuple[list[acb], list[acb] | None]:
    """Newton's step, and balls around the one zero within this reach of the centre, if the test proves it."""
    size, side = len(centre), acb(arb(0, reach), arb(0, reach))
    jacobian = chart.jacobian(chart.place([x + side for x in centre]))
    identity = _identity(size)
    inverse = jacobian.mid().solve(identity, nonstop=True, algorithm="approx").mid()
    change = -inverse * acb_mat(size, 1, chart.residuals(centre))
    defect = identity - inverse * jacobian
    image = change + defect * acb_mat(size, 1, [side] * size)
    if not all(dx.is_finite() and dx.abs_upper() < reach for dx in image.entries()):
        return change.entries(), None
    # The zero lies in the image, which is far smaller than the box, and so in the image of that.
    return change.entries(), [x + dx for x, dx in zip(centre, (change + defect * image).entries())]


@lru_cache(maxsize=1)
def _identity(size: int) -> acb_mat:
    return acb_mat(size, size, [int(j == k) for j in range(size) for k in range(size)])
