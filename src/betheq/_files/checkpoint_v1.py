"""Checkpoints of format version 1, which kept the result of each task as JSON under a hash of its arguments."""

import json
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
from flint import acb

from .._algebra.decimals import Decimal, Decimals, parse_decimal
from .._balls import agree, precision
from .._combinatorics.diagram import Diagram
from .._combinatorics.tableau import shape, to_tableau
from .._engine.border import NO_MOMENTUM, Labels, Trackable
from .._engine.journal import Journal
from .._engine.refine import sharp_point
from .._engine.roots import fingerprint_bits, fingerprints, random_weights
from .._engine.states import StateArrays, label_keys
from .._errors import BetheError
from .._interface.solver import EngineSolver
from .._jobs.checkpoint import Checkpoint
from .._jobs.files import digest
from .._qsystem.base import QSystem
from .._qsystem.orbit import check_orbit
from .fields import Json
from .json_states import read_orbit, with_imaginary_part

_FIRST_ROW = ord("0")  # the letter of the first row in a word


class _Record(NamedTuple):
    """A state, as the files list it. Tracking leaves θ null, and elimination the word and the point."""

    word: str
    momentum: int | None
    energy: str
    singular: bool
    point: str
    theta: str
    multiplicity: int


def _result(path: Path) -> object:
    """None if the file is missing or damaged."""
    try:
        stored = json.loads(path.read_bytes())
        return stored["result"] if stored["sha256"] == digest([path.stem, stored["result"]]) else None
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return None


def _tracked_records(path: Path) -> list[_Record]:
    """A path that was lost has none."""
    result = _result(path)
    if not isinstance(result, dict):
        return []
    return [_Record(*values) for values in result["records"] if values is not None]


def _parts(text: str) -> list[Decimal]:
    return [parse_decimal(part) for number in text.split(";") for part in number.split(",")]


def _thetas(texts: list[str]) -> Decimals:
    return Decimals.of([with_imaginary_part(_parts(text)) for text in texts], 2)


class JournalWithVersion1(Journal):
    """It reads both formats, and writes the present one."""

    def __init__(self, checkpoint: Checkpoint) -> None:
        super().__init__(checkpoint)
        self._folder = checkpoint.folder

    def guesses(self, solver: Trackable) -> Iterator[tuple[Labels, Decimals]]:
        """The digits of a task were not stored, so its points are proved again. No path is tracked for that."""
        if isinstance(solver, EngineSolver) and solver.json_version == 1 and solver.problem.diagram is not None:
            yield from self._points.get(solver.problem.diagram, [])

    def lifted(self, solver: Trackable, states: StateArrays) -> StateArrays | None:
        found = super().lifted(solver, states)
        if found is not None or not isinstance(solver, EngineSolver) or solver.json_version != 1:
            return found
        for path in self._orbit_files.get(len(states), []):
            result = _result(path)
            found = _orbits_if_they_fit(solver, states, result) if isinstance(result, dict) else None
            if found is not None:
                break
        return found

    def get(self, name: str, system: Callable[[], QSystem]) -> StateArrays | None:
        """One run of elimination has the same name in both formats."""
        found = super().get(name, system)
        result = _result(self._folder / f"{name}.json") if found is None else None
        if isinstance(result, list):
            return StateArrays.concatenate([_eliminated(part, system()) for part in result])
        return found

    @cached_property
    def _points(self) -> dict[Diagram, list[tuple[Labels, Decimals]]]:
        points: dict[Diagram, list[tuple[Labels, Decimals]]] = {}
        for path in sorted(self._folder.glob("track-*.json")):
            rows: dict[Diagram, dict[tuple[int, ...], list[Decimal]]] = {}
            for record in _tracked_records(path):
                label = tuple(ord(letter) - _FIRST_ROW for letter in record.word)
                rows.setdefault(shape(to_tableau(label)), {})[label] = _parts(record.point)
            for diagram, found in rows.items():
                table = list(found.values())
                labels = np.array(list(found), np.uint16)
                points.setdefault(diagram, []).append((labels, Decimals.of(table, len(table[0]))))
        return points

    @cached_property
    def _orbit_files(self) -> dict[int, list[Path]]:
        """By their number of states, for they name neither their diagram nor their sectors."""
        files: dict[int, list[Path]] = {}
        for path in sorted(self._folder.glob("orbits-*.json")):
            result = _result(path)
            if isinstance(result, dict) and "states" in result:
                files.setdefault(len(result["states"]), []).append(path)
        return files


def _orbits_if_they_fit(solver: EngineSolver, states: StateArrays, result: Json) -> StateArrays | None:
    """A file lists a class by momentum and then by word. It is this class's if each orbit fits its first state."""
    places = np.argsort(np.lexsort((label_keys(states.labels), states.momentum)))
    indices = np.array([index for index, _ in result["states"]], np.int32)[places]
    thetas = _thetas([theta for _, theta in result["states"]])[places]
    try:
        orbits = tuple(read_orbit(data, solver.q_system) for data in result["orbits"])
        lifted = replace(states, theta=thetas, orbit=indices, orbits=orbits)
        for index, orbit in enumerate(orbits):
            check_orbit(orbit)
            rows = lifted.rows_of(index).tolist()
            # A word that depends on the route may have led elsewhere this time, if its path was tracked again.
            compared = rows[:1] if solver.labelling is not None else rows
            if not all(_is_same_solution(solver, lifted, row) for row in compared):
                return None
    except BetheError:
        return None
    return replace(lifted, singular=np.array([orbit.singular for orbit in orbits])[indices])


def _is_same_solution(solver: EngineSolver, states: StateArrays, row: int) -> bool:
    orbit, bits = states.orbit_of(row), fingerprint_bits(solver.q_system)
    weights = random_weights(len(orbit.solution.coefficients))
    (exact,) = fingerprints(orbit, [states.theta_of(row)], weights)
    point = sharp_point(solver, states.points, row, 2 * bits)
    with precision(3 * bits):
        coefficients = solver.functions_at(point).coefficients()
        return agree(exact, sum((c * weight for c, weight in zip(coefficients, weights)), acb(1)))


def _eliminated(part: Json, system: QSystem) -> StateArrays:
    records = [_Record(*values) for values in part["records"]]
    count = len(records)
    energy = Decimals.zeros(count, 0)
    if system.has_levels:
        energy = Decimals.of([_parts(record.energy) for record in records], 1)
    momenta = [NO_MOMENTUM if record.momentum is None else record.momentum for record in records]
    return StateArrays(
        labels=np.zeros((count, 0), np.uint16),
        points=Decimals.zeros(count, 0),
        energy=energy,
        momentum=np.array(momenta, np.int32),
        singular=np.array([record.singular for record in records], np.bool_),
        multiplicity=np.array([record.multiplicity for record in records], np.int32),
        theta=_thetas([record.theta for record in records]),
        orbit=np.zeros(count, np.int32),
        orbits=(read_orbit(part["orbit"], system),),
    )
