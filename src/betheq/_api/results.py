"""What every complete result can do beyond being shown: be chosen from, refined and made exact."""

from abc import abstractmethod
from typing import Self

from .._jobs.runner import Runner
from .._results.certified import Certified, read_digits
from .._results.collection import StateSet, source_of
from .._results.multiplets import Contents, sets_in
from . import estimates, limits
from .methods import engine_chain, made_exact, may_be_exact
from .selection import Selectable


class Result(Selectable):
    """What Solutions and Spectrum share."""

    @abstractmethod
    def _contents(self) -> Contents: ...

    @abstractmethod
    def _with_sources(self, sources: list[Certified]) -> Self:
        """The same result, with these better states for each of its sets."""

    def refine(self, digits: int, *, workers: int | None = None, progress: bool = False, force: bool = False) -> Self:
        """The same solutions with at least this many digits; no path is tracked again."""
        digits = read_digits(digits)
        if not force:
            limits.refuse_costly_refinement([(states, len(states)) for states in sets_of(self)], digits)
        with Runner(workers, progress=progress) as runner:
            sources = [source_of(states).refined(digits, runner) for states in sets_of(self)]
        return self._with_sources(sources)

    def make_exact(self, *, workers: int | None = None, progress: bool = False, force: bool = False) -> Self:
        """The same solutions with their Galois orbits. Only a single sector needs new paths, for its conjugates."""
        sets = sets_of(self)
        if not may_be_exact([source_of(states).family for states in sets]):
            return self
        if not force:
            _refuse_costly_lift(sets)
        with Runner(workers, progress=progress) as runner:
            sources = [made_exact(source_of(states), states.momentum, runner) for states in sets]
        return self._with_sources(sources)


def _refuse_costly_lift(sets: list[StateSet]) -> None:
    numeric = [states for states in sets if len(states) and not source_of(states).arrays.orbits]
    costs = [estimates.lifting(engine_chain(source_of(s).family, s.method), s.momentum) for s in numeric]
    limits.refuse_costly(costs, "finding the exact orbits", "Keep the certified decimals, or take a smaller chain")


def contents_of(result: Result) -> Contents:
    return result._contents()


def sets_of(result: Result) -> list[StateSet]:
    return sets_in(result._contents())
