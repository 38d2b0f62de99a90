"""Solutions and Spectrum: complete sets of states, with the ways to show, save and refine them."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError
from .._jobs.files import FileName, Writer, as_path, text_writer, write_result
from .._jobs.runner import Runner
from .._output import columns, document, symbolic, sympy_objects, tables
from .._output.conventions import Conventions, read_conventions
from .._output.decimals import energy_of, real_text
from .._problem.algebra import HilbertSpace
from .._problem.diagram import Diagram, diagram_text, read_diagram
from .._problem.text import choice, integer
from .._results.collection import StateSet, source_of
from .._results.state import Certified, read_digits
from .methods import made_exact, may_be_exact

FORMATS = ("table", "json", "csv", "mathematica", "latex", "sympy", "numpy")
_SUFFIXES = {".csv": "csv", ".m": "mathematica", ".wl": "mathematica", ".tex": "latex", ".py": "sympy", ".npy": "numpy"}
PICTURES = (".png", ".pdf", ".svg")
_PYTHON_HINT = "print(result.table(rows=None)) shows all"


def format_for(file: FileName, format: str | None) -> str:
    suffix = as_path(file).suffix.lower()
    if format is None and suffix in (*PICTURES, ".xlsx", ".xls"):
        raise InputError(f"results are not written as {suffix}; use .json or .csv, and `plot` for a picture")
    return _SUFFIXES.get(suffix, "json") if format is None else choice(format, "format", FORMATS)


class Result(ABC):
    """What Solutions and Spectrum share. `hbar` is "i" or "1"; docs/conventions.md names the Hamiltonians."""

    @abstractmethod
    def _sets(self) -> list["Solutions"]: ...

    @abstractmethod
    def _with_sets(self, sets: list["Solutions"]) -> Any: ...

    @abstractmethod
    def _document(self) -> Iterator[str]: ...

    @abstractmethod
    def _table(self, hbar: Any, hamiltonian: str, rows: int | None, digits: int, hint: str) -> tables.Table: ...

    @abstractmethod
    def _text(self, format: str, parts: list[tuple["Solutions", Conventions]]) -> str: ...

    def _parts(self, hbar: Any, hamiltonian: str) -> list[tuple["Solutions", Conventions]]:
        return [(states, read_conventions(states.problem, hbar, hamiltonian)) for states in self._sets()]

    def table(self, rows: int | None = 40, *, digits: int = 12, hbar: Any = "i", hamiltonian: str = "1-P") -> str:
        """A readable table with at most this many rows; None for all."""
        rows = None if rows is None else integer(rows, "rows", 1)
        return str(self._table(hbar, hamiltonian, rows, read_digits(digits), _PYTHON_HINT))

    def export(self, format: str, *, hbar: Any = "i", hamiltonian: str = "1-P") -> str:
        """The text of a "table", "json", "csv", "mathematica", "latex" or "sympy" file."""
        return "".join(self._chunks(choice(format, "format", FORMATS[:-1]), hbar, hamiltonian))

    def save(self, file: FileName, format: str | None = None, *, hbar: Any = "i", hamiltonian: str = "1-P") -> None:
        """Writes the file atomically: JSON, which `load` reads, unless `format` or the suffix names an export."""
        write_result(file, self._writer(format_for(file, format), hbar, hamiltonian))

    def refine(self, digits: int, *, workers: int | None = None, progress: bool = False) -> Self:
        """The same solutions with at least this many digits; no path is tracked again."""
        wanted = read_digits(digits)
        with Runner(workers, progress=progress) as runner:
            sets = [old._like(source_of(old).refined(wanted, runner)) for old in self._sets()]
        refined: Self = self._with_sets(sets)
        return refined

    def make_exact(self, *, workers: int | None = None, progress: bool = False) -> Self:
        """The same solutions with their Galois orbits. Only a single sector needs new paths, for its conjugates."""
        if not may_be_exact(source_of(self._sets()[0]).family):
            return self
        with Runner(workers, progress=progress) as runner:
            sets = [old._like(made_exact(source_of(old), old.momentum, runner)) for old in self._sets()]
        lifted: Self = self._with_sets(sets)
        return lifted

    def _writer(self, format: str, hbar: Any = "i", hamiltonian: str = "1-P") -> Writer:
        if format != "numpy":
            return text_writer(lambda: self._chunks(format, hbar, hamiltonian))
        if not isinstance(self, Solutions):
            raise InputError("the diagrams of a spectrum do not fit one NumPy array; use csv, or save each diagram")
        array = self.to_numpy(hbar=hbar, hamiltonian=hamiltonian)
        return lambda file: np.save(file, array, allow_pickle=False)

    def _chunks(self, format: str, hbar: Any, hamiltonian: str) -> Iterable[str]:
        parts = self._parts(hbar, hamiltonian)
        if format == "json":  # always in the inner conventions, which it states
            return self._document()
        if format == "table":
            return [self.table(None, hbar=hbar, hamiltonian=hamiltonian), "\n"]
        if format == "latex":
            return [columns.to_latex(*part) for part in parts]
        return [self._text(format, parts)]

    def __repr__(self) -> str:
        return self.table(12)

    def _repr_html_(self) -> str:
        return self._table("i", "1-P", 20, 12, _PYTHON_HINT).html()


class Solutions(StateSet, Result):
    """Every solution of a problem, or of one momentum sector: a sequence of `State`.

    `expected` is the number that representation theory demands, and the multiplicities add up to it.
    """

    def to_numpy(self, *, hbar: Any = "i", hamiltonian: str = "1-P") -> NDArray[Any]:
        """A structured array with one row for each state, in double precision."""
        return columns.to_numpy(self, read_conventions(self.problem, hbar, hamiltonian))

    def to_sympy(self, *, hbar: Any = "i", hamiltonian: str = "1-P") -> list[dict[str, Any]]:
        """For each state a dict with "energy", "Q[1,0]" and so on as SymPy expressions, exact if the result is."""
        return sympy_objects.to_sympy(self, read_conventions(self.problem, hbar, hamiltonian))

    def _like(self, source: Certified) -> "Solutions":
        return self if source is source_of(self) else Solutions(source, self.momentum, self.method)

    def _sets(self) -> list["Solutions"]:
        return [self]

    def _with_sets(self, sets: list["Solutions"]) -> "Solutions":
        return sets[0]

    def _document(self) -> Iterator[str]:
        return document.serialise("solutions", document.encode_set(self))

    def _table(self, hbar: Any, hamiltonian: str, rows: int | None, digits: int, hint: str) -> tables.Table:
        return tables.solutions_table(self, read_conventions(self.problem, hbar, hamiltonian), rows, digits, hint)

    def _text(self, format: str, parts: list[tuple["Solutions", Conventions]]) -> str:
        if format == "csv":
            return columns.to_csv(parts)
        if format == "mathematica":
            return symbolic.Mathematica(*parts[0]).expression() + "\n"
        return f"{symbolic.SymPy.PRELUDE}\n\n{symbolic.SymPy(*parts[0]).statements('solutions')}"


class Spectrum(Mapping[Diagram, Solutions], Result):
    """The Solutions of each diagram in a chain's Hilbert space.

    `dimensions[diagram]` is the dimension of each of its multiplets. `degeneracies[diagram]` counts
    the states of one multiplet that have the given particle numbers, or all of them if none were given.
    """

    def __init__(self, space: HilbertSpace, results: list[Solutions]) -> None:
        self._space, self._results = space, {states.problem.diagram: states for states in results}
        self.dimensions = {diagram: space.dimension(diagram) for diagram in self._results}
        self.degeneracies = {diagram: space.degeneracy(diagram) for diagram in self._results}

    def __getitem__(self, diagram: Any) -> Solutions:
        try:
            return self._results[read_diagram(diagram)]
        except InputError:
            raise KeyError(diagram) from None

    def __iter__(self) -> Iterator[Diagram]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def levels(self) -> NDArray[np.float64]:
        """The eigenvalues of Σ (1 − P) in increasing order, each as often as it occurs."""
        parts = [np.repeat(energies, self.degeneracies[d]) for d in self if (energies := self[d].energies) is not None]
        return np.sort(np.concatenate(parts))

    def _sets(self) -> list[Solutions]:
        return list(self.values())

    def _with_sets(self, sets: list[Solutions]) -> "Spectrum":
        return Spectrum(self._space, sets)

    def _document(self) -> Iterator[str]:
        space = self._space
        head = {
            "length": space.length,
            "algebra": [space.n, space.m],
            "particles": space.particles and list(space.particles),
        }
        return document.serialise("spectrum", head | {"results": list(map(document.encode_set, self.values()))})

    def _table(self, hbar: Any, hamiltonian: str, rows: int | None, digits: int, hint: str) -> tables.Table:
        parts, body = self._parts(hbar, hamiltonian), []
        for part in tables.shorten(parts, rows):
            if part is None:
                body.append(["...", "", "", "", "", ""])
                continue
            states, conventions = part
            diagram = states.problem.diagram
            ends = sorted((energy_of(state, conventions) for state in states[:1] + states[-1:]), key=float)
            energies = [real_text(x, min(digits, states.digits)) for x in ends] or ["", ""]
            counts = (len(states), self.dimensions[diagram], self.degeneracies[diagram])
            body.append([diagram_text(diagram), *map(str, counts), *energies])
        first = parts[0][0]
        found, wanted = (sum(map(count, self.values())) for count in (len, lambda states: states.expected))
        levels = sum(len(states) * self.degeneracies[diagram] for diagram, states in self.items())
        sector = "" if first.momentum is None else f" at momentum k={first.momentum}"
        census = f"{found} of {wanted} multiplets, {levels} levels, for {self._space}{sector}"
        heading = [f"{census}: {tables.guarantee(first.exact, first.digits)}", str(parts[0][1])]
        names = ["diagram", "multiplets", "dimension", "degeneracy", "lowest E", "highest E"]
        if self._space.particles is None:
            names, *body = (row[:3] + row[4:] for row in (names, *body))
        return tables.Table(heading, names, body, [f"Not all diagrams are shown; {hint}."] * (len(body) < len(parts)))

    def _text(self, format: str, parts: list[tuple[Solutions, Conventions]]) -> str:
        if format == "csv":
            return columns.to_csv(
                parts, [{"dimension": self.dimensions[d], "degeneracy": self.degeneracies[d]} for d in self]
            )
        if format == "mathematica":
            writers = [symbolic.Mathematica(*part) for part in parts]
            return "{\n" + ",\n".join(f"{w.literal(d)} -> {w.expression()}" for d, w in zip(self, writers)) + "\n}\n"
        sections = (symbolic.SymPy(*part).statements(f"solutions[{d}]") for d, part in zip(self, parts))
        return f"{symbolic.SymPy.PRELUDE}\n\nsolutions = {{}}\n" + "".join(sections)
