"""The flag system: the Q-system of any sites as bilinear equations, over any ring.

The diagram has N rows, and f_1..f_N have the degrees λ_a + N − a. A block is the n sites with one diagram μ at the
zeros of φ(x). For each row r of μ there are polynomials α_ra(x) of degree below n with

    Σ_a α_ra(x) f_a(x + v) ≡ 0   mod (φ(x), π_r(v)),        π_r = Π_{j < μ_r + N − r̄} (v − p_j),

where r̄ is the last row as long as r, and p_j = i (j − (N − 1)/2 − (μ_1 − μ′_1)/2). Singular states and repeated
roots are simple solutions.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from math import comb

from flint import fmpq

from ..._algebra.polynomials import Gaussian, Poly, embed, gaussian_product
from ..._algebra.rings import Element, Ring
from ..._combinatorics.diagram import Diagram
from ..._qsystem.wings import site_points
from ..._reading.numbers import Point

Frame = list[list[Poly]]  # α of one block: by row of the site, then by a, then by divided difference


@dataclass(frozen=True)
class Block:
    site: Diagram
    size: int
    theta: Point


@dataclass(frozen=True)
class Nodes:
    """The zeros of φ: `base` plus each offset, where None is an offset that is known to be 0."""

    base: Element
    offsets: list[Element | None]


@dataclass
class Flag:
    """One point of the system."""

    f: list[Poly]
    frames: list[Frame]

    def coordinates(self) -> list[Element]:
        alphas = [x for frame in self.frames for row in frame for alpha in row for x in alpha]
        return [c for f in self.f for c in f] + alphas


def degrees_of(shape: Diagram) -> list[int]:
    """The degrees of the f's. The shape has an entry for each of them, which may be 0."""
    return [row + len(shape) - 1 - a for a, row in enumerate(shape)]


def frame_size(blocks: tuple[Block, ...], rank: int) -> int:
    return sum(len(block.site) * rank * block.size for block in blocks)


def read_frames(numbers: Iterator[Element], blocks: tuple[Block, ...], rank: int) -> list[Frame]:
    return [[[[next(numbers) for _ in range(b.size)] for _ in range(rank)] for _ in b.site] for b in blocks]


@cache
def _modulus(site: Diagram, row: int, rank: int) -> Gaussian:
    return gaussian_product(Counter(site_points(site, row, rank)))


def block_equations(ring: Ring, f: list[Poly], site: Diagram, frame: Frame, nodes: Nodes, unit: Element) -> Poly:
    """The remainders of one block. Its points p_j are multiplied by `unit`, for a rescaled variable."""
    equations = []
    for row, alpha in enumerate(frame):
        *lower, _ = embed(ring, _modulus(site, row, len(f)))
        modulus = [c * power for c, power in zip(lower, reversed(powers(ring, unit, len(lower) + 1)))]
        table = _reduced_powers(ring, nodes.base, modulus, len(f[0]))
        if len(nodes.offsets) == 1:
            equations += _one_site(ring, f, alpha, table)
        else:
            for column in table:
                equations += _several_sites(ring, f, alpha, column, nodes.offsets)
    return equations


def powers(ring: Ring, x: Element, count: int) -> Poly:
    found = [ring.one]
    while len(found) < count:
        found.append(found[-1] * x)
    return found


def _reduced_powers(ring: Ring, base: Element, modulus: Poly, count: int) -> list[Poly]:
    """Entry [k][e] is the coefficient of v^k in (base + v)^e mod π, given the lower coefficients of π."""
    minus_modulus = [-c for c in modulus]
    rows = [[ring.one] + [ring.zero] * (len(modulus) - 1)]
    while len(rows) < count:
        last = rows[-1]
        raised = [ring.zero, *last]
        rows.append([ring.dot((x, y, last[-1]), (base, ring.one, c)) for x, y, c in zip(last, raised, minus_modulus)])
    return [list(column) for column in zip(*rows)]


def _one_site(ring: Ring, f: list[Poly], alpha: list[Poly], table: list[Poly]) -> Poly:
    """α is a vector of numbers, so the f's are summed first."""
    combined = []
    for e in range(len(f[0])):
        reaching = [a for a in range(len(f)) if e < len(f[a])]
        combined.append(ring.dot([alpha[a][0] for a in reaching], [f[a][e] for a in reaching]))
    return [ring.dot(combined, column) for column in table]


@cache
def _binomials(j: int, end: int) -> list[fmpq]:
    return [fmpq(comb(e, j)) for e in range(j, end)]


def _several_sites(ring: Ring, f: list[Poly], alpha: list[Poly], column: Poly, offsets: list[Element | None]) -> Poly:
    """One power of v. Leibniz: (α F)[x_0..x_k] = Σ_j α[x_0..x_j] F[x_j..x_k]."""
    size = len(column)
    is_confluent = all(offset is None for offset in offsets)
    orders = range(min(size, len(offsets)) if is_confluent else size)
    derivatives = [[x * c for x, c in zip(column, ring.scalars(_binomials, j, size))] for j in orders]
    taylor = [[ring.dot(p[j:], derivatives[j]) for j in orders[: len(p)]] for p in f]
    equations = []
    for k in range(len(offsets)):
        xs: Poly = []
        ys: Poly = []
        for a, series in enumerate(taylor):
            xs += reversed(alpha[a][: k + 1])
            ys += _divided_differences(ring, series, offsets[k::-1])
        equations.append(ring.dot(xs, ys))
    return equations


def _divided_differences(ring: Ring, series: Poly, offsets: list[Element | None]) -> Poly:
    """F[t_0], F[t_0, t_1], …, by dividing the Taylor series of F by each x − t in turn."""
    rest, found = list(series), []
    for offset in offsets:
        if offset is not None:
            for j in reversed(range(len(rest) - 1)):
                rest[j] = ring.dot((rest[j], rest[j + 1]), (ring.one, offset))
        found.append(rest.pop(0) if rest else ring.zero)
    return found


def add_multiple(ring: Ring, target: Poly, factor: Element, source: Poly) -> Poly:
    """target + factor·source, where the source is no longer."""
    return [ring.dot((x, y), (ring.one, factor)) for x, y in zip(target, source)] + target[len(source) :]


def subtract_lower(ring: Ring, flag: Flag, a: int, b: int, factor: Element) -> None:
    """f_a −= factor·f_b, and the α's follow."""
    flag.f[a] = add_multiple(ring, flag.f[a], -factor, flag.f[b])
    for frame in flag.frames:
        for row in frame:
            row[b] = add_multiple(ring, row[b], factor, row[a])


def rescale(flag: Flag, a: int, factor: Element, inverse: Element) -> None:
    """f_a is multiplied by the factor, and the α's follow."""
    flag.f[a] = [c * factor for c in flag.f[a]]
    for frame in flag.frames:
        for row in frame:
            row[a] = [x * inverse for x in row[a]]
