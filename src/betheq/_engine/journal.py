"""Finished work in a checkpoint, keyed by what was computed and not by how the work was cut."""

import hashlib
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from .._algebra.decimals import Decimals
from .._jobs.checkpoint import Arrays, Checkpoint
from .._jobs.files import digest
from .._qsystem.base import QSystem
from .._qsystem.orbit import unpack_orbit
from .._qsystem.packing import pack
from .border import Labels, Trackable
from .states import StateArrays


def file_name(stage: str, key: object) -> str:
    return f"{stage}-{digest(key)[:32]}"


class Journal:
    """Without a checkpoint it remembers nothing."""

    def __init__(self, checkpoint: Checkpoint | None = None) -> None:
        self.checkpoint = checkpoint

    def get(self, name: str, system: Callable[[], QSystem]) -> StateArrays | None:
        """The Q-system is asked for only if the stored states have orbits."""
        arrays = None if self.checkpoint is None else self.checkpoint.get(name)
        return None if arrays is None else _from_arrays(arrays, system)

    def put(self, name: str, states: StateArrays) -> None:
        if self.checkpoint is not None:
            self.checkpoint.put(name, _to_arrays(states))

    def tracked(self, solver: Trackable, digits: int, retry_level: int) -> Iterator[StateArrays]:
        """Proved states with their labels, in whatever groups they were found."""
        if self.checkpoint is None:
            return
        for name in self.checkpoint.names(file_name("track", [solver.key(), digits, retry_level])):
            states = self.get(name, lambda: solver.q_system)
            if states is not None:
                yield states

    def has_work_of(self, solver: Trackable, digits: int) -> bool:
        return next(self.tracked(solver, digits, 0), None) is not None or next(self.guesses(solver), None) is not None

    def add_tracked(self, solver: Trackable, digits: int, retry_level: int, states: StateArrays) -> None:
        if self.checkpoint is not None and len(states):
            group = hashlib.sha256(states.labels.tobytes()).hexdigest()[:16]
            self.put(f"{file_name('track', [solver.key(), digits, retry_level])}-{group}", states)

    def guesses(self, solver: Trackable) -> Iterator[tuple[Labels, Decimals]]:
        """Ends of paths that still need their proof. Only a checkpoint of an earlier format has any."""
        return iter(())

    def lifted(self, solver: Trackable, states: StateArrays) -> StateArrays | None:
        """The orbits of a class of conjugate sectors, with one row for each of these states."""
        stored = self.get(_class_name(solver, states), lambda: solver.q_system)
        return stored if stored is not None and np.array_equal(stored.labels, states.labels) else None

    def add_lifted(self, solver: Trackable, states: StateArrays) -> None:
        if self.checkpoint is not None:
            self.put(_class_name(solver, states), states)


def _class_name(solver: Trackable, states: StateArrays) -> str:
    return file_name("orbits", [solver.key(), sorted(set(states.momentum.tolist()))])


def _to_arrays(states: StateArrays) -> Arrays:
    orbits = {f"orbit{n}": np.frombuffer(pack(orbit.solution), np.uint8) for n, orbit in enumerate(states.orbits)}
    return {
        "labels": states.labels,
        "points": states.points.words,
        "energy": states.energy.words,
        "momentum": states.momentum,
        "singular": states.singular,
        "multiplicity": states.multiplicity,
        "theta": states.theta.words,
        "orbit": states.orbit,
        **orbits,
    }


def _from_arrays(arrays: dict[str, Any], system: Callable[[], QSystem]) -> StateArrays:
    count = int(arrays["orbit"].max(initial=-1)) + 1
    return StateArrays(
        labels=arrays["labels"],
        points=Decimals(arrays["points"]),
        energy=Decimals(arrays["energy"]),
        momentum=arrays["momentum"],
        singular=arrays["singular"],
        multiplicity=arrays["multiplicity"],
        theta=Decimals(arrays["theta"]),
        orbit=arrays["orbit"],
        orbits=tuple(unpack_orbit(system(), arrays[f"orbit{n}"].tobytes()) for n in range(count)),
    )
