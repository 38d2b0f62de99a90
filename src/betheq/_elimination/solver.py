"""From the remainder equations to checked orbits and their states."""

import random
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz_poly

from .._algebra.decimals import root_decimals
from .._algebra.exact import derive
from .._algebra.reconstruction import holds
from .._algebra.rings import Element, ResidueRing
from .._algebra.roots import irreducible_factors, isolate_roots
from .._balls import bits_for, precision
from .._engine.distinct import coinciding_points
from .._engine.journal import Journal, file_name
from .._engine.refine import refine_roots
from .._engine.roots import are_distinct_roots, states_at_roots
from .._engine.states import StateArrays
from .._errors import ComputationError
from .._interface.chain import ELIMINATION, Solver
from .._interface.cost import HOPELESS, Cost, Goal, bytes_for
from .._jobs.runner import Runner
from .._qsystem.base import ExactSolution, QFunctions
from .._qsystem.diagram_system import satisfies_relations
from .._qsystem.orbit import ExactOrbit, check_orbit, functions_at_root, likely_height
from .._qsystem.paths import Extension, Path, cheapest_path, unknown_count, whole
from .._qsystem.problem import BOX
from .._qsystem.qq_relations import Grid
from .._systems.grid.chain import DiagramChain
from .._systems.grid.noncompact import refuse_large_compact_chain
from .equations import Equations, momentum_factor, substitute
from .msolve import CrashError, Parametrisation, PositiveDimensionError, find_program, parametrise
from .physical import Verdict, verdict_on
from .quotient import radical
from .sites_apart import multiplicities

_ALL_ORDERS = 0
_SPLIT_FROM = 100  # solutions; below that, several runs of msolve cost more than they save
_THREADS_FROM = 100
_THETA_PLACES = 48


@dataclass(frozen=True)
class Recipe:
    """The user's choices."""

    path: Path | None = None
    extension: Extension | None = None
    split: bool | None = None


def momentum_order(momentum: int, length: int) -> int:
    return int(fmpq(momentum, length).q)


class Elimination(Solver):
    """Its states have no points. Each is a root θ of the polynomial of its orbit."""

    chain: DiagramChain
    method = ELIMINATION
    json_version = 1

    def is_quick(self, goal: Goal) -> bool:
        return self.chain.prefers_elimination(has_msolve=find_program() is not None)

    def cost(self, goal: Goal) -> Cost:
        chain, problem = self.chain, self.chain.problem
        refuse_large_compact_chain(problem)
        total, boxes = min(chain.count(None), HOPELESS), sum(problem.diagram)
        unknowns = 6 if total == HOPELESS else unknown_count(problem, cheapest_path(problem))
        size = 2 * total if chain.q_system.needs_i else total
        seconds = (boxes / 300) ** 3
        if unknowns > 1:  # the Gröbner basis
            seconds += 3 * (size / 300) ** 3.4 * (min(unknowns, 7) / 5) ** 3
        if set(problem.sites) != {BOX} and not chain.eliminates_on_wing and problem.length > 2:
            seconds += 4e-4 * size * (boxes / 12) ** 3  # the test that the solutions are physical
            # High spins have few solutions, but many unknowns, and the equations double with every second one.
            doublings = unknowns / (4 if problem.length == 3 else 2)
            seconds += 5e-3 * 2 ** min(doublings, 100)
        return Cost(seconds) + self.refining_cost(size, goal.digits)

    def refining_cost(self, states: int, digits: int) -> Cost:
        return Cost(2e-3 * states * (1 + digits / 500) ** 1.6 * (1 + states / 1000), bytes_for(3 * states, digits))

    def refined(self, states: StateArrays, digits: int, runner: Runner) -> StateArrays:
        return refine_roots(states, digits)

    def functions_of(self, states: StateArrays, row: int, bits: int) -> QFunctions:
        functions = functions_at_root(states.orbit_of(row), states.theta_of(row), bits)
        if functions is None:
            raise ComputationError("a state's θ belongs to the conjugate chain")
        return functions


def eliminate(
    chain: DiagramChain, recipe: Recipe, momentum: int | None, digits: int, runner: Runner, journal: Journal
) -> StateArrays:
    """Every state; or, split by momentum, at least those of this sector."""
    length = chain.problem.length
    orders = [_ALL_ORDERS]
    if _worth_splitting(chain, recipe, momentum) if recipe.split is None else recipe.split:
        sectors = range(length) if momentum is None else [momentum]
        orders = sorted({momentum_order(k, length) for k in sectors})
    threads = runner.cores() if chain.count(None) > _THREADS_FROM else 1
    extension = recipe.extension or whole(chain.problem.diagram)
    tasks = [_Task(chain, recipe.path, extension, order, digits, threads) for order in orders]
    # A checkpoint of an earlier version may count a solution that is no state, so the stored ones are judged again.
    stored = {task: journal.get(task.name, lambda: chain.q_system) for task in tasks}
    found = {task: None if states is None else task.complete_set(states) for task, states in stored.items()}
    waiting = [task for task in tasks if found[task] is None]
    for index, states in runner.map("eliminate", waiting, here=True):
        journal.put(waiting[index].name, states)
        found[waiting[index]] = states
    return StateArrays.concatenate([states for states in found.values() if states is not None])


def _worth_splitting(chain: DiagramChain, recipe: Recipe, momentum: int | None) -> bool:
    if not chain.has_momentum or (momentum is None and chain.count(None) < _SPLIT_FROM):
        return False
    # Unless Q[1,0] is in the ansatz and carries the momentum, only the factors of k = 0 and L/2 are cheap.
    path = recipe.path or cheapest_path(chain.problem, recipe.extension)
    is_direct = path[1] == chain.q_system.carrier
    return is_direct or (momentum is not None and momentum_order(momentum, chain.problem.length) <= 2)


@dataclass(frozen=True)
class _Task:
    """The states for which e^(ip) has one order, or all."""

    chain: DiagramChain
    path: Path | None
    extension: Extension
    order: int
    digits: int
    threads: int
    seconds: float = 1.0

    @property
    def name(self) -> str:
        return file_name("eliminate", [self.chain.key(), self.path, self.extension, self.order, self.digits])

    @property
    def wanted(self) -> int:
        if self.order == _ALL_ORDERS:
            return self.chain.count(None)
        return sum(self.chain.count(k) for k in range(self.chain.problem.length) if self._has_order(k))

    def run(self) -> StateArrays:
        problem = self.chain.problem
        if not self.wanted:
            return StateArrays.empty()
        # An extension with infinitely many solutions gets the remaining boxes too.
        for boxes in dict.fromkeys([self.extension, whole(problem.diagram)]):
            with suppress(PositiveDimensionError):
                for solutions in self._solve(Equations(self.chain, self.path, boxes)):
                    states = self.complete_set(solutions)
                    if states is not None:
                        return states
                break
        raise ComputationError(f"elimination did not find all {self.wanted} solutions of {problem}; try another path")

    def complete_set(self, solutions: StateArrays) -> StateArrays | None:
        """The states among these solutions of the equations, with their multiplicities. None if any is missing."""
        problem = self.chain.problem
        if not are_distinct_roots(solutions):
            raise ComputationError(f"elimination found a solution of {problem} twice; try another path")
        verdicts = [verdict_on(self.chain.q_system, orbit) for orbit in solutions.orbits]
        verdict_of_row = np.array(verdicts, object)[solutions.orbit]
        certain = solutions[verdict_of_row == Verdict.STATE]
        if len(certain) == self.wanted:  # distinct states that reach the count are all, and simple
            return replace(certain, multiplicity=np.ones(len(certain), np.int32))
        if self.chain.has_momentum:  # such a chain is Hermitian, so nothing collides
            return None
        possible = solutions[verdict_of_row != Verdict.NO_STATE]
        by_orbit = multiplicities(self.chain, list(possible.orbits))
        if by_orbit is None:
            return None
        counted = replace(possible, multiplicity=np.array(by_orbit, np.int32)[possible.orbit])
        return counted[counted.multiplicity > 0]

    def _has_order(self, momentum: int) -> bool:
        return self.order in (_ALL_ORDERS, momentum_order(momentum, self.chain.problem.length))

    def _solve(self, equations: Equations) -> Iterator[StateArrays]:
        """The solutions that may be states: first by the quick way, and then by the safe one."""
        if not equations.variables:
            yield self._states(equations, Parametrisation(fmpz_poly([0, 1]), [], fmpq_poly([1])))
            return
        system = list(equations.polynomials)
        if self.order != _ALL_ORDERS:
            system += momentum_factor(equations, self.order)
        if not system:
            raise PositiveDimensionError
        # Small weights keep the numbers short. Where solutions are not simple, msolve can lose some or crash.
        with suppress(CrashError):
            yield self._states(equations, _parametrise(system, [4] * len(equations.variables), self.threads))
        weights = random.Random(1).choices(range(1, 3000), k=len(equations.variables))
        yield self._states(equations, _parametrise(radical(system), weights, self.threads))

    def _states(self, equations: Equations, solutions: Parametrisation) -> StateArrays:
        found = [_states_of(orbit, self.digits) for orbit in _orbits(self.chain, equations, solutions)]
        # A singular solution satisfies every factor: keep it under that of its own momentum.
        return StateArrays.concatenate([states for states in found if self._has_order(int(states.momentum[0]))])


def _parametrise(system: list[fmpq_mpoly], weights: list[int], threads: int) -> Parametrisation:
    """In this linear form; msolve takes another if it does not separate the solutions."""
    context = system[0].context()
    if context.nvars() == 1:
        return parametrise(system)
    larger = context.append_gens("t")
    *variables, t = larger.gens()
    form = t - sum(weight * x for weight, x in zip(weights, variables))
    f, numerators, denominator = parametrise([*(p.project_to_context(larger) for p in system), form], threads)
    return Parametrisation(f, numerators[:-1], denominator)


def _orbits(chain: DiagramChain, equations: Equations, solutions: Parametrisation) -> list[ExactOrbit]:
    """The irreducible parts on which the QQ-relation holds on every box of the diagram."""
    system, orbits = chain.q_system, []

    def grid(ring: ResidueRing) -> Grid:
        unit = ring.inverse(ring.image(solutions.denominator))
        return substitute(equations, ring, [ring.reduce(ring.image(g) * unit) for g in solutions.numerators])

    def numbers(ring: ResidueRing) -> list[Element]:
        coefficients = grid(ring).coefficients(system.path)
        return [*coefficients, ring.i] if system.needs_i else coefficients

    for f in irreducible_factors(solutions.polynomial):
        if not holds(f, lambda ring: satisfies_relations(grid(ring)), system.stride):
            continue
        coefficients = derive(f, numbers, f.height_bits() + 8 * system.size)
        i = coefficients.pop() if system.needs_i else None
        solution = ExactSolution(f, coefficients, None, i)
        if chain.has_energy:
            if verdict_on(system, ExactOrbit(system, solution)) is not Verdict.STATE:  # only a state has a momentum
                continue
            (energy,) = derive(f, system.energy_finder(solution), likely_height(system, solution))
            solution = replace(solution, energy=energy)
        orbits.append(ExactOrbit(system, solution))
        check_orbit(orbits[-1])
    return orbits


def _states_of(orbit: ExactOrbit, digits: int) -> StateArrays:
    places = _THETA_PLACES
    while True:
        bits = 2 * bits_for(places)
        with precision(bits):
            roots = isolate_roots(orbit.polynomial, bits)
        thetas = root_decimals(roots, places)
        if thetas is not None and not coinciding_points(thetas):
            return states_at_roots(orbit, thetas, digits)
        places *= 2
