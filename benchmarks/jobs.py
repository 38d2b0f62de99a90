"""The jobs that run.py times, each in a process of its own. Each returns its number of states."""

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from itertools import accumulate, combinations_with_replacement, product
from math import comb
from pathlib import Path
from typing import Any

import numpy as np
import peers
from flint import ctx, fmpq

import betheq
from betheq._engine.solve import solve_label
from betheq._families.registry import chain_of
from betheq._qsystem.problem import read_problem

NOTES: dict[str, str] = {}  # further figures of the job
CHECKS: list[Callable[[], None]] = []  # they run once the clock has stopped


def problem_of(name: str | list[Any]) -> Any:
    """A diagram, or a list with the name of a constructor, its arguments and its keywords."""
    if isinstance(name, str):
        return name
    constructor, arguments, keywords = name
    return getattr(betheq, constructor)(*arguments, **keywords)


def solve(name: str | list[Any], saved_as: str | None = None, **options: Any) -> int:
    problem = problem_of(name)
    solutions = betheq.solve(problem, **options)
    if saved_as:
        save(solutions, saved_as)
    if solutions.momenta is not None:
        CHECKS.append(lambda: check_sectors(problem, solutions))
    return len(solutions)


def save(result: Any, suffix: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        result.save(file := Path(folder, f"result{suffix}"))
        NOTES["the file"] = f"{file.stat().st_size / 1e6:,.0f} MB"


def check_sectors(problem: Any, solutions: betheq.Solutions) -> None:
    """Each momentum has as many states as representation theory says."""
    momenta = range(solutions.problem.length) if solutions.momentum is None else [solutions.momentum]
    assert [int((solutions.momenta == k).sum()) for k in momenta] == [
        betheq.count(problem, momentum=k) for k in momenta
    ]


def spectrum(length: int, algebra: str, saved_as: str | None = None, **options: Any) -> int:
    result = betheq.spectrum(length, algebra, **options)
    if saved_as:
        save(result, saved_as)
    CHECKS.extend(lambda states=states: check_energy_sum(states) for states in result.values())
    return sum(map(len, result.values()))


def check_energy_sum(states: betheq.Solutions) -> None:
    """Σ E = d L (1 − Σ contents/C(L,2)) for fundamental sites."""
    length = states.problem.length
    contents = sum(s - a for a, row in enumerate(states.problem.diagram) for s in range(row))
    with ctx.workprec(128):
        total = sum(state.energy for state in states)
        assert total.rad() < 1e-9 and total.contains(len(states) * length * (1 - fmpq(contents, comb(length, 2))))


def thin(diagram: str, **options: Any) -> int:
    solutions = betheq.solve(diagram, **options)
    CHECKS.extend([lambda: check_energy_sum(solutions), lambda: check_sectors(diagram, solutions)])
    return len(solutions)


def with_roots(name: str | list[Any], **options: Any) -> int:
    solutions = betheq.solve(problem_of(name), **options)
    solutions.roots()
    if solutions.momenta is not None and "spinons" not in options:
        CHECKS.append(lambda: check_sectors(solutions.problem, solutions))
        if isinstance(name, str):
            CHECKS.append(lambda: check_energy_sum(solutions))
    return len(solutions)


def after_solving(name: str | list[Any], **options: Any) -> int:
    """The times of what follows, as multiples of that of the solve."""
    start = time.perf_counter()
    solutions = betheq.solve(problem_of(name), exact=False, workers=1, **options)
    solving = time.perf_counter() - start
    NOTES.update(method=solutions.method, solve=f"{solving:.2f} s")
    steps = {
        "roots": solutions.roots,
        "csv": lambda: solutions.export("csv"),
        "verify": lambda: betheq.verify(solutions, workers=1),
    }
    for step, run in steps.items():
        start = time.perf_counter()
        run()
        NOTES[step] = f"{(time.perf_counter() - start) / solving:.2g}"
    return len(solutions)


def command(*arguments: str) -> int:
    program = Path(sys.executable).with_name("betheq")
    return int(subprocess.run([program, *arguments], capture_output=True, check=True).stdout.split()[0])


def ground_state(name: str | list[Any]) -> int:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})  # a comparison of all states would take every core
    betheq.ground_state(problem_of(name)).roots()
    return 1


def tracked_ground(half: int) -> int:
    """By continuation in the coefficients, which no public call takes for this state."""
    solver = chain_of(read_problem((half, half))).solver("continuation")
    solve_label(solver, [0, 1] * half, 30)
    return 1


def vector(half: int, kind: str) -> int:
    """Of the ground state, or of a singular one: a string of length 2 at 0 in a sea of real roots."""
    sea = [Fraction(2 * n - half + 3, 2) for n in range(half - 2)]
    numbers = {1: [n + (1 if n > 0 else -1) for n in sea], 2: [0]}
    diagram = half, half
    state = betheq.ground_state(diagram) if kind == "ground" else betheq.from_quantum_numbers(diagram, numbers)
    found = state.vector()
    CHECKS.append(lambda: check_residual(state, found, singular=kind == "singular"))
    return 1


def check_residual(state: betheq.State, found: betheq.Vector, singular: bool) -> None:
    length = state.problem.length
    psi = found.dense().reshape((2,) * length)
    image = sum(psi - psi.swapaxes(j, (j + 1) % length) for j in range(length))
    residual = np.linalg.norm(image - state.energy_float * psi)
    NOTES["the residual"] = f"{residual:.0e}"
    assert residual < 1e-10 and state.singular == singular


def each_state(words: list[list[int]]) -> int:
    times = []
    for word in words:
        start = time.perf_counter()
        betheq.state([[n for n, row in enumerate(word, 1) if row == a] for a in range(max(word) + 1)]).roots()
        times.append(time.perf_counter() - start)
    NOTES["the slowest"] = f"{max(times):.3g} s"
    return len(words)


def random_tableaux(length: int, count: int) -> int:
    """Grown box by box, with every free corner equally likely."""
    chance, words = random.Random(1), [[] for _ in range(count)]
    for word in words:
        for _ in range(length):
            word.append(chance.choice([a for a in range(length) if not a or word.count(a) < word.count(a - 1)]))
    return each_state(words)


def two_row_tableaux(half: int, count: int) -> int:
    """Shuffled until the second row is never ahead."""
    chance, word, words = random.Random(1), [0, 1] * half, []
    while len(words) < count:
        chance.shuffle(word)
        if all(2 * lower <= n for n, lower in enumerate(accumulate(word), 1)):
            words.append(list(word))
    return each_state(words)


def spin_one(length: int, magnons: list[int] | None = None, **options: Any) -> int:
    """The whole spectrum, or else one diagram after the other."""
    if magnons is None:
        results = list(betheq.spectrum(length, spin=1, **options).values())
    else:
        results = [betheq.solve(betheq.spin_chain(1, length, m), **options) for m in magnons]
    for solutions in results:
        CHECKS.append(lambda solutions=solutions: check_sectors(solutions.problem, solutions))
        CHECKS.append(lambda solutions=solutions: check_pair_trace(solutions))
    return sum(map(len, results))


def check_pair_trace(solutions: betheq.Solutions) -> None:
    """For rows or columns, tr H is L times the two-site levels, each as often as its diagram can be completed."""
    problem = solutions.problem
    first, _, *others = problem.sites
    size, trace = sum(first), Fraction(0)
    for n in range(1, size + 1):
        is_row = len(first) == 1
        pair = (2 * size - n, n) if is_row else (2,) * (size - n) + (1,) * (2 * n)
        level = sum(Fraction(2, size - m if is_row else m + 1) for m in range(n))
        try:
            trace += level * betheq.count(problem.diagram, sites=[pair, *others])
        except betheq.InputError:  # the diagram does not occur
            continue
    assert np.isclose(solutions.energies.sum(), float(problem.length * trace), rtol=1e-12)


def columns(name: list[Any], **options: Any) -> int:
    """A non-compact multiplet with all its momenta."""
    problem = problem_of(name)
    solutions = betheq.solve(problem, **options)
    CHECKS.append(lambda: check_sectors(problem, solutions))
    if problem.length > 2:
        CHECKS.append(lambda: check_pair_trace(solutions))
    return len(solutions)


def oscillator_numbers(dimension: int) -> Iterator[tuple[tuple[int, ...], ...]]:
    """Of every highest weight with a single-trace operator and a classical dimension Σf/2 + Σa up to this."""
    falling, rising = range(dimension, -1, -1), range(2 * dimension)
    for f, a in product(combinations_with_replacement(falling, 4), combinations_with_replacement(falling, 2)):
        for b in combinations_with_replacement(rising, 2) if Fraction(sum(f), 2) + sum(a) <= dimension else ():
            try:
                if betheq.count(betheq.oscillators(b, f, a), momentum=0):
                    yield b, f, a
            except betheq.InputError:
                continue


def single_traces(numbers: tuple[tuple[int, ...], ...]) -> int:
    return len(betheq.solve(betheq.oscillators(*numbers), momentum=0, exact=False, workers=1))


def oscillator_sectors(dimension: int) -> int:
    """The sectors are small, so each goes to one process. Those of one length and height share their legs."""
    sectors = sorted(oscillator_numbers(dimension), key=lambda numbers: betheq.oscillators(*numbers).sites)
    NOTES["sectors"] = str(len(sectors))
    with ProcessPoolExecutor(2) as pool:
        return sum(pool.map(single_traces, sectors, chunksize=4))


if __name__ == "__main__":
    name, arguments, options = json.loads(sys.argv[1])
    if name.startswith("diagonalise"):
        import quspin.operators  # noqa: F401  (loading is not timed)
    job = globals().get(name) or getattr(peers, name)
    begin = time.time()
    found = job(*arguments, **options)
    end = time.time()
    for check in CHECKS:
        check()
    print(json.dumps([found, begin, end, NOTES]))
