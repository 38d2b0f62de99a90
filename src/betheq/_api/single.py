"""state and ground_state."""

from dataclasses import replace

from .._chains.homogeneous import HomogeneousChain
from .._chains.registry import family_of
from .._engine.solve import solve_label
from .._errors import InputError
from .._problem.chain import Problem, read_problem
from .._problem.diagram import read_diagram
from .._problem.tableau import centred_filling, read_tableau, shape
from .._results.highest import contenders, highest_exact, without_mirror_images
from .._results.state import Certified, State, alone, read_digits
from . import limits
from .methods import CONTINUATION, tracked
from .solutions import Solutions
from .solving import solve

_TIE_DIGITS = 100  # energies that agree this far are compared exactly
_SCREEN = 1e-6  # relative; a double of the energy this far below the largest is below it for certain


def state(tableau: object, *, digits: int = 30, force: bool = False) -> State:
    """The one certified solution that a standard tableau, such as "1,3,5/2,4,6", labels."""
    rows, digits = read_tableau(tableau), read_digits(digits)
    chain = tracked(family_of(read_problem(shape(rows))))
    if chain.problem.length > limits.MAX_TABLEAU and not force:
        raise InputError(
            f"this tableau has {chain.problem.length} boxes, and the limit is {limits.MAX_TABLEAU}, beyond which one "
            "state takes from minutes to days; take a shorter chain, or lift the limit with force=True (--force)"
        )
    return State(Certified(chain, solve_label(chain, chain.read_label(rows), digits), digits, exact=False))


def ground_state(diagram: object, *, digits: int = 30, force: bool = False) -> State:
    """The antiferromagnetic ground state: one with the largest E = Σ (1 − P) in the diagram.

    With two rows, or rows that differ by one box at most, it is the state with a filled sea of real roots,
    and only that path is tracked: the state is certified, but not that its energy is the largest.
    For any other diagram no such rule holds, and all its states are solved and compared.

    So are those of a ready-made problem of another family. There, energies that agree to 100 digits count as equal.
    """
    digits = read_digits(digits)
    if isinstance(diagram, Problem):
        if not isinstance(family_of(diagram), HomogeneousChain):
            return _highest_of_family(diagram, digits, force)
        diagram = diagram.diagram
    rows = read_diagram(diagram)
    if len(rows) <= 2 or rows[0] - rows[-1] <= 1:
        return state(centred_filling(rows), digits=digits, force=force)
    problem = read_problem(rows)
    if not force:
        limits.refuse_long_search(family_of(problem))
    return _decimals_of(_highest_state(problem, min(digits, 30)), digits)


def _decimals_of(found: State, digits: int) -> State:
    source = alone(found.refine(digits))
    if not source.arrays.has_points:  # elimination keeps a state with its orbit
        return State(source)
    return State(replace(source, arrays=source.arrays.without_orbits(), digits=digits, exact=False))


def _highest_of_family(problem: Problem, digits: int, force: bool) -> State:
    family = family_of(problem)
    if not family.has_energy:
        raise InputError(f"{problem} has no local Hamiltonian, and so no ground state; solve it whole")
    if not force:
        limits.refuse_long_search(family)
    states = _near_the_top(solve(problem, exact=False, digits=min(digits, 30), force=True))
    if len(states) > 1:
        states = contenders([state.refine(_TIE_DIGITS) for state in states])
    return _decimals_of(states[-1], digits)


def _near_the_top(every_state: Solutions) -> list[State]:
    assert every_state.energies is not None
    energies = every_state.energies.real
    return contenders(every_state[energies >= energies.max() - _SCREEN * (1 + abs(energies.max()))])


def _highest_state(problem: Problem, digits: int) -> State:
    """A state whose energy is proved to be at least that of every other."""
    every_state = solve(problem, exact=False, digits=digits, method=CONTINUATION, force=True)
    states, mirror = _near_the_top(every_state), tracked(family_of(problem)).mirror
    if mirror is not None:
        states = without_mirror_images(states, mirror)
    if len(states) > 1:
        states = contenders([state.refine(_TIE_DIGITS) for state in states])
    if len(states) == 1:
        return states[0]
    exact_states: list[State] = []
    for momentum in dict.fromkeys(state.momentum for state in states):
        exact_states += solve(problem, momentum=momentum, method=CONTINUATION, force=True)
    return highest_exact(exact_states)
