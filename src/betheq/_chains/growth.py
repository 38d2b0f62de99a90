"""The legs of a chain of fundamental sites: each adds one box, as its site comes in from +∞.

    det G = [τ κ_new (u − θ) + (1 − τ)·scale·κ_old] Q_old

τ is the leading coefficient of the polynomial that gains a degree. The new root of Q[0,0] is θ + σ (1 − τ)/τ.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import log2, sqrt

from flint import fmpq, fmpq_poly

from .._algebra.balls import rational
from .._algebra.circuits import Circuit, Trace
from .._algebra.rings import Element, Ring
from .._engine.border import Leg, Stage
from .._problem.diagram import Diagram, row_length
from .._problem.tableau import add_box
from .wronskian import Wronskian, layout_of


@dataclass(frozen=True)
class Arrivals:
    """The real positions of the sites, in the order in which they come, and what follows the last."""

    thetas: tuple[Fraction, ...]

    @cached_property
    def _hash(self) -> int:
        return hash(self.thetas)

    def __hash__(self) -> int:
        return self._hash

    def stage(self, diagram: Diagram) -> Stage:
        return Growth(self, diagram)


@dataclass(frozen=True)
class Growth(Stage):
    """The first sites of a chain, in the multiplet of this diagram. A letter is the row of the next box."""

    arrivals: Arrivals
    diagram: Diagram

    def leg(self, letter: int) -> Leg:
        box = _NewBox(self.diagram, letter)
        thetas = self.arrivals.thetas[: sum(self.diagram) + 1]
        return Leg(box.enter(), box.system(thetas), box.leave(), self.arrivals.stage(add_box(self.diagram, letter)))


class _NewBox:
    """The unknowns of the leg are those of the larger diagram, apart from the gauge.

    Adding the growing polynomial to a higher one moves two of its coordinates along (anchor, τ). The first is
    0 in the old gauge, and the second in the new. So one unknown w stands for both, as w·(scale·τ, −anchor/scale),
    which is never along that direction.
    """

    def __init__(self, diagram: Diagram, row: int) -> None:
        self.old = layout_of(diagram)
        self.new = new = layout_of(add_box(diagram, row))
        column = row_length(diagram, row)
        self.on_diagonal = row == column
        self.growing = row if column >= row else new.rank + column
        # A power of two that puts σ near 0.3 √n.
        ratio = new.kappa / self.old.kappa
        exponent = log2(0.3 * sqrt(sum(diagram) + 1)) + log2(int(ratio.p)) - log2(int(ratio.q))
        self.scale = -(fmpq(2) ** round(exponent))
        self.lead = new.leading[self.growing]
        # The anchor is the coordinate that takes the place of the leading coefficient at τ = 0.
        self.anchor = new.size - 1 if self.on_diagonal else self.lead - 1
        self.partners = {}  # from the first coordinate of each pair to the second
        for p, q in new.gauge:
            if q == self.growing:
                second = new.gauge_coordinate((p, q))
                self.partners[new.line(p)[-1] if self.on_diagonal else second - 1] = second

    def enter(self) -> Circuit:
        trace, old, new = Trace(), self.old, self.new
        ring = trace.ring
        before, z = old.expand(ring, trace.inputs(len(old.free))), [ring.zero] * new.size
        for p in range(2 * old.rank):
            same = p if p < old.rank else p - old.rank + new.rank
            for target, source in (*zip(new.block(same), old.block(p)), *zip(new.line(same), old.line(p))):
                z[target] = before[source]
        scale = ring.scalar(self.scale)
        if self.on_diagonal:
            last_f = 2 * new.rank - 1
            z[self.anchor], z[new.leading[last_f]] = scale, ring.one
            z = new.fix_gauge(ring, z, [(p, q) for p, q in new.gauge if q == last_f])
        else:
            for index in (*new.block(self.growing), *new.line(self.growing)):
                z[index] = z[index] * scale
        return trace.circuit([-z[self.partners[i]] if i in self.partners else z[i] for i in new.free])

    def system(self, thetas: tuple[Fraction, ...]) -> Circuit:
        trace = Trace()
        ring, unknowns, tau = trace.ring, trace.inputs(len(self.new.free)), trace.tau()
        before = fmpq_poly([1])
        for theta in thetas[:-1]:
            before *= fmpq_poly([-rational(theta), 1])
        constant = before * self.old.kappa * self.scale
        slope = before * fmpq_poly([-rational(thetas[-1]), 1]) * self.new.kappa - constant
        right_side = [(list(map(ring.scalar, constant.coeffs())), [ring.one])]
        right_side.append((list(map(ring.scalar, slope.coeffs())), [tau]))
        return trace.circuit(Wronskian(self.new, ring, self._coordinates(ring, unknowns, tau)).equations(right_side))

    def leave(self) -> Circuit:
        trace, new = Trace(), self.new
        z = self._coordinates(trace.ring, trace.inputs(len(new.free)), trace.ring.one)
        z = new.fix_gauge(trace.ring, z, [(p, q) for p, q in new.gauge if q == self.growing])
        return trace.circuit([z[index] for index in new.free])

    def _coordinates(self, ring: Ring, unknowns: list[Element], tau: Element) -> list[Element]:
        z = self.new.expand(ring, unknowns)
        z[self.lead] = tau
        first_share, second_share = tau * ring.scalar(self.scale), z[self.anchor] * ring.scalar(-1 / self.scale)
        for first, second in self.partners.items():
            z[first], z[second] = z[first] * first_share, z[first] * second_share
        return z
