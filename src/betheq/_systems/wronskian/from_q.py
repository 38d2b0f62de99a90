"""From the Q-function of a state of SU(2) to the unknowns of the determinant, in balls."""

from flint import acb, acb_poly, arb

from ..._algebra.polynomials import Poly, divide
from ..._algebra.rings import Element, Ring, ball_ring
from ..._balls import rational
from ..._qsystem.problem import Problem
from .shifts import PERIODIC
from .solver import DeterminantSolver

_HALF_I = acb(0, 0.5)


def dual_function(q: Poly, problem: Problem, angle: acb | None, is_open: bool = False) -> Poly:
    """The monic P with e^(iφ/2) P⁺Q⁻ − e^(−iφ/2) P⁻Q⁺ ∝ Π (u − θ). An open chain has u^(2L+1) there, and an even P.

    Without a twist one power of u cancels, and P gets no term in the leading power of Q.
    """
    thetas = [acb(rational(theta.re), rational(theta.im)) for theta in problem.inhomogeneities]
    sites = acb_poly([0, 1]) ** (2 * problem.length + 1) if is_open else acb_poly.from_roots(thetas)
    step = 2 if is_open else 1
    lost, magnons = int(angle is None), len(q) - 1
    half_phase = acb(1) if angle is None else (angle * _HALF_I).exp()
    up, down = acb_poly([_HALF_I, 1]), acb_poly([-_HALF_I, 1])
    first, second, columns = acb_poly(q)(down) * half_phase, acb_poly(q)(up) * (1 / half_phase), {}
    for power in range(0, sites.degree() - magnons + lost + 1, step):
        if not (lost and power == magnons):
            columns[power] = first - second
        first, second = first * up**step, second * down**step
    rest, dual = sites, [acb(0)] * (max(columns) + 1)
    for power, column in reversed(columns.items()):
        dual[power] = rest[power + magnons - lost] / column[power + magnons - lost]
        rest -= column * dual[power]
    monic = [*(c / dual[-1] for c in dual[:-1]), acb(1)]
    return [c.real for c in monic] if isinstance(q[-1], arb) else monic


def untwisted_point(solver: DeterminantSolver, dual: Poly, q: Poly) -> list[Element]:
    """P and Q are in the variable x of the shifts. Each gives the row (Ax·Df − Af, Df) of G, with B = D²f."""
    shifts, layout, ring = solver.shifts, solver.layout, ball_ring(solver.real_points)

    def difference(f: Poly) -> Poly:
        return shifts.difference(ring, f, (0, 0))

    if layout.rank == 1:  # G is the one entry κ Q[0,0], so that B F is its difference, and F is Q
        sites = layout.right_side(ring, solver.problem.inhomogeneities)
        return [*divide(ring, difference(sites), q)[0][:-1], *q[:-1], sites[0]]
    variable, polynomials, constants = [ring.zero, ring.one], [], []
    mean = shifts.average(ring, variable, (0, 0))[0]
    for f in (dual, q):
        slope = difference(f)
        b = difference(slope)
        polynomials += _monic(ring, b)
        constants += [(mean * slope[0] - shifts.average(ring, f, (0, 0))[0]) / b[-1], slope[0] / b[-1]]
    coordinates = layout.fix_gauge(ring, [*polynomials, *variable, ring.one, *constants], layout.gauge)
    return [coordinates[index] for index in layout.free]


def twisted_point(solver: DeterminantSolver, functions: list[Poly]) -> list[Element]:
    """Each of the two classes has one entry of G on the diagonal: the twisted difference of its own Q-function."""
    ring, polynomials, constants = ball_ring(solver.real_points), [], []
    for own, f in enumerate(functions):
        entry = solver.shifts.difference(ring, f, (own, 1 - own))
        b = PERIODIC.difference(ring, entry, (own, own))
        polynomials += _monic(ring, b)[:-1]
        constants.append(entry[0] / b[-1])
    return [*polynomials, *constants]


def _monic(ring: Ring, f: Poly) -> Poly:
    return [*(c / f[-1] for c in f[:-1]), ring.one]
