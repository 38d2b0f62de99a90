"""The legs of the flag system: rows of boxes arrive from +∞, and then sites move, fuse and join their blocks.

Paths run in the variable u/4, in which the coefficients of an f are of comparable size.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import prod

from flint import fmpq

from ..._algebra.circuits import Trace
from ..._algebra.polynomials import Poly
from ..._algebra.rings import Element, Ring
from ..._balls import rational
from ..._combinatorics.diagram import Diagram
from ..._combinatorics.fillings import numbered_strip
from ..._engine.border import Leg, Stage
from ..._reading.numbers import Point
from .flag_charts import Chart, Growing, Vectors
from .flag_points import StandardForm
from .flags import Block, Flag, Frame, Nodes, block_equations, degrees_of, frame_size, powers, read_frames

UNIT = fmpq(1, 4)
_LAUNCH = 4  # σ: the site comes in as θ + σ(1 − τ)/τ, in effect


@dataclass(frozen=True)
class Arrival:
    """A site of one row comes in along the real axis. The letter numbers its horizontal strip."""

    width: int
    place: Fraction


@dataclass(frozen=True)
class Group:
    """Blocks that go to one place and become one. All but the first hold a single site."""

    members: tuple[int, ...]
    target: Point


@dataclass(frozen=True)
class Move:
    """Each site goes along target + (start − target)(1 − τ)(1 + i·bend·τ). A bend avoids double solutions."""

    groups: tuple[Group, ...]
    bend: Fraction = Fraction(0)
    fused: Block | None = None  # the site that the last rows make up on arrival


Step = Arrival | Move


@dataclass(frozen=True)
class Script:
    """The steps that build a chain, and the form in which its points are proved."""

    rank: int
    steps: tuple[Step, ...]
    real_at_end: bool

    @cached_property
    def _hash(self) -> int:
        return hash((self.rank, self.steps))

    def __hash__(self) -> int:
        return self._hash

    def first_stage(self) -> "FlagStage":
        return FlagStage(self, 0, (0,) * self.rank, (), is_real=True)


@dataclass(frozen=True)
class FlagStage(Stage):
    script: Script
    done: int  # steps
    shape: Diagram  # with an entry for each f
    blocks: tuple[Block, ...]
    is_real: bool

    def leg(self, letter: int) -> Leg:
        step = self.script.steps[self.done]
        return (_ArrivalLeg(self, step, letter) if isinstance(step, Arrival) else _MoveLeg(self, step)).build()


def _read_flag(numbers: Poly, shape: Diagram, blocks: tuple[Block, ...]) -> Flag:
    rest = iter(numbers)
    f = [[next(rest) for _ in range(degree + 1)] for degree in degrees_of(shape)]
    return Flag(f, read_frames(rest, blocks, len(shape)))


def _size(shape: Diagram, blocks: tuple[Block, ...]) -> int:
    return sum(degrees_of(shape)) + len(shape) + frame_size(blocks, len(shape))


def _place(ring: Ring, point: Point) -> Element:
    return ring.number(rational(point.re) * UNIT, rational(point.im) * UNIT)


def _at_rest(ring: Ring, block: Block) -> Nodes:
    return Nodes(_place(ring, block.theta), [None] * block.size)


class _FlagLeg(ABC):
    """The shape and the blocks are those during the leg."""

    def __init__(self, start: FlagStage, shape: Diagram, blocks: tuple[Block, ...], is_real: bool) -> None:
        self.start, self.shape, self.blocks, self.is_real = start, shape, blocks, is_real

    @abstractmethod
    def start_flag(self, trace: Trace, old: Flag) -> Flag: ...

    @abstractmethod
    def nodes(self, ring: Ring, tau: Element) -> list[Nodes]: ...

    @abstractmethod
    def equations(self, ring: Ring, flag: Flag, tau: Element) -> Poly: ...

    def growing(self, ring: Ring, tau: Element) -> Growing | None:
        return None

    def arrived(self, flag: Flag) -> tuple[Flag, tuple[Block, ...]]:
        return flag, self.blocks

    def build(self) -> Leg:
        start = self.start
        enter = Trace(self.is_real)
        first = enter.circuit(self.start_flag(enter, self._old_flag(enter)).coordinates())

        trace, flag = self._traced()
        tau = trace.tau()
        sites = [block.site for block in self.blocks]
        chart = Chart(trace, flag, sites, self.nodes(trace.ring, tau), self.growing(trace.ring, tau))

        trace, flag = self._traced()
        equations = self.equations(trace.ring, flag, trace.tau())
        system = trace.circuit(equations + chart.equations(trace, flag.coordinates()))

        trace, flag = self._traced()
        flag, blocks = self.arrived(flag)
        point = flag.coordinates()
        is_last = start.done + 1 == len(start.script.steps)
        if is_last:
            point = StandardForm(self.shape, blocks).point_of(trace.ring, flag, UNIT)
            if start.script.real_at_end and not self.is_real:
                point = [x.re for x in point]
        end = FlagStage(start.script, start.done + 1, self.shape, blocks, self.is_real)
        return Leg(first, system, trace.circuit(point), end, chart.circuit(), needs_extra_precision=is_last)

    def _traced(self) -> tuple[Trace, Flag]:
        trace = Trace(self.is_real)
        return trace, _read_flag(trace.inputs(_size(self.shape, self.blocks)), self.shape, self.blocks)

    def _old_flag(self, trace: Trace) -> Flag:
        start, ring = self.start, trace.ring
        if not start.blocks:
            return Flag([[ring.zero] * degree + [ring.one] for degree in degrees_of(start.shape)], [])
        size = _size(start.shape, start.blocks)
        numbers = trace.real_inputs(size) if start.is_real else trace.inputs(size)
        return _read_flag(numbers, start.shape, start.blocks)


class _ArrivalLeg(_FlagLeg):
    """The newcomer sees the f's in the variable y = τu, and stands at σ + (x − σ)τ there."""

    def __init__(self, start: FlagStage, step: Arrival, letter: int) -> None:
        strip = numbered_strip(letter, step.width, len(start.shape))
        shape = tuple(row + added for row, added in zip(start.shape, strip))
        super().__init__(start, shape, (*start.blocks, Block((step.width,), 1, Point(step.place))), start.is_real)
        self._place = rational(step.place) * UNIT
        self._sigma = rational(max(step.place, Fraction(0)) + _LAUNCH) * UNIT

    def start_flag(self, trace: Trace, old: Flag) -> Flag:
        """Σ β_a g_a is then the one polynomial in the new powers that vanishes to the highest order at σ."""
        ring = trace.ring
        new_powers = [range(d, top + 1) for d, top in zip(degrees_of(self.start.shape), degrees_of(self.shape))]
        every = [e for own in new_powers for e in own]
        weight = {e: self._sigma**-e / prod(e - other for other in every if other != e) for e in every}
        largest = max(map(abs, weight.values()))
        f, beta = [], []
        for p, (d, *higher) in zip(old.f, new_powers):
            f.append([*p, *(p[-1] * ring.scalar(weight[e] / weight[d]) for e in higher)])
            beta.append([ring.inverse(p[-1]) * ring.scalar(weight[d] / largest)])
        return Flag(f, [*old.frames, [beta]])

    def nodes(self, ring: Ring, tau: Element) -> list[Nodes]:
        place = ring.combine((ring.one, tau), (ring.scalar(self._sigma), ring.scalar(self._place - self._sigma)))
        return [*(_at_rest(ring, block) for block in self.blocks[:-1]), Nodes(place, [None])]

    def growing(self, ring: Ring, tau: Element) -> Growing:
        return Growing(degrees_of(self.start.shape), powers(ring, tau, degrees_of(self.shape)[0] + 1))

    def equations(self, ring: Ring, flag: Flag, tau: Element) -> Poly:
        growing, unit = self.growing(ring, tau), ring.number(UNIT)
        *old_nodes, new_nodes = self.nodes(ring, tau)
        seen = [growing.seen_by_others(a, f) for a, f in enumerate(flag.f)]
        equations = []
        for block, frame, nodes in zip(self.blocks, flag.frames, old_nodes):
            equations += block_equations(ring, seen, block.site, frame, nodes, unit)
        seen = [growing.seen_by_newcomer(a, f) for a, f in enumerate(flag.f)]
        return equations + block_equations(ring, seen, self.blocks[-1].site, flag.frames[-1], new_nodes, unit * tau)


class _MoveLeg(_FlagLeg):
    def __init__(self, start: FlagStage, step: Move) -> None:
        self._step = step
        self._starts = [
            [start.blocks[member].theta for member in group.members for _ in range(start.blocks[member].size)]
            for group in step.groups
        ]
        blocks = tuple(
            Block(start.blocks[group.members[0]].site, len(places), group.target)
            for group, places in zip(step.groups, self._starts)
        )
        stays_real = not step.bend and not any(group.target.im for group in step.groups)
        super().__init__(start, start.shape, blocks, start.is_real and stays_real)

    def start_flag(self, trace: Trace, old: Flag) -> Flag:
        frames = []
        for group, places in zip(self._step.groups, self._starts):
            first, *others = group.members
            frame, nodes = old.frames[first], [_place(trace.ring, place) for place in places]
            for member in others:
                frame = _joined(trace, frame, old.frames[member], nodes)
            frames.append(frame)
        return Flag(old.f, frames)

    def nodes(self, ring: Ring, tau: Element) -> list[Nodes]:
        left = ring.one - tau  # the share of the way that is left
        if self._step.bend:
            left = left * (ring.one + tau * ring.number(fmpq(0), rational(self._step.bend)))
        found = []
        for group, (first, *others) in zip(self._step.groups, self._starts):
            base = _place(ring, group.target)
            if first != group.target:
                base = base + left * (_place(ring, first) - base)
            offsets = [None if x == first else left * (_place(ring, x) - _place(ring, first)) for x in others]
            found.append(Nodes(base, [None, *offsets]))
        return found

    def equations(self, ring: Ring, flag: Flag, tau: Element) -> Poly:
        equations = []
        for block, frame, nodes in zip(self.blocks, flag.frames, self.nodes(ring, tau)):
            equations += block_equations(ring, flag.f, block.site, frame, nodes, ring.number(UNIT))
        return equations

    def arrived(self, flag: Flag) -> tuple[Flag, tuple[Block, ...]]:
        fused = self._step.fused
        if fused is None:
            return flag, self.blocks
        kept = len(self.blocks) - len(fused.site)
        rows = [row for (row,) in flag.frames[kept:]]
        return Flag(flag.f, [*flag.frames[:kept], rows]), (*self.blocks[:kept], fused)


def _joined(trace: Trace, frame: Frame, single: Frame, nodes: Poly) -> Frame:
    """The frame with one more node, where it takes the value of the single site's, in a fitting size and phase."""
    ring, vectors, size = trace.ring, Vectors(trace), len(frame[0][0])
    newton_basis = [ring.one]
    for node in nodes[:size]:
        newton_basis.append(newton_basis[-1] * (nodes[size] - node))
    inverse = ring.inverse(newton_basis[-1])
    joined = []
    for row, single_row in zip(frame, single):
        there = [ring.dot(alpha, newton_basis) for alpha in row]
        beta = vectors.unit([value for (value,) in single_row])
        length = vectors.square(there) * vectors.inverse_length(there)
        factor = vectors.phase(vectors.inner(beta, there)) * length
        joined.append([[*alpha, (x * factor - y) * inverse] for alpha, x, y in zip(row, beta, there)])
    return joined
