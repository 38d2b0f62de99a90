"""Guesses for the sl(2) chain, from its logarithmic equations. This proves nothing.

    Σ_l atan((u_k − θ_l)/s) + Σ_j atan(u_k − u_j) = π I_k,        I_k = n_k − L/2 + k − (M + 1)/2

for mode numbers 1 ≤ n_1 ≤ … ≤ n_M ≤ L − 1. The left side is the gradient of a convex function.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from ..._algebra.decimals import Decimals, Floats, Mask
from ..._engine.border import Guesser, Labels
from .circuits import points_of
from .problem import Sl2

_MOST_STEPS = 500
_MOST_HALVINGS = 100
_ROUNDING = 1e-15  # of one term of an equation
_DIGITS = 17


@dataclass(frozen=True)
class LogarithmicGuesser(Guesser):
    chain: Sl2

    def guess(self, routes: Labels, retry_level: int) -> tuple[Decimals, Mask]:
        if not self.chain.magnons:
            return Decimals.zeros(len(routes), 1), np.ones(len(routes), np.bool_)
        roots, converged = _Equations(self.chain).solve(routes, rounding=_ROUNDING * 10**retry_level)
        return _decimals(points_of(roots)), converged


class _Equations:
    """Each array has one row for each state, and no row depends on another."""

    def __init__(self, chain: Sl2) -> None:
        self._s, self._length = float(chain.s), chain.length
        self._thetas = np.array(sorted(map(float, chain.thetas)))
        self._copies = Counter(self._thetas.tolist())

    def solve(self, modes: Labels, rounding: float) -> tuple[Floats, Mask]:
        """By Newton's method: the roots, and whether their equations hold as well as doubles allow."""
        magnons = modes.shape[1]
        terms = self._length + magnons
        wanted = np.pi * (modes + np.arange(magnons) - (terms - 1) / 2)
        # The roots of mode n lie around the gap between the n-th site and the next.
        gaps = (self._thetas[modes - 1] + self._thetas[modes]) / 2
        roots = gaps + self._s * np.tan(wanted / terms)
        residuals = self._phases(roots) - wanted
        longest_step = np.ptp(self._thetas) + self._length * self._s + magnons  # about the extent of the roots
        least_error = np.full(len(modes), np.inf)  # so far, in units of the noise
        rows = np.arange(len(modes))
        for _ in range(_MOST_STEPS):
            couplings, fields = self._slopes(roots[rows])
            noise = rounding * (terms + np.abs(roots[rows]) * (fields + couplings.sum(axis=2)))
            error = np.abs(residuals[rows] / noise).max(axis=1)
            least_error[rows] = np.minimum(least_error[rows], error)
            goes_on = error > 1
            rows, noise = rows[goes_on], noise[goes_on]
            if not len(rows):
                break
            step = -_solve_linear(couplings[goes_on], fields[goes_on], residuals[rows])
            step *= np.minimum(1, longest_step / np.abs(step).max(axis=1))[:, None]
            waiting = rows
            for _ in range(_MOST_HALVINGS):
                trial = self._phases(roots[waiting] + step) - wanted[waiting]
                # A step that still ends downhill has lowered the convex function.
                is_downhill = (np.where(np.abs(trial) > noise, trial, 0) * step).sum(axis=1) <= 0
                is_good = is_downhill | (np.abs(trial / noise).max(axis=1) < least_error[waiting] / 2)
                roots[waiting[is_good]] += step[is_good]
                residuals[waiting[is_good]] = trial[is_good]
                waiting, step, noise = waiting[~is_good], step[~is_good] / 2, noise[~is_good]
                if not len(waiting):
                    break
        return roots, (least_error <= 1) & (np.diff(roots, axis=1) > 0).all(axis=1)

    def _phases(self, roots: Floats) -> Floats:
        total: Floats = np.arctan(roots[:, :, None] - roots[:, None, :]).sum(axis=2)
        for theta, copies in self._copies.items():
            total += copies * np.arctan((roots - theta) / self._s)
        return total

    def _slopes(self, roots: Floats) -> tuple[Floats, Floats]:
        """The couplings w and the fields h, with which a change x of the roots gives h_k x_k + Σ_j w_kj (x_k − x_j)."""
        couplings = 1 / (1 + (roots[:, :, None] - roots[:, None, :]) ** 2)
        each = np.arange(roots.shape[1])
        couplings[:, each, each] = 0
        fields = np.zeros_like(roots)
        for theta, copies in self._copies.items():
            fields += copies * self._s / (self._s**2 + (roots - theta) ** 2)
        return couplings, fields


def _solve_linear(couplings: Floats, fields: Floats, x: Floats) -> Floats:
    """Overwrites its arguments. Each pivot is a sum of positive terms, so that a weak field is not rounded away."""
    size = fields.shape[1]
    for k in range(size):
        rest = slice(k + 1, size)
        pivot = fields[:, k] + couplings[:, k, rest].sum(axis=1)
        column = couplings[:, rest, k]
        couplings[:, k, rest] /= pivot[:, None]
        x[:, k] /= pivot
        couplings[:, rest, rest] += column[:, :, None] * couplings[:, None, k, rest]
        fields[:, rest] += column * (fields[:, k] / pivot)[:, None]
        x[:, rest] += column * x[:, k, None]
    for k in reversed(range(size)):
        x[:, k] += (couplings[:, k, k + 1 :] * x[:, k + 1 :]).sum(axis=1)
    return x


def _decimals(values: Floats) -> Decimals:
    exponents = np.floor(np.log10(1 + np.abs(values))) + 1 - _DIGITS
    decimals = Decimals.zeros(*values.shape)
    decimals.heads["exponent"] = exponents
    decimals.words[..., 1] = np.rint(values * 10.0**-exponents)
    return decimals
