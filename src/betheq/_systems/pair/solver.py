"""Continuation for a pair of polynomials, and the exact form of its states."""

from functools import lru_cache
from math import log2, prod

from flint import acb, fmpq

from ..._algebra.circuits import Circuit, Trace
from ..._algebra.rings import Complex, Element, Ring
from ..._balls import digits_for
from ..._engine.border import ExactRow, Guesser, Labels, Stage
from ..._interface.chain import Chain
from ..._interface.exact_form import SystemForm
from ..._interface.solver import SystemSolver
from .legs import PairGrowth, pair_routes
from .model import AT_TARGET, near_singular_root
from .q_system import PairFunctions, PairSystem


class PairContinuation(SystemSolver):
    q_system: PairSystem
    shows_zeros = False

    def __init__(self, chain: Chain) -> None:
        super().__init__(chain)
        self.model, self.unknowns = self.q_system.model, self.problem.length + 1

    @classmethod
    def applies(cls, chain: Chain) -> bool:
        return chain.has_q_functions

    def start(self) -> Stage | Guesser:
        return PairGrowth(self.model)

    def routes(self, labels: Labels) -> Labels:
        return pair_routes(self.model, labels)

    def traced(self) -> tuple[Trace, PairFunctions]:
        """A new circuit, with the unknowns as its inputs."""
        trace = Trace()
        return trace, PairFunctions(self.model, trace.ring, trace.inputs(self.unknowns))

    def build_system(self) -> Circuit:
        trace, functions = self.traced()
        form = self.model.bilinear(trace.ring, self.model.chart, AT_TARGET)
        return trace.circuit(form.equations(functions.pair, self.model.length))

    def build_readout(self) -> Circuit:
        trace, functions = self.traced()
        model, ring = self.model, trace.complex
        energy, shifts = model.level(ring, functions.pair)
        singular = model.value(ring, functions.pair.q, model.magnons, near_singular_root(ring), 1)
        energy = self.q_system.scale.energy(trace.ring, energy)
        return trace.circuit([energy, *(self.untwisted(trace, shift) for shift in shifts), *singular])

    def untwisted(self, trace: Trace, shift: Complex) -> Complex:
        """e^(2πik/L), from the e^(ip) of the model."""
        return shift

    def functions_in(self, ring: Ring, unknowns: list[Element]) -> PairFunctions:
        return PairFunctions(self.model, ring, unknowns)

    def rapidities(self, zeros: list[acb]) -> list[acb]:
        return list(map(self.model.rapidity, zeros))

    def point_digits(self, digits: int) -> int:
        length = self.problem.length
        return max(digits + digits_for(length + 24), digits_for(5 * length + 24))

    def slowdown(self) -> float:
        """The factor by which wide numbers lengthen a path at these parameters."""
        return 1 + (self.model.cancelled_digits / 4) ** 3

    def exact_form(self) -> "PairForm":
        return PairForm(self)


class PairForm(SystemForm):
    solver: PairContinuation

    def row(self, charges: int) -> ExactRow:
        return _row(self.solver, charges)

    def denominator(self) -> int:
        return abs(prod(self.solver.model.divisors()))

    def proved_denominator(self) -> int | None:
        return self.solver.model.proved_denominator()

    def bits(self, momentum: int) -> int:
        per_state = log2(2 + self.length * self.solver.model.denominator)
        return int(self.sector_size(momentum) * per_state) + self.denominator().bit_length() + 4 * self.length + 24

    def seconds(self, momentum: int) -> float:
        states, bits = self.sector_size(momentum) * len(self.conjugate_sectors(momentum)), self.bits(momentum)
        per_state = 1.5e-3 + 5e-4 * (bits / 700) ** 1.8
        return float(0.02 + states * (self.length / 10) ** 2 * per_state)


@lru_cache(maxsize=64)
def _row(solver: PairContinuation, most_charges: int) -> ExactRow:
    """The charges are the energy, 2 sin p, and those of the model."""
    trace, functions = solver.traced()
    ring, model = trace.ring, solver.model
    energy, shifts = model.level(trace.complex, functions.pair)
    energy = solver.q_system.scale.energy(ring, energy)
    charges = [energy * ring.scalar(fmpq(model.denominator)), *(shift.im + shift.im for shift in shifts)]
    charges += model.higher_charges(trace.complex, functions.pair)
    charges, numbers = charges[:most_charges], [*functions.coefficients(), energy]
    return ExactRow(trace.circuit(charges + numbers), len(charges), real=True, odd=[], fractional=len(numbers))
