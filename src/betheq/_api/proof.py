"""Proves a result again from its contents alone. Knows nothing of how it was found."""

from math import ceil, log10
from typing import Any

from flint import acb, arb

from .._algebra.balls import accurate, agree, bits_for, coinciding, from_text, inside, precision, right_bits, to_text
from .._algebra.roots import irreducible_factors
from .._continuation.rows import galois_class
from .._elimination.solver import multiplicities
from .._errors import ComputationError
from .._jobs.runner import Runner, Task
from .._problem.chain import Problem
from .._problem.codec import problem_from_json, problem_to_json
from .._problem.paths import stored_path
from .._problem.tableau import predicted_momentum
from .._qsystem.square import system_of
from .._results.collection import StateSet
from .._results.orbit import Orbit
from .._results.record import (
    Record,
    certify,
    duplicates,
    fingerprint,
    fingerprint_bits,
    from_root,
    point_balls,
    random_weights,
)
from .._results.state import State

_CHUNK = 128


def _require(condition: object, fault: str) -> None:
    if not condition:
        raise ComputationError(fault)


def prove(states: StateSet, runner: Runner) -> None:
    """Raises ComputationError unless every claim of the set holds. Its constructor has checked the count."""
    problem, chain = states.problem, problem_to_json(states.problem)
    records = [state._record for state in states]
    _require(all(states.momentum in (None, r.momentum) for r in records), "a state lies in another momentum sector")
    weights = random_weights(problem)
    groups: dict[Orbit | None, list[Record]] = {}
    for state in states:
        groups.setdefault(state._orbit, []).append(state._record)
    tasks = []
    for orbit, members in groups.items():
        data, seconds = orbit and orbit._to_json(), 2e-3 + (2e-8 * orbit.degree**2 if orbit else 0)
        for start in range(0, len(members), _CHUNK):
            chunk = members[start : start + _CHUNK]
            tasks.append(Task([chain, data, start == 0, chunk, states.digits, weights], seconds * len(chunk)))
    keys = [from_text(key) for found in runner.map("verify", prove_task, tasks) for key in found]
    points = [record for record in records if record.point]
    _require(not coinciding(keys) and not duplicates(points), "two states are the same solution")
    words = [record.word for record in records if record.word]
    _require(len(set(words)) == len(words), "two states have the same tableau")
    if any(record.multiplicity > 1 for record in records):
        orbits = states._members
        for members_of_orbit, count in zip(orbits.values(), multiplicities(problem, list(orbits))):
            _require(all(state.multiplicity == count for state in members_of_orbit), "a multiplicity is wrong")
    for orbit, members in groups.items():
        if orbit:
            _prove_orbit_is_whole(orbit, members, states.momentum)


def _prove_orbit_is_whole(orbit: Orbit, members: list[Record], momentum: int | None) -> None:
    """Every root of the orbit that belongs in the result is one of its states.

    As the states are distinct, no two orbits then share a solution, in whatever form they are written.
    """
    thetas = [from_text(record.theta) for record in members if record.theta]
    _require(not coinciding(thetas), "the balls around θ of two states overlap")
    # The roots are shared equally among the conjugate sectors, and between i and −i.
    sectors = 1 if momentum is None else len(galois_class(momentum, orbit._problem.length))
    signs = 1 if orbit.i is None else 2
    _require(len(members) * sectors * signs == orbit.degree, "an orbit lacks some of its states, or is listed twice")


def prove_single(state: State) -> None:
    problem, orbit = state.problem, state._orbit
    data = orbit._to_json() if orbit else None
    prove_task(problem_to_json(problem), data, True, [state._record], state.digits, random_weights(problem))


def prove_task(
    chain: dict[str, Any],
    data: dict[str, Any] | None,
    first: bool,
    records: list[Record],
    digits: int,
    weights: list[int],
) -> list[str]:
    """Checks states, with the first chunk also their orbit; gives the fingerprint of each θ."""
    problem = problem_from_json(chain)
    orbit = data and Orbit._from_json(problem, data)
    if not orbit:
        for record in records:
            _prove_state(problem, record, None, digits)
        return []
    if first:
        _require(
            irreducible_factors(orbit.polynomial)[0].degree() == orbit.degree,
            "an orbit's polynomial is not irreducible",
        )
        orbit._check()
    keys = []
    for record in records:
        point = _prove_state(problem, record, orbit, digits).point
        key = fingerprint(orbit, record.theta or "", weights)
        keys.append(to_text(key, 2 * fingerprint_bits(problem)))
        if point:
            with precision(bits_for(digits) + 256):
                grid = system_of(problem).at(point_balls(point)).grid(problem)
                coefficients = grid.coefficients(stored_path(problem))
                numeric = sum((c * w for c, w in zip(coefficients, weights)), acb(1))
            _require(agree(key, numeric), "a state's decimals and its exact form are different solutions")
    return keys


def _prove_state(problem: Problem, record: Record, orbit: Orbit | None, digits: int) -> Record:
    """The stored balls hold a solution with the stored energy, momentum and singular flag. Gives tighter ones."""
    stored = point_balls(record.point) if record.point else []
    energy = [from_text(record.energy)] if record.energy else []
    _require(all(x.is_finite() for x in stored + energy), "a ball is not finite")
    _require(accurate(energy, bits_for(digits)), "a state's energy has fewer digits than is claimed")
    unit = arb((1, -bits_for(digits)))
    _require(
        all(x.rad() <= unit * (1 + x.abs_lower()) for x in stored), "a state's point has fewer digits than is claimed"
    )
    stored_bits = max(map(right_bits, stored + energy), default=0)
    finer = max(digits, ceil(stored_bits * log10(2))) + 6
    if record.point:
        fresh = certify(problem, stored, finer, None)
        _require(fresh and all(map(inside, point_balls(fresh.point or ""), stored)), "a state's balls hold no solution")
    else:
        fresh = from_root(orbit, record.theta or "", finer) if orbit else None
        _require(fresh, "a state's θ belongs to the conjugate chain")
    assert fresh
    if energy:
        _require(inside(from_text(fresh.energy or ""), energy[0]), "a state's energy is wrong")
        _require(
            not record.word or predicted_momentum(record.word) == record.momentum, "a tableau does not fit its momentum"
        )
    _require(fresh.momentum == record.momentum, "a state's momentum is wrong")
    _require(record.singular == (orbit.singular if orbit else fresh.singular), "a state's singular flag is wrong")
    return fresh
