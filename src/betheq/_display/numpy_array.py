"""Results as a structured NumPy array: one row of doubles for each state."""

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._results.state import nearest_complex
from .decimals import energy_of
from .listing import Listing


def to_numpy(listing: Listing) -> NDArray[np.void]:
    """Its states must be of one problem."""
    conventions, chain = listing.conventions, listing.conventions.chain
    table = np.zeros(len(listing.numbers), list(_field_types(listing).items()))
    table["hamiltonian"] = conventions.formula()
    table["hbar"] = conventions.hbar
    if listing.selection is not None:
        table["number"] = listing.numbers
        table["selection"] = listing.selection
    for entry, row in zip(listing.entries(), table):
        state = entry.state
        if chain.has_energy:
            energy = nearest_complex(energy_of(state, conventions))  # converted as a ball, and so rounded only once
            row["energy"] = energy if chain.has_complex_energy else energy.real
        if chain.has_momentum:
            row["momentum"] = state.momentum
        row["singular"] = state.singular
        row["multiplicity"] = state.multiplicity
        for name, numbers in conventions.number_lists(state).items():
            row[name] = list(map(nearest_complex, numbers))
    return table


def _field_types(listing: Listing) -> dict[str, DTypeLike]:
    conventions, chain = listing.conventions, listing.conventions.chain
    types: dict[str, DTypeLike] = {}
    if chain.has_energy:
        types["energy"] = np.complex128 if chain.has_complex_energy else np.float64
    if chain.has_momentum:
        types["momentum"] = np.int32
    types["singular"] = np.bool_
    types["multiplicity"] = np.int32
    types["hamiltonian"] = f"S{len(conventions.formula())}"
    types["hbar"] = "S1"
    if listing.selection is not None:
        types["number"] = np.int64
        types["selection"] = f"S{len(listing.selection)}"
    for a, s in conventions.vertices:
        degree = conventions.q_system.degree((a, s))
        types[f"roots_{a}_{s}"] = _complex_list(degree)
        types[f"q_{a}_{s}"] = _complex_list(degree + 1)
    if not chain.has_energy:
        terms = conventions.problem.length
        if listing.numbers:  # a twist adds a power
            terms = listing.entry(listing.numbers[0]).state.transfer().length()
        types["transfer"] = _complex_list(terms)
    return types


def _complex_list(size: int) -> DTypeLike:
    return np.complex128, (size,)
