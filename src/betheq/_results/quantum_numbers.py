"""The quantum numbers of a state: from its tableau where a rule gives them, or else from its real roots."""

from collections.abc import Callable

from flint import acb

from .._combinatorics.strings import QuantumNumbers, quantum_numbers
from .._engine.states import StateArrays
from .._families.periodic.homogeneous import HomogeneousChain
from .._families.registry import real_roots_of
from .._interface.chain import Family
from .._systems.logarithmic.equations import Numbers


def numbers_of(family: Family, state: StateArrays, roots: Callable[[int], list[acb]]) -> QuantumNumbers | None:
    """roots(a) are those of Q[a,0]."""
    if state.has_labels and HomogeneousChain.includes(family.problem):
        return quantum_numbers(state.labels[0].tolist())
    real = real_roots_of(family.problem)
    if real is None or not family.q_system.path:
        return None
    numbers: Numbers | None
    if isinstance(family, type(real)):
        numbers = real.numbers_at(state.points, 0)
    elif state.has_labels and real.keeps_labels:
        numbers = real.numbers_of(state.labels[0].tolist())
    else:
        point = real.point_of([list(map(complex, roots(a))) for a, _ in real.level_vertices()])
        numbers = None if point is None else real.equations.numbers_at(point)
    if numbers is None or not real.allows(numbers):  # such as a string that has collapsed into two real roots
        return None
    return tuple({1: level} for level in numbers)
