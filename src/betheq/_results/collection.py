"""A complete set of states."""

import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, overload
from weakref import WeakValueDictionary

import numpy as np
from flint import fmpq, fmpq_poly
from numpy.typing import NDArray

from .._algebra.decimals import Rows
from .._algebra.exact import ExactNumber, characteristic_polynomial, exact_one, rational_value
from .._errors import ComputationError, InputError
from .._qsystem.orbit import Orbit
from .certified import Certified
from .order import state_order
from .state import State

Indices = slice | NDArray[np.bool_] | NDArray[np.integer] | list[int]


@dataclass(frozen=True)
class _Share:
    """An orbit's part in a set."""

    orbit: Orbit
    first: State
    count: int  # of its states here, with multiplicity
    is_whole: bool  # whether those are all that it has


class StateSet(Sequence[State]):
    """All solutions of a problem, or all in one momentum sector: by energy, then momentum, then tableau."""

    def __init__(self, source: Certified, momentum: int | None, method: str) -> None:
        self.problem, self.digits, self.exact = source.family.problem, source.digits, source.exact
        self.momentum, self.method = momentum, method
        self.expected = source.family.count(momentum)
        found = int(source.arrays.multiplicity.sum(dtype=np.int64))
        if found != self.expected:
            raise ComputationError(f"there are {found} solutions of {self.problem}, but there must be {self.expected}")
        self._source = replace(source, arrays=source.arrays[state_order(source.arrays)]) if found else source
        # A row gives the same object for as long as anyone holds it.
        self._views: WeakValueDictionary[int, State] = WeakValueDictionary()

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self._source, self.momentum, self.method)

    def __len__(self) -> int:
        return len(self._source.arrays)

    def __iter__(self) -> Iterator[State]:
        return map(self._view, range(len(self)))

    @overload
    def __getitem__(self, index: int) -> State: ...
    @overload
    def __getitem__(self, index: Indices) -> list[State]: ...
    def __getitem__(self, index: int | Indices) -> State | list[State]:
        if isinstance(index, slice):
            return list(map(self._view, range(len(self))[index]))
        if isinstance(index, list) or (isinstance(index, np.ndarray) and index.ndim):  # a mask, or indices
            return list(map(self._view, np.arange(len(self))[index].tolist()))
        row = operator.index(index.item() if isinstance(index, np.ndarray) else index)
        if not -len(self) <= row < len(self):
            raise IndexError(f"there is no state {row} among {len(self)}")
        return self._view(row % len(self))

    @property
    def energies(self) -> NDArray[Any] | None:
        """The energies as doubles, real or complex, in the order of the states; None without a local Hamiltonian."""
        return self._energies.copy() if self._source.family.has_energy else None

    @property
    def momenta(self) -> NDArray[np.int64] | None:
        """The integers k, in the order of the states; None if the chain has no momentum."""
        return self._source.arrays.momentum.astype(np.int64) if self._source.family.has_momentum else None

    @property
    def orbits(self) -> tuple[Orbit, ...]:
        """The Galois orbits, in the order of their first states; empty for a numeric result."""
        return self._source.arrays.orbits if self.exact else ()

    def energy_polynomial(self) -> fmpq_poly:
        """The monic Π (x − E) over the states."""
        if not self._source.family.has_energy:
            raise InputError("this chain has no local Hamiltonian; use the states' transfer() instead")
        # Where the only conjugate sector is the mirror image, it has the same energies.
        doubled = self.momentum is not None and self._conjugate_is_mirror_image(self.momentum)
        product = fmpq_poly([1])
        for share in self._shares():
            energy = share.orbit.energy
            assert energy is not None
            if share.is_whole or doubled:
                product *= characteristic_polynomial(energy) ** share.first.multiplicity
            else:
                product *= fmpq_poly([-self._rational(energy), 1]) ** share.count
        return product.sqrt() if doubled else product

    def sum(self, function: Callable[[Orbit], object]) -> fmpq:
        """The exact sum over all states of a rational function of `orbit.energy` and `orbit.q(a, s)`.

        For example `sum(lambda orbit: orbit.energy**2)`. Each orbit gives a trace in its field.
        """
        total = fmpq(0)
        for share in self._shares():
            orbit = share.orbit
            try:
                value = exact_one(orbit.polynomial) * function(orbit)
            except ZeroDivisionError:
                raise InputError(f"the function has a pole at {share.first!r}") from None
            if orbit.i is not None and (value * orbit.i).trace():
                raise InputError("this sum is not real; divide the function by orbit.i to get its imaginary part")
            mean = value.trace() / orbit.degree if share.is_whole else self._rational(value)
            total += share.count * mean
        return total

    def _view(self, row: int) -> State:
        state = self._views.get(row)
        if state is None:
            state = self._views[row] = State(self._source, row)
        return state

    @cached_property
    def _energies(self) -> NDArray[Any]:
        parts = self._source.arrays.energy.nearest_doubles()
        if self._source.family.has_complex_energy:
            return parts.reshape(len(self), 2).view(np.complex128).reshape(len(self))
        return parts.reshape(len(self))

    @cached_property
    def _rows_of_orbits(self) -> dict[Orbit, Rows]:
        arrays = self._source.arrays
        return {orbit: arrays.rows_of(index) for index, orbit in enumerate(arrays.orbits)}

    @cached_property
    def _numbers_of_orbits(self) -> dict[Orbit, int]:
        return {orbit: number for number, orbit in enumerate(self._source.arrays.orbits)}

    def _conjugate_is_mirror_image(self, momentum: int) -> bool:
        opposite = -momentum % self.problem.length
        return opposite != momentum and self._source.family.conjugate_sectors(momentum) == {momentum, opposite}

    def _shares(self) -> list[_Share]:
        if not self.exact:
            raise InputError("this needs exact numbers; solve with exact=True, or call make_exact()")
        shares = []
        for orbit, rows in self._rows_of_orbits.items():
            first = self[int(rows[0])]
            roots = len(rows) if orbit.i is None else 2 * len(rows)
            shares.append(_Share(orbit, first, len(rows) * first.multiplicity, is_whole=roots == orbit.degree))
        return shares

    def _rational(self, number: ExactNumber) -> fmpq:
        value = rational_value(number)
        if value is None:
            raise InputError(
                f"the states of momentum {self.momentum} have Galois conjugates in other sectors, so the answer "
                "need not be rational. Solve without a momentum"
            )
        return value


def source_of(states: StateSet) -> Certified:
    """Its arrays are in the order of the states."""
    return states._source


def orbit_number(states: StateSet, orbit: Orbit) -> int:
    return states._numbers_of_orbits[orbit]


def members(states: StateSet, orbit: Orbit) -> list[State]:
    return states[states._rows_of_orbits[orbit]]
