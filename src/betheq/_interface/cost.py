"""What is asked of a solver, and what that costs. The estimates are fits to the benchmarks, good to a small factor."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Goal:
    """What is wanted of each problem."""

    momentum: int | None
    exact: bool
    digits: int


HOPELESS = 10**12  # solutions


YEAR = 3e7  # seconds


@dataclass(frozen=True)
class Cost:
    seconds: float = 0  # on one core
    memory: float = 0  # bytes

    def __add__(self, other: "Cost") -> "Cost":
        return Cost(self.seconds + other.seconds, self.memory + other.memory)


def bytes_for(numbers: float, digits: int) -> float:
    """A result exists about three times over while it is sorted or joined, and a digit takes 0.45 bytes."""
    return 3 * numbers * (16 + 0.45 * digits)
