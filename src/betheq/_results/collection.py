"""Complete sets of states: that of one problem, and those that make up a spectrum."""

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
from .._interface.space import Part, Space
from .._qsystem.orbit import ExactOrbit
from .certified import Certified
from .order import state_order
from .state import StateView

Indices = slice | NDArray[np.bool_] | NDArray[np.integer] | list[int]


@dataclass(frozen=True)
class _Share:
    """An orbit's part in a set."""

    orbit: ExactOrbit
    first: StateView
    count: int  # of its states here, with multiplicity
    is_whole: bool  # whether those are all that it has


class StateSet(Sequence[StateView]):
    """All solutions of a problem, or all in one momentum sector: by energy, then momentum, then tableau."""

    def __init__(self, source: Certified, momentum: int | None) -> None:
        self.problem, self.digits, self.exact = source.chain.problem, source.digits, source.exact
        self.momentum, self.method = momentum, source.solver.method
        self.expected = source.solver.count(momentum)
        found = int(source.arrays.multiplicity.sum(dtype=np.int64))
        if found != self.expected:
            raise ComputationError(f"there are {found} solutions of {self.problem}, but there must be {self.expected}")
        self.source = replace(source, arrays=source.arrays[state_order(source.arrays)]) if found else source
        # A row gives the same object for as long as anyone holds it.
        self._views: WeakValueDictionary[int, StateView] = WeakValueDictionary()

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.source, self.momentum)

    def __len__(self) -> int:
        return len(self.source.arrays)

    def __iter__(self) -> Iterator[StateView]:
        return map(self._view, range(len(self)))

    @overload
    def __getitem__(self, index: int) -> StateView: ...
    @overload
    def __getitem__(self, index: Indices) -> list[StateView]: ...
    def __getitem__(self, index: int | Indices) -> StateView | list[StateView]:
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
        return self._energies.copy() if self.source.chain.has_energy else None

    @property
    def momenta(self) -> NDArray[np.int64] | None:
        return self.source.arrays.momentum.astype(np.int64) if self.source.chain.has_momentum else None

    @property
    def orbits(self) -> tuple[ExactOrbit, ...]:
        return self.source.arrays.orbits if self.exact else ()

    def energy_polynomial(self) -> fmpq_poly:
        if not self.source.chain.has_energy:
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

    def sum(self, function: Callable[[ExactOrbit], object]) -> fmpq:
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

    def members(self, orbit: ExactOrbit) -> list[StateView]:
        return self[self._rows_of_orbits[orbit]]

    def _view(self, row: int) -> StateView:
        state = self._views.get(row)
        if state is None:
            state = self._views[row] = StateView(self.source, row)
        return state

    @cached_property
    def _energies(self) -> NDArray[Any]:
        parts = self.source.arrays.energy.nearest_doubles()
        if self.source.chain.has_complex_energy:
            return parts.reshape(len(self), 2).view(np.complex128).reshape(len(self))
        return parts.reshape(len(self))

    @cached_property
    def _rows_of_orbits(self) -> dict[ExactOrbit, Rows]:
        arrays = self.source.arrays
        return {orbit: arrays.rows_of(index) for index, orbit in enumerate(arrays.orbits)}

    @cached_property
    def numbers_of_orbits(self) -> dict[ExactOrbit, int]:
        return {orbit: number for number, orbit in enumerate(self.source.arrays.orbits)}

    def _conjugate_is_mirror_image(self, momentum: int) -> bool:
        opposite = -momentum % self.problem.length
        return opposite != momentum and self.source.chain.conjugate_sectors(momentum) == {momentum, opposite}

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


@dataclass(frozen=True, eq=False)
class Member:
    """One set of a spectrum."""

    states: StateSet
    part: Part


@dataclass(frozen=True, eq=False)
class Multiplets:
    space: Space
    members: list[Member]


Contents = StateSet | Multiplets  # of a complete result


def multiplets_of(space: Space, sets: Sequence[StateSet]) -> Multiplets:
    return Multiplets(space, [Member(states, part) for states, part in zip(sets, space.parts(), strict=True)])


def sets_in(contents: Contents) -> list[StateSet]:
    if isinstance(contents, StateSet):
        return [contents]
    return [member.states for member in contents.members]
