"""A seeded sample of jobs from every family, with what the program expects each to take."""

import random
import warnings
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from jobs import problem_of

import betheq
from betheq._api.methods import choose_solver
from betheq._families.registry import chain_of
from betheq._interface.cost import Goal
from betheq._qsystem.problem import read_problem

SHORTEST, LONGEST = 0.3, 3  # estimated seconds
JOBS_PER_FAMILY = 3
Name = str | list[Any]  # as `problem_of` reads it


class Sampled(NamedTuple):
    family: str
    name: Name
    exact: bool
    seconds: float


def rows(chance: random.Random, count: int, longest: int) -> list[int]:
    return sorted((chance.randint(1, longest) for _ in range(count)), reverse=True)


def sector(chance: random.Random) -> list[int]:
    length = chance.randint(8, 18)
    return [length, chance.randint(2, length // 2)]


def spins(chance: random.Random) -> list[int]:
    length, down = sector(chance)
    return [length - down, down]


def tenths(chance: random.Random, most: int) -> str:
    return f"{chance.randint(-most, most)}/10"


FAMILIES: dict[str, Callable[[random.Random], Name]] = {
    "fundamental sites": lambda c: ",".join(map(str, rows(c, c.randint(2, 4), 9))),
    "thin diagrams": lambda c: f"{c.randint(14, 90)},{c.randint(1, 3)}",
    "spin j": lambda c: ["spin_chain", [f"{c.randint(2, 6)}/2", c.randint(4, 10), c.randint(3, 12)], {}],
    "sl(2)": lambda c: ["spin_chain", [f"-{c.randint(1, 4)}/2", c.randint(3, 12), c.randint(3, 20)], {}],
    "psu(2,2\\|4)": lambda c: ["oscillators", [[0, c.randint(0, 2)], rows(c, 4, 5), [c.randint(0, 2), 0]], {}],
    "twisted": lambda c: ["twisted", [rows(c, 3, 6)], {"angles": [0, tenths(c, 30), tenths(c, 30)]}],
    "free ends": lambda c: ["open_chain", [rows(c, c.randint(2, 3), 8)], {}],
    "fields": lambda c: ["open_chain", [spins(c)], {"fields": [tenths(c, 20), tenths(c, 20)]}],
    "XXZ": lambda c: ["xxz", [*sector(c), tenths(c, 20), tenths(c, 30)], {}],
}


def _draw(family: str, chance: random.Random) -> Sampled:
    while True:
        name, wants_orbits = FAMILIES[family](chance), chance.random() < 0.5
        try:
            chain = chain_of(read_problem(problem_of(name)))
        except betheq.InputError:
            continue
        exact = wants_orbits and chain.is_rational
        seconds = choose_solver(chain).cost(Goal(None, exact, digits=30)).seconds
        if SHORTEST <= seconds <= LONGEST:
            return Sampled(family, name, exact, seconds)


def sample() -> Iterator[Sampled]:
    warnings.simplefilter("ignore", betheq.BetheWarning)
    chance = random.Random(1)
    for family in FAMILIES:
        for _ in range(JOBS_PER_FAMILY):
            yield _draw(family, chance)
