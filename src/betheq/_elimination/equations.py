"""The paper's zero-remainder equations."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import lcm
from typing import Protocol

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpz_poly

from .._algebra.rings import Element, Ring
from .._combinatorics.diagram import degree, last_corner
from .._qsystem.observables import carrier_series
from .._qsystem.paths import Extension, Path, boxes_within, cheapest_path, path_text, unknown_count
from .._qsystem.problem import DiagramProblem, carrier, unknown_degree
from .._qsystem.qq_relations import Grid
from .._qsystem.wings import wing, wing_remainders
from .._reading.text import amount, choice
from .._systems.grid.chain import DiagramChain
from .formats import WRITERS
from .msolve import PositiveDimensionError
from .quotient import count_points


@dataclass(frozen=True)
class Census:
    """The number of solutions of a set of equations; None where there are infinitely many."""

    distinct: int | None
    with_multiplicity: int | None
    expected: int

    @property
    def positive_dimensional(self) -> bool:
        return self.distinct is None

    def __str__(self) -> str:
        if self.positive_dimensional:
            return f"infinitely many solutions (a positive-dimensional set); {self.expected} expected"
        assert self.distinct is not None
        distinct = amount(self.distinct, "distinct solution")
        return f"{distinct}, {self.with_multiplicity} with multiplicity; {self.expected} expected"


def _primitive(p: fmpq_mpoly) -> fmpq_mpoly:
    p = p / p.leading_coefficient()
    return p * lcm(*(int(c.q) for c in p.coeffs()))


def _names(letter: str, problem: DiagramProblem, vertices: Path) -> list[str]:
    return [f"{letter}_{a}_{s}_{k}" for a, s in vertices for k in range(unknown_degree(problem, (a, s)))]


class Equations:
    """The remainders on the boxes a < N, s < M of the extension N|M, for an ansatz on a path.

    The variable c_a_s_k is the coefficient of u^k in Q[a,s], after the factor that the sites fix is
    taken out; ħ = i. Where that factor is not real there is a last variable i, with i² + 1 = 0.
    Sites of several boxes add the remainders of the charge-conjugate wings to those of the whole
    diagram. In a non-compact chain with the default path, the d_a_s_k are coefficients on such a wing.
    """

    def __init__(self, chain: DiagramChain, path: Path | None, extension: Extension) -> None:
        self._chain, self._chosen_path = chain, path
        self.problem = problem = chain.problem
        self.extension = extension
        height, self._wing = wing(problem, False)
        if path or not chain.eliminates_on_wing or extension[0] < height:
            self._wing = None
        self.path = path or cheapest_path(problem, extension, height if self._wing else 0)
        self._own_path = self.path[height:] if self._wing else self.path
        names = _names("c", problem, self._own_path)
        if self._wing:
            self._wing_path = cheapest_path(self._wing)
            names += _names("d", self._wing, self._wing_path[1:])
        if chain.q_system.needs_i:
            names.append("i")
        self.variables = tuple(names)
        context = fmpq_mpoly_ctx.get(self.variables, "degrevlex")
        self._grid = substitute(self, _Polynomials(context.constant(1)), list(context.gens()))

    @cached_property
    def polynomials(self) -> list[fmpq_mpoly]:
        """With integer coefficients; each is set to zero."""
        diagram, i = self.problem.diagram, self._grid.ring.i
        within = boxes_within(diagram, self.extension)
        remainders = list(map(self._grid.remainder, within))
        if len(within) == sum(diagram):
            remainders += wing_remainders(self._grid)
        found = [_primitive(p) for remainder in remainders for p in remainder if p != 0]
        return list({str(p): p for p in found}.values()) + ([] if i is None else [i * i + 1])

    def census(self) -> Census:
        """Counts the solutions, physical or not, modulo random primes until two counts agree."""
        counts: Counter[tuple[int, int] | None] = Counter()
        while max(counts.values(), default=0) < 2:
            counts[self._count()] += 1
        distinct, total = counts.most_common(1)[0][0] or (None, None)
        return Census(distinct, total, self._chain.count(None))

    def export(self, format: str = "text") -> str:
        """The equations as "text", or as input for "mathematica", "singular", "msolve" or "sympy"."""
        format = choice(format, "format", WRITERS)
        body = WRITERS[format](self.variables, self.polynomials)
        if format != "text":
            return body
        return (
            f"{self._summary()}\nDegrees of Q[a,s] (a upwards, s to the right; the path in brackets):\n\n"
            f"{draw(self.problem, self.path)}\n\n"
            "c_a_s_k is the coefficient of u^k in the unknown, monic part of Q[a,s]; hbar = i.\n"
            f"{body}"
        )

    def __str__(self) -> str:
        return self.export()

    def __repr__(self) -> str:
        return f"<Equations: {self._summary()}>"

    def _repr_pretty_(self, printer: "_Printer", _: bool) -> None:
        text = self.export()
        printer.text(text if len(text) < 3000 else f"{text[:3000]}...\nprint() shows all.")

    def __reduce__(self) -> tuple[object, ...]:
        return Equations, (self._chain, self._chosen_path, self.extension)

    def _summary(self) -> str:
        return (
            f"{len(self.polynomials)} equations in {len(self.variables)} unknowns for {self.problem}, "
            f"path {path_text(self.path)}, extension {self.extension[0]}|{self.extension[1]}"
        )

    def _count(self) -> tuple[int, int] | None:
        if not self.variables:
            return 1, 1
        if not self.polynomials:
            return None
        try:
            distinct, total = count_points(self.polynomials)
        except PositiveDimensionError:
            return None
        copies = 2 if self._chain.q_system.needs_i else 1  # the solutions with −i are those of the conjugate chain
        return distinct // copies, total // copies


class _Printer(Protocol):
    def text(self, text: str) -> None: ...


def substitute(equations: Equations, ring: Ring, values: list[Element]) -> Grid:
    """The Q-functions at these values of the variables."""
    problem, on_wing = equations.problem, equations._wing
    ring.i = values[-1] if equations._chain.q_system.needs_i else None
    if on_wing:
        height, own = carrier(problem)[0], unknown_count(problem, equations._own_path)
        shared = values[: unknown_degree(problem, carrier(problem))]
        conjugate = Grid.from_coefficients(on_wing, ring, equations._wing_path, shared + values[own:])
        values = [c for a in range(height) for c in conjugate.unknown((height - a, 0))[:-1]] + values[:own]
    return Grid.from_coefficients(problem, ring, equations.path, values)


def momentum_factor(equations: Equations, order: int) -> list[fmpq_mpoly]:
    """The cyclotomic factor of Q(iS/2)^L − Q(−iS/2)^L for which e^(ip) has this order."""
    problem, grid = equations.problem, equations._grid
    (x,), (y,) = carrier_series(problem, grid.ring, grid.unknown(carrier(problem)), 1)
    factor = y if order == 1 else x
    if order > 2:  # 2 cos p = 2(x² − y²)/(x² + y²)
        cosine = fmpz_poly.cos_minpoly(order).coeffs()
        top, bottom = 2 * (x * x - y * y), x * x + y * y
        factor = sum((c * top**n * bottom ** (len(cosine) - 1 - n) for n, c in enumerate(cosine)), grid.ring.zero)
    return [] if factor == 0 else [_primitive(factor)]


class _Polynomials(Ring):
    def reduce(self, x: Element) -> Element:
        return x if self.i is None else x % (self.i * self.i + 1)


def draw(problem: DiagramProblem, path: Path) -> str:
    """The degree at each vertex. As in the paper, a runs upwards and s to the right."""
    diagram = problem.diagram
    steps = set(pairwise(path))
    width = len(str(sum(diagram))) + 2

    def vertices_line(a: int) -> str:
        last = last_corner(diagram, a)
        line = ""
        for s in range(last + 1):
            if s > 0:
                line += "==" if ((a, s - 1), (a, s)) in steps else "--"
            count = degree(diagram, (a, s))
            label = f"[{count}]" if (a, s) in path else str(count)
            padding = " " if s in (0, last) else "-"
            line += label.center(width, padding)
        return line

    def edges_below(a: int) -> str:
        bars = ["#" if ((a - 1, s), (a, s)) in steps else "|" for s in range(last_corner(diagram, a) + 1)]
        return "  ".join(bar.center(width) for bar in bars)

    lines = []
    for a in range(len(diagram), 0, -1):
        lines += [vertices_line(a), edges_below(a)]
    lines.append(vertices_line(0))
    return "\n".join(line.rstrip() for line in lines)
