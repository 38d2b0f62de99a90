"""From certified balls to exact Galois orbits. Each class of conjugate sectors is lifted by itself."""

from dataclasses import replace

import numpy as np

from .._algebra.decimals import Rows
from .._jobs.runner import Runner
from .border import Mirror, Trackable
from .distinct import mirror_rows
from .journal import Journal
from .lift_task import LiftTask
from .states import StateArrays


def lift(numeric: dict[Trackable, StateArrays], runner: Runner, journal: Journal) -> dict[Trackable, StateArrays]:
    """The same states with their orbits, in another order. They must fill whole classes of sectors."""
    classes = {solver: _Classes(solver, states) for solver, states in numeric.items()}
    tasks = []
    for solver, group in classes.items():
        for states in group.to_lift:
            known = journal.lifted(solver, states)
            if known is None:
                tasks.append(LiftTask(solver, states))
            else:
                group.add(with_orbits_of(states, known))
    for index, lifted in runner.map("orbits", tasks):
        solver = tasks[index].solver
        journal.add_lifted(solver, lifted)
        classes[solver].add(lifted)
    return {solver: group.states() for solver, group in classes.items()}


def with_orbits_of(states: StateArrays, other: StateArrays) -> StateArrays:
    """An exact singular flag overrides a numeric one."""
    return replace(states, theta=other.theta, orbit=other.orbit, orbits=other.orbits, singular=other.singular)


class _Classes:
    """The classes of one chain. One that is the mirror image of another gets its orbits for nothing."""

    def __init__(self, solver: Trackable, states: StateArrays) -> None:
        self._mirror = solver.mirror
        self.to_lift: list[StateArrays] = []
        self._images: dict[int, tuple[StateArrays, Rows]] = {}  # by the least momentum of the class that is lifted
        self._lifted: dict[int, StateArrays] = {}
        self._form = form = solver.exact_form()
        for sectors in sorted({form.conjugate_sectors(k) for k in set(states.momentum.tolist())}, key=min):
            members = states[np.isin(states.momentum, list(sectors))]
            if self._mirror is None or not self._file_as_image(members, self._mirror):
                self.to_lift.append(members)

    def _file_as_image(self, members: StateArrays, mirror: Mirror) -> bool:
        least = int(mirror.momenta(members.momentum).min())
        for source in self.to_lift:
            if source.momentum.min() == least:
                rows = mirror_rows(members.points, source.points, mirror.odd)
                if (rows >= 0).all():
                    self._images[least] = members, rows
                    return True
        return False

    def add(self, lifted: StateArrays) -> None:
        self._lifted[int(lifted.momentum.min())] = lifted

    def states(self) -> StateArrays:
        parts = [self._lifted[least] for least in sorted(self._lifted)]
        for least, (members, rows) in self._images.items():
            source = self._lifted[least][rows]
            images = tuple(map(self._form.mirrored, source.orbits))
            parts.append(with_orbits_of(members, replace(source, orbits=images)))
        return StateArrays.concatenate(parts)
