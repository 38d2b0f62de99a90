"""solve, count, equations and spectrum."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from .._combinatorics.string_contents import read_contents
from .._elimination.equations import Equations
from .._elimination.solver import Recipe
from .._engine.journal import Journal
from .._engine.solve import LostPathsError
from .._errors import InputError
from .._families.options import Deformation
from .._families.registry import chain_of
from .._families.spaces import read_space
from .._files.checkpoint_v1 import JournalWithVersion1
from .._interface.chain import CLOSED_FORM, CONTINUATION, ELIMINATION, ROOTS, Chain, Solver
from .._interface.cost import Goal
from .._interface.solver import EngineSolver, tracking_solver
from .._jobs.checkpoint import Checkpoint
from .._jobs.runner import Runner
from .._qsystem.paths import cheapest_path, read_extension, read_path
from .._qsystem.problem import read_problem
from .._reading.number_file import read_number_file
from .._reading.text import choice, flag
from .._reading.text_files import FileName
from .._results.certified import read_digits
from .._results.collection import multiplets_of
from . import limits
from .methods import RunContext, choose_solver, may_be_exact, on_diagram, resumed, run_solvers, solver_of_part
from .results import Solutions, Spectrum

METHODS = ("auto", CONTINUATION, ELIMINATION, CLOSED_FORM, ROOTS)


def read_chain(diagram: object, sites: object, inhomogeneities: object) -> Chain:
    if isinstance(inhomogeneities, os.PathLike):
        inhomogeneities = read_number_file(inhomogeneities)
    return chain_of(read_problem(diagram, sites, inhomogeneities))


def solve(
    diagram: object,
    *,
    exact: bool = True,
    digits: int = 30,
    momentum: int | None = None,
    strings: object = None,
    spinons: int | None = None,
    method: str = "auto",
    workers: int | None = None,
    progress: bool = False,
    inhomogeneities: object = None,
    sites: object = None,
    path: object = None,
    extension: object = None,
    split_momentum: bool | None = None,
    executor: object = None,
    checkpoint: FileName | None = None,
    force: bool = False,
) -> Solutions:
    """Every solution of the Q-system on a Young diagram, such as (4, 2, 1), or of a ready-made problem.

    The Hamiltonian is H = Σ (1 − P_{j,j+1}), periodic, and ħ = i.

    exact: also find the Galois orbits; otherwise certified decimals only.
    momentum: solve only the sector p = 2π·momentum/L.
    strings: solve only the states with so many strings of each length, such as {1: 29, 2: 1}.
    spinons: solve only the states with (L − spinons)/2 strings of any length.
    method: "continuation", "roots", "elimination", "closed form" or "auto".
    workers: the number of processes; by default all cores, once the job is large enough.
    inhomogeneities: one number for each site, or the `pathlib.Path` of a file of them.
    sites: one Young diagram for each site; by default all are fundamental.
    path, extension, split_momentum: the choices of elimination; see `equations`.
    executor: a concurrent.futures.Executor or a Dask client to run the tasks.
    checkpoint: a folder that keeps finished work; the same call resumes from it.
    force: start a job that is estimated to be past the limit.
    """
    chain = read_chain(diagram, sites, inhomogeneities)
    digits, momentum, exact = read_digits(digits), chain.read_momentum(momentum), flag(exact, "exact")
    method = choice(method, "method", METHODS)
    recipe = Recipe()
    if any(option is not None for option in (path, extension, split_momentum)):
        if method not in ("auto", ELIMINATION):
            raise InputError(
                "path (--path), extension (--extension) and split_momentum (--split-momentum) belong to elimination; "
                "leave them or the method out"
            )
        method, recipe = ELIMINATION, _recipe(chain, path, extension, split_momentum)
    contents = read_contents(strings, spinons)
    if contents is not None and method not in ("auto", ROOTS):
        raise InputError(f"the states with {contents} are found in their roots, and not by {method}; leave that out")
    part = None if contents is None else solver_of_part(chain, contents)
    goal = Goal(momentum, exact and may_be_exact([chain], contents), digits)
    solver, name = part or choose_solver(chain, method, goal), str(chain)
    if not force:
        limits.refuse_hopeless([solver], name, goal)
    with _run_context([chain], name, Runner(workers, executor, progress), checkpoint) as context:
        solver = resumed(solver, context.journal, digits) if method == "auto" else solver
        while True:
            try:
                return Solutions(*run_solvers([solver], goal, context, recipe))
            except LostPathsError as error:
                successor = _successor(solver) if method == "auto" else None
                if successor is None:
                    raise LostPathsError(f"{error}. {_after_lost_paths(solver)}") from None
            solver = successor
            if not force:
                limits.refuse_hopeless([solver], f"{chain}, where solutions collide,", goal)


def _successor(solver: Solver) -> Solver | None:
    """The solver that takes over when this one has lost some states."""
    if solver.method == ROOTS:
        return tracking_solver(solver.chain) if solver.contents is None else None
    may_collide = isinstance(solver, EngineSolver) and solver.may_collide()
    return solver.chain.solver(ELIMINATION) if may_collide else None


def _after_lost_paths(solver: Solver) -> str:
    if solver.method == ROOTS:
        return "They have no proof in their roots; solve all states with method='auto' (--method auto)"
    if solver.chain.solver(ELIMINATION) is not None:
        return "They may collide, which method='elimination' (--method elimination) handles"
    return "They may coincide or lie very close; slightly different or less extreme parameters move them apart"


def _recipe(chain: Chain, path: object, extension: object, split_momentum: object) -> Recipe:
    problem = on_diagram(chain).problem
    split = None if split_momentum is None else flag(split_momentum, "split_momentum")
    if split:
        chain.read_momentum(0)
    boxes = read_extension(problem.diagram, extension)
    return Recipe(None if path is None else read_path(problem, path, boxes), boxes, split)


@contextmanager
def _run_context(chains: list[Chain], name: str, runner: Runner, folder: FileName | None) -> Iterator[RunContext]:
    journal = Journal()
    if folder is not None:
        problems: list[object] = [chain.key() for chain in chains]
        journal = JournalWithVersion1(Checkpoint(folder, problems, name))
    with runner:
        yield RunContext(runner, journal)


def count(
    diagram: object,
    *,
    momentum: int | None = None,
    strings: object = None,
    spinons: int | None = None,
    inhomogeneities: object = None,
    sites: object = None,
) -> int:
    """The number of solutions, with multiplicity, from representation theory. The arguments are those of `solve`."""
    chain, contents = read_chain(diagram, sites, inhomogeneities), read_contents(strings, spinons)
    counter = chain if contents is None else solver_of_part(chain, contents)
    return counter.count(chain.read_momentum(momentum))


def equations(
    diagram: object,
    *,
    path: object = None,
    extension: object = None,
    inhomogeneities: object = None,
    sites: object = None,
    force: bool = False,
) -> Equations:
    """The paper's zero-remainder equations.

    path: steps such as "asa" ("a" removes a row, "s" a column) or vertices; by default the cheapest.
    extension: (N, M) for the boxes a < N, s < M; "minimal"; by default the whole diagram.
    """
    chain = on_diagram(read_chain(diagram, sites, inhomogeneities))
    problem = chain.problem
    boxes = read_extension(problem.diagram, extension)
    vertices = None if path is None else read_path(problem, path, boxes)
    if not force:
        limits.refuse_large_equations(chain, vertices or cheapest_path(problem, boxes), vertices is not None)
    return Equations(chain, vertices, boxes)


def spectrum(
    length: int,
    algebra: str = "su(2)",
    *,
    particles: object = None,
    spin: object = None,
    angles: object = None,
    eigenvalues: object = None,
    delta: object = None,
    open: bool = False,
    fields: object = None,
    exact: bool = True,
    digits: int = 30,
    momentum: int | None = None,
    workers: int | None = None,
    progress: bool = False,
    executor: object = None,
    checkpoint: FileName | None = None,
    force: bool = False,
) -> Spectrum:
    """All multiplets of the homogeneous chain of an algebra such as "su(3)" or "gl(2|1)".

    particles: the number of sites in each of the N + M states, bosons first. Then the result holds
    every diagram that has this weight.
    spin: of each site of an su(2) chain, as in `spin_chain`.
    angles, eigenvalues: a twist, as in `twisted`.
    delta: the anisotropy of the XXZ chain, which may have one twist angle.
    open, fields: open ends, as in `open_chain`.
    The other arguments are those of `solve`.
    """
    deformation = Deformation(spin, angles, eigenvalues, delta, flag(open, "open"), fields)
    space = read_space(length, algebra, particles, deformation)
    chains = [chain_of(part.problem) for part in space.parts()]
    momentum, digits = chains[0].read_momentum(momentum), read_digits(digits)
    goal = Goal(momentum, flag(exact, "exact") and may_be_exact(chains), digits)
    solvers = [choose_solver(chain, "auto", goal) for chain in chains]
    if not force:
        limits.refuse_hopeless(solvers, str(space), goal)
    with _run_context(chains, str(space), Runner(workers, executor, progress), checkpoint) as context:
        solvers = [resumed(solver, context.journal, digits) for solver in solvers]
        while True:
            try:
                return Spectrum(multiplets_of(space, run_solvers(solvers, goal, context, Recipe())))
            except LostPathsError as error:
                if not isinstance(error.solver, Solver) or error.solver.method != ROOTS:
                    raise
                solvers[solvers.index(error.solver)] = choose_solver(error.solver.chain, CONTINUATION)
