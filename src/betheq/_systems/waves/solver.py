"""The closed form for no magnon or one. The point of a state is its wave, and so are the numbers of its orbit.

The Q-function of the magnon follows at once. The chain's other Q-functions are found only when they are asked for.
"""

from abc import abstractmethod
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import acb, arb, fmpq

from ..._algebra.circuits import Circuit, Trace
from ..._algebra.decimals import Decimals, Mask, enclosing
from ..._algebra.polynomials import Poly, divide, multiply, subtract
from ..._algebra.reconstruction import holds
from ..._algebra.rings import Element, ResidueRing, Ring, ball_ring
from ..._balls import bits_for, digits_for, precision
from ..._combinatorics.diagram import Vertex
from ..._engine.border import ExactForm, ExactRow, Guesser, Labels
from ..._engine.readouts import values_at
from ..._engine.states import StateArrays
from ..._interface.chain import CLOSED_FORM, Chain
from ..._interface.cost import Goal
from ..._interface.exact_form import SystemForm
from ..._interface.solver import LONG_CHAIN, SystemSolver
from ..._qsystem.base import ExactSolution, QFunctions, QSystem, residues
from ..._qsystem.full import Key
from ..._qsystem.observables import singular_value
from ..._qsystem.paths import Path
from ..._reading.numbers import Point
from .waves import Wave

_SINGULAR_ROOT = Point().shifted(1)


class OneMagnon(SystemSolver):
    """The energy is scale·ε + offset."""

    method = CLOSED_FORM
    scale, offset = fmpq(1), fmpq(0)
    magnon_carries_momentum = True  # if not, the chain shows the dual Q-function, which may be singular

    def __init__(self, chain: Chain, wave: Wave) -> None:
        super().__init__(chain)
        self.wave, self.unknowns = wave, wave.size

    def is_quick(self, goal: Goal) -> bool:
        return self.problem.length >= LONG_CHAIN

    @abstractmethod
    def completed(self, ring: Ring, q: Poly) -> QFunctions:
        """All Q-functions, from that of the magnon."""

    def shown(self, ring: Ring, q: Poly) -> Poly:
        """The Q-function of the magnon as users see it."""
        return q

    def rapidities(self, roots: list[acb]) -> list[acb]:
        return roots

    def modes(self, labels: Labels) -> list[int]:
        """The number of the wave that continuation reaches under each label. On a ring it is the momentum."""
        momenta = self.predicted_momenta(labels)
        assert momenta is not None
        return list(momenta.tolist())

    def energy(self, ring: Ring, coordinates: list[Element]) -> Element:
        return self.wave.energy(ring, coordinates) * ring.scalar(self.scale) + ring.number(self.offset)

    def start(self) -> Guesser:
        return _FromModes(self)

    def build_system(self) -> Circuit:
        trace = Trace()
        return trace.circuit(self.wave.equations(trace.ring, trace.inputs(self.unknowns)))

    def build_readout(self) -> Circuit:
        """The last value is Q(i/2). That it is finite also proves that the root is, so that no descendant passes."""
        trace = Trace()
        ring, coordinates = trace.ring, trace.inputs(self.unknowns)
        shifts = [self.wave.shift(ring, coordinates)] if self.chain.has_momentum else []
        q = self.q_system.functions(ring, coordinates).unknown(self.q_system.carrier)
        return trace.circuit([self.energy(ring, coordinates), *shifts, *values_at(trace, q, [_SINGULAR_ROOT])])

    def functions_at(self, point: list[arb]) -> QFunctions:
        return self.q_system.functions(ball_ring(real=True), point)

    def all_roots(self, states: StateArrays, vertex: Vertex, digits: int) -> None:
        """The polynomials of a long chain would make far larger circuits than the few phases of a state."""

    def point_digits(self, digits: int) -> int:
        """Neighbouring waves can be as close as a power of 1/L."""
        return max(digits, 12) + digits_for(3 * self.problem.length.bit_length())

    def exact_form(self) -> ExactForm:
        return _WaveForm(self)

    def seconds_per_path(self) -> float:
        length = self.problem.length
        return 1e-4 + 3e-8 * length + (0 if self.magnon_carries_momentum else 1e-3 * (length / 50) ** 3)

    @cached_property
    def q_system(self) -> QSystem:
        return _WaveSystem(self)


def split_dual(ring: Ring, length: int, with_one: Poly, q_product: Poly) -> tuple[Poly, Poly]:
    """π and the P of lower degree than Q in π Q⁺Q⁻ + W(P, Q) = y^L, given W(1, Q) and Q⁺Q⁻."""
    inverse = ring.inverse(q_product[-1])
    monic = [*(ring.reduce(c * inverse) for c in q_product[:-1]), ring.one]
    target = [*[ring.zero] * length, ring.one]
    p: Poly = []
    if len(monic) > 1:  # modulo Q⁺Q⁻, y^L is a multiple of W(1, Q): that is the Bethe equation
        (_, wanted), (_, given) = divide(ring, target, monic), divide(ring, with_one, monic)
        p = [ring.reduce(ring.reduce(ring.dot(wanted, given)) * ring.inverse(ring.reduce(ring.dot(given, given))))]
    quotient, _ = divide(ring, subtract(ring, target, multiply(ring, p, with_one)), monic)
    return [ring.reduce(c * inverse) for c in quotient], p


@dataclass(frozen=True)
class _FromModes(Guesser):
    solver: OneMagnon

    def guess(self, routes: Labels, retry_level: int) -> tuple[Decimals, Mask]:
        digits = self.solver.point_digits(20)
        with precision(bits_for(digits) + self.solver.q_system.input_bits // self.solver.problem.length + 64):
            waves = self.solver.wave.guesses(self.solver.modes(routes), bits_for(digits))
        rows = [[enclosing(x.mid(), digits) for x in wave] for wave in waves]
        return Decimals.of(rows, self.solver.unknowns), np.ones(len(routes), np.bool_)


@dataclass(frozen=True)
class _WaveFunctions(QFunctions):
    solver: OneMagnon
    ring: Ring
    coordinates: list[Element]

    @cached_property
    def _others(self) -> QFunctions:
        return self.solver.completed(self.ring, self.solver.wave.q(self.ring, self.coordinates))

    def _is_magnon(self, vertex: Vertex) -> bool:
        return self.solver.magnon_carries_momentum and vertex == self.solver.q_system.carrier

    def coefficients(self) -> list[Element]:
        return self.coordinates

    def q(self, vertex: Vertex) -> Poly:
        return self.unknown(vertex) if self._is_magnon(vertex) else self._others.q(vertex)

    def unknown(self, vertex: Vertex) -> Poly:
        if self._is_magnon(vertex):
            return self.solver.shown(self.ring, self.solver.wave.q(self.ring, self.coordinates))
        return self._others.unknown(vertex)

    def rapidities(self, roots: list[acb]) -> list[acb]:
        return self.solver.rapidities(roots)

    def whole_system(self, n: int, m: int) -> dict[Key, Poly]:
        return self._others.whole_system(n, m)

    def transfer(self, excess: int) -> tuple[Poly, Poly]:
        return self._others.transfer(excess)


class _WaveSystem(QSystem):
    """The chain's own Q-functions, fixed by the coordinates of a wave."""

    has_levels, needs_i = True, False

    def __init__(self, solver: OneMagnon) -> None:
        self._solver, self._whole = solver, solver.chain.q_system
        self.carrier, self.path, self.notes = self._whole.carrier, self._whole.path, self._whole.notes
        self.size, self.input_bits, self.stride = self._whole.size, self._whole.input_bits, self._whole.stride

    def __reduce__(self) -> tuple[object, ...]:
        return getattr, (self._solver, "q_system")

    def __str__(self) -> str:
        return str(self._solver)

    def read_vertex(self, a: object, s: object) -> Vertex:
        return self._whole.read_vertex(a, s)

    def read_path(self, value: object) -> Path:
        return self._whole.read_path(value)

    def read_ranks(self, n: object, m: object) -> tuple[int, int]:
        return self._whole.read_ranks(n, m)

    def degree(self, vertex: Vertex) -> int:
        return self._whole.degree(vertex)

    def known_roots(self, vertex: Vertex) -> Counter[Point]:
        return self._whole.known_roots(vertex)

    def coefficient_count(self, path: Path) -> int:
        return self._solver.unknowns

    def functions(self, ring: Ring, coefficients: list[Element]) -> QFunctions:
        return _WaveFunctions(self._solver, ring, coefficients)

    def identities(self, solution: ExactSolution) -> Callable[[ResidueRing], bool]:
        def hold(ring: ResidueRing) -> bool:
            assert solution.energy is not None
            coordinates = residues(solution, ring)
            wrong_energy = self._solver.energy(ring, coordinates) - ring.fraction(solution.energy.numerator)
            return all(ring.reduce(x) == 0 for x in [wrong_energy, *self._solver.wave.equations(ring, coordinates)])

        return hold

    def is_singular(self, solution: ExactSolution) -> bool:
        def vanishes(ring: ResidueRing) -> bool:
            q = self.functions(ring, residues(solution, ring)).q(self.carrier)
            return bool(singular_value(ring, q, _SINGULAR_ROOT) == 0)

        return not self._solver.magnon_carries_momentum and holds(solution.polynomial, vanishes, self.stride)


class _WaveForm(SystemForm):
    """The numbers of a row are the coordinates and the energy. The coordinates also tell the states apart."""

    solver: OneMagnon

    def row(self, charges: int) -> ExactRow:
        trace = Trace()
        ring, coordinates = trace.ring, trace.inputs(self.solver.unknowns)
        integers = [x * ring.scalar(fmpq(self.solver.wave.denominator)) for x in coordinates]
        numbers = [*coordinates, self.solver.energy(ring, coordinates)]
        return ExactRow(trace.circuit(integers + numbers), len(integers), real=True, odd=[], fractional=len(numbers))

    def denominator(self) -> int:
        return self.solver.wave.denominator * int(self.solver.scale.q * self.solver.offset.q)

    def proved_denominator(self) -> int:
        return self.denominator()

    def bits(self, momentum: int) -> int:
        return self._degree(momentum) * (2 + self.solver.wave.denominator.bit_length()) + 64

    def seconds(self, momentum: int) -> float:
        degree = self._degree(momentum)
        return float(5e-3 + 3e-4 * degree * (1 + (self.bits(momentum) / 700) ** 1.8))

    def _degree(self, momentum: int) -> int:
        return len(self.conjugate_sectors(momentum)) if self.chain.has_momentum else self.chain.count(None)
