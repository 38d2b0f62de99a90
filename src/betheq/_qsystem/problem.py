"""A spin chain together with the multiplet that is asked for."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import TypeVar

from .._combinatorics.counting import cyclic_multiplicity, multiplicity
from .._combinatorics.diagram import Diagram, Vertex, boxes, degree, diagram_text, last_corner, read_diagram, row_length
from .._errors import InputError
from .._reading.numbers import Point, looks_like_file_name, read_points
from .._reading.text import MAX_ENTRIES, amount, integer, join, quote, repeated_groups, sequence

BOX: Diagram = (1,)


@dataclass(frozen=True)
class Problem:
    """What to solve: a chain, and the states of it that are asked for. Each kind of chain has a subclass."""

    diagram: Diagram | None  # None if the chain has no Young diagram
    sites: tuple[Diagram, ...]
    inhomogeneities: tuple[Point, ...]
    weights: tuple[int, ...] | None = None
    oscillators: tuple[tuple[int, ...], ...] | None = None

    @property
    def length(self) -> int:
        """The number of sites."""
        return len(self.sites)

    def __repr__(self) -> str:
        return f"<Problem: {self}>"


AnyProblem = TypeVar("AnyProblem", bound=Problem)


def rows_of(problem: Problem) -> Diagram:
    """The Young diagram of a problem that has one."""
    assert problem.diagram is not None
    return problem.diagram


def with_inhomogeneities(text: str, problem: Problem) -> str:
    """The name of a problem, from that of its homogeneous chain."""
    if any(theta != Point() for theta in problem.inhomogeneities):
        return f"{text} with inhomogeneities {join(problem.inhomogeneities)}"
    return text


@dataclass(frozen=True, repr=False)
class DiagramProblem(Problem):
    """A periodic, untwisted chain, and the multiplet of one Young diagram."""

    diagram: Diagram

    @cached_property
    def _hash(self) -> int:
        return hash((self.diagram, self.sites, self.inhomogeneities))

    def __hash__(self) -> int:
        return self._hash

    def __str__(self) -> str:
        return with_inhomogeneities(self._multiplet_text(), self)

    def _multiplet_text(self) -> str:
        if self.oscillators:
            parts = (" ".join(map(str, part)) for part in self.oscillators)
            return f"oscillators [{'|'.join(parts)}]"
        if (magnons := sl2_magnons(self.weights)) is not None:
            return f"sl(2), L={self.length}, S={magnons}"
        if self.weights:
            return f"weights {join(self.weights)}"
        text = f"diagram {diagram_text(self.diagram)}"
        if set(self.sites) == {BOX}:
            return text
        names = [f"({diagram_text(site)})" for site in self.sites]
        if len(set(names)) == 1:
            return f"{text} of sites {names[0]}^{self.length}"
        return f"{text} of sites {' '.join(names)}"


def sl2_magnons(weights: tuple[int, ...] | None) -> int | None:
    """S if the weights are (S, 0, …, 0, −S), those of the sl(2) chain of spin −1/2."""
    if weights is None or len(weights) < 2 or any(weights[1:-1]):
        return None
    return weights[0]


@lru_cache(maxsize=1024)
def site_kinds(problem: DiagramProblem) -> Counter[tuple[Diagram, Point]]:
    return Counter(zip(problem.sites, problem.inhomogeneities))


def has_local_hamiltonian(problem: DiagramProblem) -> bool:
    """That and a momentum need identical rectangles for sites, and no inhomogeneity."""
    (site, theta), *others = site_kinds(problem)
    return not others and theta == Point() and len(set(site)) == 1


def carrier(problem: DiagramProblem) -> Vertex:
    """The vertex whose roots carry the momentum."""
    return min(site.count(site[0]) for site, _ in site_kinds(problem)), 0


def self_conjugate(roots: Counter[Point]) -> bool:
    return all(roots[Point(z.re, -z.im)] == n for z, n in roots.items())


def known_roots(problem: DiagramProblem, vertex: Vertex) -> Counter[Point]:
    """The roots of Q[a,s] that the sites fix: one for each box of a site beyond the vertex."""
    a, s = vertex
    roots: Counter[Point] = Counter()
    for (site, theta), copies in site_kinds(problem).items():
        for i, j in boxes(site):
            if i >= a and j >= s:
                halves = 2 * (j - i) - (s - a) - (site[0] - len(site))
                roots[theta.shifted(halves)] += copies
    return roots


def unknown_degree(problem: DiagramProblem, vertex: Vertex) -> int:
    known = sum(n * degree(site, vertex) for (site, _), n in site_kinds(problem).items())
    return degree(problem.diagram, vertex) - known


def expected(problem: DiagramProblem, momentum: int | None = None) -> int:
    """The number of solutions, counted with multiplicity."""
    if momentum is None:
        return multiplicity(problem.diagram, problem.sites)
    return cyclic_multiplicity(problem.diagram, problem.sites[0], problem.length, momentum)


def read_vertex(problem: DiagramProblem, a: object, s: object) -> Vertex:
    """A vertex of the diagram; by default the one that carries the momentum."""
    a = carrier(problem)[0] if a is None else integer(a, "a", 0)
    s = integer(s, "s", 0)
    if a > len(problem.diagram) or s > last_corner(problem.diagram, a):
        raise InputError(
            f"({quote(a)},{quote(s)}) is not a vertex of the diagram {diagram_text(problem.diagram)}: "
            "a counts removed rows and s removed columns, and the vertex must be a corner of a box"
        )
    return a, s


def read_sites(value: object) -> tuple[Diagram, ...]:
    """Site diagrams from a list, or from text such as "2/2/1,1" or "(2)^2 (1,1)"."""
    parts: Sequence[object]
    if isinstance(value, str):
        parts = repeated_groups(value, "the list of sites")
    else:
        parts = sequence(value, "the sites", "2/2/1,1")
    sites = tuple(read_diagram(part, "a site") for part in parts)
    if not sites or sum(map(sum, sites)) > MAX_ENTRIES:
        raise InputError(f"give at least one site, and at most {MAX_ENTRIES:,} boxes in all")
    return sites


def read_problem(value: object, sites: object = None, inhomogeneities: object = None) -> Problem:
    """The problem for a diagram or a ready-made problem, with the user's options."""
    if not isinstance(value, Problem):
        return diagram_problem(value, sites, inhomogeneities)
    if sites is not None:
        raise InputError(f"the sites of {value} are fixed; give sites only together with a diagram")
    return placed(value, inhomogeneities)


def diagram_problem(rows: object, sites: object = None, inhomogeneities: object = None) -> DiagramProblem:
    diagram = read_diagram(rows)
    shapes = (BOX,) * sum(diagram) if sites is None else read_sites(sites)
    problem = DiagramProblem(diagram, shapes, (Point(),) * len(shapes))
    _check_sites(problem)
    return placed(problem, inhomogeneities)


def placed(problem: AnyProblem, inhomogeneities: object) -> AnyProblem:
    """With its sites at these places, unless they are None."""
    if inhomogeneities is None:
        return problem
    if isinstance(inhomogeneities, str) and looks_like_file_name(inhomogeneities):
        raise InputError(
            f"the inhomogeneities {quote(inhomogeneities)} are no numbers; to read a file, give its pathlib.Path"
        )
    thetas = read_points(inhomogeneities, "the inhomogeneities")
    if len(thetas) != problem.length:
        given = amount(len(thetas), "inhomogeneity", "inhomogeneities")
        raise InputError(f"the chain has {amount(problem.length, 'site')} but {given}; give one for each site")
    return replace(problem, inhomogeneities=thetas)


def _check_sites(problem: DiagramProblem) -> None:
    total = sum(map(sum, problem.sites))
    name = diagram_text(problem.diagram)
    if total != sum(problem.diagram):
        raise InputError(
            f"the sites have {amount(total, 'box', 'boxes')} in all, but the diagram {name} has "
            f"{sum(problem.diagram)}; the two must be equal"
        )
    if set(problem.sites) != {BOX} and not expected(problem):
        rows = range(max(map(len, problem.sites)))
        top = tuple(sum(row_length(site, a) for site in problem.sites) for a in rows)
        raise InputError(
            f"these sites cannot form the diagram {name}: it does not occur in their tensor product. "
            f"One that does is {diagram_text(top)}"
        )
