"""Which Q-functions the roots that a user gave belong to."""

import os
from contextlib import suppress
from dataclasses import dataclass

from .._chains.family import Family
from .._chains.registry import real_roots_of
from .._errors import InputError
from .._jobs.number_file import read_rough_numbers
from .._problem.diagram import Vertex
from .._problem.paths import Path, path_text
from .._problem.rough import Rough, read_hbar, read_levels
from .._qsystem.base import QSystem
from .._results.matching import Roots


@dataclass(frozen=True)
class GivenRoots:
    """With ħ = i. An open chain has both of each pair ±u."""

    path: Path
    roots: Roots

    @property
    def is_complete(self) -> bool:
        return all(vertex in self.roots for vertex in self.path[1:-1])

    def doubles(self) -> dict[Vertex, list[complex]]:
        """A root that may be real is real."""

        def double(root: Rough) -> complex:
            return complex(root.value.re) if abs(root.value.im) <= root.error.im else complex(root)

        return {vertex: list(map(double, level)) for vertex, level in self.roots.items()}


def read_given_roots(family: Family, value: object, hbar: object, path: object) -> GivenRoots:
    """The levels of a path in turn, as lists or in one; or the momentum-carrying roots alone."""
    unit = read_hbar(hbar)
    levels = [read_rough_numbers(value)] if isinstance(value, os.PathLike) else read_levels(value)
    levels = [[root.in_unit(unit) for root in level] for level in levels if level]
    real = real_roots_of(family.problem)
    system = family.q_system if real is None or family.q_system.path else real.q_system
    paths = _usual_paths(system) if path is None else [system.read_path(path)]
    readings = [(own, [vertex for vertex in own[1:-1] if _size(system, vertex)]) for own in paths]
    if path is None:
        readings.append((paths[0], [system.carrier]))
    for own, vertices in readings:
        for copies in (1, 2) if family.is_open else (1,):
            sizes = [_size(system, vertex) // copies for vertex in vertices]
            cut = _cut(levels, sizes)
            if cut is not None:
                whole = [level + [-root for root in level] if copies == 2 else level for level in cut]
                empty: Roots = {vertex: [] for vertex in own[1:-1] if not _size(system, vertex)}
                return GivenRoots(own, empty | dict(zip(vertices, whole)))
    raise _wrong_number(family, system, readings[: len(paths)], levels)


def _usual_paths(system: QSystem) -> list[Path]:
    """The program's own, and the one without fermions, which most papers use."""
    paths = [system.read_path(None) if not system.path else system.path]
    rows = 0
    with suppress(InputError):  # a twisted chain may have too few bosons
        while system.degree(system.read_vertex(rows, 0)):
            rows += 1
        paths.insert(0, system.read_path("a" * rows))
    return list(dict.fromkeys(paths))


def _size(system: QSystem, vertex: Vertex) -> int:
    return system.degree(vertex) - system.known_roots(vertex).total()


def _cut(levels: list[list[Rough]], sizes: list[int]) -> list[list[Rough]] | None:
    if list(map(len, levels)) == [size for size in sizes if size]:
        return levels
    if len(levels) != 1 or len(levels[0]) != sum(sizes):
        return None
    rest = iter(levels[0])
    return [[next(rest) for _ in range(size)] for size in sizes]


def _wrong_number(
    family: Family, system: QSystem, readings: list[tuple[Path, list[Vertex]]], levels: list[list[Rough]]
) -> InputError:
    def counts(sizes: list[int]) -> str:
        return " + ".join(map(str, sizes or [0]))

    wanted = []
    for path, vertices in readings:
        sizes = counts([_size(system, vertex) // (2 if family.is_open else 1) for vertex in vertices])
        wanted.append(f"{sizes} Bethe roots" + (f" on the path {path_text(path)}" if len(vertices) > 1 else ""))
    return InputError(
        f"a state of {family} has {' or '.join(wanted)}, but {counts(list(map(len, levels)))} were given. "
        "List both roots of a conjugate pair, and leave out those at infinity"
    )
