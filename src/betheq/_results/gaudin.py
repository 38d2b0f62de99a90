"""The Gaudin matrix: the derivatives of the logarithmic Bethe equations.

With K_n = −i ∂ log f_n, which is n/(x² + n²/4) on a rational chain, and C the symmetric Cartan matrix of the path,

    G_jk = K_C(u_j − u_k),        G_jj = Σ_sources copies·K_n(u_j − centre) − Σ_{k≠j} K_C(u_j − u_k).
"""

from itertools import combinations

from flint import acb, acb_mat, arb_mat

from .._balls import accurate, bits_for, precision, with_rising_precision
from .._errors import InputError
from .._qsystem.bethe_equations import BetheEquations, zeros_and_poles
from .._qsystem.rapidities import has_repeated, one_of_each_pair
from .._reading.numbers import Point
from .state import StateView


def gaudin_matrix(state: StateView, path: object) -> arb_mat | acb_mat:
    """Its rows are the roots of the Bethe equations on this path, level by level. It is real if they all are."""
    if state.singular:
        raise InputError(f"{state!r} has no Gaudin matrix, for its Bethe equations read 0/0; take a regular state")
    equations = state.chain.bethe_equations(None if path is None else state.solver.q_system.read_path(path))

    def matrix_from(digits: int) -> arb_mat | acb_mat | None:
        with precision(bits_for(digits) + 32):
            rows = _rows(equations, _regular_roots(state.refine(digits), equations))
            entries = [x for row in rows for x in row]
            if not accurate(entries, bits_for(state.digits)):
                return None
            is_real = all(x.imag.is_zero() for x in entries)
            return arb_mat(len(rows), len(rows), [x.real for x in entries]) if is_real else acb_mat(rows)

    # The deviation of a string may be far smaller than its roots.
    failure = f"could not reach {state.digits} digits for the Gaudin matrix of {state!r}"
    return with_rising_precision(matrix_from, state.digits + 10, failure)


def _rows(equations: BetheEquations, levels: list[list[acb]]) -> list[list[acb]]:
    """On an open chain each root also scatters on the negatives of the others."""
    kernel = equations.rapidities.kernel
    roots = [(depth, u) for depth, level in enumerate(levels) for u in level]
    cartan = [dict(equations.couplings(depth)) for depth in range(len(levels))]
    rows = [[acb(0)] * len(roots) for _ in roots]
    for j, (depth, u) in enumerate(roots):
        rows[j][j] = _slope_of_sources(equations, depth, u)
    for (j, (depth, u)), (k, (other_depth, v)) in combinations(enumerate(roots), 2):
        if other_depth in cartan[depth]:
            direct = kernel(cartan[depth][other_depth], u - v)
            mirrored = kernel(cartan[depth][other_depth], u + v) if equations.is_open else 0
            rows[j][k] = rows[k][j] = direct - mirrored
            rows[j][j] -= direct + mirrored
            rows[k][k] -= direct + mirrored
    return rows


def _slope_of_sources(equations: BetheEquations, depth: int, u: acb) -> acb:
    rapidities, powers = equations.rapidities, zeros_and_poles(equations.sources(depth))
    total: acb = acb(0, -1) * sum(n * rapidities.log_slope(u - rapidities.place(z)) for z, n in powers.items())
    is_phase = all(powers.get(Point(z.re, -z.im)) == -n for z, n in powers.items())
    return acb(total.real) if is_phase and u.imag.is_zero() else total


def _regular_roots(state: StateView, equations: BetheEquations) -> list[list[acb]]:
    """An equation can also seem ill-defined because a string is exact to L^−L, so that is tried before refusing."""
    length = state.problem.length
    for digits in (state.digits, state.digits + length * len(str(length))):
        levels = state.refine(digits).bethe_levels(equations)
        undefined = [level.vertex for level in levels if any(residual is None for residual in level.residuals)]
        if not undefined:
            break
    else:
        a, s = undefined[0]
        raise InputError(
            f"{state!r} has no Gaudin matrix on this path, for a Bethe equation of Q[{a},{s}] is ill-defined; "
            "take a state for which bethe_roots() has all its residuals"
        )
    if any(has_repeated(level.roots) for level in levels):
        raise InputError(f"{state!r} has no Gaudin matrix, for it has a repeated root; take a regular state")
    return [one_of_each_pair(level.roots) if equations.is_open else list(level.roots) for level in levels]
