"""Young diagrams, as tuples of row lengths."""

from collections.abc import Iterator
from itertools import groupby
from math import factorial, prod

from .._errors import InputError
from .._reading.text import MAX_ENTRIES, integers, join, quote

Diagram = tuple[int, ...]
Vertex = tuple[int, int]


def read_diagram(value: object, name: str = "the diagram") -> Diagram:
    rows = integers(value, name, "4,2,1")
    if any(row < 0 for row in rows):
        raise InputError(f"{name} {quote(value)} has a negative row; give row lengths, such as 4,2,1")
    if not any(rows):
        raise InputError(f"{name} has no boxes; give row lengths, such as 4,2,1")
    if sum(rows) > MAX_ENTRIES:
        raise InputError(f"{name} has {quote(sum(rows))} boxes, and the limit is {MAX_ENTRIES:,}; give a smaller one")
    diagram = tuple(sorted(filter(None, rows), reverse=True))
    if rows[: len(diagram)] != diagram:
        raise InputError(
            f"the rows of {name} must not increase, but they are {join(rows)}. Did you mean {join(diagram)}?"
        )
    return diagram


def diagram_text(diagram: Diagram) -> str:
    """4,2,1, with powers for long runs: 3,1^8."""
    runs = [(row, len(list(run))) for row, run in groupby(diagram)]
    return ",".join(f"{row}^{n}" if n > 4 else join([row] * n) for row, n in runs)


def row_length(diagram: Diagram, index: int) -> int:
    return diagram[index] if index < len(diagram) else 0


def last_corner(diagram: Diagram, a: int) -> int:
    """The largest s for which (a, s) is a corner of a box."""
    return row_length(diagram, max(a - 1, 0))


def transpose(diagram: Diagram) -> Diagram:
    columns: list[int] = []
    for height in range(len(diagram), 0, -1):
        columns += [height] * (diagram[height - 1] - len(columns))
    return tuple(columns)


def boxes(diagram: Diagram) -> list[Vertex]:
    """Each box by its corner nearest to (0, 0)."""
    return [(a, s) for a, row in enumerate(diagram) for s in range(row)]


def degree(diagram: Diagram, vertex: Vertex) -> int:
    """deg Q[a,s]: the boxes left when a rows and s columns are removed."""
    a, s = vertex
    return sum(row - s for row in diagram[a:] if row > s)


def frobenius(diagram: Diagram) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The arms and the legs of the diagonal boxes."""
    return _arms(diagram), _arms(transpose(diagram))


def _arms(diagram: Diagram) -> tuple[int, ...]:
    return tuple(row - a - 1 for a, row in enumerate(diagram) if row > a)


def dimension(diagram: Diagram) -> int:
    """The number of standard tableaux, by the hook formula."""
    columns = transpose(diagram)
    hooks = (diagram[a] - s + columns[s] - a - 1 for a, s in boxes(diagram))
    return factorial(sum(diagram)) // prod(hooks)


def fat_hook(size: int, n: int, m: int, widest: int | None = None) -> Iterator[Diagram]:
    """The diagrams with `size` boxes whose rows after the n-th have at most m, widest first."""
    if size == 0:
        yield ()
        return
    longest = size if widest is None else min(size, widest)
    if n <= 0:
        longest = min(longest, m)
    for first in range(longest, 0, -1):
        if m == 0 and first * n < size:
            return
        for rest in fat_hook(size - first, n - 1, m, first):
            yield (first, *rest)
