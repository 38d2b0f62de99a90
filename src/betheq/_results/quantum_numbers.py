"""The quantum numbers of a state: from its tableau where a rule gives them, or else from its real roots."""

from collections.abc import Callable

from flint import acb

from .._combinatorics.strings import QuantumNumbers
from .._engine.states import StateArrays
from .._interface.chain import Solver
from .._systems.logarithmic.equations import BetheNumbers
from .._systems.logarithmic.solver import real_roots_of


def numbers_of(solver: Solver, state: StateArrays, roots: Callable[[int], list[acb]]) -> QuantumNumbers | None:
    """roots(a) are those of Q[a,0]."""
    if state.has_labels and solver.labelling is not None and solver.labelling.strings is not None:
        return solver.labelling.strings.quantum_numbers(state.labels[0].tolist())
    real = real_roots_of(solver.chain)
    if real is None or not solver.has_q_functions:
        return None
    numbers: BetheNumbers | None
    if solver == real:
        numbers = real.numbers_at(state.points, 0)
    elif state.has_labels and real.labelling is not None:
        numbers = real.numbers_of(state.labels[0].tolist())
    else:
        point = real.point_of([list(map(complex, roots(a))) for a, _ in real.level_vertices()])
        numbers = None if point is None else real.equations.numbers_at(point)
    if numbers is None or not real.allows(numbers):  # such as a string that has collapsed into two real roots
        return None
    return tuple({1: level} for level in numbers)
