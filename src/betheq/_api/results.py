"""What every complete result can do: be shown, saved and refined."""

from abc import ABC, abstractmethod
from typing import Self

from .._jobs.files import FileName, write_result
from .._jobs.runner import Runner
from .._output import exports, formats
from .._output.conventions import Conventions
from .._output.exports import TABLE_DIGITS, ConventionNames
from .._problem.text import choice, integer
from .._results.collection import StateSet, source_of
from .._results.multiplets import Contents, sets_in
from .._results.state import Certified, read_digits
from . import estimates, limits
from .methods import engine_chain, made_exact, may_be_exact

_HINT = "print(result.table(rows=None)) shows all"


class Result(ABC):
    """What Solutions and Spectrum share. `hbar` is "i" or "1"; docs/conventions.md names the Hamiltonians."""

    @abstractmethod
    def _contents(self) -> Contents: ...

    @abstractmethod
    def _with_sources(self, sources: list[Certified]) -> Self:
        """The same result, with these better states for each of its sets."""

    def table(self, rows: int | None = 40, *, digits: int = 12, hbar: object = "i", hamiltonian: str = "1-P") -> str:
        """A readable table with at most this many rows; None for all."""
        if rows is not None:
            rows = integer(rows, "rows", 1)
        names = ConventionNames(hbar, hamiltonian)
        return str(exports.table(self._contents(), names, rows, read_digits(digits), _HINT))

    def export(self, format: str, *, hbar: object = "i", hamiltonian: str = "1-P") -> str:
        """The text of a "table", "json", "csv", "mathematica", "latex" or "sympy" file."""
        format = choice(format, "format", formats.TEXT_FORMATS)
        return "".join(formats.text_chunks(self._contents(), format, ConventionNames(hbar, hamiltonian)))

    def save(self, file: FileName, format: str | None = None, *, hbar: object = "i", hamiltonian: str = "1-P") -> None:
        """Writes the file atomically, as JSON unless `format` or the suffix names another format.

        `load` reads JSON, and the compact "hdf5" of a name that ends in .h5. The others are exports.
        """
        format = formats.format_for(file, format)
        write_result(file, formats.writer(self._contents(), format, ConventionNames(hbar, hamiltonian)))

    def refine(self, digits: int, *, workers: int | None = None, progress: bool = False, force: bool = False) -> Self:
        """The same solutions with at least this many digits; no path is tracked again."""
        digits = read_digits(digits)
        if not force:
            _refuse_costly_refinement(sets_of(self), digits)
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

    def __repr__(self) -> str:
        return self.table(rows=12)

    def _repr_html_(self) -> str:
        return exports.table(self._contents(), ConventionNames(), rows=20, digits=TABLE_DIGITS, hint=_HINT).html()


def _refuse_costly_refinement(sets: list[StateSet], digits: int) -> None:
    coarse = [states for states in sets if states.digits < digits]
    costs = [estimates.refining(source_of(states).family, states.method, len(states), digits) for states in coarse]
    remedy = "Ask for fewer digits, or refine one state, with state.refine (--state N)"
    count = sum(map(len, coarse))
    states = "1 state" if count == 1 else f"{count:,} states"
    limits.refuse_costly(costs, f"refining {states} to {digits:,} digits", remedy)


def _refuse_costly_lift(sets: list[StateSet]) -> None:
    numeric = [states for states in sets if len(states) and not source_of(states).arrays.orbits]
    costs = [estimates.lifting(engine_chain(source_of(s).family, s.method), s.momentum) for s in numeric]
    limits.refuse_costly(costs, "finding the exact orbits", "Keep the certified decimals, or take a smaller chain")


def contents_of(result: Result) -> Contents:
    return result._contents()


def sets_of(result: Result) -> list[StateSet]:
    return sets_in(result._contents())


def parts_of(result: Result, hbar: object, hamiltonian: str) -> list[tuple[StateSet, Conventions]]:
    """Each set of states with its conventions."""
    return ConventionNames(hbar, hamiltonian).with_sets(result._contents())
