"""A diagram with its degrees and a path, as text."""

from itertools import pairwise

from .._combinatorics.diagram import degree, last_corner
from .._qsystem.paths import Path
from .._qsystem.problem import DiagramProblem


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
