"""The exact orbits of one class of conjugate sectors, in three steps: rows, a θ that tells them apart, polynomials.

It assumes that the states are proved, and are the whole class. The precision rises until each ball holds one integer.
With a proved denominator that integer is the true one, and `check_orbit` is a second opinion. A guessed denominator
rises too, and the orbit then rests on that check. Each polynomial is proved irreducible either way.
Failure says nothing against the decimals.
"""

import random
from collections import defaultdict
from dataclasses import dataclass, replace
from math import log

import numpy as np
from flint import acb, arb, fmpq_poly

from .._algebra.circuits import Circuit
from .._algebra.decimals import Decimals, root_decimals, rounded
from .._algebra.exact import ExactNumber
from .._algebra.interpolation import Conjugates, NotIntegralError, TooCoarseError
from .._algebra.roots import irreducible_factors
from .._balls import Ball, coinciding, digits_for, may_vanish, precision, with_rising_precision
from .._errors import ComputationError
from .._qsystem.orbit import ExactOrbit, check_orbit
from .border import ExactForm, ExactRow, Trackable
from .distinct import coinciding_points, mirror_rows
from .kernel import Claim
from .proof import prove
from .states import StateArrays

_FIRST_CHARGES = 3
_MOST_ATTEMPTS = 14
_THETA_PLACES = 48
_LEAST_BITS = 200
_CHEAP_BITS = 400  # up to here a row costs hardly more than at the least
_MANY_SECTORS = 32  # so many, with one or two states each, cost more to take apart than they save in bits
_CENTRED_FROM = 64  # states in a class; in smaller ones θ stays the plain combination, such as the energy


class _NotSeparatedError(ArithmeticError):
    """No combination of the charges was proved to differ from state to state."""


class _BitsNeededError(ArithmeticError):
    def __init__(self, bits: int) -> None:
        self.bits = bits


@dataclass(frozen=True)
class _Effort:
    bits: int
    charges: int
    denominator: int


@dataclass(frozen=True)
class _Values:
    """The row of one state."""

    charges: list[Ball]
    numbers: list[Ball]  # times the denominator, where they need it

    def conjugate(self) -> "_Values":
        return _Values([x.conjugate() for x in self.charges], [x.conjugate() for x in self.numbers])


@dataclass(frozen=True)
class LiftTask:
    solver: Trackable
    states: StateArrays

    @property
    def seconds(self) -> float:
        return self.solver.exact_form().seconds(int(self.states.momentum[0]))

    def run(self) -> StateArrays:
        lifted = LiftTask(*self.solver.for_lifting(self.states))._lift()
        return replace(lifted, points=self.states.points)

    def _lift(self) -> StateArrays:
        form = self.solver.exact_form()
        # A first look, in few bits, tells how many the polynomials need. For a small class it suffices.
        proved = form.proved_denominator()
        denominator = form.denominator() if proved is None else proved
        guess = form.bits(int(self.states.momentum[0])) + denominator.bit_length() - form.denominator().bit_length()
        skips_look = guess <= _CHEAP_BITS or len(self.states) == 1
        bits = max(guess, _LEAST_BITS) if skips_look else _LEAST_BITS
        effort = _Effort(bits, _FIRST_CHARGES, denominator)
        for _ in range(_MOST_ATTEMPTS):
            try:
                with precision(effort.bits + 64):
                    return self._attempt(form, effort)
            except _NotSeparatedError:
                if effort.charges == _FIRST_CHARGES:
                    effort = replace(effort, charges=_FIRST_CHARGES + form.most_charges)
                else:
                    effort = replace(effort, bits=2 * effort.bits)
            except NotIntegralError:
                if proved is not None:  # the states contradict the theorem, so they cannot be the whole class
                    break
                bits = effort.bits + effort.denominator.bit_length()
                effort = replace(effort, denominator=effort.denominator**2, bits=bits)
            except _BitsNeededError as need:
                effort = replace(effort, bits=need.bits)
            except TooCoarseError:
                effort = replace(effort, bits=3 * effort.bits // 2)
        raise ComputationError(f"no exact form was found for {self.solver}; exact=False gives certified decimals")

    def _attempt(self, form: ExactForm, effort: _Effort) -> StateArrays:
        row = form.row(effort.charges)
        values, momenta, kinds = self._values(form.system, row, effort), self._sectors(), self._kinds()
        if row.adjoins_i:
            values, momenta = values + [state.conjugate() for state in values], 2 * momenta
            kinds = [list(range(len(values)))]
        if effort.charges == _FIRST_CHARGES:
            thetas = _separate([state.charges for state in values])
        else:  # all the charges are in use, and beside them the numbers themselves tell the states apart
            thetas = _separate([state.charges + state.numbers for state in values])
        if len(thetas) >= _CENTRED_FROM:
            thetas = _centred(thetas)
        rows = [[theta, *state.numbers] for theta, state in zip(thetas, values)]
        needed = max(_bits_needed(rows, momenta, members) for members in kinds)
        if needed > effort.bits:
            raise _BitsNeededError(needed)
        stored = _stored_thetas(thetas)
        indices = np.zeros(len(rows), np.int32)
        orbits: list[ExactOrbit] = []
        for kind in kinds:
            for members, conjugates in _split_into_orbits(form, momenta, rows, kind):
                indices[members] = len(orbits)
                orbits.append(_checked_orbit(form, conjugates, row, effort))
        ours = slice(len(self.states))
        singular = np.array([orbit.singular for orbit in orbits])[indices[ours]]
        return replace(self.states, theta=stored[ours], orbit=indices[ours], orbits=tuple(orbits), singular=singular)

    def _sectors(self) -> list[int]:
        """For each state, the momentum under which it is interpolated."""
        momenta: list[int] = self.states.momentum.tolist()
        count = len(set(momenta))
        if count >= _MANY_SECTORS and len(momenta) <= 2 * count:
            return [momenta[0]] * len(momenta)
        return momenta

    def _kinds(self) -> list[list[int]]:
        """States that are their own mirror image have conjugates of that kind only, which spares a factorisation."""
        rows, mirror = np.arange(len(self.states)), self.solver.mirror
        if mirror is None:
            return [rows.tolist()]
        is_own_image = mirror.are_own_images(self.states.points)
        return [kind.tolist() for kind in (rows[is_own_image], rows[~is_own_image]) if len(kind)]

    def _values(self, system: Circuit, row: ExactRow, effort: _Effort) -> list[_Values]:
        """Only one of two mirror images is refined."""
        points, mirror = self.states.points, self.solver.mirror
        images = np.full(len(points), -1) if mirror is None else mirror_rows(points, points, mirror.odd)
        has_earlier_image = (images >= 0) & (images < np.arange(len(points)))
        refined = np.flatnonzero(~has_earlier_image)
        claim = Claim(system, row.circuit, self.solver.point_digits(1), digits_for(effort.bits), True)
        proved = prove(claim, points[refined])
        if not proved.holds.all():
            raise ComputationError("a state's balls hold no solution of the Q-system")
        found: dict[int, list[Ball]] = {}
        fractional = slice(row.charges, row.charges + row.fractional)
        for state, parts in zip(refined.tolist(), proved.values.rounded_balls()):
            balls: list[Ball] = parts if row.real else list(map(acb, parts[::2], parts[1::2]))
            balls[fractional] = [x * effort.denominator for x in balls[fractional]]
            found[state] = balls
        for state in np.flatnonzero(has_earlier_image).tolist():
            found[state] = [-x if odd else x for x, odd in zip(found[images[state]], row.odd, strict=True)]
        return [_Values(found[state][: row.charges], found[state][row.charges :]) for state in range(len(points))]


def _separate(candidates: list[list[Ball]]) -> list[Ball]:
    """A combination with small integer weights that is proved to differ from state to state."""
    chance = random.Random(0)
    trials = [[1], [1, 1], [1, 0, 1], [1, 1, 1], [1, 0, 2]]
    trials += [[1, *(chance.randint(1, 3 + n) for _ in range(n // 2))] for n in range(4, 2 * len(candidates[0]) + 4)]
    for weights in trials:
        thetas = [sum(x * weight for x, weight in zip(row, weights)) for row in candidates]
        if not coinciding(thetas):
            return thetas
    raise _NotSeparatedError


def _centred(thetas: list[Ball]) -> list[Ball]:
    """Less an integer near their mean, which about halves the length of all integers in the result."""
    mean: Ball = (sum(thetas, arb(0)) / len(thetas)).real
    centre = rounded(mean)
    return [theta - centre for theta in thetas]


def _bits_needed(rows: list[list[Ball]], momenta: list[int], members: list[int]) -> int:
    """Rounding errors are magnified by Π (1 + |θ|) over a sector, and by the size of the numbers."""
    heights: dict[int, float] = defaultdict(float)
    for index in members:
        heights[momenta[index]] += float((1 + abs(rows[index][0])).log()) / log(2)
    sample = [x for index in members[:: 1 + len(members) // 16] for x in rows[index]]
    largest = float(sum(map(abs, sample), arb(1)).log()) / log(2)
    return int(max(heights.values()) + largest) + 3 * len(heights) + len(members).bit_length() + 20


def _stored_thetas(thetas: list[Ball]) -> Decimals:
    """With no more digits than keep the balls disjoint, so that each holds one root."""

    def disjoint_with(places: int) -> Decimals | None:
        stored = root_decimals(thetas, places)
        if stored is None:
            raise TooCoarseError
        return None if coinciding_points(stored) else stored

    return with_rising_precision(disjoint_with, _THETA_PLACES)


def _split_into_orbits(
    form: ExactForm, momenta: list[int], rows: list[list[Ball]], rest: list[int]
) -> list[tuple[list[int], Conjugates]]:
    """For each irreducible factor f of Π (x − θ): its states, and their conjugates."""

    def conjugates(members: list[int]) -> Conjugates:
        sectors: dict[int, list[list[Ball]]] = {}
        for index in members:
            sectors.setdefault(momenta[index], []).append(rows[index])
        if len(sectors) == 1:
            return Conjugates(list(sectors.values()), lambda: [arb(1)])
        return Conjugates(list(sectors.values()), lambda: list(map(form.sector_number, sectors)))

    whole = conjugates(rest)
    if whole.proved_irreducible(form.stride):
        return [(rest, whole)]
    *smaller, _ = irreducible_factors(whole.polynomials[0])
    groups = []
    for f in smaller:
        groups.append([index for index in rest if may_vanish(f(rows[index][0]))])
        if len(groups[-1]) != f.degree():
            raise TooCoarseError
        rest = sorted(set(rest) - set(groups[-1]))
    return [(members, conjugates(members)) for members in (*groups, rest)]


def _checked_orbit(form: ExactForm, conjugates: Conjugates, row: ExactRow, effort: _Effort) -> ExactOrbit:
    f, *numerators = conjugates.polynomials
    fractions = [fmpq_poly(g, effort.denominator) for g in numerators[: row.fractional]]
    fractions += map(fmpq_poly, numerators[row.fractional :])
    orbit = form.orbit(f, [ExactNumber(f, g) for g in fractions])
    check_orbit(orbit, conjugates.sectors_modulo)
    return orbit
