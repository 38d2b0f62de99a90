"""The legs of a chain of fundamental sites: each adds one box, as its site comes in from +∞.

    det G = [τ κ_new (u − θ) + (1 − τ)·scale·κ_old] Q_old

τ is the leading coefficient of the polynomial that gains a degree. The new root of Q[0,0] is θ + σ (1 − τ)/τ.
With several diagrams, the box joins one of them.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import log2

from flint import fmpq, fmpq_poly

from ..._algebra.circuits import Circuit, Trace
from ..._algebra.polynomials import embed
from ..._algebra.rings import Element, Ring
from ..._balls import rational
from ..._combinatorics.diagram import row_length
from ..._combinatorics.tableau import add_box
from ..._engine.border import Leg, Stage
from .determinant import Shape, Wronskian, layout_of
from .shifts import Shifts

# Complex equations may have branch points anywhere, also on the real line. The sites then come from this direction.
_SLANT = fmpq(3, 5), fmpq(4, 5)


@dataclass(frozen=True)
class Arrivals:
    """The real positions of the sites, in the order in which they come, and what follows the last."""

    thetas: tuple[Fraction, ...]
    shifts: Shifts

    @cached_property
    def _hash(self) -> int:
        return hash((self.thetas, self.shifts))

    def __hash__(self) -> int:
        return self._hash

    def start(self) -> Stage:
        return self.stage(((),) * self.shifts.classes)

    def stage(self, shape: Shape) -> Stage:
        return Growth(self, shape)

    def as_point(self, ring: Ring, unknowns: list[Element]) -> list[Element]:
        """At the end of a leg. A chain may keep its points in other coordinates."""
        return unknowns


def letter_of(twist_class: int, row: int, shifts: Shifts) -> int:
    """The letter that adds a box to this row of this diagram. With a single diagram it is the row."""
    return row * shifts.classes + twist_class


@dataclass(frozen=True)
class Growth(Stage):
    """The first sites of a chain, in the multiplet of these diagrams."""

    arrivals: Arrivals
    shape: Shape

    def least_digits(self) -> int:
        """As many digits as cancel. The few paths that need more find wider numbers by themselves, or on a retry."""
        return self.arrivals.shifts.cancelled_digits(len(self.arrivals.thetas))

    def leg(self, letter: int) -> Leg:
        row, twist_class = divmod(letter, len(self.shape))
        box = _NewBox(self.shape, twist_class, row, self.arrivals.shifts)
        thetas = self.arrivals.thetas[: len(box.new.free)]
        return Leg(box.enter(), box.system(thetas), box.leave(self.arrivals), self.arrivals.stage(box.new.shape))


class _NewBox:
    """The unknowns of the leg are those of the larger diagram, apart from the gauge.

    Adding the growing polynomial to a higher one moves two of its coordinates along (anchor, τ). The first is
    0 in the old gauge, and the second in the new. So one unknown w stands for both, as w·(scale·τ, −anchor/scale),
    which is never along that direction.
    """

    def __init__(self, shape: Shape, twist_class: int, row: int, shifts: Shifts) -> None:
        self.shifts, diagram = shifts, shape[twist_class]
        self.old = layout_of(shape)
        self.new = new = layout_of((*shape[:twist_class], add_box(diagram, row), *shape[twist_class + 1 :]))
        column, members = row_length(diagram, row), new.members[twist_class]
        self.on_diagonal = row == column
        self.growing = members[row] if column >= row else new.rank + members[column]
        # A power of two that puts σ near the reach.
        ratio = new.kappa / self.old.kappa
        exponent = log2(shifts.reach(len(new.free))) + log2(int(ratio.p)) - log2(int(ratio.q))
        size = -(fmpq(2) ** round(exponent))
        cosine, sine = (fmpq(1), fmpq(0)) if shifts.is_real else _SLANT
        self.scale, self.minus_inverse_scale = (size * cosine, size * sine), (-cosine / size, sine / size)
        self.lead = new.leading[self.growing]
        # The anchor is the coordinate that takes the place of the leading coefficient at τ = 0.
        self.anchor = new.line(self.growing)[-1] if self.on_diagonal else self.lead - 1
        self.partners = {}  # from the first coordinate of each pair to the second
        for p, q in new.gauge:
            if q == self.growing:
                second = new.gauge_coordinate((p, q))
                self.partners[new.line(p)[-1] if self.on_diagonal else second - 1] = second

    def enter(self) -> Circuit:
        trace, old, new = Trace(self.shifts.is_real), self.old, self.new
        ring = trace.ring
        before, z = old.expand(ring, trace.inputs(len(old.free))), [ring.zero] * new.size
        last_f = new.rank + self.growing
        added = (self.growing, last_f) if self.on_diagonal else ()
        for p, same in enumerate(p for p in range(2 * new.rank) if p not in added):
            for target, source in (*zip(new.block(same), old.block(p)), *zip(new.line(same), old.line(p))):
                z[target] = before[source]
        scale = ring.number(*self.scale)
        if self.on_diagonal:
            z[self.anchor], z[new.leading[last_f]] = scale, ring.one
            z = new.fix_gauge(ring, z, [(p, q) for p, q in new.gauge if q == last_f])
        else:
            for index in (*new.block(self.growing), *new.line(self.growing)):
                z[index] = z[index] * scale
        return trace.circuit([-z[self.partners[i]] if i in self.partners else z[i] for i in new.free])

    def system(self, thetas: tuple[Fraction, ...]) -> Circuit:
        trace = Trace(self.shifts.is_real)
        ring, unknowns, tau = trace.ring, trace.inputs(len(self.new.free)), trace.tau()
        before = fmpq_poly([1])
        for theta in thetas[:-1]:
            before *= fmpq_poly([-rational(theta), 1])
        start_re, start_im = (before * self.old.kappa * part for part in self.scale)
        end = before * fmpq_poly([-rational(thetas[-1]), 1]) * self.new.kappa
        constant, slope = embed(ring, (start_re, start_im)), embed(ring, (end - start_re, -start_im))
        point = Wronskian(self.new, self.shifts, ring, self._coordinates(ring, unknowns, tau))
        return trace.circuit(point.equations([(constant, [ring.one]), (slope, [tau])]))

    def leave(self, arrivals: Arrivals) -> Circuit:
        trace, new = Trace(self.shifts.is_real), self.new
        z = self._coordinates(trace.ring, trace.inputs(len(new.free)), trace.ring.one)
        z = new.fix_gauge(trace.ring, z, [(p, q) for p, q in new.gauge if q == self.growing])
        return trace.circuit(arrivals.as_point(trace.ring, [z[index] for index in new.free]))

    def _coordinates(self, ring: Ring, unknowns: list[Element], tau: Element) -> list[Element]:
        z = self.new.expand(ring, unknowns)
        z[self.lead] = tau
        first_share, second_share = (
            tau * ring.number(*self.scale),
            z[self.anchor] * ring.number(*self.minus_inverse_scale),
        )
        for first, second in self.partners.items():
            z[first], z[second] = z[first] * first_share, z[first] * second_share
        return z
