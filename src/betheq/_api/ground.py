"""ground_state: by a rule where there is one, and by comparing all states where that is quick or the only way."""

from dataclasses import replace
from functools import partial

from .._balls import agree
from .._errors import InputError
from .._interface.chain import CONTINUATION, Chain
from .._interface.solver import PointSolver, tracking_solver
from .._results.certified import PROVED, TESTED, read_digits
from .._results.highest import contenders, highest_exact, without_mirror_images
from .._results.state import StateView
from .._systems.logarithmic.solver import real_roots_of
from . import limits
from .covers import covered, uncovered
from .limits import SingleJob
from .single import decimals_of, real_state, state_of_label
from .solving import read_chain, solve
from .state import State

_QUICK_SEARCH = 0.3  # estimated seconds; up to here, a rule is checked against all states
_TIE_DIGITS = 100  # energies that agree this far are compared exactly, or else count as equal
_SCREEN = 1e-6  # relative; a double of the energy this far below the largest is below it for certain


def ground_state(
    diagram: object,
    *,
    digits: int = 30,
    sites: object = None,
    inhomogeneities: object = None,
    progress: bool = False,
    force: bool = False,
) -> State:
    """The antiferromagnetic ground state: one with the largest E, of a diagram or a ready-made problem.

    The state is always certified. Its `ground` is "proved" if all other states were solved and lie no higher, and
    "tested" if a rule chose it that holds on all short chains that were tried. docs/single-states.md lists the rules.
    The other arguments are those of `solve`.
    """
    job, chain = SingleJob(read_digits(digits), progress, force), read_chain(diagram, sites, inhomogeneities)
    if not chain.has_energy:
        raise InputError(f"{chain} has no local Hamiltonian, and so no ground state; solve it whole")
    likely = _by_rule(chain, job)
    if likely is None:
        if not force:
            limits.refuse_long_search(chain)
        return _marked(_by_comparison(chain, job), job, PROVED)
    if chain.count(None) == 1:
        return _marked(likely, job, PROVED)
    if limits.search_seconds(chain) > _QUICK_SEARCH:
        return _marked(likely, job, TESTED)
    highest = _by_comparison(chain, job)
    is_as_high = agree(likely.refine(_TIE_DIGITS).energy, highest.refine(_TIE_DIGITS).energy)
    return _marked(likely if is_as_high else highest, job, PROVED)


def _by_rule(chain: Chain, job: SingleJob) -> StateView | None:
    label = chain.labelling.ground_label()
    if label is not None and tracking_solver(chain) is not None:
        return state_of_label(chain, label, job)
    real = real_roots_of(chain)
    numbers = None if real is None else real.ground_numbers()
    return None if real is None or numbers is None else real_state(real, numbers, job)


def _marked(found: StateView, job: SingleJob, ground: str) -> State:
    return covered(State, StateView(replace(decimals_of(found, job.digits).alone(), ground=ground)))


def _by_comparison(chain: Chain, job: SingleJob) -> StateView:
    """A state whose energy is at least that of every other."""
    solver = limits.comparing_solver(chain)
    method = CONTINUATION if chain.breaks_ties_exactly else "auto"
    solve_all = partial(solve, chain.problem, method=method, progress=job.progress, force=True)
    every_state = uncovered(solve_all(exact=False, digits=min(job.digits, 30)))
    assert every_state.energies is not None
    energies = every_state.energies.real
    states = contenders(every_state[energies >= energies.max() - _SCREEN * (1 + abs(energies.max()))])
    if chain.breaks_ties_exactly and isinstance(solver, PointSolver) and solver.mirror is not None:
        states = without_mirror_images(states, solver.mirror)
    if len(states) > 1:
        states = contenders([state.refine(_TIE_DIGITS) for state in states])
    if len(states) == 1 or not chain.breaks_ties_exactly:
        return states[-1]
    exact_states: list[StateView] = []
    for momentum in dict.fromkeys(state.momentum for state in states):
        exact_states += uncovered(solve_all(momentum=momentum))
    return highest_exact(exact_states)
