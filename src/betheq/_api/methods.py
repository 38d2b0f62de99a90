"""Runs continuation, a closed form or elimination on a list of problems."""

import warnings
from dataclasses import dataclass, replace

import numpy as np

from .._elimination.solver import Recipe, eliminate
from .._engine.border import Sectors, Trackable
from .._engine.journal import Journal
from .._engine.lift import lift
from .._engine.solve import solve_numeric
from .._engine.states import StateArrays
from .._errors import BetheWarning, InputError
from .._families.registry import closed_form_of
from .._interface.chain import CLOSED_FORM, Family, TrackedFamily
from .._jobs.runner import Runner
from .._results.certified import Certified
from .._systems.grid.chain import DiagramChain
from .._systems.grid.noncompact import refuse_large_stand_in

CONTINUATION, ELIMINATION = "continuation", "elimination"


@dataclass(frozen=True)
class Goal:
    """What is wanted of each problem."""

    momentum: int | None
    exact: bool
    digits: int


@dataclass(frozen=True)
class Workshop:
    runner: Runner
    journal: Journal


def may_be_exact(families: list[Family]) -> bool:
    """Whether all of them can be, for the parts of a spectrum share their guarantees. If not, a notice says why."""
    for family in families:
        if not family.is_rational:
            warnings.warn(family.why_not_exact(), BetheWarning, stacklevel=4)
            return False
    return True


def tracked(family: Family) -> TrackedFamily:
    chain = family.tracked()
    if chain is None:
        raise InputError(
            f"continuation does not cover {family}, where different sites share a point; "
            "use method='elimination' or 'auto'"
        )
    return chain


def engine_chain(family: Family, method: str) -> TrackedFamily:
    """What the engine solves, for continuation or for a closed form."""
    if method != CLOSED_FORM:
        return tracked(family)
    chain = closed_form_of(family.problem)
    if chain is None:
        raise InputError(
            f"there is no closed form for {family}, only for hooks, (L-2,2) and its transpose on the periodic "
            "chain of fundamental sites, and for no magnon or one on other homogeneous chains; use method='auto'"
        )
    return chain


def on_diagram(family: Family) -> DiagramChain:
    if not isinstance(family, DiagramChain):
        raise InputError(f"the paper's recipe does not cover {family}; use continuation")
    refuse_large_stand_in(family.problem)
    return family


def by_continuation(chains: list[TrackedFamily], goal: Goal, shop: Workshop) -> dict[Family, Certified]:
    requests: dict[Trackable, Sectors] = {chain: _sectors(chain, goal) for chain in chains}
    found = solve_numeric(requests, goal.digits, shop.runner, shop.journal)
    if goal.exact:
        found = lift(found, shop.runner, shop.journal)
    results: dict[Family, Certified] = {}
    for chain in chains:
        states = found.pop(chain)
        results[chain] = _certified(chain, states if chain.keeps_labels else states.without_labels(), goal)
    return results


def by_elimination(family: Family, recipe: Recipe, goal: Goal, shop: Workshop) -> Certified:
    states = eliminate(on_diagram(family), recipe, goal.momentum, goal.digits, shop.runner, shop.journal)
    return _certified(family, states, goal)


def made_exact(numeric: Certified, momentum: int | None, runner: Runner) -> Certified:
    """Those of one sector need their Galois conjugates, which are tracked now."""
    states = numeric.arrays
    if states.orbits or not len(states):
        return replace(numeric, exact=True)
    chain, journal = tracked(numeric.family), Journal()
    if momentum is not None:
        others = chain.conjugate_sectors(momentum) - {momentum}
        conjugates = solve_numeric({chain: others}, numeric.digits, runner, journal)[chain]
        states = StateArrays.concatenate([states, conjugates if chain.keeps_labels else conjugates.without_labels()])
    lifted = lift({chain: states}, runner, journal)[chain]
    return _certified(chain, lifted, Goal(momentum, exact=True, digits=numeric.digits))


def _sectors(chain: TrackedFamily, goal: Goal) -> Sectors:
    if goal.momentum is None:
        return None
    return chain.conjugate_sectors(goal.momentum) if goal.exact else frozenset([goal.momentum])


def _certified(family: Family, states: StateArrays, goal: Goal) -> Certified:
    if goal.momentum is not None:
        states = states[np.flatnonzero(states.momentum == goal.momentum)]
    return Certified(family, states, goal.digits, goal.exact)
