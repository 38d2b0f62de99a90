"""The open chain of fundamental sites with free ends: H = Σ_{j<L} (1 − P_{j,j+1}).

Its Q-functions are even in u. The determinant is that of the periodic chain, in the variable x = u².
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property
from math import comb

from flint import acb, fmpq, fmpq_poly

from ..._algebra.circuits import Circuit
from ..._algebra.decimals import Decimals
from ..._algebra.polynomials import Poly, multiply
from ..._algebra.rings import Complex, ComplexRing, Ring
from ..._combinatorics.diagram import Vertex, dimension
from ..._engine.border import Observed, Stage
from ..._engine.readouts import observe_singular, values_at
from ..._errors import InputError
from ..._interface.chain import Hamiltonian
from ..._qsystem.base import Corner
from ..._qsystem.bethe import is_bosonic
from ..._qsystem.diagram_system import diagram_system
from ..._qsystem.full import Key
from ..._qsystem.paths import Path
from ..._qsystem.problem import Problem, diagram_problem
from ..._reading.numbers import Point
from ..._systems.wronskian.determinant import Wronskian
from ..._systems.wronskian.growth import Arrivals
from ..._systems.wronskian.minors import MinorChain, MinorForm, MinorSystem, logarithmic_slope, monic_minor
from ..._systems.wronskian.shifts import Block, Shifts
from ..._systems.wronskian.solver import permutation_hamiltonians
from .problem import FreeEndProblem, free_end_problem


@cache
def _shifted_power(n: int, first: int) -> fmpq_poly:
    """A x^n (first = 0) or D x^n (first = 1), from (u ± i/2)^2n = A x^n ± iu D x^n."""
    terms = [comb(2 * n, 2 * m + first) * fmpq(-1, 4) ** (n - m - first) for m in range(n + 1 - first)]
    return fmpq_poly([term / 2**first for term in terms])


def _shift_row(power: int, first: int, size: int) -> list[fmpq]:
    return [_shifted_power(n, first)[power] for n in range(size)]


def _psi_row(power: int, size: int) -> list[fmpq]:
    """D g = f gives g[power + 1] from f[power] and the higher coefficients of g, with these factors."""
    leading, *higher = _shift_row(power, 1, size)[power + 1 :]
    return [1 / leading, *(-c / leading for c in higher)]


@dataclass(frozen=True)
class EvenShifts(Shifts):
    """On polynomials in x = u²: A f = (f⁺ + f⁻)/2 and D f = (f⁺ − f⁻)/2iu."""

    def reach(self, site: int) -> float:
        return 0.3 * site

    def average(self, ring: Ring, f: Poly, block: Block) -> Poly:
        return [ring.combine(f, ring.scalars(_shift_row, power, 0, len(f))) for power in range(len(f))]

    def difference(self, ring: Ring, f: Poly, block: Block) -> Poly:
        return [ring.combine(f, ring.scalars(_shift_row, power, 1, len(f))) for power in range(len(f) - 1)]

    def psi(self, ring: Ring, f: Poly, block: tuple[int, int]) -> Poly:
        """By substitution, whose rounding errors keep more paths in doubles than those of a table of Ψ x^n."""
        g = [ring.zero] * (len(f) + 1)
        for power in reversed(range(len(f))):
            g[power + 1] = ring.combine([f[power], *g[power + 2 :]], ring.scalars(_psi_row, power, len(g)))
        return g

    def in_u(self, ring: Ring, f: Poly) -> Poly:
        even = [ring.zero] * (2 * len(f) - 1)
        even[::2] = f
        return even


class FreeEndChain(MinorChain):
    problem: FreeEndProblem
    name = "free ends"
    boundary = "free ends"
    is_open = True
    is_named_by_diagram = False
    shifts = EvenShifts()
    has_energy = is_rational = real_points = keeps_labels = True
    has_momentum = False

    def __init__(self, problem: FreeEndProblem) -> None:
        super().__init__(problem)
        self.unknowns = problem.length
        self.shape = (problem.diagram,)

    @staticmethod
    def includes(problem: Problem) -> bool:
        return isinstance(problem, FreeEndProblem)

    def key(self) -> dict[str, object]:
        return {"family": self.name, "diagram": list(self.problem.diagram)}

    @staticmethod
    def read_saved_problem(data: Mapping[str, object]) -> Problem:
        return free_end_problem(data.get("diagram"))

    def why_not_exact(self) -> str:
        raise AssertionError("the solutions with free ends are always defined over the rationals")

    @cached_property
    def q_system(self) -> "FreeEndSystem":
        return FreeEndSystem(self)

    def count(self, momentum: int | None) -> int:
        return dimension(self.problem.diagram)

    def read_momentum(self, value: object) -> None:
        if value is not None:
            raise InputError("an open chain has no momentum; leave the momentum out")

    def conjugate_sectors(self, momentum: int) -> frozenset[int]:
        return frozenset([momentum])

    def hamiltonians(self) -> dict[str, Hamiltonian]:
        return permutation_hamiltonians("sum_{j<L}", self.problem.length - 1, len(self.problem.diagram) <= 2)

    def saved_conventions(self) -> dict[str, str]:
        return {"hbar": "i", "hamiltonian": "H = sum_{j<L} (1 - P_{j,j+1})"}

    def root(self) -> Stage:
        return Arrivals((Fraction(0),) * self.problem.length, self.shifts).root()

    def energy(self, ring: ComplexRing, t: Poly) -> Complex:
        """L − 1 + i t'(0)/2t(0)."""
        bonds = ring.number(fmpq(self.problem.length - 1))
        energy: Complex = bonds + logarithmic_slope(ring, t) * ring.scalar(fmpq(1, 2))
        return energy

    def build_readout(self) -> Circuit:
        trace, point = self.traced()
        energy = self.energy(trace.complex, point.transfer(trace.complex, 2))
        carrier = monic_minor(point, [self.q_system.carrier])
        return trace.circuit([energy.re, *values_at(trace, carrier, [Point().shifted(1)])])

    def observe(self, values: Decimals) -> Observed:
        singular = observe_singular(values.select_columns(slice(1, None)))
        return replace(singular, energy=values.select_columns(slice(0, 1)))

    def exact_form(self) -> MinorForm:
        return MinorForm(self, twist_denominator=1)

    def seconds_per_path(self) -> float:
        length = self.problem.length
        return 5e-5 + 1e-3 * (length / 16) ** 5 + 2e-4 * (length / 16) ** 9


class FreeEndSystem(MinorSystem):
    """The vertices and the paths are those of the periodic chain. Each root u comes with −u."""

    def __init__(self, chain: FreeEndChain) -> None:
        super().__init__(chain)
        self._periodic = diagram_system(diagram_problem(chain.problem.diagram))
        self.carrier, self.path = self._periodic.carrier, self._periodic.path
        self.size, self.input_bits = 2 * chain.problem.length, 0

    def read_vertex(self, a: object, s: object) -> Vertex:
        return self._periodic.read_vertex(a, s)

    def read_path(self, value: object) -> Path:
        return self._periodic.read_path(value)

    def read_ranks(self, n: object, m: object) -> tuple[int, int]:
        raise self.no_whole_system()

    def whole_system(self, point: Wronskian, n: int, m: int) -> dict[Key, Poly]:
        raise self.no_whole_system()

    def no_whole_system(self) -> InputError:
        return InputError("q_system is not worked out for an open chain; q(a, s) gives the Q-function of any vertex")

    def degree(self, vertex: Vertex) -> int:
        return 2 * self._periodic.degree(vertex)

    def known_roots(self, vertex: Vertex) -> Counter[Point]:
        roots = self._periodic.known_roots(vertex)
        return roots + roots

    def removed(self, vertex: Vertex) -> list[Vertex]:
        return [vertex]

    def boundary_factor(self, corner: Corner, u: acb, sign: int) -> acb:
        """Q⁺⁺/Q⁻⁻ holds the scattering of u with its own image −u, which this cancels."""
        return u - acb(0, sign / 2) if is_bosonic(corner) else acb(1)

    def transfer(self, point: Wronskian, ring: ComplexRing, excess: int) -> Poly:
        """(N − M) u^2L + (2u − i(N − M)) t, of the double-row transfer matrix."""
        size = 2 * self.chain.problem.length
        factor = [ring.number(fmpq(0), -excess), ring.number(fmpq(2))]
        total = multiply(ring, factor, point.transfer(ring, size - 1))
        return [*total, ring.number(fmpq(excess))] if excess else total
