"""identify: from a user's rough roots to the certified state that they stand for."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations
from math import floor, log10
from typing import NamedTuple

import numpy as np
from flint import acb, fmpq

from .._algebra.decimals import Floats, Mask
from .._balls import agree, precision
from .._combinatorics.tableau import major_indices, short_tableau_text
from .._errors import InputError
from .._interface.chain import ROOTS, Chain
from .._jobs.progress import Bar
from .._qsystem.bethe_equations import BetheEquations, RootsByVertex
from .._qsystem.problem import Problem
from .._reading.rough import Rough
from .._results.certified import read_digits
from .._results.collection import StateSet
from .._results.matching import Matcher, Roots, ball_of, loosened
from .._results.state import StateView
from .._systems.logarithmic.solver import RealRoots, real_roots_of
from .._systems.strings.solver import RootSolver
from . import limits
from .covers import covered, uncovered
from .given_roots import GivenRoots, read_given_roots
from .limits import SingleJob
from .single import decimals_of, real_state, state_of_label
from .solving import read_chain, solve
from .state import State

_QUICK_SEARCH = 0.5  # estimated seconds; up to here all states are solved at once, and kept for the next call
_MOST_GUESSES = 4  # tableaux that are tried before all states are
_MOST_TESTED_ROOTS = 200  # in the Bethe equations; there are as many terms as their square
_SECONDS_PER_COMPARISON = 5e-3
_BITS = 128
_LEAST_DISTANCE = 1e-14  # that doubles can measure
_LONGEST_TABLEAU = 120  # characters
_TOO_MANY = (
    f"comparing all states would take more than the limit of {limits.SEARCH_MINUTES} minutes; "
    "force=True (--force) lifts it"
)


def identify(
    problem: object,
    roots: object,
    *,
    digits: int = 30,
    hbar: object = "i",
    path: object = None,
    tolerance: object = None,
    sites: object = None,
    inhomogeneities: object = None,
    progress: bool = False,
    force: bool = False,
) -> State:
    """The certified state whose Bethe roots these are. Raises InputError, with the reason, if they stand for none.

    roots: numbers or texts of four digits or more, in any order; a list of such lists for nested roots; or the
    `pathlib.Path` of a file. Each root of the state lies within one unit of the last digit of its own given root.
    hbar: the spacing of a string in the given roots: "i", "1", or another such as "2i".
    path: the Kac-Dynkin path of nested roots, such as "asa". By default it is the one that has their numbers.
    tolerance: how far each root may be off, such as 1e-9, where that is more than its last digit.
    The other arguments are those of `solve`.
    """
    job, chain = SingleJob(read_digits(digits), progress, force), read_chain(problem, sites, inhomogeneities)
    refusals = []
    for reading in read_given_roots(chain, roots, hbar, path, tolerance):
        try:
            return covered(State, decimals_of(_Search(chain, reading, job).run(), job.digits))
        except InputError as error:
            refusals.append(error)
    # That one reading of the roots is no solution says least, for another may be the one that was meant.
    raise min(refusals, key=lambda error: isinstance(error, _NoSolutionError))


class _NoSolutionError(InputError):
    """No state is anywhere near the roots."""


class _Candidate(NamedTuple):
    distance: float
    state: StateView


@dataclass(frozen=True)
class _Reading:
    """The given roots, as the logarithmic equations see them."""

    real: RealRoots
    levels: list[list[complex]]
    point: Floats | None  # if all are real
    is_sharp: bool  # if so, their digits leave no doubt about the quantum numbers


@dataclass(frozen=True)
class _Search:
    chain: Chain
    given: GivenRoots
    job: SingleJob

    def run(self) -> StateView:
        is_quick = self.chain.has_q_functions and limits.search_seconds(self.chain) < _QUICK_SEARCH
        if is_quick:
            return self._choose(self._near(self._screened(_all_states(self.chain.problem))))
        near = self._near(self._real_guess())
        if near:
            return self._choose(near)
        if self._may_solve(loosened(self.given.roots)) is False:
            raise self._refusal([])
        near_misses = []
        for guess in self._string_guesses():
            distance = self._matcher.distance(guess)
            if distance is None:
                continue
            if self._matcher.fits(guess):
                return guess
            near_misses.append(_Candidate(distance, guess))
        # A near miss does not rule out its neighbours; only the Bethe equations do.
        if near_misses and self._may_solve(self.given.roots) is False:
            raise self._refusal(near_misses)
        obstacle = self._obstacle_to_comparing()
        if obstacle is not None:
            raise self._refusal(near_misses) if near_misses else self._undecided(obstacle)
        return self._choose(self._near(self._screened(self._solve_sector())))

    @cached_property
    def _equations(self) -> BetheEquations:
        return self.chain.bethe_equations(self.given.path)

    @property
    def _matcher(self) -> Matcher:
        return Matcher(self.given.roots, self._equations.rapidities.period)

    # Candidates

    @cached_property
    def _reading(self) -> _Reading | None:
        """None unless the chain has quantum numbers, and all its levels are given."""
        real, doubles = real_roots_of(self.chain), self.given.doubles()
        if real is None or not all(vertex in doubles for vertex in real.level_vertices()):
            return None
        levels = [doubles[vertex] for vertex in real.level_vertices()]
        rough = [self.given.roots[vertex] for vertex in real.level_vertices()]
        point = real.point_of(levels)
        is_sharp = _tell_strings_apart(rough, real.problem.length) if point is None else real.fixes_numbers(rough)
        return _Reading(real, levels, point, is_sharp)

    def _real_guess(self) -> list[StateView]:
        """The one state with real roots that can be meant, if there is one."""
        reading = self._reading
        if reading is None or reading.point is None or not reading.is_sharp:
            return []
        found = real_state(reading.real, reading.real.equations.numbers_at(reading.point), self.job)
        return [] if found is None else [found]

    def _string_guesses(self) -> Iterator[StateView]:
        chain, reading, roots = self.chain, self._reading, self.given.doubles()
        if chain.labelling.strings is None or (reading is not None and not reading.is_sharp):
            return
        solver, momentum = chain.solver(ROOTS), self._momentum()
        error = float(max((max(root.error) for level in self.given.roots.values() for root in level), default=0))
        by_paths = solver.guess_labels(roots, error) if isinstance(solver, RootSolver) else ()
        tried: list[list[int]] = []
        for word in itertools.chain(by_paths, chain.labelling.guess_labels(roots)):
            if word not in tried and momentum in (None, major_indices(np.array([word]))[0] % chain.problem.length):
                tried.append(word)
                yield state_of_label(chain, word, self.job)
            if len(tried) == _MOST_GUESSES:
                return

    def _momentum(self) -> int | None:
        """The momentum on the periodic chain of fundamental sites, if the roots leave no doubt about it."""
        rule = self.chain.labelling.strings
        is_plain = rule is not None and rule.width == 1 and not rule.is_twisted
        if not (is_plain and self.chain.has_momentum and (1, 0) in self.given.roots):
            return None
        length, half = self.chain.problem.length, acb(0, 0.5)
        with precision(_BITS):
            shift = acb(1)
            for u in _balls(self.given.roots)[1, 0]:
                shift *= (u - half) / (u + half)
            fitting = [k for k in range(length) if shift.overlaps(acb(fmpq(2 * k, length)).exp_pi_i())]
        return fitting[0] if len(fitting) == 1 else None

    def _obstacle_to_comparing(self) -> str | None:
        if not self.chain.has_q_functions:
            return "at this resonance, betheq computes only those with real roots"
        share = 1 if self._momentum() is None else self.chain.problem.length
        is_too_long = limits.search_seconds(self.chain) / share > 60 * limits.SEARCH_MINUTES
        return _TOO_MANY if is_too_long and not self.job.force else None

    def _solve_sector(self) -> StateSet:
        chain, momentum = self.chain, self._momentum()
        return uncovered(
            solve(chain.problem, exact=False, digits=15, momentum=momentum, progress=self.job.progress, force=True)
        )

    def _screened(self, states: StateSet) -> list[StateView]:
        """Those whose energy the roots allow."""
        with precision(_BITS):
            energy = self.chain.bethe_equations().energy(_balls(loosened(self.given.roots)))
        if energy is None or states.energies is None or not energy.is_finite():
            return list(states)
        allowed: Mask = np.abs(states.energies - complex(energy)) <= 2 * float(energy.rad()) + 1e-9
        return states[allowed]

    # The verdict

    def _near(self, states: list[StateView]) -> list[_Candidate]:
        seconds, near = len(states) * _SECONDS_PER_COMPARISON, []
        if not self.job.force and seconds > 60 * limits.SEARCH_MINUTES:
            raise self._undecided(_TOO_MANY)
        with Bar("compare", seconds, self.job.progress) as bar:
            for state in states:
                distance = self._matcher.distance(state)
                if distance is not None:
                    near.append(_Candidate(distance, state))
                bar.advance(_SECONDS_PER_COMPARISON)
        return near

    def _choose(self, near: list[_Candidate]) -> StateView:
        fitting = [state for _, state in near if self._matcher.fits(state)]
        if len(fitting) > 1:
            remedy = "more digits" if self.given.is_complete else "the roots of all levels"
            raise InputError(f"these roots fit {len(fitting)} states of {self.chain}; give {remedy}")
        if not fitting:
            raise self._refusal(near)
        return fitting[0]

    def _may_solve(self, roots: Roots) -> bool | None:
        if not self.given.is_complete or sum(map(len, roots.values())) > _MOST_TESTED_ROOTS:
            return None
        with precision(_BITS):
            return self._equations.may_hold(_balls(roots))

    def _are_degenerate(self) -> bool:
        """Whether two roots may be equal, or one may lie where its equation reads 0/0. Other solutions are physical."""
        roots = _balls(self.given.roots)
        if any(agree(u, v) for level in roots.values() for u, v in combinations(level, 2)):
            return True
        return any(self._equations.may_be_singular(vertex, level) for vertex, level in roots.items())

    def _refusal(self, near_misses: list[_Candidate]) -> InputError:
        """For roots that fit no state that was found."""
        if near_misses:
            distance, state = min(near_misses, key=lambda candidate: candidate.distance)
            tolerance = f"1e{floor(log10(max(1.5 * distance, _LEAST_DISTANCE))) + 1}"
            return InputError(
                f"these roots are not a solution of {self.chain} to all the digits given: the nearest state is "
                f"{_distance_text(distance)} away{_state_text(state)}. To accept it, pass tolerance={tolerance} "
                f"(--tolerance {tolerance}), or give only the digits that are right; fewer than four are read with "
                "zeros added, as 0.1290 for 0.129"
            )
        with precision(_BITS):
            is_unphysical = self._may_solve(self.given.roots) and self._are_degenerate()
        if is_unphysical:
            return InputError(
                f"these roots solve the Bethe equations of {self.chain} to their digits, but are unphysical: they are "
                "singular or repeated, and belong to no solution of the Q-system, so to no eigenstate"
            )
        return _NoSolutionError(
            f"these roots are not a solution of {self.chain}: no state has them, to their digits. Give four or "
            "more, and check the chain, the sign of a twist, and hbar (--hbar), which is the spacing of a string"
        )

    def _undecided(self, obstacle: str) -> InputError:
        if self._reading is not None and not self._reading.is_sharp:
            return InputError(f"these roots may fit several states of {self.chain}; give more digits")
        return InputError(f"no state of {self.chain} was found that fits these roots, but they may be one: {obstacle}")


def _tell_strings_apart(levels: list[list[Rough]], length: int) -> bool:
    """Whether the errors are well below π(1/4 + u²)/L, the least spacing of the centres of strings."""
    return all(length * max(root.error) < 0.25 + root.value.re**2 for level in levels for root in level)


def _balls(roots: Roots) -> RootsByVertex:
    return {vertex: list(map(ball_of, level)) for vertex, level in roots.items()}


def _distance_text(distance: float) -> str:
    return f"{distance:.0e}" if distance > _LEAST_DISTANCE else f"less than {_LEAST_DISTANCE}"


def _state_text(state: StateView) -> str:
    facts = [] if state.energy is None else [f"E = {state.energy.str(15, radius=False)}"]
    if state.momentum is not None:
        facts.append(f"k={state.momentum}")
    if state.tableau is not None:
        facts.append(f"tableau {short_tableau_text(state.tableau, _LONGEST_TABLEAU)}")
    return f", and has {', '.join(facts)}" if facts else ""


@lru_cache(maxsize=2)
def _all_states(problem: Problem) -> StateSet:
    return uncovered(solve(problem, exact=False, digits=15, workers=1, force=True))
