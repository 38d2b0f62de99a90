"""Chooses the solver of a chain, and runs the solvers of a list of chains."""

import warnings
from dataclasses import dataclass, replace

import numpy as np

from .._combinatorics.string_contents import StringContents
from .._elimination.solver import Elimination, Recipe, eliminate
from .._engine.border import Sectors, Trackable
from .._engine.journal import Journal
from .._engine.lift import lift
from .._engine.solve import solve_numeric
from .._engine.states import StateArrays
from .._errors import BetheWarning, InputError
from .._interface.chain import CLOSED_FORM, CONTINUATION, ELIMINATION, ROOTS, Chain, Solver
from .._interface.cost import Goal
from .._interface.solver import EngineSolver, tracking_solver
from .._jobs.runner import Runner
from .._results.certified import Certified
from .._results.collection import StateSet
from .._systems.grid.chain import DiagramChain
from .._systems.grid.noncompact import refuse_large_compact_chain

_NOT_COVERED = {
    CONTINUATION: "continuation does not cover {}, where different sites share a point; "
    "use method='elimination' or 'auto'",
    ELIMINATION: "the paper's recipe does not cover {}; use continuation",
    CLOSED_FORM: "there is no closed form for {}, only for hooks, (L-2,2) and its transpose on the periodic "
    "chain of fundamental sites, and for no magnon or one on other homogeneous chains; use method='auto'",
    ROOTS: "the solver in the roots does not find all states of {}, only those of spin-1/2 chains with at least one "
    "magnon: periodic, twisted by an angle, inhomogeneous or with free ends; use method='auto'",
}
_DECIMALS = Goal(None, exact=False, digits=30)


@dataclass(frozen=True)
class RunContext:
    runner: Runner
    journal: Journal


def may_be_exact(chains: list[Chain], contents: StringContents | None = None) -> bool:
    """Whether all of them can be, for the parts of a spectrum share their guarantees. If not, a notice says why."""
    if contents is not None:
        message = f"the states with {contents} form no whole Galois orbits; the answers are certified decimals"
        warnings.warn(message, BetheWarning, stacklevel=4)
        return False
    for chain in chains:
        if reason := chain.why_not_exact():
            warnings.warn(reason, BetheWarning, stacklevel=4)
            return False
    return True


def choose_solver(chain: Chain, method: str = "auto", goal: Goal = _DECIMALS) -> Solver:
    """For "auto", it is the most preferred of the chain's solvers that is quick, or else the only one there is."""
    solvers = [solver for solver in chain.solvers if solver.gives_all_states]
    if method == "auto":
        return next((solver for solver in solvers if solver.is_quick(goal)), solvers[-1])
    solver = tracking_solver(chain) if method == CONTINUATION else chain.solver(method)
    if solver is None or not solver.gives_all_states:
        raise InputError(_NOT_COVERED[method].format(chain))
    return solver


def solver_of_part(chain: Chain, contents: StringContents) -> Solver:
    return (chain.solver(ROOTS) or chain.solvers[0]).restricted_to(contents)


def resumed(solver: Solver, journal: Journal, digits: int) -> Solver:
    """Continuation takes the place of the solver in the roots, if the checkpoint holds some of its work."""
    earlier = tracking_solver(solver.chain) if solver.method == ROOTS and solver.contents is None else None
    return earlier if earlier is not None and journal.has_work_of(earlier, digits) else solver


def on_diagram(chain: Chain) -> DiagramChain:
    """The same chain, if elimination applies to it."""
    solver = choose_solver(chain, ELIMINATION)
    assert isinstance(solver, Elimination)
    refuse_large_compact_chain(solver.chain.problem)
    return solver.chain


def run_solvers(solvers: list[Solver], goal: Goal, context: RunContext, recipe: Recipe) -> list[StateSet]:
    """Those that run on the engine do so together, for their paths may share legs."""
    runner, journal = context.runner, context.journal
    requests: dict[Trackable, Sectors] = {s: _sectors(s.chain, goal) for s in solvers if isinstance(s, EngineSolver)}
    found = solve_numeric(requests, goal.digits, runner, journal) if requests else {}
    if goal.exact and found:
        found = lift(found, runner, journal)
    results = []
    for solver in solvers:
        if isinstance(solver, EngineSolver):
            states = found.pop(solver)
        else:
            states = eliminate(on_diagram(solver.chain), recipe, goal.momentum, goal.digits, runner, journal)
        results.append(StateSet(_certified(solver, states, goal), goal.momentum))
    return results


def made_exact(numeric: Certified, momentum: int | None, runner: Runner) -> Certified:
    """The states of one sector need their Galois conjugates, which are tracked now."""
    states, solver, journal = numeric.arrays, numeric.solver, Journal()
    if states.orbits or not len(states):
        return replace(numeric, exact=True)
    assert isinstance(solver, EngineSolver)  # elimination always gives orbits
    if momentum is not None:
        others = solver.chain.conjugate_sectors(momentum) - {momentum}
        conjugates = solve_numeric({solver: others}, numeric.digits, runner, journal)[solver]
        states = StateArrays.concatenate([states, conjugates if solver.labelling else conjugates.without_labels()])
    lifted = lift({solver: states}, runner, journal)[solver]
    return _certified(solver, lifted, Goal(momentum, exact=True, digits=numeric.digits))


def _sectors(chain: Chain, goal: Goal) -> Sectors:
    if goal.momentum is None:
        return None
    return chain.conjugate_sectors(goal.momentum) if goal.exact else frozenset([goal.momentum])


def _certified(solver: Solver, states: StateArrays, goal: Goal) -> Certified:
    if goal.momentum is not None:
        states = states[np.flatnonzero(states.momentum == goal.momentum)]
    return Certified(solver, states if solver.labelling else states.without_labels(), goal.digits, goal.exact)
