"""States that are known as roots θ of an orbit's polynomial, without a point."""

import secrets
from dataclasses import replace
from functools import partial

import numpy as np

from .._algebra.decimals import Decimal, Decimals, enclosing
from .._algebra.exact import ExactNumber, exact_one, value_at
from .._algebra.roots import refine_root
from .._balls import Ball, accurate, bits_for, coinciding, is_narrow, precision, with_rising_precision
from .._qsystem.base import QSystem
from .._qsystem.diagram_system import DiagramSystem, EnergyLevel
from .._qsystem.orbit import ExactOrbit, functions_at_root
from .border import NO_MOMENTUM
from .distinct import crowded, overlapping_groups
from .states import StateArrays


def working_bits(system: QSystem, digits: int) -> int:
    """Enough, as a rule, for the cancellations between the unknowns and the energy."""
    return bits_for(digits) + system.size + 24


def states_at_roots(orbit: ExactOrbit, thetas: Decimals, digits: int) -> StateArrays:
    """The orbit's solutions at the roots in these balls, without those that belong to the conjugate chain."""
    count = len(thetas)
    states = StateArrays(
        labels=np.zeros((count, 0), np.uint16),
        points=Decimals.zeros(count, 0),
        energy=Decimals.zeros(count, 0),
        momentum=np.full(count, NO_MOMENTUM, np.int32),
        singular=np.full(count, orbit.singular),
        multiplicity=np.ones(count, np.int32),
        theta=thetas,
        orbit=np.zeros(count, np.int32),
        orbits=(orbit,),
    )
    if orbit.energy is None:
        bits = working_bits(orbit.system, digits)
        is_ours = [functions_at_root(orbit, states.theta_of(row), bits) is not None for row in range(count)]
        return states[np.array(is_ours, np.bool_)]
    levels = _levels(orbit, [states.theta_of(row) for row in range(count)], digits)
    energy = Decimals.of([[_energy_ball(level, digits)] for level in levels], 1)
    return replace(states, energy=energy, momentum=np.array([level.momentum for level in levels], np.int32))


def _levels(orbit: ExactOrbit, thetas: list[Ball], digits: int) -> list[EnergyLevel]:
    system = orbit.system
    assert isinstance(system, DiagramSystem)  # elimination knows no other
    read = system.level_reader(orbit.solution)

    def level_at(theta: Ball, bits: int) -> EnergyLevel | None:
        functions = functions_at_root(orbit, theta, bits)
        assert functions is not None  # a chain with an energy is its own conjugate
        with precision(2 * bits):
            level = read(functions)
        return level if level.momentum is not None and accurate([level.energy], bits_for(digits + 6)) else None

    first, failure = working_bits(system, digits + 10), "a solution has no momentum 2πk/L"
    return [with_rising_precision(partial(level_at, theta), first, failure) for theta in thetas]


def _energy_ball(level: EnergyLevel, digits: int) -> Decimal:
    """With more places for an energy far below 1, which needs its own digits too."""

    def ball_with(places: int) -> Decimal | None:
        ball = enclosing(level.energy, places)
        return ball if accurate([ball.ball()], bits_for(digits + 1)) else None

    return with_rising_precision(ball_with, digits + 10)


def random_weights(count: int) -> list[int]:
    return [secrets.randbits(48) for _ in range(count)]


def fingerprint_bits(system: QSystem) -> int:
    return 100 + 4 * system.size + system.input_bits


def telling_bits(system: QSystem) -> int:
    """A fingerprint must have so many right bits before it is compared with another."""
    return 80 + system.size + system.input_bits


def fingerprints(orbit: ExactOrbit, thetas: list[Ball], weights: list[int]) -> list[Ball]:
    """1 + Σ weight·coefficient at each root. Solutions whose fingerprints are disjoint are different."""
    f = orbit.polynomial
    terms = (c.numerator * weight for c, weight in zip(orbit.solution.coefficients, weights, strict=True))
    number = ExactNumber(f, sum(terms, exact_one(f).numerator))
    system = orbit.system

    def fingerprint(theta: Ball, bits: int) -> Ball | None:
        root, working = refine_root(f, theta, bits)
        with precision(working):
            value = value_at(number, root)
        return value if is_narrow(value, telling_bits(system)) else None

    first, failure = fingerprint_bits(system), "an exact coefficient cannot be evaluated"
    return [with_rising_precision(partial(fingerprint, theta), first, failure) for theta in thetas]


def are_distinct_roots(states: StateArrays) -> bool:
    """Whether these roots of orbits are proved to be different solutions."""
    suspects = list(range(len(states)))
    if states.energy.columns:
        suspects = []
        for momentum in set(states.momentum.tolist()):
            rows = np.flatnonzero(states.momentum == momentum)
            middle, error = states.energy[rows].rough()
            for group in crowded(*overlapping_groups(middle[:, 0], error[:, 0])):
                suspects += rows[group].tolist()
    if not suspects:
        return True
    weights = random_weights(len(states.orbits[0].solution.coefficients))
    keys = [fingerprints(states.orbit_of(row), [states.theta_of(row)], weights)[0] for row in suspects]
    return not coinciding(keys)
