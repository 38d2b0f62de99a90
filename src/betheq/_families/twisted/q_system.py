"""The Q-functions of a twisted chain. Q[a,s] lacks the first a bosons and the first s fermions."""

from collections import Counter
from collections.abc import Iterable

from flint import fmpq

from ..._algebra.constants import element
from ..._algebra.polynomials import Poly, embed, gaussian_product, sum_of_products
from ..._algebra.rings import Complex, ComplexRing, Element, Ring
from ..._balls import bits_for
from ..._combinatorics.diagram import Vertex, degree
from ..._combinatorics.strings import StringRule
from ..._errors import InputError
from ..._qsystem.full import MAX_RANK, Key, keys
from ..._qsystem.paths import Path, path_text, read_steps
from ..._qsystem.problem import self_conjugate
from ..._reading.angles import Angle
from ..._reading.numbers import Point
from ..._reading.text import integer, quote
from ..._systems.wronskian.determinant import Wronskian
from ..._systems.wronskian.minors import MinorSystem, logarithmic_slope, monic_minor
from .mirror import from_sums
from .phases import around_the_circle, whole_turns
from .problem import Twist, TwistedProblem
from .shifts import TwistedShifts, as_gaussian, eigenvalue


class TwistedSystem(MinorSystem):
    """The Q-functions are polynomials, without their exponential factors."""

    problem: TwistedProblem
    shifts: TwistedShifts

    def __init__(self, problem: TwistedProblem) -> None:
        self.classes = around_the_circle(problem.classes)
        shape = tuple(twist_class.diagram for twist_class in self.classes)
        super().__init__(problem, shape, TwistedShifts(tuple(twist_class.twist for twist_class in self.classes)))
        self.turns = sum(n * whole_turns(z) for n, z in zip(problem.particles, problem.twists)) % problem.length
        is_half_filled = shape == ((problem.length // 2,),) * 2
        is_exact = self.obstacle_to_exactness() is None
        self.has_mirror = is_half_filled and self.has_levels and self.has_real_points and not is_exact
        n, m = problem.bosons, problem.fermions
        self.path = self._until_empty([(a, 0) for a in range(n)] + [(n, s) for s in range(m + 1)])
        self.carrier = self.path[1]
        self.size = problem.length + bits_for(self.shifts.cancelled_digits(problem.length))
        # As for the inhomogeneities of a periodic chain: a margin, not a proved bound.
        numbers = [(z.radians, z.half_turns) if isinstance(z, Angle) else z for z in problem.twists]
        heights = (
            sum((x.numerator * x.denominator).bit_length() for x in z) for z in {*numbers, *problem.inhomogeneities}
        )
        self.input_bits = 2 * problem.length * max(heights)

    def obstacle_to_exactness(self) -> str | None:
        """Why there is no exact form."""
        if self.shifts.ratios is None or not self.shifts.is_real:
            return "the ratios of the twists are not complex rationals of modulus 1, such as -1, i or (3+4i)/5"
        if not self_conjugate(Counter(self.problem.inhomogeneities)):
            return "the inhomogeneities are not in conjugate pairs"
        if not self.has_levels and as_gaussian(self.shifts.twists[0]) is None:
            return "the twists have a common phase that is not rational, and so has the transfer matrix"
        return None

    def wronskian(self, ring: Ring, unknowns: list[Element]) -> Wronskian:
        """With a mirror, a point holds the sums and the differences of the two halves of the unknowns."""
        return super().wronskian(ring, from_sums(ring, unknowns) if self.has_mirror else unknowns)

    def energy(self, ring: ComplexRing, t: Poly) -> Complex:
        """L + i t'(0)/t(0). One site has no bond, and E = 0."""
        length = self.problem.length
        energy: Complex = ring.number(fmpq(length)) + logarithmic_slope(ring, t) if length > 1 else ring.zero
        return energy

    def twist_of_step(self, before: Vertex, after: Vertex) -> Twist:
        """The twist of the flavour that this step of a path removes."""
        (flavour,) = set(self._flavours_gone(after)) - set(self._flavours_gone(before))
        return self.problem.twists[flavour]

    def _flavours_gone(self, vertex: Vertex) -> list[int]:
        a, s = vertex
        return [*range(a), *range(self.problem.bosons, self.problem.bosons + s)]

    def _removed_with(self, flavours: Iterable[int]) -> list[Vertex]:
        """Within a class, a boson takes the first row that is left, and a fermion the first column."""
        gone, bosons = set(flavours), self.problem.bosons
        lost = [gone.intersection(twist_class.flavours) for twist_class in self.classes]
        return [(sum(f < bosons for f in own), sum(f >= bosons for f in own)) for own in lost]

    def removed(self, vertex: Vertex) -> list[Vertex]:
        return self._removed_with(self._flavours_gone(vertex))

    def degree(self, vertex: Vertex) -> int:
        return sum(map(degree, self.shape, self.removed(vertex)))

    def known_roots(self, vertex: Vertex) -> Counter[Point]:
        return Counter(self.problem.inhomogeneities if vertex == (0, 0) else ())

    def read_vertex(self, a: object, s: object) -> Vertex:
        s = integer(s, "s", 0)
        if a is None and not s:
            return self.carrier
        vertex = self.carrier[0] if a is None else integer(a, "a", 0), s
        problem = self.problem
        if vertex[0] > problem.bosons or s > problem.fermions:
            raise InputError(
                f"({quote(vertex[0])},{quote(s)}) is not a vertex of {problem.algebra}: a counts removed bosons, up to "
                f"{problem.bosons}, and s removed fermions, up to {problem.fermions}"
            )
        return vertex

    def read_path(self, value: object) -> Path:
        vertices = read_steps(value)
        path = self._until_empty(self.read_vertex(*vertex) for vertex in vertices)
        if self.degree(path[-1]):
            raise InputError(
                f"the path stops at {path[-1]}, where particles are left; continue it, as {path_text(self.path)} does"
            )
        return path

    def _until_empty(self, vertices: Iterable[Vertex]) -> Path:
        path = []
        for vertex in vertices:
            path.append(vertex)
            if not self.degree(vertex):
                break
        return tuple(path)

    def read_ranks(self, n: object, m: object) -> tuple[int, int]:
        problem = self.problem
        ranks = problem.bosons, problem.fermions
        if len(self.classes) < sum(ranks):
            raise InputError("q_system is not worked out for partly equal twists; q(a, s) gives any Q[a,s]")
        if (integer(n, "n"), integer(m, "m")) != ranks:
            raise InputError(f"the twists belong to {problem.algebra}; ask for q_system{ranks}")
        if sum(ranks) > MAX_RANK:
            raise InputError(f"the limit of q_system is {MAX_RANK} flavours; q(a, s) gives any Q[a,s]")
        return ranks

    def whole_system(self, point: Wronskian, n: int, m: int) -> dict[Key, Poly]:
        found = {}
        for bosons, fermions in keys(n, m):
            flavours = [a - 1 for a in bosons] + [n + j - 1 for j in fermions]
            found[bosons, fermions] = monic_minor(point, self._removed_with(flavours))
        return found

    def transfer(self, point: Wronskian, ring: ComplexRing, excess: int) -> Poly:
        """str Z·Q[0,0] + z_0 t. The twists fix the algebra, so this is always the whole eigenvalue."""
        problem = self.problem
        if excess not in (0, problem.bosons - problem.fermions):
            raise InputError(f"the twists belong to {problem.algebra}; leave n and m out")
        z = [element(ring, eigenvalue(twist)) for twist in problem.twists]
        supertrace = sum(z[: problem.bosons], ring.zero) - sum(z[problem.bosons :], ring.zero)
        first = element(ring, eigenvalue(self.classes[0].twist))
        sites = embed(ring, gaussian_product(self.known_roots((0, 0))))
        return sum_of_products(ring, [(sites, [supertrace]), (point.transfer(ring, problem.length), [first])])


def string_rule(system: TwistedSystem, magnon: int) -> StringRule | None:
    """The rule for the roots of this flavour, 0 or 1. It is None unless the chain is SU(2) with two twists."""
    problem = system.problem
    if not (problem.bosons == len(problem.particles) == len(problem.classes) == 2 and all(problem.particles)):
        return None
    is_flipped = system.classes[0].flavours == (magnon,)
    turns = whole_turns(problem.twists[magnon]) - whole_turns(problem.twists[1 - magnon]) - is_flipped
    return StringRule(problem.length, (problem.particles[magnon],), is_twisted=True, turns=turns, is_flipped=is_flipped)
