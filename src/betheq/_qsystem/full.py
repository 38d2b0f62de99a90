"""All 2^(N+M) functions Q_{A|J}, by the Ψ construction of the paper's polynomiality lemma.

B_a and F_j are the Q-functions that lack one bosonic or one fermionic index. With
G[a,j] = Ψ(B_a F_j) + C[a,j], each Q_{A|J} is a determinant in the indices that it lacks.
"""

from collections.abc import Sequence
from itertools import combinations
from math import perm
from typing import Any

from flint import fmpq, fmpq_mat

from .._algebra.polynomials import Poly, average, determinant, difference, multiply, normalise, psi, scale, subtract
from .._combinatorics.diagram import Diagram, degree, diagram_text, row_length
from .._combinatorics.diagram import transpose as transposed
from .._errors import InputError
from .._reading.text import integer
from .qq_relations import Grid

Indices = tuple[int, ...]
Key = tuple[Indices, Indices]
MAX_RANK = 10


def read_ranks(diagram: Diagram, n: Any, m: Any) -> tuple[int, int]:
    n, m = integer(n, "n", 0), integer(m, "m", 0)
    if n + m > MAX_RANK:
        raise InputError(f"the limit is n + m ≤ {MAX_RANK}, that is {2**MAX_RANK} functions; take a smaller algebra")
    if degree(diagram, (n, m)) or (n and row_length(diagram, n - 1) < m):
        points = [(a, row_length(diagram, a)) for a in range(len(diagram) + 1)]
        raise InputError(
            f"({n},{m}) is not on the boundary of the diagram {diagram_text(diagram)}; "
            f"take a point such as {', '.join(map(str, sorted(points, key=sum)[:3]))}"
        )
    return n, m


def keys(n: int, m: int) -> list[Key]:
    def subsets(count: int) -> list[Indices]:
        return [subset for size in range(count + 1) for subset in combinations(range(1, count + 1), size)]

    return [(a, j) for a in subsets(n) for j in subsets(m)]


def q_system(grid: Grid, n: int, m: int) -> list[Poly]:
    """The monic Q_{A|J} in the order of `keys`; Q_{1..a|1..s} is Q[a,s]."""
    system = _System(grid, n, m)
    return [
        system.monic([a for a in range(n) if a + 1 not in bosons], [j for j in range(m) if j + 1 not in fermions])
        for bosons, fermions in keys(n, m)
    ]


class _System:
    def __init__(self, grid: Grid, n: int, m: int) -> None:
        self.ring = ring = grid.ring
        self.b: dict[int, Poly] = {}
        self.f: dict[int, Poly] = {}
        self.g: dict[tuple[int, int], Poly] = {}
        diagram = grid.problem.diagram
        for a in reversed(range(n)):
            size = row_length(diagram, a) - m + n - a - 1
            self.b[a] = self._complete(size, [self.b[x] for x in range(a + 1, n)], grid.q((a, m)))
        for j in reversed(range(m)):
            size = row_length(transposed(diagram), j) - n + m - j - 1
            self.f[j] = self._complete(size, [self.f[x] for x in range(j + 1, m)], grid.q((n, j)))
        for a in reversed(range(n)):
            for j in reversed(range(m)):
                # C[a,j] enters Q[a,j] times its cofactor, a multiple of Q[a+1,j+1].
                self.g[a, j] = psi(ring, multiply(ring, self.b[a], self.f[j]))
                without, _, leading = self._minor(range(a, n), range(j, m))
                _, size, cofactor = self._minor(range(a + 1, n), range(j + 1, m))
                wanted = grid.q((a, j))[size] * ring.scalar(leading)
                self.g[a, j][0] = (wanted - without[size]) * ring.scalar(1 / cofactor)

    def monic(self, bosons: Sequence[int], fermions: Sequence[int]) -> Poly:
        return normalise(self.ring, *self._minor(bosons, fermions))

    def _minor(self, bosons: Sequence[int], fermions: Sequence[int]) -> tuple[Poly, int, fmpq]:
        b, f = [self.b[a] for a in bosons], [self.f[j] for j in fermions]
        if len(b) >= len(f):
            return self._determinant(b, [[self.g[a, j] for j in fermions] for a in bosons])
        return self._determinant(f, [[self.g[a, j] for a in bosons] for j in fermions])

    def _determinant(self, singles: list[Poly], blocks: list[list[Poly]]) -> tuple[Poly, int, fmpq]:
        """The determinant with rows (A^e G…, A^(e−1) B, A^(e−2) D B, …), its degree and leading coefficient.

        These real combinations stand in for the shifts of B; e makes the matrix square.
        """
        ring, size = self.ring, len(singles)
        if not size:
            return [ring.one], 0, fmpq(1)
        excess = size - len(blocks[0])

        def apply(p: Poly, averages: int, differences: int = 0) -> Poly:
            for operation in [difference] * differences + [average] * averages:
                p = operation(ring, p)
            return p

        rows, leading = [], []
        for single, block in zip(singles, blocks):
            rows.append([apply(g, excess) for g in block] + [apply(single, excess - 1 - k, k) for k in range(excess)])
            leading += [fmpq(1, len(g) - 1) for g in block] + [fmpq(perm(len(single) - 1, k)) for k in range(excess)]
        total = sum(len(p) - 1 for p in singles) + sum(len(g) - len(singles[0]) for g in blocks[0])
        value = determinant(ring, rows)
        return value, total - excess * (excess - 1) // 2, fmpq_mat(size, size, leading).det()

    def _complete(self, size: int, lower: list[Poly], target: Poly) -> Poly:
        """The monic p of this degree whose Wronskian with the lower ones is the target: a triangular system."""
        ring, taken = self.ring, {len(p) - 1 for p in lower}
        p, rest = [ring.zero] * (size + 1), []
        for power in range(size, -1, -1):
            if power not in taken:
                monomial = [ring.zero] * power + [ring.one]
                wronskian, top, leading = self._determinant([monomial, *lower], [[]] * (len(lower) + 1))
                if power == size:
                    rest = scale(ring, target, leading)
                p[power] = ring.one if power == size else rest[top] * ring.scalar(1 / leading)
                rest = subtract(ring, rest, multiply(ring, wronskian, [p[power]]))
        return p
