"""Refuses at once what would not finish."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import ceil

from flint import arb

from .._balls import precision
from .._engine.solve import seconds_per_state
from .._errors import BetheWarning, InputError
from .._interface.chain import CONTINUATION, Chain, Solver
from .._interface.cost import HOPELESS, YEAR, Cost, Goal
from .._interface.solver import EngineSolver, PointSolver, tracking_solver
from .._qsystem.paths import Path, unknown_count
from .._qsystem.problem import unknown_degree
from .._reading.text import brief
from .._results.collection import StateSet
from .._systems.grid.chain import DiagramChain
from .._systems.logarithmic.solver import real_roots_of
from .methods import choose_solver

LIMIT_HOURS, LIMIT_GIGABYTES = 2, 16
SEARCH_MINUTES = 5
MAX_TABLEAU = 200
MAX_TERMS, MAX_BOXES = 200_000, 2_000


def _rounded_up(value: float) -> str:
    """So that what is past a limit never reads as the limit itself."""
    return f"{ceil(10 * value) / 10:g}" if value < 20 else f"{ceil(value):,}"


def _excess(cost: Cost) -> str | None:
    """Which limit this cost is past, if any."""
    if cost.seconds > 3600 * LIMIT_HOURS:
        time = f"about {_rounded_up(cost.seconds / 3600)} hours" if cost.seconds < YEAR else "more than a year"
        return f"take {time} on one core; the limit is {LIMIT_HOURS} hours"
    if cost.memory > 1e9 * LIMIT_GIGABYTES:
        return f"take about {_rounded_up(cost.memory / 1e9)} GB of memory; the limit is {LIMIT_GIGABYTES} GB"
    return None


def refuse_hopeless(solvers: list[Solver], name: str, goal: Goal) -> None:
    def excess(goal: Goal, solvers: Sequence[Solver] = solvers) -> str | None:
        return _excess(sum((solver.cost(goal) for solver in solvers), Cost()))

    cause = excess(goal)
    if cause is None:
        return
    chain, numeric, options = solvers[0].chain, replace(goal, exact=False), []
    if goal.digits > 30 and not excess(replace(goal, digits=30)):
        options.append("fewer digits")
    if goal.exact and not excess(numeric):
        options.append("certified decimals, with exact=False (--numeric)")
    if chain.has_momentum and goal.momentum is None and not excess(replace(numeric, momentum=0)):
        options.append("one momentum sector in decimals, with momentum=k (--momentum K) and exact=False (--numeric)")
    trackers = [tracker for solver in solvers if (tracker := tracking_solver(solver.chain))]
    if len(trackers) == len(solvers) and not excess(goal, trackers):
        options.append("continuation, with method='continuation'")
    real = real_roots_of(chain)
    if real is not None and real.has_sea():
        options.append("the ground state alone, with betheq.ground_state (betheq state --ground)")
    if chain.labelling.strings is not None:
        options.append("single states, with betheq.state (betheq state)")
    options.append("a smaller chain")
    size = sum(solver.count(goal.momentum) for solver in solvers)
    with precision(64):
        count = f"{size:,}" if size < HOPELESS else arb(size).str(3, radius=False)
    solutions = "solution" if size == 1 else "solutions"
    if solvers[0].contents is not None:
        solutions += f" with {solvers[0].contents}"
    if goal.momentum is not None:
        solutions += f" at momentum k={goal.momentum}"
    raise InputError(
        f"{brief(name)} has {count} {solutions}, which would {cause}. "
        f"What would work instead: {'; '.join(options)}. force=True (--force) lifts the limit"
    )


def refuse_costly(costs: list[Cost], job: str, remedy: str) -> None:
    cause = _excess(sum(costs, Cost()))
    if cause is not None:
        raise InputError(f"{job} would {cause}. {remedy}; force=True (--force) lifts the limit")


def refuse_costly_refinement(wanted: list[tuple[StateSet, int]], digits: int) -> None:
    """`wanted` says how many states of each set are to be refined."""
    coarse = [(states, count) for states, count in wanted if count and states.digits < digits]
    costs = [states.source.solver.refining_cost(count, digits) for states, count in coarse]
    total = sum(count for _, count in coarse)
    job = "refining 1 state" if total == 1 else f"refining {total:,} states"
    remedy = "Ask for fewer digits, or refine one state, with state.refine (--state N)"
    refuse_costly(costs, f"{job} to {digits:,} digits", remedy)


def refuse_costly_lift(sets: list[StateSet]) -> None:
    numeric = [(states.source.solver, states.momentum) for states in sets if len(states) and not states.exact]
    costs = [solver.lifting_cost(momentum) for solver, momentum in numeric if isinstance(solver, EngineSolver)]
    refuse_costly(costs, "finding the exact orbits", "Keep the certified decimals, or take a smaller chain")


def comparing_solver(chain: Chain) -> Solver:
    """The solver with which all states are compared. Exact ties need the mirror of continuation."""
    return choose_solver(chain, CONTINUATION if chain.breaks_ties_exactly else "auto")


def search_seconds(chain: Chain) -> float:
    """The time to solve all states, and so to compare them."""
    return comparing_solver(chain).cost(Goal(None, exact=False, digits=30)).seconds


def refuse_long_search(chain: Chain) -> None:
    if search_seconds(chain) <= 60 * SEARCH_MINUTES:
        return
    remedy = chain.labelling.advice_on_ground_state()
    cause, real = f"no rule names the ground state of {chain}", real_roots_of(chain)
    if real is not None and real.ground_numbers() is not None:
        cause = f"the ground state of {chain} has a Bethe root that is not real, so no rule names it"
        if real.sea_reaches_infinity():
            cause = f"the ground state of {chain} has a Bethe root at infinity, so no rule names it"
            remedy = "Or change the twist or another parameter slightly, which makes that root finite"
    raise InputError(
        f"{cause}, and comparing all its states would take more than the "
        f"limit of {SEARCH_MINUTES} minutes; force=True (--force) lifts it. {remedy}"
    )


def refuse_large_equations(chain: DiagramChain, path: Path, chosen: bool) -> None:
    """The remainders are dense in monomials whose weight, with c_a_s_k weighing its codegree, is at most L."""
    problem = chain.problem
    if chain.eliminates_on_wing and not chosen:  # the ansatz then starts at the carrier
        path = chain.q_system.path[chain.q_system.carrier[0] :]
    size = sum(problem.diagram)
    terms = [1] * (size + 1)
    for weight in (n + 1 for vertex in path for n in range(unknown_degree(problem, vertex))):
        for total in range(weight, size + 1):
            terms[total] += terms[total - weight]
        if terms[-1] > MAX_TERMS or size > MAX_BOXES:
            raise InputError(
                f"the equations for {problem} have {unknown_count(problem, path)} unknowns and degree up to {size}, "
                f"past the limit of {MAX_TERMS:,} terms each and {MAX_BOXES:,} boxes. Take a smaller diagram or "
                "a cheaper path; force=True (--force) lifts the limit"
            )


MAX_REAL_ROOTS = 5000
_SLOW_PATH = 100  # boxes


@dataclass(frozen=True)
class SingleJob:
    digits: int
    progress: bool
    force: bool


def refuse_long_path(chain: Chain, label: list[int], job: SingleJob) -> None:
    if len(label) > MAX_TABLEAU and not job.force:
        raise InputError(
            f"this state of {chain.problem.length} sites has a tableau of {len(label)} boxes, and the limit is "
            f"{MAX_TABLEAU} for a state that cannot be proved in its roots; beyond it one state takes days. "
            "Take a shorter chain, or lift the limit with force=True (--force)"
        )
    if len(label) > _SLOW_PATH:
        message = f"this state is reached by continuation through {len(label)} boxes, which may take hours"
        warnings.warn(message, BetheWarning, stacklevel=4)


def refuse_many_roots(solver: PointSolver, job: SingleJob) -> None:
    if job.force:
        return
    if solver.unknowns > MAX_REAL_ROOTS:
        raise InputError(
            f"a state of {solver} has {solver.unknowns:,} Bethe roots, and the limit is {MAX_REAL_ROOTS:,}; "
            "take a shorter chain, or lift the limit with force=True (--force)"
        )
    cost = Cost(seconds_per_state(solver, job.digits))
    refuse_costly([cost], f"{solver.unknowns:,} roots to {job.digits:,} digits", "Ask for fewer digits")
