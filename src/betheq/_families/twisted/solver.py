"""Continuation for a twisted chain."""

from ..._algebra.circuits import Circuit
from ..._algebra.constants import element
from ..._engine.border import Stage
from ..._engine.readouts import values_at
from ..._errors import InputError
from ..._interface.chain import Chain
from ..._systems.wronskian.detour import arrivals_at
from ..._systems.wronskian.minors import MinorSolver, monic_minor
from .exact_form import TwistedForm
from .mirror import ArrivalsInSums, FlippedParity
from .phases import MeanPhase
from .problem import TwistedProblem
from .q_system import TwistedSystem
from .shifts import TwistedShifts

_MOST_CANCELLED_DIGITS = 120  # beyond this, no prediction of the tracker is close enough for Newton's method


class TwistedContinuation(MinorSolver):
    problem: TwistedProblem
    q_system: TwistedSystem
    shifts: TwistedShifts

    def __init__(self, chain: Chain) -> None:
        super().__init__(chain)
        if self.q_system.has_mirror:
            self.mirror = FlippedParity(self.problem.length, self.q_system.turns)

    def exact_form(self) -> TwistedForm:
        return TwistedForm(self)

    def start(self) -> Stage:
        if self.shifts.cancelled_digits(self.problem.length) > _MOST_CANCELLED_DIGITS:
            raise InputError(
                f"two twists are too close: they differ by about 1e-{self.shifts.closeness:.0f}, and the L-th power of "
                f"that must be at least 1e-{_MOST_CANCELLED_DIGITS}. Make them equal, or move them apart"
            )
        arrivals = arrivals_at(self.problem.inhomogeneities, self.shifts)
        if self.mirror is not None:
            arrivals = ArrivalsInSums(arrivals.thetas, self.shifts)
        return arrivals.start()

    def build_readout(self) -> Circuit:
        """The values that vanish for a singular state; before them, E and e^(2πik/L) if there are such."""
        trace, point = self.traced()
        system, ring = self.q_system, trace.complex
        values = values_at(trace, monic_minor(point, system.removed(system.carrier)), system.singular_points())
        if not self.chain.has_energy:
            return trace.circuit(values)
        t = point.transfer(ring, 2)
        energy = system.energy(ring, t)
        shift = t[0] * element(ring, MeanPhase(self.problem, self.shifts.twists[0]).to_sector())
        return trace.circuit([energy if self.chain.has_complex_energy else energy.re, shift, *values])

    def seconds_per_path(self) -> float:
        length = self.problem.length
        fullest = max(self.problem.particles)  # a polynomial of high degree needs wide numbers
        seconds = 1e-4 + 3e-4 * (length / 18) ** 4 + 1.2e-2 * (fullest / 20) ** 4.5
        for_rank = (1 + (sum(map(bool, self.shape)) / 2) ** 3) / 2
        for_closeness = 1 + (min(self.shifts.cancelled_digits(length), _MOST_CANCELLED_DIGITS) / 5) ** 3
        for_complex = 1 if self.real_points else 6
        return float(seconds * for_rank * for_closeness * for_complex)
