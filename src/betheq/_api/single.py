"""state and from_quantum_numbers: one state, by the quickest route that reaches it."""

from dataclasses import replace
from typing import TYPE_CHECKING

from .._combinatorics.strings import QuantumNumbers, check_range, check_root_counts, strings_name, word_of
from .._combinatorics.tableau import read_rows, read_tableau, shape
from .._combinatorics.typed_numbers import read_quantum_numbers
from .._engine.single import solve_label
from .._engine.solve import seconds_per_state
from .._engine.states import StateArrays
from .._errors import InputError
from .._families.periodic.homogeneous import HomogeneousChain
from .._families.registry import closed_form_of, real_roots_of
from .._interface.chain import PointFamily, TrackedFamily
from .._jobs.progress import Bar
from .._results.certified import Certified, read_digits
from .._results.state import State, alone
from .methods import tracked
from .single_limits import SingleJob, refuse_long_path, refuse_many_roots
from .solving import read_family

if TYPE_CHECKING:
    from .._systems.logarithmic.equations import Numbers
    from .._systems.logarithmic.solver import RealRootFamily

SHORT = 16  # sites or roots; up to here continuation is as quick as any other route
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
    chain = labelled_chain(tableau, problem, sites, inhomogeneities)
    return state_of_label(chain, chain.read_label(tableau), job)


def labelled_chain(tableau: object, problem: object, sites: object, inhomogeneities: object) -> TrackedFamily:
    if problem is None:
        problem = shape(read_tableau(tableau) if sites is None else read_rows(tableau))
    family = read_family(problem, sites, inhomogeneities)
    chain = family.tracked()
    if chain is None or not chain.keeps_labels:
        raise InputError(f"the states of {family} have no tableaux to name them by; solve it whole")
    return chain


def state_of_label(chain: TrackedFamily, label: list[int], job: SingleJob) -> State:
    problem = chain.problem
    if max(problem.length, len(label)) > SHORT:
        closed = closed_form_of(problem)
        if closed is not None and closed.unknowns <= _MOST_PHASES:
            return _alone(closed, solve_label(closed, label, job.digits, job.progress), job)
        real = real_roots_of(problem)
        numbers = None if real is None else real.numbers_of(label)
        if real is not None and numbers is not None and (found := real_state(real, numbers, job)):
            return found
    refuse_long_path(chain, label, job)
    return _alone(chain, solve_label(chain, label, job.digits, job.progress), job)


def real_state(family: "RealRootFamily", numbers: "Numbers", job: SingleJob) -> State | None:
    """None if these quantum numbers have no real roots, as far as Newton's method can tell."""
    refuse_many_roots(family, job)
    with Bar("roots", seconds_per_state(family, job.digits), job.progress):
        found = family.solve(numbers, job.digits)
    return None if found is None else _alone(family, found, job)


def _alone(family: PointFamily, arrays: StateArrays, job: SingleJob) -> State:
    return State(Certified(family, arrays, job.digits, exact=False))


def decimals_of(found: State, digits: int) -> State:
    """A state of a larger result, by itself and with these digits."""
    source = alone(found.refine(digits))
    if not source.arrays.has_points:  # elimination keeps a state with its orbit
        return State(source)
    return State(replace(source, arrays=source.arrays.without_orbits(), digits=digits, exact=False))


def from_quantum_numbers(
    problem: object, numbers: object, *, digits: int = 30, progress: bool = False, force: bool = False
) -> State:
    """The certified state with these Bethe–Takahashi quantum numbers, as `State.quantum_numbers` gives them.

    problem: a diagram, or a twisted, open or XXZ chain of spins 1/2, or an sl(2) chain.
    numbers: a list for the real roots of one level; a dict from string lengths to such lists; or one of either for
    each level. Only the periodic SU(N) chain takes strings.
    """
    job, given = SingleJob(read_digits(digits), progress, force), read_quantum_numbers(numbers)
    family = read_family(problem, None, None)
    if isinstance(family, HomogeneousChain):
        return state_of_label(family, word_of(family.problem.diagram, given), job)
    real = real_roots_of(family.problem)
    if real is None:
        raise InputError(
            f"{family} has no quantum numbers. They are built for homogeneous chains with at least one magnon: "
            "periodic SU(N), open SU(2), twisted SU(2), XXZ with Delta > -1, and sl(2)"
        )
    levels = _real_numbers(real, given)
    found = real_state(real, levels, job)
    if found is not None:
        return found
    if not real.keeps_labels:
        raise InputError(
            f"no distinct real roots of the {family} were found for these quantum numbers; "
            "take others, nearer to the middle of their range, or solve it whole"
        )
    return state_of_label(tracked(family), real.label_of(levels), job)


def _real_numbers(family: "RealRootFamily", given: QuantumNumbers) -> "Numbers":
    if any(set(level) - {1} for level in given):
        raise InputError(
            f"strings are built for the periodic SU(N) chain only; name this state of {family} by a tableau"
        )
    check_root_counts(str(family), family.equations.sizes, given)
    for level, strings in enumerate(given):
        check_range(strings_name(1, level, len(given)), strings[1], *family.number_range(level))
    return tuple(strings[1] for strings in given)
