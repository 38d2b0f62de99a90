"""Results as a structured NumPy array: one row of doubles for each state."""

import numpy as np
from flint import acb, arb
from numpy.typing import NDArray

from .._results.state import nearest_complex
from .columns import Column, Value, columns_of, list_columns
from .listing import Listing

_KINDS = ("energy", "momentum", "singular", "multiplicity", "hamiltonian", "hbar", "number", "selection")


def to_numpy(listing: Listing) -> NDArray[np.void]:
    """Its states must be of one problem."""
    conventions = listing.conventions
    scalars = columns_of(listing, conventions, _KINDS)
    lists = list_columns(conventions)
    fields: list[tuple[str, object, tuple[int, ...]]] = [(column.name, column.dtype, ()) for column in scalars]
    fields += [(column.name, column.dtype, (_size(column, listing),)) for column in lists]
    table = np.zeros(len(listing.numbers), fields)
    for entry, row in zip(listing.entries(), table):
        for column in scalars + lists:
            row[column.name] = _doubles(column.value(entry))
    return table


def _size(column: Column, listing: Listing) -> int:
    if column.kind == "transfer" and listing.numbers:  # a twist adds a power
        return int(listing.entry(listing.numbers[0]).state.transfer().length())
    return column.size


def _doubles(value: Value) -> object:
    """Balls are converted as balls, and so are rounded only once."""
    if isinstance(value, list):
        return list(map(nearest_complex, value))
    if isinstance(value, arb):
        return nearest_complex(value).real
    return nearest_complex(value) if isinstance(value, acb) else value
