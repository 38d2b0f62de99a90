"""select, and the Selection that it gives."""

from collections.abc import Sequence
from typing import Any, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from .._display import formats, sympy_objects
from .._display.listing import listing
from .._interface.space import Key
from .._jobs.progress import going_through
from .._results.certified import read_digits
from .._results.choice import Choice, Criteria
from .._results.collection import Contents
from . import limits
from .covers import covered, uncovered
from .showing import Tabulated, names_for
from .state import State

Several_co = TypeVar("Several_co", bound=Contents | Choice, covariant=True)


class Selectable(Tabulated[Several_co]):
    def select(
        self,
        *,
        lowest: int | None = None,
        highest: int | None = None,
        singular: bool | None = None,
        real_roots: bool | None = None,
        momentum: int | None = None,
        multiplet: object = None,
        states: object = None,
        hamiltonian: str | None = None,
        progress: bool = False,
    ) -> "Selection":
        """The states that meet all these criteria, from the lowest eigenvalue of `hamiltonian` up.

        lowest, highest: keep only so many of them. Complex energies go by their real parts.
        singular: True for the singular states, False for the regular ones.
        real_roots: whether the momentum-carrying roots at ħ = i are all real, to all certified digits.
        momentum: the integer k.
        multiplet: one key of a spectrum.
        states: numbers, as the first column of a table has them.
        hamiltonian: with "S.S", the antiferromagnetic ground state comes first. Tables, exports and plots follow it.
        """
        shown: Contents | Choice = uncovered(self)
        choice = shown if isinstance(shown, Choice) else Choice.of_all(shown)
        names = names_for(choice, "i", hamiltonian)
        conventions = [names.read(chain.problem) for chain in choice.chains]
        criteria = Criteria(lowest, highest, singular, real_roots, momentum, multiplet, states)
        with going_through("select", len(choice), progress):
            return Selection(choice.narrowed(criteria, conventions[0].name))


class Selection(Sequence[State], Selectable[Choice]):
    """Some states of a Solutions or a Spectrum: a sequence of `State`. It is no complete result, and says so."""

    @property
    def _choice(self) -> Choice:
        return uncovered(self)

    def __len__(self) -> int:
        return len(self._choice)

    @overload
    def __getitem__(self, index: int) -> State: ...
    @overload
    def __getitem__(self, index: slice | NDArray[Any] | list[int]) -> list[State]: ...
    def __getitem__(self, index: int | slice | NDArray[Any] | list[int]) -> State | list[State]:
        numbers = self._choice.numbers[index]
        if np.ndim(numbers) == 0:
            return covered(State, self._choice.state(int(numbers)))
        return [covered(State, self._choice.state(number)) for number in numbers.tolist()]

    @property
    def numbers(self) -> list[int]:
        """The numbers that its states have in the complete result."""
        return list(map(int, self._choice.numbers))

    @property
    def hamiltonian(self) -> str:
        """The name of the one that gives the order."""
        return self._choice.hamiltonian

    @property
    def energies(self) -> NDArray[Any] | None:
        """As doubles, and always those of "1-P", as for a state; None without a local Hamiltonian."""
        if not self._choice.chains[0].has_energy:
            return None
        return self._choice.catalogue.energies[self._choice.numbers]

    @property
    def eigenvalues(self) -> NDArray[Any] | None:
        """Those of `hamiltonian`, as the table shows them."""
        conventions = names_for(self._choice, "i", None).read(self._choice.chains[0].problem)
        return None if self.energies is None else conventions.double_energies(self.energies)

    @property
    def momenta(self) -> NDArray[np.int64] | None:
        """The integers k; None if the chain has no momentum."""
        if not self._choice.chains[0].has_momentum:
            return None
        return self._choice.catalogue.momenta[self._choice.numbers].astype(np.int64)

    @property
    def multiplets(self) -> list[Key] | None:
        """For each state its key in the spectrum; None unless it was chosen from one."""
        catalogue = self._choice.catalogue
        if catalogue.space is None:
            return None
        keys = [part.key for part in catalogue.space.parts()]
        return [keys[member] for member in catalogue.members[self._choice.numbers].tolist()]

    def roots(self, a: int | None = None, s: int = 0) -> NDArray[np.complex128]:
        """As for Solutions. The rows of multiplets with fewer roots are filled up with NaN."""
        return self._choice.roots(a, s)

    def refine(self, digits: int, *, progress: bool = False, force: bool = False) -> "Selection":
        """The same states with at least this many digits. The others of the result are not refined."""
        digits, catalogue = read_digits(digits), self._choice.catalogue
        if not force:
            counts = np.bincount(catalogue.members[self._choice.numbers], minlength=len(catalogue.sets))
            limits.refuse_costly_refinement(list(zip(catalogue.sets, counts.tolist())), digits)
        with going_through("refine", len(self), progress):
            return Selection(self._choice.refined(digits))

    def to_numpy(self, *, hbar: object = "i", hamiltonian: str | None = None) -> NDArray[np.void]:
        """As for Solutions. The states must be of one multiplet."""
        return formats.as_array(self._choice, names_for(self._choice, hbar, hamiltonian))

    def to_sympy(self, *, hbar: object = "i", hamiltonian: str | None = None) -> list[dict[str, Any]]:
        """As for Solutions."""
        return sympy_objects.to_sympy(listing(self._choice, names_for(self._choice, hbar, hamiltonian)))
