"""state and from_quantum_numbers: one state, by the quickest route that reaches it."""

from dataclasses import replace

from .._combinatorics.strings import QuantumNumbers, check_range, check_root_counts, strings_name
from .._combinatorics.tableau import read_rows, read_tableau, shape
from .._combinatorics.typed_numbers import read_quantum_numbers
from .._engine.kernel import has_kernel
from .._engine.solve import LostPathsError, seconds_per_state, solve_label
from .._engine.states import StateArrays
from .._errors import InputError
from .._interface.chain import CLOSED_FORM, ROOTS, Chain, Solver
from .._interface.solver import LONG_CHAIN, EngineSolver, tracking_solver
from .._jobs.progress import Bar
from .._results.certified import Certified, read_digits
from .._results.state import StateView
from .._systems.grid.chain import DiagramChain
from .._systems.logarithmic.equations import BetheNumbers
from .._systems.logarithmic.solver import RealRoots, real_roots_of
from .covers import covered
from .limits import SingleJob, refuse_long_path, refuse_many_roots
from .solving import read_chain
from .state import State

_MOST_PHASES = 200  # of a closed form: its proof grows as their cube


def state(
    tableau: object,
    *,
    digits: int = 30,
    problem: object = None,
    sites: object = None,
    inhomogeneities: object = None,
    progress: bool = False,
    force: bool = False,
) -> State:
    """The one certified solution that a tableau, such as "1,3,5/2,4,6", labels: that which `solve` lists under it.

    problem: the chain, whose own labels then apply. By default it is the periodic one on the tableau's diagram.
    The other arguments are those of `solve`.
    """
    job = SingleJob(read_digits(digits), progress, force)
    if problem is None:
        problem = shape(read_tableau(tableau) if sites is None else read_rows(tableau))
    chain = read_chain(problem, sites, inhomogeneities)
    labelled_solver(chain)  # refuses a chain without labels before the tableau is read
    return covered(State, state_of_label(chain, chain.labelling.read_label(tableau), job))


def labelled_solver(chain: Chain) -> EngineSolver:
    """The solver that follows one label to its state."""
    solver = tracking_solver(chain)
    if solver is None or solver.labelling is None:
        raise InputError(f"the states of {chain} have no tableaux to name them by; solve it whole")
    return solver


def state_of_label(chain: Chain, label: list[int], job: SingleJob) -> StateView:
    if max(chain.problem.length, len(label)) > LONG_CHAIN:
        closed = chain.solver(CLOSED_FORM)
        if isinstance(closed, EngineSolver) and closed.unknowns <= _MOST_PHASES:
            return _alone(closed, solve_label(closed, label, job.digits, job.progress), job)
        real = real_roots_of(chain)
        numbers = None if real is None else real.numbers_of(label)
        if real is not None and numbers is not None and (found := real_state(real, numbers, job)):
            return found
        if found := _in_roots(chain, label, job):
            return found
    refuse_long_path(chain, label, job)
    solver = labelled_solver(chain)
    return _alone(solver, solve_label(solver, label, job.digits, job.progress), job)


def _in_roots(chain: Chain, label: list[int], job: SingleJob) -> StateView | None:
    solver = chain.solver(ROOTS)
    if not (isinstance(solver, EngineSolver) and has_kernel()):
        return None
    refuse_many_roots(solver, job)
    try:
        return _alone(solver, solve_label(solver, label, job.digits, job.progress), job)
    except LostPathsError:
        return None


def real_state(solver: RealRoots, numbers: BetheNumbers, job: SingleJob) -> StateView | None:
    """None if these quantum numbers have no real roots, as far as Newton's method can tell."""
    refuse_many_roots(solver, job)
    with Bar("roots", seconds_per_state(solver, job.digits), job.progress):
        found = solver.solve(numbers, job.digits)
    return None if found is None else _alone(solver, found, job)


def _alone(solver: Solver, arrays: StateArrays, job: SingleJob) -> StateView:
    return StateView(Certified(solver, arrays, job.digits, exact=False))


def decimals_of(found: StateView, digits: int) -> StateView:
    """A state of a larger result, by itself and with these digits."""
    source = found.refine(digits).alone()
    if not source.arrays.has_points:  # elimination keeps a state with its orbit
        return StateView(source)
    return StateView(replace(source, arrays=source.arrays.without_orbits(), digits=digits, exact=False))


def from_quantum_numbers(
    problem: object,
    numbers: object,
    *,
    digits: int = 30,
    inhomogeneities: object = None,
    progress: bool = False,
    force: bool = False,
) -> State:
    """The certified state with these Bethe–Takahashi quantum numbers, as `State.quantum_numbers` gives them.

    problem: a diagram, a twisted, open or XXZ chain of spins 1/2, or a chain of any spin.
    numbers: a list for the real roots of one level; a dict from string lengths to such lists; or one of either for
    each level. Chains with fields, XXZ and sl(2) take no strings.
    """
    job, given = SingleJob(read_digits(digits), progress, force), read_quantum_numbers(numbers)
    chain = read_chain(problem, None, inhomogeneities)
    real, rule = real_roots_of(chain), chain.labelling.strings
    has_strings = any(set(level) - {1} for level in given)
    if rule is not None and (has_strings or real is None or isinstance(chain, DiagramChain)):
        return covered(State, state_of_label(chain, rule.word_of(given, f"the {chain}"), job))
    if real is None:
        raise InputError(
            f"{chain} has no quantum numbers. They are built for chains with at least one magnon: periodic SU(N), "
            "twisted SU(2), and without inhomogeneities also open SU(2), spin j, XXZ with Delta > -1, and sl(2)"
        )
    levels = _real_numbers(real, given)
    found = real_state(real, levels, job)
    if found is not None:
        return covered(State, found)
    if real.labelling is None:
        raise InputError(
            f"no distinct real roots of the {chain} were found for these quantum numbers; "
            "take others, nearer to the middle of their range, or solve it whole"
        )
    return covered(State, state_of_label(chain, real.label_of(levels), job))


def _real_numbers(solver: RealRoots, given: QuantumNumbers) -> BetheNumbers:
    if any(set(level) - {1} for level in given):
        raise InputError(f"strings are not built for this chain; name this state of {solver} by a tableau")
    check_root_counts(str(solver), solver.equations.sizes, given)
    for level, strings in enumerate(given):
        check_range(strings_name(1, level, len(given)), strings[1], *solver.number_range(level))
    return tuple(strings[1] for strings in given)
