"""Damped Newton in doubles on the logarithmic equations. This proves nothing."""

import numpy as np
from flint import arb

from ..._algebra.decimals import Floats
from .equations import BetheNumbers, LogarithmicEquations

_MOST_STEPS = 60
_MOST_HALVINGS = 12
_CLOSE = 1e-7  # a step this small, relative to the roots, leaves only rounding errors


def guess_roots(equations: LogarithmicEquations, numbers: BetheNumbers) -> Floats | None:
    """The roots of all levels in turn. None if no real ones were found."""
    wanted = np.array([float(number + equations.whole_turns) for level in numbers for number in level])
    with np.errstate(all="ignore"):
        for start in _starts(equations, wanted):
            roots = _newton(equations, wanted, start)
            if roots is not None and _are_ordered(equations, roots):
                return roots
    return None


def _starts(equations: LogarithmicEquations, wanted: Floats) -> list[Floats]:
    """Free magnons at half their rapidities suit a sea. Roots at the edge of their range must start further out."""
    shares = np.empty(equations.size)  # of the range of a root, from −1 to 1
    for level, span in enumerate(equations.spans):
        low, high = equations.window(level)
        if equations.is_open:
            shares[span] = (wanted[span] - low) / (high - low)
        else:
            shares[span] = (2 * wanted[span] - low - high) / (high - low)
    sigma, chi, scale = equations.geometry.doubles(equations.sites.pole)
    if equations.geometry.delta > 1:
        return [np.arctan(sigma * scale / chi * np.tan(share * np.pi / 2 * shares)) / scale for share in (0.7, 0.999)]
    spread = np.tan(np.pi / 2 * shares)
    starts = [sigma * np.tan(np.pi / 4 * shares), np.arcsinh(spread) / np.pi]
    if equations.geometry.delta == 1:
        starts.append(sigma * spread)
    return starts


def _newton(equations: LogarithmicEquations, wanted: Floats, roots: Floats) -> Floats | None:
    defect = equations.counting_function(roots) - wanted
    for _ in range(_MOST_STEPS):
        try:
            step = np.linalg.solve(equations.jacobian(list(map(arb, roots.tolist()))).mid, -np.pi * defect)
        except np.linalg.LinAlgError:
            return None
        size = np.max(np.abs(step) / (1 + np.abs(roots)))
        if size < _CLOSE:
            return roots + step
        step /= max(1, size)
        for _ in range(_MOST_HALVINGS):
            trial = equations.counting_function(roots + step) - wanted
            if trial @ trial < defect @ defect:
                break
            step /= 2
        else:
            return None
        roots, defect = roots + step, trial
    return None


def _are_ordered(equations: LogarithmicEquations, roots: Floats) -> bool:
    """Equal roots, and a root at 0 in an open chain, solve the equations but are no state."""
    first = [0.0] if equations.is_open else []
    return all((np.diff([*first, *level]) > 1e-9).all() for level in equations.split(roots))
