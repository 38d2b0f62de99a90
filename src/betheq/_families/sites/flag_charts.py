"""Charts for tracking the flag system. Its equations fix the f's and the α's only up to a gauge.

No one gauge serves a whole path. So before each step the f's are made orthonormal, each α is chosen as large as
possible at the nodes, and the step moves at right angles to the gauge. Any error here costs only steps.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from flint import fmpq

from ..._algebra.circuits import Circuit, Node, Trace
from ..._algebra.polynomials import Poly
from ..._algebra.rings import Complex, Element
from ..._combinatorics.diagram import Diagram
from ..._qsystem.wings import last_equal_row
from .flags import Flag, Frame, Nodes, add_multiple, rescale

_TINY = fmpq(1, 10**30)  # keeps a vector that happens to be 0 from spoiling a chart


@dataclass(frozen=True)
class Condition:
    """Σ weight·coordinate = value, for the coordinates from `start` on."""

    start: int
    weights: Poly
    value: Element


@dataclass(frozen=True)
class Growing:
    """While a site arrives, the other sites see f_a with its new coefficients multiplied by powers of τ."""

    old_degrees: list[int]
    tau_powers: Poly

    def seen_by_others(self, a: int, f: Poly) -> Poly:
        return [c * self.tau_powers[max(e - self.old_degrees[a], 0)] for e, c in enumerate(f)]

    def seen_by_newcomer(self, a: int, f: Poly) -> Poly:
        return [c * self.tau_powers[max(self.old_degrees[a] - e, 0)] for e, c in enumerate(f)]


class Vectors:
    """Euclidean geometry in a circuit."""

    def __init__(self, trace: Trace) -> None:
        self._trace, self._ring, self._real = trace, trace.ring, trace.tracer

    def conjugate(self, vector: Poly) -> Poly:
        return vector if self._trace.is_real else [x.conjugate() for x in vector]

    def inner(self, first: Poly, second: Poly) -> Element:
        return self._ring.dot(self.conjugate(first), second)

    def square(self, vector: Poly) -> Node:
        parts = [part for x in vector for part in ((x.re, x.im) if isinstance(x, Complex) else (x,))]
        return self._real.dot(parts, parts)

    def inverse_length(self, vector: Poly) -> Node:
        return self._real.inverse_root(self.square(vector))

    def unit(self, vector: Poly) -> Poly:
        factor = self.inverse_length(vector)
        return [x * factor for x in vector]

    def phase(self, x: Element) -> Element:
        return self.unit([x + self._ring.number(_TINY)])[0]

    def combination(self, factors: Poly, vectors: list[Poly]) -> Poly:
        return [self._ring.dot(factors, entries) for entries in zip(*vectors)]

    def next_unit(self, vector: Poly, basis: list[Poly]) -> Poly:
        """Gram and Schmidt."""
        shares = [-self.inner(known, vector) for known in basis]
        return self.unit(self.combination([self._ring.one, *shares], [vector, *basis]))


class Chart:
    """Moves a flag, in place, to the chart that suits it. The frame of an arriving site is the last."""

    def __init__(self, trace: Trace, flag: Flag, sites: list[Diagram], nodes: list[Nodes], growing: Growing | None):
        self._trace, self._ring, self._vectors = trace, trace.ring, Vectors(trace)
        self._flag = flag
        self.conditions: list[Condition] = []
        self._orthonormalise(growing)
        start = sum(map(len, flag.f))
        for index, (site, its_nodes) in enumerate(zip(sites, nodes)):
            flag.frames[index] = self._choose_frame(flag.frames[index], site, its_nodes, start)
            start += len(site) * len(flag.f) * len(its_nodes.offsets)

    def circuit(self) -> Circuit:
        """As `Leg.rechart` wants it."""
        parameters = [x for condition in self.conditions for x in (*condition.weights, condition.value)]
        return self._trace.circuit([*self._flag.coordinates(), *self._least_squares(), *parameters])

    def equations(self, trace: Trace, coordinates: Poly) -> Poly:
        """The same conditions in the circuit of the system, whose parameters they become."""
        equations = []
        for condition in self.conditions:
            *weights, value = trace.parameters(len(condition.weights) + 1)
            own = coordinates[condition.start : condition.start + len(weights)]
            equations.append(trace.ring.dot([*weights, value], [*own, -trace.ring.one]))
        return equations

    def _orthonormalise(self, growing: Growing | None) -> None:
        ring, vectors, flag = self._ring, self._vectors, self._flag
        lower: dict[int, Poly] = {}
        for a in reversed(range(len(flag.f))):
            start = sum(map(len, flag.f[:a]))
            for b, seen in lower.items():
                share = vectors.inner(seen, flag.f[a])
                if growing is not None:
                    share = share * self._trace.tracer.inverse(vectors.square(seen))
                flag.f[a] = add_multiple(ring, flag.f[a], -share, seen)
                for frame in flag.frames:
                    factor = share
                    if growing is not None and frame is flag.frames[-1]:
                        factor = share * growing.tau_powers[growing.old_degrees[a] - growing.old_degrees[b]]
                    for row in frame:
                        row[b] = add_multiple(ring, row[b], factor, row[a])
                self.conditions.append(Condition(start, vectors.conjugate(seen), ring.zero))
            inverse_length = vectors.inverse_length(flag.f[a])
            rescale(flag, a, inverse_length, vectors.square(flag.f[a]) * inverse_length)
            self.conditions.append(Condition(start, vectors.conjugate(flag.f[a]), ring.one))
            lower[a] = flag.f[a] if growing is None else growing.seen_by_others(a, flag.f[a])

    def _choose_frame(self, frame: Frame, site: Diagram, nodes: Nodes, start: int) -> Frame:
        vectors, size = self._vectors, len(nodes.offsets)
        basis: list[Poly] = []  # orthonormal, of the multiples of the α's that may be added to this row
        evaluations = [[self._ring.one]] if all(x is None for x in nodes.offsets) else self._ends(nodes)
        directions: list[list[Poly]] = [[] for _ in evaluations]
        chosen = []
        for r, row in enumerate(frame):
            for other in frame[len(basis) // size : last_equal_row(site, r)]:
                for multiple in reversed(list(self._multiples(other, nodes))):
                    basis.append(vectors.next_unit(multiple, basis))
            shares = []
            for evaluation, earlier in zip(evaluations, directions):
                earlier.append(vectors.next_unit(self._at(_flat(row), evaluation, size), earlier))
                shares.append(vectors.unit([vectors.inner(self._at(k, evaluation, size), earlier[-1]) for k in basis]))
            weights = shares[0]
            if len(shares) > 1:
                phase = vectors.phase(vectors.inner(shares[1], weights))
                weights = vectors.unit(add_multiple(self._ring, weights, phase, shares[1]))
            alpha = vectors.combination(weights, basis)
            chosen.append([alpha[place : place + size] for place in range(0, len(alpha), size)])
            self.conditions += [Condition(start, vectors.conjugate(k), w) for k, w in zip(basis, weights)]
            start += len(alpha)
        return chosen

    def _ends(self, nodes: Nodes) -> list[Poly]:
        """The Newton basis at the first node and at the last."""
        basis = [self._ring.one]
        for offset in nodes.offsets[:-1]:
            basis.append(basis[-1] * self._gap(nodes.offsets[-1], offset))
        return [[self._ring.one], basis]

    def _gap(self, first: Element | None, second: Element | None) -> Element:
        if second is None:
            return self._ring.zero if first is None else first
        return -second if first is None else first - second

    def _at(self, vector: Poly, newton_basis: Poly, size: int) -> Poly:
        return [self._ring.dot(vector[place : place + size], newton_basis) for place in range(0, len(vector), size)]

    def _multiples(self, row: list[Poly], nodes: Nodes) -> Iterator[Poly]:
        """α times each polynomial of the Newton basis, mod φ."""
        ring = self._ring
        for j, node in enumerate(nodes.offsets):
            yield _flat(row)
            gaps = [self._gap(x, node) if i > j else ring.zero for i, x in enumerate(nodes.offsets)]
            row = [
                [ring.dot((x, before), (gap, ring.one)) for x, before, gap in zip(alpha, [ring.zero, *alpha], gaps)]
                for alpha in row
            ]

    def _least_squares(self) -> list[Node]:
        """A coefficient is measured against its neighbours and the leading one, and an α against 1."""
        real, found = self._trace.tracer, []
        parts = 1 if self._trace.is_real else 2
        for f in self._flag.f:
            for e in range(len(f)):
                nearby = self._vectors.square([*f[max(e - 1, 0) : e + 2], f[-1]])
                found += [nearby * real.scalar(fmpq(1, 16))] * parts
        return found + [real.one] * (parts * len(self._flag.coordinates()) - len(found))


def _flat(row: list[Poly]) -> Poly:
    return [x for alpha in row for x in alpha]
