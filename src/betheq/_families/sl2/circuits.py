"""The Bethe equations of the sl(2) chain in its real roots u_1 < … < u_M, and what is read from them.

A point pairs u_k with u_(M+1−k), from the outside in. It lists the centres of the pairs, the middle root if M is odd,
and the half widths of the pairs. So u → −u changes the sign of all but the half widths, and keeps the order.
"""

from collections import Counter
from fractions import Fraction
from itertools import pairwise

import numpy as np

from ..._algebra.circuits import Circuit, Node, Trace
from ..._algebra.decimals import Floats
from ..._algebra.polynomials import Poly, multiply
from ..._algebra.rings import Complex, Element, Ring
from ..._balls import rational
from .problem import Sl2


def points_of(roots: Floats) -> Floats:
    """One for each row of increasing roots."""
    magnons = roots.shape[1]
    centres, half_widths = (roots[:, ::-1] + roots) / 2, (roots[:, ::-1] - roots) / 2
    return np.hstack([centres[:, : (magnons + 1) // 2], half_widths[:, : magnons // 2]])


def _parts(point: list[Element]) -> tuple[list[tuple[Element, Element]], list[Element]]:
    """The centre and the half width of each pair, and the middle root if there is one."""
    pairs, centres = len(point) // 2, (len(point) + 1) // 2
    return list(zip(point[:pairs], point[centres:])), point[pairs:centres]


def roots_at(point: list[Element]) -> list[Element]:
    pairs, middle = _parts(point)
    lower, upper = [centre - half for centre, half in pairs], [centre + half for centre, half in pairs]
    return lower + middle + upper[::-1]


def q_at(ring: Ring, point: list[Element]) -> Poly:
    """Π (u − u_k)."""
    pairs, middle = _parts(point)
    q = [*(-root for root in middle), ring.one]
    for centre, half in pairs:
        q = multiply(ring, q, [(centre - half) * (centre + half), -(centre + centre), ring.one])
    return q


def traced(chain: Sl2) -> tuple[Trace, list[Node]]:
    """A new circuit, and the point among its inputs. The engine needs one input, so the vacuum has an idle one."""
    trace = Trace()
    return trace, trace.inputs(max(1, chain.magnons))[: chain.magnons]


def _product(trace: Trace, factors: list[Complex]) -> Complex:
    """As a balanced tree, in which most nodes depend on few roots and have a short gradient."""
    if len(factors) < 2:
        return factors[0] if factors else trace.complex.one
    half = len(factors) // 2
    return trace.complex.dot([_product(trace, factors[:half])], [_product(trace, factors[half:])])


def _power(trace: Trace, z: Complex, exponent: int) -> Complex:
    if exponent == 1:
        return z
    root = _power(trace, z, exponent // 2)
    return _product(trace, [root, root, z] if exponent % 2 else [root, root])


def bethe_system(chain: Sl2) -> Circuit:
    """Im Π_l (u_k − θ_l + is) Π_(j≠k) (u_k − u_j + i) = 0 for each k."""
    if not chain.magnons:
        trace = Trace()
        return trace.circuit(trace.inputs(1))
    trace, point = traced(chain)
    ring, unit = trace.ring, _typical_distance(chain)

    def scaled(x: Fraction | int) -> Node:
        node: Node = ring.scalar(rational(x / unit))
        return node

    one, two, s = scaled(1), scaled(2), scaled(chain.s)
    places = [(scaled(theta), copies) for theta, copies in Counter(chain.thetas).items()]
    point = [x * one for x in point]
    pairs, middle = _parts(point)
    roots = roots_at(point)
    # A pair gives (u − c + i)² − h² = (u − c)² − (1 + h²) + 2i (u − c).
    offsets = [-(one * one + half * half) for _, half in pairs]

    def pair_factor(u: Node, pair: int) -> Complex:
        distance = u - pairs[pair][0]
        return Complex(ring.dot([distance, offsets[pair]], [distance, ring.one]), distance * two)

    equations = []
    for k, u in enumerate(roots):
        partner = len(roots) - 1 - k
        factors = [pair_factor(u, pair) for pair in range(len(pairs)) if pair not in (k, partner)]
        singles = [] if partner == k else [roots[partner], *middle]
        factors += [Complex(u - v, one) for v in singles]
        sites = [_power(trace, Complex(u - theta, s), copies) for theta, copies in places]
        equations.append(_product(trace, [_product(trace, sites), _product(trace, factors)]).im)
    return trace.circuit(equations)


def _typical_distance(chain: Sl2) -> Fraction:
    """From a root to the other roots and the sites. In this unit, long products stay within the range of doubles."""
    spread = max(chain.thetas) - min(chain.thetas)
    return Fraction(round(1 + chain.s + spread / 4 + Fraction(chain.magnons, 3 * chain.length)))


def level(chain: Sl2, trace: Trace, point: list[Node]) -> tuple[Node, Complex]:
    """E = Σ 2s/(u² + s²) and e^(ip) = Π (u − is)/(u + is)."""
    ring, twice_s = trace.ring, trace.ring.scalar(rational(2 * chain.s))
    s, square = ring.scalar(rational(chain.s)), ring.scalar(rational(chain.s**2))
    roots = roots_at(point)
    energies = [twice_s * ring.inverse(u * u + square) for u in roots]
    phases = [Complex(ring.one - s * energy, -(u * energy)) for u, energy in zip(roots, energies)]
    return sum(energies, ring.zero), _product(trace, phases)


def readout_circuit(chain: Sl2) -> Circuit:
    """E and e^(ip) if the chain is homogeneous, and then the gaps between neighbouring roots."""
    trace, point = traced(chain)
    gaps = [upper - lower for lower, upper in pairwise(roots_at(point))]
    return trace.circuit([*level(chain, trace, point), *gaps] if chain.is_homogeneous else gaps)
