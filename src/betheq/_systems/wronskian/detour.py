"""The last legs where a real path will not do: Q[0,0] moves to its target through the complex plane."""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from flint import fmpq

from ..._algebra.circuits import Circuit, Trace
from ..._algebra.polynomials import add, subtract
from ..._engine.border import Labels, Leg, Stage
from ..._reading.numbers import Point
from .determinant import Shape, Wronskian, layout_of
from .growth import Arrivals
from .shifts import Shifts

# The corners of the detour, as shares of the way. A straight line would meet branch points.
_CORNERS = ((fmpq(0), fmpq(0)), (fmpq(4713, 10000), fmpq(2791, 10000)), (fmpq(1), fmpq(0)))
_SPACING = Fraction(137, 10000)


def arrivals_at(thetas: tuple[Point, ...], shifts: Shifts) -> Arrivals:
    """A detour follows unless both the sites and the shifts are real."""
    real_parts = tuple(theta.re for theta in thetas)
    if not shifts.is_real:
        # A shorter chain may have a double solution at simple values: four sites at 0 have one for the twists 1 and 4.
        spread = tuple(x + n * _SPACING for n, x in enumerate(real_parts))
        return _ArrivalsBeforeDetour(spread, shifts, thetas)
    if any(theta.im for theta in thetas):
        return _ArrivalsBeforeDetour(real_parts, shifts, thetas)
    return Arrivals(real_parts, shifts)


def with_detour(routes: Labels) -> Labels:
    return np.hstack([routes, np.zeros((len(routes), len(_CORNERS) - 1), np.uint16)])


@dataclass(frozen=True)
class _ArrivalsBeforeDetour(Arrivals):
    targets: tuple[Point, ...]

    def stage(self, shape: Shape) -> Stage:
        if sum(map(sum, shape)) < len(self.thetas):
            return super().stage(shape)
        return _Detour(self, shape, corner=0)


@dataclass(frozen=True)
class _Detour(Stage):
    arrivals: _ArrivalsBeforeDetour
    shape: Shape
    corner: int

    def leg(self, letter: int) -> Leg:
        enter, leave = Trace(real=self.corner == 0 and self.arrivals.shifts.is_real), Trace(real=False)
        size = len(self.arrivals.thetas)
        return Leg(
            enter.circuit(list(map(enter.as_complex, enter.inputs(size)))),
            self._system(),
            leave.circuit(leave.inputs(size)),
            replace(self, corner=self.corner + 1),
        )

    def _system(self) -> Circuit:
        trace, layout = Trace(real=False), layout_of(self.shape)
        ring, unknowns, tau = trace.ring, trace.inputs(len(layout.free)), trace.tau()
        first = layout.right_side(ring, map(Point, self.arrivals.thetas))
        way = subtract(ring, layout.right_side(ring, self.arrivals.targets), first)
        start, end = (ring.number(*share) for share in _CORNERS[self.corner : self.corner + 2])
        constant = add(ring, first, [c * start for c in way])
        slope = [c * (end - start) for c in way]
        point = Wronskian(layout, self.arrivals.shifts, ring, layout.expand(ring, unknowns))
        return trace.circuit(point.equations([(constant, [ring.one]), (slope, [tau])]))
