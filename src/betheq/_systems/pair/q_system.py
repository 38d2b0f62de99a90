"""What the states and the orbits of a pair of polynomials see: Q[0,0], Q[1,0] = Q and Q[2,0] = 1."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from flint import acb, fmpq, fmpq_poly

from ..._algebra.polynomials import Poly, monomial
from ..._algebra.rings import ComplexRing, Element, ResidueRing, Ring
from ..._combinatorics.diagram import Vertex
from ..._errors import InputError
from ..._qsystem.base import ExactSolution, QFunctions, QSystem, residues
from ..._qsystem.full import Key
from ..._qsystem.paths import Path
from ..._reading.numbers import Point
from ..._reading.text import integer, quote
from .model import AT_TARGET, Pair, PairModel, Resonance, near_singular_root
from .problem import SpinHalfProblem

_PATH = ((0, 0), (1, 0), (2, 0))


@dataclass(frozen=True)
class EnergyScale:
    """The energy of a chain is sign·E + offset, where E is that of its model."""

    sign: int
    offset: fmpq

    def energy(self, ring: Ring, of_model: Element) -> Element:
        return of_model * ring.scalar(fmpq(self.sign)) + ring.number(self.offset)


@dataclass(frozen=True)
class PairFunctions(QFunctions):
    model: PairModel
    ring: Ring
    point: list[Element]

    @property
    def pair(self) -> Pair:
        return self.model.pair_at(self.ring, self.point)

    def coefficients(self) -> list[Element]:
        """A factor that makes the point integral, and the point times it."""
        factor = base = self.model.integral_factor(self.ring, self.pair.q)
        for _ in range(1, self.model.pi_terms):  # dividing P by Q takes one power for each term
            factor = self.ring.reduce(factor * base)
        return [factor, *(self.ring.reduce(x * factor) for x in self.point)]

    def q(self, vertex: Vertex) -> Poly:
        if vertex == (0, 0):
            return self.model.shown(self.ring, monomial(self.ring, self.model.length))
        return self.unknown(vertex)

    def unknown(self, vertex: Vertex) -> Poly:
        return self.model.shown(self.ring, self.pair.q) if vertex == (1, 0) else [self.ring.one]

    def rapidities(self, roots: list[acb]) -> list[acb]:
        return list(map(self.model.rapidity, roots))

    def whole_system(self, n: int, m: int) -> dict[Key, Poly]:
        ring, (*lower, leading) = self.ring, self.pair.p
        factor = ring.inverse(leading)
        dual = self.model.shown(ring, [*(ring.reduce(c * factor) for c in lower), ring.one])
        return {((), ()): self.q((0, 0)), ((1,), ()): self.q((1, 0)), ((2,), ()): dual, ((1, 2), ()): [ring.one]}

    def transfer(self, excess: int) -> tuple[Poly, Poly]:
        """The twist ties the eigenvalue to gl(2), so that N − M has nothing to add."""
        if excess not in (0, 2):
            raise InputError("this chain has only its own transfer matrix; call transfer() without ranks")
        eigenvalue = self.model.transfer(ComplexRing(self.ring), self.pair)
        return [c.re for c in eigenvalue], [c.im for c in eigenvalue]


class PairSystem(QSystem):
    carrier = (1, 0)
    has_levels, needs_i = True, False

    def __init__(self, problem: SpinHalfProblem, model: PairModel, scale: EnergyScale) -> None:
        self.model, self.scale, self._name = model, scale, str(problem)
        # A parameter of h bits can lie 2^−h from a singular state, and the Bethe equations multiply L such distances.
        heights = ((x.numerator * x.denominator).bit_length() for x in model.parameters)
        self.input_bits = 2 * model.length * sum(heights)
        self.size, self.stride = 4 * model.length, 4 * model.length
        self.path, self.notes = _PATH, model.notes
        if model.magnons != problem.magnons:
            self.notes += ("as M > L/2, the roots are those of the spins up, in the chain with all spins flipped",)

    def __str__(self) -> str:
        return self._name

    def read_vertex(self, a: object, s: object) -> Vertex:
        vertex = 1 if a is None else integer(a, "a", 0), integer(s, "s", 0)
        if vertex not in _PATH:
            raise InputError(f"the {self} has only Q[0,0], Q[1,0] and Q[2,0], not Q[{quote(a)},{quote(s)}]")
        return vertex

    def read_path(self, value: object) -> Path:
        if value is not None and str(value) not in ("aa", str(_PATH), str(list(_PATH)), str(list(map(list, _PATH)))):
            raise InputError(f"the {self} has only the path aa, not {quote(value)}; leave the path out")
        return _PATH

    def read_ranks(self, n: object, m: object) -> tuple[int, int]:
        if (integer(n, "n", 0), integer(m, "m", 0)) != (2, 0):
            raise InputError(f"the Q-system of the {self} is that of gl(2); take n = 2 and m = 0")
        if self.model.resonance is not Resonance.NONE:
            raise InputError(f"the dual Q-function of the {self} is no polynomial, because of a resonance; use q()")
        return 2, 0

    def degree(self, vertex: Vertex) -> int:
        ring = Ring(fmpq(1))
        degrees = dict(zip(_PATH, (self.model.length, self.model.magnons, 0)))
        return len(self.model.shown(ring, monomial(ring, degrees[vertex]))) - 1

    def known_roots(self, vertex: Vertex) -> Counter[Point]:
        return Counter({Point(): self.degree(vertex)} if vertex == (0, 0) else {})

    def coefficient_count(self, path: Path) -> int:
        return self.model.length + 2

    def functions(self, ring: Ring, coefficients: list[Element]) -> PairFunctions:
        factor = ring.inverse(coefficients[0])
        return PairFunctions(self.model, ring, [ring.reduce(c * factor) for c in coefficients[1:]])

    def identities(self, solution: ExactSolution) -> Callable[[ResidueRing], bool]:
        def hold(ring: ResidueRing) -> bool:
            assert solution.energy is not None
            pair = self.functions(ring, residues(solution, ring)).pair
            equations = self.model.bilinear(ring, self.model.chart, AT_TARGET).equations(pair, self.model.length)
            energy = self.scale.energy(ring, self.model.level(ComplexRing(ring), pair)[0])
            return all(ring.reduce(x) == 0 for x in [*equations, energy - ring.fraction(solution.energy.numerator)])

        return hold

    def is_singular(self, solution: ExactSolution) -> bool:
        """Q(i/2) is linear in the coefficients, so their numerators alone decide."""
        ring = ComplexRing(Ring(fmpq_poly([1])))
        factor, *point = (c.numerator for c in solution.coefficients)
        q = [*self.model.pair_at(ring.base, point).q[:-1], factor]
        (value,) = self.model.value(ring, q, self.model.magnons, near_singular_root(ring), 1)
        return bool(value.re == 0 and value.im == 0)
