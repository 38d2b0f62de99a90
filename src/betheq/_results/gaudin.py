"""The Gaudin matrix: the derivatives of the logarithmic Bethe equations.

With K_n(x) = n/(x² + n²/4), and C the symmetric Cartan matrix of the path,

    G_jk = K_C(u_j − u_k),        G_jj = (the terms of the sites and the ends) − Σ_{k≠j} K_C(u_j − u_k).
"""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

from flint import acb, acb_mat, arb_mat

from .._algebra.balls import accurate, bits_for, precision
from .._combinatorics.diagram import Vertex
from .._errors import ComputationError, InputError
from .._families.fields.problem import FieldsProblem, field_couplings
from .._families.free_ends.problem import FreeEndProblem
from .._families.sl2.problem import NegativeSpinProblem
from .._families.xxz.problem import XXZProblem
from .._families.xxz.rapidities import rapidities_of
from .._interface.chain import Family
from .._lattice.border import Solution
from .._qsystem.base import Corner
from .._qsystem.bethe import BetheLevel
from .._qsystem.problem import Problem, sl2_magnons
from .._qsystem.rapidities import Rapidities, Rational, ball_of, has_repeated, one_of_each_pair
from .._reading.numbers import Point


class Source:
    """The factor Π (u − z)^n of a Bethe equation that holds no other root. Equal zeros and poles cancel exactly."""

    def __init__(self) -> None:
        self._powers: Counter[Point] = Counter()

    def add(self, centre: Point, n: Fraction | int, copies: int = 1) -> None:
        """The factor whose slope is K_n(u − centre)."""
        self._powers[Point(centre.re, centre.im - Fraction(n, 2))] += copies
        self._powers[Point(centre.re, centre.im + Fraction(n, 2))] -= copies

    def slope(self, u: acb) -> acb:
        """i ∂ log."""
        powers = {z: n for z, n in self._powers.items() if n}
        total: acb = acb(0, 1) * sum(n / (u - ball_of(z)) for z, n in powers.items())
        is_phase = all(powers.get(Point(z.re, -z.im)) == -n for z, n in powers.items())
        return acb(total.real) if is_phase and u.imag.is_zero() else total


@dataclass(frozen=True)
class AnisotropicSource:
    rapidities: Rapidities
    length: int

    def slope(self, u: acb) -> acb:
        total: acb = self.length * self.rapidities.kernel(1, u)
        return total


@dataclass(frozen=True)
class Node:
    """One level of roots."""

    roots: list[acb]
    source: Source | AnisotropicSource
    to_itself: int  # entries of the Cartan matrix
    to_next: int


def gaudin_matrix(family: Family, state: Solution, path: object = None) -> arb_mat | acb_mat:
    """Its rows are the roots of `state.bethe_roots(path)`, level by level. It is real if they all are."""
    if state.singular:
        raise InputError(f"{state!r} has no Gaudin matrix, for its Bethe equations read 0/0; take a regular state")
    problem, digits = family.problem, state.digits + 10
    for _ in range(8):  # the deviation of a string may be far smaller than its roots
        with precision(bits_for(digits) + 32):
            rapidities = rapidities_of(problem.delta) if isinstance(problem, XXZProblem) else Rational()
            nodes = _nodes(family, state.refine(digits), path, rapidities)
            rows = _rows(nodes, rapidities, has_images=_is_open(problem))
            entries = [x for row in rows for x in row]
            if accurate(entries, bits_for(state.digits)):
                if all(x.imag.is_zero() for x in entries):
                    return arb_mat(len(rows), len(rows), [x.real for x in entries])
                return acb_mat(rows)
        digits *= 2
    raise ComputationError(f"could not reach {state.digits} digits for the Gaudin matrix of {state!r}")


def _is_open(problem: Problem) -> bool:
    return isinstance(problem, FreeEndProblem | FieldsProblem)


def _rows(nodes: list[Node], rapidities: Rapidities, has_images: bool) -> list[list[acb]]:
    """On an open chain each root also scatters on the images −u of the others."""
    roots = [(depth, u) for depth, node in enumerate(nodes) for u in node.roots]
    rows = [[acb(0)] * len(roots) for _ in roots]
    for j, (depth, u) in enumerate(roots):
        rows[j][j] = nodes[depth].source.slope(u)
    for (j, (depth, u)), (k, (other_depth, v)) in combinations(enumerate(roots), 2):
        coupling = nodes[depth].to_itself if other_depth == depth else nodes[depth].to_next
        if other_depth > depth + 1 or not coupling:
            continue
        direct = rapidities.kernel(coupling, u - v)
        mirrored = rapidities.kernel(coupling, u + v) if has_images else 0
        rows[j][k] = rows[k][j] = direct - mirrored
        rows[j][j] -= direct + mirrored
        rows[k][k] -= direct + mirrored
    return rows


def _nodes(family: Family, state: Solution, path: object, rapidities: Rapidities) -> list[Node]:
    problem = family.problem
    if path is None and (spin := _negative_spin(problem)) is not None:
        source = Source()
        for theta in problem.inhomogeneities:
            source.add(theta, -2 * spin)
        return [Node(_distinct(state.roots(), state), source, to_itself=-2, to_next=0)]
    system, levels = family.q_system, _defined_levels(state, path, problem.length)
    vertices = system.path if path is None else system.read_path(path)
    nodes = []
    for level, corner in zip(levels, zip(vertices, vertices[1:], vertices[2:])):
        roots = _distinct(list(level.roots), state)
        entering, leaving = _grade(corner[0], corner[1]), _grade(corner[1], corner[2])
        sites = (
            AnisotropicSource(rapidities, problem.length)
            if isinstance(problem, XXZProblem)
            else _source(family, corner)
        )
        nodes.append(Node(one_of_each_pair(roots) if _is_open(problem) else roots, sites, entering + leaving, -leaving))
    return nodes


def _negative_spin(problem: Problem) -> Fraction | None:
    if isinstance(problem, NegativeSpinProblem):
        return problem.spin
    return None if sl2_magnons(problem.weights) is None else Fraction(-1, 2)


def _grade(before: Vertex, after: Vertex) -> int:
    """1 for a step that removes a row, and −1 for a column."""
    return 1 if after[0] > before[0] else -1


def _source(family: Family, corner: Corner) -> Source:
    """The roots that the sites fix enter like any others."""
    source, problem = Source(), family.problem
    entering, leaving = _grade(corner[0], corner[1]), _grade(corner[1], corner[2])
    for vertex, coupling in zip(corner, (-entering, entering + leaving, -leaving)):
        for root, copies in family.q_system.known_roots(vertex).items():
            source.add(root, -coupling, copies)
    if isinstance(problem, FieldsProblem):
        for coupling_of_field in field_couplings(problem):
            source.add(Point(), coupling_of_field)
    return source


def _defined_levels(state: Solution, path: object, length: int) -> list[BetheLevel]:
    """An equation can also seem ill-defined because a string is exact to L^−L, so that is tried before refusing."""
    for digits in (state.digits, state.digits + length * len(str(length))):
        levels = state.refine(digits).bethe_roots(path)
        undefined = [level.vertex for level in levels if any(residual is None for residual in level.residuals)]
        if not undefined:
            return levels
    a, s = undefined[0]
    raise InputError(
        f"{state!r} has no Gaudin matrix on this path, for a Bethe equation of Q[{a},{s}] is ill-defined; "
        "take a state for which bethe_roots() has all its residuals"
    )


def _distinct(roots: list[acb], state: Solution) -> list[acb]:
    if has_repeated(roots):
        raise InputError(f"{state!r} has no Gaudin matrix, for it has a repeated root; take a regular state")
    return roots
