"""How far the strings of a state are from being exact.

A link is a pair of roots with u_j − u_k = i + d and |d| < 1/2. Its d may lie far below the last digit of the roots. But
the product of the Bethe equations above a link is R d/(d + 2i) = 1, where R has no small difference, and so gives d.
"""

from itertools import pairwise
from math import prod

from flint import acb

from .._balls import accurate, bits_for, may_vanish, precision, with_rising_precision
from .._errors import InputError
from .._qsystem.bethe_equations import BetheEquations, RootsByVertex
from .._qsystem.rapidities import RationalRapidities
from .._systems.strings.chart import link_strings
from .state import StateView

_WIDEST_LINK = 0.5
_I = acb(0, 1)


def has_deviations(state: StateView) -> bool:
    """Whether its strings are spaced by i, as on all rational chains."""
    return state.solver.has_q_functions and isinstance(state.chain.bethe_equations().rapidities, RationalRapidities)


def deviations_of(state: StateView) -> list[acb]:
    """The deviations of the momentum-carrying roots: string by string, and each from the top down."""
    if not has_deviations(state):
        raise InputError(f"deviations are built for strings whose roots are spaced by i, and not for the {state.chain}")
    carrier, equations = state.solver.q_system.carrier, state.chain.bethe_equations()
    if all(root.imag.is_zero() for root in state.free_roots(carrier)):
        return []
    vertices = [level.vertex for level in equations.levels]

    def deviations_from(digits: int) -> list[acb] | None:
        finer = state.refine(digits)
        roots = {vertex: finer.free_roots(vertex) for vertex in {carrier, *vertices}}
        may_be_exact = state.singular or digits > state.digits + 4 * state.problem.length
        found = []
        with precision(bits_for(digits) + 64):
            for string in link_strings(roots[carrier], [0] * len(roots[carrier]), _WIDEST_LINK):
                direct = [roots[carrier][j] - roots[carrier][k] - _I for j, k in pairwise(string)]
                needs_equations = carrier in vertices and not all(_is_sharp(d, state.digits) for d in direct)
                factors = _factors(equations, vertices.index(carrier), roots, string) if needs_equations else []
                for link, d in enumerate(direct, 1):
                    products = (prod(factors[:link]), 1 / prod(factors[link:])) if factors else ()
                    candidates = [d, *(2 * _I / (product - 1) for product in products)]
                    sharp = [x for x in candidates if _is_sharp(x, state.digits)]
                    is_exact = may_be_exact and may_vanish(d) and not any(x.is_finite() for x in candidates[1:])
                    if not (sharp or is_exact):
                        return None
                    found.append(sharp[0] if sharp else d)
        return found

    failure = f"could not reach {state.digits} digits for the deviations of {state!r}"
    return with_rising_precision(deviations_from, state.digits + 10, failure)


def _is_sharp(deviation: acb, digits: int) -> bool:
    return not may_vanish(deviation) and accurate([deviation], bits_for(digits) + 4)


def _factors(equations: BetheEquations, depth: int, roots: RootsByVertex, string: list[int]) -> list[acb]:
    """For each root of the string, the ratio of the sides of its equation without its neighbours in the string."""
    vertex, factors = equations.levels[depth].vertex, []
    for place, j in enumerate(string):
        left_out = string[max(0, place - 1) : place + 2]
        others = [u for k, u in enumerate(roots[vertex]) if k not in left_out]
        left, right = next(equations.sides(depth, roots | {vertex: [roots[vertex][j], *others]}))
        factors.append(right / left)
    return factors
