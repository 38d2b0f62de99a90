"""Chooses the method, and refuses at once what would not finish. The constants are fits to benchmarks/."""

from dataclasses import replace

from flint import arb

from .._algebra.balls import precision
from .._chains.closed_form import CLOSED_FORM
from .._chains.diagram_chain import DiagramChain
from .._chains.family import Family, TrackedFamily
from .._chains.registry import closed_form_of
from .._elimination.msolve import find_program
from .._engine.solve import seconds_per_state
from .._errors import InputError
from .._problem.chain import unknown_degree
from .._problem.paths import Path, cheapest_path, unknown_count
from .._problem.tableau import centred_filling, tableau_text
from .methods import CONTINUATION, ELIMINATION, Goal, engine_chain, on_diagram

LIMIT_HOURS = 2
SEARCH_MINUTES = 5
MAX_TABLEAU = 100
MAX_TERMS, MAX_BOXES = 200_000, 2_000
_CLOSED_FORM_FROM = 16  # sites; on shorter chains continuation is about as quick
_HOPELESS = 10**12  # solutions


def choose_method(family: Family) -> str:
    if family.problem.length >= _CLOSED_FORM_FROM and closed_form_of(family.problem) is not None:
        return CLOSED_FORM
    return ELIMINATION if family.prefers_elimination(has_msolve=find_program() is not None) else CONTINUATION


def estimate(family: Family, method: str, goal: Goal) -> float:
    """Seconds on one core, within a small factor."""
    if method == ELIMINATION:
        return _elimination_seconds(on_diagram(family), goal.digits)
    return _continuation_seconds(engine_chain(family, method), goal)


def _elimination_seconds(chain: DiagramChain, digits: int) -> float:
    problem, total = chain.problem, min(chain.count(None), _HOPELESS)
    unknowns = 6 if total == _HOPELESS else unknown_count(problem, cheapest_path(problem))
    size = 2 * total if chain.q_system.needs_i else total
    basis = 3 * (size / 300) ** 3.4 * (min(unknowns, 7) / 5) ** 3 if unknowns > 1 else 0
    decimals = 2e-3 * size * (1 + digits / 500) ** 1.6 * (1 + size / 1000)
    return float(basis + decimals + (sum(problem.diagram) / 300) ** 3)


def _continuation_seconds(chain: TrackedFamily, goal: Goal) -> float:
    total, length = chain.count(None), chain.problem.length
    if total >= _HOPELESS:
        return float(_HOPELESS)
    paths = total if chain.mirror is None else total / 2
    sectors = list(range(length if chain.has_momentum else 1))
    if goal.momentum is not None:
        sectors = list(chain.conjugate_sectors(goal.momentum)) if goal.exact else [goal.momentum]
        paths = min(paths, total * len(sectors) / length)
    seconds = 2e-6 * total + max(1, paths) * seconds_per_state(chain, goal.digits)
    unlifted = set(sectors) if goal.exact else set()
    while unlifted:
        momentum = min(unlifted)
        seconds += chain.exact_form().seconds(momentum)
        unlifted -= chain.conjugate_sectors(momentum)
    return seconds


def refuse_hopeless(methods: dict[Family, str], name: str, goal: Goal) -> None:
    limit = 3600 * LIMIT_HOURS

    def seconds(goal: Goal, method: str | None = None) -> float:
        return sum(estimate(family, method or chosen, goal) for family, chosen in methods.items())

    cost = seconds(goal)
    if cost <= limit:
        return
    family, numeric, options = next(iter(methods)), replace(goal, exact=False), []
    if goal.digits > 30 and seconds(replace(goal, digits=30)) <= limit:
        options.append("fewer digits")
    if goal.exact and seconds(numeric) <= limit:
        options.append("certified decimals (exact=False, --numeric)")
    if family.has_momentum and goal.momentum is None and seconds(replace(numeric, momentum=0)) <= limit:
        options.append("one momentum sector in decimals (momentum=k, --momentum K --numeric)")
    if family.tracked() is not None and seconds(goal, CONTINUATION) <= limit:
        options.append("continuation")
    if family.tracked() is not None and family.has_energy:
        options.append(f"single states of up to {MAX_TABLEAU} sites (betheq.state, betheq state)")
    options.append("a smaller chain")
    size = sum(family.count(None) for family in methods)
    with precision(64):
        count = f"{size:,}" if size < _HOPELESS else arb(size).str(3, radius=False)
    time = f"about {cost / 3600:,.0f} hours" if cost < 3e7 else "more than a year"
    raise InputError(
        f"{name} has {count} solutions, which would take {time} on one core; the limit is {LIMIT_HOURS} hours. "
        f"What would work instead: {'; '.join(options)}. force=True (--force) lifts the limit"
    )


def refuse_long_search(family: DiagramChain) -> None:
    if estimate(family, CONTINUATION, Goal(None, exact=False, digits=30)) > 60 * SEARCH_MINUTES:
        problem = family.problem
        guess = centred_filling(problem.diagram)
        hint = f", such as the likely one, {tableau_text(guess)}" if problem.length <= MAX_TABLEAU else ""
        raise InputError(
            f"no rule names the ground state of {problem}, and comparing all its states would take more than the "
            f"limit of {SEARCH_MINUTES} minutes; force=True (--force) lifts it. Or solve single tableaux{hint}"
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
