"""The Bethe roots of many states at once. The few that the kernel cannot prove come from each state's Q-functions."""

from collections.abc import Callable

import numpy as np
from flint import acb

from .._algebra.roots import real_where_proved, sort_roots
from .._balls import accurate, bits_for, precision
from .._combinatorics.diagram import Vertex
from .._engine.root_kernel import Roots
from .._engine.states import StateArrays
from .._interface.chain import Solver

_SPARE_DIGITS = 5  # so that small roots and coefficients have all their own


def root_balls(solver: Solver, states: StateArrays, vertex: Vertex, digits: int) -> list[list[acb] | None]:
    """The roots that the sites do not fix, in their usual order. A state has None if they lack these digits."""
    found = solver.all_roots(states, vertex, digits + _SPARE_DIGITS)
    if found is None:
        return [None] * len(states)
    zeros, is_proved = found
    rows: list[list[acb] | None] = []
    with precision(bits_for(18 * zeros.width) + solver.input_bits):
        for parts, holds in zip(zeros.rounded_balls(), is_proved.tolist()):
            own = list(map(acb, parts[::2], parts[1::2])) if holds else []
            roots = solver.rapidities(real_where_proved(own) if solver.has_real_functions else own)
            rows.append(sort_roots(roots) if holds and accurate(roots, bits_for(digits) + 4) else None)
    return rows


def root_array(
    solver: Solver, states: StateArrays, vertex: Vertex, digits: int, roots_of: Callable[[int], Roots]
) -> Roots:
    """A row of doubles for each state, with the roots that the sites fix. roots_of(row) gives one row the slow way."""
    known = [complex(z.re, z.im) for z in solver.q_system.known_roots(vertex).elements()]
    pieces = []
    for rows in states.points.pieces():
        found = solver.all_roots(states[rows], vertex, min(digits, 15) + 2) if solver.shows_zeros else None
        numbers = range(len(states))[rows]
        if found is None:
            pieces.append(np.array(list(map(roots_of, numbers))))
            continue
        zeros, is_proved = found
        roots = np.hstack([np.tile(known, (len(zeros), 1)), zeros.plain_doubles().view(np.complex128)])
        roots = np.take_along_axis(roots, np.lexsort((roots.imag.round(11), roots.real.round(11))), axis=1)
        for index in np.flatnonzero(~is_proved).tolist():
            roots[index] = roots_of(numbers[index])
        pieces.append(roots)
    return np.concatenate(pieces) if pieces else np.zeros((0, solver.q_system.degree(vertex)), np.complex128)
