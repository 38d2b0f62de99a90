"""A proved common denominator of the Q-functions on a Young diagram. docs/exact.md gives the argument.

Let the diagram have N rows. Baxter's equation of order N has monic polynomial solutions f_b of the degrees
d_b = λ_b + N − b, and each Q[a,s] is a Casoratian of their differences. The equation gives the coefficient of u^e in an
f_b from the higher ones, after one division by Π_b (e − d_b). All else in it is an algebraic integer.
"""

from collections.abc import Iterable
from itertools import combinations
from math import comb, lcm, prod

from .._combinatorics.diagram import Diagram, Vertex, transpose
from .problem import DiagramProblem, unknown_degree


def place_denominator(problem: DiagramProblem) -> int:
    """Twice the common denominator of the inhomogeneities, for the Q-functions are shifted by multiples of i/2."""
    return 2 * lcm(*(part.denominator for theta in problem.inhomogeneities for part in theta))


def common_denominator(problem: DiagramProblem, vertices: Iterable[Vertex]) -> int:
    """Times this number, the coefficients of the unknown parts of these Q-functions are algebraic integers."""
    return lcm(*(_vertex_denominator(problem, vertex) for vertex in vertices))


def _vertex_denominator(problem: DiagramProblem, vertex: Vertex) -> int:
    """The transposed chain has the same Q-functions, and the one with fewer rows gives the smaller bound."""
    diagram, roots = problem.diagram, unknown_degree(problem, vertex)
    if not roots:
        return 1
    if len(diagram) > diagram[0]:
        diagram, vertex = transpose(diagram), (vertex[1], vertex[0])
    return int(place_denominator(problem) ** roots * _casoratian_denominator(diagram, vertex, roots))


def _casoratian_denominator(diagram: Diagram, vertex: Vertex, depth: int) -> int:
    """The denominator of the `depth` coefficients of Q[a,s] that follow the leading one, for sites at integers."""
    a, s = vertex
    degrees = [row + len(diagram) - 1 - b for b, row in enumerate(diagram)]
    height = sum(row > s for row in diagram)
    differences = s + len(diagram) - height
    own_degrees = degrees[a:height]

    # The leading coefficient of the Casoratian of the Δ^k f_b/k!, by which it is divided to make it monic.
    leading = prod(comb(degree, differences) for degree in own_degrees)
    leading *= prod(higher - lower for higher, lower in combinations(own_degrees, 2))

    of_product = [1] * (depth + 1)
    for degree in own_degrees:
        of_product = _times(of_product, _recursion_denominators(degree, degrees, depth))
    return leading * of_product[depth]


def _recursion_denominators(degree: int, degrees: list[int], depth: int) -> list[int]:
    """Entry n clears the coefficient of u^(degree − n) in one f, and all higher ones."""
    found = [1]
    for power in reversed(range(max(0, degree - depth), degree)):
        # Adding a lower f removes the term in its leading power, so no division is needed there.
        divisor = 1 if power in degrees else abs(prod(power - other for other in degrees))
        found.append(found[-1] * divisor)
    return found


def _times(first: list[int], second: list[int]) -> list[int]:
    """The denominators of a product of two polynomials, from theirs. Each list counts from the leading power."""
    return [lcm(*(x * y for x, y in zip(reversed(first[: n + 1]), second))) for n in range(len(first))]
