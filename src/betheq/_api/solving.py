"""solve, count, state, equations and spectrum."""

import os
from contextlib import suppress
from typing import Any

from .._continuation.numeric import solve_word
from .._elimination.equations import Equations
from .._errors import ComputationError, InputError
from .._jobs.checkpoint import Checkpoint
from .._jobs.files import FileName
from .._jobs.number_file import read_number_file
from .._jobs.runner import Runner
from .._problem.algebra import read_space
from .._problem.chain import Problem, expected, read_momentum, read_problem
from .._problem.codec import problem_to_json
from .._problem.diagram import read_diagram
from .._problem.paths import cheapest_path, read_extension, read_path
from .._problem.tableau import centred_filling, read_tableau, shape, to_word
from .._problem.text import choice, quote
from .._results.collection import Entry
from .._results.highest import contenders, highest_exact, without_mirror_images
from .._results.record import read_digits
from .._results.state import State
from . import engine, limits
from .results import Solutions, Spectrum

METHODS = ("auto", "continuation", "elimination")
_TIE_DIGITS = 100  # energies that agree this far are compared exactly


def _problem(diagram: Any, sites: Any, inhomogeneities: Any) -> Problem:
    if isinstance(inhomogeneities, os.PathLike):
        inhomogeneities = read_number_file(inhomogeneities)
    return read_problem(diagram, sites, inhomogeneities)


def _flag(value: Any, name: str) -> bool:
    if isinstance(value, str) or value not in (True, False):
        raise InputError(f"{name} must be True or False, not {quote(value)}")
    return bool(value)


def solve(
    diagram: Any,
    *,
    exact: bool = True,
    digits: int = 30,
    momentum: int | None = None,
    method: str = "auto",
    workers: int | None = None,
    progress: bool = False,
    inhomogeneities: Any = None,
    sites: Any = None,
    path: Any = None,
    extension: Any = None,
    split_momentum: bool | None = None,
    executor: Any = None,
    checkpoint: FileName | None = None,
    force: bool = False,
) -> Solutions:
    """Every solution of the Q-system on a Young diagram, such as (4, 2, 1), or of a ready-made problem.

    The Hamiltonian is H = Σ (1 − P_{j,j+1}), periodic, and ħ = i.

    exact: also find the Galois orbits; otherwise certified decimals only.
    momentum: solve only the sector p = 2π·momentum/L.
    method: "continuation", "elimination" or "auto".
    workers: the number of processes; by default all cores, once the job is large enough.
    inhomogeneities: one number for each site, or the `pathlib.Path` of a file of them.
    sites: one Young diagram for each site; by default all are fundamental.
    path, extension, split_momentum: the choices of elimination; see `equations`.
    executor: a concurrent.futures.Executor or a Dask client to run the tasks.
    checkpoint: a folder that keeps finished work; the same call resumes from it.
    force: start a job that is estimated to be past the limit.
    """
    problem = _problem(diagram, sites, inhomogeneities)
    digits, momentum, exact = read_digits(digits), read_momentum(problem, momentum), _flag(exact, "exact")
    method = choice(method, "method", METHODS)
    if any(option is not None for option in (path, extension, split_momentum)):
        if method == "continuation":
            raise InputError("path, extension and split_momentum belong to elimination; leave them or the method out")
        method = "elimination"
    if method == "continuation" and not problem._fundamental:
        raise InputError("continuation needs fundamental sites; use method='elimination' or 'auto'")
    if split_momentum is not None and _flag(split_momentum, "split_momentum"):
        read_momentum(problem, 0)
    chosen = limits.choose_method(problem) if method == "auto" else method
    exact = exact and engine.may_be_exact(problem)
    if not force:
        limits.refuse_hopeless({problem: chosen}, str(problem), momentum, exact, digits)
    boxes = read_extension(problem.diagram, extension)
    recipe = engine.Recipe(None if path is None else read_path(problem, path, boxes), boxes, split_momentum)
    with _runner([problem], str(problem), workers, executor, progress, checkpoint) as runner:
        entries = None
        if chosen == "continuation":
            # Complex inhomogeneities can make solutions collide, which only elimination resolves.
            with suppress(*[ComputationError] * (method == "auto" and not problem._hermitian)):
                entries = engine.by_continuation([problem], momentum, exact, digits, runner)[problem]
        if entries is None:
            if chosen == "continuation" and not force:
                limits.refuse_hopeless(
                    {problem: "elimination"}, f"{problem}, where solutions collide,", None, exact, digits
                )
            chosen, entries = "elimination", engine.by_elimination(problem, recipe, momentum, digits, runner)
    return _solutions(problem, entries, momentum, digits, chosen, exact)


def _solutions(
    problem: Problem, entries: list[Entry], momentum: int | None, digits: int, method: str, exact: bool
) -> Solutions:
    return Solutions(
        problem, engine.in_sector(entries, momentum), momentum=momentum, digits=digits, method=method, exact=exact
    )


def _runner(
    problems: list[Problem], name: str, workers: Any, executor: Any, progress: bool, folder: FileName | None
) -> Runner:
    runner = Runner(workers, executor, progress)
    if folder is not None:
        runner.checkpoint = Checkpoint(folder, list(map(problem_to_json, problems)), name)
    return runner


def count(diagram: Any, *, momentum: int | None = None, inhomogeneities: Any = None, sites: Any = None) -> int:
    """The number of solutions, with multiplicity, from representation theory."""
    problem = _problem(diagram, sites, inhomogeneities)
    return expected(problem, read_momentum(problem, momentum))


def state(tableau: Any, *, digits: int = 30, force: bool = False) -> State:
    """The one certified solution that a standard tableau, such as "1,3,5/2,4,6", labels."""
    word, digits = to_word(read_tableau(tableau)), read_digits(digits)
    if len(word) > limits.MAX_TABLEAU and not force:
        raise InputError(
            f"this tableau has {len(word)} boxes, and the limit is {limits.MAX_TABLEAU}, beyond which one state "
            "takes from minutes to days; take a shorter chain, or lift the limit with force=True (--force)"
        )
    problem = read_problem(shape(word))
    return State(problem, solve_word(problem, word, digits, Runner(1)), digits)


def ground_state(diagram: Any, *, digits: int = 30, force: bool = False) -> State:
    """The antiferromagnetic ground state: one with the largest E = Σ (1 − P) in the diagram.

    With two rows, or rows that differ by one box at most, it is the state with a filled sea of real roots,
    and only that path is tracked: the state is certified, but not that its energy is the largest.
    For any other diagram no such rule holds, and all its states are solved and compared.
    """
    rows, digits = read_diagram(diagram), read_digits(digits)
    if len(rows) <= 2 or rows[0] - rows[-1] <= 1:
        return state(centred_filling(rows), digits=digits, force=force)
    problem = read_problem(rows)
    if not force:
        limits.refuse_long_search(problem)
    highest = _highest_state(problem, min(digits, 30)).refine(digits)
    return State(problem, highest._record._replace(theta=None), digits)


def _highest_state(problem: Problem, digits: int) -> State:
    """A state whose energy is proved to be at least that of every other."""
    every_state = solve(problem, exact=False, digits=digits, method="continuation", force=True)
    states = without_mirror_images(contenders(every_state))
    if len(states) > 1:
        states = contenders([state.refine(_TIE_DIGITS) for state in states])
    if len(states) == 1:
        return states[0]
    exact_states: list[State] = []
    for momentum in dict.fromkeys(state.momentum for state in states):
        exact_states += solve(problem, momentum=momentum, method="continuation", force=True)
    return highest_exact(exact_states)


def equations(
    diagram: Any,
    *,
    path: Any = None,
    extension: Any = None,
    inhomogeneities: Any = None,
    sites: Any = None,
    force: bool = False,
) -> Equations:
    """The paper's zero-remainder equations.

    path: steps such as "asa" ("a" removes a row, "s" a column) or vertices; by default the cheapest.
    extension: (N, M) for the boxes a < N, s < M; "minimal"; by default the whole diagram.
    """
    problem = _problem(diagram, sites, inhomogeneities)
    boxes = read_extension(problem.diagram, extension)
    vertices = None if path is None else read_path(problem, path, boxes)
    if not force:
        limits.refuse_large_equations(problem, vertices or cheapest_path(problem, boxes), vertices is not None)
    return Equations(problem, vertices, boxes)


def spectrum(
    length: int,
    algebra: str = "su(2)",
    *,
    particles: Any = None,
    exact: bool = True,
    digits: int = 30,
    momentum: int | None = None,
    workers: int | None = None,
    progress: bool = False,
    executor: Any = None,
    checkpoint: FileName | None = None,
    force: bool = False,
) -> Spectrum:
    """All multiplets of the homogeneous chain of an algebra such as "su(3)" or "gl(2|1)".

    particles: the number of sites in each of the N + M states, bosons first. Then the result holds
    every diagram that has this weight. The other arguments are those of `solve`.
    """
    space = read_space(length, algebra, particles)
    problems = list(map(read_problem, space.diagrams()))
    digits, momentum, exact = read_digits(digits), read_momentum(problems[0], momentum), _flag(exact, "exact")
    methods = {problem: limits.choose_method(problem) for problem in problems}
    if not force:
        limits.refuse_hopeless(methods, str(space), momentum, exact, digits)
    with _runner(problems, str(space), workers, executor, progress, checkpoint) as runner:
        tracked = [problem for problem in problems if methods[problem] == "continuation"]
        found = engine.by_continuation(tracked, momentum, exact, digits, runner) if tracked else {}
        for problem in problems:
            if problem not in found:
                found[problem] = engine.by_elimination(problem, engine.Recipe(), momentum, digits, runner)
    return Spectrum(space, [_solutions(p, found.pop(p), momentum, digits, methods[p], exact) for p in problems])
