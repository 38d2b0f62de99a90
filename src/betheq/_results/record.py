"""What is kept of a state, and how it is proved from a point of the square system or from a root θ.

Balls are kept as text: that is compact, crosses process borders, and is what a file holds.
"""

import secrets
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from flint import acb, arb

from .._algebra.balls import (
    Ball,
    accurate,
    agree,
    bits_for,
    coinciding,
    from_text,
    inside,
    negate_text,
    precision,
    right_bits,
    to_text,
)
from .._algebra.exact import ExactNumber
from .._algebra.krawczyk import enclose
from .._algebra.roots import refine_root
from .._errors import ComputationError
from .._problem.chain import Problem
from .._problem.tableau import Word, evacuate
from .._problem.text import integer
from .._qsystem.grid import Grid
from .._qsystem.observables import from_carrier, from_transfer, may_be_singular
from .._qsystem.square import Wronskian, layout_of, system_of
from .orbit import Orbit

MAX_DIGITS = 100_000
_ENERGY_MARGIN = 8


class Record(NamedTuple):
    word: Word | None
    momentum: int | None
    energy: str | None
    singular: bool
    point: str | None  # the unknowns of the square system, joined by ";"
    theta: str | None = None  # a root of the orbit's polynomial
    multiplicity: int = 1


def read_digits(value: Any) -> int:
    return integer(value, "the number of digits", 1, MAX_DIGITS)


def working_bits(problem: Problem, digits: int) -> int:
    """Enough, as a rule, for the cancellations between the unknowns and the energy."""
    return bits_for(digits) + sum(problem.diagram) + 24


def input_bits(problem: Problem) -> int:
    """The bits that a test for zero needs because of the size of the input; 0 for a homogeneous chain.

    Inhomogeneities of h bits can lie 2^−h from a singular state or a collision, and the Bethe equations multiply
    L such distances. Twice that is a margin, not a proved bound.
    """
    height = max(
        sum((part.numerator * part.denominator).bit_length() for part in theta) for theta in problem.inhomogeneities
    )
    return 2 * problem.length * height


def singular_bits(problem: Problem) -> int:
    """Without exact numbers, "singular" means that Q still vanishes with this many more bits."""
    return 512 + input_bits(problem)


def fingerprint_bits(problem: Problem) -> int:
    return 100 + 4 * problem.length + input_bits(problem)


def point_balls(point: str) -> list[Ball]:
    return list(map(from_text, point.split(";")))


def refine_point(problem: Problem, point: str, bits: int) -> list[Ball]:
    """Tighter balls, proved to hold a solution and to lie inside the given ones."""
    old = point_balls(point)
    new = enclose(system_of(problem), old, max(bits, 16 + max(map(right_bits, old))))
    if new is None or not all(map(inside, new, old)):
        raise ComputationError("a state's balls hold no solution of the Q-system")
    return new


@lru_cache(maxsize=8)
def grid_of(problem: Problem, record: Record, orbit: Orbit | None, bits: int) -> Grid:
    """The state's Q-functions, to be used in a precision of 2·bits."""
    if record.point is None:
        assert orbit and record.theta
        if grid := orbit._balls(from_text(record.theta), bits):
            return grid
        raise ComputationError("a state's θ belongs to the conjugate chain")
    balls = refine_point(problem, record.point, bits)
    with precision(2 * bits):
        return system_of(problem).at(balls).grid(problem)


def certify(problem: Problem, guess: list[Ball], digits: int, word: Word | None) -> Record | None:
    """The record of the solution near the guess, proved by the Krawczyk test; None if that fails."""
    system, bits = system_of(problem), working_bits(problem, digits)
    for _ in range(6):
        balls = enclose(system, guess, bits)
        if balls is None:
            return None
        with precision(bits + 64):
            if record := describe(problem, system.at(balls), balls, digits, word):
                return record
        guess, bits = balls, bits + bits // 2
    return None


def describe(problem: Problem, point: Wronskian, stored: list[Ball], digits: int, word: Word | None) -> Record | None:
    """The record of a proved point, which lies in the `stored` balls; None if it is too coarse for the digits."""
    wanted, energy, momentum = bits_for(digits) + _ENERGY_MARGIN, None, None
    if problem._local:
        energy, momentum = from_transfer(problem, point.transfer(2))
        if momentum is None or not accurate([energy], wanted):
            return None
    text = ";".join(map(to_text, stored))
    singular = may_be_singular(problem, point.staircase((1, 0))) and _stays_singular(problem, text, digits)
    return Record(word, momentum, None if energy is None else to_text(energy, wanted), singular, text)


def _stays_singular(problem: Problem, point: str, digits: int) -> bool:
    bits = working_bits(problem, digits) + singular_bits(problem)
    balls = refine_point(problem, point, bits)
    with precision(2 * bits):
        return may_be_singular(problem, system_of(problem).at(balls).staircase((1, 0)))


def from_root(orbit: Orbit, theta: str, digits: int) -> Record | None:
    """The record of the orbit's solution at the root in this ball; None if it is the conjugate chain's."""
    problem, wanted = orbit._problem, bits_for(digits) + _ENERGY_MARGIN
    bits = working_bits(problem, digits)
    for _ in range(8):
        grid = orbit._balls(from_text(theta), bits)
        if grid is None:
            return None
        if not problem._local:
            return Record(None, None, None, orbit.singular, None, theta)
        with precision(2 * bits):
            energy, momentum = from_carrier(problem, grid.ring, grid.unknown(problem._carrier), orbit._order)
            if momentum is not None and accurate([energy], wanted):
                return Record(None, momentum, to_text(energy, wanted), orbit.singular, None, theta)
        bits *= 2
    raise ComputationError("a solution has no momentum 2πk/L")


def improved(old: Record, new: Record) -> Record:
    """The old record with the tighter balls of the new. An exact singular flag stays."""
    return old._replace(energy=new.energy, point=new.point, singular=(old if old.theta else new).singular)


def random_weights(problem: Problem) -> list[int]:
    return [secrets.randbits(48) for _ in range(sum(problem.diagram) ** 2)]


def fingerprint(orbit: Orbit, theta: str, weights: list[int]) -> Ball:
    """1 + Σ weight·coefficient at one root. Solutions whose fingerprints are disjoint are different."""
    numerator = sum((c.numerator * w for c, w in zip(orbit._on_stored_path(), weights)), orbit._one.numerator)
    root, working = refine_root(orbit.polynomial, from_text(theta), fingerprint_bits(orbit._problem))
    with precision(working):
        value = ExactNumber(orbit.polynomial, numerator)._at(root)
    if not (value.is_exact() or (value.is_finite() and right_bits(value) >= 32)):
        raise ComputationError("an exact coefficient cannot be evaluated")
    return value


def distinct_roots(entries: list[tuple[Record, Orbit]]) -> bool:
    """Whether these roots of orbits are proved to be different solutions."""
    suspects = set(range(len(entries)))
    if energies := [from_text(record.energy) for record, _ in entries if record.energy]:
        pairs = [(i, j) for i, j in coinciding(energies) if entries[i][0].momentum == entries[j][0].momentum]
        suspects = {index for pair in pairs for index in pair}
    weights = random_weights(entries[0][1]._problem)
    return not coinciding([fingerprint(entries[n][1], entries[n][0].theta or "", weights) for n in suspects])


def mirror_point(problem: Problem, point: str) -> str:
    odd = layout_of(problem.diagram).odd
    return ";".join([negate_text(x) if flip else x for x, flip in zip(point.split(";"), odd)])


def mirror(problem: Problem, record: Record) -> Record:
    """The image under u → −u, an exact symmetry of the homogeneous chain."""
    assert record.word and record.point and record.momentum is not None
    return record._replace(
        word=evacuate(record.word),
        momentum=-record.momentum % problem.length,
        point=mirror_point(problem, record.point),
    )


def duplicates(records: list[Record]) -> list[tuple[int, int]]:
    """The pairs of points that are not proved to be different solutions."""
    sectors: dict[int | None, list[int]] = {}
    for index, record in enumerate(records):
        sectors.setdefault(record.momentum, []).append(index)

    def balls(index: int) -> Iterator[Ball]:
        return map(from_text, (records[index].point or "").split(";"))

    def key(index: int) -> Ball:
        if energy := records[index].energy:
            return from_text(energy)
        with precision(128):
            return sum((x * n for n, x in enumerate(balls(index), 1)), acb(0))

    return [
        (members[i], members[j])
        for members in sectors.values()
        for i, j in coinciding(list(map(key, members)))
        if all(map(agree, balls(members[i]), balls(members[j])))
    ]


def energy_ball(record: Record) -> arb | None:
    return None if record.energy is None else from_text(record.energy)
