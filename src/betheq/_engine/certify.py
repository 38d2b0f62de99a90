"""From guesses to certified states: the point, the energy, the momentum and the singular flag."""

from dataclasses import dataclass

import numpy as np

from .._algebra.decimals import Decimals, Mask
from .._errors import ComputationError
from .border import Demand, Labels, Observed, Provable, Proved
from .states import StateArrays


@dataclass(frozen=True)
class Certifier:
    solver: Provable
    digits: int
    within_guess: bool = False  # the guesses are proved balls, and each state must be the solution in its own
    in_arb: bool = False

    def certify(self, labels: Labels, guesses: Decimals) -> StateArrays:
        """The states of those guesses that could be proved, in their order."""
        proved = self._prove(guesses, self.solver.value_digits(self.digits), self.within_guess)
        points = proved.points[proved.holds]
        observed = self.solver.observe(proved.values[proved.holds])
        energy = self._with_all_digits(observed.energy, points)
        states = StateArrays.numeric(labels[proved.holds], points, energy, observed.momentum, observed.may_be_singular)
        doubtful = np.flatnonzero(states.singular & ~self._proved_singular(states))
        if len(doubtful):
            digits = self.solver.point_digits(self.digits) + self.solver.singular_digits()
            states.singular[doubtful] = self._observe_again(points[doubtful], digits).may_be_singular
        return states

    def _prove(self, guesses: Decimals, value_digits: int, within_guess: bool) -> Proved:
        demand = Demand(self.solver.point_digits(self.digits), value_digits, within_guess, self.in_arb)
        return self.solver.proof().prove(guesses, demand)

    def _observe_again(self, points: Decimals, digits: int) -> Observed:
        proved = self._prove(points, digits, within_guess=True)
        if not proved.holds.all():
            raise ComputationError(f"a proved state could not be refined to {digits} digits")
        return self.solver.observe(proved.values)

    def _with_all_digits(self, energy: Decimals, points: Decimals) -> Decimals:
        """A ball that holds 0 is small enough already."""
        digits = self.solver.value_digits(self.digits)
        while True:
            is_sharp = energy.may_vanish() | (energy.significant_digits() >= self.digits + 1)
            coarse = np.flatnonzero(~is_sharp.all(axis=1))
            if not len(coarse):
                return energy
            digits *= 2
            energy = energy.with_rows(coarse, self._observe_again(points[coarse], digits).energy)

    def _proved_singular(self, states: StateArrays) -> Mask:
        mirror = self.solver.mirror
        if mirror is None:
            return np.zeros(len(states), np.bool_)
        proved = states.singular & mirror.forces_singular(states.momentum)
        proved[proved] = mirror.are_own_images(states.points[proved])
        return proved
