"""A quicker way to one state of a long homogeneous chain: the sites arrive a little apart, and are gathered at the end.

A site that comes to rest on top of the others takes many steps, and here only the last leg does that. The sites stay
real and in order, so that no two solutions meet, and the label keeps its state.
But different lengths share no legs this way.
"""

from dataclasses import dataclass
from fractions import Fraction

from ..._algebra.circuits import Trace
from ..._engine.border import Leg, Stage
from ..._reading.numbers import Point
from ..._systems.wronskian.determinant import Shape, Wronskian, layout_of
from ..._systems.wronskian.growth import Arrivals
from ..._systems.wronskian.shifts import PERIODIC

_SPACING = Fraction(1, 8)
_CENTRE = Fraction(2, 5)  # the share of the sites left of 0; the monomials are best conditioned with the roots around 0


def spread_arrivals(length: int) -> Stage:
    """Their routes have one more letter, for the last leg."""
    thetas = tuple((site - int(_CENTRE * length)) * _SPACING for site in range(length))
    return _SpreadArrivals(thetas, PERIODIC).start()


@dataclass(frozen=True)
class _SpreadArrivals(Arrivals):
    def stage(self, shape: Shape) -> Stage:
        has_all_sites = sum(map(sum, shape)) == len(self.thetas)
        return _Gathering(self.thetas, shape) if has_all_sites else super().stage(shape)


@dataclass(frozen=True)
class _Gathering(Stage):
    """det G = κ Π (u − (1 − τ) θ)."""

    thetas: tuple[Fraction, ...]
    shape: Shape

    def leg(self, letter: int) -> Leg:
        layout, length = layout_of(self.shape), len(self.thetas)
        unchanged, trace = Trace(), Trace()
        identity = unchanged.circuit(unchanged.inputs(length))
        ring, unknowns = trace.ring, trace.inputs(length)
        rest, factor = ring.one - trace.tau(), ring.one
        sites = layout.right_side(ring, map(Point, self.thetas))
        for power in reversed(range(length)):
            factor = factor * rest
            sites[power] = sites[power] * factor
        point = Wronskian(layout, PERIODIC, ring, layout.expand(ring, unknowns))
        return Leg(identity, trace.circuit(point.equations([(sites, [ring.one])])), identity, self)
