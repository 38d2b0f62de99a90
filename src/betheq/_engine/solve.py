"""All solutions as certified balls: track, prove each, and prove them distinct."""

import warnings
from collections import defaultdict
from dataclasses import dataclass
from functools import cache

import numpy as np

from .._algebra.decimals import Decimals
from .._errors import BetheWarning, ComputationError
from .._jobs.runner import Runner
from .border import Guesser, Labels, Provable, Sectors, Stage, Trackable
from .certify import Certifier
from .collector import Collector
from .journal import Journal
from .kernel import has_kernel
from .states import StateArrays, label_keys
from .tracking import MOST_RETRIES, track

_TASK_SECONDS = 1.0  # long enough to share legs and fill vector lanes, and short enough to lose without regret


class LostPathsError(ComputationError):
    """Some solutions could not be proved, or not told apart."""


@dataclass(frozen=True)
class TrackTask:
    """A part of one tree of labels, which may serve several chains."""

    labels: dict[Trackable, Labels]
    digits: int
    retry_level: int

    @property
    def seconds(self) -> float:
        return sum(len(labels) * seconds_per_state(chain, self.digits) for chain, labels in self.labels.items())

    def run(self) -> dict[Trackable, StateArrays]:
        """The states that were proved."""
        routes = np.concatenate([chain.routes(labels) for chain, labels in self.labels.items()])
        _, distinct, places = np.unique(label_keys(routes), return_index=True, return_inverse=True)
        ends, arrived = track(next(iter(self.labels)).start(), routes[distinct], self.retry_level)
        found = {}
        for chain, labels in self.labels.items():
            own, places = places[: len(labels)], places[len(labels) :]
            if arrived[own].any():
                reached = arrived[own]
                found[chain] = CertifyTask(Certifier(chain, self.digits), labels[reached], ends[own[reached]]).run()
        return found


@dataclass(frozen=True)
class CertifyTask:
    certifier: Certifier
    labels: Labels
    guesses: Decimals

    @property
    def seconds(self) -> float:
        return len(self.labels) * seconds_per_state(self.certifier.chain, self.certifier.digits)

    def run(self) -> StateArrays:
        """The states that were proved, and have the momentum that their labels foretell."""
        states = self.certifier.certify(self.labels, self.guesses)
        predicted = self.certifier.chain.predicted_momenta(states.labels)
        return states if predicted is None else states[predicted == states.momentum]


def seconds_per_state(chain: Provable, digits: int) -> float:
    seconds: float = chain.seconds_per_path() * (1 + (digits / 150) ** 1.6)
    return seconds if has_kernel() else 1000 * seconds


def task_size(chain: Provable, digits: int) -> int:
    """Slow paths get longer tasks, or else they would share too few legs and leave vector lanes empty."""
    in_a_task = _TASK_SECONDS / seconds_per_state(chain, digits)
    return int(max(8, in_a_task, min(256, 10 * in_a_task)))


def solve_numeric(
    requests: dict[Trackable, Sectors], digits: int, runner: Runner, journal: Journal
) -> dict[Trackable, StateArrays]:
    """For each chain, as many distinct proved solutions as it has labels."""
    notice_missing_kernel()
    collectors = {chain: Collector(chain, sectors) for chain, sectors in requests.items()}
    _prove_earlier_guesses(list(collectors.values()), digits, runner, journal)
    unfinished = list(collectors.values())
    for retry_level in range(MOST_RETRIES + 1):
        for collector in unfinished:
            for states in journal.tracked(collector.chain, digits, retry_level):
                collector.add(states)
        for _, found in runner.map("track", _cut(unfinished, digits, retry_level)):
            for chain, states in found.items():
                journal.add_tracked(chain, digits, retry_level, states)
                collectors[chain].add(states)
        for collector in unfinished:
            collector.reopen_coinciding()
        unfinished = [collector for collector in unfinished if collector.missing]
        if not unfinished:
            return {chain: collector.states() for chain, collector in collectors.items()}
        if retry_level > 0 and unfinished[0].chain.may_collide():
            break
    lost = unfinished[0]
    raise LostPathsError(f"continuation could not separate and prove {lost.missing} solutions of {lost.chain}")


def _prove_earlier_guesses(collectors: list[Collector], digits: int, runner: Runner, journal: Journal) -> None:
    for collector in collectors:
        certifier = Certifier(collector.chain, digits)
        tasks = [CertifyTask(certifier, labels, guesses) for labels, guesses in journal.guesses(collector.chain)]
        for states in runner.results("prove", tasks) if tasks else ():
            collector.add(states)


def _cut(collectors: list[Collector], digits: int, retry_level: int) -> list[TrackTask]:
    """Neighbours in the order of the routes share the most legs. The results do not depend on the cuts."""
    trees: dict[Stage | Guesser, dict[Trackable, Labels]] = defaultdict(dict)
    for collector in collectors:
        if collector.missing:
            trees[collector.chain.start()][collector.chain] = collector.to_track()
    tasks = []
    for tree in trees.values():
        keys = {chain: label_keys(chain.routes(labels)) for chain, labels in tree.items()}
        size = min(task_size(chain, digits) for chain in tree)
        borders = np.sort(np.concatenate(list(keys.values())), kind="stable")[size::size]
        parts = {}
        for chain, labels in tree.items():
            order = np.argsort(keys[chain], kind="stable")
            parts[chain] = np.split(labels[order], np.searchsorted(keys[chain][order], borders))
        for n in range(len(borders) + 1):
            share = {chain: pieces[n] for chain, pieces in parts.items() if len(pieces[n])}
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
