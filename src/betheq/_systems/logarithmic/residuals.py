"""The logarithmic equations in Arb, modulo π. A sum of phases is the argument of a product, which FLINT multiplies."""

from math import prod

from flint import acb, acb_poly, arb, arb_poly

from .equations import Coupling, LogarithmicEquations
from .geometry import Geometry, Pole, Sines

_BLOCK = 48  # roots in one polynomial: a longer one cancels more digits, and a shorter one leaves more work to Python
GUARD_BITS = 2 * _BLOCK + 32  # as a rule, enough for what cancels


def angle(z: acb) -> arb:
    """The argument modulo π, from −π/4 to 3π/4."""
    if abs(z.real.mid()) > abs(z.imag.mid()):
        shallow: arb = (z.imag / z.real).atan()
        return shallow
    steep: arb = arb.pi() / 2 - (z.real / z.imag).atan()
    return steep


def phases(geometry: Geometry, pole: Pole, roots: list[Sines]) -> list[arb]:
    """ϑ modulo π."""
    sigma, chi = geometry.width(pole)
    return [angle(acb(sigma * u.c, chi * u.s)) for u in roots]


def residuals(equations: LogarithmicEquations, roots: list[arb]) -> list[arb]:
    """Left side minus π I_k, with the I_k that makes each the smallest. In the current precision."""
    geometry, pi = equations.geometry, arb.pi()
    sines = [geometry.sines(level) for level in equations.split(roots)]
    twist = arb(0) if equations.twist is None else equations.twist.ball()
    totals = [[(pi * equations.has_half_integers(a) - twist) / 2] * size for a, size in enumerate(equations.sizes)]
    for level, copies, pole in equations.sources:
        totals[level] = [x + copies * y for x, y in zip(totals[level], phases(geometry, pole, sines[level]))]
    for coupling in equations.couplings:
        sums = _scattering(geometry, coupling, sines[coupling.level], sines[coupling.other])
        totals[coupling.level] = [x + coupling.sign * y for x, y in zip(totals[coupling.level], sums)]
    return [x - pi * (x / pi + 0.5).mid().floor() for level in totals for x in level]


def _scattering(geometry: Geometry, coupling: Coupling, roots: list[Sines], others: list[Sines]) -> list[arb]:
    """Σ_j ϑ(u − v_j) for each u. Its terms are the arguments of α(u) C(v) + β(u) S(v), where α is never 0."""
    (sigma, chi), curvature = geometry.width(coupling.pole), geometry.curvature()
    alphas = [acb(sigma * u.c, chi * u.s) for u in roots]
    ratios = [-acb(curvature * sigma * u.s, chi * u.c) / alpha for u, alpha in zip(roots, alphas)]
    factors = [arb_poly([v.c, coupling.direction * v.s]) for v in others]
    totals = [len(others) * angle(alpha) for alpha in alphas]
    for start in range(0, len(factors), _BLOCK):
        block = acb_poly(prod(factors[start : start + _BLOCK], start=arb_poly([1])))
        values = block.evaluate(ratios, algorithm="iter")
        totals = [total + angle(value) for total, value in zip(totals, values)]
    return totals
