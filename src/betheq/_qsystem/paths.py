"""Kac-Dynkin paths and extensions on a diagram."""

import re
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from .._combinatorics.diagram import Diagram, Vertex, boxes, degree, diagram_text
from .._errors import InputError
from .._reading.text import clean, groups, integers, quote, sequence
from .problem import DiagramProblem, carrier, unknown_degree

Path = tuple[Vertex, ...]  # from (0, 0) to the first vertex of degree 0
Extension = tuple[int, int]


def whole(diagram: Diagram) -> Extension:
    return len(diagram), diagram[0]


def boxes_within(diagram: Diagram, extension: Extension) -> list[Vertex]:
    n, m = extension
    return [(a, s) for a, s in boxes(diagram) if a < n and s < m]


class _Way(NamedTuple):
    """From some vertex to the boundary."""

    unknowns: int
    vertices: Path


def cheapest_path(problem: DiagramProblem, extension: Extension | None = None, down: int = 0) -> Path:
    """The path with the fewest unknown roots whose first `down` steps remove rows."""
    n, m = whole(problem.diagram) if extension is None else extension
    dead_end = _Way(sum(problem.diagram) ** 2, ())  # dearer than any path
    best: dict[Vertex, _Way] = {}
    for a, s in reversed(boxes_within(problem.diagram, (n + 1, m + 1))):
        steps = []
        if a < n:
            steps.append((a + 1, s))
        if s < m and a >= down:
            steps.append((a, s + 1))
        # A vertex that has no way yet lies on the boundary.
        ways = [best.get(vertex, _Way(0, (vertex,))) for vertex in steps]
        rest = min(ways, key=lambda way: way.unknowns, default=dead_end)
        best[a, s] = _Way(rest.unknowns + unknown_degree(problem, (a, s)), ((a, s), *rest.vertices))
    return best[0, 0].vertices


@lru_cache(maxsize=4096)
def stored_path(problem: DiagramProblem) -> Path:
    """The path on which exact results are kept: the cheapest through the momentum-carrying vertex."""
    return cheapest_path(problem, down=carrier(problem)[0])


def unknown_count(problem: DiagramProblem, path: Path) -> int:
    return sum(unknown_degree(problem, vertex) for vertex in path)


def path_text(path: Path) -> str:
    return "".join("a" if after[0] > before[0] else "s" for before, after in pairwise(path))


def read_extension(diagram: Diagram, value: object) -> Extension:
    """N|M as a pair or as text; "minimal" for the paper's conjecture; "whole" or None for every box."""
    name = clean(value).lower() if isinstance(value, str) else None
    if value is None or name in ("whole", "full"):
        return whole(diagram)
    smallest = next(n for n in range(len(diagram) + 1) if not degree(diagram, (n, n)))
    if name == "minimal":
        return smallest, smallest
    numbers = integers(value if name is None else name.replace("|", ","), "the extension", "2,4")
    if len(numbers) != 2 or min(numbers) < 0:
        raise InputError(f"the extension must be two numbers N,M, 'minimal' or 'whole', not {quote(value)}")
    n, m = numbers
    if degree(diagram, (n, m)):
        raise InputError(
            f"the diagram {diagram_text(diagram)} does not fit the {n}|{m} fat hook; "
            f"use a larger extension, such as {smallest},{smallest}"
        )
    return n, m


def read_path(problem: DiagramProblem, value: object, extension: Extension | None = None) -> Path:
    """A path from its steps ("a" removes a row, "s" a column) or its vertices; None for the cheapest."""
    if value is None:
        return cheapest_path(problem, extension)
    vertices = read_steps(value)
    end = next((n for n, vertex in enumerate(vertices) if not degree(problem.diagram, vertex)), None)
    if end is None:
        raise InputError(
            f"the path stops at {vertices[-1]}, inside the diagram; continue it to the boundary, "
            f"as {path_text(cheapest_path(problem, extension))} does"
        )
    if extension is not None:
        a, s = vertices[end]
        n, m = extension
        if a > n or s > m:
            raise InputError(
                f"the path leaves the extension {n}|{m}; enlarge the extension, "
                f"or take a path such as {path_text(cheapest_path(problem, extension))}"
            )
    return tuple(vertices[: end + 1])


def read_steps(value: object) -> list[Vertex]:
    """Vertices from (0, 0) on, each one step from the last."""
    vertices = _vertices(value)
    for (a, s), after in pairwise(vertices):
        if after not in ((a + 1, s), (a, s + 1)):
            raise InputError(f"the path jumps from {(a, s)} to {after}; each step must raise a or s by one")
    return vertices


def _vertices(value: object) -> list[Vertex]:
    example = "asa, or 0,0/1,0/1,1/2,1"
    if isinstance(value, str):
        steps = re.sub(r"[\s,]", "", clean(value).lower())
        if re.fullmatch("[as]{1,10000}", steps):
            return [(steps.count("a", 0, n), steps.count("s", 0, n)) for n in range(len(steps) + 1)]
        value = groups(value)
    pairs = [integers(entry, "a vertex of the path", example) for entry in sequence(value, "the path", example)]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError(f"each vertex of the path must be a pair a,s. Write the path like {example}")
    vertices = [(a, s) for a, s in pairs]
    return vertices if vertices[:1] == [(0, 0)] else [(0, 0), *vertices]
