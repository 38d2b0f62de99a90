"""Results as a structured NumPy array: one row of doubles for each state."""

import numpy as np
from flint import acb
from numpy.typing import DTypeLike, NDArray

from .._results.collection import StateSet, source_of
from .conventions import Conventions
from .decimals import energy_of, real_text

_DOUBLE_DIGITS = 17


def to_numpy(states: StateSet, conventions: Conventions) -> NDArray[np.void]:
    family = conventions.family
    arrays = source_of(states).arrays
    table = np.zeros(len(states), list(_field_types(states, conventions).items()))
    if family.has_energy:
        # Converted as balls, so that each is rounded only once.
        double = complex if np.iscomplexobj(table["energy"]) else float
        table["energy"] = [double(energy_of(state, conventions)) for state in states]
    if family.has_momentum:
        table["momentum"] = arrays.momentum
    table["singular"] = arrays.singular
    table["multiplicity"] = arrays.multiplicity
    table["hamiltonian"] = conventions.formula()
    table["hbar"] = conventions.hbar
    for row, state in zip(table, states):
        for name, numbers in conventions.number_lists(state).items():
            row[name] = [_complex_double(z) for z in numbers]
    return table


def _field_types(states: StateSet, conventions: Conventions) -> dict[str, DTypeLike]:
    family = conventions.family
    energies = states.energies
    types: dict[str, DTypeLike] = {}
    if energies is not None:
        types["energy"] = energies.dtype
    if family.has_momentum:
        types["momentum"] = np.int32
    types["singular"] = np.bool_
    types["multiplicity"] = np.int32
    types["hamiltonian"] = f"S{len(conventions.formula())}"
    types["hbar"] = "S1"
    for a, s in conventions.vertices:
        degree = family.q_system.degree((a, s))
        types[f"roots_{a}_{s}"] = _complex_list(degree)
        types[f"q_{a}_{s}"] = _complex_list(degree + 1)
    if not family.has_energy:
        terms = states[0].transfer().length() if len(states) else states.problem.length  # a twist adds a power
        types["transfer"] = _complex_list(terms)
    return types


def _complex_list(size: int) -> DTypeLike:
    return np.complex128, (size,)


def _complex_double(z: acb) -> complex:
    """Through the text, so that a part that may vanish is 0."""
    return complex(float(real_text(z.real, _DOUBLE_DIGITS)), float(real_text(z.imag, _DOUBLE_DIGITS)))
