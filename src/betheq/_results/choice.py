"""Some of the states of a complete result."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from .._algebra.decimals import Rows
from .._balls import may_vanish
from .._engine.root_kernel import Roots
from .._errors import InputError
from .._interface.chain import DEFAULT_HAMILTONIAN, Chain
from .._interface.space import Space
from .._jobs.progress import counted
from .._reading.text import amount, flag, integer, integers
from .catalogue import Catalogue
from .collection import Contents
from .state import StateView, roots_of_all


def energy_name(hamiltonian: str) -> str:
    """The default is a chain's own Hamiltonian, which is 1 − P only for some."""
    return "E" if hamiltonian == DEFAULT_HAMILTONIAN else hamiltonian


@dataclass(frozen=True)
class Criteria:
    """As the user gave them. None asks for nothing."""

    lowest: int | None = None
    highest: int | None = None
    singular: bool | None = None
    real_roots: bool | None = None
    momentum: int | None = None
    multiplet: object = None
    states: object = None

    def check(self, chains: list[Chain], space: Space | None) -> None:
        """All that can be refused before the states are found."""
        if self.lowest is not None and self.highest is not None:
            raise InputError("lowest (--lowest) and highest (--highest) do not go together; leave one of them out")
        for name, count in (("lowest", self.lowest), ("highest", self.highest)):
            if count is not None:
                integer(count, f"the number of {name} states", 1)
                if not chains[0].has_energy:
                    raise InputError(f"this chain has no local Hamiltonian, and so no {name} states; leave that out")
        for name, wanted in (("singular", self.singular), ("real_roots", self.real_roots)):
            if wanted is not None:
                flag(wanted, name)
                _require_roots(chains)
        chains[0].read_momentum(self.momentum)
        if self.multiplet is not None:
            _member_named(self.multiplet, space)


@dataclass(frozen=True, eq=False)
class Choice:
    """States of a result by their numbers, with the words that say how they were chosen."""

    catalogue: Catalogue
    numbers: Rows
    hamiltonian: str = DEFAULT_HAMILTONIAN  # by which they are ordered
    words: tuple[str, ...] = ()
    cut_off: int = 0  # states that were left out only because `lowest` or `highest` cuts through their level
    finer: Mapping[int, StateView] = field(default_factory=dict)  # by number, once they are refined

    @staticmethod
    def of_all(contents: Contents) -> "Choice":
        catalogue = Catalogue(contents)
        return Choice(catalogue, np.arange(len(catalogue)))

    def __len__(self) -> int:
        return len(self.numbers)

    @property
    def chains(self) -> list[Chain]:
        return [states.source.chain for states in self.catalogue.sets]

    @property
    def digits(self) -> int:
        return self.state(int(self.numbers[0])).digits if len(self) else self.catalogue.sets[0].digits

    def state(self, number: int) -> StateView:
        return self.finer[number] if self.finer else self.catalogue.state(number)

    def roots(self, a: int | None, s: int) -> Roots:
        """A row of doubles for each state, filled up with NaN."""
        catalogue, parts = self.catalogue, []
        members = catalogue.members[self.numbers]
        for member in np.unique(members).tolist():
            source, own = catalogue.sets[member].source, self.numbers[members == member]
            if self.finer:
                parts.append((member, np.array([self.finer[n].roots_float(a, s) for n in own.tolist()])))
            else:
                parts.append((member, roots_of_all(replace(source, arrays=source.arrays[catalogue.rows(own)]), a, s)))
        table = np.full((len(self), max((roots.shape[1] for _, roots in parts), default=0)), np.nan, np.complex128)
        for member, roots in parts:
            table[members == member, : roots.shape[1]] = roots
        return table

    def refined(self, digits: int) -> "Choice":
        if digits <= self.digits:
            return self
        return replace(self, finer={n: self.state(n).refine(digits) for n in counted(self.numbers.tolist())})

    def narrowed(self, criteria: Criteria, hamiltonian: str) -> "Choice":
        """From the lowest eigenvalue of this Hamiltonian up. `lowest` and `highest` apply last."""
        criteria.check(self.chains, self.catalogue.space)
        numbers, words = self._by_labels(criteria)
        levels = self.catalogue.levels
        if self.chains[0].hamiltonians()[hamiltonian].scale < 0:
            levels = -levels
        numbers = numbers[np.lexsort((numbers, levels[numbers]))]
        if criteria.real_roots is not None:
            words.append("real roots" if criteria.real_roots else "complex roots")
        cut_off, energy = 0, energy_name(hamiltonian)
        if criteria.lowest is not None:
            numbers, cut_off = self._first(criteria.lowest, numbers, levels, criteria.real_roots)
            words.append(f"lowest {criteria.lowest} of {energy}")
        elif criteria.highest is not None:
            downwards, cut_off = self._first(criteria.highest, numbers[::-1], levels, criteria.real_roots)
            numbers = downwards[::-1]
            words.append(f"highest {criteria.highest} of {energy}")
        else:
            numbers = self._with_roots(criteria.real_roots, numbers, len(numbers))
        return Choice(self.catalogue, numbers, hamiltonian, (*self.words, *words), cut_off, self.finer)

    def _by_labels(self, criteria: Criteria) -> tuple[Rows, list[str]]:
        """The criteria that need no roots."""
        catalogue, numbers, words = self.catalogue, self.numbers, []
        if criteria.states is not None:
            numbers = numbers[np.isin(numbers, read_numbers(criteria.states, len(catalogue)))]
            words.append("by number")
        if criteria.multiplet is not None:
            member, name = _member_named(criteria.multiplet, catalogue.space)
            numbers = numbers[catalogue.members[numbers] == member]
            words.append(name)
        momentum = self.chains[0].read_momentum(criteria.momentum)
        if momentum is not None:
            sector = catalogue.sets[0].momentum
            if sector not in (None, momentum):
                raise InputError(f"this result holds only the sector k={sector}; solve the sector k={momentum} itself")
            numbers = numbers[catalogue.momenta[numbers] == momentum]
            words.append(f"k={momentum}")
        if criteria.singular is not None:
            numbers = numbers[catalogue.singular[numbers] == criteria.singular]
            words.append("singular" if criteria.singular else "regular")
        return numbers, words

    def _first(self, count: int, numbers: Rows, levels: Rows, real: bool | None) -> tuple[Rows, int]:
        """And how many of the others share the level of the last."""
        first = self._with_roots(real, numbers, count)
        if len(first) < count:
            return first, 0
        tied = numbers[(levels[numbers] == levels[first[-1]]) & ~np.isin(numbers, first)]
        return first, len(self._with_roots(real, tied, len(tied)))

    def _with_roots(self, real: bool | None, numbers: Rows, most: int) -> Rows:
        """Roots are costly, so the search ends as soon as it has enough."""
        if real is None:
            return numbers[:most]
        fitting = (n for n in counted(numbers.tolist()) if has_real_roots(self.state(n)) == real)
        return np.array(list(islice(fitting, min(most, len(numbers)))), np.intp)


def has_real_roots(state: StateView) -> bool:
    """Whether the imaginary parts of the momentum-carrying roots vanish to all certified digits."""
    carrier = state.chain.q_system.carrier
    return all(may_vanish(root.imag) for root in state.free_roots(carrier))


def read_numbers(value: object, size: int) -> list[int]:
    """Numbers of states; −1 is the last."""
    numbers = integers(value, "the states", "0,5")
    for number in numbers:
        if not -size <= number < size:
            raise InputError(f"no state has the index {number}: the result has {amount(size, 'state')}, counted from 0")
    return [number % size for number in numbers]


def _require_roots(chains: list[Chain]) -> None:
    for chain in chains:
        if not chain.has_q_functions:
            raise InputError(f"the {chain} has no Bethe roots to choose by; choose by energy or momentum")


def _member_named(value: object, space: Space | None) -> tuple[int, str]:
    """Its index among the sets of a spectrum, and its name."""
    if space is None:
        raise InputError(
            "multiplet (--multiplet) chooses among the parts of a spectrum, and this is none; leave it out"
        )
    key, keys = space.read_key(value), [part.key for part in space.parts()]
    name = f"{space.key_name} {space.key_text(key)}"
    if key not in keys:
        raise InputError(f"the spectrum of {space} has no {name}; it has, for one, {space.key_text(keys[-1])}")
    return keys.index(key), name
