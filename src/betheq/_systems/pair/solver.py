"""What the XXZ chain and the chain with fields share: words as labels, and a pair of polynomials as the system."""

from abc import abstractmethod
from functools import lru_cache
from itertools import chain, combinations
from math import comb, log2, prod

import numpy as np
from flint import arb, fmpq, fmpz_poly

from ..._algebra.balls import digits_for
from ..._algebra.circuits import Circuit, Trace
from ..._algebra.exact import ExactNumber
from ..._algebra.rings import Complex, ball_ring
from ..._combinatorics.tableau import Tableau, read_rows
from ..._engine.border import ExactForm, Guesser, Labels, Row, Sectors, Stage
from ..._errors import InputError
from ..._interface.chain import TrackedFamily
from ..._qsystem.base import ExactSolution
from ..._qsystem.orbit import Orbit
from .legs import P_GROWS, Q_GROWS, PairGrowth, pair_routes
from .model import AT_TARGET, PairModel, near_singular_root
from .problem import SpinHalfProblem
from .q_system import PairFunctions, PairSystem


class PairChain(TrackedFamily):
    problem: SpinHalfProblem
    has_energy = real_points = keeps_labels = True
    is_named_by_diagram = False

    def __init__(self, problem: SpinHalfProblem) -> None:
        super().__init__(problem)
        self._q_system = self.build_q_system()
        self.model: PairModel = self._q_system.model
        self.unknowns, self.is_rational = problem.length + 1, self.model.is_rational

    @abstractmethod
    def build_q_system(self) -> PairSystem: ...

    @property
    def q_system(self) -> PairSystem:
        return self._q_system

    def why_not_exact(self) -> str:
        return (
            f"the twist of the {self} is no multiple of pi/2, so the solutions form no Galois orbits over the "
            "rationals; the answers are certified decimals"
        )

    def count(self, momentum: int | None) -> int:
        return comb(self.problem.length, self.problem.magnons)

    def conjugate_sectors(self, momentum: int) -> frozenset[int]:
        return frozenset([momentum])

    def sector_number(self, momentum: int) -> arb:
        """See `ExactForm`."""
        return arb(1)

    def prefers_elimination(self, has_msolve: bool) -> bool:
        return False

    # Labels

    def labels(self, sectors: Sectors) -> Labels:
        length, magnons, count = self.model.length, self.model.magnons, self.count(None)
        if sectors is not None and not sectors:
            return np.zeros((0, length), np.uint16)
        sites = np.fromiter(chain.from_iterable(combinations(range(length), magnons)), np.uint16, count * magnons)
        labels = np.full((count, length), P_GROWS, np.uint16)
        np.put_along_axis(labels, sites.reshape(count, magnons)[::-1], Q_GROWS, axis=1)
        momenta = None if sectors is None else self.predicted_momenta(labels)
        return labels if momenta is None or sectors is None else labels[np.isin(momenta, list(sectors))]

    def tableau(self, label: list[int]) -> Tableau:
        """The sites with which P gains a degree, and then those with which Q does."""
        rows = (tuple(n for n, letter in enumerate(label, 1) if letter == row) for row in (P_GROWS, Q_GROWS))
        return tuple(filter(None, rows))

    def read_label(self, value: object) -> list[int]:
        rows, length = read_rows(value), self.model.length
        second = set(rows[1]) if len(rows) > 1 else set()
        label = [Q_GROWS if n in second else P_GROWS for n in range(1, length + 1)]
        if label.count(Q_GROWS) != self.model.magnons or self.tableau(label) != rows:
            raise InputError(
                f"this is no label of the {self}: share 1..{length} between two increasing rows, "
                f"with {self.model.magnons} in the second"
            )
        return label

    # Legs and proof

    def root(self) -> Stage | Guesser:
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

    def functions_at(self, point: list[arb]) -> PairFunctions:
        return PairFunctions(self.model, ball_ring(real=True), point)

    def point_digits(self, digits: int) -> int:
        length = self.problem.length
        return max(digits + digits_for(length + 24), digits_for(5 * length + 24))

    def slowdown(self) -> float:
        """The factor by which wide numbers lengthen a path at these parameters."""
        return 1 + (self.model.cancelled_digits / 4) ** 3

    def exact_form(self) -> "PairForm":
        return PairForm(self)


class PairForm(ExactForm):
    """The numbers of a row are the coefficients of the Q-functions, and the energy."""

    def __init__(self, chain: PairChain) -> None:
        self._chain, self._length = chain, chain.problem.length
        self.stride, self.most_charges = chain.q_system.stride, 2 * self._length

    def conjugate_sectors(self, momentum: int) -> frozenset[int]:
        return self._chain.conjugate_sectors(momentum)

    def sector_number(self, momentum: int) -> arb:
        return self._chain.sector_number(momentum)

    def row(self, charges: int) -> Row:
        return _row(self._chain, charges)

    def denominator(self) -> int:
        return abs(prod(self._chain.model.divisors()))

    def proved_denominator(self) -> int | None:
        return self._chain.model.proved_denominator()

    def bits(self, momentum: int) -> int:
        per_state = log2(2 + self._length * self._chain.model.denominator)
        return int(self._sector_size(momentum) * per_state) + self.denominator().bit_length() + 4 * self._length + 24

    def seconds(self, momentum: int) -> float:
        states, bits = self._sector_size(momentum) * len(self.conjugate_sectors(momentum)), self.bits(momentum)
        per_state = 1.5e-3 + 5e-4 * (bits / 700) ** 1.8
        return float(0.02 + states * (self._length / 10) ** 2 * per_state)

    def orbit(self, polynomial: fmpz_poly, numbers: list[ExactNumber]) -> Orbit:
        *coefficients, energy = numbers
        return Orbit(self._chain.q_system, ExactSolution(polynomial, coefficients, energy, None))

    def _sector_size(self, momentum: int) -> int:
        return self._chain.count(momentum if self._chain.has_momentum else None)


@lru_cache(maxsize=64)
def _row(chain: PairChain, most_charges: int) -> Row:
    """The charges are the energy, 2 sin p, and those of the model."""
    trace, functions = chain.traced()
    ring, model = trace.ring, chain.model
    energy, shifts = model.level(trace.complex, functions.pair)
    energy = chain.q_system.scale.energy(ring, energy)
    charges = [energy * ring.scalar(fmpq(model.denominator)), *(shift.im + shift.im for shift in shifts)]
    charges += model.higher_charges(trace.complex, functions.pair)
    charges, numbers = charges[:most_charges], [*functions.coefficients(), energy]
    return Row(trace.circuit(charges + numbers), len(charges), real=True, odd=[], fractional=len(numbers))
