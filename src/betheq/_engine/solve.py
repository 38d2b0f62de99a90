"""Solutions as certified balls: track them, prove each, and prove them distinct."""

import warnings
from collections import defaultdict
from dataclasses import dataclass
from functools import cache

import numpy as np

from .._algebra.decimals import Decimals
from .._errors import BetheWarning, ComputationError
from .._jobs.progress import Bar
from .._jobs.runner import Runner
from .border import Guesser, Labels, Provable, Sectors, Stage, Trackable
from .certify import Certifier
from .collector import Collector
from .journal import Journal
from .kernel import has_kernel
from .states import StateArrays, label_keys
from .tracking import MOST_RETRIES, track

_GROWTH = 7  # the n-th leg costs about this power of n
_TASK_SECONDS = 1.0  # long enough to share legs and fill vector lanes, and short enough to lose without regret


class LostPathsError(ComputationError):
    """Some solutions could not be proved, or not told apart."""

    solver: Trackable | None = None  # the one that lost them, in a run of several


@dataclass(frozen=True)
class TrackTask:
    """A part of one tree of labels, which may serve several solvers."""

    labels: dict[Trackable, Labels]
    digits: int
    retry_level: int

    @property
    def seconds(self) -> float:
        return sum(len(labels) * seconds_per_state(solver, self.digits) for solver, labels in self.labels.items())

    def run(self) -> dict[Trackable, StateArrays]:
        """The states that were proved."""
        routes = np.concatenate([solver.routes(labels) for solver, labels in self.labels.items()])
        _, distinct, places = np.unique(label_keys(routes), return_index=True, return_inverse=True)
        ends, arrived = track(next(iter(self.labels)).start(), routes[distinct], self.retry_level)
        found = {}
        for solver, labels in self.labels.items():
            own, places = places[: len(labels)], places[len(labels) :]
            if arrived[own].any():
                reached = arrived[own]
                found[solver] = CertifyTask(Certifier(solver, self.digits), labels[reached], ends[own[reached]]).run()
        return found


@dataclass(frozen=True)
class CertifyTask:
    certifier: Certifier
    labels: Labels
    guesses: Decimals

    @property
    def seconds(self) -> float:
        return len(self.labels) * seconds_per_state(self.certifier.solver, self.certifier.digits)

    def run(self) -> StateArrays:
        """The states that were proved, and have the momentum that their labels give."""
        states = self.certifier.certify(self.labels, self.guesses)
        predicted = self.certifier.solver.predicted_momenta(states.labels)
        return states if predicted is None else states[predicted == states.momentum]


def seconds_per_state(solver: Provable, digits: int) -> float:
    seconds: float = solver.seconds_per_path() * (1 + (digits / 150) ** 1.6)
    return seconds if has_kernel() else 1000 * seconds


def task_size(solver: Provable, digits: int) -> int:
    """Slow paths get longer tasks, or else they would share too few legs and leave vector lanes empty."""
    in_a_task = _TASK_SECONDS / seconds_per_state(solver, digits)
    return int(max(8, in_a_task, min(256, 10 * in_a_task)))


def solve_numeric(
    requests: dict[Trackable, Sectors], digits: int, runner: Runner, journal: Journal
) -> dict[Trackable, StateArrays]:
    """For each solver, as many distinct proved solutions as it has labels."""
    notice_missing_kernel()
    collectors = {solver: Collector(solver, sectors) for solver, sectors in requests.items()}
    _prove_earlier_guesses(list(collectors.values()), digits, runner, journal)
    unfinished = list(collectors.values())
    for retry_level in range(MOST_RETRIES + 1):
        for collector in unfinished:
            for states in journal.tracked(collector.solver, digits, retry_level):
                collector.add(states)
        for _, found in runner.map("track", _cut(unfinished, digits, retry_level)):
            for solver, states in found.items():
                journal.add_tracked(solver, digits, retry_level, states)
                collectors[solver].add(states)
        for collector in unfinished:
            collector.reopen_coinciding()
        unfinished = [collector for collector in unfinished if collector.missing]
        if not unfinished:
            return {solver: collector.states() for solver, collector in collectors.items()}
        if retry_level > 0 and unfinished[0].solver.may_collide():
            break
    lost = unfinished[0]
    error = LostPathsError(f"continuation could not separate and prove {lost.missing} solutions of {lost.solver}")
    error.solver = lost.solver
    raise error


def _prove_earlier_guesses(collectors: list[Collector], digits: int, runner: Runner, journal: Journal) -> None:
    for collector in collectors:
        certifier = Certifier(collector.solver, digits)
        tasks = [CertifyTask(certifier, labels, guesses) for labels, guesses in journal.guesses(collector.solver)]
        for states in runner.results("prove", tasks) if tasks else ():
            collector.add(states)


def _cut(collectors: list[Collector], digits: int, retry_level: int) -> list[TrackTask]:
    """Neighbours in the order of the routes share the most legs. The results do not depend on the cuts."""
    trees: dict[Stage | Guesser, dict[Trackable, Labels]] = defaultdict(dict)
    for collector in collectors:
        if collector.missing:
            trees[collector.solver.start()][collector.solver] = collector.to_track()
    tasks = []
    for tree in trees.values():
        keys = {solver: label_keys(solver.routes(labels)) for solver, labels in tree.items()}
        size = min(task_size(solver, digits) for solver in tree)
        borders = np.sort(np.concatenate(list(keys.values())), kind="stable")[size::size]
        parts = {}
        for solver, labels in tree.items():
            order = np.argsort(keys[solver], kind="stable")
            parts[solver] = np.split(labels[order], np.searchsorted(keys[solver][order], borders))
        for n in range(len(borders) + 1):
            share = {solver: pieces[n] for solver, pieces in parts.items() if len(pieces[n])}
            if share:
                tasks.append(TrackTask(share, digits, retry_level))
    return tasks


def notice_missing_kernel() -> None:
    if not has_kernel():
        warn_once(
            "the compiled kernel is missing, so paths are tracked in Python, about 1000 times slower; "
            "install a C++ compiler and reinstall betheq"
        )


@cache
def warn_once(message: str) -> None:
    warnings.warn(message, BetheWarning, stacklevel=2)


def solve_label(solver: Trackable, label: list[int], digits: int, progress: bool = False) -> StateArrays:
    notice_missing_kernel()
    labels = np.array([label], np.uint16)
    for retry_level in range(MOST_RETRIES + 1):
        found = _attempt(solver, labels, digits, retry_level, progress)
        if found:
            return found
    raise LostPathsError("the path of this label could not be followed to a proved solution")


def _attempt(solver: Trackable, labels: Labels, digits: int, retry_level: int, progress: bool) -> StateArrays | None:
    start, routes = solver.single_state_route(labels)
    legs, seconds = routes.shape[1], seconds_per_state(solver, digits)

    with Bar("track", seconds, progress) as bar:

        def after_leg(number: int) -> None:
            bar.advance(seconds * (number ** (_GROWTH + 1) - (number - 1) ** (_GROWTH + 1)) / legs ** (_GROWTH + 1))

        ends, arrived = track(start, routes, retry_level, after_leg)
    if not arrived[0]:
        return None
    with Bar("prove", seconds / 20, progress):
        return CertifyTask(Certifier(solver, digits), labels, ends).run()
