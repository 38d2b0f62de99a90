"""Chooses the method, and refuses at once what would not finish."""

from dataclasses import replace
from math import ceil

from flint import arb

from .._algebra.balls import precision
from .._combinatorics.tableau import centred_filling, tableau_text
from .._elimination.msolve import find_program
from .._errors import InputError
from .._families.periodic.homogeneous import HomogeneousChain
from .._families.registry import closed_form_of, real_roots_of
from .._interface.chain import CLOSED_FORM, Family
from .._qsystem.paths import Path, unknown_count
from .._qsystem.problem import unknown_degree
from .._reading.text import brief
from .._results.collection import StateSet, source_of
from .._systems.grid.chain import DiagramChain
from .estimates import HOPELESS, YEAR, Cost, estimate, refining
from .methods import CONTINUATION, ELIMINATION, Goal

LIMIT_HOURS, LIMIT_GIGABYTES = 2, 16
SEARCH_MINUTES = 5
MAX_TABLEAU = 200
MAX_TERMS, MAX_BOXES = 200_000, 2_000
_CLOSED_FORM_FROM = 16  # sites; on shorter chains continuation is about as quick


def choose_method(family: Family) -> str:
    if family.problem.length >= _CLOSED_FORM_FROM and closed_form_of(family.problem) is not None:
        return CLOSED_FORM
    return ELIMINATION if family.prefers_elimination(has_msolve=find_program() is not None) else CONTINUATION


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


def refuse_hopeless(methods: dict[Family, str], name: str, goal: Goal) -> None:
    def excess(goal: Goal, method: str | None = None) -> str | None:
        return _excess(sum((estimate(family, method or chosen, goal) for family, chosen in methods.items()), Cost()))

    cause = excess(goal)
    if cause is None:
        return
    family, numeric, options = next(iter(methods)), replace(goal, exact=False), []
    if goal.digits > 30 and not excess(replace(goal, digits=30)):
        options.append("fewer digits")
    if goal.exact and not excess(numeric):
        options.append("certified decimals, with exact=False (--numeric)")
    if family.has_momentum and goal.momentum is None and not excess(replace(numeric, momentum=0)):
        options.append("one momentum sector in decimals, with momentum=k (--momentum K) and exact=False (--numeric)")
    if all(other.tracked() is not None for other in methods) and not excess(goal, CONTINUATION):
        options.append("continuation, with method='continuation'")
    real = real_roots_of(family.problem)
    if real is not None and real.has_sea():
        options.append("the ground state alone, with betheq.ground_state (betheq state --ground)")
    if isinstance(family, HomogeneousChain):
        options.append(f"single states of up to {MAX_TABLEAU} sites, with betheq.state (betheq state)")
    options.append("a smaller chain")
    size = sum(family.count(goal.momentum) for family in methods)
    with precision(64):
        count = f"{size:,}" if size < HOPELESS else arb(size).str(3, radius=False)
    solutions = "solution" if size == 1 else "solutions"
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
    costs = [refining(source_of(states).family, states.method, count, digits) for states, count in coarse]
    total = sum(count for _, count in coarse)
    job = "refining 1 state" if total == 1 else f"refining {total:,} states"
    remedy = "Ask for fewer digits, or refine one state, with state.refine (--state N)"
    refuse_costly(costs, f"{job} to {digits:,} digits", remedy)


def search_seconds(family: Family) -> float:
    """To solve all states, and so to compare them."""
    method = CONTINUATION if isinstance(family, HomogeneousChain) else choose_method(family)
    return estimate(family, method, Goal(None, exact=False, digits=30)).seconds


def refuse_long_search(family: Family) -> None:
    if search_seconds(family) <= 60 * SEARCH_MINUTES:
        return
    remedy = "Or take a smaller chain"
    if isinstance(family, HomogeneousChain):
        remedy = "Or solve single tableaux"
        if family.problem.length <= MAX_TABLEAU:
            remedy += f", such as the likely one, {tableau_text(centred_filling(family.problem.diagram))}"
    cause, real = f"no rule names the ground state of {family}", real_roots_of(family.problem)
    if real is not None and real.ground_numbers() is not None:
        cause = f"the ground state of {family} has a Bethe root that is not real, so no rule names it"
        if real.sea_reaches_infinity():
            cause = f"the ground state of {family} has a Bethe root at infinity, so no rule names it"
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
