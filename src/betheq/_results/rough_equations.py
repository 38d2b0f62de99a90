"""What rough roots say by themselves: whether they may solve the Bethe equations, and their energy.

All of it is in balls and in the current precision, so that a "no" is a proof.
"""

from itertools import combinations
from math import prod

from flint import acb, arb, fmpq

from .._algebra.balls import agree, may_vanish, rational
from .._combinatorics.diagram import Vertex
from .._families.registry import real_roots_of
from .._interface.chain import Family
from .._qsystem.bethe import equation_factors, is_bosonic
from .._qsystem.diagram_system import DiagramSystem
from .._qsystem.paths import Path
from .._systems.logarithmic.equations import ONE, Equations
from .._systems.logarithmic.geometry import Pole
from .._systems.wronskian.minors import MinorSystem

Balls = dict[Vertex, list[acb]]


def may_solve(family: Family, path: Path, roots: Balls) -> bool | None:
    """Whether each Bethe equation may hold, with its denominators cleared. None where they are not worked out."""
    if any(vertex not in roots for vertex in path[1:-1]):
        return None
    if isinstance(family.q_system, DiagramSystem | MinorSystem):
        return _may_solve_on_path(family.q_system, path, roots)
    real = real_roots_of(family.problem)
    return None if real is None else _may_solve_one_level(real.equations, roots[family.q_system.carrier])


def _may_solve_on_path(system: DiagramSystem | MinorSystem, path: Path, roots: Balls) -> bool:
    def q(vertex: Vertex, u: acb) -> acb:
        known = (_power(u - acb(rational(z.re), rational(z.im)), n) for z, n in system.known_roots(vertex).items())
        value: acb = prod(known, start=acb(1)) * _product([u - root for root in roots.get(vertex, [])])
        return value

    for corner in zip(path, path[1:], path[2:]):
        for u in roots[corner[1]]:
            sides = []
            for sign in (1, -1):
                side = system.boundary_factor(corner, u, sign) if isinstance(system, MinorSystem) else acb(1)
                sides.append(side * prod(q(v, u + acb(0, sign * h / 2)) for v, h in equation_factors(*corner)))
            if not agree(sides[0], -sides[1] if is_bosonic(corner) else sides[1]):
                return False
    return True


def _may_solve_one_level(equations: Equations, rapidities: list[acb]) -> bool:
    """e^(iF) = e^(−iF), up to the sign that half-integers bring. An open chain lists each root with its image."""
    roots = _scaled(equations, rapidities)
    twist = arb(0) if equations.twist is None else equations.twist.ball()
    for u in roots:
        sides = []
        for sign in (1, -1):
            sources = [_power(_factor(equations, pole, u, sign), copies) for _, copies, pole in equations.sources]
            others = [_factor(equations, ONE, u - v, sign * equations.self_sign) for v in roots]
            sides.append(acb(0, -sign * twist / 2).exp() * _product(sources + others))
        if not agree(sides[0], -sides[1] if equations.has_half_integers(0) else sides[1]):
            return False
    return True


def _scaled(equations: Equations, rapidities: list[acb]) -> list[acb]:
    geometry = equations.geometry
    return rapidities if geometry.delta == 1 else [x / geometry.scale() for x in rapidities]


def _factor(equations: Equations, pole: Pole, u: acb, sign: int) -> acb:
    """σC ± iχS, whose argument is ±ϑ for a real u."""
    (sigma, chi), ((s, c),) = equations.geometry.width(pole), equations.geometry.sines([u])
    value: acb = sigma * c + acb(0, sign) * chi * s
    return value


def _product(factors: list[acb]) -> acb:
    """Through logarithms where it can, for a rectangle that is turned many times grows exponentially."""
    small = [x for x in factors if may_vanish(x)]
    logarithms = (x.log() if x.real.mid() > 0 else (-x).log() + acb(0, arb.pi()) for x in factors if not may_vanish(x))
    value: acb = prod(small, start=acb(1)) * sum(logarithms, acb(0)).exp()
    return value


def _power(x: acb, exponent: int) -> acb:
    return _product([x] * exponent)


def are_degenerate(family: Family, roots: Balls) -> bool:
    """Whether two roots may be equal, or one may lie where its equation reads 0/0. Other solutions are physical."""
    if any(agree(u, v) for level in roots.values() for u, v in combinations(level, 2)):
        return True
    carried, real = roots.get(family.q_system.carrier, []), real_roots_of(family.problem)
    if real is not None:
        equations = real.equations
        factors = (_factor(equations, equations.sites.pole, u, s) for u in _scaled(equations, carried) for s in (1, -1))
        return any(map(may_vanish, factors))
    places = [
        theta.shifted(sign * site[0])
        for site, theta in zip(family.problem.sites, family.problem.inhomogeneities)
        if site
        for sign in (1, -1)
    ]
    return any(agree(u, acb(rational(z.re), rational(z.im))) for u in carried for z in set(places))


def energy_of(family: Family, roots: Balls) -> acb | None:
    """None where no formula is at hand. Near a singular root it is not finite."""
    carrier, real = family.q_system.carrier, real_roots_of(family.problem)
    if not family.has_energy or carrier not in roots or carrier[1]:
        return None
    if real is not None and carrier in real.level_vertices():
        magnons = _scaled(real.equations, roots[carrier])
        energy = acb(real.equations.energy(magnons))
        return real.energy_offset() + (energy / 2 if real.equations.is_open else energy)
    if not isinstance(family.q_system, DiagramSystem | MinorSystem):
        return None
    width = family.problem.sites[0][0]
    total = sum((width / (u * u + fmpq(width**2, 4)) for u in roots[carrier]), acb(0))
    return total / 2 if family.is_open else total
