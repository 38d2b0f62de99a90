"""What a job will cost, within a small factor. The constants are fits to benchmarks/."""

from dataclasses import dataclass

from .._engine.solve import seconds_per_state
from .._interface.chain import Family, TrackedFamily
from .._qsystem.paths import cheapest_path, unknown_count
from .._qsystem.problem import BOX
from .._systems.grid.chain import DiagramChain
from .methods import ELIMINATION, Goal, engine_chain, on_diagram

HOPELESS = 10**12  # solutions
YEAR = 3e7  # seconds
_COPIES = 3  # of a result that exist at once, while it is sorted or joined
_BYTES_PER_DIGIT = 0.45


@dataclass(frozen=True)
class Cost:
    seconds: float = 0  # on one core
    memory: float = 0  # bytes

    def __add__(self, other: "Cost") -> "Cost":
        return Cost(self.seconds + other.seconds, self.memory + other.memory)


def estimate(family: Family, method: str, goal: Goal) -> Cost:
    if method == ELIMINATION:
        return _elimination(on_diagram(family), goal.digits)
    chain = engine_chain(family, method)
    if chain.count(None) >= HOPELESS:
        return Cost(HOPELESS, HOPELESS)
    cost = _numeric(chain, goal)
    # The size of an exact form is itself slow to estimate on a very long chain.
    return cost + lifting(chain, goal.momentum) if goal.exact and cost.seconds < YEAR else cost


def refining(family: Family, method: str, states: int, digits: int) -> Cost:
    if method == ELIMINATION:
        return _roots(states, digits)
    return _points(engine_chain(family, method), states, digits)


def lifting(chain: TrackedFamily, momentum: int | None) -> Cost:
    cost, form = Cost(), chain.exact_form()
    unlifted = set(range(chain.problem.length if chain.has_momentum else 1)) if momentum is None else {momentum}
    while unlifted:
        first = min(unlifted)
        sectors = chain.conjugate_sectors(first)
        degree = len(sectors) * chain.count(first if chain.has_momentum else None)
        height = len(sectors) * form.bits(first) // 8
        cost += Cost(form.seconds(first), min(degree * height * (chain.q_system.size + 1), HOPELESS))
        unlifted -= sectors
    return cost


def _numeric(chain: TrackedFamily, goal: Goal) -> Cost:
    total = states = chain.count(None)
    if goal.momentum is not None and chain.foretells_momentum():
        sectors = len(chain.conjugate_sectors(goal.momentum)) if goal.exact else 1
        states = total * sectors // chain.problem.length
    paths = states if chain.mirror is None else min(states, total // 2)
    labels = Cost(2e-6 * total, 2 * total * chain.problem.length)
    return labels + Cost(_points(chain, paths, goal.digits).seconds, _points(chain, states, goal.digits).memory)


def _points(chain: TrackedFamily, states: int, digits: int) -> Cost:
    numbers = 1 + chain.unknowns * (1 if chain.real_points else 2)
    number_bytes = 16 + _BYTES_PER_DIGIT * chain.point_digits(digits)
    return Cost(max(1, states) * seconds_per_state(chain, digits), _COPIES * states * numbers * number_bytes)


def _roots(states: int, digits: int) -> Cost:
    seconds = 2e-3 * states * (1 + digits / 500) ** 1.6 * (1 + states / 1000)
    return Cost(seconds, _COPIES * states * 3 * _BYTES_PER_DIGIT * digits)


def _elimination(chain: DiagramChain, digits: int) -> Cost:
    problem, total, boxes = chain.problem, min(chain.count(None), HOPELESS), sum(chain.problem.diagram)
    unknowns = 6 if total == HOPELESS else unknown_count(problem, cheapest_path(problem))
    size = 2 * total if chain.q_system.needs_i else total
    seconds = (boxes / 300) ** 3
    if unknowns > 1:  # the Gröbner basis
        seconds += 3 * (size / 300) ** 3.4 * (min(unknowns, 7) / 5) ** 3
    if set(problem.sites) != {BOX} and not chain.eliminates_on_wing and problem.length > 2:
        seconds += 4e-4 * size * (boxes / 12) ** 3  # the test that the solutions are physical
        # High spins have few solutions, but many unknowns, and the equations double with every second one.
        doublings = unknowns / (4 if problem.length == 3 else 2)
        seconds += 5e-3 * 2 ** min(doublings, 100)
    return Cost(seconds) + _roots(size, digits)
