"""Which Q-functions the roots that a user gave belong to."""

import os
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from .._combinatorics.diagram import Vertex
from .._errors import InputError
from .._interface.chain import Chain
from .._qsystem.base import QSystem
from .._qsystem.paths import Path, path_text
from .._reading.number_file import read_rough_numbers
from .._reading.numbers import Point, read_point
from .._reading.rough import Rough, read_hbar, read_levels
from .._reading.state_table import read_state_table
from .._reading.text import amount
from .._results.matching import Roots
from .._systems.logarithmic.solver import real_roots_of

_LARGEST_ROOT = 1e300  # the search runs in doubles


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


def read_given_roots(chain: Chain, value: object, hbar: object, path: object, tolerance: object) -> list[GivenRoots]:
    """All the ways in which the numbers may be Bethe roots of this chain, the most usual one first."""
    unit, least_error = read_hbar(hbar), _read_tolerance(tolerance)
    real = real_roots_of(chain)
    system = chain.q_system if real is None or chain.has_q_functions else real.q_system
    exported = read_state_table(value) if isinstance(value, os.PathLike) else None
    if exported is not None:
        unit = unit if exported.hbar is None else read_hbar(exported.hbar)
        columns = {vertex: _in_unit(level, unit, least_error) for vertex, level in exported.roots.items()}
        return [_from_columns(chain, system, columns)]
    levels = [read_rough_numbers(value)] if isinstance(value, os.PathLike) else read_levels(value)
    return _readings(chain, system, [_in_unit(level, unit, least_error) for level in levels if level], path)


def _read_tolerance(value: object) -> Fraction:
    if value is None:
        return Fraction(0)
    tolerance = read_point(value, "the tolerance")
    if tolerance.im or not 0 < tolerance.re <= 1:
        raise InputError(f"the tolerance is how far each root may be off, such as 1e-9, and at most 1; not {tolerance}")
    return tolerance.re


def _in_unit(level: list[Rough], hbar: Point, least_error: Fraction) -> list[Rough]:
    """The tolerance counts at ħ = i, as do the distances in messages."""
    roots = [root.in_unit(hbar).at_least(least_error) for root in level]
    if any(abs(part) > _LARGEST_ROOT for root in roots for part in root.value):
        raise InputError(f"a root is larger than {_LARGEST_ROOT:.0e}; leave out roots at infinity")
    return roots


def _from_columns(chain: Chain, system: QSystem, columns: Roots) -> GivenRoots:
    """An export lists the roots that the sites fix too."""
    path, roots = system.path, {}
    for vertex, level in columns.items():
        if len(level) != system.degree(system.read_vertex(*vertex)):
            a, s = vertex
            raise InputError(
                f"the file has {amount(len(level), 'root')} of Q[{a},{s}], but a state of {chain} has "
                f"{system.degree(vertex)}; name the chain that the file belongs to"
            )
        roots[vertex] = list(level)
        for known in system.known_roots(vertex).elements():
            distances = [abs(complex(root) - complex(*known)) for root in roots[vertex]]
            del roots[vertex][distances.index(min(distances))]
    return GivenRoots(path, _empty_levels(system, path) | roots)


def _empty_levels(system: QSystem, path: Path) -> Roots:
    return {vertex: [] for vertex in path[1:-1] if not _size(system, vertex)}


def _readings(chain: Chain, system: QSystem, levels: list[list[Rough]], path: object) -> list[GivenRoots]:
    """The levels of a path in turn, as lists or in one; or the momentum-carrying roots alone."""
    paths = _usual_paths(system) if path is None else [system.read_path(path)]
    layouts = [(own, [vertex for vertex in own[1:-1] if _size(system, vertex)]) for own in paths]
    if path is None and _size(system, system.carrier):
        layouts.append((paths[0], [system.carrier]))
    found = []
    for own, vertices in layouts:
        for copies in (1, 2) if chain.bethe_equations().is_open else (1,):
            cut = _cut(levels, [_size(system, vertex) // copies for vertex in vertices])
            if cut is not None:
                whole = [level + [-root for root in level] if copies == 2 else level for level in cut]
                reading = GivenRoots(own, _empty_levels(system, own) | dict(zip(vertices, whole)))
                if reading not in found:
                    found.append(reading)
    if not found:
        raise _wrong_number(chain, system, layouts[: len(paths)], levels)
    return found


def _usual_paths(system: QSystem) -> list[Path]:
    """The program's own, and the one without fermions, which most papers use."""
    paths = [system.path]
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
    chain: Chain, system: QSystem, readings: list[tuple[Path, list[Vertex]]], levels: list[list[Rough]]
) -> InputError:
    def counts(sizes: list[int]) -> str:
        return " + ".join(map(str, sizes or [0]))

    wanted = []
    for path, vertices in readings:
        sizes = counts([_size(system, vertex) // (2 if chain.bethe_equations().is_open else 1) for vertex in vertices])
        wanted.append(f"{sizes} Bethe roots" + (f" on the path {path_text(path)}" if len(vertices) > 1 else ""))
    return InputError(
        f"a state of {chain} has {' or '.join(wanted)}, but {counts(list(map(len, levels)))} were given. "
        "List both roots of a conjugate pair, and leave out those at infinity"
    )
