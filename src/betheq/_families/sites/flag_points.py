"""The flag system in the one gauge in which its solutions are proved and saved, and their Q-functions.

The f's are monic, and have no term in the leading power of a lower one. The α's obey c_q·α_r(x) ≡ n δ_qr for q ≤ r̄,
with vectors c_q and a number n that depend on the f's alone. They then have full rank, and follow from the f's by
linear equations, so that different simple solutions have different f's.
"""

from fractions import Fraction

from flint import fmpq

from ..._algebra.polynomials import (
    Poly,
    add,
    average,
    determinant,
    difference,
    divide,
    negate,
    normalise,
    scale,
    sum_of_products,
    taylor,
)
from ..._algebra.rings import Complex, ComplexRing, Ring
from ..._balls import rational
from ..._combinatorics.diagram import Diagram, Vertex, row_length, transpose
from ..._qsystem.wings import last_equal_row
from .flags import (
    Block,
    Flag,
    Frame,
    Nodes,
    block_equations,
    degrees_of,
    frame_size,
    powers,
    read_frames,
    rescale,
    subtract_lower,
)


def _irregular(exponent: int) -> fmpq:
    """Between 1/2 and 3/2. These numbers are part of the saved format."""
    return fmpq(1, 2) + fmpq(pow(5, exponent, 2**40 - 87), 2**40)


class _Gauge:
    """The c_q and n of one block. The c_q are so irregular that no α is at right angles to one.

    Entry a of each has the size of f_a near the block, or else c_q·α(x) could have a zero very close to x = 0, and the
    series of α would grow like its inverse powers. No simple solution has n = 0: docs/chains/sites.md says why.
    """

    def __init__(self, ring: Ring, f: list[Poly], block: Block) -> None:
        sizes = [ring.one] * len(f)
        if block.size > 1:
            nearby = ring.number(rational(block.theta.re) + _irregular(29), rational(block.theta.im))
            nearby_powers = powers(ring, nearby, len(f[0]))
            sizes = [ring.dot(p, nearby_powers[: len(p)]) for p in f]
        self._ring, self.norm = ring, sizes[0]
        self.vectors = [
            [size * ring.scalar(_irregular(1009 * q + 101 * a + 37)) for a, size in enumerate(sizes)]
            for q in range(len(block.site))
        ]

    def paired(self, q: int, row: list[Poly]) -> Poly:
        """c_q·α(x)."""
        return [self._ring.dot(entries, self.vectors[q]) for entries in zip(*row)]


class StandardForm:
    """The unknowns are the free coefficients of the f's, and then the Taylor coefficients of the α's."""

    def __init__(self, shape: Diagram, blocks: tuple[Block, ...]) -> None:
        self.shape, self.blocks, self.degrees = shape, blocks, degrees_of(shape)
        self.rank = len(shape)
        self.unknowns = sum(shape) + frame_size(blocks, self.rank)

    def flag_at(self, ring: Ring, unknowns: Poly) -> Flag:
        rest = iter(unknowns)
        f = [[*(ring.zero if e in self.degrees else next(rest) for e in range(d)), ring.one] for d in self.degrees]
        return Flag(f, read_frames(rest, self.blocks, self.rank))

    def equations(self, ring: Ring, flag: Flag) -> Poly:
        equations = []
        for block, frame in zip(self.blocks, flag.frames):
            place = ring.number(rational(block.theta.re), rational(block.theta.im))
            equations += block_equations(ring, flag.f, block.site, frame, Nodes(place, [None] * block.size), ring.one)
            gauge = _Gauge(ring, flag.f, block)
            for r, row in enumerate(frame):
                for q in range(last_equal_row(block.site, r)):
                    constant, *higher = gauge.paired(q, row)
                    equations += [constant - gauge.norm if q == r else constant, *higher]
        return equations

    def point_of(self, ring: Ring, flag: Flag, unit: fmpq) -> Poly:
        """The unknowns of a flag that is given in any gauge, and in the variable unit·u. It changes the flag."""
        for a in reversed(range(self.rank)):
            for b in range(a + 1, self.rank):
                subtract_lower(ring, flag, a, b, flag.f[a][self.degrees[b]])
            rescale(flag, a, ring.inverse(flag.f[a][-1]), flag.f[a][-1])
        f_in_u = [[c * ring.scalar(unit ** (e - d)) for e, c in enumerate(f)] for f, d in zip(flag.f, self.degrees)]
        free = [c for f in f_in_u for e, c in enumerate(f) if e not in self.degrees]
        frames = []
        for block, frame in zip(self.blocks, flag.frames):
            in_u = [
                [[x * ring.scalar(unit ** (d + j)) for j, x in enumerate(alpha)] for alpha, d in zip(row, self.degrees)]
                for row in frame
            ]
            frames.append(self._in_gauge(ring, in_u, block, _Gauge(ring, f_in_u, block)))
        return free + Flag([], frames).coordinates()

    def _in_gauge(self, ring: Ring, frame: Frame, block: Block, gauge: _Gauge) -> Frame:
        """Gauss and Jordan, on power series."""
        size = block.size
        for q in range(len(frame)):
            inverse = _inverse_series(ring, gauge.paired(q, frame[q]))
            frame[q] = [sum_of_products(ring, [(alpha, inverse)], size) for alpha in frame[q]]
            for r, row in enumerate(frame):
                if r != q and q < last_equal_row(block.site, r):
                    share = negate(gauge.paired(q, row))
                    frame[r] = [
                        add(ring, alpha, sum_of_products(ring, [(pivot, share)], size))
                        for alpha, pivot in zip(row, frame[q])
                    ]
        return [[[x * gauge.norm for x in alpha] for alpha in row] for row in frame]

    def level_series(self, ring: ComplexRing, flag: Flag) -> tuple[Complex, Complex]:
        """e^(ip) and w'/w, for one block of real rectangles A × S at 0; E is −2 Im w'/w.

        Every Casoratian of N − A of the f's is, near iS/2, a real minor of α times the one function w: the
        determinant of the c_q and the shifted f's. It does not vanish, so a singular state needs no limit.
        """
        (block,) = self.blocks
        shifts = self.rank - len(block.site)
        columns = [
            [[Complex(c, ring.base.zero)] for c in vector] for vector in _Gauge(ring.base, flag.f, block).vectors
        ]
        for k in range(shifts):
            place = Fraction(block.site[0] + 2 * k - (shifts - 1), 2)
            columns.append([list(map(Complex, *taylor(ring.base, f, Fraction(0), place, 2))) for f in flag.f])
        value, slope = add(ring, determinant(ring, columns, 2), [ring.zero] * 2)
        inverse = ring.inverse(value)
        # At −iS/2 the shifted columns are the conjugate ones, in reverse order.
        shift = value * inverse.conjugate()
        return (-shift if shifts // 2 % 2 else shift), slope * inverse


def _inverse_series(ring: Ring, series: Poly) -> Poly:
    inverse = [ring.inverse(series[0])]
    minus_first = -inverse[0]
    for j in range(1, len(series)):
        inverse.append(ring.dot(series[1 : j + 1], reversed(inverse)) * minus_first)
    return inverse


def q_function(ring: Ring, shape: Diagram, f: list[Poly], vertex: Vertex) -> Poly:
    a, s = vertex
    return q_column(ring, shape, f, s, a)[0]


def q_column(ring: Ring, shape: Diagram, f: list[Poly], s: int, first: int = 0) -> list[Poly]:
    """The monic Q[a,s] from a = first to the boundary.

    Q[a,s] is the Casoratian of the D^(s+N−m) f_b with a < b ≤ m, where m is the height of column s + 1. By Jacobi's
    identity each Casoratian is a Wronskian of two smaller ones, divided by a third.
    """
    height = row_length(transpose(shape), s)
    remaining = []
    for p in f[first:height]:
        for _ in range(s + len(shape) - height):
            p = scale(ring, difference(ring, p), fmpq(1, len(p) - 1))
        remaining.append(p)
    column: list[Poly] = [[ring.one]]
    while remaining:
        pivot = remaining.pop()
        remaining = [divide(ring, _wronskian(ring, p, pivot), column[0])[0] for p in remaining]
        column.insert(0, pivot)
    return column


def _wronskian(ring: Ring, f: Poly, g: Poly) -> Poly:
    """The monic multiple of f⁺g⁻ − f⁻g⁺, for monic f and g of different degrees."""
    pairs = [(difference(ring, f), average(ring, g)), (average(ring, f), negate(difference(ring, g)))]
    return normalise(ring, sum_of_products(ring, pairs), len(f) + len(g) - 3, fmpq(len(f) - len(g)))
