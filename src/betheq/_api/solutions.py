"""Solutions: the result for one problem."""

from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from .._display import numpy_array, sympy_objects
from .._display.listing import ConventionNames, listing
from .._results.certified import Certified
from .._results.collection import StateSet, source_of
from .results import Result


class Solutions(StateSet, Result):
    """Every solution of a problem, or of one momentum sector: a sequence of `State`.

    `expected` is the number that representation theory demands, and the multiplicities add up to it.
    """

    def to_numpy(self, *, hbar: object = "i", hamiltonian: str = "1-P") -> NDArray[np.void]:
        """A structured array with one row for each state, in double precision."""
        return numpy_array.to_numpy(listing(self, ConventionNames(hbar, hamiltonian)))

    def to_sympy(self, *, hbar: object = "i", hamiltonian: str = "1-P") -> list[dict[str, Any]]:
        """For each state a dict with "energy", "Q[1,0]" and so on as SymPy expressions, exact if the result is."""
        return sympy_objects.to_sympy(listing(self, ConventionNames(hbar, hamiltonian)))

    def _contents(self) -> StateSet:
        return self

    def _with_sources(self, sources: list[Certified]) -> Self:
        (source,) = sources
        if source is source_of(self):
            return self
        return type(self)(source, self.momentum, self.method)


def with_source(solutions: Solutions, source: Certified) -> Solutions:
    """The same solutions, with these better states."""
    return solutions._with_sources([source])
